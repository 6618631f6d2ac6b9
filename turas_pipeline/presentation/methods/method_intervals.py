"""Words for the intervals that a run computed."""

import re
from collections.abc import Iterator

import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.numbers import show_number
from turas_pipeline.presentation.wording import listed

# By a word of the method's name in the MOE_Method column.
_PROPORTION_INTERVALS = {
    "normal|wald": "Normal interval: p ± z √(p(1 − p)/n), cut off at 0% and 100%. At exactly 0% "
    "or 100% it has no width, and Wilson's takes its place.",
    "wilson": "Wilson interval: (p + z²/2n ± z √(p(1 − p)/n + z²/4n²)) / (1 + z²/n). It suits "
    "small bases and shares near 0% or 100%, where it is not centred on p.",
    r"\bcc\b|_cc|correct": "A continuity correction moves p outwards by 1/2n for each limit.",
    "agresti": "Agresti-Coull interval: the normal interval after adding z²/2 to the count of "
    "each answer.",
    "clopper": "Clopper-Pearson interval: the shares that an exact binomial test would not "
    "reject. It errs on the wide side.",
    "jeffreys": "Jeffreys interval: quantiles of Beta(x + ½, n − x + ½), with x = p × n.",
    "mid.p": "Mid-p interval: the exact binomial interval, counting half of the probability of "
    "the observed count.",
}


def _cells(report: WaveReport, statistic: str) -> pd.DataFrame:
    cells = report.cells
    wanted = (cells["statistic"] == statistic) & (cells["base_n"] > 0)
    return cells.loc[wanted, ["method", "adjust_for", "lower", "cred_lower", "prior_mean"]]


def _credible(cells: pd.DataFrame) -> tuple[bool, bool]:
    """Whether any credible interval had an uninformed prior, and any an informed one."""
    typed = cells.loc[cells["cred_lower"].notna(), "prior_mean"].notna()
    return bool((~typed).any()), bool(typed.any())


def proportions(report: WaveReport) -> Iterator[str]:
    cells = _cells(report, "proportion")
    if cells.empty:
        return
    yield "A proportion p is the share of the base, by weight, that gave one of the listed answers."
    methods = " ".join(cells["method"].unique()).casefold()
    yield from (text for name, text in _PROPORTION_INTERVALS.items() if re.search(name, methods))
    if strata := [name for name in cells["adjust_for"].unique() if name]:
        yield (
            f"Rows adjusted for {listed(strata)} average the strata's Wilson limits, and compare "
            "columns within the strata."
        )
    uninformed, informed = _credible(cells)
    flat = "½" if report.study.settings.uninformed_prior == "jeffreys" else "1"
    if uninformed or informed:
        yield (
            "Credible interval: quantiles of the posterior Beta(a + pn, b + n − pn)."
            + f" An uninformed prior has a = b = {flat}." * uninformed
            + " An informed prior has a = Prior_Mean × Prior_N and b = Prior_N − a." * informed
        )


def means(report: WaveReport) -> Iterator[str]:
    cells = _cells(report, "mean")
    if cells.empty:
        return
    freedom = "n − 1" if report.profile.design_df is None else "the design's"
    yield (
        "Mean m = Σwx / Σw, and SD² = Σw(x − m)² / Σw × n/(n − 1), where w is the weight. The "
        f"interval is m ± t × SE, with SE = SD / √n and {freedom} degrees of freedom. It is not "
        "cut off at the ends of the scale."
    )
    uninformed, informed = _credible(cells)
    if uninformed or informed:
        yield (
            "Credible interval: a normal posterior, in which the data have precision 1/SE²."
            + " An uninformed prior has no precision." * uninformed
            + " A typed prior has precision Prior_N / Prior_SD²." * informed
        )


def nps(report: WaveReport) -> Iterator[str]:
    cells = _cells(report, "nps")
    if cells.empty:
        return
    yield "NPS = 100 × (p − d), where p is the share of promoters and d that of detractors."
    if cells["lower"].notna().any():
        yield (
            "Margin of error: z × 100 × √((p + d − (p − d)²)/n), which allows for the covariance "
            "of the two shares. If everyone falls in one class, a Dirichlet interval takes its "
            "place."
        )
    uninformed, informed = _credible(cells)
    if uninformed:
        yield (
            "Uninformed credible interval: quantiles of p − d under the posterior "
            "Dirichlet(1 + counts), with the counts scaled to n."
        )
    if informed:
        yield (
            "Informed credible interval: a normal posterior for the score. A typed prior has "
            "precision 1/Prior_SD², in NPS points; its Prior_N is shown but not used."
        )


def priors(report: WaveReport) -> Iterator[str]:
    if not _credible(report.cells)[1]:
        return
    settings = report.study.settings
    rows = [row for row in report.study.rows if row.run_credible]
    if any(row.prior_source == "typed" and row.prior_mean is not None for row in rows):
        yield "A prior typed in the config applies to every banner column of its row."
    if any(row.prior_source == "previous_wave" for row in rows):
        weight = show_number(settings.prior_weight, settings.decimal_separator)
        yield (
            "A prior from the previous wave is each column's own estimate in the baseline, with "
            f"its precision multiplied by {weight}. It pulls the credible interval towards the "
            "past; the tests of change do not use it."
        )


def bootstrap(report: WaveReport) -> Iterator[str]:
    if report.cells["boot_lower"].isna().all():
        return
    settings = report.study.settings
    draw = (
        "Each draws as many respondents as the wave has, with replacement and equal chances, and "
        "keeps their weights."
        if report.profile.design_df is None
        else "Each draws clusters within strata and rescales the weights (Rao-Wu)."
    )
    yield f"All figures share the same {settings.bootstrap_iterations} replicates. {draw}"
    yield (
        "The limits are bias-corrected and accelerated (BCa), or plain percentiles of the "
        "replicates where BCa is undefined."
        if settings.bootstrap_method == "bca"
        else "The limits are percentiles of the replicates."
    ) + " They need no formula, which makes them a check on the other intervals."

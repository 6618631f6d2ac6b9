"""Words for the intervals that a run computed."""

from collections.abc import Iterator

import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.numbers import COUNT, show_number
from turas_pipeline.presentation.wording import listed
from turas_pipeline.statistics import Statistic
from turas_pipeline.statistics.display import MethodsUsed


def _credible(cells: pd.DataFrame) -> tuple[bool, bool]:
    """Whether any credible interval had an uninformed prior, and any an informed one."""
    typed = cells.loc[cells["cred_lower"].notna(), "prior_mean"].notna()
    return bool((~typed).any()), bool(typed.any())


def estimates(report: WaveReport, statistic: Statistic) -> Iterator[str]:
    wanted = (report.cells["statistic"] == statistic.name) & (report.cells["base_n"] > 0)
    cells = report.cells.loc[wanted, ["method", "adjust_for", "cred_lower", "prior_mean"]]
    if cells.empty:
        return
    used = MethodsUsed(
        tuple(filter(None, cells["method"].unique())),
        listed(filter(None, cells["adjust_for"].unique())),
        *_credible(cells),
        jeffreys_prior=report.study.settings.uninformed_prior == "jeffreys",
        complex_sample=report.profile.design_df is not None,
    )
    yield from statistic.methodology(used)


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
    units = "clusters" if settings.cluster_variable else "respondents"
    within = " within strata" if settings.strata_variable else ""
    draw = (
        "Each draws as many respondents as the wave has, with replacement and equal chances, and "
        "keeps their weights."
        if report.profile.design_df is None
        else f"Each draws {units}{within} and rescales the weights (Rao-Wu)."
    )
    count = COUNT.text(settings.bootstrap_iterations, settings.decimal_separator)
    yield f"All figures share the same {count} replicates. {draw}"
    if report.profile.rim and settings.variance_method == "design":
        yield "Each replicate is rim-weighted again. Any that fails is left out, with a warning."
    yield (
        "The limits are bias-corrected and accelerated (BCa), or plain percentiles of the "
        "replicates where BCa is undefined."
        if settings.bootstrap_method == "bca"
        else "The limits are percentiles of the replicates."
    ) + " They need no formula, which makes them a check on the other intervals."

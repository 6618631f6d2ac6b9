"""The share of the base that gave one of the listed answers."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from turas_pipeline.statistics.cells import (
    DEFAULT_PRIOR_N,
    VERY_SMALL_BASE,
    Arrays,
    CellInputs,
    CellRule,
    Priors,
    WarningText,
    margin_columns,
)
from turas_pipeline.statistics.declaration import Scoring, Statistic
from turas_pipeline.statistics.display import (
    AS_PERCENT,
    PRIOR_N,
    PRIOR_TYPE,
    DetailColumn,
    DetailSheet,
    Digits,
    MethodsUsed,
    interval_columns,
)
from turas_stats import Summary, beta_prior, proportion_interval, stratified_wilson
from turas_stats._types import Floats
from turas_stats.estimation import kinds
from turas_stats.estimation.two_samples import pooled_se

METHOD_NAMES = {
    "wald": "Normal",
    "wald_cc": "Normal, continuity-corrected",
    "wilson": "Wilson",
    "wilson_cc": "Wilson, continuity-corrected",
    "agresti_coull": "Agresti-Coull",
    "clopper_pearson": "Clopper-Pearson",
    "jeffreys": "Jeffreys",
    "mid_p": "Mid-p",
}
_INTERVALS_IN_WORDS = {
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
_EXTREME = 0.1
_FEWEST_ON_A_SIDE = 10  # the rule of ten successes and ten failures

EXTREME_NORMAL = WarningText(
    "Medium", "Extreme_Proportion", "Extreme proportion: consider Wilson",
    "The share is under 10% or over 90%, where the normal interval is too narrow.",
    "Set Use_Wilson to Y for the Wilson score interval.",
)  # fmt: skip
EXTREME_SHARE = WarningText(
    "Low", "Extreme_Proportion", "Extreme proportion",
    "The share is under 10% or over 90%, so its interval is lopsided.",
    "Quote the limits rather than a ± figure, and prefer the Wilson interval to the bootstrap.",
)  # fmt: skip
NORMAL_ON_SMALL_BASE = WarningText(
    "Medium", "Method_Advice", "Consider Wilson",
    "The normal interval is unreliable on an effective base under 30.",
    "Set Use_Wilson to Y for the Wilson score interval.",
)  # fmt: skip
NORMAL_ON_FEW = WarningText(
    "Medium", "Method_Advice", "Consider Wilson",
    "The normal interval is unreliable, as fewer than 10 effective respondents gave this answer "
    "or fewer than 10 did not.",
    "Set Use_Wilson to Y for the Wilson score interval.",
)  # fmt: skip
FELL_BACK_TO_WILSON = WarningText(
    "Low", "Method_Fallback", "Wilson used",
    "At 0% or 100% the normal interval has no width, so the Wilson interval is shown.",
    "No action is needed.",
)  # fmt: skip


class Proportion(Statistic):
    name, kind = "proportion", kinds.PROPORTION

    code_cells = ("categories",)
    ignored_cells = ("prior_sd", "promoter_codes", "detractor_codes")
    takes_ci_method = takes_adjust_for = True
    prior_needs_sd = False
    prior_remedy = "Type a share from 0 to 1, such as 0.45 or 45%."

    scoring = Scoring.CHOSEN
    keeps_non_answers = True
    test_setting = "proportion_test"

    title, noun, long_noun = "Proportion", "share", "share"
    plural, heading = "proportions", "Proportions"
    digits, percent, gap_unit = 1, True, " points"
    difference_methods = "proportions have the {method} interval, Cohen's h and the odds ratio"
    detail = DetailSheet(
        "Proportions_Detail",
        "Every proportion, with its intervals and tests",
        codes=(DetailColumn("Categories", "categories", "The answers counted"),),
        figures=(
            DetailColumn("Proportion", "value", "The share, from 0 to 1", Digits(3)),
            DetailColumn(
                "Proportion_Pct", "value", "The same number, shown as a percentage", AS_PERCENT
            ),
            DetailColumn("SE", "se", "Standard error", Digits(4)),
            *interval_columns("MOE", "", "the confidence interval", Digits(3)),
            DetailColumn(
                "MOE_Width", "margin", "Half its width, before clipping", Digits(3, sign="±")
            ),
            DetailColumn("MOE_Method", "method", "The interval used for this row"),
            *interval_columns("Boot", "boot_", "the bootstrap interval", Digits(3)),
            DetailColumn("Boot_SE", "boot_se", "SD of the bootstrap replicates", Digits(4)),
            *interval_columns("Cred", "cred_", "the credible interval", Digits(3)),
            DetailColumn("Cred_Mean", "cred_mean", "Posterior mean", Digits(3)),
            PRIOR_TYPE,
            DetailColumn("Prior_Mean", "prior_mean", "The prior's estimate", Digits(3)),
            PRIOR_N,
        ),
    )

    def intervals(self, given: CellInputs) -> Arrays:
        prior = beta_prior(given.priors.mean, given.priors.n, given.flat_prior)
        posterior = given.share_posterior(given.summary.value, *prior)
        return _margins(given) | given.credible_columns(posterior)

    def priors(self, typed: Priors, baseline: Summary, weight: float) -> Priors:
        prior = typed.updated(baseline, baseline.n > 0, weight)
        n = np.where(np.isnan(prior.n), DEFAULT_PRIOR_N, prior.n)
        se = np.sqrt(prior.mean * (1 - prior.mean) / n)
        return replace(prior, sd=np.full(n.shape, np.nan), n=n, se=se)

    def prior_beside_data(self, data: Summary, priors: Priors) -> tuple[Floats, Floats]:
        return priors.n, pooled_se(data, Summary.of_proportion(priors.mean, priors.n))

    def cell_warnings(self, given: CellInputs, cells: Arrays) -> Iterator[CellRule]:
        value, method, n = cells["value"], cells["method"], given.supporting_n
        normal = (method == METHOD_NAMES["wald"]) | (method == METHOD_NAMES["wald_cc"])
        # Rounded, so that exactly 10% is not under 10%.
        extreme = np.minimum(value, 1 - value).round(12) < _EXTREME
        edge = np.where(value < 0.5, _EXTREME, 1 - _EXTREME)
        yield EXTREME_NORMAL, extreme & normal, value, edge
        yield EXTREME_SHARE, extreme & ~normal, value, edge
        unwarned, rarer = normal & ~extreme, (n * np.minimum(value, 1 - value)).round(9)
        yield NORMAL_ON_SMALL_BASE, unwarned & (n < VERY_SMALL_BASE), n, VERY_SMALL_BASE
        few = (n >= VERY_SMALL_BASE) & (rarer < _FEWEST_ON_A_SIDE)
        yield NORMAL_ON_FEW, unwarned & few, rarer, _FEWEST_ON_A_SIDE
        yield FELL_BACK_TO_WILSON, (given.ci_method == "wald") & (method == "Wilson"), value, np.nan

    def methodology(self, used: MethodsUsed) -> Iterator[str]:
        yield (
            "A proportion p is the share of the base, by weight, that gave one of the listed "
            "answers."
        )
        methods = " ".join(used.intervals).casefold()
        yield from (text for name, text in _INTERVALS_IN_WORDS.items() if re.search(name, methods))
        if used.adjusted_for:
            yield (
                f"Rows adjusted for {used.adjusted_for} average the strata's Wilson limits, and "
                "compare columns within the strata."
            )
        flat = "½" if used.jeffreys_prior else "1"
        if used.uninformed or used.informed:
            yield (
                "Credible interval: quantiles of the posterior Beta(a + pn, b + n − pn)."
                + f" An uninformed prior has a = b = {flat}." * used.uninformed
                + " An informed prior has a = Prior_Mean × Prior_N and b = Prior_N − a."
                * used.informed
            )


def _margins(given: CellInputs) -> Arrays:
    cells, asked = given.as_z, given.ci_method
    methods = np.where((asked == "wald") & (cells.sd == 0), "wilson", asked)
    limits = np.full((3, *methods.shape), np.nan)
    names = np.empty(methods.shape, dtype=object)
    for method in np.unique(methods):
        use = methods == method
        x, n = cells.value[use] * cells.n[use], cells.n[use]
        interval = proportion_interval(x, n, given.level, str(method))
        limits[:, use] = interval.lower, interval.upper, interval.half_width
        names[use] = METHOD_NAMES[method]
    for row, strata in given.strata.items():
        # Weighted as the column itself is made up, the interval is about the share shown.
        stratified = stratified_wilson(
            strata.mean * strata.effective_n,
            strata.effective_n,
            given.level,
            weights=np.nan_to_num(strata.weight_sum, nan=1),
            correct=bool(asked[row, 0].endswith("_cc")),
        )
        lower, upper = stratified.lower, stratified.upper
        limits[:, row], names[row] = (lower, upper, (upper - lower) / 2), "Stratified Wilson"
    lower, upper, margin = limits
    return margin_columns(given.run_moe & (upper > lower), lower, upper, margin, names)


PROPORTION = Proportion()

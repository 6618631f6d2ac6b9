"""The weighted average of the answers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from turas_pipeline.statistics.cells import (
    DEFAULT_PRIOR_N,
    Arrays,
    CellInputs,
    CellRule,
    Priors,
    WarningText,
    margin_columns,
)
from turas_pipeline.statistics.declaration import Scoring, Statistic
from turas_pipeline.statistics.display import (
    AS_ROW,
    EXCLUDED,
    PRIOR_N,
    PRIOR_TYPE,
    DetailColumn,
    DetailSheet,
    Digits,
    MethodsUsed,
    interval_columns,
)
from turas_stats import Summary, t_interval
from turas_stats._types import Floats
from turas_stats.estimation import kinds
from turas_stats.estimation.two_samples import unpooled_se

# Two respondents of very unequal weight leave so few that t runs into the millions.
_FEWEST_DF = 0.5
_FINER = Digits(1, beyond_row=True)

HIGH_VARIABILITY = WarningText(
    "Low", "High_Variability", "High variability",
    "High variability: the standard deviation is above the mean.",
    "Look for outliers or a missing-value code, and compare the bootstrap interval.",
)  # fmt: skip


class Mean(Statistic):
    name, kind = "mean", kinds.MEAN

    ignored_cells = ("categories", "promoter_codes", "detractor_codes")
    always_has_interval = True

    scoring = Scoring.VALUE
    test_setting = "mean_test"
    min_base_setting = "min_base_mean"

    title, noun, long_noun = "Mean", "mean", "mean"
    plural, heading = "means", "Means"
    digits, adapts_digits = 2, True
    difference_methods = "means have the t interval of their test and Cohen's d"
    detail = DetailSheet(
        "Means_Detail",
        "Every mean, with its intervals and tests",
        codes=(EXCLUDED,),
        figures=(
            DetailColumn("Mean", "value", "The weighted mean", AS_ROW),
            DetailColumn("SD", "sd", "Standard deviation of the answers", AS_ROW),
            DetailColumn("SE", "se", "Standard error", _FINER),
            *interval_columns("CI", "", "the t interval", AS_ROW),
            DetailColumn("CI_Method", "method", "t, with its degrees of freedom"),
            *interval_columns("Boot", "boot_", "the bootstrap interval", AS_ROW),
            DetailColumn("Boot_SE", "boot_se", "SD of the bootstrap replicates", _FINER),
            DetailColumn("Boot_Mean", "boot_mean", "Mean of the replicates", AS_ROW),
            *interval_columns("Cred", "cred_", "the credible interval", AS_ROW),
            DetailColumn("Cred_Mean", "cred_mean", "Posterior mean", AS_ROW),
            PRIOR_TYPE,
            DetailColumn("Prior_Mean", "prior_mean", "The prior's estimate", AS_ROW),
            DetailColumn("Prior_SD", "prior_sd", "The prior's standard deviation", AS_ROW),
            PRIOR_N,
        ),
    )

    def intervals(self, given: CellInputs) -> Arrays:
        df = np.where(given.df >= _FEWEST_DF, given.df, np.nan)
        t = t_interval(given.summary.value, given.summary.se, df, given.level)
        names = [[f"t({max(each, 1):.0f})" for each in row] for row in df.tolist()]
        margins = margin_columns(t.upper > t.lower, t.lower, t.upper, t.half_width, names)
        return margins | given.credible_columns(given.normal_posterior())

    def priors(self, typed: Priors, baseline: Summary, weight: float) -> Priors:
        prior = typed.updated(baseline, baseline.se > 0, weight)
        n = np.where(np.isnan(prior.n), DEFAULT_PRIOR_N, prior.n)
        return replace(prior, n=n, se=prior.sd / np.sqrt(n))

    def null_se(self, a: Summary, b: Summary) -> Floats:
        return unpooled_se(a, b)

    def cell_warnings(self, given: CellInputs, cells: Arrays) -> Iterator[CellRule]:
        never_negative = ~(given.answers.scores < 0).any(axis=1, keepdims=True)
        value, sd = cells["value"], cells["sd"]
        yield HIGH_VARIABILITY, never_negative & (sd > value), sd, value

    def methodology(self, used: MethodsUsed) -> Iterator[str]:
        freedom = "the design's" if used.complex_sample else "n − 1"
        yield (
            "Mean m = Σwx / Σw, and SD² = Σw(x − m)² / Σw × n/(n − 1), where w is the weight. The "
            f"interval is m ± t × SE, with SE = SD / √n and {freedom} degrees of freedom. It is "
            "not cut off at the ends of the scale."
        )
        if used.uninformed or used.informed:
            yield (
                "Credible interval: a normal posterior, in which the data have precision 1/SE²."
                + " An uninformed prior has no precision." * used.uninformed
                + " A typed prior has precision Prior_N / Prior_SD²." * used.informed
            )


MEAN = Mean()

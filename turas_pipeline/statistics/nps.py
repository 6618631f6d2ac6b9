"""The Net Promoter Score: promoters minus detractors, in points."""

from collections.abc import Iterator
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from turas_pipeline.statistics.cells import (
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
    EXCLUDED,
    PRIOR_N,
    PRIOR_TYPE,
    DetailColumn,
    DetailSheet,
    Digits,
    MethodsUsed,
    interval_columns,
)
from turas_stats import Posterior, Summary, nps_posterior, t_interval
from turas_stats.estimation import kinds

_FEW_OF_A_CLASS = 0.05
_WHOLE, _ONE, _TWO = Digits(0), Digits(1), Digits(2)

FEW_PROMOTERS_OR_DETRACTORS = WarningText(
    "Low", "Extreme_NPS", "Few promoters or detractors",
    "Very few promoters or detractors: one of the two is under 5%.",
    "Prefer the credible interval, which allows for a lopsided result.",
)  # fmt: skip
FELL_BACK_TO_DIRICHLET = WarningText(
    "Medium", "Method_Fallback", "Dirichlet interval used",
    "Everyone falls in one NPS class, so the margin of error is the Dirichlet interval.",
    "The interval allows for classes that a larger sample might have found.",
)  # fmt: skip


class NetPromoterScore(Statistic):
    name, kind = "nps", kinds.NPS

    code_cells = ("promoter_codes", "detractor_codes")
    default_cells = MappingProxyType({"promoter_codes": "9,10", "detractor_codes": "0,1,2,3,4,5,6"})
    ignored_cells = ("categories",)
    prior_remedy = "Type a score from -100 to 100."

    scoring = Scoring.CLASSES

    title, noun, long_noun = "NPS", "NPS", "Net Promoter Score"
    plural, heading = "Net Promoter Scores", "NPS"
    digits, gap_unit = 1, " points"
    difference_methods = "NPS scores have the unpooled z interval"
    detail = DetailSheet(
        "NPS_Detail",
        "Every Net Promoter Score, with its intervals and tests",
        codes=(
            DetailColumn("Promoter_Codes", "promoter_codes", "The promoters' answers", widest=16),
            DetailColumn(
                "Detractor_Codes", "detractor_codes", "The detractors' answers", widest=16
            ),
            EXCLUDED,
        ),
        figures=(
            DetailColumn("Promoter_Pct", "promoters", "Share of promoters", AS_PERCENT),
            DetailColumn("Passive_Pct", "passives", "Share of passives", AS_PERCENT),
            DetailColumn("Detractor_Pct", "detractors", "Share of detractors", AS_PERCENT),
            DetailColumn("NPS", "value", "Promoters minus detractors, in points", _WHOLE),
            DetailColumn("SE", "se", "Standard error", _TWO),
            *interval_columns("NPS_MOE", "", "the confidence interval", _WHOLE),
            DetailColumn(
                "NPS_MOE_Width", "margin", "Half its width, before clipping", Digits(0, sign="±")
            ),
            *interval_columns("NPS_Boot", "boot_", "the bootstrap interval", _WHOLE),
            DetailColumn("NPS_Boot_SE", "boot_se", "SD of the bootstrap replicates", _ONE),
            DetailColumn("NPS_Boot_Mean", "boot_mean", "Mean of the replicates", _ONE),
            *interval_columns("NPS_Cred", "cred_", "the credible interval", _WHOLE),
            DetailColumn("NPS_Cred_Mean", "cred_mean", "Posterior mean", _ONE),
            *interval_columns(
                "Promoter_Cred", "promoter_", "the promoters' credible interval", AS_PERCENT
            ),
            *interval_columns(
                "Detractor_Cred", "detractor_", "the detractors' credible interval", AS_PERCENT
            ),
            PRIOR_TYPE,
            DetailColumn("Prior_NPS", "prior_mean", "The prior's estimate", _ONE),
            DetailColumn("Prior_SD", "prior_sd", "The prior's standard deviation", _ONE),
            PRIOR_N,
        ),
        notes=("NPS runs from −100 to +100. Passives count in the base but not in the score.",),
    )

    def intervals(self, given: CellInputs) -> Arrays:
        cells, informed = given.as_z, given.priors.informed
        one_class = cells.sd == 0
        sizes = np.where((given.run_credible & ~informed) | one_class, cells.n, np.nan)
        dirichlet = nps_posterior(cells.promoters, cells.detractors, sizes, given.level, given.seed)

        normal = t_interval(cells.value, cells.se, np.inf, given.level)
        lower = np.where(one_class, dirichlet.lower, normal.lower)
        upper = np.where(one_class, dirichlet.upper, normal.upper)
        columns = margin_columns(
            given.run_moe & (upper > lower),
            lower.clip(*self.limits),
            upper.clip(*self.limits),
            (upper - lower) / 2,
            np.where(one_class, "Dirichlet", "Normal"),
        )

        with_prior = given.normal_posterior()
        either = {
            name: np.where(informed, with_prior[name], dirichlet[name]) for name in vars(dirichlet)
        }
        either |= {limit: either[limit].clip(*self.limits) for limit in ("lower", "upper")}
        columns |= given.credible_columns(Posterior(**either))

        for name, share in (("promoter", cells.promoters), ("detractor", cells.detractors)):
            own = given.share_posterior(share, given.flat_prior, given.flat_prior)
            columns |= {f"{name}s": share, f"{name}_lower": own.lower, f"{name}_upper": own.upper}
        return columns | {"passives": np.clip(1 - cells.promoters - cells.detractors, 0, 1)}

    def priors(self, typed: Priors, baseline: Summary, weight: float) -> Priors:
        """A typed Prior_SD is the uncertainty of the score itself, so Prior_N is only echoed."""
        prior = typed.updated(baseline, baseline.se > 0, weight)
        se = np.where(prior.from_baseline, prior.sd / np.sqrt(prior.n), prior.sd)
        return replace(prior, sd=se, se=se)

    def cell_warnings(self, given: CellInputs, cells: Arrays) -> Iterator[CellRule]:
        rarer = np.minimum(cells["promoters"], cells["detractors"]).round(12)
        yield FEW_PROMOTERS_OR_DETRACTORS, rarer < _FEW_OF_A_CLASS, rarer, _FEW_OF_A_CLASS
        yield FELL_BACK_TO_DIRICHLET, cells["method"] == "Dirichlet", cells["value"], np.nan

    def methodology(self, used: MethodsUsed) -> Iterator[str]:
        yield "NPS = 100 × (p − d), where p is the share of promoters and d that of detractors."
        if used.intervals:
            yield (
                "Margin of error: z × 100 × √((p + d − (p − d)²)/n), which allows for the "
                "covariance of the two shares. If everyone falls in one class, a Dirichlet "
                "interval takes its place."
            )
        if used.uninformed:
            yield (
                "Uninformed credible interval: quantiles of p − d under the posterior "
                "Dirichlet(1 + counts), with the counts scaled to n."
            )
        if used.informed:
            yield (
                "Informed credible interval: a normal posterior for the score. A typed prior has "
                "precision 1/Prior_SD², in NPS points; its Prior_N is shown but not used."
            )


NPS = NetPromoterScore()

"""The margin of error or t interval of each cell."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turas_pipeline.analysis.cells.estimates import Measured
from turas_pipeline.analysis.cells.strata import stratum_moments
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import QuestionRow
from turas_pipeline.survey.model import Survey
from turas_stats import Posterior, Summary, proportion_interval, stratified_wilson, t_interval
from turas_stats._types import Floats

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
# Two respondents of very unequal weight leave so few that t runs into the millions.
_FEWEST_DF = 0.5


@dataclass(frozen=True)
class Margins:
    """Arrays of rows × columns; blank where the row did not ask or the cell has no interval."""

    lower: Floats
    upper: Floats
    margin: Floats
    method: NDArray[np.object_]

    @classmethod
    def shown(
        cls, wanted: Any, lower: Floats, upper: Floats, margin: Floats, method: Any
    ) -> "Margins":
        keep = wanted & (upper > lower)
        lower, upper, margin = (np.where(keep, part, np.nan) for part in (lower, upper, margin))
        return cls(lower, upper, margin, np.where(keep, np.asarray(method, dtype=object), ""))


def proportion_method(row: QuestionRow, settings: Settings) -> str:
    """The row's own CI_Method, else its Use_Wilson = Y, else the study's CI_Method."""
    method = row.ci_method or ("wilson" if row.use_wilson else settings.ci_method) or "wald"
    return "wilson" if method == "auto" else method


def proportion_margins(
    measured: Measured, cells: Summary, survey: Survey, settings: Settings
) -> Margins:
    asked = np.array([[proportion_method(each.row, settings)] for each in measured.rows])
    methods = np.where((asked == "wald") & (cells.sd == 0), "wilson", asked)
    limits = np.full((3, *methods.shape), np.nan)
    names = np.empty(methods.shape, dtype=object)
    for method in np.unique(methods):
        use = methods == method
        x, n = cells.value[use] * cells.n[use], cells.n[use]
        interval = proportion_interval(x, n, settings.confidence_level, str(method))
        limits[:, use] = interval.lower, interval.upper, interval.half_width
        names[use] = METHOD_NAMES[method]
    for index, scored in enumerate(measured.rows):
        if scored.strata is None:
            continue
        strata = stratum_moments(scored, survey.weights, survey.banner.members)
        # Weighted as the column itself is made up, the interval is about the share shown.
        stratified = stratified_wilson(
            strata.mean * strata.effective_n,
            strata.effective_n,
            settings.confidence_level,
            weights=np.nan_to_num(strata.weight_sum, nan=1),
            correct=bool(asked[index, 0].endswith("_cc")),
        )
        lower, upper = stratified.lower, stratified.upper
        limits[:, index], names[index] = (lower, upper, (upper - lower) / 2), "Stratified Wilson"
    return Margins.shown(measured.typed("run_moe", bool), limits[0], limits[1], limits[2], names)


def mean_margins(cells: Summary, df: Floats, settings: Settings) -> Margins:
    df = np.where(df >= _FEWEST_DF, df, np.nan)
    interval = t_interval(cells.value, cells.se, df, settings.confidence_level)
    names = [[f"t({max(each, 1):.0f})" for each in row] for row in df.tolist()]
    return Margins.shown(True, interval.lower, interval.upper, interval.half_width, names)


def nps_margins(
    measured: Measured, cells: Summary, dirichlet: Posterior, settings: Settings
) -> Margins:
    normal = t_interval(cells.value, cells.se, np.inf, settings.confidence_level)
    one_class = cells.sd == 0
    lower = np.where(one_class, dirichlet.lower, normal.lower)
    upper = np.where(one_class, dirichlet.upper, normal.upper)
    return Margins.shown(
        measured.typed("run_moe", bool),
        np.maximum(lower, -100),
        np.minimum(upper, 100),
        (upper - lower) / 2,
        np.where(one_class, "Dirichlet", "Normal"),
    )

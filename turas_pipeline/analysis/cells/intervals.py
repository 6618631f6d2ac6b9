"""Every interval of a block of rows, as the columns of the estimates table."""

from dataclasses import replace

import numpy as np

from turas_pipeline.analysis.cells.estimates import Measured, shrunk_for_df
from turas_pipeline.analysis.cells.hiding import blanked
from turas_pipeline.analysis.cells.pairs import BannerPairs
from turas_pipeline.analysis.cells.strata import stratum_moments
from turas_pipeline.analysis.records import BLANKS
from turas_pipeline.analysis.tables import ClassFigures, CredibleFigures, columns_of
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import QuestionRow
from turas_pipeline.statistics.cells import Arrays, CellInputs, Priors
from turas_pipeline.survey.model import Survey
from turas_stats._types import Floats
from turas_stats.resampling.bootstrap import BootstrapCells

_UNINFORMED = {"uniform": 1.0, "jeffreys": 0.5}
_NEVER_HIDDEN = {
    "banner_group",
    "banner_column",
    "column",
    "base_n",
    "weighted_n",
    "effective_n",
    "hidden",
}
_NO_SPREAD = 1e-5  # replicates that differ by this share of the SD differ by rounding alone


def proportion_method(row: QuestionRow, settings: Settings) -> str:
    """The row's own CI_Method, else its Use_Wilson = Y, else the study's CI_Method."""
    method = row.ci_method or ("wilson" if row.use_wilson else settings.ci_method) or "wald"
    return "wilson" if method == "auto" else method


def cell_inputs(
    measured: Measured,
    layout: BannerPairs,
    priors: Priors,
    survey: Survey,
    settings: Settings,
    seed: int = 0,
) -> CellInputs:
    """What the statistic's declaration works from."""
    stretched = replace(measured.summary, n=measured.summary.n / measured.stretch**2)
    cells, df = stretched[:, layout.columns], measured.df[:, layout.columns]
    level = settings.confidence_level
    return CellInputs(
        summary=cells,
        as_z=shrunk_for_df(cells, df, level) if survey.design else cells,
        df=df,
        supporting_n=supporting_n(measured, layout),
        answers=replace(measured.answers, members=survey.banner.members),
        strata={
            index: stratum_moments(scored, survey.weights, survey.banner.members)
            for index, scored in enumerate(measured.rows)
            if scored.strata is not None
        },
        run_moe=measured.typed("run_moe", bool),
        run_credible=measured.asks_for("run_credible"),
        ci_method=np.array([[proportion_method(each.row, settings)] for each in measured.rows]),
        priors=priors,
        flat_prior=_UNINFORMED[settings.uninformed_prior],
        level=level,
        seed=seed,
    )


def estimate_columns(
    measured: Measured,
    layout: BannerPairs,
    priors: Priors,
    survey: Survey,
    settings: Settings,
    seed: int,
) -> Arrays:
    """The estimates with their margins and credible intervals."""
    given = cell_inputs(measured, layout, priors, survey, settings, seed)
    cells, moments = measured.summary[:, layout.columns], measured.moments[:, layout.columns]
    df, hidden, fixed = (
        given.df,
        measured.hidden[:, layout.columns],
        measured.fixed[:, layout.columns],
    )
    table = {
        "banner_group": np.array(layout.banner.groups, dtype=object),
        "banner_column": np.array(layout.banner.labels, dtype=object),
        "column": np.arange(cells.n.shape[1]),
        "base_n": moments.count.astype(int),
        "weighted_n": np.nan_to_num(moments.weight_sum),
        "effective_n": cells.n,
        "df": np.where(np.isfinite(df) & (moments.count > 0), df, np.nan),
        "value": cells.value,
        "sd": cells.sd,
        "se": np.where(fixed, 0, cells.se),
        "cluster_stretch": measured.stretch[:, layout.columns],
        "hidden": hidden,
        "fixed": fixed,
        "small_base": given.supporting_n < settings.small_base_warning,
        **dict.fromkeys(columns_of(ClassFigures), np.nan),
        **{name: BLANKS[kind] for name, kind in columns_of(CredibleFigures).items()},
        **measured.statistic.intervals(given),
    }
    return blanked(table, hidden, _NEVER_HIDDEN)


def bootstrap_columns(
    measured: Measured, layout: BannerPairs, drawn: BootstrapCells, settings: Settings
) -> Arrays:
    """The bootstrap's figures, blank where all replicates are alike."""
    points, sd = measured.statistic.kind.scale, measured.summary.sd[:, layout.columns]
    shown = (sd > 0) & (points * (drawn.upper - drawn.lower) > _NO_SPREAD * sd)
    shown &= (~measured.hidden & ~np.isnan(measured.stretch))[:, layout.columns]
    used_bca = (settings.bootstrap_method == "bca") & ~drawn.fell_back
    return {
        **{
            f"boot_{name}": np.where(shown, points * getattr(drawn, name), np.nan)
            for name in ("lower", "upper", "se", "mean")
        },
        "boot_method": np.where(shown, np.where(used_bca, "BCa", "Percentile"), ""),
    }


def supporting_n(measured: Measured, layout: BannerPairs) -> Floats:
    """The effective n, but no more than the respondents: a design can raise it above them."""
    return np.minimum(measured.summary.n, measured.moments.count)[:, layout.columns]

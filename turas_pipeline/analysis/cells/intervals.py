"""Every interval of a block of rows, as the columns of the estimates table."""

from dataclasses import replace
from typing import Any

import numpy as np

from turas_pipeline.analysis.cells.estimates import POINTS, Measured, shrunk_for_df
from turas_pipeline.analysis.cells.margins import mean_margins, nps_margins, proportion_margins
from turas_pipeline.analysis.cells.priors import Priors
from turas_pipeline.analysis.column_tests.pairs import BannerPairs
from turas_pipeline.config.settings import Settings
from turas_pipeline.survey.model import Survey
from turas_stats import (
    Posterior,
    Summary,
    beta_posterior,
    beta_prior,
    normal_posterior,
    nps_posterior,
)
from turas_stats._types import Bools, Floats
from turas_stats.resampling.bootstrap import BootstrapCells

Arrays = dict[str, Any]  # each broadcasts to rows × columns

_UNINFORMED = {"uniform": 1.0, "jeffreys": 0.5}
_NO_SPREAD = 1e-5  # replicates that differ by this share of the SD differ by rounding alone


def estimate_columns(
    measured: Measured,
    layout: BannerPairs,
    priors: Priors,
    survey: Survey,
    settings: Settings,
    seed: int,
) -> Arrays:
    """The estimates with their margins and credible intervals."""
    cells = measured.summary[:, layout.columns]
    moments = measured.moments[:, layout.columns]
    df = measured.df[:, layout.columns]
    level = settings.confidence_level
    as_z = shrunk_for_df(cells, df, level) if survey.design else cells
    credible = measured.typed("run_credible", bool)
    flat = _UNINFORMED[settings.uninformed_prior]

    def share_posterior(share: Floats, alpha: Any = flat, beta: Any = flat) -> Posterior:
        return beta_posterior(
            np.where(credible, share, np.nan) * as_z.n, as_z.n, alpha, beta, level
        )

    extra: Arrays = {}
    if measured.statistic == "proportion":
        margins = proportion_margins(measured, as_z, survey, settings)
        posterior = share_posterior(cells.value, *beta_prior(priors.mean, priors.n, flat))
    elif measured.statistic == "mean":
        margins = mean_margins(cells, df, settings)
        posterior = _normal(as_z, priors, level)
    else:
        needed = (credible & ~priors.informed) | (cells.sd == 0)
        sizes = np.where(needed, as_z.n, np.nan)
        dirichlet = nps_posterior(cells.promoters, cells.detractors, sizes, level, seed)
        margins = nps_margins(measured, as_z, dirichlet, settings)
        posterior = _either(priors.informed, _normal(as_z, priors, level), dirichlet)
        posterior = replace(
            posterior, lower=posterior.lower.clip(-100, 100), upper=posterior.upper.clip(-100, 100)
        )
        for name, share in (("promoter", cells.promoters), ("detractor", cells.detractors)):
            limits = share_posterior(share)
            extra |= {
                f"{name}s": share,
                f"{name}_lower": limits.lower,
                f"{name}_upper": limits.upper,
            }
        extra["passives"] = np.clip(1 - cells.promoters - cells.detractors, 0, 1)

    shown = credible & (posterior.upper > posterior.lower)
    believed = {
        "cred_lower": posterior.lower,
        "cred_upper": posterior.upper,
        "cred_mean": posterior.mean,
        "prior_mean": priors.mean,
        "prior_sd": priors.sd,
        "prior_n": priors.n,
    }
    return {
        "banner_group": np.array(layout.banner.groups, dtype=object),
        "banner_column": np.array(layout.banner.labels, dtype=object),
        "column": np.arange(cells.n.shape[1]),
        "base_n": moments.count.astype(int),
        "weighted_n": np.nan_to_num(moments.weight_sum),
        "effective_n": cells.n,
        "df": np.where(np.isfinite(df) & (moments.count > 0), df, np.nan),
        "value": cells.value,
        "sd": cells.sd,
        "se": cells.se,
        "small_base": supporting_n(measured, layout) < settings.small_base_warning,
        "prior_type": np.where(shown, np.where(priors.informed, "Informed", "Uninformed"), ""),
        **{name: np.where(shown, values, np.nan) for name, values in believed.items()},
        **vars(margins),
        **extra,
    }


def bootstrap_columns(
    measured: Measured, layout: BannerPairs, drawn: BootstrapCells, settings: Settings
) -> Arrays:
    """The bootstrap's figures, blank where all replicates are alike."""
    points, sd = POINTS[measured.statistic], measured.summary.sd[:, layout.columns]
    shown = (sd > 0) & (points * (drawn.upper - drawn.lower) > _NO_SPREAD * sd)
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


def _normal(cells: Summary, priors: Priors, level: float) -> Posterior:
    precision = np.where(priors.informed, priors.se**-2.0, 0)
    return normal_posterior(cells.value, cells.se, priors.mean, precision, level)


def _either(first_applies: Bools, first: Posterior, second: Posterior) -> Posterior:
    return Posterior(*(np.where(first_applies, first[name], second[name]) for name in vars(first)))

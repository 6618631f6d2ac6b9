"""Bootstrap intervals for one proportion, mean or NPS (Efron and Tibshirani 1993)."""

import re
import secrets
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from turas_stats._checks import level, whole
from turas_stats._types import Floats
from turas_stats.estimation.respondents import answered, noted_sample
from turas_stats.resampling.bootstrap import summarise
from turas_stats.resampling.products import resample
from turas_stats.resampling.replicates import Replicates
from turas_stats.results import Result

_WHOLE = re.compile(r"0|-?[1-9][0-9]*")


@dataclass(frozen=True)
class BootstrapInterval(Result):
    """`method` is "percentile" where BCa was asked for but is undefined."""

    lower: float
    upper: float
    boot_se: float
    boot_mean: float
    boot_samples: Floats
    method: str


def bootstrap_mean_ci(
    values: ArrayLike,
    weights: ArrayLike | None = None,
    B: int = 5000,
    conf_level: float = 0.95,
    seed: int | None = None,
    method: str = "percentile",
) -> BootstrapInterval:
    """The bootstrap interval of a weighted mean.

    Parameters
    ----------
    values : array
        One number for each respondent. Blanks are left out.
    weights : array, optional
        Respondents are drawn uniformly and keep their weights. A weight of 0 leaves one out.
    B : int
        The number of replicates.
    conf_level : float
    seed : int, optional
        Without it, each call draws other replicates.
    method : {"percentile", "bca"}

    Returns
    -------
    BootstrapInterval
        `lower`, `upper`, `boot_se`, `boot_mean`, each replicate's estimate in `boot_samples`,
        and the `method` that was used.

    Warns
    -----
    UserWarning
        If answers were left out, or if the effective n is under 30.

    References
    ----------
    Efron and Tibshirani (1993), An Introduction to the Bootstrap.

    Examples
    --------
    >>> result = bootstrap_mean_ci([6, 7, 7, 8, 9] * 40, seed=1)
    >>> print(f"{result.lower:.1f} to {result.upper:.1f}")
    7.3 to 7.5
    """
    noted_sample(values, weights)
    return _interval(values, weights, B, conf_level, seed, method)


def bootstrap_proportion_ci(
    data: ArrayLike,
    categories: Any,
    weights: ArrayLike | None = None,
    B: int = 5000,
    conf_level: float = 0.95,
    seed: int | None = None,
    method: str = "percentile",
) -> BootstrapInterval:
    """The bootstrap interval of a weighted share.

    Parameters
    ----------
    data : array
        One answer for each respondent. Blanks are left out.
    categories : code or list of codes
        The answers that count.
    weights : array, optional
        Respondents are drawn uniformly and keep their weights. A weight of 0 leaves one out.
    B : int
        The number of replicates.
    conf_level : float
    seed : int, optional
        Without it, each call draws other replicates.
    method : {"percentile", "bca"}

    Returns
    -------
    BootstrapInterval
        `lower`, `upper`, `boot_se`, `boot_mean`, each replicate's estimate in `boot_samples`,
        and the `method` that was used.

    Warns
    -----
    UserWarning
        If answers were left out, or if the effective n is under 30.

    References
    ----------
    Efron and Tibshirani (1993), An Introduction to the Bootstrap.

    Examples
    --------
    >>> result = bootstrap_proportion_ci([1, 2, 3, 4, 5] * 80, categories=[4, 5], seed=1)
    >>> print(f"{result.lower:.2f} to {result.upper:.2f}")
    0.35 to 0.45
    """
    chosen = _chose(data, "categories", categories)
    noted_sample(chosen, weights)
    return _interval(chosen, weights, B, conf_level, seed, method)


def bootstrap_nps_ci(
    values: ArrayLike,
    promoter_codes: Any = (9, 10),
    detractor_codes: Any = range(7),
    weights: ArrayLike | None = None,
    B: int = 5000,
    conf_level: float = 0.95,
    seed: int | None = None,
    method: str = "percentile",
) -> BootstrapInterval:
    """The bootstrap interval of a Net Promoter Score, in points.

    Parameters
    ----------
    values : array
        One answer for each respondent, from 0 to 10 or a listed code. Blanks are left out.
    promoter_codes, detractor_codes : list of codes
    weights : array, optional
        Respondents are drawn uniformly and keep their weights. A weight of 0 leaves one out.
    B : int
        The number of replicates.
    conf_level : float
    seed : int, optional
        Without it, each call draws other replicates.
    method : {"percentile", "bca"}

    Returns
    -------
    BootstrapInterval
        `lower`, `upper`, `boot_se`, `boot_mean`, each replicate's estimate in `boot_samples`,
        and the `method` that was used.

    Warns
    -----
    UserWarning
        If answers were left out, or if the effective n is under 30.

    References
    ----------
    Efron and Tibshirani (1993), An Introduction to the Bootstrap.

    Examples
    --------
    >>> result = bootstrap_nps_ci([10, 9, 8, 7, 3] * 200, seed=1)
    >>> print(f"{result.lower:.0f} to {result.upper:.0f}")
    15 to 25
    """
    points = 100 * nps_scores(values, promoter_codes, detractor_codes)
    noted_sample(points, weights)
    return _interval(points, weights, B, conf_level, seed, method)


def _interval(
    values: ArrayLike,
    weights: ArrayLike | None,
    B: int,
    conf_level: float,
    seed: int | None,
    method: str,
) -> BootstrapInterval:
    conf_level = level("conf_level", conf_level)
    y, w, _ = answered(values, weights)
    seed = secrets.randbits(64) if seed is None else whole("seed", seed, 0)
    scores, everyone = y[None], np.ones((1, y.size), dtype=bool)
    resampled = resample(scores, w, everyone, Replicates(y.size, whole("B", B, 2), seed))
    samples = resampled.centres + resampled.scales * resampled.standardised[0, 0]
    cell = summarise(resampled, scores, w, everyone, None, conf_level, method)
    return BootstrapInterval(
        lower=cell.lower.item(),
        upper=cell.upper.item(),
        boot_se=cell.se.item(),
        boot_mean=cell.mean.item(),
        boot_samples=np.clip(samples, y.min(), y.max()),
        method="percentile" if cell.fell_back.item() else method,
    )


def nps_scores(values: ArrayLike, promoter_codes: Any, detractor_codes: Any) -> Floats:
    """1, 0 or -1 for each answer. A number must lie from 0 to 10 or be a listed code."""
    promoter = _chose(values, "promoter_codes", promoter_codes)
    detractor = _chose(values, "detractor_codes", detractor_codes)
    answers = pd.Series(values)
    if (both := answers[promoter + detractor == 2]).size:
        raise ValueError(f"promoter_codes and detractor_codes both hold {both.iloc[0]}")
    passives = _as_codes(answers[promoter + detractor == 0])
    # Among numbers, a word such as "Refused" is no passive.
    codes = _as_codes(pd.concat([_listed(promoter_codes), _listed(detractor_codes)]))
    worded = any(isinstance(code, str) for code in codes)
    for code in passives.unique():
        if not (worded if isinstance(code, str) else code in range(11)):
            shown = repr(code) if isinstance(code, str) else f"{code:g}"
            raise ValueError(f"values must be 0 to 10 or a listed code, got {shown}")
    return promoter - detractor


def _chose(data: ArrayLike, name: str, codes: Any) -> Floats:
    answers, wanted = _as_codes(pd.Series(data)), _as_codes(_listed(codes)).dropna()
    if wanted.empty:
        raise ValueError(f"{name} must hold at least one code, got {codes!r}")
    return np.where(answers.isna(), np.nan, answers.isin(wanted))


def _listed(codes: Any) -> pd.Series:
    return pd.Series(list(codes) if pd.api.types.is_list_like(codes) else [codes], dtype=object)


def _as_codes(values: pd.Series) -> pd.Series:
    """As in R's %in%, the text "9" is the number 9. Other spellings, such as "09", stay text."""

    def code(value: Any) -> Any:
        return int(value) if isinstance(value, str) and _WHOLE.fullmatch(value) else value

    return pd.Series([code(value) for value in values.tolist()], dtype=object)

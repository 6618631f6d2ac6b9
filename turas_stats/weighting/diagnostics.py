"""What weights and clusters cost in precision."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import finite, non_negative, positive, refuse
from turas_stats._types import Floats
from turas_stats.results import Result

# Shares of the total weight held by the heaviest 5% of respondents.
MODERATE_CONCENTRATION = 0.15
HIGH_CONCENTRATION = 0.25


@dataclass(frozen=True)
class WeightDiagnostics(Result):
    actual_n: int
    sum_weights: float
    mean_weight: float
    min_weight: float
    max_weight: float
    weight_cv: float
    deff: float
    effective_n: float
    top5_share: float
    concentration: str


def weight_diagnostics(weights: ArrayLike) -> WeightDiagnostics:
    """Kish's (1965) effective n, (Σw)² / Σw², and the spread of the weights above 0.

    The CV uses the population SD, so that DEFF = 1 + CV² exactly.

    Parameters
    ----------
    weights : array
        Zeros and blanks are left out.

    Returns
    -------
    WeightDiagnostics
        `actual_n`, `sum_weights`, `mean_weight`, `min_weight`, `max_weight`, `weight_cv`, `deff`
        and `effective_n`; `top5_share`, the share of the weight that the heaviest 5% hold; and
        `concentration`, which grades that share as LOW, MODERATE or HIGH.

    References
    ----------
    Kish (1965), Survey Sampling.

    Examples
    --------
    >>> result = weight_diagnostics([1, 1, 1, 3])
    >>> print(f"{result.effective_n:.1f} {result.deff:.3f}")
    3.0 1.333
    """
    w = non_negative("weights", weights)
    w = np.sort(w[w > 0])
    if w.size == 0:
        nan = np.nan
        return WeightDiagnostics(0, nan, nan, nan, nan, nan, nan, nan, nan, "")
    relative = w / w[-1]
    cv = float(relative.std() / relative.mean())
    heaviest = relative[-math.ceil(w.size / 20) :]
    top5 = float(heaviest.sum() / relative.sum())
    grade = "MODERATE" if top5 >= MODERATE_CONCENTRATION else "LOW"
    return WeightDiagnostics(
        actual_n=w.size,
        sum_weights=float(w.sum()),
        mean_weight=float(w.mean()),
        min_weight=float(w[0]),
        max_weight=float(w[-1]),
        weight_cv=cv,
        deff=1 + cv**2,
        effective_n=w.size / (1 + cv**2),
        top5_share=top5,
        concentration="HIGH" if top5 > HIGH_CONCENTRATION else grade,
    )


def effective_n_icc(n: ArrayLike, icc: ArrayLike, cluster_size: ArrayLike | None = None) -> Floats:
    """n / (1 + (m − 1) ρ) for clusters of m with intraclass correlation ρ (Kish 1965).

    Parameters
    ----------
    n : float or array
        The number of respondents.
    icc : float or array
        The intraclass correlation ρ.
    cluster_size : float or array, optional
        Without it the whole sample is one cluster.

    Returns
    -------
    float or array
        The size of a simple random sample that would be as precise.

    References
    ----------
    Kish (1965), Survey Sampling.

    Examples
    --------
    >>> print(f"{effective_n_icc(1000, 0.05, cluster_size=21):.0f}")
    500
    """
    size, rho = positive("n", n), finite("icc", icc)
    members = size if cluster_size is None else finite("cluster_size", cluster_size)
    refuse("cluster_size", members, (members < 1) | (members > size), "between 1 and n")
    deff = 1 + (members - 1) * rho
    refuse("icc", rho, (rho > 1) | (deff <= 0), "at most 1 and above -1 / (cluster_size - 1)")
    return size / deff

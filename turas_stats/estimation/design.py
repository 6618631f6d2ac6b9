"""Taylor-linearised variances, for strata, clusters, finite populations and overlapping columns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from turas_stats._types import Bools, Floats, Ints

_ROUNDING = 1e-12  # a variance this small beside its parts is zero


@dataclass(frozen=True)
class SampleDesign:
    """Codes run from 0 without gaps. Clusters are numbered across strata, so none spans two."""

    strata: Ints  # for each respondent; all 0 without strata
    clusters: Ints  # for each respondent; each their own without clusters
    sampling_fractions: Floats  # for each stratum; all 0 for an infinite population

    @cached_property
    def cluster_strata(self) -> Ints:
        """The stratum of each cluster."""
        strata = np.zeros(self.clusters.max() + 1, dtype=np.intp)
        strata[self.clusters] = self.strata
        return strata

    @cached_property
    def stratum_sizes(self) -> Ints:
        """The number of clusters in each stratum."""
        return np.bincount(self.cluster_strata)

    @property
    def df(self) -> int:
        """Degrees of freedom: clusters minus strata."""
        return len(self.cluster_strata) - len(self.stratum_sizes)

    def residuals(self, influence: Floats) -> Floats:
        """Cluster totals, centred and scaled so that their squares add up to the variance.

        A stratum's only cluster is centred on the grand mean, which for an influence is 0.
        """
        sizes, stratum = self.stratum_sizes, self.cluster_strata
        totals: Floats = np.bincount(self.clusters, influence).astype(float, copy=False)
        centres = np.where(sizes > 1, np.bincount(stratum, totals) / sizes, 0)
        scale = np.sqrt((1 - self.sampling_fractions) * sizes / np.maximum(sizes - 1, 1))
        return (totals - centres[stratum]) * scale[stratum]


def linearised_covariance(
    scores: Floats, weights: Floats, members: Bools, design: SampleDesign | None = None
) -> Floats:
    """The covariance matrix of the weighted means of `scores` in each row of `members`.

    `scores` is NaN outside the base. Each column is a domain, as in `svyby` of R's survey
    package. Without a design the base is a simple sample: n/(n − 1) × Σ u u′.

    >>> both = np.array([[1, 1, 1, 0], [0, 1, 1, 1]], dtype=bool)
    >>> linearised_covariance(np.array([1.0, 0, 1, 1]), np.ones(4), both).round(4).tolist()
    [[0.0988, 0.0823], [0.0823, 0.0988]]
    """
    answered = ~np.isnan(scores)
    base = int(answered.sum())
    residuals = np.zeros((len(members), len(design.cluster_strata) if design else len(scores)))
    for column, inside in enumerate(members):
        who = np.flatnonzero(inside & answered)
        if not who.size:
            continue
        share = weights[who] / weights[who].sum()
        above = scores[who] - scores[who[0]]  # exactly 0 where everyone gave one answer
        influence = np.zeros(len(scores))
        influence[who] = share * (above - share @ above)
        if design is None:
            residuals[column] = influence * np.sqrt(base / max(base - 1, 1))
            continue
        spread = design.residuals(influence)
        if spread @ spread > _ROUNDING * (influence @ influence):
            residuals[column] = spread
    return residuals @ residuals.T


def difference_variance(covariance: Floats, first: Ints, second: Ints) -> Floats:
    """The variance of each first column minus its second, from their covariance matrix."""
    parts = covariance[first, first] + covariance[second, second]
    variance = parts - 2 * covariance[first, second]
    return np.where(variance > _ROUNDING * parts, variance, 0)


def equal_means_p(means: Floats, covariance: Floats, df: float = np.inf) -> float:
    """The p-value of the Wald test that correlated estimates are all equal; NaN if untestable.

    With finite `df` it is the adjusted F test, (df − k + 1) W / (df k) on k and df − k + 1.

    >>> round(equal_means_p(np.array([0.0, 1.96]), np.eye(2) / 2), 3)
    0.05
    """
    if len(means) < 2:
        return np.nan
    contrasts = np.eye(len(means))[1:] - np.eye(len(means))[0]
    variances, axes = np.linalg.eigh(contrasts @ covariance @ contrasts.T)
    usable = variances > 1e3 * _ROUNDING * np.trace(covariance)
    k = int(usable.sum())
    if not k or df < min(len(means) - 1, k + 1):
        return np.nan
    wald = float(np.sum((contrasts @ means @ axes[:, usable]) ** 2 / variances[usable]))
    if np.isinf(df):
        return float(special.chdtrc(k, wald))
    return float(special.fdtrc(k, df - k + 1, wald * (df - k + 1) / (df * k)))

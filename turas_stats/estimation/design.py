"""Taylor-linearised variances, for strata, clusters, finite populations and overlapping columns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from turas_stats._threads import in_runs
from turas_stats._types import Bools, Floats, Ints
from turas_stats.estimation.moments import cell_moments
from turas_stats.weighting.calibration import Calibration

_ROUNDING = 1e-12  # a variance this small beside its parts is zero
_BLOCK_CELLS = 200_000  # keeps the working arrays in the processor's cache
_BLOCKS_FOR_A_THREAD = 10


class _Grouping:
    """Adds up the last axis by group. Codes run from 0 without gaps."""

    def __init__(self, codes: Ints) -> None:
        in_order = (np.diff(codes) >= 0).all()
        self._order = None if in_order else np.argsort(codes, kind="stable")
        sizes = np.bincount(codes)
        self._starts = None if len(sizes) == len(codes) else np.cumsum(sizes) - sizes

    def totals(self, values: Floats) -> Floats:
        if self._order is not None:
            values = values.take(self._order, axis=-1)
        return values if self._starts is None else np.add.reduceat(values, self._starts, axis=-1)


@dataclass(frozen=True)
class SampleDesign:
    """How a complex sample was drawn. Codes run from 0 without gaps.

    Parameters
    ----------
    strata : array of int
        Each respondent's stratum; all 0 without strata.
    clusters : array of int
        Each respondent's cluster, numbered across the strata so that none spans two. Without
        clusters, every respondent has a number of their own.
    sampling_fractions : array
        The share of each stratum's clusters that was sampled; all 0 for an infinite population.
    calibration : Calibration, optional
        From `rake`. The variances then take the gain from the raking.
    """

    strata: Ints
    clusters: Ints
    sampling_fractions: Floats
    calibration: Calibration | None = None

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

    @property
    def clustered(self) -> bool:
        return len(self.cluster_strata) < len(self.clusters)

    @property
    def sampling_fraction(self) -> float:
        """The share of all the population's clusters that was sampled."""
        if not np.all(self.sampling_fractions):
            return 0.0
        return len(self.cluster_strata) / np.sum(self.stratum_sizes / self.sampling_fractions)

    def cluster_totals(self, values: Floats) -> Floats:
        """From respondents to clusters, along the last axis."""
        return self._by_cluster.totals(values)

    def residuals(self, influence: Floats) -> Floats:
        """Cluster totals, centred and scaled so that their squares add up to the variance.

        Respondents lie along the last axis. A stratum's only cluster is centred on the grand
        mean, which for an influence is 0.
        """
        if self.calibration is not None:
            influence = self.calibration.residuals(influence)
        sizes, totals = self.stratum_sizes, self.cluster_totals(influence)
        centres = np.where(sizes > 1, self._by_stratum.totals(totals) / sizes, 0)
        if len(sizes) > 1:
            centres = centres.take(self.cluster_strata, axis=-1)
        residuals = totals - centres
        residuals *= self._cluster_scales
        return residuals

    @cached_property
    def _by_cluster(self) -> _Grouping:
        return _Grouping(self.clusters)

    @cached_property
    def _by_stratum(self) -> _Grouping:
        return _Grouping(self.cluster_strata)

    @cached_property
    def _cluster_scales(self) -> Floats:
        sizes = self.stratum_sizes
        scales = np.sqrt((1 - self.sampling_fractions) * sizes / np.maximum(sizes - 1, 1))
        return scales[self.cluster_strata]


def linearised_covariance(
    scores: Floats, weights: Floats, members: Bools, design: SampleDesign | None = None
) -> Floats:
    """The covariance matrix of one question's weighted means in several columns.

    Parameters
    ----------
    scores : array
        One score for each respondent, NaN outside the base.
    weights : array
        One weight for each respondent.
    members : array of bool, columns × respondents
        Who is in each column. A column is a domain, as in `svyby` of R's survey package.
    design : SampleDesign, optional
        Without one the base is a simple sample, and the result is n/(n − 1) × Σ u u′.

    Returns
    -------
    array, columns × columns

    References
    ----------
    Lumley (2004).

    Examples
    --------
    >>> both = np.array([[1, 1, 1, 0], [0, 1, 1, 1]], dtype=bool)
    >>> linearised_covariance(np.array([1.0, 0, 1, 1]), np.ones(4), both).round(4).tolist()
    [[0.0988, 0.0823], [0.0823, 0.0988]]
    """
    cells = cell_moments(scores[None], weights, members)
    products = influence_products(
        scores[None, None], members * weights, cells.mean, cells.weight_sum, design
    )[0]
    base = np.count_nonzero(~np.isnan(scores))
    return products if design else products * base / max(base - 1, 1)


def influence_products(
    scores: Floats, weights: Floats, means: Floats, weight_sums: Floats, design: SampleDesign | None
) -> Floats:
    """Σ u u′ over the respondents, or the design's covariance of u, where u = w (y − m) / Σw.

    `scores` (NaN outside the base) and `weights` broadcast to rows × sides × respondents. `means`
    and `weight_sums` are rows × sides, NaN for an empty side. The result is rows × sides × sides.
    """
    rows, sides = means.shape
    centres, products = np.nan_to_num(means), np.empty((rows, sides, sides))
    blocks = row_blocks(rows, sides * scores.shape[-1])

    def fill(block: slice) -> None:
        missing = np.isnan(scores[block])
        influence = np.where(missing, 0, scores[block]) - centres[block, :, None]
        influence *= weights
        if missing.any():
            influence *= ~missing
        residuals = design.residuals(influence) if design else influence
        products[block] = residuals @ residuals.swapaxes(1, 2)
        if design:
            variances = np.diagonal(products[block], axis1=1, axis2=2)
            products[block] *= outer(variances > _ROUNDING * np.vecdot(influence, influence))

    def fill_run(run: slice) -> None:
        for block in blocks[run]:
            fill(block)

    in_runs(fill_run, len(blocks), _BLOCKS_FOR_A_THREAD)
    return products * outer(np.nan_to_num(1 / weight_sums))


def outer(values: Floats | Bools) -> Floats:
    """Each side's value times each other side's; sides lie along the last axis."""
    return np.multiply(values[..., :, None], values[..., None, :], dtype=float)


def row_blocks(rows: int, cells_in_a_row: int) -> list[slice]:
    """Runs of rows that are small enough to be worked on together."""
    step = max(1, _BLOCK_CELLS // max(cells_in_a_row, 1))
    return [slice(start, start + step) for start in range(0, rows, step)]


def difference_variance(covariance: Floats, first: Ints, second: Ints) -> Floats:
    """The variance of each first column minus its second, from their covariance matrix."""
    parts = covariance[..., first, first] + covariance[..., second, second]
    variance = parts - 2 * covariance[..., first, second]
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

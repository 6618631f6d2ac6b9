"""What a variance needs to know of raked weights."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from turas_stats._types import Bools, Floats
from turas_stats.weighting.cells import RimTable, indicators
from turas_stats.weighting.fitting import FactorBounds, fit

_ROUNDING = 1e-16  # residuals whose squares are this small beside the influence's are zero
_RANK = 1e-11  # an eigenvalue this far below the largest is zero
_REPLICATE_TOLERANCE = 1e-7  # replicates are summed in single precision
_MOST_QUICK_STEPS = 20
_ENTRIES_AT_ONCE = 100_000  # keeps the working arrays in the processor's cache
_FEWEST_AT_ONCE = 8


@dataclass(frozen=True, eq=False)
class Calibration:
    """A finished raking. Put it in a `SampleDesign`, and variances take its gain into account."""

    table: RimTable
    start: Floats  # for each respondent
    factors: Floats  # for each cell
    multipliers: Floats  # λ: categories × 1
    bounds: FactorBounds

    @cached_property
    def weights(self) -> Floats:
        return self.start * self.factors[self.table.cells]

    def residuals(self, influence: Floats) -> Floats:
        """The part of an estimate's influence that the targets do not account for.

        The influence over the final weight is regressed on the rim categories, weighted by the
        start, and the residual is multiplied by the final weight, as in R's survey package.

        Parameters
        ----------
        influence : array of (..., respondents)
            w (y − m) / Σw in the estimate's base, and 0 outside it.

        Returns
        -------
        array of the same shape
            It is exactly 0 for an estimate that the targets fix.
        """
        table, rows = self.table, influence.reshape(-1, len(self.start))
        sums = np.array([np.bincount(table.cells, row) for row in rows]) / self.factors
        slopes = self._regression @ (table.incidence @ sums.T)
        fitted = np.ascontiguousarray((table.incidence.T @ slopes).T)
        left = fitted.take(table.cells, axis=1)
        left *= -self.weights
        left += rows
        left[np.vecdot(left, left) <= _ROUNDING * np.vecdot(rows, rows)] = 0
        return left.reshape(influence.shape)

    def fixes(self, scores: Floats, inside: Bools) -> bool:
        """Whether these scores vary, and yet the targets leave their mean no sampling error."""
        base = inside & ~np.isnan(scores)
        if not base.any() or np.ptp(scores[base]) == 0:
            return False
        influence, weights = np.zeros(len(scores)), self.weights[base]
        influence[base] = weights * (scores[base] - np.average(scores[base], weights=weights))
        return not self.residuals(influence).any()

    def rake_again(self, multipliers: Any) -> tuple[Floats, Bools]:
        """Rake bootstrap replicates from their own start, to the same targets and bounds.

        Parameters
        ----------
        multipliers : array of respondents × replicates
            How often each respondent counts.

        Returns
        -------
        adjustments : array of cells × replicates
            What turns the sample's final weights into the replicate's; 0 where it was not raked.
        met : array of bool
            The replicates that could be raked.
        """
        totals = self._cell_sums @ multipliers
        whole = totals.sum(axis=0)
        totals /= np.where(whole > 0, whole, 1)
        factors, met = np.zeros_like(totals), np.zeros(len(whole), dtype=bool)
        size = max(_FEWEST_AT_ONCE, _ENTRIES_AT_ONCE // max(len(totals), self._inverse.size))
        for first in range(0, len(met), size):
            some = slice(first, first + size)
            factors[:, some], met[some] = self._refit(np.ascontiguousarray(totals[:, some]))
        return np.where(met, factors / self.factors[:, None], 0), met

    def _refit(self, totals: Floats) -> tuple[Floats, Bools]:
        """A replicate is close to the sample, so the sample's Hessian serves for most of them."""
        table, targets = self.table, self.table.targets(totals)
        wanted = targets > 0
        possible = ((table.incidence @ totals > 0) | ~wanted).all(axis=0)
        multipliers, factors = self.multipliers, self.factors[:, None]
        for _ in range(_MOST_QUICK_STEPS):
            margins = table.incidence @ (totals * factors)
            met = np.abs(margins - targets).max(axis=0) < _REPLICATE_TOLERANCE
            if met[possible].all():
                return np.broadcast_to(factors, totals.shape), met
            ratios = np.divide(targets, margins, out=np.ones_like(targets), where=wanted & possible)
            # A replicate stops once it is met, so its weights do not depend on its company.
            step = self._inverse @ (self._targets * np.log(ratios))
            multipliers = multipliers + np.where(met, 0, step)
            factors = np.exp(self.bounds.held(table.incidence.T @ multipliers))
        if (rest := np.flatnonzero(possible & ~met)).size:
            fitted = fit(
                table, totals[:, rest], self.bounds, self.multipliers, _REPLICATE_TOLERANCE
            )
            factors[:, rest], met[rest] = fitted.factors, fitted.met
        return factors, met

    @cached_property
    def _totals(self) -> Floats:
        return self.table.totals(self.start)

    @cached_property
    def _targets(self) -> Floats:
        return self.table.targets(self._totals)

    @cached_property
    def _cell_sums(self) -> Any:
        return indicators(self.table.cells[:, None], len(self.factors), self.start)

    @cached_property
    def _regression(self) -> Floats:
        crossed = self.table.crossed(self._totals)[0] * self.start.sum()
        return np.linalg.pinv(crossed, _RANK, hermitian=True)

    @cached_property
    def _inverse(self) -> Floats:
        """Of the Hessian at the sample's solution. Cells at a bound do not move with λ."""
        exponents = self.table.incidence.T @ self.multipliers
        free = self.bounds.held(exponents) == exponents
        crossed = self.table.crossed(self._totals * self.factors[:, None] * free)[0]
        return np.linalg.pinv(crossed, _RANK, hermitian=True)

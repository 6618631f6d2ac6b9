"""Solving for the raking factors exp(x′λ), held within bounds, in many samples at once.

The factors that meet the targets minimise a convex function of λ (Deville and Särndal 1992),
whose gradient is the weighted margins less the targets. Newton's method finds its minimum.
"""

from typing import NamedTuple

import numpy as np

from turas_stats._types import Bools, Floats
from turas_stats.weighting.cells import RimTable

TOLERANCE = 1e-11  # a tenth of what is promised, which leaves room for rounding
_MOST_STEPS = 200
_MOST_HALVINGS = 40
_LARGEST_EXPONENT = 60.0  # stands in for no bound, and keeps exp() finite
_DAMPING = 0.1  # times the largest relative gap, so that it fades as the fit closes in
_ROUNDING = 1e-13
# Targets that only weights of zero can meet drive a cell's share and its factor below these.
_VANISHED_SHARE, _VANISHED_FACTOR = 1e-10, 1e-4


class FactorBounds(NamedTuple):
    least: float = 0.0
    most: float = np.inf

    def held(self, exponents: Floats) -> Floats:
        lowest = np.log(self.least) if self.least else -_LARGEST_EXPONENT
        return exponents.clip(lowest, min(np.log(self.most), _LARGEST_EXPONENT))


class Fitted(NamedTuple):
    multipliers: Floats  # λ: categories × samples
    factors: Floats  # cells × samples
    met: Bools  # for each sample; without it the factors are of no use


def fit_sample(table: RimTable, totals: Floats, bounds: FactorBounds) -> Fitted:
    """Fit one sample, in which nobody may be left without weight."""
    fitted = fit(table, totals, bounds, np.zeros((len(table.shares), 1)), TOLERANCE)
    vanished = (fitted.factors * totals < _VANISHED_SHARE) & (fitted.factors < _VANISHED_FACTOR)
    return fitted._replace(met=fitted.met & ~vanished.any(axis=0))


def fit(
    table: RimTable, totals: Floats, bounds: FactorBounds, start: Floats, tolerance: float
) -> Fitted:
    """Each column of `totals` is a sample whose cells add up to 1. `start` is a first λ."""
    targets, samples = table.targets(totals), totals.shape[1]
    multipliers = np.repeat(start, samples, axis=1)
    met = np.zeros(samples, dtype=bool)
    going = np.arange(samples)
    for _ in range(_MOST_STEPS):
        exponents = table.incidence.T @ multipliers[:, going]
        held = bounds.held(exponents)
        weights = totals[:, going] * np.exp(held)
        gaps = targets[:, going] - table.incidence @ weights
        done = np.abs(gaps).max(axis=0) < tolerance
        met[going[done]] = True
        going, gaps = going[~done], gaps[:, ~done]
        if not going.size:
            break
        movable = np.where(held == exponents, weights, 0)[:, ~done]
        step = _newton_step(table, movable, targets[:, going], gaps)
        problem = _Problem(table, totals[:, going], targets[:, going], bounds)
        multipliers[:, going] = problem.descend(multipliers[:, going], step, gaps)
        hopeless = problem.is_disproved_by(step) | problem.is_disproved_by(multipliers[:, going])
        if not (going := going[~hopeless]).size:
            break
    factors = np.exp(bounds.held(table.incidence.T @ multipliers))
    return Fitted(multipliers, factors, met)


def _newton_step(table: RimTable, movable: Floats, targets: Floats, gaps: Floats) -> Floats:
    """The rims each add up to 1, so the Hessian is singular until it is damped."""
    scale = np.where(targets > 0, targets, 1)
    damping = (_DAMPING * np.abs(gaps / scale).max(axis=0)).clip(_ROUNDING, 1) * scale
    hessians, diagonal = table.crossed(movable), np.arange(len(targets))
    hessians[:, diagonal, diagonal] *= 1 + _ROUNDING
    hessians[:, diagonal, diagonal] += damping.T
    return np.asarray(np.linalg.solve(hessians, gaps.T[..., None])[..., 0].T, dtype=float)


class _Problem(NamedTuple):
    table: RimTable
    totals: Floats
    targets: Floats
    bounds: FactorBounds

    def objective(self, multipliers: Floats) -> Floats:
        """Beyond a bound, exp() goes on as a straight line."""
        exponents = self.table.incidence.T @ multipliers
        held = self.bounds.held(exponents)
        area = np.exp(held) * (1 + exponents - held)
        return (self.totals * area).sum(axis=0) - (self.targets * multipliers).sum(axis=0)

    def descend(self, multipliers: Floats, step: Floats, gaps: Floats) -> Floats:
        """Halve each sample's step until it gains a tenth of what its slope promises."""
        before, slope = self.objective(multipliers), (step * gaps).sum(axis=0)
        slack = _ROUNDING * (1 + np.abs(multipliers).max(axis=0))
        lengths = np.ones(len(before))
        for _ in range(_MOST_HALVINGS):
            gain = before - self.objective(multipliers + lengths * step)
            too_long = gain < lengths * slope / 10 - slack
            if not too_long.any():
                break
            lengths[too_long] /= 2
        return multipliers + lengths * step

    def is_disproved_by(self, scores: Floats) -> Bools:
        """Whether the targets ask for a higher mean of these scores than any weights can give."""
        by_cell = self.table.incidence.T @ scores
        least, most = self.bounds
        highest = np.where(self.totals > 0, by_cell, -np.inf).max(axis=0)
        reach = least * (self.totals * by_cell).sum(axis=0) + (1 - least) * highest
        if np.isfinite(most):
            extremes = np.where(by_cell > 0, most, least) * by_cell
            reach = np.minimum(reach, (self.totals * extremes).sum(axis=0))
        slack = TOLERANCE * np.abs(scores).sum(axis=0)
        return (self.targets * scores).sum(axis=0) > reach + slack

"""Estimates that may share respondents or clusters: columns of one question, or several items.

Each estimate is a side, with its own base and score. Sides lie along the last axis of every array.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from turas_stats._checks import quiet
from turas_stats._types import Bools, Floats, Ints, StatisticName
from turas_stats.estimation.design import SampleDesign, influence_products, row_blocks
from turas_stats.estimation.moments import Moments, cell_moments
from turas_stats.estimation.summary import Summary
from turas_stats.estimation.units import FEWEST_CLUSTERS, effective_units

_SLACK = 1e-9  # two equal clusters can come out a rounding error short of two
_NO_DISAGREEMENT = 1e-12  # less than this is left over from rounding
_PAIRS_TOGETHER = 20  # a matrix product gains from larger blocks than the cache holds


@dataclass(frozen=True)
class Overlap:
    """What the two sides of each pair have in common, as arrays with pairs along the last axis.

    Two overlapping columns differ only by those who are in just one of them. These people are a
    third side, whose `third_n` and `third_units` are infinite for any other pair.
    """

    squared_weights: Floats  # Σw² over those on both sides
    disagreement: Floats  # their weighted mean of (y₁ − y₂)²
    third_n: Floats
    third_units: Floats


class Sides(ABC):
    """The variances that the intervals of the sides, and the tests between them, rest on."""

    def __init__(
        self,
        scores: Floats,
        weights: Floats,
        statistic: StatisticName,
        design: SampleDesign | None,
        cluster_correction: bool,
    ) -> None:
        self.scores, self.design = scores, design
        self.weights = weights / (weights.max(initial=0) or 1)
        self.corrected = cluster_correction or design is None
        self.moments = self._moments()
        self.summary = self.moments.summary(statistic)

    @abstractmethod
    def _moments(self) -> Moments: ...

    @abstractmethod
    def _products(self) -> Floats:
        """`influence_products` of the sides."""

    @abstractmethod
    def _clusters(self) -> Floats:
        """`effective_units` of the sides."""

    @abstractmethod
    def overlap(self, first: Ints, second: Ints) -> Overlap: ...

    @property
    def clustered(self) -> bool:
        return self.design is not None and self.design.clustered

    @cached_property
    def covariance(self) -> Floats:
        """Sides × sides, in the value's units: R survey's with a design, and Σ u u′ without."""
        return self._products() * self.summary.kind.scale**2

    @property
    @quiet
    def design_summary(self) -> Summary:
        """The summary on the n that gives it the design's SE; Kish's where either variance is 0."""
        variance, kish = np.diagonal(self.covariance, axis1=-2, axis2=-1), self.summary
        usable = (kish.sd > 0) & (variance > 0)
        return replace(kish, n=np.where(usable, kish.sd**2 / variance, kish.n))

    @cached_property
    def units(self) -> Floats:
        """G, the effective number of clusters; Kish's n without clusters."""
        return self._clusters() if self.clustered else self.summary.n

    @property
    def too_few_clusters(self) -> Bools:
        """Such a side gets neither an interval nor a test."""
        return self.clustered & (self.units < FEWEST_CLUSTERS - _SLACK)

    @property
    @quiet
    def stretch(self) -> Floats:
        """k, by which a test stretches a side's residuals: those from its own mean run small."""
        if not self.corrected:
            return np.ones(self.units.shape)
        squared = np.where(self.units > 1 + _SLACK, self.units / (self.units - 1), np.nan)
        if self.design:
            # The design's variance already has the factor C / (C − 1).
            squared *= 1 - 1 / len(self.design.cluster_strata)
        return np.sqrt(squared)

    def df_for(self, units: Floats) -> Floats:
        """The degrees of freedom of a figure that rests on so many units."""
        most = self.design.df if self.design else np.inf
        return np.minimum(units - 1, most) if self.corrected else np.full(units.shape, float(most))

    @property
    def cell_stretch(self) -> Floats:
        """The factor on a side's SE in its own interval: k in clusters, and otherwise 1."""
        stretch = self.stretch if self.clustered else 1.0
        return np.where(self.too_few_clusters, np.nan, stretch)

    @property
    def cell_df(self) -> Floats:
        """The degrees of freedom of a side's own interval."""
        unclustered_design = self.design is not None and not self.clustered
        units = np.full(self.units.shape, np.inf) if unclustered_design else self.units
        return np.where(self.too_few_clusters, np.nan, self.df_for(units))


class ColumnSides(Sides):
    """Each row of `scores` in each row of `members`, as rows × columns."""

    def __init__(
        self,
        scores: Floats,
        weights: Floats,
        members: Bools,
        statistic: StatisticName,
        design: SampleDesign | None = None,
        cluster_correction: bool = True,
    ) -> None:
        self.members = members
        super().__init__(scores, weights, statistic, design, cluster_correction)

    def _moments(self) -> Moments:
        return cell_moments(self.scores, self.weights, self.members)

    def _products(self) -> Floats:
        cells, inside = self.moments, self.weights * self.members
        return influence_products(
            self.scores[:, None], inside, cells.mean, cells.weight_sum, self.design
        )

    def _clusters(self) -> Floats:
        return effective_units(~np.isnan(self.scores), self.weights, self.members, self.design)

    def overlap(self, first: Ints, second: Ints) -> Overlap:
        shape = (len(self.scores), len(first))
        squares, third = np.zeros(shape), np.full((2, *shape), np.inf)
        inside = self.members.astype(np.float32)
        pairs = np.flatnonzero((inside @ inside.T)[first, second])
        answered = ~np.isnan(self.scores) if len(pairs) else self.members[:0]
        for block in row_blocks(len(pairs), len(self.weights) // _PAIRS_TOGETHER):
            some = pairs[block]
            a, b = self.members[first[some]], self.members[second[some]]
            squares[:, some] = answered @ ((a & b) * self.weights**2).T
            third[:, :, some] = effective_units(answered, self.weights, a ^ b)
            if self.clustered:
                third[1][:, some] = effective_units(answered, self.weights, a ^ b, self.design)
        third_n, third_units = np.where(squares > 0, third, np.inf)
        return Overlap(squares, np.zeros(shape), third_n, third_units)


class ItemSides(Sides):
    """`scores` is items × respondents, and may have further axes in front."""

    @property
    def _everyone(self) -> Bools:
        return np.ones((1, len(self.weights)), dtype=bool)

    @property
    def _rows(self) -> Floats:
        return self.scores.reshape(int(np.prod(self.scores.shape[:-1])), len(self.weights))

    def _moments(self) -> Moments:
        cells = cell_moments(self._rows, self.weights, self._everyone)
        return Moments(*(part.reshape(self.scores.shape[:-1]) for part in vars(cells).values()))

    def _products(self) -> Floats:
        *front, items, respondents = self.scores.shape
        shape, cells = (int(np.prod(front)), items), self.moments
        products = influence_products(
            self.scores.reshape(*shape, respondents),
            self.weights,
            cells.mean.reshape(shape),
            cells.weight_sum.reshape(shape),
            self.design,
        )
        return products.reshape(*front, items, items)

    def _clusters(self) -> Floats:
        units = effective_units(~np.isnan(self._rows), self.weights, self._everyone, self.design)
        return units.reshape(self.scores.shape[:-1])

    @quiet
    def overlap(self, first: Ints, second: Ints) -> Overlap:
        def sums(left: Floats, right: Floats) -> Floats:
            return ((left * self.weights) @ right.swapaxes(-1, -2))[..., first, second]

        missing = np.isnan(self.scores)
        answered, y = (~missing).astype(float), np.where(missing, 0, self.scores)
        weight = sums(answered, answered)
        gaps = sums(y * y, answered) + sums(answered, y * y) - 2 * sums(y, y)
        disagreement = np.where(gaps > _NO_DISAGREEMENT * weight, gaps / weight, 0)
        no_third = np.full(weight.shape, np.inf)
        return Overlap(sums(answered * self.weights, answered), disagreement, no_third, no_third)

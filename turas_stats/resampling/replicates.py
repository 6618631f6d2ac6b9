"""How often each respondent counts in each bootstrap replicate.

The replicates depend only on the seed and the respondents. Each block has a random stream of
its own, so blocks can be drawn in any order, on any thread or machine, and then dropped.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turas_stats._types import Ints
from turas_stats.estimation.design import SampleDesign

_DRAWS_AT_ONCE = 60_000  # few enough to be counted in the processor's cache
_BLOCK_BYTES = 100_000_000
_LARGEST_BLOCK = 250


@dataclass(frozen=True)
class Replicates:
    """Which resamples to draw, for `bootstrap_cells`.

    Parameters
    ----------
    respondents, iterations : int
        The size of the sample, and the number of replicates.
    seed : int
        The same seed gives the same replicates, on any number of threads.
    design : SampleDesign, optional
        Without it, a replicate draws n of the n respondents. With it, a replicate draws m − 1 of
        each stratum's m clusters, and is raked again if the design has a calibration.

    References
    ----------
    Rao and Wu (1988), Resampling inference with complex survey data.
    """

    respondents: int
    iterations: int
    seed: int
    design: SampleDesign | None = None

    @property
    def dtype(self) -> np.dtype[Any]:
        # The chance that n draws from n pick one respondent 256 times is below 1e-500.
        return np.dtype(np.float32 if self.design else np.uint8)

    @property
    def blocks(self) -> list[slice]:
        fitting = _BLOCK_BYTES // (self.respondents * self.dtype.itemsize)
        size = min(max(fitting, 1), _LARGEST_BLOCK)
        starts = range(0, self.iterations, size)
        return [slice(start, min(start + size, self.iterations)) for start in starts]

    def draw(self, block: slice, orders: list[Ints]) -> list[NDArray[Any]]:
        """The block's multipliers, replicates × respondents, in each given order of respondents.

        Where the design has a calibration, they also turn each final weight into that of the
        replicate raked again. They are all 0 in a replicate that cannot be raked.
        """
        return self.draw_and_count(block, orders)[0]

    def draw_and_count(self, block: slice, orders: list[Ints]) -> tuple[list[NDArray[Any]], int]:
        """`draw`, and the number of the block's replicates that could not be raked."""
        if not self.design:
            return self._in_orders(block, orders), 0
        if not (calibration := self.design.calibration):
            return self._in_orders(block, [self.design.clusters[order] for order in orders]), 0
        (multipliers,) = self._in_orders(block, [self.design.clusters])
        adjustments, met = calibration.rake_again(multipliers)
        for counts, by_cell in zip(multipliers, adjustments.astype(self.dtype, "C"), strict=True):
            counts *= by_cell.take(calibration.table.cells, mode="clip")
        drawn = [multipliers.take(order, axis=1, mode="clip") for order in orders]
        return drawn, int((~met).sum())

    def _in_orders(self, block: slice, orders: list[Ints]) -> list[NDArray[Any]]:
        size = block.stop - block.start
        drawn = [np.empty((size, len(order)), dtype=self.dtype) for order in orders]
        for rows, multipliers in self._pieces(block):
            for order, target in zip(orders, drawn, strict=True):
                multipliers.take(order, axis=1, out=target[rows], mode="clip")
        return drawn

    def _pieces(self, block: slice) -> Iterator[tuple[slice, NDArray[Any]]]:
        stream = np.random.SeedSequence(self.seed, spawn_key=(block.start,))
        rng = np.random.Generator(np.random.SFC64(stream))
        size, step = block.stop - block.start, max(1, _DRAWS_AT_ONCE // self.respondents)
        for start in range(0, size, step):
            count = min(step, size - start)
            if self.design:
                multipliers = self._rao_wu(self.design, rng, count)
            else:
                picks = rng.integers(self.respondents, size=(count, self.respondents))
                multipliers = _tally(picks, self.respondents).astype(self.dtype)
            yield slice(start, start + count), multipliers

    def _rao_wu(self, design: SampleDesign, rng: np.random.Generator, count: int) -> NDArray[Any]:
        """Draw m − 1 of a stratum's m clusters, and shrink by the finite population."""
        by_stratum, first, choices = self._slots
        if len(design.stratum_sizes) == 1:  # the same draws, and several times faster
            picks = rng.integers(len(by_stratum), size=(count, len(choices)))
        else:
            picks = by_stratum[first + rng.integers(choices, size=(count, len(choices)))]
        unpicked, per_pick, lonely = self._scales
        multipliers = _tally(picks, len(by_stratum)).astype(self.dtype)
        # A stratum's only cluster is doubled or dropped, which centres it on the grand mean.
        multipliers[:, lonely] = rng.choice([0.0, 2.0], size=(count, len(lonely)))
        multipliers *= per_pick
        multipliers += unpicked
        return multipliers

    @cached_property
    def _scales(self) -> tuple[NDArray[Any], NDArray[Any], Ints]:
        """A cluster's multiplier when unpicked, what each pick adds, and the lonely clusters."""
        assert self.design
        sizes = self.design.stratum_sizes[self.design.cluster_strata]
        shrink = np.sqrt(1 - self.design.sampling_fractions[self.design.cluster_strata])
        per_pick = shrink * sizes / np.maximum(sizes - 1, 1)
        lonely = np.flatnonzero(sizes == 1)
        return (1 - shrink).astype(self.dtype), per_pick.astype(self.dtype), lonely

    @cached_property
    def _slots(self) -> tuple[Ints, Ints, Ints]:
        """Clusters sorted by stratum, and for each draw where its stratum starts and its size."""
        assert self.design
        sizes = self.design.stratum_sizes
        by_stratum = np.argsort(self.design.cluster_strata, kind="stable")
        return by_stratum, np.repeat(sizes.cumsum() - sizes, sizes - 1), np.repeat(sizes, sizes - 1)


def _tally(picks: Ints, units: int) -> Ints:
    """How often each row of `picks` holds each unit. It overwrites `picks`."""
    picks[1:] += np.arange(1, len(picks))[:, None] * units
    return np.bincount(picks.ravel(), minlength=len(picks) * units).reshape(-1, units)

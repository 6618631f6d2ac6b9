"""How often each respondent counts in each bootstrap replicate.

The replicates depend only on the seed and the respondents. Each block has a random stream of
its own, so blocks can be drawn in any order, on any thread or machine, and then dropped.
"""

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
        """The block's multipliers, replicates × respondents, in each given order of respondents."""
        multipliers, _ = self.multipliers(block)
        return [multipliers[order].T for order in orders]

    def multipliers(self, block: slice) -> tuple[NDArray[Any], int]:
        """What turns each weight into that of each replicate, as respondents × replicates.

        It comes with the number of replicates that could not be raked again. Theirs are all 0.
        """
        counts = self._counts(block)
        if not self.design:
            return counts, 0
        unpicked, per_pick = self._scales
        multipliers = counts.take(self.design.clusters, axis=0).astype(self.dtype)
        multipliers *= per_pick
        if unpicked.any():
            multipliers += unpicked
        if not (calibration := self.design.calibration):
            return multipliers, 0
        adjustments, met = calibration.rake_again(multipliers)
        multipliers *= adjustments.astype(self.dtype).take(calibration.table.cells, axis=0)
        return multipliers, int((~met).sum())

    def _counts(self, block: slice) -> NDArray[np.uint8]:
        """How often each unit is drawn in each replicate: units × replicates."""
        stream = np.random.SeedSequence(self.seed, spawn_key=(block.start,))
        rng = np.random.Generator(np.random.SFC64(stream))
        units = len(self.design.cluster_strata) if self.design else self.respondents
        size, step = block.stop - block.start, max(1, _DRAWS_AT_ONCE // self.respondents)
        counts = np.empty((size, units), dtype=np.uint8)
        for start in range(0, size, step):
            piece = counts[start : start + step]
            if self.design:
                piece[:] = self._rao_wu(self.design, rng, len(piece))
            else:
                piece[:] = _tally(rng.integers(units, size=piece.shape), units)
        return np.ascontiguousarray(counts.T)

    def _rao_wu(self, design: SampleDesign, rng: np.random.Generator, count: int) -> Ints:
        """Draw m − 1 of a stratum's m clusters."""
        by_stratum, first, choices = self._slots
        if len(design.stratum_sizes) == 1:  # the same draws, and several times faster
            picks = rng.integers(len(by_stratum), size=(count, len(choices)))
        else:
            picks = by_stratum[first + rng.integers(choices, size=(count, len(choices)))]
        counts = _tally(picks, len(by_stratum))
        # A stratum's only cluster is doubled or dropped, which centres it on the grand mean.
        if (design.stratum_sizes == 1).any():
            lonely = design.stratum_sizes[design.cluster_strata] == 1
            counts[:, lonely] = rng.choice([0, 2], size=(count, int(lonely.sum())))
        return counts

    @cached_property
    def _scales(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """Each respondent's multiplier when their cluster is not drawn, and what a draw adds.

        A finite population shrinks every departure from 1.
        """
        assert self.design
        strata = self.design.strata[:, None]
        sizes = self.design.stratum_sizes[strata]
        shrink = np.sqrt(1 - self.design.sampling_fractions[strata])
        per_pick = shrink * sizes / np.maximum(sizes - 1, 1)
        return (1 - shrink).astype(self.dtype), per_pick.astype(self.dtype)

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

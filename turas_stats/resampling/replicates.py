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
    """The ordinary bootstrap of `respondents`, or with a design Rao and Wu's of its clusters."""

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
        if self.design:
            orders = [self.design.clusters[order] for order in orders]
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
                multipliers = _tally(picks, self.respondents)
            yield slice(start, start + count), multipliers.astype(self.dtype)

    def _rao_wu(self, design: SampleDesign, rng: np.random.Generator, count: int) -> NDArray[Any]:
        """Draw m − 1 of a stratum's m clusters, and shrink by the finite population."""
        by_stratum, first, choices = self._slots
        stratum = design.cluster_strata
        picks = by_stratum[first + rng.integers(choices, size=(count, len(choices)))]
        sizes = design.stratum_sizes[stratum]
        departure = _tally(picks, len(stratum)) * (sizes / np.maximum(sizes - 1, 1)) - 1
        # A stratum's only cluster is doubled or dropped, which centres it on the grand mean.
        lonely = sizes == 1
        departure[:, lonely] = rng.choice([-1.0, 1.0], size=(count, int(lonely.sum())))
        return 1 + np.sqrt(1 - design.sampling_fractions[stratum]) * departure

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

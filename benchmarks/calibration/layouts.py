"""The ways in which two estimates can be related, for a smaller side of a given base.

An answer is a cut of a hidden normal score. Raising that score for some people makes them differ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from benchmarks.calibration.populations import CLUSTER_SIZE
from turas_stats import SampleDesign
from turas_stats._types import Bools, Floats, Ints

LARGE = 600  # the other side, where it is not as small as the base


@dataclass(frozen=True)
class Layout:
    """`correlation` is that of a person's two hidden scores: 1 for two columns of one question."""

    first: Bools
    second: Bools
    correlation: float = 1.0
    shared_lift: float = 0.0  # added to the hidden score of those on both sides
    clusters: Ints | None = None

    @property
    def are_items(self) -> bool:
        return self.correlation < 1

    @property
    def lift(self) -> Floats:
        return self.shared_lift * (self.first & self.second)

    @property
    def movable(self) -> Bools:
        """Those whose first score can change while the second side stays as it is."""
        return self.first if self.are_items else self.first & ~self.second

    @property
    def design(self) -> SampleDesign | None:
        if self.clusters is None:
            return None
        return SampleDesign(np.zeros_like(self.clusters), self.clusters, np.zeros(1))


def _sides(only_first: int, both: int, only_second: int) -> tuple[Bools, Bools]:
    person = np.arange(only_first + both + only_second)
    return person < only_first + both, person >= only_first


def _complete(base: int, correlation: float) -> Layout:
    return Layout(*_sides(0, base, 0), correlation)


def _partly_shared(base: int) -> Layout:
    return Layout(*_sides(base // 2, base // 2, base // 2), correlation=0.6)


def _routed(base: int) -> Layout:
    """Those who are asked about the first item think better of the second than the rest do."""
    return Layout(*_sides(0, base, LARGE), correlation=0.6, shared_lift=0.5)


def _nested(base: int) -> Layout:
    return Layout(*_sides(LARGE, base, 0))


def _shared_differ(base: int, lift: float) -> Layout:
    alone = base * 3 // 10
    return Layout(*_sides(alone, base - alone, alone), shared_lift=lift)


def _coinciding(base: int, extra: int) -> Layout:
    return Layout(*_sides(extra, base, 0))


def _whole_clusters(base: int) -> Layout:
    return Layout(*_sides(base, 0, LARGE), clusters=np.arange(base + LARGE) // CLUSTER_SIZE)


def _unequal_clusters(base: int) -> Layout:
    """Clusters of 5, 5 and 20 in turn."""
    person = np.arange(base + LARGE)
    return Layout(
        *_sides(base, 0, LARGE), clusters=3 * (person // 30) + np.minimum(person % 30 // 5, 2)
    )


def _crossing_clusters(base: int) -> Layout:
    """Each of a few clusters holds ten people of each column."""
    person = np.arange(2 * base)
    return Layout(person % 2 == 0, person % 2 == 1, clusters=person // (2 * CLUSTER_SIZE))


LAYOUTS: dict[str, Callable[[int], Layout]] = {
    "Items, all rate both": partial(_complete, correlation=0.6),
    "Items, nearly alike": partial(_complete, correlation=0.95),
    "Items, opposed": partial(_complete, correlation=-0.95),
    "Items, half rate both": _partly_shared,
    "Items, one routed": _routed,
    "Columns, one inside the other": _nested,
    "Columns, those in both higher": partial(_shared_differ, lift=1.0),
    "Columns, those in both lower": partial(_shared_differ, lift=-1.0),
    "Columns, 5 people apart": partial(_coinciding, extra=5),
    "Columns, 20 people apart": partial(_coinciding, extra=20),
    "Clusters, whole": _whole_clusters,
    "Clusters, unequal": _unequal_clusters,
    "Clusters, shared by both": _crossing_clusters,
}

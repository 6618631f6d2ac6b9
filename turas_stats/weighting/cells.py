"""The table that raking works on: one cell for each mix of rim categories that occurs.

Everyone in a cell gets the same factor, so a million respondents cost no more than their cells.
Arrays here hold one column for each sample that is raked, so that many are raked at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from turas_stats._types import Floats, Ints

_LARGEST_KEY = 2**62


@dataclass(frozen=True, eq=False)
class Rim:
    """One variable to rake on."""

    name: str
    labels: tuple[str, ...]  # of its categories
    targets: Floats  # each category's share of those who answered
    codes: Ints  # each respondent's category, and -1 for a blank


@dataclass(frozen=True, eq=False)
class RimTable:
    """Categories are numbered across the rims, and each rim's blanks are its last category."""

    cells: Ints  # for each respondent
    categories: Ints  # cells × rims
    edges: Ints  # where each rim's categories start, and where the last one's end
    shares: Floats  # each category's target among those who answered; 0 for blanks

    @classmethod
    def of(cls, rims: Sequence[Rim]) -> Self:
        keys, size = np.zeros(len(rims[0].codes), dtype=np.int64), 1
        for rim in rims:
            width = len(rim.labels) + 1
            if size * width > _LARGEST_KEY:
                keys, size = pd.factorize(keys)[0], len(keys)
            keys *= width
            keys += rim.codes
            keys += 1
            size *= width
        cells, distinct = pd.factorize(keys)
        examples = np.empty(len(distinct), dtype=np.intp)
        examples[cells] = np.arange(len(cells))
        edges = np.cumsum([0, *(len(rim.labels) + 1 for rim in rims)])
        categories = [
            first + rim.codes[examples].astype(np.intp) % (len(rim.labels) + 1)
            for first, rim in zip(edges, rims, strict=False)
        ]
        shares = np.concatenate([np.append(rim.targets, 0) for rim in rims])
        return cls(cells, np.column_stack(categories), edges, shares)

    @cached_property
    def incidence(self) -> Any:
        """The sparse matrix of categories × cells."""
        return indicators(self.categories, len(self.shares))

    def totals(self, weights: Floats) -> Floats:
        """One sample's cells as shares of its weight: cells × 1."""
        return (np.bincount(self.cells, weights) / weights.sum())[:, None]

    def targets(self, totals: Floats) -> Floats:
        """Each category's share of the whole sample. Blanks keep the share that they have."""
        blanks = self.edges[1:] - 1
        kept = (self.incidence @ totals)[blanks]
        targets = self.shares[:, None] * np.repeat(1 - kept, np.diff(self.edges), axis=0)
        targets[blanks] = kept
        return targets

    def crossed(self, totals: Floats) -> Floats:
        """The weight in each pair of categories: samples × categories × categories."""
        size = len(self.shares)
        crossed = np.empty((size, size, totals.shape[1]))
        for rim, own in enumerate(self.categories.T):
            first, stop = self.edges[rim : rim + 2]
            pairs = indicators(
                (own - first)[:, None] * size + self.categories, (stop - first) * size
            )
            crossed[first:stop] = (pairs @ totals).reshape(stop - first, size, -1)
        return crossed.transpose(2, 0, 1)


def indicators(rows: Ints, height: int, values: Floats | None = None) -> Any:
    """A sparse matrix whose column i holds 1, or `values[i]`, in each of the rows `rows[i]`."""
    from scipy import sparse  # slow to import, and only raking needs it

    columns, each = rows.shape
    entries = np.ones(rows.size) if values is None else np.repeat(values, each)
    starts = np.arange(0, rows.size + 1, each)
    return sparse.csc_array((entries, rows.ravel(), starts), shape=(height, columns))

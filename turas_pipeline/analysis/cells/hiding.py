"""Hide_Below: which cells rest on too few respondents, or would give such a cell away.

Figures are hidden before they are stored, so no later table, test or report can show them.
"""

from collections.abc import Collection

import numpy as np

from turas_pipeline.statistics.cells import Arrays
from turas_pipeline.survey.model import Banner
from turas_stats._types import Bools, Floats

HIDDEN = "Hidden"
_BLANKS = {"f": np.nan, "b": False, "O": "", "U": ""}  # by NumPy's kind of array
_ROUNDING = 1e-6  # of one respondent


def hidden_cells(scores: Floats, counts: Floats, banner: Banner, least: int) -> Bools:
    """Rows × columns. `counts` are the cells' unweighted bases."""
    hidden = (counts > 0) & (counts < least)
    by_base: dict[bytes, Bools] = {}
    for row in np.flatnonzero(hidden.any(axis=1) & ~hidden[:, 0]):
        base = ~np.isnan(scores[row])
        if (key := np.packbits(base).tobytes()) not in by_base:
            by_base[key] = _with_covers(hidden[row], banner.members[:, base], banner.groups, least)
        hidden[row] = by_base[key]
    return hidden


def blanked(table: Arrays, hidden: Bools, kept: Collection[str]) -> Arrays:
    """Every column but those `kept` is blank where hidden, so a new column is safe by default."""
    if not hidden.any():
        return table
    return {
        name: values
        if name in kept
        else np.where(hidden, _BLANKS[np.asarray(values).dtype.kind], values)
        for name, values in table.items()
    }


def _with_covers(small: Bools, members: Bools, groups: tuple[str, ...], least: int) -> Bools:
    """Hide more columns, the smallest first, until no small one follows from those on show.

    A column follows from others if adding and subtracting their respondents leaves just its own:
    from Total and the rest of its group, or from the columns that it is nested in.
    """
    hidden, sizes, names = small.copy(), members.sum(axis=1), np.array(groups)
    patterns, people = np.unique(members, axis=1, return_counts=True)
    for column in np.flatnonzero(small):
        own_group = names == names[column]
        secrets = [patterns[column]]
        # A few people who are in no column of the group are too thin a cover.
        unlisted = ~patterns[own_group & ~hidden].any(axis=0)
        if (own_group & hidden).sum() == 1 and people[unlisted].sum() < least:
            secrets.append(unlisted)
        for secret in secrets:
            while needed := _givers(secret, patterns, np.flatnonzero(~hidden & (sizes > 0))):
                needed.sort(key=lambda each: (not own_group[each], sizes[each], each))
                hidden[_best_cover(secret, patterns, ~hidden, needed)] = True
    return hidden


def _givers(secret: Bools, patterns: Bools, shown: np.ndarray) -> list[int]:
    """The shown columns that help to work the secret out; none if it cannot be."""
    known = patterns[shown].astype(float)
    parts = np.linalg.lstsq(known @ known.T, known @ secret, rcond=1e-10)[0]
    if np.abs(parts @ known - secret).max() > _ROUNDING:
        return []
    return [int(column) for column in shown[np.abs(parts) > _ROUNDING] if column]


def _best_cover(secret: Bools, patterns: Bools, shown: Bools, candidates: list[int]) -> int:
    """The first candidate that is enough by itself, or else the first."""
    columns = np.flatnonzero(shown)
    enough = (
        each for each in candidates if not _givers(secret, patterns, columns[columns != each])
    )
    return next(enough, candidates[0])

"""From vectors, or the names of a frame's columns, to counts by group and stratum."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from turas_stats._checks import non_negative, numbers, refuse, same_length
from turas_stats._types import Bools, Floats, Ints
from turas_stats.frames import column


def expand(x: ArrayLike, n: ArrayLike) -> Bools:
    """For each pair of counts, x trues and then n − x falses, end to end.

    Parameters
    ----------
    x, n : int or array of int
        Each group's count of yes and its size.

    Returns
    -------
    array of bool
        One answer for each respondent.

    Examples
    --------
    >>> expand([2, 1], [3, 2])
    array([ True,  True, False,  True, False])
    """
    yes, size = np.ravel(non_negative("x", x)), np.ravel(non_negative("n", n))
    same_length("n", size, "x", yes)
    refuse("x", yes, yes != np.round(yes), "a whole number")
    refuse("n", size, size != np.round(size), "a whole number")
    refuse("x", yes, yes > size, "at most n")
    runs = np.column_stack([yes, size - yes]).astype(int).ravel()
    return np.repeat(np.tile([True, False], yes.size), runs)


def responses(x: Any, data: Any) -> Floats:
    answers = np.ravel(numbers("x", _vector("x", x, data)))
    if not answers.size:
        raise ValueError("x must hold at least one answer, got none")
    refuse("x", answers, (answers != 0) & (answers != 1), "0, 1, true or false, with no blanks")
    return answers


def two_groups(by: Any, answers: Floats, data: Any) -> tuple[Ints, tuple[Any, ...]]:
    """Each respondent's group, and the two groups in order.

    As in cicalc, text goes by first appearance, numbers by size and a categorical by its own order.
    """
    codes, levels = _factor("by", _vector("by", by, data), sort_text=False)
    same_length("by", codes, "x", answers)
    if len(levels) != 2:
        raise ValueError(f"by must hold exactly 2 groups, got {len(levels)}: {levels[:10]}")
    return codes, tuple(levels)


def crossed_strata(strata: Any, answers: Floats, data: Any) -> tuple[Ints, tuple[Any, ...]]:
    """Each respondent's stratum, and the strata that occur: sorted, the first variable fastest."""
    factors = [_factor("strata", one, sort_text=True) for one in _variables(strata, answers, data)]
    for codes, _ in factors:
        same_length("strata", codes, "x", answers)
    table = np.column_stack([codes for codes, _ in reversed(factors)])
    found, stratum = np.unique(table, axis=0, return_inverse=True)
    labels = [
        tuple(levels[code] for (_, levels), code in zip(factors, row[::-1], strict=True))
        for row in found
    ]
    return stratum, tuple(label if len(label) > 1 else label[0] for label in labels)


def tally(answers: Floats, cell: Ints, cells: int = 0) -> tuple[Floats, Floats]:
    """The successes and the respondents in each cell."""
    yes, size = np.bincount(cell, answers, cells), np.bincount(cell, minlength=cells)
    return yes.astype(float), size.astype(float)


def _vector(argument: str, value: Any, data: Any) -> Any:
    if not isinstance(value, str):
        return value
    if data is None:
        raise ValueError(f"{argument} must be a vector unless data is given, got {value!r}")
    return column(argument, value, data)


def _variables(strata: Any, answers: Floats, data: Any) -> list[Any]:
    """One vector, a frame, a list of vectors or of column names, or vectors laid end to end."""
    strata = _vector("strata", strata, data)
    if hasattr(strata, "columns"):
        return [values for _, values in strata.items()]
    if isinstance(strata, list | tuple) and strata:
        names = data is not None and all(isinstance(one, str) and one in data for one in strata)
        if names or np.ndim(strata[0]) == 1:
            return [_vector("strata", one, data) for one in strata]
    count, rest = divmod(np.size(strata), answers.size)
    if count < 2 or rest:
        return [strata]
    return list(np.asarray(strata, dtype=object).reshape(answers.size, count, order="F").T)


def _factor(argument: str, values: Any, sort_text: bool) -> tuple[Ints, list[Any]]:
    series = pd.Series(values)
    ordered = series.dtype == "category" or pd.api.types.infer_dtype(series) != "string"
    codes, levels = pd.factorize(series, sort=sort_text or ordered)
    if (codes < 0).any():
        raise ValueError(f"{argument} must have no blanks, got {np.sum(codes < 0)}")
    return codes, levels.tolist()

"""Hide_Below: which cells rest on too few respondents, or would give such a cell away.

Figures are hidden before they are stored, so no later table, test or report can show them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from turas_pipeline.statistics.cells import Arrays
from turas_pipeline.survey.model import Banner, ScoredRow
from turas_stats._types import Bools, Floats

HIDDEN = "Hidden"
_BLANKS: dict[str, Any] = {"f": np.nan, "b": False, "O": "", "U": ""}  # by NumPy's kind of array
_ROUNDING = 1e-3  # of one respondent
_RIDGE = 1e-7


def hidden_cells(rows: list[ScoredRow], banner: Banner, least: int) -> Bools:
    """Rows × columns, for all the rows of one or more questions.

    A mean follows from its question's shares, though it may leave out a few more people. So the
    rows of one question and filter first hide what their joint base needs, and then their own.
    """
    hidden = np.zeros((len(rows), len(banner.labels)), dtype=bool)
    if not least:
        return hidden
    alike = defaultdict(list)
    for index, scored in enumerate(rows):
        alike[scored.question_id, scored.base_text, scored.filtered_out].append(index)
    known: dict[bytes, Bools] = {}

    def of_base(base: Bools, already: Bools) -> Bools:
        if (key := np.packbits(np.append(base, already)).tobytes()) not in known:
            known[key] = _hidden_columns(banner.members[:, base], banner.groups, least, already)
        return known[key]

    for indices in alike.values():
        bases = [~np.isnan(rows[index].scores) for index in indices]
        jointly = of_base(np.logical_or.reduce(bases), np.zeros(len(banner.labels), dtype=bool))
        hidden[indices] = [of_base(base, jointly) for base in bases]
    return hidden


def without_telling_answers(rows: list[ScoredRow], least: int) -> Iterator[ScoredRow]:
    """A `*` row that is wholly hidden stays one row, if its answers are just those that were given.

    Such a list would tell what its few respondents said. `rows` are those of one Question_ID.
    """
    for position, run in groupby(rows, key=lambda scored: scored.position):
        own = list(run)
        answers = [scored for scored in own if scored.is_answer]
        too_few = all(np.count_nonzero(~np.isnan(each.scores)) < least for each in answers)
        if not (answers and too_few and _all_given(answers)):
            yield from own
            continue
        for item, scored in {each.question_id: each for each in answers}.items():
            yield replace(
                scored,
                row=scored.row.model_copy(update={"categories": "*", "description": "All answers"}),
                identity=f"all answers of {item}, row {position}",
                scores=scored.scores * 0,
                is_answer=False,
                is_residual=False,
                is_non_answer=False,
                answer_score=np.nan,
            )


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


def _all_given(answers: list[ScoredRow]) -> bool:
    given = {each.row.description for each in answers if (each.scores > 0).any()}
    return all(each.row.description in given for each in answers)


def _hidden_columns(members: Bools, groups: tuple[str, ...], least: int, already: Bools) -> Bools:
    """The small columns, and more, the smallest first, until none follows from those on show.

    A column follows from others if adding and subtracting their respondents leaves just its own:
    from Total and the rest of its group, or from the columns that it is nested in.
    """
    sizes, names = members.sum(axis=1), np.array(groups)
    small = (sizes > 0) & (sizes < least)
    hidden: Bools = small | (already & (sizes > 0))
    if hidden[0] or not small.any():
        return hidden
    # Respondents who are in the same columns count as one pattern.
    _, first, people = np.unique(_packed_columns(members), return_index=True, return_counts=True)
    sums = _ColumnSums(members[:, first])
    patterns = sums.patterns
    exposed = sums.follow(patterns[small], ~hidden)  # hiding more never exposes one
    for column, is_exposed in zip(np.flatnonzero(small), exposed, strict=True):
        own_group = names == names[column]
        secrets = [patterns[column]] if is_exposed else []
        # A few people who are in no column of the group are too thin a cover.
        unlisted = ~patterns[own_group & ~hidden].any(axis=0)
        if (own_group & hidden).sum() == 1 and people[unlisted].sum() < least:
            secrets.append(unlisted)
        for secret in secrets:
            while needed := sums.givers(secret, ~hidden):
                needed.sort(key=lambda each: (not own_group[each], sizes[each], each))
                hidden[sums.best_cover(secret, ~hidden, needed)] = True
    return hidden


def _packed_columns(members: Bools) -> NDArray[np.void]:
    """Each respondent's columns as one value, which sorts far faster than a row of flags."""
    packed = np.ascontiguousarray(np.packbits(members, axis=0).T)
    return packed.view(f"V{packed.shape[1]}").ravel()


class _ColumnSums:
    """Which sets of respondents can be made by adding and subtracting columns on show."""

    def __init__(self, patterns: Bools) -> None:
        self.patterns, self._numbers = patterns, patterns.astype(float)
        self._products = self._numbers @ self._numbers.T

    def follow(self, secrets: Bools, shown: Bools) -> Bools:
        return self._solved(secrets, shown)[1]

    def givers(self, secret: Bools, shown: Bools) -> list[int]:
        """The columns but Total that help to work the secret out; none if it cannot be."""
        (parts,), (follows,) = self._solved(secret[None], shown)
        helping = np.flatnonzero(shown)[np.abs(parts) > _ROUNDING].tolist()
        return [column for column in helping if column and follows]

    def best_cover(self, secret: Bools, shown: Bools, candidates: list[int]) -> int:
        """The first candidate that is enough by itself, or else the first."""
        columns = np.arange(len(shown))
        enough = (each for each in candidates if not self.givers(secret, shown & (columns != each)))
        return next(enough, candidates[0])

    def _solved(self, secrets: Bools, shown: Bools) -> tuple[Floats, Bools]:
        """How many times each column counts in the nearest sum, and whether that is the secret."""
        products, overlaps = self._products[np.ix_(shown, shown)], self._numbers[shown] @ secrets.T
        # Columns that add up to others make the products singular, which the ridge gets round.
        ridged = products + _RIDGE * np.eye(len(products))
        parts = np.linalg.solve(ridged, overlaps).T
        return parts, np.abs(parts @ self._numbers[shown] - secrets).max(axis=1) < _ROUNDING

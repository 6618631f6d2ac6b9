"""Hide_Below: which cells rest on too few respondents, or would give such a cell away.

Figures are hidden before they are stored, so no later table, test or report can show them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from turas_pipeline.statistics.cells import Arrays
from turas_pipeline.survey.model import Banner, ScoredRow
from turas_stats._types import Bools

HIDDEN = "Hidden"
_BLANKS = {"f": np.nan, "b": False, "O": "", "U": ""}  # by NumPy's kind of array
_ROUNDING = 1e-6  # of one respondent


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

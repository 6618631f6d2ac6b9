"""Whether columns are the boxes of one question, and which of their answers mean ticked."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from turas_pipeline import words
from turas_pipeline.readers.spelling import NULL_WORDS, code_key, fold
from turas_pipeline.readers.table import MultiSet, Variable
from turas_stats._types import Bools

_STRAY_CODES = (9, 77, 88, 97, 98, 99, 998, 999)  # beside 1 and 0, these are no answer


class _Mark(Enum):
    YES = auto()
    NO = auto()
    EMPTY = auto()  # a dash or a negative code: unticked, unless the file has a word for no
    UNASKED = auto()
    UNSURE = auto()
    OTHER = auto()


class Ticks(NamedTuple):
    """For each column, which of its answers are so."""

    ticked: list[Bools]
    unasked: list[Bools]
    has_no: bool = False  # an empty box has an answer of its own, so a blank was not asked
    unsure: tuple[str, ...] = ()  # answers that are neither yes nor no


def find_ticks(variables: Sequence[Variable], found: MultiSet) -> Ticks | None:
    """None when the columns hold mentions: the first, the second and so on."""
    marks = [[_mark(variable, answer) for answer in variable.answers] for variable in variables]
    if found.counted is not None:
        return _counted(variables, marks, found.counted)
    if not holds_own_answers(variables) and (ticks := _yes_or_no(variables, marks)):
        return ticks
    fillers = unticked_answers(variables)
    given = [
        np.array([fold(answer) not in fillers for answer in v.answers], bool) & ~v.missing
        for v in variables
    ]
    several = [v for v, own in zip(variables, given, strict=True) if own.sum() > 1]
    if found.ticked and len(several) <= 1:  # that one is a write-in
        return Ticks(given, [np.zeros_like(own) for own in given])
    return None


def holds_own_answers(variables: Sequence[Variable], write_ins: int = 0) -> bool:
    """Whether each column holds one answer that no other does, or else a mark for unticked."""
    fillers = unticked_answers(variables)
    columns = [
        {fold(answer) for answer in v.texts.filter(~v.missing).to_pylist()} - fillers
        for v in variables
    ]
    single = [column for column in columns if len(column) == 1]
    are_apart = len(set().union(*single)) == len(single) > 1
    is_boxes = all(map(words.tick, set().union(*single)))  # Y in one column and x in the next
    return are_apart and not is_boxes and sum(len(column) > 1 for column in columns) <= write_ins


def unticked_answers(variables: Sequence[Variable]) -> set[str]:
    """The folded answers that may stand for an empty box, and that several columns hold."""
    uses = Counter(
        fold(answer)
        for variable in variables
        for answer in variable.answers
        if _mark(variable, answer) in (_Mark.NO, _Mark.EMPTY, _Mark.UNASKED)
    )
    return {answer for answer, columns in uses.items() if columns > 1 or answer == "-"}


def without_nulls(variables: Sequence[Variable], listed: Collection[str]) -> list[Variable]:
    """An NA or a "not asked" that several columns hold is no answer, unless it is `listed`."""
    shared = unticked_answers(variables) - set(listed)
    nulls = (
        [fold(answer) in shared and _mark(v, answer) is _Mark.UNASKED for answer in v.answers]
        for v in variables
    )
    return [
        replace(variable, missing=variable.missing | np.array(own, bool))
        for variable, own in zip(variables, nulls, strict=True)
    ]


def _mark(variable: Variable, answer: str) -> _Mark:
    key, label = code_key(answer), variable.value_labels.get(answer, "")
    text = label or answer
    if (tick := words.tick(text)) is not None:
        return _Mark.YES if tick else _Mark.NO
    if key in ("1", "0"):  # whatever they are labelled: a box's label is often its option
        return _Mark.YES if key == "1" else _Mark.NO
    if key == "-" or (not label and key[:1] == "-" and key[1:].isdigit()):
        return _Mark.EMPTY
    if key in NULL_WORDS or words.meaning(text) == "not_asked":
        return _Mark.UNASKED
    return _Mark.UNSURE if words.is_non_answer(text) else _Mark.OTHER


def _marked(marks: list[list[_Mark]], *wanted: _Mark) -> list[Bools]:
    return [np.array([mark in wanted for mark in column], bool) for column in marks]


def _counted(variables: Sequence[Variable], marks: list[list[_Mark]], counted: str) -> Ticks:
    keys = {code_key(counted)}
    ticked = [
        np.array(
            [keys & {code_key(a), fold(v.value_labels.get(a, a))} != set() for a in v.answers], bool
        )
        for v in variables
    ]
    nulls = _marked(marks, _Mark.UNASKED)
    return Ticks(ticked, [null & ~own for null, own in zip(nulls, ticked, strict=True)])


def _yes_or_no(variables: Sequence[Variable], marks: list[list[_Mark]]) -> Ticks | None:
    said = [
        {mark for mark, missing in zip(column, variable.missing, strict=True) if not missing}
        for variable, column in zip(variables, marks, strict=True)
    ]
    everything = set().union(*said)
    has_no = _Mark.NO in everything
    for variable, column, kinds in zip(variables, marks, said, strict=True):
        others = [at for at, mark in enumerate(column) if mark is _Mark.OTHER]
        if has_no and np.isin(variable.values[others], _STRAY_CODES).all():
            column[:] = [_Mark.UNSURE if mark is _Mark.OTHER else mark for mark in column]
            kinds.discard(_Mark.OTHER)
    odd = [at for at, kinds in enumerate(said) if _Mark.OTHER in kinds]
    sure = sum(bool(kinds & {_Mark.YES, _Mark.NO}) for kinds in said)
    is_write_in = (
        len(odd) == 1
        and sure > 1
        and variables[odd[0]].share_of_words > 0
        and _Mark.YES not in said[odd[0]]
    )
    if not sure or (odd and not is_write_in):
        return None
    ticked = _marked(marks, _Mark.YES, _Mark.OTHER)
    unsure = (
        variable.value_labels.get(answer, answer)
        for variable, column in zip(variables, _marked(marks, _Mark.UNSURE), strict=True)
        for answer in variable.texts.filter(column & ~variable.missing).to_pylist()
    )
    return Ticks(
        [own & ~variable.missing for own, variable in zip(ticked, variables, strict=True)],
        _marked(marks, _Mark.UNASKED, *[_Mark.EMPTY] * has_no),
        has_no,
        tuple(dict.fromkeys(unsure)),
    )

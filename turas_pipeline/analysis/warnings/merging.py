"""A warning is said once: what holds for a whole column or question is one row."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from textwrap import shorten
from typing import TypeVar

import pandas as pd

from turas_pipeline.analysis.warnings import texts
from turas_pipeline.errors import Notice

# These describe who is in a column, so they always name it.
_ABOUT_THE_BASE = {"Small_Base", "Empty_Base", "Few_Clusters"}
_MOST_QUESTIONS = 5  # advice that applies to more is one row for the study
_MOST_COLUMNS = 3  # a warning in more of a question's columns is one row for the question
_LONGEST_WORDING = 70

Key = TypeVar("Key", bound=Hashable)


def said_once(notices: Iterable[Notice], rows: pd.DataFrame, width: int) -> Iterator[Notice]:
    """`notices` are those of the questions, `rows` the wave's, and `width` its banner's."""
    in_grid = rows["grid"] != ""
    names = rows["grid"].where(in_grid, rows["question_id"]).tolist()
    wordings = rows["grid_text"].where(in_grid, rows["wording"]).tolist()
    merger = _Merger(
        dict(zip(rows["row_key"].tolist(), names, strict=True)),
        dict(zip(names, wordings, strict=True)),
        width,
    )
    by_kind = _grouped(notices, _is_missing_share)
    yield from merger.of_missing(by_kind[True])
    for alike in _grouped(by_kind[False], _wording).values():
        yield from merger.of_cells(alike) if alike[0].banner_column else merger.of_rows(alike)


@dataclass(frozen=True)
class _Merger:
    """Its methods take notices that all say the same. A grid counts as one question."""

    questions: dict[str, str]  # by row key
    wordings: dict[str, str]  # by question
    width: int

    def of_missing(self, notices: list[Notice]) -> Iterator[Notice]:
        """Unlike the rest, these differ in their words, which count each row's losses."""
        slight = {}
        for name, own in _grouped(notices, self._question).items():
            if all(notice.severity == "Low" for notice in own):
                slight[name] = own
            else:
                yield from self._missing_in(name, own)
        if len(slight) <= _MOST_QUESTIONS:
            for name, own in slight.items():
                yield from self._missing_in(name, own)
            return
        every = [notice for own in slight.values() for notice in own]
        yield _most_missing(every, f"{len(slight):,} questions", "")

    def _missing_in(self, name: str, notices: list[Notice]) -> Iterator[Notice]:
        alike = _grouped(notices, _wording)
        items = {notice.question_id for notice in notices}
        if len(items) == 1 or len(alike) == 1:
            yield from map(self._one, alike.values())
        else:
            yield _most_missing(notices, f"{len(items):,} items", name)

    def of_rows(self, notices: list[Notice]) -> Iterator[Notice]:
        by_question = _grouped(notices, self._question)
        if notices[0].severity == "Low" and len(by_question) > _MOST_QUESTIONS:
            yield self._one(notices, f" This applies to {self._some_of(list(by_question))}.")
            return
        for name, own in by_question.items():
            items = _grouped(own, lambda notice: notice.question_id)
            whole_grid = len(items) > 1 and len(own) == self._rows_of[name]
            yield from map(self._one, [own] if whole_grid else items.values())

    def of_cells(self, notices: list[Notice]) -> Iterator[Notice]:
        about_base = notices[0].kind in _ABOUT_THE_BASE
        questions = _grouped(notices, self._question)
        if not about_base and notices[0].severity != "High" and len(questions) > _MOST_QUESTIONS:
            yield self._one(
                notices, f" {_marked(notices)} They are in {len(questions):,} questions."
            )
            return
        whole_columns, rest = set(), []
        for column, own in _grouped(notices, _column).items():
            if len(own) > len(self.questions) / 2:
                whole_columns.add(column)
            if column in whole_columns and len(_grouped(own, self._question)) > 1:
                yield self._one(own, "" if len(own) == len(self.questions) else f" {_marked(own)}")
            else:
                rest += own
        for name, own in _grouped(rest, self._question).items():
            yield from self._of_question(name, own, whole_columns if about_base else set())

    def _of_question(
        self, name: str, notices: list[Notice], named: set[tuple[str, str]]
    ) -> Iterator[Notice]:
        """The columns in `named` keep their own row, unless the whole question is concerned."""
        columns, rows = _grouped(notices, _column), self._rows_of[name]
        if len(columns) == self.width > 1:
            whole = len(notices) == rows * self.width
            yield self._one(notices, "" if whole else f" {_marked(notices)}")
            return
        others = [column for column in columns if column not in named]
        if len(others) > _MOST_COLUMNS:
            scattered = [notice for column in others for notice in columns.pop(column)]
            yield self._one(scattered, f" {_marked(scattered)}")
        for own in columns.values():
            yield self._one(own, "" if len(own) in (1, rows) else f" {_marked(own)}")

    def _some_of(self, names: list[str]) -> str:
        first, second = (
            f"“{shorten(self.wordings.get(name) or name, _LONGEST_WORDING, placeholder='…')}”"
            for name in names[:2]
        )
        return f"{len(names):,} questions, such as {first} and {second}"

    def _question(self, notice: Notice) -> str:
        return self.questions.get(notice.row_key, notice.question_id)

    @cached_property
    def _rows_of(self) -> Counter[str]:
        return Counter(self.questions.values())

    def _one(self, notices: list[Notice], extent: str = "") -> Notice:
        """It names only what the notices have in common."""
        first = notices[0]
        if len(notices) == 1:
            return first
        values = [notice.value for notice in notices]
        one_column = _shared(map(_column, notices))
        value = _shared(values)
        if first.kind == "Small_Base" and one_column:
            value = max(filter(None, values), default=None)  # the column's base at its fullest
        question = _shared(n.question_id for n in notices) or _shared(map(self._question, notices))
        group, column = one_column or (_shared(n.banner_group for n in notices) or "", "")
        return replace(
            first,
            message=first.message + extent,
            question_id=question or "",
            row_key=_shared(notice.row_key for notice in notices) or "",
            banner_group=group,
            banner_column=column,
            value=value,
            threshold=_shared(notice.threshold for notice in notices),
        )


def _is_missing_share(notice: Notice) -> bool:
    return notice.kind == texts.MUCH_MISSING.kind and notice.threshold is not None


def _most_missing(notices: list[Notice], several: str, question: str) -> Notice:
    worst = max(notices, key=lambda notice: notice.value or 0)
    most = math.ceil(round(100 * (worst.value or 0), 9))
    message = texts.MISSING_IN_SEVERAL.format(several=several, most=most)
    return replace(worst, message=message, question_id=question, row_key="")


def _wording(notice: Notice) -> tuple[str, ...]:
    return notice.severity, notice.kind, notice.message, notice.recommendation


def _column(notice: Notice) -> tuple[str, str]:
    return notice.banner_group, notice.banner_column


def _grouped(notices: Iterable[Notice], key: Callable[[Notice], Key]) -> dict[Key, list[Notice]]:
    groups = defaultdict(list)
    for notice in notices:
        groups[key(notice)].append(notice)
    return groups


def _shared(values: Iterable[Key]) -> Key | None:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def _marked(notices: list[Notice]) -> str:
    return f"This applies to {len(notices):,} figures, which are marked in the detail sheets."

"""A warning is said once: what holds for a whole column or question is one row."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import pandas as pd

from turas_pipeline.errors import Notice

# These describe who is in a column, so they always name it.
_ABOUT_THE_BASE = {"Small_Base", "Empty_Base", "Few_Clusters"}
_MOST_QUESTIONS = 5  # advice that applies to more is one row for the study
_MOST_COLUMNS = 3  # a warning in more of a question's columns is one row for the question

Key = TypeVar("Key", bound=Hashable)


def said_once(notices: Iterable[Notice], rows: pd.DataFrame, width: int) -> Iterator[Notice]:
    """`notices` are those of the questions, `rows` the wave's, and `width` its banner's."""
    grids = rows["grid"].where(rows["grid"] != "", rows["question_id"])
    merger = _Merger(dict(zip(rows["row_key"].tolist(), grids.tolist(), strict=True)), width)
    for alike in _grouped(notices, _wording).values():
        yield from merger.of_cells(alike) if alike[0].banner_column else merger.of_rows(alike)


@dataclass(frozen=True)
class _Merger:
    """Its methods take notices that all say the same. A grid counts as one question."""

    questions: dict[str, str]  # by row key
    width: int

    def of_rows(self, notices: list[Notice]) -> Iterator[Notice]:
        by_question = _grouped(notices, self._question)
        if notices[0].severity == "Low" and len(by_question) > _MOST_QUESTIONS:
            yield self._one(notices, f" This applies to {_some_of(by_question)}.")
            return
        for name, own in by_question.items():
            items = _grouped(own, lambda notice: notice.question_id)
            whole_grid = len(items) > 1 and len(own) == self._rows_of[name]
            yield from map(self._one, [own] if whole_grid else items.values())

    def of_cells(self, notices: list[Notice]) -> Iterator[Notice]:
        about_base = notices[0].kind in _ABOUT_THE_BASE
        questions = _grouped(notices, self._question)
        if not about_base and notices[0].severity != "High" and len(questions) > _MOST_QUESTIONS:
            yield self._one(notices, f" {_marked(notices)} They are in {_some_of(questions)}.")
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


def _some_of(questions: Iterable[str]) -> str:
    names = list(questions)
    return f"{len(names):,} questions, such as {names[0]}, {names[1]} and {names[2]}"

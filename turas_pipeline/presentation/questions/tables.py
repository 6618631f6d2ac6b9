"""A question's tables: rows by banner columns, and a grid's items by its answers."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from turas_pipeline.presentation.numbers import COUNT
from turas_pipeline.presentation.questions.crosstab import base_lines, share_a_base
from turas_pipeline.presentation.questions.items import Labelled, ShownItem, distinct
from turas_pipeline.presentation.results.rows import ShownRow


@dataclass(frozen=True)
class BannerTable:
    """`title` is empty for a question's only table. In a table `of_items`, each has its base."""

    title: str
    entries: list[Labelled]
    of_items: bool = False

    @property
    def bases(self) -> list[tuple[str, list[str]]]:
        """Each kind of base across the banner; none where the rows' bases differ."""
        rows = [entry.row for entry in self.entries]
        if not share_a_base(rows):
            return []
        separator = rows[0].figures.separator
        return [(line.label, line.texts(separator)) for line in base_lines(rows)]


class MatrixLine(NamedTuple):
    """`rows` has one for each heading, None where the item lacks it."""

    label: str
    letter: str
    rows: list[ShownRow | None]
    base: str
    small: bool

    @property
    def size(self) -> int:
        """`base` as a number."""
        return next(filter(None, self.rows)).on_total("base_n")


@dataclass(frozen=True)
class Matrix:
    """A grid on Total. The first `answers` headings are answers; nets and scores follow."""

    title: str
    headings: list[str]
    lines: list[MatrixLine]
    answers: int
    shaded: bool = False

    @cached_property
    def compared(self) -> list[bool]:
        """Whether the items were tested against each other, under each heading."""
        columns = zip(*(line.rows for line in self.lines), strict=True)
        return [any(row and row.item_letter for row in column) for column in columns]


def matrix(items: list[ShownItem], shaded: bool) -> Matrix:
    answers = distinct(row for item in items for row in item.answers)
    columns = [*answers, *distinct(row for item in items for row in item.measures)]
    lines = [
        MatrixLine(item.label, item.letter, list(map(item.find, columns)), *item_base(item))
        for item in items
    ]
    return Matrix("Total", [row.label for row in columns], lines, len(answers), shaded)


def item_base(item: ShownItem) -> tuple[str, bool]:
    first = (item.answers or item.rows)[0]
    return COUNT.text(first.on_total("base_n"), first.figures.separator), first.small[0]


def across_items(items: list[ShownItem], like: ShownRow) -> list[Labelled]:
    return [Labelled(item.label, row) for item in items if (row := item.find(like))]


def under_own_labels(rows: list[ShownRow]) -> list[Labelled]:
    return [Labelled(row.label, row) for row in rows]


def question_tables(items: list[ShownItem], kind: str) -> list[BannerTable | Matrix]:
    if not items[0].label:
        return [BannerTable("", under_own_labels(items[0].rows))]
    tables: list[BannerTable | Matrix] = []
    if any(item.answers for item in items):
        tables.append(matrix(items, shaded=kind == "matrix"))
    if measures := distinct(row for item in items for row in item.measures):
        return tables + [BannerTable(m.label, across_items(items, m), True) for m in measures]
    # With nothing to sum an item up, only its answers can be set against the banner.
    return tables + [BannerTable(item.label, under_own_labels(item.rows)) for item in items]

"""A table by banner, line by line, with every base that its figures rest on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import isnan
from typing import Any, Literal, NamedTuple

from turas_pipeline.presentation.numbers import COUNT, EFFECTIVE_BASE, PERCENT, Look
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.results.cells import STAR
from turas_pipeline.presentation.results.rows import ShownRow

LineRole = Literal["base_text", "base", "figure", "spread", "marks", "part"]


class TableLine(NamedTuple):
    """`values` are numbers if there is a `look`, else texts. `starred` marks small bases."""

    role: LineRole
    label: str
    values: Sequence[Any]
    look: Look | None = None
    starred: Sequence[bool] = ()

    def texts(self, separator: str) -> list[str]:
        texts = self.look.texts(self.values, separator) if self.look else list(self.values)
        stars = self.starred or [False] * len(texts)
        return [text + STAR * starred for text, starred in zip(texts, stars, strict=True)]


def table_lines(
    entries: Sequence[Labelled], of_items: bool = False
) -> Iterator[tuple[ShownRow, list[TableLine]]]:
    """Each row's lines. Rows in a run with the same base share its lines, which lead the first."""
    if of_items and not share_a_base([entry.row for entry in entries]):
        yield from _on_own_bases(entries)
        return
    for _, run in groupby(entries, lambda entry: entry.row.base_key):
        alike = list(run)
        rows = [entry.row for entry in alike]
        lead = [*_whom(rows[0].base_text, "" if of_items else rows[0].left_out), *base_lines(rows)]
        shared = _share_effective_base(rows)
        for entry in alike:
            own = () if shared else _effective_base(entry.row, "part")
            yield entry.row, [*lead, *_figures(entry, of_items), *own]
            lead = []


def share_a_base(rows: Sequence[ShownRow]) -> bool:
    return len({row.base_key for row in rows}) == 1


def base_lines(rows: Sequence[ShownRow]) -> Iterator[TableLine]:
    """Of rows that share a base. In a complex sample each has an effective base of its own."""
    yield _unweighted_base(rows[0], "base")
    if rows[0].sources.weighted:
        yield TableLine("base", "Weighted base", rows[0].numbers("weighted_n"), COUNT)
    if _share_effective_base(rows):
        yield from _effective_base(rows[0], "base")


def _share_effective_base(rows: Sequence[ShownRow]) -> bool:
    return len({row.rounded("effective_n") for row in rows}) == 1


def _on_own_bases(entries: Sequence[Labelled]) -> Iterator[tuple[ShownRow, list[TableLine]]]:
    whom = {entry.row.base_text for entry in entries}
    lead = list(_whom(entries[0].row.base_text, "")) if len(whom) == 1 else []
    for entry in entries:
        row = entry.row
        own = _whom(row.base_text, "") if len(whom) > 1 else ()
        bases = [_unweighted_base(row, "part"), *_effective_base(row, "part")]
        yield row, [*lead, *own, *_figures(entry, of_items=True), *bases]
        lead = []


def _whom(base_text: str, left_out: str) -> Iterator[TableLine]:
    if base_text or left_out:
        without = f", without {left_out}" if left_out else ""
        yield TableLine("base_text", f"Base: {base_text or 'all respondents'}{without}", ())


def _unweighted_base(row: ShownRow, role: LineRole) -> TableLine:
    if row.sources.shows_effective_base:
        return TableLine(role, "Unweighted base", row.numbers("base_n"), COUNT)
    return TableLine(role, "Base", row.numbers("base_n"), COUNT, row.small)


def _effective_base(row: ShownRow, role: LineRole) -> Iterator[TableLine]:
    if row.sources.shows_effective_base:
        bases = row.numbers("effective_n")
        yield TableLine(role, "Effective base", bases, EFFECTIVE_BASE, row.small)


def _figures(entry: Labelled, of_items: bool) -> Iterator[TableLine]:
    label, row = entry
    look, margins = row.figures.look, row.numbers("margin")
    is_named_net = "net" in label.casefold().replace(":", " ").strip("()").split()
    if row.is_net and not of_items and not is_named_net:
        label = f"NET: {label}"
    if row.item_letter:
        label = f"{label} ({row.item_letter})"
    yield TableLine("figure", label, row.numbers("value"), look)
    if not all(map(isnan, margins)):
        yield TableLine("spread", "Margin of error", margins, replace(look, sign="±"))
    elif row.methods:
        method = row.methods[0]
        spans = row.figures.spans(row.numbers(method.lower), row.numbers(method.upper))
        yield TableLine("spread", f"{method.name} interval", spans)
    if any(marks := row.marks):
        yield TableLine("marks", row.own_level, marks)
    for field in row.classes:
        yield TableLine("part", field.capitalize(), row.numbers(field), PERCENT)

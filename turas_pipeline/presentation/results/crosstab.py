"""A question's table by banner, line by line, and the notes under all such tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import isnan
from typing import Any, Literal, NamedTuple

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.methods.method_tests import test_footer
from turas_pipeline.presentation.numbers import (
    EFFECTIVE_BASE,
    PERCENT,
    WHOLE,
    Look,
    show_level,
    show_number,
)
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.wording import sampling_caveat

LineRole = Literal["base_text", "base", "figure", "spread", "marks", "part"]

KEY = "Letter: higher than that column.  * small base\n▲▼ above or below the rest.  – not tested"
_LEGEND = (
    "A letter names a column of the same banner group that is significantly lower. ▲ and ▼ mark a "
    "figure significantly above or below that of everyone else. – marks one that was not tested."
)


class TableLine(NamedTuple):
    """`values` are numbers if there is a `look`, else texts. `starred` marks small bases."""

    role: LineRole
    label: str
    values: Sequence[Any]
    look: Look | None = None
    starred: Sequence[bool] = ()


def table_lines(rows: Sequence[ShownRow]) -> Iterator[tuple[ShownRow, list[TableLine]]]:
    """Each row's lines. Rows in a run with the same base share its lines, which lead the first."""
    for _, run in groupby(
        rows, lambda r: (r.base_text, _base(r, "base_n"), _base(r, "weighted_n"))
    ):
        alike = list(run)
        shared = len({_base(row, "effective_n") for row in alike}) == 1
        lead = [*_bases(alike[0]), *(_effective_base(alike[0]) if shared else ())]
        for row in alike:
            yield row, [*lead, *_figures(row), *(() if shared else _effective_base(row))]
            lead = []


def _base(row: ShownRow, field: str) -> tuple[float, ...]:
    """Bases that are equal but for the order of their sums compare as equal."""
    return tuple(0 if isnan(base) else round(base, 6) for base in row.numbers(field))


def _bases(row: ShownRow) -> Iterator[TableLine]:
    bases = row.numbers("base_n")
    if row.base_text:
        yield TableLine("base_text", f"Base: {row.base_text}", [""] * len(bases))
    if row.sources.shows_effective_base:
        yield TableLine("base", "Unweighted base", bases, WHOLE)
    else:
        yield TableLine("base", "Base", bases, WHOLE, row.small)
    if row.sources.weighted:
        yield TableLine("base", "Weighted base", row.numbers("weighted_n"), WHOLE)


def _effective_base(row: ShownRow) -> Iterator[TableLine]:
    if row.sources.shows_effective_base:
        bases = row.numbers("effective_n")
        yield TableLine("base", "Effective base", bases, EFFECTIVE_BASE, row.small)


def _figures(row: ShownRow) -> Iterator[TableLine]:
    label, look, margins = row.label, row.figures.look, row.numbers("margin")
    if row.is_net and "net" not in label.casefold().replace(":", " ").strip("()").split():
        label = f"NET: {label}"
    yield TableLine("figure", label, row.numbers("value"), look)
    if not all(map(isnan, margins)):
        yield TableLine("spread", "Margin of error", margins, replace(look, sign="±"))
    elif row.methods:
        spans = [row.figures.span(*limits) for limits in row.limits(row.methods[0])]
        yield TableLine("spread", f"{row.methods[0].name} interval", spans)
    if any(marks := row.marks):
        yield TableLine("marks", "", marks)
    for field in row.classes:
        yield TableLine("part", field.capitalize(), row.numbers(field), PERCENT)


def table_notes(report: WaveReport, has_tests: bool) -> list[str]:
    settings = report.study.settings
    small = show_number(settings.small_base_warning, settings.decimal_separator)
    level = show_level(settings.confidence_level, settings.decimal_separator)
    notes = (
        test_footer(report),
        _LEGEND if has_tests else "",
        f"* marks an effective or unweighted base under {small}. A margin of error is half the "
        f"width of the {level} interval. The detail sheets give the limits, which for some "
        "methods are not centred on the figure.",
        sampling_caveat(settings),
    )
    return list(filter(None, notes))

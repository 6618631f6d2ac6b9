"""The Summary sheet: findings, links, what was run, and every result on Total."""

from collections.abc import Mapping
from math import nan

from turas_pipeline.outputs.workbook.book import Book, ResultSheet, row_height
from turas_pipeline.outputs.workbook.prose import write_facts, write_heading, write_title
from turas_pipeline.outputs.workbook.table_sheet import LIGHTS, YELLOW
from turas_pipeline.presentation import warnings
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import EFFECTIVE_BASE, WHOLE
from turas_pipeline.presentation.results.cells import ARROWS
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.sheets.layouts import OTHER_SHEETS, TABLE_SHEETS

_PURPOSES = {**OTHER_SHEETS, **{layout.name: layout.purpose for layout in TABLE_SHEETS}}
_ROWS_ON_FIRST_PAGE = 6


def write_summary(
    book: Book, sheet: ResultSheet, shown: Presentation, table_rows: Mapping[str, int]
) -> None:
    """`table_rows` says where each question's table starts on the Crosstabs sheet."""
    sheet.set_widths([21, 38, 8, 9, 11, 11, 11, *[10, 3] * shown.has_baseline, 22])
    sheet.set_tab_color(book.colours["brand"])
    write_title(book, sheet, shown.title)
    sheet.paragraph("  ·  ".join(shown.byline), book.note)
    if shown.findings:
        write_heading(book, sheet, "Key findings")
    for finding in shown.findings:
        pen = book.body.but(**LIGHTS["FAIL"]) if finding.tone == "alarm" else book.body
        sheet.paragraph(finding.text, pen, before=[pen.but(bold=True).text(finding.tag)])

    write_heading(book, sheet, "Sheets")
    for other in book.workbook.worksheets()[1:]:
        sheet.link(0, other.name, other.name)
        sheet.paragraph(_PURPOSES[other.name], book.body, before=[book.link.text(other.name)])

    write_heading(book, sheet, "This analysis")
    write_facts(book, sheet, shown.facts)
    write_heading(book, sheet, "Warnings")
    sheet.paragraph(warnings.tally(shown.notices), book.body)
    for kind in shown.warning_kinds[: warnings.MOST_HEADLINES]:
        tag = book.body.but(**{"bold": True, **LIGHTS.get(kind.severity, {})})
        sheet.paragraph(warnings.headline(kind), book.body, before=[tag.text(kind.severity)])
    _results(book, sheet, shown, table_rows)


def _results(
    book: Book, sheet: ResultSheet, shown: Presentation, table_rows: Mapping[str, int]
) -> None:
    if len(shown.rows) > _ROWS_ON_FIRST_PAGE:
        sheet.set_h_pagebreaks([sheet.row])
    write_heading(book, sheet, "Results on Total")
    tracked = shown.has_baseline
    figures = ["Base", "Effective base", "Result", "Lower limit", "Upper limit"]
    header = book.header.but(text_wrap=True, valign="bottom")
    sheet.add(
        [
            *map(header.text, ("Question", "Measure")),
            *map(header.but(align="right").text, figures + ["Change", ""] * tracked),
            header.but(align="left", indent=1).text("Warning"),
        ],
        row_height(2),
    )
    for question in shown.questions:
        # One link a question keeps well within Excel's 65,530 a sheet.
        name = question.code or "See table"
        sheet.link(0, name, "Crosstabs", table_rows[question.id])
        if question.wording:
            sheet.paragraph(question.wording, book.body.but(bold=True), [book.link.text(name)])
            name = ""
        for row in question.rows:
            _result(book, sheet, name, row, tracked)
            name = ""
    sheet.add(height=6)
    sheet.paragraph(
        "Each link leads to a question's table. The limits are those of the margin of error; "
        "without one, the bootstrap's, or else the credible interval's."
        + " A change in a percentage is in points; ▲ and ▼ mark a significant one."
        * tracked,
        book.note,
    )


def _result(book: Book, sheet: ResultSheet, name: str, row: ShownRow, tracked: bool) -> None:
    total, warning, look = row.total, row.numbers("warning")[0], row.figures.look
    pen = book.ruled.but(text_wrap=True, **(YELLOW if warning else {}))
    number = pen.but(align="right", text_wrap=False, shrink=True)
    label = f"{row.label} (base: {row.base_text})" if row.base_text else row.label
    limits = (total.interval.lower, total.interval.upper) if total.interval else (nan, nan)
    cells = [
        pen.but(underline=1, font_color=book.colours["brand-ink"]).text(name),
        pen.text(label),
        number.number(total.base, WHOLE),
        number.number(row.numbers("effective_n")[0], EFFECTIVE_BASE),
        number.but(bold=True).number(total.value, look),
        *map(number.numbers(look), limits),
    ]
    if tracked:
        change, direction = row.total_change
        cells += [
            number.number(change, row.figures.change_look),
            pen.text(ARROWS.get(direction, "")),
        ]
    texts = [name, label, *[None] * (len(cells) - 2), warning]
    sheet.add_wrapped([*cells, pen.but(align="left", indent=1).text(warning)], texts)

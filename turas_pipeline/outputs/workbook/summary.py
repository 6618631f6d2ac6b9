"""The Summary sheet: findings, links, what was run, and every result on Total."""

from collections.abc import Mapping

from turas_pipeline.outputs.workbook.book import Book, ResultSheet, row_height
from turas_pipeline.outputs.workbook.prose import write_facts, write_heading, write_title
from turas_pipeline.outputs.workbook.table_sheet import LIGHTS, YELLOW
from turas_pipeline.presentation import warnings
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import COUNT, EFFECTIVE_BASE
from turas_pipeline.presentation.questions.question import ShownQuestion
from turas_pipeline.presentation.results.cells import ARROWS, HIDDEN
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.sheets.layouts import OTHER_SHEETS, TABLE_SHEETS

_PURPOSES = {**OTHER_SHEETS, **{layout.name: layout.purpose for layout in TABLE_SHEETS}}
_ROWS_ON_FIRST_PAGE = 6
_NO_CODE = "See table"


def write_summary(
    book: Book, sheet: ResultSheet, shown: Presentation, table_rows: Mapping[str, int]
) -> None:
    """`table_rows` says where each question's table starts on the Crosstabs sheet."""
    bases = [8, *[9] * shown.shows_effective_base]
    sheet.set_widths([21, 44, *bases, 10, 10, 10, *[9, 3] * shown.has_baseline, 22])
    sheet.page.set_tab_color(book.colours["brand"])
    write_title(book, sheet, shown.title)
    sheet.paragraph("  ·  ".join(shown.byline), book.note)
    sheet.paragraph(shown.sample.sentence, book.note)
    if shown.findings:
        write_heading(book, sheet, "Key findings")
    for finding in shown.findings:
        pen = book.body.but(**LIGHTS["FAIL"]) if finding.tone == "alarm" else book.body
        sheet.paragraph(finding.text, pen, before=[pen.but(bold=True).text(finding.tag)])

    write_heading(book, sheet, "Sheets")
    for other in book.sheets[1:]:
        sheet.link(0, other.name, other.name)
        sheet.paragraph(_PURPOSES[other.name], book.body, before=[book.link.text(other.name)])

    write_heading(book, sheet, "This analysis")
    write_facts(book, sheet, shown.facts)
    write_heading(book, sheet, "Warnings")
    tally = warnings.tally(shown.notices, book.separator)
    sheet.paragraph(tally + " The Warnings sheet has each case." * bool(shown.notices), book.body)
    for severity, text in shown.warning_headlines:
        tag = book.body.but(**{"bold": True, **LIGHTS.get(severity, {})})
        sheet.paragraph(text, book.body, before=[tag.text(severity)])
    _results(book, sheet, shown, table_rows)


def _results(
    book: Book, sheet: ResultSheet, shown: Presentation, table_rows: Mapping[str, int]
) -> None:
    if len(shown.rows) > _ROWS_ON_FIRST_PAGE:
        sheet.page.set_h_pagebreaks([sheet.row])
    write_heading(book, sheet, "Results on Total")
    tracked = shown.has_baseline
    bases = ["Base", *["Effective base"] * shown.shows_effective_base]
    figures = [*bases, "Result", "Lower limit", "Upper limit"]
    header = book.header.but(text_wrap=True, valign="bottom")
    sheet.add(
        [
            *map(header.text, ("Question", "Measure")),
            *map(header.but(align="right").text, figures + ["Change", ""] * tracked),
            header.but(align="left", indent=1).text("Warning"),
        ],
        row_height(2),
    )
    band = book.body.but(bold=True, font_color=book.colours["brand-ink"])
    for section in shown.sections:
        if section.title:
            sheet.paragraph(section.title, band.but(bg_color=book.colours["brand-tint"]))
        for question in section.questions:
            # One link a question keeps well within Excel's 65,530 a sheet.
            sheet.link(0, question.code or _NO_CODE, "Crosstabs", table_rows[question.id])
            _question(book, sheet, question, tracked)
    sheet.add(height=6)
    sheet.paragraph(
        "Each link leads to a question's table. A yellow row has a small base. The limits are "
        "those of the margin of error; without one, the bootstrap's, or else the credible "
        "interval's."
        + " A change in a percentage is in points; ▲ and ▼ mark a significant one."
        * tracked,
        book.note,
    )


def _question(book: Book, sheet: ResultSheet, question: ShownQuestion, tracked: bool) -> None:
    name = question.code or _NO_CODE
    entries = question.in_brief
    if question.wording not in ("", entries[0].label):
        sheet.paragraph(question.wording, book.body.but(bold=True), [book.link.text(name)])
        name = ""
    whom = ""
    for label, row in entries:
        if row.base_text != whom:
            whom, pen = row.base_text, book.note.but(italic=True, font_size=9)
            sheet.paragraph(f"Base: {whom or 'all who answered'}", pen, [book.link.text(name)])
            name = ""
        _result(book, sheet, name, label, row, tracked)
        name = ""


def _result(
    book: Book, sheet: ResultSheet, name: str, label: str, row: ShownRow, tracked: bool
) -> None:
    warning, hidden, look = row.on_total("warning"), row.on_total("hidden"), row.figures.look
    pen = book.ruled.but(text_wrap=True, **(YELLOW if row.on_total("starred") else {}))
    effective = [row.on_total("effective_n")] * row.sources.shows_effective_base
    number = pen.but(align="right", text_wrap=False, shrink=True)
    cells = [
        pen.but(underline=1, font_color=book.colours["brand-ink"]).text(name),
        pen.text(label),
        number.number(row.on_total("base_n"), COUNT),
        *map(number.numbers(EFFECTIVE_BASE), effective),
        number.text(HIDDEN) if hidden else number.but(bold=True).number(row.value, look),
        *map(number.numbers(look), row.total_limits),
    ]
    if tracked:
        change, direction = row.total_change
        cells += [
            number.number(change, row.figures.change_look),
            pen.text(ARROWS.get(direction, "")),
        ]
    texts = [name, label, *[None] * (len(cells) - 2), warning]
    aside = pen.but(align="left", indent=1, font_size=9, font_color="#555555")
    sheet.add_wrapped([*cells, aside.text(warning)], texts)

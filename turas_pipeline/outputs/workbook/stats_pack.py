"""The audit workbook: what went in, who was left out, and how to get the same numbers again."""

from typing import IO

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.outputs.workbook import prose
from turas_pipeline.outputs.workbook.book import Book
from turas_pipeline.outputs.workbook.table_sheet import write_table
from turas_pipeline.presentation.model import Presentation, present


def write_stats_pack(report: WaveReport | Presentation, file: IO[bytes]) -> None:
    shown = present(report)
    book = Book(shown.settings, shown.title, shown.report.created)
    _declaration(book, shown)
    *tables, warnings = shown.audit_tables()
    for table in tables:
        write_table(book, table)
    prose.write_methodology(book, shown)
    write_table(book, warnings)
    prose.write_inputs(book, shown)
    book.save(file)


def _declaration(book: Book, shown: Presentation) -> None:
    sheet = book.sheet("Declaration")
    sheet.set_widths([26, 80])
    sheet.page.fit_to_pages(1, 1)
    prose.write_title(book, sheet, "Declaration")
    for heading, facts in shown.declaration.items():
        if facts:
            prose.write_heading(book, sheet, heading)
            prose.write_facts(book, sheet, facts)
    prose.write_heading(book, sheet, "Sign-off")
    sheet.paragraph(
        "The results were computed from the files listed on the Files sheet, with the settings "
        "and methods that this workbook records.",
        book.body,
    )
    for name in ("Checked by", "Date"):
        label = book.body.but(bold=True, valign="bottom")
        sheet.add([label.text(name), book.body.but(bottom=1).blank], 30)

"""The results workbook."""

from typing import IO

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.outputs.workbook.book import Book, check_rows
from turas_pipeline.outputs.workbook.crosstabs import write_crosstabs
from turas_pipeline.outputs.workbook.grids import write_grids
from turas_pipeline.outputs.workbook.prose import write_inputs, write_methodology
from turas_pipeline.outputs.workbook.summary import write_summary
from turas_pipeline.outputs.workbook.table_sheet import write_table
from turas_pipeline.presentation.model import Presentation, present


def write_workbook(report: WaveReport | Presentation, file: IO[bytes]) -> None:
    """Raises OutputError, with `file` untouched, if a sheet is too long for Excel."""
    shown = present(report)
    *results, warnings = every = list(shown.tables())
    for table in every:
        check_rows(table.layout.name, len(table.frame) + len(table.notes) + 2)

    book = Book(shown.settings, shown.title, shown.report.created)
    # Each of these two links to rows of the sheet after it, so it is filled later.
    summary, crosstabs = book.sheet("Summary"), book.sheet("Crosstabs", footer=shown.test_levels)
    table_rows = write_crosstabs(book, crosstabs, shown, write_grids(book, shown))
    for table in results:
        write_table(book, table)
    write_methodology(book, shown)
    write_table(book, warnings)
    write_inputs(book, shown)
    write_summary(book, summary, shown, table_rows)
    book.save(file)

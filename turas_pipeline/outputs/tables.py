"""The table sheets as CSV files, for other programs."""

import csv
import re
from io import StringIO
from math import isfinite
from typing import Any

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.model import Presentation, present
from turas_pipeline.presentation.sheets.columns import Column
from turas_pipeline.presentation.sheets.tables import SheetTable

# What a spreadsheet would take for a formula. A code such as -1 is harmless, and stays as it is.
_FORMULA = re.compile(r"(?![+-]?\d+(\.\d+)?\Z)(\s*[=+\-@]|[\t\r])")


def tidy_tables(report: WaveReport | Presentation) -> dict[str, bytes]:
    """Each file's name and UTF-8 content. Numbers have a point and full precision."""
    return {f"{t.layout.name}.csv": _csv(t) for t in present(report).tables(all_comparisons=True)}


def _csv(table: SheetTable) -> bytes:
    text, columns = StringIO(), table.layout.columns
    writer = csv.writer(text)
    writer.writerow(column.name for column in columns)
    fields = [_fields(column, table.frame[column.source].tolist()) for column in columns]
    writer.writerows(zip(*fields, strict=True))
    return text.getvalue().encode("utf-8", "replace")


def _fields(column: Column, values: list[Any]) -> list[Any]:
    if column.look is not None:
        return [value if isfinite(value) else "" for value in values]
    safe = {text: f"'{text}" if _FORMULA.match(text) else text for text in set(values)}
    return [safe[text] for text in values]

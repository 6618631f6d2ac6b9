"""The table sheets as CSV files, for other programs."""

import csv
import re
from io import StringIO
from math import isfinite
from typing import Any

import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.model import Presentation, present

# What a spreadsheet would take for a formula. A code such as -1 is harmless, and stays as it is.
_FORMULA = re.compile(r"(?![+-]?\d+(\.\d+)?\Z)(\s*[=+\-@]|[\t\r])")


def tidy_tables(report: WaveReport | Presentation) -> dict[str, bytes]:
    """Each file's name and UTF-8 content."""
    return {f"{name}.csv": frame_csv(frame) for name, frame in present(report).frames().items()}


def frame_csv(frame: pd.DataFrame) -> bytes:
    """Numbers have a point and full precision, and no text can be taken for a formula."""
    text = StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_as_text, frame.columns))
    writer.writerows(zip(*(_fields(values) for _, values in frame.items()), strict=True))
    return text.getvalue().encode("utf-8", "replace")


def _fields(values: pd.Series) -> list[Any]:
    if pd.api.types.is_numeric_dtype(values):
        return [value if isfinite(value) else "" for value in values.tolist()]
    safe = {text: _as_text(text) for text in values.unique()}
    return [safe[text] for text in values.tolist()]


def _as_text(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text

"""A wave's figures as arrays, rows by banner columns, so that each distinct text is made once."""

from collections import defaultdict

import numpy as np

from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import Look

_NEAR_A_HALF = 1e-3  # of the last digit


class BulkFigures:
    """Each array and list has a line for each row, in the order of the rows' numbers."""

    def __init__(self, shown: Presentation) -> None:
        self.rows = sorted(shown.rows.values(), key=lambda row: row.number)
        self._shape = len(self.rows), len(shown.banner.columns)
        self._separator = shown.settings.decimal_separator
        self._numbers: dict[str, np.ndarray] = {}
        self._texts: dict[tuple[str, Look | None], np.ndarray] = {}
        self._lines_by_look = defaultdict(list)
        for line, row in enumerate(self.rows):
            self._lines_by_look[row.figures.look].append(line)

    def numbers(self, field: str) -> np.ndarray:
        if field not in self._numbers:
            lines = [row.sources.array(row.key, field) for row in self.rows]
            self._numbers[field] = np.array(lines, dtype=float).reshape(self._shape)
        return self._numbers[field]

    def texts(self, number: int, field: str, look: Look | None = None) -> list[str]:
        """A field of one row across the banner, in the row's own look unless another is given."""
        if (field, look) not in self._texts:
            numbers, texts = self.numbers(field), np.empty(self._shape, dtype=object)
            for own, lines in self._lines_by_look.items():
                texts[lines] = texts_of(numbers[lines], look or own, self._separator)
            self._texts[field, look] = texts
        return self._texts[field, look][number - 1].tolist()


def texts_of(values: np.ndarray, look: Look, separator: str) -> np.ndarray:
    """What `look.text` gives for each value. Only the look decides which way a half goes."""
    unit = 2 * look.least
    with np.errstate(invalid="ignore", over="ignore"):
        steps = values / unit
        plain = (np.abs(steps - np.rint(steps)) < 0.5 - _NEAR_A_HALF) & (np.abs(steps) < 1e9)
    distinct, places = np.unique(
        np.where(plain, np.rint(steps) * unit, values), return_inverse=True
    )
    texts = np.array(look.texts(distinct.tolist(), separator), dtype=object)
    return texts[places].reshape(values.shape)

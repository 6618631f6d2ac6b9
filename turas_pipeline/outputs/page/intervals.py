"""Where the intervals stand in every row's panel, worked out for all the rows at once."""

from typing import Any

import numpy as np

from turas_pipeline.outputs.page.bulk import BulkFigures
from turas_pipeline.outputs.page.scale import scale_for
from turas_pipeline.presentation.results.cells import METHODS

# An interval this many times as wide as its table's usual one would flatten all the others.
WIDEST_ON_SCALE = 4
_NOWHERE = -1


class IntervalPlots:
    """A place runs from 0 to 1,000 along its row's axis. Arrays are methods by rows by columns."""

    def __init__(self, figures: BulkFigures) -> None:
        self._figures = figures
        values = figures.numbers("value")
        self._methods = [m for m in METHODS if np.isfinite(figures.numbers(m.lower)).any()]
        lowers, uppers, centres = (
            np.array([figures.numbers(getattr(m, end)) for m in self._methods]).reshape(
                len(self._methods), *values.shape
            )
            for end in ("lower", "upper", "centre")
        )
        centres = np.where(np.isfinite(centres), centres, values)
        given = np.isfinite(lowers) & np.isfinite(uppers)
        widths = np.where(given, uppers - lowers, np.nan)
        usual = widths <= WIDEST_ON_SCALE * _low_medians(widths)
        on_scale = (np.where(usual, limits, np.nan) for limits in (lowers, uppers))
        reach = np.concatenate([[values], centres, *on_scale])
        ends = (end.reduce(reach, axis=(0, 2)).tolist() for end in (np.fmin, np.fmax))
        self.scales = list(map(scale_for, zip(*ends, strict=True)))
        low, high = (np.array([s.ticks[end] for s in self.scales])[:, None] for end in (0, -1))

        def exact(numbers: np.ndarray) -> np.ndarray:
            return 1000 * (numbers - low) / (high - low)

        def places(numbers: np.ndarray) -> np.ndarray:
            return np.nan_to_num(np.rint(exact(numbers)).clip(0, 1000), nan=_NOWHERE).astype(int)

        self._totals = places(values)[:, 0].tolist()
        self._places = np.where(
            given, [places(each) for each in (lowers, uppers, centres)], _NOWHERE
        )
        self._cut = given & ((exact(lowers) < -0.5) | (exact(uppers) > 1000.5))
        self._present, self._any_cut = given.any(axis=2).tolist(), self._cut.any(axis=2).tolist()

    def total(self, number: int) -> int | None:
        """Where Total's result stands in a row's panel."""
        place = self._totals[number - 1]
        return None if place == _NOWHERE else place

    def methods(self, number: int) -> list[dict[str, Any]]:
        """A row's kinds of interval. `cut` lists the columns that run past the axis."""
        line = number - 1
        return [
            {
                "style": method.style,
                "name": method.name,
                "lowers": self._figures.texts(number, method.lower),
                "uppers": self._figures.texts(number, method.upper),
                "places": self._places[:, which, line].tolist(),
                "cut": np.flatnonzero(self._cut[which, line]).tolist()
                if self._any_cut[which][line]
                else [],
            }
            for which, method in enumerate(self._methods)
            if self._present[which][line]
        ]


def _low_medians(widths: np.ndarray) -> np.ndarray:
    """Of each row, as a column. With two widths, the lower keeps a wild one off the scale."""
    ordered = np.sort(np.hstack([*widths, np.full((widths.shape[1], 1), np.nan)]), axis=1)
    middles = (np.isfinite(ordered).sum(axis=1, keepdims=True) - 1) // 2
    return np.take_along_axis(ordered, middles, axis=1)

"""The cells of a table by banner as markup. A long survey has too many for a template's loop."""

from functools import lru_cache

from markupsafe import Markup, escape

from turas_pipeline.presentation.results.cells import ARROWS, STAR, UNTESTED
from turas_pipeline.presentation.results.rows import ShownRow

_ARROW_CELLS = {
    ARROWS["higher"]: ("up", "higher than everyone else"),
    ARROWS["lower"]: ("down", "lower than everyone else"),
}


def figure_cells(row: ShownRow) -> Markup:
    return Markup("".join(map(_figure_cell, row.texts, row.marks)))


def plain_cells(texts: list[str]) -> Markup:
    return Markup("".join(map(_figure_cell, texts, [""] * len(texts))))


@lru_cache(maxsize=2**14)
def _figure_cell(text: str, marks: str) -> str:
    """The star stays with the figure; the other marks go under it."""
    signs = [str(escape(sign)) for sign in marks.split()]
    if not text:
        words = " ".join(sign for sign in signs if sign not in (STAR, UNTESTED))
        return f'<td class="base">{words or "–"}</td>'
    look, star = "", '<span class="star">*</span>' if STAR in signs else ""
    below = [sign for sign in signs if sign != STAR]
    for place, sign in enumerate(below):
        if sign in _ARROW_CELLS:
            tone, words = _ARROW_CELLS[sign]
            look = f' class="{tone}"'
            below[place] = f'<span role="img" aria-label="{words}">{sign}</span>'
    under = f"<small>{' '.join(below)}</small>" if below else ""
    return f"<td{look}>{escape(text)}{star}{under}</td>"

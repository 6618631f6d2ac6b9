"""The cells of a table by banner as markup. A long survey has too many for a template's loop."""

from functools import lru_cache

from markupsafe import Markup, escape

from turas_pipeline.presentation.results.cells import ARROWS, STAR, UNTESTED, in_runs

SIGN_WORDS = {
    ARROWS["higher"]: "higher than everyone else",
    ARROWS["lower"]: "lower than everyone else",
    UNTESTED: "not tested",
}
_TONES = {ARROWS["higher"]: "up", ARROWS["lower"]: "down"}


def figure_cells(texts: list[str], marks: list[str] | None = None) -> Markup:
    return Markup("".join(map(_figure_cell, texts, marks or [""] * len(texts))))


@lru_cache(maxsize=2**14)
def _figure_cell(text: str, marks: str) -> str:
    """The star stays with the figure; the other marks go under it."""
    signs = in_runs(marks).split()
    if not text:
        words = " ".join(_spoken(sign) for sign in signs if sign != STAR)
        return f'<td class="base">{words or "–"}</td>'
    look = "".join(f' class="{_TONES[sign]}"' for sign in signs if sign in _TONES)
    below = " ".join(_spoken(sign) for sign in signs if sign != STAR)
    star = f'<span class="star">{STAR}</span>' if STAR in signs else ""
    under = f"<small>{below}</small>" if below else ""
    return f"<td{look}>{escape(text)}{star}{under}</td>"


def _spoken(sign: str) -> str:
    if sign in SIGN_WORDS:
        return f'<span role="img" aria-label="{SIGN_WORDS[sign]}">{sign}</span>'
    return escape(sign)

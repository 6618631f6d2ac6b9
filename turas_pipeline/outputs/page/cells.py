"""The cells of a table by banner as markup. A long survey has too many for a template's loop."""

from functools import lru_cache

from markupsafe import Markup, escape

from turas_pipeline.presentation.results.cells import ARROWS, STAR, UNTESTED

SIGN_WORDS = {
    ARROWS["higher"]: "higher than everyone else",
    ARROWS["lower"]: "lower than everyone else",
    UNTESTED: "not tested",
}
_TONES = {ARROWS["higher"]: "up", ARROWS["lower"]: "down"}
STAR_MARKUP = Markup('<span class="star" role="img" aria-label="small base">{}</span>').format(STAR)


def figure_cells(texts: list[str], marks: list[str] | None = None) -> Markup:
    return Markup("".join(map(_figure_cell, texts, marks or [""] * len(texts))))


@lru_cache(maxsize=2**14)
def _figure_cell(text: str, marks: str) -> str:
    """The star stays with the figure; the other marks go under it."""
    signs = marks.split()
    if not text:
        words = " ".join(sign for sign in signs if sign not in (STAR, UNTESTED))
        return f'<td class="base">{escape(words or "–")}</td>'
    look = "".join(f' class="{_TONES[sign]}"' for sign in signs if sign in _TONES)
    below = " ".join(_spoken(sign) for sign in signs if sign != STAR)
    under = f"<small>{below}</small>" if below else ""
    return f"<td{look}>{escape(text)}{STAR_MARKUP if STAR in signs else ''}{under}</td>"


def _spoken(sign: str) -> str:
    if sign in SIGN_WORDS:
        return f'<span role="img" aria-label="{SIGN_WORDS[sign]}">{sign}</span>'
    return escape(sign)

"""The cells of a table by banner as markup. A long survey has too many for a template's loop."""

import re
from functools import lru_cache
from itertools import groupby

from markupsafe import Markup, escape

from turas_pipeline.presentation.results.cells import ARROWS, STAR, UNTESTED

SIGN_WORDS = {
    ARROWS["higher"]: "higher than everyone else",
    ARROWS["lower"]: "lower than everyone else",
    UNTESTED: "not tested",
}
_TONES = {ARROWS["higher"]: "up", ARROWS["lower"]: "down"}


@lru_cache(maxsize=2**12)
def in_runs(marks: str) -> str:
    """Three or more items in a row are given by their ends.

    >>> in_runs("#2 #4 #5 #6 #8 #9 *")
    '#2 #4–6 #8 #9 *'
    """
    numbers = [int(number) for number in re.findall(r"#(\d+)(?!\S)", marks)]
    said = []
    for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0]):
        own = [f"{number}" for _, number in run]
        said += [f"{own[0]}–{own[-1]}"] if len(own) > 2 else own
    others = re.sub(r"#\d+(?!\S)", "", marks).split()
    return " ".join([*(f"#{each}" for each in said), *others])


def figure_cells(texts: list[str], marks: list[str] | None = None) -> Markup:
    return Markup("".join(map(_figure_cell, texts, marks or [""] * len(texts))))


@lru_cache(maxsize=2**14)
def _figure_cell(text: str, marks: str) -> str:
    """The star stays with the figure; the other marks go under it."""
    signs = in_runs(marks).split()
    if not text:
        words = " ".join(sign for sign in signs if sign not in (STAR, UNTESTED))
        return f'<td class="base">{escape(words or "–")}</td>'
    look = "".join(f' class="{_TONES[sign]}"' for sign in signs if sign in _TONES)
    below = " ".join(_spoken(sign) for sign in signs if sign != STAR)
    star = f'<span class="star">{STAR}</span>' if STAR in signs else ""
    under = f"<small>{below}</small>" if below else ""
    return f"<td{look}>{escape(text)}{star}{under}</td>"


def _spoken(sign: str) -> str:
    if sign in SIGN_WORDS:
        return f'<span role="img" aria-label="{SIGN_WORDS[sign]}">{sign}</span>'
    return escape(sign)

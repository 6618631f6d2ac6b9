"""When two spellings are the same answer, and how answers sort."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from itertools import islice

from turas_pipeline import words

# What other programs write for "no answer". In a numeric column these are blanks.
NULL_WORDS = frozenset({
    "na", "n/a", "n.a.", "<na>", "nan", "null", "\\n", ".", "-", "--",
    *(f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"),
})  # fmt: skip
# No respondent says these, so they are blanks in any column.
ERROR_WORDS = ("#NULL!", "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?")

EXACT_BELOW = 1e15  # longer codes lose digits as floats
NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]{1,2})?", re.IGNORECASE)
CODE_LIST = re.compile(r"[0-9]+(?:[,;| ]+[0-9]+)+")  # several answers in one cell
_LOOKALIKES = str.maketrans("‘’“”‐‑–—−", "''\"\"-----", "\u200b\u200e\u200f\ufeff\xad")
_FIGURE = re.compile(r"[-+−]?[0-9][0-9.,\s']*%?")


@lru_cache(maxsize=20_000)
def fold(text: str) -> str:
    """Ignore case, padding and the typography that word processors change.

    >>> fold(" Don’t  KNOW "), fold("18 – 24")
    ("don't know", '18-24')
    """
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return " ".join(text.casefold().split()).replace(" -", "-").replace("- ", "-")


def number_text(value: float) -> str:
    return str(int(value)) if value.is_integer() and abs(value) < 1e18 else repr(value)


def code_key(text: str) -> str:
    """One spelling for every way to type a code; whole numbers keep all their digits.

    >>> {code_key(text) for text in ("1", "1.0", "01", " +1")}
    {'1'}
    """
    if text.isascii() and text.isdigit() and text[0] != "0":
        return text
    folded = fold(text)
    if len(folded) > 100 or not NUMBER.fullmatch(folded):
        return folded
    exact = Decimal(folded)
    return str(int(exact)) if exact == int(exact) else repr(float(exact))


def listed_codes(text: str) -> list[str]:
    """The codes of a cell such as `1,2` or `4; 5`, and none for any other text."""
    return re.findall("[0-9]+", text) if CODE_LIST.fullmatch(text) else []


def is_figure(text: str) -> bool:
    """Whether text looks like a number in any style."""
    return bool(_FIGURE.fullmatch(text) or NUMBER.fullmatch(text))


def means_no_answer(text: str) -> bool:
    return words.is_non_answer(text)


def natural_key(text: str) -> list[tuple[int, int, str]]:
    """Sorts `wave 2` before `wave 10`, and digits before anything else."""
    parts = re.findall(r"([0-9]{1,100})|([^0-9]+)", text.casefold())
    return [(0, int(digits), "") if digits else (1, 0, other) for digits, other in parts]


def listing(texts: Iterable[str], most: int = 5) -> str:
    """The first few, quoted, for a message."""
    first = list(islice(texts, most + 1))
    shown = ", ".join(repr(text if len(text) <= 80 else text[:79] + "…") for text in first[:most])
    return f"{shown} and more" if len(first) > most else shown

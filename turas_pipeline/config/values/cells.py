"""The kinds of value that a config cell can hold, and how each is read."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from turas_pipeline.config.syntax.code_syntax import (
    CodeSyntaxError,
    mistyped_numbers,
    split_codes,
    thousands_groups,
)
from turas_pipeline.errors import TurasError, suggest

_DATES = (dt.date, dt.time, dt.timedelta)
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '])\d{3}(\1\d{3})*", re.ASCII)
_PASTED = str.maketrans("\xa0", " ", "\u200b\u2060\ufeff")  # from web pages
_EXACT_IN_EXCEL = 2**53


class CellError(TurasError):
    """`problem` continues a sentence that starts with the cell's name and value."""

    def __init__(self, problem: str, remedy: str) -> None:
        super().__init__(f"{problem} {remedy}")
        self.problem, self.remedy = problem, remedy


@dataclass(frozen=True)
class Kind:
    """`accepts` says in words what `read` takes; `choices` fill the template's drop-down."""

    read: Callable[[Any], Any]
    accepts: str
    choices: tuple[str, ...] = ()
    is_text: bool = False  # the template formats it as text, so that Excel leaves it alone

    def spell(self, value: object) -> str:
        """A value in the words that a user would type for it."""
        return next((word for word in self.choices if self.read(word) == value), shown(value))


def name_key(name: object) -> str:
    """A name without its case, padding, or choice of spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", shown(name))).casefold()


def shown(value: object) -> str:
    """A cell as Excel shows it in the General format."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).translate(_PASTED).strip()


def _text(value: object) -> str:
    if isinstance(value, _DATES):
        raise CellError(
            "is a date or a time: Excel changed what was typed.",
            "Format the cell as Text, then type it again.",
        )
    return shown(value)


def _codes(value: object) -> str:
    if isinstance(value, int | float) and abs(value) > _EXACT_IN_EXCEL:
        raise CellError(
            "has more digits than Excel keeps in a number.",
            "Format the cell as Text, then type it again.",
        )
    return _text(value)


def _study_codes(value: object) -> str:
    """These apply to every variable, so no question's answers can show a slip in them."""
    text = _codes(value)
    if isinstance(value, int | float) and (value % 1 or thousands_groups(text)):
        raise CellError(
            "is one number, which Excel may have made of a list of codes.",
            "Format the cell as Text, then type it again.",
        )
    try:
        items = split_codes(text)
    except CodeSyntaxError:
        raise CellError("has a double quote that is never closed.", "Close it.") from None
    if any(mistyped_numbers(item) for item in items if f'"{item}"' not in text):
        raise CellError(
            "is not a list of codes.",
            "Type the bare codes with commas between them, or put one answer in double quotes.",
        )
    return text


def to_number(value: object, whole: bool = False) -> float:
    """A number, also when typed as text with a decimal comma or a percent sign."""
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return value
    text = unicodedata.normalize("NFKC", _text(value)).replace("−", "-").lstrip("'")
    if grouped := _GROUPED.fullmatch(text):
        if whole or grouped[2] or grouped[1] in " '":
            return int(text.replace(grouped[1], ""))
        if grouped[1] == ",":
            raise CellError(
                "could have a decimal comma or a thousands comma.",
                f"Type {text.replace(',', '')} or {text.replace(',', '.')}.",
            )
    digits = text.removesuffix("%").strip()
    if len(digits) > 40 or not _NUMBER.fullmatch(digits):
        raise CellError("is not a number.", "Type a number.")
    if text.lstrip("+-").isdigit():
        return int(text)
    result = float(digits.replace(",", "."))
    if not math.isfinite(result):
        raise CellError("is too large.", "Type a smaller number.")
    return round(result / 100, 12) if text.endswith("%") else result


def number(accepts: str, allowed: Callable[[float], bool] = math.isfinite) -> Kind:
    def read(value: object) -> float:
        if not allowed(result := float(to_number(value))):
            raise CellError("is out of range.", f"Type {accepts}.")
        return result

    return Kind(read, accepts)


def whole_number(low: int, high: int, accepts: str = "") -> Kind:
    accepts = accepts or f"a whole number from {low} to {high}"

    def read(value: object) -> int:
        result = to_number(value, whole=True)
        if not low <= result <= high:
            raise CellError("is out of range.", f"Type {accepts}.")
        if result != int(result):
            raise CellError("is not a whole number.", f"Type {accepts}.")
        return int(result)

    return Kind(read, accepts)


def _listed(labels: tuple[str, ...]) -> str:
    return f"{', '.join(labels[:-1])} or {labels[-1]}"


def one_of(*labels: str, also: Mapping[str, Any] | None = None) -> Kind:
    """Each label stands for its lower-case form; `also` maps other spellings to values."""
    values = {label: label.lower() for label in labels} | dict(also or {})
    by_folded = {name_key(label): value for label, value in values.items()}

    def read(value: object) -> Any:
        if name_key(value) not in by_folded:
            remedy = f"Type {_listed(labels)}. {suggest(shown(value), labels)}"
            raise CellError("is not one of the choices.", remedy.strip())
        return by_folded[name_key(value)]

    return Kind(read, _listed(labels), labels)


def _share(value: object) -> float:
    """95 and 95% are both 0.95."""
    result = to_number(value)
    return round(result / 100 if result >= 1 else result, 10)


def _confidence(value: object) -> float:
    if (level := _share(value)) not in (0.9, 0.95, 0.99):
        raise CellError("is not one of the levels.", "Type 0.90, 0.95 or 0.99.")
    return level


def _alpha(value: object) -> float:
    level = _share(value)
    if not 0 < level < 1:
        raise CellError("is out of range.", "Type a level such as 0.05 or 95%.")
    return round(min(level, 1 - level), 10)


def _colour(value: object) -> str:
    match = re.fullmatch(r"#([0-9a-f]{3})|#?([0-9a-f]{6})", shown(value).lower())
    if not match:
        raise CellError("is not a hex colour.", "Type # and six hex digits, such as #1e3a5f.")
    return "#" + (match[2] or "".join(digit * 2 for digit in match[1]))


def _separator(value: object) -> str:
    names = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "pipe": "|"}
    return names.get(name_key(value)) or _text(value)


def _delimiter(value: object) -> str:
    if len(mark := _separator(value)) != 1:
        raise CellError("is not one character.", "Type comma, semicolon, tab or pipe.")
    return mark


def _encoding(value: object) -> str:
    name = "windows-1252" if name_key(value) == "ansi" else shown(value)
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise CellError(
            "is not a known encoding.", "Type one such as utf-8, utf-16 or windows-1252."
        ) from None
    return name


def _path(value: object) -> str:
    # Windows' "Copy as path" adds the quotes.
    text = _text(value).strip('"').replace("\\", "/")
    if re.search(r"[\x00-\x1f]", text):
        raise CellError("holds a line break or a control character.", "Type it on one line.")
    return re.sub(r"\{\s*wave\s*\}", "{wave}", text, flags=re.IGNORECASE)


TEXT = Kind(_text, "text", is_text=True)
FREE_TEXT = Kind(shown, "text", is_text=True)  # where a date is a fair thing to type
VARIABLE = Kind(_text, "a variable's name", is_text=True)
CODES = Kind(_codes, "a list of codes", is_text=True)
STUDY_CODES = Kind(_study_codes, CODES.accepts, is_text=True)
FILTER = Kind(_text, "a filter", is_text=True)
FORMULA = Kind(_text, "a formula", is_text=True)
PATH = Kind(_path, "a path", is_text=True)
FLAG = one_of(
    "Y",
    "N",
    also=dict.fromkeys(("Y", "yes", "true", "T", "1", "on"), True)
    | dict.fromkeys(("N", "no", "false", "F", "0", "off"), False),
)
DECIMAL_MARK = one_of(
    "point",
    "comma",
    also={"point": ".", "period": ".", "dot": ".", ".": ".", "comma": ",", ",": ","},
)
CONFIDENCE = Kind(_confidence, "0.90, 0.95 or 0.99", ("90%", "95%", "99%"))
ALPHA = Kind(_alpha, "a level such as 0.05, 5%, 0.95 or 95")
COLOUR = Kind(_colour, "a hex colour", is_text=True)
SEPARATOR = Kind(_separator, "a character, or comma, semicolon, space or pipe", is_text=True)
DELIMITER = Kind(_delimiter, "a character, or comma, semicolon, tab or pipe", is_text=True)
ENCODING = Kind(_encoding, "an encoding such as utf-8 or windows-1252", is_text=True)
ANY_NUMBER = number("a number")
# R writes NA in a number's empty cell.
NUMBER_OR_NA = Kind(lambda cell: None if shown(cell) == "NA" else ANY_NUMBER.read(cell), "a number")
POSITIVE = number("a number above 0", lambda value: value > 0)
NOT_NEGATIVE = number("0 or more", lambda value: value >= 0)
SHARE = number("a share from 0 to 1, or a percentage with its % sign", lambda v: 0 <= v <= 1)

"""Numbers written with a decimal point or a decimal comma."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from turas_stats._types import Bools, Floats

_PLAIN = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
_GAP = "[ '’\xa0\u202f]"


class DecimalStyle(NamedTuple):
    """The file's decimal mark, if it shows one. A firm mark is the only one accepted."""

    mark: str | None
    firm: bool = False


POINT = DecimalStyle(".", firm=True)


def matches(texts: pa.Array, pattern: str) -> Bools:
    return np.asarray(pc.match_substring_regex(texts, pattern), dtype=bool)


def all_digits(texts: pa.Array) -> bool:
    return bool(pc.ascii_is_decimal(texts).false_count == 0)


def read_numbers(texts: pa.Array, style: DecimalStyle) -> tuple[Floats, str]:
    """Each text's value or NaN, and an example if nothing tells 1,234 from 1.234.

    A column's own answers outweigh the rest of the file.
    """
    if all_digits(texts) or (style.mark == "." and matches(texts, _PLAIN).all()):
        return _finite(texts), ""
    if not matches(texts, "^[^A-Za-z]*[0-9]").any():
        return np.full(len(texts), np.nan), ""
    point, comma = _as_marked(texts, "."), _as_marked(texts, ",")
    if style.firm:
        return (point if style.mark == "." else comma), ""
    values = np.where(np.isnan(point), comma, point)
    either = ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
    shown = _marks(point, comma) or [style.mark]
    if either.any() and shown not in (["."], [","]):
        return np.where(either, np.nan, values), texts[int(either.argmax())].as_py()
    return np.where(either, point if shown == ["."] else comma, values), ""


def shown_marks(texts: pa.Array) -> list[str | None]:
    """The decimal marks that these texts can only be read with."""
    return _marks(_as_marked(texts, "."), _as_marked(texts, ","))


def _marks(point: Floats, comma: Floats) -> list[str | None]:
    no_point, no_comma = np.isnan(point), np.isnan(comma)
    only = {".": no_comma & ~no_point, ",": no_point & ~no_comma}
    return [mark for mark, where in only.items() if where.any()]


def _as_marked(texts: pa.Array, mark: str) -> Floats:
    thousands = "," if mark == "." else "."
    whole = rf"(\d+|[1-9]\d{{0,2}}(([{thousands}]|{_GAP})\d{{3}})+)"
    fits = matches(texts, rf"^[+−-]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?$")
    plain = pc.replace_substring_regex(texts.filter(fits), f"[{thousands}]|{_GAP}", "")
    values = np.full(len(texts), np.nan)
    values[fits] = _finite(pc.replace_substring(pc.replace_substring(plain, ",", "."), "−", "-"))
    return values


def _finite(texts: pa.Array) -> Floats:
    values = np.asarray(texts.cast(pa.float64()), dtype=float)
    return np.where(np.isfinite(values), values, np.nan)

"""Amounts that were typed with a currency or a percent sign."""

import re

import numpy as np
import pyarrow.compute as pc

from turas_pipeline.readers.numerals import DecimalStyle, matches, read_numbers
from turas_pipeline.readers.table import Variable
from turas_stats._types import Floats

_CURRENCY = r"(?:US|R|A|C|NZ)?\$|[€£¥₹]|USD|EUR|GBP|CHF|ZAR|AUD|CAD|BRL|MXN|SEK|NOK|DKK|kr|zł|^R "
_FIGURE = r"[0-9.,]*[0-9](?:[ '\xa0\x{202f}][0-9][0-9.,]*)*"
_GAP = r"[ \xa0\x{202f}]?"
_AMOUNT = rf"^[-−]?(?:(?:{_CURRENCY}){_GAP}-?{_FIGURE}|{_FIGURE}{_GAP}(?:{_CURRENCY}|%))$"
_UNIT = re.compile(f"{_CURRENCY}|%")
_WITH_POINT = ("$", "£", "US$", "USD", "GBP")  # never written with a decimal comma
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_FEWEST_PERCENTS = 3  # a lone 45% among plain numbers may be on another scale
_FEWEST_AMOUNTS = 0.5  # of the cells; fewer are single figures among bands


def read_amounts(variable: Variable) -> tuple[Floats, str]:
    """Each answer's number, counting `$1,200` and `20%`, and the column's one unit if it has one.

    Amounts in several units cannot be compared, so they stay text.
    """
    values, is_word = variable.values, np.isnan(variable.values)
    if not is_word.any() or variable.value_labels:
        return values, ""
    is_amount = is_word & matches(variable.texts, _AMOUNT)
    texts = variable.texts.filter(is_amount)
    units = {match[0] for text in texts.to_pylist() if (match := _UNIT.search(text))}
    counted = variable.counts[is_amount | ~is_word].sum()
    if len(units) != 1 or counted < _FEWEST_AMOUNTS * variable.counts.sum():
        return values, ""
    (unit,) = units
    is_stray = variable.counts[is_amount].sum() < min(_FEWEST_PERCENTS, counted / 2)
    if unit == "%" and (is_stray or ((values > 0) & (values < 1)).any()):
        return values, ""  # 0.4 beside 20% may be 40%
    bare = pc.utf8_trim_whitespace(pc.replace_substring(texts, unit, ""))
    mark = _mark_beside_thousands(bare.to_pylist()) if unit != "%" else ""
    mark = mark or ("." if unit in _WITH_POINT else variable.decimal_mark)
    found = values.copy()
    found[is_amount], _ = read_numbers(
        pc.replace_substring(bare, "- ", "-"), DecimalStyle(mark or None)
    )
    return found, unit


def _mark_beside_thousands(amounts: list[str]) -> str:
    """The decimal mark, if 1.200 stands beside 800: that is no price with three decimals."""
    signs = {match[1] for text in amounts if (match := _THOUSANDS.fullmatch(text))}
    if len(signs) != 1 or not any(text.isdigit() and len(text) == 3 for text in amounts):
        return ""
    return "," if "." in signs else "."

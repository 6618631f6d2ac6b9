"""Dates as numbers of days, and the order that names such as Q1 2025 show."""

import datetime as dt
import re
from contextlib import suppress
from itertools import pairwise
from math import nan

import numpy as np
import pyarrow as pa

from turas_pipeline import words
from turas_pipeline.readers.spelling import fold, natural_key
from turas_stats._types import Floats

_MONTHS = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
]  # fmt: skip
_TIME = re.compile(
    r"(?:[ ,t:]+|^)(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap])?\.?m?\.? ?(?:z|utc|gmt)? ?"
    r"(?:([+-])(\d\d):?(\d\d)?)?$"
)
_STAGES = ("wave.before", "wave.during", "wave.after")
_YEAR = re.compile(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")


class AmbiguousDatesError(ValueError):
    """Its argument is an example."""


def date_number(text: str, day_first: bool | None) -> float:
    """Days since the year 1, or NaN. With `day_first` None, 01/02/2024 is no date.

    >>> date_number("2 Jan 2024 6:00 PM", None) - date_number("2024-01-01", None)
    1.75
    """
    text, time = _WEEKDAY.sub("", " ".join(text.lower().split())), 0.0
    # In 01jan2024:10:00 and 2024-01-01T10:00 the time starts at the first fitting place.
    if match := _TIME.search(text):
        text, (hour, minute, second, half, sign, *offset) = text[: match.start()], match.groups()
        hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
        zone = (int(offset[0] or 0) + int(offset[1] or 0) / 60) * (-1 if sign == "-" else 1)
        time = (hours - zone + int(minute) / 60 + float(second or 0) / 3600) / 24
        if not text:
            return time
    parts = re.findall(r"[0-9]{1,8}|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    if len(parts) != 3:
        return nan
    named = [_month(part) for part in parts]
    if len(parts[0]) == 4 and parts[0].isdigit():
        year, month, day = parts
    elif named[1] or (day_first and not named[0]):
        day, month, year = parts
    elif named[0] or day_first is not None:
        month, day, year = parts
    else:
        return nan
    try:
        century = 2000 if len(year) == 2 else 0
        return (
            dt.date(int(year) + century, _month(month) or int(month), int(day)).toordinal() + time
        )
    except ValueError:
        return nan


def date_numbers(texts: list[str]) -> Floats:
    """Day or month first, whichever makes more of the texts dates."""
    with suppress(pa.ArrowInvalid):  # the quick way, if all are ISO dates
        seconds = pa.array(texts, pa.string()).cast(pa.timestamp("s")).cast(pa.int64())
        return np.asarray(seconds) / 86_400 + dt.date(1970, 1, 1).toordinal()
    first, second = (np.array([date_number(text, way) for text in texts]) for way in (True, False))
    fails = np.isnan(first).sum(), np.isnan(second).sum()
    if fails[0] == fails[1] and (differ := np.flatnonzero(np.abs(first - second) > 0)).size:
        raise AmbiguousDatesError(texts[differ[0]])
    return first if fails[0] <= fails[1] else second


def in_wave_order(names: list[str]) -> list[str]:
    """Natural order, except that years, dates, months and quarters go by the calendar.

    >>> in_wave_order(["w1 2025", "w4 2024"]), in_wave_order(["post", "pre"])
    (['w4 2024', 'w1 2025'], ['pre', 'post'])
    """
    natural = sorted(names, key=lambda name: (natural_key(name), name))
    return _told_order(names) or (
        sorted(natural, key=_YEAR.findall) if _have_years(names) else natural
    )


def _have_years(names: list[str]) -> bool:
    return all(len(_YEAR.findall(name)) == 1 for name in names)


def shows_order(names: list[str]) -> bool:
    """Whether the names say which wave came first, by their words or by counting."""
    if len(names) < 2:
        return True
    if _told_order(names):
        return not _may_span_years(names)
    if any(not np.isnan(date_number(name, True)) for name in names):
        return False  # day and month could be either way round
    if _have_years(names) and len({_YEAR.findall(name)[0] for name in names}) == len(names):
        return True
    figures = [[*map(int, re.findall("[0-9]{1,100}", name))] for name in names]
    if not _have_years(names) and sorted(figures) != sorted(figures, key=lambda each: each[::-1]):
        return False  # in w4_24 and w1_25, either number could be the year
    shapes = {
        re.sub(r"[0-9]+", "0", re.sub(r"[\W_]+", " ", fold(name))).replace(" ", "")
        for name in names
    }
    letters = {re.sub(r"(?<![a-z])[a-z]$", "", fold(name)) for name in names}
    return len(shapes) == 1 or len(letters) == 1


def _may_span_years(names: list[str]) -> bool:
    """Nov, Dec and Jan with no year would be put with January first."""
    periods = [period for name in names if (period := _period(name))]
    months = sorted(month for year, month in periods if not year)
    if len(months) < len(names):
        return False
    return max(later - earlier for earlier, later in pairwise(months)) > months[0] + 12 - months[-1]


def _told_order(names: list[str]) -> list[str] | None:
    readings = [{name: date_number(name, way) for name in names} for way in (True, False)]
    orders = [
        sorted(days, key=days.__getitem__)
        for days in readings
        if not np.isnan([*days.values()]).any()
    ]
    if orders and orders[0] == orders[-1]:
        return orders[0]
    periods = {name: period for name in names if (period := _period(name))}
    if len(periods) == len(names):
        return sorted(names, key=lambda name: (periods[name], natural_key(name)))
    stages = {name: _stage(name) for name in names}
    if None in stages.values():
        return None
    # A year comes before the stage, and a stage's own number after it: 2024 post 2.
    return sorted(names, key=lambda n: (re.findall(r"[0-9]{4}", n), stages[n], natural_key(n)))


def _stage(name: str) -> int | None:
    if re.search(r"follow\W?_?up", name, re.IGNORECASE):
        return len(_STAGES)  # it comes after the post or the endline
    return next((at for at, stage in enumerate(_STAGES) if words.mentions(name, stage)), None)


def _period(name: str) -> tuple[int, int] | None:
    if match := re.fullmatch(r"(0[1-9]|1[0-2])[\W_](20[0-9]{2})", name):
        return int(match[2]) % 2000, int(match[1])
    match = re.fullmatch(
        r"([0-9]{4})?[\W_]*([a-z]+|[qh][1-4])[\W_]*([0-9]{4}|[0-9]{2})?", fold(name)
    )
    if not match:
        return None
    before, part, after = match.groups()
    month = int(part[1]) * {"q": 3, "h": 6}[part[0]] if part[-1].isdigit() else _month(part)
    return (int(before or after or 0) % 2000, month) if month else None


def _month(word: str) -> int:
    found = (at for at, name in enumerate(_MONTHS, 1) if len(word) > 2 and name.startswith(word))
    return next(found, 0)

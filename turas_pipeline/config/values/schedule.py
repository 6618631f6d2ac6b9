"""The cron expression and the time zone of a scheduled refresh."""

import calendar
import re
import zoneinfo

from turas_pipeline.config.values.cells import CellError, Kind, shown
from turas_pipeline.errors import suggest

_SHORTHANDS = ("@hourly", "@daily", "@weekly", "@monthly", "@yearly")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_DAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"]
_FIELDS: tuple[tuple[str, int, int, list[str]], ...] = (
    ("minute", 0, 59, []),
    ("hour", 0, 23, []),
    ("day of the month", 1, 31, []),
    ("month", 1, 12, _MONTHS),
    ("day of the week", 0, 7, _DAYS),
)
_ITEM = re.compile(r"(?:\*|(\w{1,3})(?:-(\w{1,3}))?)(?:/(\d{1,2}))?", re.ASCII)
_REMEDY = "Type minute, hour, day, month and weekday, such as 0 6 * * 1 for Mondays at 06:00."
_LEAP_YEAR = 2024


def _values(text: str, what: str, low: int, high: int, names: list[str]) -> set[int]:
    refusal = CellError(f"has {text!r} as its {what}, which runs from {low} to {high}.", _REMEDY)
    numbers = {f"{n:0{width}}": n for n in range(low, high + 1) for width in (1, 2)}
    numbers |= {name: low + place for place, name in enumerate(names)}
    values: set[int] = set()
    for item in text.split(","):
        match = _ITEM.fullmatch(item)
        if not match or any(end and end not in numbers for end in match.group(1, 2)):
            raise refusal
        first = numbers.get(match[1], low)
        last = numbers.get(match[2], first if match[1] and not match[3] else high)
        if names is _DAYS and match[2] and last == 0:
            last = 7  # Sunday ends a range too
        step = int(match[3] or 1)
        if first > last or step == 0:
            raise refusal
        values.update(range(first, last + 1, step))
    return values


def _cron(value: object) -> str:
    parts = shown(value).lower().split()
    if " ".join(parts) in _SHORTHANDS:
        return parts[0]
    if len(parts) != len(_FIELDS):
        raise CellError("does not have the five parts of a cron schedule.", _REMEDY)
    _, _, days, months, _ = (
        _values(part, *field) for part, field in zip(parts, _FIELDS, strict=True)
    )
    if min(days) > max(calendar.monthrange(_LEAP_YEAR, month)[1] for month in months):
        raise CellError("names a date that never comes.", _REMEDY)
    return " ".join(parts)


def _time_zone(value: object) -> str:
    zones = {zone.casefold(): zone for zone in zoneinfo.available_timezones() | {"UTC"}}
    name = shown(value).replace(" ", "_").casefold()
    if name not in zones:
        in_city = [zone for key, zone in zones.items() if key.endswith(f"/{name}")]
        near = f"Did you mean {min(in_city)!r}?" if in_city else suggest(name, zones.values())
        raise CellError("is not a time zone.", f"Type one such as Europe/London. {near}".strip())
    return zones[name]


CRON = Kind(_cron, "a cron schedule such as 0 6 * * 1, or @daily", is_text=True)
TIME_ZONE = Kind(_time_zone, "a time zone such as Europe/London", is_text=True)

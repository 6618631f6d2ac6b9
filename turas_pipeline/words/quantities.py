"""The size that a label states: a band, a length of time or how often."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

from turas_pipeline.words.lexicon import Phrase, mentions, phrases, steps, words_of

_DAYS = {"year": 365, "month": 30.4, "week": 7, "day": 1, "hour": 1 / 24, "minute": 1 / 1440}
_THOUSANDS = re.compile(r"(?<=\d)[,. '\xa0\u202f](?=\d{3}(?!\d)|\d\d,\d{3})")
_MULTIPLES = {
    name: size
    for size, names in {
        1e3: "k mil thousand tsd km kb kbps",
        1e5: "lakh lakhs",
        1e6: "m million millions millones milhão milhões millionen miljoen milioni mio mln mb mbps",
        1e7: "crore crores",
        1e9: "bn billion billions mrd gb gbps",
        1e12: "tb",
    }.items()
    for name in names.split()
}
_FIGURE = re.compile(rf"(\d+(?:[.,]\d+)?)\s?(?:({'|'.join(_MULTIPLES)})\b)?", re.IGNORECASE)
_METRES = re.compile(r"(?<=\d) ?m\b")
_NUDGE = 0.001  # "under 18" stands just before "18 to 24"
_LONGEST_TEXT = 200  # characters
_LONGEST_LABEL = 12  # words


@cache
def _number_words() -> dict[str, int]:
    ladder = steps("quantity.numbers")
    return {phrase[0]: number for number, step in enumerate(ladder) for phrase in step.all}


def figures(label: str) -> list[float]:
    """The numbers written in digits. In 40-75k, both are thousands.

    >>> figures("$25,000 - $49.999"), figures("1,5k+"), figures("40-75k")
    ([25000.0, 49999.0], [1500.0], [40000.0, 75000.0])
    """
    found = _FIGURE.findall(_THOUSANDS.sub("", label[:_LONGEST_TEXT]))
    numbers = [float(digits.replace(",", ".")) for digits, _ in found]
    multiples = [_MULTIPLES.get(letters.lower(), 1) for _, letters in found]
    if len(found) == 2 and multiples[0] == 1 and numbers[0] <= numbers[1]:
        multiples[0] = multiples[1]
    return [number * multiple for number, multiple in zip(numbers, multiples, strict=True)]


def open_end(label: str) -> int:
    """-1 for a band such as "under 18", 1 for "65 or more", and 0 for any other."""
    if re.search("[<≤]", label) or mentions(label, "quantity.under"):
        return -1
    return int(bool(re.search(r"[>≥+]", label)) or mentions(label, "quantity.over"))


def _units(words: Phrase) -> list[float]:
    """In days, in the order that they are written."""
    places = {}
    for name, days in _DAYS.items():
        if phrase := phrases(f"quantity.{name}").longest_in(words):
            places[words.index(phrase[-1])] = days
    return [places[at] for at in sorted(places)]


def _numbers(label: str) -> list[float]:
    known = _number_words()
    return figures(label) or [float(known[word]) for word in words_of(label) if word in known]


def sizes(labels: Sequence[str]) -> list[float | None]:
    """Where each band or length of time starts. One without a unit takes that of the others.

    >>> found = sizes(["Under 6 months", "6 to 12 months", "2 years", "Over 2 years"])
    >>> found == sorted(found)
    True
    """
    if any({"km", "cm"} & set(words_of(label)) for label in labels):
        labels = [_METRES.sub("", label) for label in labels]
    units = Counter(unit for label in labels for unit in _units(words_of(label)))
    usual = units.most_common(1)[0][0] if units else 1.0
    return [_size(label, usual) for label in labels]


def _size(label: str, usual_unit: float) -> float | None:
    words = words_of(label)
    numbers, units = _numbers(label), _units(words)
    if len(words) > _LONGEST_LABEL or not (numbers or (units and open_end(label))):
        return -1.0 if len(words) <= 2 and mentions(label, "quantity.never") else None
    start, *later = numbers or [1.0]
    # The second figure orders bands that start alike, and the inches of 5'4".
    nudge = later[0] / (1 + later[0]) if later else open_end(label)
    return (start + nudge * _NUDGE) * (units[0] if units else usual_unit)


def rate(label: str) -> float | None:
    """How many times a year, roughly.

    >>> [round(rate(label)) for label in ("Never", "Once every 3 months", "2 days a week", "Daily")]
    [0, 4, 104, 365]
    """
    words = words_of(label)
    units, numbers = _units(words), _numbers(label)
    if not units or len(words) > _LONGEST_LABEL:
        return 0.0 if mentions(label, "quantity.never") else None
    period = max(units)
    is_interval = bool({"every", "cada", "alle", "ogni", "elke", "tous", "toutes"} & set(words))
    if is_interval and len(units) == 1 and numbers:
        times = 1 / max(numbers[-1], 1)
    else:
        times = sum(numbers) / len(numbers) if numbers else 1.0
    nearly = -bool({"nearly", "almost", "most", "casi", "quase", "presque", "fast"} & set(words))
    return times * 365 / period * (1 + 10 * _NUDGE * (open_end(label) or nearly))


def is_rate(label: str) -> bool:
    """Whether it says how often, and not how long."""
    words = words_of(label)
    units = _units(words)
    is_days = units == [1] and not mentions(label, "quantity.per") and bool(figures(label))
    return bool(units) and mentions(label, "quantity.times") and not is_days

"""The order of a question's answers, from their words alone."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from turas_pipeline.words.answers import meaning
from turas_pipeline.words.degrees import degrees
from turas_pipeline.words.lexicon import keys_of, steps, words_of
from turas_pipeline.words.quantities import figures, is_rate, rate, sizes

_FEWEST_STEPS = 3
_MOST_STEPS = 30
_SHARE_KNOWN = 0.7  # of the labels; the words of fewer could be chance
_NUMBERED_NAME = re.compile(r"[^\W\d]+ ?\d+")  # "Brand 1" states no size
_ARTICLES = {"the", "of", "a"}


class Reading(NamedTuple):
    """`levels` rise with the answers; None where a label's place is not known."""

    kind: str  # degree, rate, size, or a ladder such as frequency, weekday or education
    levels: tuple[float | None, ...]

    @property
    def known(self) -> list[float]:
        return [level for level in self.levels if level is not None]

    @property
    def is_complete(self) -> bool:
        return len(set(self.known)) == len(self.levels)


@lru_cache(maxsize=2000)
def read_order(labels: tuple[str, ...]) -> Reading | None:
    """The reading that places most of the labels apart, if one places enough of them."""
    if not _FEWEST_STEPS <= len(labels) <= _MOST_STEPS:
        return None
    best = max(_readings(labels), key=lambda reading: len(set(reading.known)))
    placed = len(set(best.known))
    return best if placed >= max(_FEWEST_STEPS, _SHARE_KNOWN * len(labels)) else None


def in_order(labels: Sequence[str]) -> list[int] | None:
    """The labels' positions from the lowest answer to the highest, if their words give an order.

    >>> in_order(["Agree", "Strongly disagree", "Neutral"]), in_order(["Bus", "Car", "Train"])
    ([1, 2, 0], None)
    """
    reading = read_order(tuple(labels))
    if not reading or not reading.is_complete:
        return None
    return sorted(range(len(labels)), key=reading.known.__getitem__)


def _readings(labels: tuple[str, ...]) -> Iterator[Reading]:
    """In the order of preference."""
    for name in keys_of("ladder"):
        yield Reading(name, tuple(_step(label, name) for label in labels))
    if rates := sum(map(is_rate, labels)):  # as a size, once a month would be less than once a year
        if 3 * rates >= len(labels):
            yield Reading("rate", tuple(map(rate, labels)))
    elif not any(map(_NUMBERED_NAME.fullmatch, labels)) or any(map(_is_band, labels)):
        yield Reading("size", tuple(sizes(labels)))
    found = degrees(labels)
    graded = [degree for degree in found if degree]
    is_yes_no = {meaning(label) for label in labels} >= {"yes", "no"}
    if not is_yes_no and any(abs(degree.level) != 4 for degree in graded):
        yield Reading("degree", tuple(degree and degree.level for degree in found))
    for name in keys_of("rank"):
        yield Reading(name, tuple(_rank(label, name) for label in labels))


def _is_band(label: str) -> bool:
    return len(figures(label)) > 1


def _step(label: str, ladder: str) -> float | None:
    """A bracket after the step explains it, as in "Often (weekly)"."""
    words = set(words_of(re.sub(r"[(,].*", "", label))) - _ARTICLES
    for at, step in enumerate(steps(f"ladder.{ladder}")):
        if any(words == set(phrase) - _ARTICLES for phrase in step.all):
            return at
    return None


def _rank(label: str, name: str) -> float | None:
    lengths = [len(step.longest_in(words_of(label))) for step in steps(f"rank.{name}")]
    return lengths.index(max(lengths)) if any(lengths) else None

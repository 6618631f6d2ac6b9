"""How far up or down a scale a label stands, from its words."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from turas_pipeline.words.answers import meaning
from turas_pipeline.words.lexicon import Phrase, phrases, words_of

# Degrees less than 1 apart are used in either order by different questionnaires.
_DEGREES = {
    "not_at_all": -7.5, "hardly": -1.5, "slightly": 1.0, "somewhat": 2.0, "moderately": 2.4,
    "fairly": 2.8, "very": 6.0, "extremely": 7.0,
}  # fmt: skip
_PLAIN, UTMOST = 4.0, 8.0
_POLES = {"worst": -1, "bad": -1, "against": -1, "best": 1, "good": 1, "for": 1}
_LONGEST_LABEL = 9  # words
_OPPOSING_PREFIXES = ("un", "dis", "in", "im", "ir", "des", "on", "non")
_SHORTEST_STEM = 4  # letters
_MOST_OWN_WORDS = 2  # that no other label has; with more, a label is a sentence of its own
_EXPLANATION = re.compile(r"(?<=[^\W\d]{3})(?: [-–] |: | ?\().*", re.DOTALL)


class Degree(NamedTuple):
    level: float  # from -8 to 8; 0 is the middle
    pole: str = ""  # the `scale` list of its main word, such as good or against


def degrees(labels: Sequence[str]) -> list[Degree | None]:
    """Each label's place on a scale, or None. The labels explain each other.

    >>> [found.level for found in degrees(["Very tidy", "Tidy", "Untidy", "Not at all tidy"])]
    [6.0, 4.0, -4.0, -7.5]
    """
    split = [words_of(_EXPLANATION.sub("", label)) for label in labels]
    uses = Counter(word for words in split for word in set(words))
    graded = [words for words in split if _modifier(words)]
    heads = {word for words in graded for word in words if len(word) >= _SHORTEST_STEM}
    shared = {word for word, count in uses.items() if count > 1}
    heads -= {word for words in graded for word in _modifier(words)[1]}  # type: ignore[index]
    return [
        Degree(-UTMOST) if meaning(label) == "none" else _degree(words, heads, shared)
        for label, words in zip(labels, split, strict=True)
    ]


def pole(label: str) -> int:
    """1 for words that end a scale at its top, -1 for its bottom, and 0 for any others.

    >>> [pole(label) for label in ("Extremely likely", "Not at all likely", "Likely", "Blue")]
    [1, -1, 0, 0]
    """
    found = _degree(words_of(label), set(), set())
    if not found or not found.pole or abs(found.level) < _DEGREES["very"]:
        return 0
    return 1 if found.level > 0 else -1


def is_modifier(text: str) -> bool:
    """Whether the whole text is a degree, such as "very" or "not at all"."""
    return any(words_of(text) in phrases(f"scale.{name}").all for name in _DEGREES)


def _modifier(words: Phrase) -> tuple[float, Phrase] | None:
    found = [
        (level, phrases(f"scale.{name}").longest_in(words)) for name, level in _DEGREES.items()
    ]
    level, phrase = max(found, key=lambda pair: len(pair[1]))
    return (level, phrase) if phrase else None


def _side(words: Phrase, heads: set[str]) -> str:
    found = {name: phrases(f"scale.{name}").longest_in(words) for name in _POLES}
    name = max(found, key=lambda name: len(found[name]))
    opposes = any(
        word.startswith(prefix) and word.removeprefix(prefix) in heads
        for word in words
        for prefix in _OPPOSING_PREFIXES
    )
    if opposes and not (found[name] and _POLES[name] < 0):
        return "against"
    return name if found[name] else ""


def _degree(words: Phrase, heads: set[str], shared: set[str]) -> Degree | None:
    if len(words) > _LONGEST_LABEL:
        return None
    level, used = _modifier(words) or (_PLAIN, ())
    rest = tuple(word for word in words if word not in used)
    side = _side(rest, heads)
    named = phrases(f"scale.{side}").longest_in(rest) if side else ()
    middle = phrases("scale.middle").longest_in(words)
    is_beside_middle = set(middle) < set(named)  # above average
    if middle and len(middle) >= len(used) and not is_beside_middle:
        return Degree(0.0)
    if any(words[-2:] in phrases(f"quantity.{end}").all for end in ("under", "over")):
        return None  # "college or more" is a band
    negation = phrases("scale.not").longest_in(rest)
    if not (side or used or negation or heads.intersection(words)):
        return None
    if len(set(rest) - shared - {*named, *negation}) > _MOST_OWN_WORDS:
        return None
    if side in ("best", "worst") and not used:
        level = UTMOST
    if negation and level > 0:
        level = -level
    return Degree(level * _POLES.get(side, 1), side)

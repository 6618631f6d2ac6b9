"""What a whole answer means: don't know, none, other, yes and the like."""

import re
from functools import cache, lru_cache

from turas_pipeline.words.lexicon import keys_of, mentions, phrases, words_of

NON_ANSWERS = frozenset({"dont_know", "refused", "not_applicable", "not_asked"})
_RESIDUALS = NON_ANSWERS | {"none", "other"}
_TICKS = {"yes": True, "ticked": True, "no": False, "unticked": False}
_LONGEST_ANSWER = 120  # characters
_LEADING_CODE = re.compile(r"^\W*\d+\s*[-–.:=)\]]*\s*(?=[^\W\d])")
_PART_BREAK = re.compile(r"(?<!\b[Nn])/|[,;:()\[\]]|\s[-–]\s|\sor\s")


def _key(words: tuple[str, ...]) -> tuple[str, ...]:
    filler = phrases("answer.filler").all
    return tuple(sorted(word for word in words if (word,) not in filler))


@cache
def _meanings() -> dict[tuple[str, ...], str]:
    names = [name for name in keys_of("answer") if name != "filler"]
    return {
        _key(phrase): name for name in reversed(names) for phrase in phrases(f"answer.{name}").all
    }


@lru_cache(maxsize=50_000)
def meaning(answer: str) -> str:
    """The name of the `answer` list that the whole answer belongs to, or an empty string.

    The names are those of NON_ANSWERS, and none, other, yes, no, ticked, unticked, male and female.

    >>> [meaning(text) for text in ("Don't know/Refused (VOL.)", "Weiß ich nicht", "Sí")]
    ['dont_know', 'dont_know', 'yes']
    >>> meaning("Don't know much about them"), meaning("No, never"), meaning("Other (please say)")
    ('', '', 'other')
    """
    if len(answer) > _LONGEST_ANSWER:
        return ""
    known, text = _meanings(), _LEADING_CODE.sub("", answer)
    if whole := known.get(_key(words_of(text))):
        return whole
    parts = [part for part in _PART_BREAK.split(text) if _key(words_of(part))]
    first, *later = [known.get(_key(words_of(part)), "") for part in parts] or [""]
    if first in _RESIDUALS or {first} == set(later):  # as in "Oui / Yes"
        return first
    # "Unfamiliar (N/A)" is no answer, but "Neutral / no opinion" is the middle of a scale.
    if first or mentions(text, "scale.middle"):
        return ""
    return next((found for found in later if found in NON_ANSWERS), "")


def is_non_answer(answer: str) -> bool:
    """Whether it says don't know, refused, not applicable or not asked."""
    return meaning(answer) in NON_ANSWERS


def disclaims(answer: str) -> bool:
    """Whether it says "don't know" or "never used" among words of its own.

    >>> disclaims("I don't know this brand"), disclaims("Not at all useful"), disclaims("3k a 5k")
    (True, False, False)
    """
    said = words_of(answer)
    runs = {said[at : at + size] for size in (2, 3) for at in range(len(said))}
    runs = {run for run in runs if len("".join(run)) > len(run)}  # the k a of "da 300k a 1M"
    lists = ("dont_know", "not_applicable", "refused")
    found = any(runs & phrases(f"answer.{name}").all for name in lists)
    return found and not mentions(answer, "scale.middle")


def is_not_asked(answer: str) -> bool:
    """Whether it says that the question was not put."""
    return meaning(answer) == "not_asked"


def is_residual(answer: str) -> bool:
    """Whether it belongs at the end of a sorted list: other, none or a non-answer."""
    return meaning(answer) in _RESIDUALS


def tick(answer: str) -> bool | None:
    """True for yes or a ticked box, False for no or an empty one, and None for other words.

    >>> tick("Checked"), tick("nicht genannt"), tick("Bus")
    (True, False, None)
    """
    return _TICKS.get(meaning(answer))

"""Recognising a scale: by its words, by its labelled ends, or by its numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from turas_pipeline import words
from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Answer, Standing, people
from turas_pipeline.drafting.columns.wording import either
from turas_pipeline.words.degrees import UTMOST, degrees
from turas_pipeline.words.order import Reading, read_order
from turas_pipeline.words.quantities import open_end

_VALUED_POLES = {"good", "best", "bad", "worst"}  # agreeing is neither good nor bad
_USUAL_TOPS = (5, 7, 10)
_LONGEST = 11  # points
_SHORT_LABEL = 6  # words
_MOST_OFF_SCALE = 2  # answers
_WEEKLY = 52  # times a year
_NEAR = 1  # degrees closer than this come in either order
_DIP = 0.02  # of all answers; a smaller dip between two points is noise
_RELATED = 0.1  # the mean correlation of ratings by the same people is hardly ever lower
_OWN_NUMBER = re.compile(r"\W*?(-?\d{1,2})(?!\d|\s*[-–+]\s*\d).*|.*\D(\d{1,2})\)?", re.DOTALL)
_STATED_RANGE = re.compile(r"\b([01])\b\D{1,60}?\b([3-9]|10)\b")


@dataclass(frozen=True)
class FoundScale:
    """`points` run from the lowest score to the highest."""

    points: list[Answer]
    scores: list[float]
    nets: list[tuple[str, list[Answer]]]
    evidence: str
    better: str | None = None
    mean: str = ""  # its description; empty where the steps are too uneven for one
    is_numbered: bool = False
    is_sure: bool = True


def find_scale(block: Block) -> FoundScale | None:
    if block.is_bare:
        return _bare_scale(block)
    readings = [_anchored_scale, _worded_scale, _two_sided_scale, _rate_scale]
    if all(map(_anchor, block.real)):  # words name a net better than numbers do
        readings[:2] = [_worded_scale, _anchored_scale]
    return next(filter(None, (read(block) for read in readings)), None)


def natural_order(block: Block) -> list[Answer] | None:
    """The real answers in order, if their words have one. Those that have no place come last."""
    answers = _on_the_scale(block)
    if block.is_bare or not (reading := read_order(tuple(a.label for a in answers))):
        return None
    if block.is_numeric and _direction(reading.levels, reading.kind):
        return list(block.real)
    if block.is_numeric and not _outweighs_codes(reading, answers):
        return None
    if reading.kind == "degree" and len(set(reading.known)) < len(reading.known):
        return None  # two answers in one place show that some words were not understood
    # The unknown label of a scale is most often its worst, so the scale runs down to it.
    sign = -1 if reading.kind == "degree" and None in reading.levels else 1
    pairs = zip(answers, reading.levels, strict=True)
    levels = {answer: sign * level for answer, level in pairs if level is not None}
    return sorted(block.real, key=lambda answer: levels.get(answer, np.inf))


def _outweighs_codes(reading: Reading, answers: Sequence[Answer]) -> bool:
    """Three sentences can hold the words of a scale by chance."""
    are_sentences = any(len(answer.label.split()) > _SHORT_LABEL for answer in answers)
    return reading.is_complete and not (are_sentences and len(answers) <= 3)


def _direction(levels: Sequence[float | None], kind: str) -> int:
    """1 if the known levels rise with the codes, -1 if they fall, and 0 if they do neither."""
    known = [level for level in levels if level is not None]
    slack = _NEAR if kind == "degree" else 0
    sign = 1 if known[-1] > known[0] else -1
    return sign if all(sign * (b - a) >= -slack for a, b in pairwise(known)) else 0


def _worded_scale(block: Block) -> FoundScale | None:
    answers = _on_the_scale(block)
    are_numbered = own_numbers(block) is not None
    said = {a: (are_numbered and _anchor(a)) or a.label for a in answers}
    labels = tuple(said.values())
    reading = read_order(labels)
    if not reading or reading.kind not in ("degree", "frequency") or len(labels) > _LONGEST:
        return None
    is_graded = reading.kind == "degree"
    poles = {degree.pole for degree in degrees(labels) if degree and is_graded} - {""}
    # On "not at all difficult" to "very difficult", the net is of those who found it difficult.
    flip = -1 if poles and poles <= {"bad", "worst", "against"} else 1
    levels = {a: level and flip * level for a, level in zip(answers, reading.levels, strict=True)}
    direction = flip * _direction(reading.levels, reading.kind) if block.is_numeric else 0
    if direction and None not in (reading.levels[0], reading.levels[-1]):
        rising = answers[::direction]
    elif _outweighs_codes(reading, answers):
        rising, direction = sorted(answers, key=lambda answer: levels[answer] or 0), 0
    else:
        return None
    steps = [levels[answer] for answer in rising]
    keeps_codes = bool(direction) and _is_even(answers, block)
    points = answers if keeps_codes else rising
    scores = [answer.value for answer in points] if keeps_codes else _scores(steps)
    is_good_high = (flip > 0) == (points[-1] is rising[-1])
    top = _top_answers(rising, steps, is_graded, is_coded=bool(direction))
    # Text shows only the answers that were given, and without its lowest a mean would shift.
    is_whole = block.is_numeric or (steps[0] or 0) < 0
    evidence = "its labels are the words of a scale"
    if block.is_numeric and not direction:
        evidence += ", in another order than their codes"
    return FoundScale(
        points,
        scores,
        [(either([said[answer] for answer in top]), top)] if len(top) > 1 else [],
        evidence,
        ("high" if is_good_high else "low") if poles & _VALUED_POLES else None,
        _mean(points, scores) if is_graded and is_whole and len(points) > 3 else "",
    )


def _on_the_scale(block: Block) -> list[Answer]:
    """Beside a scale that is whole and balanced without it, a further answer is no point of it."""
    answers = [answer for answer in block.real if words.meaning(answer.label) != "other"]
    if len(answers) > 3 and not block.is_bare:
        # A "not sure" between the codes of a scale is its middle.
        middle = answers[1:-1] if block.is_numeric else []
        answers = [a for a in answers if a in middle or not words.disclaims(a.label)]
    if len(answers) > _LONGEST + _MOST_OFF_SCALE:
        return answers
    found = degrees([answer.label for answer in answers])
    levels = sorted(degree.level for degree in found if degree)
    is_balanced = len(set(levels)) == len(levels) > 3 and levels == [-v for v in reversed(levels)]
    has_middle = 0 in levels or (block.is_numeric and None not in found[1:-1])
    if is_balanced and has_middle and len(answers) - len(levels) <= _MOST_OFF_SCALE:
        return [answer for answer, degree in zip(answers, found, strict=True) if degree]
    return answers


def _is_even(answers: Sequence[Answer], block: Block) -> bool:
    """Whether the codes go up in ones. A "not sure" may hold the middle."""
    taken = {answer.value for answer in (*answers, *block.standing(Standing.ASIDE))}
    low, high = answers[0].value, answers[-1].value
    return block.is_whole and high - low < _LONGEST and taken >= set(range(int(low), int(high)))


def _scores(levels: Sequence[float | None]) -> list[float]:
    """From 1 up. A point that nobody chose keeps its place if the other side has its twin."""
    known = {level for level in levels if level is not None}
    above, below = {v for v in known if v > 0}, {-v for v in known if v < 0}
    # Many scales end in "excellent" and have no "terrible".
    lacks_a_twin = (below < above or above < below) and UTMOST not in above ^ below
    if len(known) == len(levels) and above and below and lacks_a_twin:
        steps = sorted(known | {-level for level in known})
        return [steps.index(level) + 1.0 for level in sorted(known)]
    return [place + 1.0 for place in range(len(levels))]


def _top_answers(
    rising: list[Answer], levels: list[float | None], is_graded: bool, is_coded: bool
) -> list[Answer]:
    """The upper side of a scale with a middle, else its upper half; the highest answer first."""
    size = len(rising)
    if not is_graded:
        return rising[::-1][:2] if size > 3 else []
    half = max(2, size // 2)
    lower = [at for at, level in enumerate(levels) if level is not None and level <= 0]
    cut = max(lower, default=0) + 1
    if 0 not in levels:
        cut = max(cut, size - half)
    last_out, first_in = levels[cut - 1], levels[min(cut, size - 1)]
    is_cut_clear = is_coded or abs((first_in or 0) - (last_out or 0)) >= _NEAR
    return rising[cut:][::-1] if is_cut_clear and first_in is not None else []


def _mean(points: Sequence[Answer], scores: Sequence[float]) -> str:
    ends = [f"{scores[at]:g} = {_anchor(points[at])}" for at in (0, -1) if _anchor(points[at])]
    span = [] if len(ends) == 2 else [f"{scores[0]:g} to {scores[-1]:g}"]
    return f"Mean ({', '.join([*span, *ends])})"


def _anchor(answer: Answer) -> str:
    """An answer's words, without its number."""
    if answer.is_number and not answer.is_labelled:
        return ""
    text = re.sub(r"^\W*\d+\b|\b\d+\W*$", "", answer.label).strip(" -–=:.\n")
    text = re.sub(r"^\((.*)\)$|^\)|\($", r"\1", text).strip(" -–=:.")
    return " ".join(text.split()) if answer.is_number else answer.label


def _two_sided_scale(block: Block) -> FoundScale | None:
    """Such as "very cold" to "very hot", where neither side is known but the degrees mirror."""
    points = block.real
    if not (block.is_numeric and 4 <= len(points) <= _LONGEST and _is_even(points, block)):
        return None
    levels = [degree and abs(degree.level) for degree in degrees([a.label for a in points])]
    half = len(points) // 2
    left = [level for level in levels[:half] if level]
    if levels[:half] != levels[::-1][:half] or left != sorted(set(left))[::-1] or len(left) < half:
        return None
    sides = (points[:half], points[::-1][:half])
    scores = [answer.value for answer in points]
    nets = [(either([answer.label for answer in side]), side) for side in sides]
    return FoundScale(
        points, scores, nets, "its labels mirror each other", mean=_mean(points, scores)
    )


def _rate_scale(block: Block) -> FoundScale | None:
    """How often, in times a week or a month. Its steps are too uneven for a mean."""
    answers = _on_the_scale(block)
    reading = read_order(tuple(answer.label for answer in answers))
    if not (reading and reading.kind == "rate" and reading.is_complete):
        return None
    rates = dict(zip(answers, reading.known, strict=True))
    rising = sorted(answers, key=rates.__getitem__)
    weekly = [answer for answer in rising if rates[answer] >= _WEEKLY]
    if not 1 < len(weekly) < len(rising) or open_end(weekly[0].label):
        return None
    points = answers if block.is_numeric and answers == rising[::-1] else rising
    nets = [(f"{weekly[0].label}, or more often", weekly)]
    return FoundScale(points, [], nets, "its labels say how often")


def own_numbers(block: Block) -> list[float] | None:
    """The number that respondents saw at each point, if only a few points have words."""
    points = block.real
    if not block.is_whole or not 3 <= len(points) <= _LONGEST:
        return None
    stated = [_OWN_NUMBER.fullmatch(answer.label) for answer in points]
    shifts = {
        int(found[1] or found[2]) - answer.value
        for answer, found in zip(points, stated, strict=True)
        if found and answer.is_labelled
    }
    worded = [a for a, found in zip(points[1:-1], stated[1:-1], strict=True) if not found]
    inner = len(points) - 2
    if len(shifts) > 1 or len(worded) > min(1, inner - 1):
        return None
    shift = shifts.pop() if shifts else 0
    return [answer.value + shift for answer in points]


def _anchored_scale(block: Block) -> FoundScale | None:
    scores, points = own_numbers(block), block.real
    if not scores or not 3 <= scores[-1] - scores[0] < _LONGEST or block.mentions("wording.count"):
        return None
    low, high = _anchor(points[0]), _anchor(points[-1])
    is_rating = block.mentions("wording.rating") or block.mentions("topic.nps")
    if not ((low and high) or is_rating) or len(
        {_anchor(a) for a in points[1:-1]} - {""}
    ) == 1 < sum(map(bool, map(_anchor, points[1:-1]))):
        return None
    ends = degrees([low, high])
    levels = [end.level if end else 0 for end in ends]
    is_reversed = levels[0] > levels[1] and all(end and end.pole for end in ends)
    is_reversed |= words.mentions(high, "quantity.never")
    has_good_end = levels[0] != levels[1] and any(end and end.pole in _VALUED_POLES for end in ends)
    scale = _numbered(points, scores, "its ends are labelled", is_reversed)
    return replace(
        scale, better=("low" if levels[0] > levels[1] else "high") if has_good_end else None
    )


def _numbered(
    points: list[Answer], scores: list[float], evidence: str, is_reversed: bool
) -> FoundScale:
    """Points that nobody chose are filled in."""
    shift = points[0].value - scores[0]
    known = dict(zip(scores, points, strict=True))
    scores = [float(score) for score in range(int(scores[0]), int(scores[-1]) + 1)]
    points = [
        known.get(s) or Answer(f"{s + shift:g}", f"{s + shift:g}", s + shift, 0) for s in scores
    ]
    end, best = (0, slice(2)) if is_reversed else (-1, slice(-2, None))
    name = " or ".join(f"{score:g}" for score in scores[best])
    if anchor := _anchor(points[end]):
        name += f", where {scores[end]:g} is {anchor}"
    else:
        name += f", on a scale of {scores[0]:g} to {scores[-1]:g}"
    return FoundScale(
        points,
        scores,
        [(name, points[best])],
        evidence,
        mean=_mean(points, scores),
        is_numbered=True,
    )


def _bare_scale(block: Block) -> FoundScale | None:
    """Numbers without labels may be codes or counts, so a scale needs evidence."""
    points = block.given
    if not block.is_whole or len(points) < 3 or block.subject or block.mentions("wording.count"):
        return None
    low, top = int(points[0].value), int(points[-1].value)
    stated = _STATED_RANGE.search(block.wording)
    is_rating = block.mentions("wording.rating")
    # Whoever gave the columns short names may have turned some words into codes, too.
    is_as_asked = not block.is_single or " " in block.wording
    if (
        stated
        and int(stated[1]) <= low
        and top <= int(stated[2])
        and (is_rating or top == int(stated[2]))
    ):
        low, top, evidence = int(stated[1]), int(stated[2]), "its wording states the scale"
    elif (
        top not in _USUAL_TOPS
        or low < (0 if top == 10 else 1)
        or (tails_off(block) and not is_rating)
    ):
        return None
    elif is_rating:
        evidence = "its wording asks for a rating"
    elif block.mentions("wording.codes") and (block.is_single or not block.has_link):
        return None
    elif block.style.in_words and is_as_asked and not block.mentions("wording.amount"):
        evidence = "the file's other answers are words, so these numbers look like a rating"
    elif _are_related_ratings(block):
        evidence = "the siblings share one range and one peak, and rise and fall together"
    else:
        return None
    ends = [Answer(str(end), str(end), end, 0) for end in (min(low, 1), top)]
    points = sorted({a.value: a for a in (*ends, *points)}.values(), key=lambda a: a.value)
    scale = _numbered(points, [answer.value for answer in points], evidence, is_reversed=False)
    return replace(scale, is_sure=False)


def tails_off(block: Block) -> bool:
    """Whether the answers crowd at the low end and thin out, as counts do."""
    points = block.given
    peak = max(points, key=lambda answer: answer.count)
    upper = [answer for answer in points if answer.value > 2 / 3 * points[-1].value]
    return peak.value <= 2 and points[0].value >= 0 and people(upper) < 0.05 * people(points)


def _are_related_ratings(block: Block) -> bool:
    if len(block.columns) < 3:
        return False
    counts = np.array([answer.count for answer in block.given])
    steps, peak = np.diff(counts) / counts.sum(), int(counts.argmax())
    if (steps[:peak] < -_DIP).any() or (steps[peak:] > _DIP).any():
        return False
    numbers = np.ma.masked_invalid(block.numbers)
    scores = ((numbers.T - numbers.mean(axis=1)) / numbers.std(axis=1)).T
    filled = (~np.ma.getmaskarray(scores)).astype(float)
    products = scores.filled(0) @ scores.filled(0).T / np.maximum(filled @ filled.T, 1)
    return bool(np.abs(products[np.triu_indices(len(products), 1)]).mean() > _RELATED)

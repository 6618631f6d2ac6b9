"""Codes without a label that are no real answers. Siblings share one list of them."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from turas_pipeline.drafting.columns.profile import Answer, Profile, Standing, people
from turas_pipeline.readers.spelling import EXACT_BELOW

_HIGH_CODE = re.compile(r"9+[5-9]|7{2,}|8{2,}|6{2,}")
_NEGATIVE_CODE = re.compile(r"-([1-9]|9+[0-9]|([5-8])\2+)")
_LONGEST_SCALE = 12
_STRAY_SHARE = 0.15  # more people than this in unlabelled codes, and the labels are only anchors
_SLIP_SHARE = 0.05  # up to here they are slips of data entry, and leave the base
_WORDS_SHARE = 0.1  # of the answers to a question that asks for a number
_MOST_WORDS = 40


def without_odd_codes(columns: Sequence[Profile]) -> list[Profile]:
    """The columns, with each odd code set aside or made void."""
    votes: Counter[float] = Counter()
    for column in columns:
        found = _beyond_the_rest(column)
        for answer in _bare(column):
            if _HIGH_CODE.fullmatch(answer.code) or answer.value in found:
                votes[answer.value] += 1 if answer.value in found else -1
    high = {value for value, vote in votes.items() if vote > 0}
    negative = _negative_codes([answer for column in columns for answer in column.real])
    return [_judged(column, high, negative) for column in columns]


def _judged(column: Profile, high: set[float], negative: set[float]) -> Profile:
    odd = {a.code: Standing.ASIDE for a in _bare(column) if a.value in high}
    odd |= {a.code: Standing.VOID for a in _bare(column) if a.value in negative}
    odd |= {a.code: Standing.VOID for a in _bare(column) if _is_absurd(a, column)}
    strays = [answer for answer in _strays(column) if answer.code not in odd]
    are_slips = people(strays) <= _SLIP_SHARE * column.base
    odd |= {answer.code: Standing.VOID if are_slips else Standing.ASIDE for answer in strays}
    odd |= {answer.code: Standing.ASIDE for answer in _words_among_numbers(column)}
    return column.judged(lambda answer: odd.get(answer.code, Standing.REAL)) if odd else column


def _is_absurd(answer: Answer, column: Profile) -> bool:
    """A number too long to add up, among ordinary ones."""
    return abs(answer.value) >= EXACT_BELOW and answer.count <= _SLIP_SHARE * column.base


def _bare(column: Profile) -> list[Answer]:
    return [answer for answer in column.real if answer.is_number and not answer.is_labelled]


def _negative_codes(answers: Sequence[Answer]) -> set[float]:
    """-1, -9 or -99 beside answers that are never negative, unless the scale is -2 to 2."""
    values = {answer.value for answer in answers if answer.is_number}
    negative = {value for value in values if value < 0}
    suspects = {
        answer.value
        for answer in answers
        if not answer.is_labelled and _NEGATIVE_CODE.fullmatch(answer.code)
    }
    top = max(values, default=0)
    if 0 in values and -top in negative and top <= _LONGEST_SCALE:
        return {value for value in suspects if value < -top}
    others = negative - suspects
    return {value for value in suspects if value < 2 * min(others, default=0)}


def _beyond_the_rest(column: Profile) -> set[float]:
    """Codes such as 99, or the 9 of 1, 2, 3, 4, 5, 9, that a gap parts from the answers."""
    suspects = {answer.value for answer in _bare(column) if _HIGH_CODE.fullmatch(answer.code)}
    rest = [
        a.value for a in column.real if a.is_number and a.value >= 0 and a.value not in suspects
    ]
    if not rest:
        return set()
    found = {value for value in suspects if value > 2 * rest[-1]}
    if column.mentions("wording.count") or column.mentions("wording.amount") or rest[0] != 1:
        return found
    for place, (before, after) in enumerate(pairwise(rest), 1):
        tail = rest[place:]
        if before == place > 1 and after > before + 1 and tail[-1] == 9 and tail[0] >= 7:
            return found | (set(tail) & {answer.value for answer in _bare(column)})
    return found


def _strays(column: Profile) -> list[Answer]:
    """A few codes without a label never outvote the labels."""
    labelled = [answer.value for answer in column.real if answer.is_labelled and answer.is_number]
    if len(labelled) < 2:
        return []
    low, high = min(labelled), max(labelled)
    are_anchors = len(labelled) <= 3 and high - low + 1 > len(labelled)
    strays = [a for a in _bare(column) if not (are_anchors and low < a.value < high)]
    return strays if people(strays) <= _STRAY_SHARE * column.base else []


def _words_among_numbers(column: Profile) -> list[Answer]:
    """What a few typed where the rest gave a number, such as "about five"."""
    typed = [answer for answer in column.real if not answer.is_number]
    is_few = people(typed) <= _WORDS_SHARE * column.base and len(typed) <= _MOST_WORDS
    are_bands = any(answer.count > max(3, 0.02 * column.base) for answer in typed)
    return typed if is_few and not are_bands and not column.is_labelled else []

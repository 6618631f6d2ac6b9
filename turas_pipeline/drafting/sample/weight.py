"""Which column weights the sample."""

import re
from collections.abc import Sequence

import numpy as np

from turas_pipeline import words
from turas_pipeline.drafting.columns.profile import Profile
from turas_pipeline.drafting.model import Doubt, Guess, setting_change, skipped
from turas_pipeline.drafting.sample.records import is_named
from turas_pipeline.readers.spelling import listing

_NAME = re.compile(r"\w{0,10}(weight|wgt|wght|wt)\w{0,8}|w|w_\w+", re.IGNORECASE)
_COVERAGE = 0.85  # of the rows; a weight for fewer belongs to a part of the sample
_SAME_COVERAGE = 0.01
_BODY_WEIGHTS = (35, 250)  # the median adult, in kilograms or pounds
_LONGEST_SCALE = 11
_SAME_WEIGHT = 0.99  # the correlation of two weights that differ only in their scale


def guess_weight(columns: Sequence[Profile], declared: str) -> tuple[str | None, list[Guess]]:
    """The weight, and a guess for each column that looks like one."""
    has_height = any(words.demographic(column.wording) == "body" for column in columns)
    found = [c for c in columns if c.name == declared or _could_weight(c, has_height)]
    chosen, evidence, doubt = _choose(found, declared)
    change = setting_change("weight_variable", "Name another weight, or clear it for none.")
    guesses = [skipped(c.name, "it is a weight") for c in found if c is not chosen]
    if not chosen:
        change = setting_change("weight_variable", "Name the weight, if there is one.")
        return None, [
            Guess("Weight", "The study is unweighted.", (), evidence, doubt, change),
            *guesses,
        ]
    reading = "The weight."
    if lacking := round((1 - _coverage(chosen)) * len(chosen.variable.codes)):
        reading, doubt = (
            f"The weight. It leaves out {lacking:,} respondents who have none.",
            Doubt.STUDY,
        )
    return chosen.name, [Guess(chosen.name, reading, (), evidence, doubt, change), *guesses]


def _choose(found: list[Profile], declared: str) -> tuple[Profile | None, str, Doubt]:
    if declared and (named := [column for column in found if column.name == declared]):
        return named[0], "the file declares it", Doubt.SURE
    if not found:
        return None, "no column looks like a weight", Doubt.SURE
    best = max(map(_coverage, found))
    if best < _COVERAGE:
        return (
            None,
            f"{listing(c.name for c in found)} would leave out much of the sample",
            Doubt.STUDY,
        )
    covering = [column for column in found if _coverage(column) >= best - _SAME_COVERAGE]
    if len(found) == 1:
        return found[0], "its name and its values are those of a weight", Doubt.SURE
    if len(covering) == 1:
        return covering[0], f"of {len(found)} weights, it covers most of the sample", Doubt.STUDY
    final = [column for column in covering if column.mentions("fieldwork.final")]
    plain = [
        column
        for column in covering
        if len(words.words_of(column.name)) == 1 and words.mentions(column.name, "fieldwork.weight")
    ]
    if len(preferred := final or plain) == 1:
        return (
            preferred[0],
            f"of {len(found)} weights, its name is that of the main one",
            Doubt.STUDY,
        )
    if np.corrcoef([_weights(column) for column in covering]).min() > _SAME_WEIGHT:
        return covering[0], "the other weights differ only in their scale", Doubt.SURE
    return None, f"nothing says which of {listing(c.name for c in covering)} to use", Doubt.STUDY


def _weights(column: Profile) -> np.ndarray:
    return np.nan_to_num(column.numbers)


def _coverage(column: Profile) -> float:
    return float((_weights(column) > 0).mean())


def _could_weight(column: Profile, has_height: bool) -> bool:
    is_weight = _NAME.fullmatch(column.name) or is_named(column, "fieldwork.weight")
    if not (is_weight and column.is_numeric and len(column.given) > 1) or column.is_labelled:
        return False
    if (
        column.given[0].value < 0
        or column.mentions("fieldwork.body_weight")
        or "?" in column.wording
    ):
        return False
    if column.is_whole and column.given[-1].value <= _LONGEST_SCALE:
        return False
    is_rounded = all(round(answer.value, 1) == answer.value for answer in column.given)
    is_body_sized = _BODY_WEIGHTS[0] <= np.nanmedian(column.numbers) <= _BODY_WEIGHTS[1]
    return not (is_body_sized and (has_height or is_rounded))

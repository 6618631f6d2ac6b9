"""The points of a scale that an export wrote as words."""

import re

import numpy as np

from turas_pipeline import words
from turas_pipeline.readers.spelling import fold
from turas_pipeline.readers.table import Variable

# Text exports write a scale's ends as "0 - Not at all likely" or "Extremely likely (10)".
_ANCHORS = (
    re.compile(r"(-?[0-9]{1,2})(?: *[-–=:.)] *| *\(| *\n)[^\W\d][^0-9]*"),
    re.compile(r"[^\W\d][^0-9]*?(?: *[-–=:] *| *\(| *\n)([0-9]{1,2})\)?"),
    re.compile(r"(0|10) ?[A-Za-z ]+ likely"),
    re.compile(r"[A-Za-z ]+ likely ?(0|10)"),
)
_FIGURE_AND_WORDS = re.compile(r"([0-9]{1,2}) ?([^\W\d][^0-9]*)|([^\W\d][^0-9]*?) ?([0-9]{1,2})")
_DAY_AND_MONTH = re.compile(r"[0-9]+-[A-Za-z]{3}|[A-Za-z]{3}-[0-9]+")  # Excel's 1-5
_MOST_WORDS = 30
_USUAL_SCALES = ((1, 5), (1, 7), (0, 10), (1, 10), (1, 6), (1, 9))
_LIKELY = re.compile(r"likely|probab|prováv|wahrscheinlich|waarschijnlijk", re.IGNORECASE)
_PAST_SEVEN_POINTS = 7  # an inner point this high belongs to no scale of seven or fewer


def scale_anchors(variable: Variable) -> dict[str, str]:
    """The codes of labelled scale points, if the column is a scale."""
    is_word = np.isnan(variable.values)
    if variable.value_labels or not 0 < is_word.sum() < _MOST_WORDS:
        return {}
    texts = variable.texts.filter(is_word).to_pylist()
    found = {
        word: match[1]
        for word in texts
        for pattern in _ANCHORS
        if (match := pattern.fullmatch(_plain(word))) and not _DAY_AND_MONTH.fullmatch(word)
    }
    if not is_word.all():
        numbers = set(variable.values[~is_word].tolist())
        found = {**_numbered_ends(texts, numbers), **found} or _worded_ends(texts, numbers)
    elif not all(word in found or words.is_non_answer(word) for word in texts):
        return {}
    has_one_wording = len(set(found.values())) == len(set(map(fold, found)))
    return found if has_one_wording else {}


def _plain(text: str) -> str:
    return text.replace("\xa0", " ").replace("—", "-")


def _numbered_ends(texts: list[str], numbers: set[float]) -> dict[str, str]:
    """Ends such as `1 Very poor` and `Excellent 5`, which lie beyond the bare numbers."""
    found = {}
    for text in texts:
        if match := _FIGURE_AND_WORDS.fullmatch(_plain(text)):
            code, said = match[1] or match[4], match[2] or match[3]
            if words.pole(said) and not min(numbers) <= int(code) <= max(numbers):
                found[text] = code
    return found


def _worded_ends(texts: list[str], numbers: set[float]) -> dict[str, str]:
    """Ends with no figure, such as Very poor and Excellent around 2, 3 and 4."""
    if not numbers <= set(range(1, 10)) or any(map(_FIGURE_AND_WORDS.fullmatch, texts)):
        return {}
    poles = {text: words.pole(text) for text in texts if not words.is_non_answer(text)}
    if 0 in poles.values():
        return {}
    # With every inner point present the scale is known; a likelihood runs from 0 to 10 anyway.
    scales = [(low, high) for low, high in _USUAL_SCALES if numbers == set(range(low + 1, high))]
    if all(map(_LIKELY.search, poles)) and max(numbers) >= _PAST_SEVEN_POINTS:
        scales = [(0, 10)]
    return {text: str(scales[0][pole > 0]) for text, pole in poles.items()} if scales else {}

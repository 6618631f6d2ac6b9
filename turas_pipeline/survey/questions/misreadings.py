"""Answers that are read as written, but that may not mean what the config takes them for."""

import re
from collections.abc import Iterator
from math import isnan

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.syntax.code_syntax import thousands_groups
from turas_pipeline.errors import Notice
from turas_pipeline.readers.spelling import (
    NULL_WORDS,
    NUMBER,
    code_key,
    listed_codes,
    listing,
)
from turas_pipeline.survey.questions.choices import Choice
from turas_pipeline.survey.questions.question import Question
from turas_stats._types import Bools, Floats

_FILLER_CODES = np.array(
    [77, 88, *range(96, 100), 888, *range(996, 1000), 9998, *(10**n - 1 for n in range(4, 13))]
)
_FIVE_AND_FILLERS = frozenset({0, 1, 2, 3, 4, 5, 8, 9})  # where 8 and 9 stand for no answer
_MADE_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-[a-z]{3}|[a-z]{3}-\d\d|\d\d?/\d\d?/\d{4}")
_BAND = re.compile(r"\d+-\d+|\d+ ?\+")
_FILLER = re.compile(r"9+[6-9]|([678])\1+")  # 99, 998, 77
_FAR_OFF = 3  # times the largest other answer
_MOST_NEGATIVE_CODES, _LOWEST_CODE = 6, -9
_MOST_CHECKED = 2000
_RESCORE = "give every answer its score under OptionValue on the Options sheet."
OFF_SCALE = (*words.NON_ANSWERS, "other")  # the meanings that are no point of a scale


def reading_remarks(question: Question) -> list[Notice]:
    return [Notice("Medium", "Data_Reading", *remark) for remark in question.remarks]


def answer_doubts(question: Question, used: Bools) -> Iterator[Notice]:
    """For a question whose answers are counted. `used` marks the choices in its base."""
    name = question.name
    yield from reading_remarks(question)
    positions = np.flatnonzero(used & np.isnan(question.values))[:_MOST_CHECKED]
    if not (texts := [choice for at in positions if (choice := question.choices[at]).occurs]):
        return
    if nulls := [
        c.code for c in texts if c.key in NULL_WORDS and not (c.option or c.labels or c.unticked)
    ]:
        message = f"{listing(nulls)} in {name} is counted as an answer."
        advice = f"If it means no answer, Missing_Values = {nulls[0]} would drop it."
        yield Notice("Medium", "Possible_Missing", message, advice)
    dates = [choice.code for choice in texts if _MADE_DATE.fullmatch(choice.key)]
    if dates and any(_BAND.fullmatch(choice.key) for choice in texts):
        message = f"{name} holds {listing(dates)} among bands: Excel may have made dates of some."
        advice = "Export the data again, and keep this column in the Text format."
        yield Notice("High", "Data_Reading", message, advice)
    given = [choice for choice in texts if choice.key not in NULL_WORDS and not choice.labels]
    strays = [
        choice
        for choice in given
        if not (choice.option or choice.meaning or re.search(r"\d", choice.key))
    ]
    if strays and not question.multi and question.variable.share_of_words < 0.2:
        message = f"{name} holds numbers, but {listing(c.code for c in strays)} is in its base too."
        advice = "If it means that the question was not asked, Exclude_Codes would leave it out."
        yield Notice("Medium", "Possible_Missing", message, advice)
    twins = [
        c.code
        for c in given
        if c.key.endswith((".", ",", ";", "!")) and question.find(c.key[:-1]) is not None
    ]
    if twins:
        message = f"{name} holds {listing(twins)} with and without the last mark, as two answers."
        yield Notice("Medium", "Data_Reading", message, "List both spellings, or mend the data.")
    if not question.by_column and (example := _list_of_answers(question, texts)):
        message = f"{name} holds {example!r}, which looks like several answers but counts as one."
        advice = "If so, set Multi_Separator to the sign between them."
        yield Notice("High", "Data_Reading", message, advice)


def _list_of_answers(question: Question, texts: list[Choice]) -> str:
    """An answer that holds another. Prose has commas too, so they need more evidence."""
    with_comma: set[str] = set()
    for text in (choice.code for choice in texts if not (choice.option or choice.labels)):
        codes = listed_codes(text)
        keys = [key for key in map(code_key, codes or re.split("[,;|]", text)) if key]
        known = {key for key in keys if question.find(key) is not None}
        if not known or len(keys) < 2 or len(set(keys)) < len(keys):
            continue
        if codes or "," not in text or len(known) == len(keys) or known & with_comma:
            return text
        with_comma |= known
    return ""


def ambiguity(question: Question, decimal_mark: str | None) -> str:
    """Why the answers cannot be counted, when 1,2 may be two codes or one number."""
    variable, name = question.variable, question.name
    if question.separator == ",":
        joined = [c.code for c in question.choices if _is_joined(question, c)]
        if joined and len(joined) < len(question.choices):
            return (
                f"{name} holds {listing(joined)}: a spreadsheet has probably read a list of codes "
                "as a number. Export the data again, and keep this column in the Text format."
            )
    if question.multi or question.derived or decimal_mark or len(variable.values) > _MOST_CHECKED:
        return ""
    answers = zip(variable.answers, variable.missing, strict=True)
    pairs = [text.split(",") for text, missing in answers if "," in text and not missing]
    pairs = [pair for pair in pairs if all(map(str.isdigit, pair))]
    is_half_points = len(pairs) > 1 and all(pair[-1] == "5" for pair in pairs)
    could_be_lists = all(len(set(pair)) == 2 and pair[1][0] != "0" for pair in pairs)
    if pairs and could_be_lists and not is_half_points and (variable.values % 1 > 0).any():
        return (
            f"{name} holds {','.join(pairs[0])!r}, which could be two codes or one number. Set "
            "Multi_Separator for codes, or Data_Decimal for a number."
        )
    return ""


def _is_joined(question: Question, choice: Choice) -> bool:
    """Whether it is what a spreadsheet makes of the list 1,2 or 101,102."""
    parts = (question.find(group) for group in thousands_groups(choice.code))
    return not choice.labels and (choice.value % 1 > 0 or any(at is not None for at in parts))


def negative_codes(values: Floats) -> Bools:
    """The negative numbers that are no part of the scale: -99, or -1 beside 1 to 5."""
    below, rest = values[values < 0], values[values >= 0]
    if not len(rest) or not 0 < len(below) <= _MOST_NEGATIVE_CODES or (below % 1).any():
        return np.zeros(len(values), dtype=bool)
    is_filler = np.array([bool(_FILLER.fullmatch(f"{-value:.0f}")) for value in below])
    small, above = below[~is_filler], rest[rest > 0]
    # A scale around zero reaches about as far down as up, and most points have their opposite.
    lowest = small.min(initial=0)
    reaches_as_far = abs(rest.max() + lowest) <= (1 if 0 in rest else 0)
    is_mirrored = 2 * np.isin(above, -small).sum() > len(above)
    is_scale = (reaches_as_far and is_mirrored) or lowest < _LOWEST_CODE
    return np.isin(values, below[is_filler] if is_scale else below)


def filler_codes(values: Floats, is_amount: bool) -> Bools:
    """The numbers that stand far off from the rest, and look like codes for no answer."""
    odd, sizes = negative_codes(values), np.abs(values)
    is_filler = sizes >= _FILLER_CODES[0]
    if is_filler.any():
        is_filler = np.isin(sizes, _FILLER_CODES)
    others = values[~is_filler & ~odd & ~np.isnan(values)]
    if len(others):
        odd |= is_filler & (sizes > _FAR_OFF * np.abs(others).max())
        if not is_amount and 4 < len(others) <= len(_FIVE_AND_FILLERS):
            odd |= (values >= 8) & _FIVE_AND_FILLERS.issuperset(others.tolist())
    return odd


def scale_doubts(question: Question, used: Bools) -> Iterator[Notice]:
    """For a mean, whose scores may not be the scale that the labels describe."""
    name, choices = question.name, question.choices.listed
    yield from reading_remarks(question)
    given = [choice for choice, is_used in zip(choices, used, strict=False) if is_used]
    scored = [c for c in given if c.option and c.option.recodes and c.option.score is not None]
    advice = f"To mend this, {_RESCORE}"
    if scored:
        is_moved = any(c.option and abs(c.value - (c.option.score or 0)) > 0 for c in scored)
        if is_moved and (rest := listing(c.title for c in given if c not in scored)):
            message = f"Some answers of {name} have a new score, but {rest} keeps its code."
            yield Notice("High", "Data_Reading", message, advice)
        return
    if not (labelled := [choice for choice in given if choice.labels and not isnan(choice.value)]):
        return
    for choice in labelled:
        if NUMBER.fullmatch(choice.title) and abs(float(choice.title) - choice.value) > 0:
            message = f"The mean uses codes, but {name} labels its {choice.code} as {choice.title}."
            yield Notice(
                "High", "Data_Reading", message, f"If the labels are the scale, {_RESCORE}"
            )
            return
    points = sorted((c for c in labelled if c.meaning not in OFF_SCALE), key=lambda c: c.value)
    order = (
        words.in_order([choice.title for choice in points]) if len(points) == len(given) else None
    )
    known = np.unique(question.values[~question.no_answer & ~np.isnan(question.values)])
    steps = np.diff(known)
    if order and order not in (sorted(order), sorted(order, reverse=True)):
        shown = listing((f"{c.code} ({c.title})" for c in points), 7)
        message = f"The codes of {name} do not follow the order of its labels: {shown}."
        yield Notice("High", "Data_Reading", message, advice)
    elif len(points) == len(known) > 3 and (steps[:-1] == 1).all() and steps[-1] > 1:
        last = points[-1]
        message = (
            f"The mean of {name} counts {last.title!r} as {last.code}, though the codes before it "
            f"run to {points[-2].code}."
        )
        yield Notice(
            "High", "Data_Reading", message, f"If it is the next point of the scale, {_RESCORE}"
        )

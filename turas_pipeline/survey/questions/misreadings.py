"""Answers that are read as written, but that may not mean what the config takes them for."""

import re
from collections.abc import Iterator

import numpy as np

from turas_pipeline.config.syntax.code_syntax import thousands_groups
from turas_pipeline.errors import Notice
from turas_pipeline.readers.spelling import (
    NULL_WORDS,
    NUMBER,
    code_key,
    listed_codes,
    listing,
    means_no_answer,
)
from turas_pipeline.survey.questions.question import Choice, Question
from turas_stats._types import Bools

_FILLER_CODES = (*range(96, 100), 88, 77, *range(996, 1000), 888, 9998, 9999, 99999, 999999)
_MADE_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-[a-z]{3}|[a-z]{3}-\d\d|\d\d?/\d\d?/\d{4}")
_BAND = re.compile(r"\d+-\d+|\d+ ?\+")
_MOST_CHECKED = 2000


def answer_doubts(question: Question, used: Bools) -> Iterator[Notice]:
    """For a question whose answers are counted. `used` marks the choices in its base."""
    name = question.name
    for message, advice in question.remarks:
        yield Notice("Medium", "Data_Reading", message, advice)
    positions = np.flatnonzero(used & np.isnan(question.values))[:_MOST_CHECKED]
    words = [choice for at in positions if (choice := question.choices[at]).occurs]
    if nulls := [c.code for c in words if c.key in NULL_WORDS and not (c.option or c.labels)]:
        message = f"{listing(nulls)} in {name} is counted as an answer."
        advice = f"If it means no answer, Missing_Values = {nulls[0]} would drop it."
        yield Notice("Medium", "Possible_Missing", message, advice)
    dates = [choice.code for choice in words if _MADE_DATE.fullmatch(choice.key)]
    if dates and any(_BAND.fullmatch(choice.key) for choice in words):
        message = f"{name} holds {listing(dates)} among bands: Excel may have made dates of some."
        advice = "Export the data again, and keep this column in the Text format."
        yield Notice("High", "Data_Reading", message, advice)
    given = [choice for choice in words if choice.key not in NULL_WORDS and not choice.labels]
    strays = [choice for choice in given if not (choice.option or re.search(r"\d", choice.key))]
    if strays and not question.multi and question.variable.share_of_words < 0.2:
        message = f"{name} holds numbers, but {listing(c.code for c in strays)} is in its base too."
        yield Notice("Medium", "Possible_Missing", message, "Exclude_Codes would leave it out.")
    twins = [
        c.code
        for c in given
        if c.key.endswith((".", ",", ";", "!")) and question.find(c.key[:-1]) is not None
    ]
    if twins:
        message = f"{name} holds {listing(twins)} with and without the last mark, as two answers."
        yield Notice("Medium", "Data_Reading", message, "List both spellings, or mend the data.")
    if not question.by_column and (example := _list_of_answers(question, words)):
        message = f"{name} holds {example!r}, which looks like several answers but counts as one."
        advice = "If so, set Multi_Separator to the sign between them."
        yield Notice("High", "Data_Reading", message, advice)


def _list_of_answers(question: Question, words: list[Choice]) -> str:
    """An answer that holds another. Prose has commas too, so they need more evidence."""
    with_comma: set[str] = set()
    for text in (choice.code for choice in words if not (choice.option or choice.labels)):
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
    if question.multi or decimal_mark or len(variable.values) > _MOST_CHECKED:
        return ""
    pairs = [text.split(",") for text in variable.answers if not text.isdigit() and "," in text]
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


def scale_doubts(question: Question, used: Bools) -> Iterator[Notice]:
    """For a mean."""
    name, values = question.name, question.values
    is_filler = np.isin(np.abs(values), _FILLER_CODES)
    others = values[used & ~is_filler & ~np.isnan(values)]
    odd = np.zeros_like(used)
    if len(others):
        odd = is_filler & (
            (values > 3 * np.abs(others).max()) | ((values < 0) & (others.min() >= 0))
        )
        if np.isin(others, (-9, -8, -7, -1, 0, 1, 2, 3, 4, 5, 8, 9)).all() and len(others) > 4:
            odd |= (values >= 8) | (values <= -7)
    labelled = np.flatnonzero(used & question.where(lambda choice: bool(choice.labels)))
    for at in labelled:
        odd[at] |= means_no_answer(question.choices[at].title)
    if found := [question.choices[at] for at in np.flatnonzero(odd & used)]:
        shown = listing(f"{c.code} ({c.title})" if c.labels else c.code for c in found)
        message = f"The mean of {name} includes {shown}, which may stand for no answer."
        yield Notice("High", "Possible_Missing", message, "If so, add it to Exclude_Codes.")
    for choice in (question.choices[at] for at in labelled):
        if NUMBER.fullmatch(choice.title) and abs(float(choice.title) - choice.value) > 0:
            message = f"The mean uses codes, but {name} labels its {choice.code} as {choice.title}."
            yield Notice("High", "Data_Reading", message, "Recode it if the labels are the scale.")
            break

"""The columns that record the interview, and others that are no questions."""

import re
from collections.abc import Sequence

import numpy as np

from turas_pipeline import words
from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Profile
from turas_pipeline.drafting.columns.siblings import is_write_in
from turas_pipeline.drafting.model import Doubt
from turas_pipeline.words.platforms import platform_records, platform_writes

_DATE = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?.*|\d\d?[/.-]\d\d?[/.-]\d{2,4}([ ,].*)?|\d\d?:\d\d(:\d\d)?( [AP]M)?"
)
_ATTACHMENT = re.compile(r"\S+\.(jpe?g|png|gif|heic|pdf|mp[34]|m4a|wav|amr|3gp)", re.IGNORECASE)
_TASK = re.compile(r"task\W*\d+", re.IGNORECASE)
_MOST_TASK_ANSWERS = 11  # more are no choice and no rating
_PLACE = re.compile(r"(\w+ )?[A-F1-6]")
_SHORT_LABEL = 7  # words; a longer one is a question that mentions the word
_FEWEST_ANSWERS = 10
_FEWEST_IDS = 20
_PASS_RATE = 0.7  # of respondents, who give the answer that a check asks for
_CONSENT_RATE = 0.9
_LONG_NUMBER = 1e6
_WRITE_IN = "it holds what people typed beside an answer"
_OF_THE_INTERVIEW = "it describes the interview, not the answers"


def records(columns: Sequence[Profile]) -> dict[str, str]:
    """Why each plain record is no question. These are set aside before siblings are sought."""
    written = platform_records(column.code for column in columns)
    found = {}
    for column in columns:
        label = column.variable.label
        is_legacy = re.fullmatch(r"V\d+", column.name) and platform_writes("records", label)
        is_asked = (
            len(label.split()) > _SHORT_LABEL
            and "_DO" not in column.name
            and not platform_writes("records", label)
        )
        if (
            (column.code in written and not is_asked)
            or is_legacy
            or platform_writes("labels", label)
        ):
            found[column.name] = _OF_THE_INTERVIEW
        elif column.given and all(platform_writes("outcomes", a.label) for a in column.given):
            found[column.name] = "it says how each interview ended, and unfinished ones stay in"
        elif _is_check(column):
            found[column.name] = "it checks that the respondent is a person who pays attention"
        elif _is_consent(column):
            found[column.name] = "it asks for consent to take part"
        elif column.name.endswith("_TEXT") and not column.is_numeric:
            found[column.name] = _WRITE_IN
        elif is_date(column):
            found[column.name] = "it is a date or a time"
        elif column.given and all(_ATTACHMENT.fullmatch(a.code) for a in column.given):
            found[column.name] = "it names attached files"
        elif _TASK.fullmatch(column.wording) and column.distinct > _MOST_TASK_ANSWERS:
            found[column.name] = "it says which task of a choice experiment was shown"
        elif _is_serial(column) or words.mentions(column.wording, "fieldwork.own_code"):
            found[column.name] = "it is an id"
        elif column.wording.endswith("[]"):
            found[column.name] = "it is an item without a name"
    return found


def _is_check(column: Profile) -> bool:
    name = [word for word in words.words_of(column.name) if len(word) > 1 and not word.isdigit()]
    is_named_so = len(name) == 1 and words.mentions(name[0], "fieldwork.check_name")
    is_passed = any(answer.count > _PASS_RATE * column.base for answer in column.given)
    return (is_named_so and is_passed) or words.mentions(
        f"{column.name} {column.variable.label}", "fieldwork.check"
    )


def _is_consent(column: Profile) -> bool:
    is_given = any(answer.count > _CONSENT_RATE * column.base for answer in column.given)
    return is_given and column.distinct <= 2 and words.mentions(column.wording, "fieldwork.consent")


def _is_serial(column: Profile) -> bool:
    """Each row has a number of its own, and they go up in equal steps."""
    if not (column.is_whole and column.distinct == column.base >= _FEWEST_IDS):
        return False
    return len(np.unique(np.diff(np.sort(column.variable.values)))) == 1


def is_date(column: Profile) -> bool:
    dates = [answer for answer in column.given if _DATE.fullmatch(answer.code)]
    return column.variable.is_date or len(dates) > 0.9 * len(column.given)


def why_no_question(block: Block, is_recognised: bool, is_scale: bool) -> tuple[str, Doubt]:
    """Why a column without siblings is not reported; an empty reason if it is."""
    column = block.columns[0]
    if not column.base:
        return "it has no answers", Doubt.SURE
    if _is_id(column):
        return "it is an id", Doubt.SURE
    is_rating = is_scale and (not block.is_bare or block.mentions("wording.rating"))
    if not is_rating and block.subject in ("", "birth") and _is_fieldwork(column):
        return _OF_THE_INTERVIEW, Doubt.SURE
    if is_write_in(column):
        return _WRITE_IN, Doubt.SURE
    if column.base < min(_FEWEST_ANSWERS, len(column.variable.codes) / 2):
        return f"only {column.base} answered it", Doubt.SURE
    if _is_listed_ranking(column):
        return "it holds a ranking as a list, and Turas needs a column for each item", Doubt.WORDING
    if is_recognised:
        return "", Doubt.SURE
    if column.distinct == 1 and not column.asked.all():
        return "it has one answer and blanks, and nothing says who was asked", Doubt.WORDING
    if column.distinct <= 1:
        return "everyone gave the same answer", Doubt.SURE
    if column.is_numeric:
        return "nothing says whether its many numbers are amounts or codes", Doubt.WORDING
    return "it is an open end", Doubt.SURE


def _is_listed_ranking(column: Profile) -> bool:
    """Every cell lists the same items, in its own order, as Microsoft Forms writes a ranking."""
    if column.is_numeric or column.distinct < 2:
        return False
    for sign in ";,|":
        cells = (answer.code.split(sign) for answer in column.given)
        lists = {frozenset(filter(None, map(str.strip, items))) for items in cells}
        if len(lists) == 1:
            return True
    return False


def is_choice_experiment(block: Block) -> bool:
    """One question asked several times, whose answers A, B and C change their meaning."""
    are_tasks = all(re.fullmatch(r"\d{1,2}|[a-z]", item, re.IGNORECASE) for item in block.items)
    are_places = all(_PLACE.fullmatch(a.label) or words.is_residual(a.label) for a in block.given)
    return not block.is_single and are_tasks and are_places and block.mentions("wording.choose")


def recoded_from(block: Block, earlier: Sequence[Profile]) -> Profile | None:
    """The question that a working column was made from, in a file that asks in full."""
    column = block.columns[0]
    if not block.style.asks_in_full or block.subject or len(column.name.split()) > 2:
        return None
    for source in earlier:
        own, theirs = (c.variable.codes[column.asked].astype(np.int64) for c in (column, source))
        is_telling = source.distinct * _FEWEST_ANSWERS <= source.base and source.distinct > 1
        if is_telling and len(set(zip(own, theirs, strict=True))) == len(set(theirs)):
            return source
    return None


def is_named(column: Profile, name: str) -> bool:
    """Whether a short label, or else the name, holds a phrase of this word list."""
    if len(words.words_of(column.wording)) > _SHORT_LABEL:
        return (
            len(words.words_of(column.name)) <= 2
            and words.mentions(column.name, name)
            and "?" not in column.wording
        )
    return column.mentions(name)


def _is_fieldwork(column: Profile) -> bool:
    is_attitude = words.mentions(column.wording, "wording.attitude")
    return is_named(column, "fieldwork.record") and not is_attitude


def _is_id(column: Profile) -> bool:
    is_varied = column.distinct >= min(_FEWEST_IDS, column.base / 2)
    ends_in_id = bool(re.fullmatch(r"\w+id", column.name, re.IGNORECASE)) and not column.is_labelled
    if is_varied and (
        ends_in_id or is_named(column, "fieldwork.id") or platform_writes("ids", column.name)
    ):
        return True
    if not (column.is_whole and column.distinct == column.base >= _FEWEST_IDS):
        return False
    low, high = column.given[0].value, column.given[-1].value
    is_serial = high - low < 2 * column.base or low > _LONG_NUMBER
    return is_serial and not (column.mentions("wording.amount") or column.mentions("wording.count"))

"""The columns that are no questions: the weight, the wave, the banner and the clutter."""

import re
from collections.abc import Sequence
from typing import Any

from turas_pipeline.drafting.profile import Profile, code_list
from turas_pipeline.readers.spelling import listing, natural_key

SMALLEST_BASE = 30
_MOST_GROUPS, _MOST_COLUMNS, _LONGEST_LABEL = 4, 10, 40
# In order of preference.
_BANNER_TOPICS = {
    "Gender": "gender|sex",
    "Age": "age|agegroup|ageband|agegrp|agecat|how old are you",
    "Region": "region|province|country|state|location|city",
    "Segment": "segment|tier|customer type",
    "Area": r"\w?area|zone|site|branch",
    "Income": "income",
    "Stratum": "strata|stratum",
    "Education": "education",
}
OTHER_DEMOGRAPHICS = r"\brace\b|ethnicity|occupation|employment|marital status|population density"
_AGE_BANDS = {"Under 35": "0-34", "35 to 54": "35-54", "55 and over": "55-120"}
_IDS = (
    r"^id|id$|(resp|respondent|response|case) ?(id|no|num|number)|^\w?num$|uuid|guid|serial"
    r"|^(respondent|record|case|row|index|unnamed)$"
)
_METADATA = (
    r"^(duration( in seconds)?|loi|ip ?address|status|finished|progress|response set|date|time"
    r"|(start|end|recorded|interview) ?(date|time)|timestamp|recipient .*|e ?mail( address)?"
    r"|(first|last) name|(location )?(latitude|longitude)|user language|distribution channel"
    r"|external (data )?reference|zip( code)?|post ?code|phone( number)?|fpc|psu|cluster)$"
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d{1,2}[/.-]\d{1,2}[/.-]\d{2,4}( .*)?|\d{1,2}:\d\d(:\d\d)?")


def clutter(column: Profile, rows: int) -> str:
    """Why the column is no question, or nothing if it may be one."""
    given = column.given
    if not given:
        return "it has no answers"
    if column.variable.is_date or all(_DATE.fullmatch(answer.code) for answer in given):
        return "it is a date or a time"
    if column.says(_METADATA):
        return "it describes the interview, not the answers"
    is_unique = column.distinct == column.base == rows >= SMALLEST_BASE
    numbers = list(column.whole_numbers)
    is_serial = is_unique and numbers and (numbers[-1] - numbers[0] < 2 * rows or numbers[0] > 1e6)
    if is_serial or (column.says(_IDS) and (column.distinct > column.base / 2 or len(given) == 1)):
        return "it is an id"
    if column.name.lower().endswith(("_text", "_other", "_oe")) and not column.is_numeric:
        return "it is an open end"
    return ""


def weights(columns: Sequence[Profile]) -> list[Profile]:
    """The likeliest first. Beside a height, or with a unit, `weight` is a body's."""
    has_height = any(column.says("^height") for column in columns)
    named = r"^(\w+ )?(\w*weights?|weighting|\w{0,6}(wgt|wt|wght)|pw|w)( \w+)?$"
    found = [
        column
        for column in columns
        if column.says(named)
        and column.is_numeric
        and column.answers[0].value >= 0
        and not column.is_labelled
        and not column.says("kg|lbs?|body|grams|your")
        and not (has_height and column.answers[0].value > 20)
        and not (column.whole_numbers and column.answers[-1].value <= 11)
    ]
    return sorted(found, key=lambda column: not column.says("^weight$|final|total"))


def wave_column(columns: Sequence[Profile]) -> Profile | None:
    waves = (c for c in columns if c.says("^(survey )?wave( id| no| number)?$"))
    return next((c for c in waves if len(c.given) > 1 and (c.variable.codes >= 0).all()), None)


def banner(columns: Sequence[Profile]) -> dict[str, list[dict[str, Any]]]:
    """The Banner sheet's rows, by variable."""
    groups: dict[str, list[dict[str, Any]]] = {}
    for topic, words in _BANNER_TOPICS.items():
        for column in columns:
            is_free = len(groups) < _MOST_GROUPS and column.name not in groups
            if is_free and _is_about(column, words) and (rows := _group(column, topic)):
                groups[column.name] = rows
                break
    return {column.name: groups[column.name] for column in columns if column.name in groups}


def describe_group(column: Profile, rows: Sequence[dict[str, Any]]) -> str:
    """A banner group's columns, and the answers that have none."""
    shown = ", ".join(row["label"] for row in rows if "label" in row) or "every answer"
    said = f"A banner group, {rows[0]['group_label']}: {shown}."
    codes = {row.get("codes") for row in rows}
    lacking = [
        a for a in (*column.given, *column.excluded) if a.count and code_list([a]) not in codes
    ]
    if lacking and codes & {code_list([answer]) for answer in column.given}:
        said += f" Counted in Total only: {listing(answer.label for answer in lacking)}."
    return said


def is_demographic(column: Profile) -> bool:
    return _is_about(column, "|".join([*_BANNER_TOPICS.values(), OTHER_DEMOGRAPHICS]))


def _is_about(column: Profile, words: str) -> bool:
    """`What is your age?` is about age, and `How safe is your area at night?` is not about area."""
    is_short = len(column.title.split()) <= 4
    return column.says(
        words if is_short else rf"^({words})|(what is your|what s your|which|what) (\w+ )?({words})"
    )


def _group(column: Profile, topic: str) -> list[dict[str, Any]]:
    is_code = not column.variable.label and (column.name.isupper() or re.search(r"\d", column.name))
    title = topic if is_code or len(column.title) > 25 else column.title.replace("_", " ")
    head = {"variable": column.name, "group_label": title[0].upper() + title[1:]}
    if topic == "Age" and column.is_numeric and len(column.given) > _MOST_COLUMNS:
        in_years = column.given[-1].value <= 120 and column.whole_numbers
        bands = _AGE_BANDS.items() if in_years and not column.is_labelled else ()
        return [head | {"codes": codes, "label": label} for label, codes in bands]
    is_bare = column.is_numeric and not column.is_labelled
    # A rare gender code without a label is more often a blank than a gender.
    smallest = column.base / 10
    if not (is_bare and topic == "Gender"):
        smallest = min(smallest, SMALLEST_BASE)
    kept = [answer for answer in column.given if answer.count >= smallest]
    if not 2 <= len(kept) <= _MOST_COLUMNS or any(len(a.label) > _LONGEST_LABEL for a in kept):
        return []
    if sum(answer.count for answer in kept) < 0.8 * column.base:
        return []
    codes = [answer.code for answer in kept]
    is_whole = len(kept) == len(column.given) and not any(a.count for a in column.excluded)
    # A column named A would be taken for the column lettered A.
    if is_bare or all(len(answer.label) == 1 for answer in kept):
        names = [f"{head['group_label']} {answer.label}" for answer in kept]
        return [
            head | {"codes": code_list([a]), "label": n} for a, n in zip(kept, names, strict=True)
        ]
    if is_whole and (column.is_numeric or codes == sorted(codes, key=natural_key)):
        return [head]
    return [head | {"codes": code_list([answer]), "label": answer.label} for answer in kept]

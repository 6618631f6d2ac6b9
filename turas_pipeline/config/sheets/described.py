"""The rules of the Questions and Options sheets, and their merging into one questionnaire."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf
from typing import Any

from turas_pipeline.config.questionnaire import GRID_TYPES, Option, QuestionInfo
from turas_pipeline.config.sheets.question_rows import check_filter
from turas_pipeline.config.sheets.records import Findings, Record
from turas_pipeline.config.study import QuestionRow
from turas_pipeline.config.syntax.code_syntax import CodeSyntaxError, split_codes
from turas_pipeline.config.values.origin import Origin

Values = dict[str, Any]  # a row's filled cells, by field
_INHERITED = ("role", "better", "sort", "section", "ticked")


@dataclass
class Description:
    """The rows of one workbook's Questions and Options sheets."""

    questions: list[Record] = field(default_factory=list)
    options: list[Record] = field(default_factory=list)
    typed_in_config: bool = False


def merged_questionnaire(
    descriptions: Iterable[Description], findings: Findings
) -> dict[str, QuestionInfo]:
    """Cell by cell, a later description wins over an earlier one, and an item over its grid."""
    questions: dict[str, Values] = {}
    options: list[Values] = []
    for description in descriptions:
        if description.typed_in_config:
            _check_own_rows(description, findings)
        spelt = {code.casefold(): code for code in questions}
        for code, values in _distinct_questions(description.questions, findings).items():
            code = code if code in questions else spelt.get(code.casefold(), code)
            questions[code] = questions.get(code, {}) | values | {"code": code}
        options = _overlaid(options, _option_values(description))
    grids = _grids_of_items(questions, findings)
    owned = _options_by_question(options, questions)
    for code, values in questions.items():
        if values.get("variable_type") == "multi_mention":
            owned[code] += [o for item in values.get("items", ()) for o in owned.get(item, ())]
    for item, grid in grids.items():
        questions[item] = _as_item(questions[item], questions[grid])
        inherited = [option | {"column": item} for option in owned[grid]]
        owned[item] = _overlaid(inherited, owned[item])
    for code in list(questions | owned):
        values = questions.setdefault(code, {"code": code})
        values["options"] = tuple(Option(**option) for option in owned[code])
    return {code: QuestionInfo(**values) for code, values in questions.items()}


def check_item_comparisons(
    rows: Sequence[QuestionRow], questionnaire: Mapping[str, QuestionInfo], findings: Findings
) -> None:
    grids = {code.casefold() for code, info in questionnaire.items() if info.is_grid}
    for row in rows:
        is_grid, every_answer = row.question_id.casefold() in grids, row.categories == "*"
        if row.compare_items and is_grid == every_answer:
            fault = row.origin.fault(
                "compare_items",
                "Compare_Items has no effect on this row.",
                "It works on a grid's row of one figure, and on a single question's * row.",
            )
            findings.warn("Medium", "Config_Check", fault, row.question_id)


def _check_own_rows(description: Description, findings: Findings) -> None:
    for record in description.questions:
        check_filter(record, "base_filter")
        values = record.values
        if values.get("variable_type") in GRID_TYPES and "items" not in values:
            numbers = range(1, values.get("columns", 0) + 1)
            values["items"] = ", ".join(f'"{values.get("code")}_{n}"' for n in numbers)
            if not numbers:
                problem = f"The {values['variable_type']} has no Items."
                record.refuse("items", problem, "List its variables, with commas between them.")
    _check_options(description.options)
    for record in (*description.questions, *description.options):
        findings.faults += record.faults.values()


def _check_options(records: Sequence[Record]) -> None:
    seen: dict[tuple[str, str], Record] = {}
    bands = defaultdict(list)
    for record in (record for record in records if not record.faults):
        values = _filled(record)
        first = seen.setdefault(_option_key(values), record)
        if first.values != record.values:
            problem = f"This answer is described differently in row {first.origin.row}."
            record.refuse("text", problem, "Keep one of the two rows.")
        low, high = values.get("minimum", -inf), values.get("maximum", inf)
        if low > high:
            record.refuse("maximum", "Max is below Min.", "Swap the two.")
        elif first is record and (low, high) != (-inf, inf):
            bands[values["column"].casefold()].append((low, high, record))
    for own in bands.values():
        # Bands may share an end, which then belongs to the lower one.
        for (_, end, lower), (start, _, upper) in pairwise(sorted(own, key=lambda b: b[:2])):
            if start < end:
                problem = f"This band overlaps the one in row {lower.origin.row}."
                upper.refuse("minimum", problem, "Start it where that one ends.")


def _filled(record: Record) -> Values:
    return {name: value for name, value in record.values.items() if value is not None}


def _distinct_questions(records: Sequence[Record], findings: Findings) -> dict[str, Values]:
    firsts: dict[str, Record] = {}
    for record in (record for record in records if not record.faults):
        first = firsts.setdefault(record.values["code"], record)
        if first.values != record.values:
            problem = f"{record.values['code']} is described differently in row {first.origin.row}."
            findings.faults.append(record.fault("code", problem, "Keep one of the two rows."))
    return {code: _question_values(record, findings) for code, record in firsts.items()}


def _question_values(record: Record, findings: Findings) -> Values:
    values: Values = _filled(record) | {"origin": record.origin}
    if values.get("columns") == 0:
        del values["columns"]
    if "items" in values:
        try:
            values["items"] = tuple(split_codes(values["items"]))
        except CodeSyntaxError as error:
            findings.faults.append(record.fault("items", str(error), "Close it."))
            del values["items"]
    return values


def _grids_of_items(questions: dict[str, Values], findings: Findings) -> dict[str, str]:
    """Each item's grid. Items are spelt as their own rows spell them, and all get a row."""
    spelt = {code.casefold(): code for code in questions} | {code: code for code in questions}
    grids: dict[str, str] = {}
    for code, values in list(questions.items()):
        if not values.get("items"):
            continue
        items = tuple(spelt.get(i) or spelt.get(i.casefold(), i) for i in values["items"])
        values["items"] = items
        if problem := _fault_of_items(values, questions, grids):
            origin: Origin = values["origin"]
            findings.faults.append(origin.fault("items", *problem))
            values["items"] = ()
        elif values["variable_type"] in GRID_TYPES:
            for item in items:
                grids[item] = code
                questions.setdefault(item, {"code": item, "origin": values["origin"]})
    return grids


def _fault_of_items(
    values: Values, questions: Mapping[str, Values], grids: Mapping[str, str]
) -> tuple[str, str] | None:
    code, kind = values["code"], values.get("variable_type")
    if kind not in (*GRID_TYPES, "multi_mention"):
        problem = f"{code} has Items, but its Variable_Type does not say what they are."
        return problem, "Set Variable_Type to Grid, Ranking or Multi_Mention."
    listed: Counter[str] = Counter(values["items"])
    for item, count in listed.items():
        inner = questions.get(item, {})
        if count > 1:
            return f"{item} is listed twice.", "List it once."
        if item == code:
            return f"{code} is one of its own items.", "Give the question a name of its own."
        if inner.get("items") and (
            kind not in GRID_TYPES or inner.get("variable_type") in GRID_TYPES
        ):
            return f"{item} has Items of its own.", "List variables here."
        if kind in GRID_TYPES and item in grids:
            return f"{item} is an item of {grids[item]} too.", "Keep it in one of the two."
    return None


def _as_item(item: Values, grid: Values) -> Values:
    inherited = {name: grid[name] for name in _INHERITED if name in grid}
    filters = [values["base_filter"] for values in (grid, item) if "base_filter" in values]
    both = " & ".join(f"({text})" for text in filters) if len(filters) > 1 else "".join(filters)
    return inherited | item | {"grid": grid["code"], "base_filter": both}


def _option_values(description: Description) -> list[Values]:
    options = [_filled(record) for record in description.options if not record.faults]
    for values in options:
        if "index_weight" in values:
            values.setdefault("score", values.pop("index_weight"))
        if "score" in values:
            values["recodes"] = description.typed_in_config
    return [values for values in options if "text" in values]


def _option_key(values: Values) -> tuple[str, str]:
    return values["column"].casefold(), values["text"].casefold()


def _overlaid(under: list[Values], over: list[Values]) -> list[Values]:
    winning = {_option_key(values): values for values in reversed(over)}
    known = {_option_key(values) for values in under}
    return [
        *(values | winning.get(_option_key(values), {}) for values in under),
        *(values for values in over if _option_key(values) not in known),
    ]


def _options_by_question(
    options: list[Values], questions: Mapping[str, Values]
) -> defaultdict[str, list[Values]]:
    """The options of Q5_2 belong to Q5, unless Q5_2 is a question or an item itself."""
    codes = [
        *(item for values in questions.values() for item in values.get("items", ())),
        *questions,
    ]
    owners = {code.casefold(): code for code in codes} | {code: code for code in codes}
    owned = defaultdict(list)
    for values in options:
        column = values["column"]
        root = re.sub(r"_\d+$", "", column)
        names = (column, column.casefold(), root, root.casefold())
        owned[next((owners[name] for name in names if name in owners), column)].append(values)
    return owned

"""What a crosstab config's Selection sheet adds to a study's questions."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from turas_pipeline.config.sheets.question_rows import NPS_CODES, check_filter
from turas_pipeline.config.sheets.records import Findings, Record
from turas_pipeline.config.study import Option, Origin, QuestionInfo, QuestionRow
from turas_pipeline.config.syntax.code_syntax import split_codes
from turas_pipeline.errors import TurasError
from turas_pipeline.statistics import MEAN, NPS, PROPORTION

_CATEGORICAL = ("single_response", "multi_mention", "likert", "rating", "nps")
_SCORED = ("likert", "rating", "numeric")


def quoted(answer: str) -> str:
    """An answer as one item of a list of codes."""
    needs_quotes = re.search(r'[,;"“”„\r\n]|^\*$', answer)
    return '"' + answer.replace('"', '""') + '"' if needs_quotes else answer


def with_base_filters(
    questions: Mapping[str, QuestionInfo],
    selection: Sequence[Record],
    rows: Sequence[QuestionRow],
    findings: Findings,
) -> dict[str, QuestionInfo]:
    """The structure's questions, with the BaseFilter of each one that the study analyses."""
    result = dict(questions)
    codes = {code.casefold(): code for code in questions}
    used = {row.question_id.strip().casefold() for row in rows}
    used |= {re.sub(r"_\d+$", "", name) for name in used}
    filters: dict[str, Record] = {}
    for record in selection:
        name, text = record.values["variable"], record.values.get("base_filter")
        if not text or name.casefold() not in used:
            continue
        check_filter(record, "base_filter")
        code = name if name in questions else codes.get(name.casefold(), name)
        first = filters.setdefault(code, record)
        if first.values["base_filter"] != text:
            problem = f"{name} has another BaseFilter in row {first.origin.row}."
            record.refuse("base_filter", problem, "Keep one of the two.")
        findings.faults += record.faults.values()
        info = result.get(code, QuestionInfo(code))
        if not record.faults and not info.base_filter:  # the config's own Questions sheet wins
            result[code] = replace(info, base_filter=text)
    return result


def rows_from_crosstab(
    questions: Mapping[str, QuestionInfo],
    selection: Sequence[Record],
    typed: Sequence[QuestionRow],
    findings: Findings,
) -> list[QuestionRow]:
    """A row for each answer, net and score of the included questions that is not yet typed."""
    by_folded = {code.casefold(): info for code, info in questions.items()}
    added: list[QuestionRow] = []
    included = {r.values["variable"]: r for r in reversed(selection) if r.values.get("include")}
    for name, record in sorted(included.items(), key=lambda item: item[1].origin.row):
        info = questions.get(name) or by_folded.get(name.casefold())
        if info is None or info.variable_type not in (*_CATEGORICAL, *_SCORED):
            why = "the structure file gives it no type"
            if info and info.variable_type:
                why = f"its type is {info.variable_type}"
            fault = record.fault(
                "variable",
                f"{name} was not added, because {why}.",
                "To analyse it, give it a row in Question_Analysis.",
            )
            findings.warn("Low", "Skipped_Question", fault)
            continue
        own = [row for row in typed if row.question_id.strip().casefold() == name.casefold()]
        unfiltered = [row for row in own if not (row.base_filter or row.filter_variable)]
        at = record.origin
        origin = Origin(at.file, at.sheet, at.row, {"question_id": at.cells["variable"]})
        question_id = own[0].question_id if own else info.code
        added += [
            QuestionRow(question_id=question_id, run_moe=True, origin=origin, **cells)
            for cells in _statistics(info, unfiltered)
        ]
    return added


def _statistics(info: QuestionInfo, typed: Sequence[QuestionRow]) -> Iterator[dict[str, Any]]:
    done = {row.statistic for row in typed}
    counted = [option for option in info.options if not option.excluded_from_index]
    if info.variable_type in _CATEGORICAL:
        share = {"statistic_type": PROPORTION.name, "use_wilson": True}
        cells = [row.categories for row in typed if row.statistic is PROPORTION]
        for categories, description in _shares(info.options, cells):
            yield share | {"categories": categories, "description": description}
    if info.variable_type == "nps" and NPS not in done:
        left_out = ",".join(quoted(o.text) for o in info.options if o.excluded_from_index)
        score = {"statistic_type": NPS.name, "description": "NPS", "exclude_codes": left_out}
        yield score | NPS_CODES
    has_scores = all(o.score is not None or _number(o.text) is not None for o in counted)
    has_mean = info.variable_type == "numeric" or (info.variable_type in _SCORED and has_scores)
    if has_mean and MEAN not in done:
        yield {"statistic_type": MEAN.name, "description": "Mean"}


def _shares(options: Sequence[Option], typed: Sequence[str]) -> list[tuple[str, str]]:
    """`*`, or the remaining answers and nets by name where some of them are typed already."""
    if "*" in typed:
        return []
    groups = {(o.text, o.display or o.text): {o.text} for o in options if o.shown}
    for net in dict.fromkeys(option.net for option in options if option.net):
        groups[net, net] = {option.text for option in options if option.net == net}
    taken = [_answers(options, cell) for cell in typed]
    remaining = [names for names, answers in groups.items() if answers not in taken]
    return [("*", "")] if len(remaining) == len(groups) else remaining


def _answers(options: Sequence[Option], cell: str) -> set[str]:
    """The options that a typed cell names, as far as the structure alone can tell."""

    def named(item: str) -> set[str]:
        found = {
            option.text
            for option in options
            if item.casefold() in map(str.casefold, (option.text, option.display, option.net))
        }
        ends = [_number(end) for end in item.split("-", 1)]
        low, high = ends[0], ends[-1]
        if found or low is None or high is None:
            return found or {item}
        return {o.text for o in options if (n := _number(o.text)) is not None and low <= n <= high}

    if (whole := named(cell)) <= {option.text for option in options}:
        return whole
    try:
        return {answer for item in split_codes(cell) for answer in named(str(item))}
    except TurasError:
        return set()


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None

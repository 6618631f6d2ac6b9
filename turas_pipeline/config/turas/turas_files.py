"""The survey structure and crosstab config of a Turas project."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from turas_pipeline.config.sheets.grids import ConfigBook, read_book
from turas_pipeline.config.sheets.records import Findings, Record, read_settings, read_table
from turas_pipeline.config.study import BannerRow, Option, QuestionInfo
from turas_pipeline.config.values.cells import (
    ALPHA,
    ANY_NUMBER,
    CODES,
    FILTER,
    FLAG,
    FREE_TEXT,
    NOT_NEGATIVE,
    PATH,
    TEXT,
    VARIABLE,
    Kind,
    name_key,
    shown,
    whole_number,
)
from turas_pipeline.config.values.entries import Entry
from turas_pipeline.errors import Fault, InputError

# R writes NA in a number's empty cell.
_NUMBER = Kind(lambda cell: None if shown(cell) == "NA" else ANY_NUMBER.read(cell), "a number")
_CODE = Entry("QuestionCode", VARIABLE, required=True)
PROJECT = {"weight_variable": Entry("default_weight", VARIABLE)}
QUESTIONS = {
    "code": _CODE,
    "text": Entry("QuestionText", FREE_TEXT),
    "variable_type": Entry("Variable_Type", TEXT),
    "columns": Entry("Columns", whole_number(0, 16384)),
}
OPTIONS = {
    "column": _CODE,
    "text": Entry("OptionText", CODES),
    "display": Entry("DisplayText", TEXT),
    "order": Entry("DisplayOrder", _NUMBER),
    "shown": Entry("ShowInOutput", FLAG),
    "net": Entry("BoxCategory", TEXT),
    "excluded_from_index": Entry("ExcludeFromIndex", FLAG),
    "score": Entry("OptionValue", _NUMBER),
    "index_weight": Entry("Index_Weight", _NUMBER),
}
SETTINGS = {
    "survey_structure_file": Entry("structure_file", PATH),
    "apply_weighting": Entry("apply_weighting", FLAG),
    "weight_variable": Entry("weight_variable", VARIABLE),
    "significance_level": Entry("alpha", ALPHA),
    "min_base": Entry("significance_min_base", NOT_NEGATIVE),
}
SELECTION = {
    "variable": _CODE,
    "include": Entry("Include", FLAG),
    "use_banner": Entry("UseBanner", FLAG),
    "group_label": Entry("BannerLabel", TEXT),
    "by_net": Entry("BannerBoxCategory", FLAG),
    "order": Entry("DisplayOrder", _NUMBER),
    "base_filter": Entry("BaseFilter", FILTER),
}
_TYPES = {
    "singleresponse": "single_response",
    "singlemention": "single_response",
    "multimention": "multi_mention",
    "openend": "open_end",
}


@dataclass
class Structure:
    project: Record = field(default_factory=Record)
    questions: dict[str, QuestionInfo] = field(default_factory=dict)


@dataclass
class Crosstab:
    settings: Record = field(default_factory=Record)
    selection: list[Record] = field(default_factory=list)

    @property
    def banner(self) -> tuple[BannerRow, ...]:
        """Total needs no row, and groups without a DisplayOrder come last."""
        chosen = [
            record
            for record in self.selection
            if record.values.get("use_banner") and name_key(record.values["variable"]) != "total"
        ]
        chosen.sort(key=lambda r: (r.values.get("order") is None, r.values.get("order") or 0))
        return tuple(BannerRow(**record.values, origin=record.origin) for record in chosen)


def _open(
    path: Path | None, what: str, sheets: tuple[str, ...], findings: Findings
) -> ConfigBook | None:
    """The first of the sheets is the one that the file must have."""
    if path is None:
        return None
    try:
        book = read_book(path, sheets)
    except InputError as error:
        findings.faults += error.faults
        return None
    if sheets[0] not in book.grids:
        problem = f"The workbook has no {sheets[0]} sheet."
        findings.faults.append(Fault(path.name, "", problem, f"Check that it is a Turas {what}."))
        return None
    return book


def _sound_rows(
    book: ConfigBook, sheet: str, declared: dict[str, Entry], findings: Findings
) -> list[Record]:
    records = read_table(book.grids.get(sheet), declared, findings, ours=False)
    key = next(iter(declared))
    # A Turas template keeps drop-down values and notes in rows that name no question.
    records = [r for r in records if key in r.typed or key not in r.origin.cells]
    findings.faults += [fault for record in records for fault in record.faults.values()]
    return [record for record in records if not record.faults]


def read_crosstab(path: Path | None, findings: Findings) -> Crosstab:
    book = _open(path, "crosstab config", ("Settings", "Selection"), findings)
    if book is None:
        return Crosstab()
    return Crosstab(
        read_settings([book.grids["Settings"]], SETTINGS, findings, ours=False),
        _sound_rows(book, "Selection", SELECTION, findings),
    )


def read_structure(path: Path | None, findings: Findings) -> Structure:
    book = _open(path, "survey structure", ("Questions", "Options", "Project"), findings)
    if book is None:
        return Structure()
    described: dict[str, Record] = {}
    for record in _sound_rows(book, "Questions", QUESTIONS, findings):
        first = described.setdefault(record.values["code"], record)
        if first.values != record.values:
            problem = f"{record.values['code']} is described differently in row {first.origin.row}."
            findings.faults.append(record.fault("code", problem, "Keep one of the two rows."))
    options = _options_by_question(book, list(described), findings)
    questions = {}
    for code in described | options:
        values = described[code].values if code in described else {}
        kind = values.get("variable_type", "").lower()
        questions[code] = QuestionInfo(
            code,
            values.get("text", ""),
            _TYPES.get(name_key(kind), kind),
            values.get("columns") or 1,
            tuple(options.get(code, ())),
        )
    project = read_settings([book.grids.get("Project")], PROJECT, findings, ours=False)
    return Structure(project, questions)


def _options_by_question(
    book: ConfigBook, codes: list[str], findings: Findings
) -> dict[str, list[Option]]:
    owners = {code.casefold(): code for code in codes} | {code: code for code in codes}
    options = defaultdict(list)
    for record in _sound_rows(book, "Options", OPTIONS, findings):
        values = dict(record.values)
        if "text" not in values:
            continue
        index_weight = values.pop("index_weight", None)
        if values.get("score") is None:
            values["score"] = index_weight
        column = values["column"]
        root = re.sub(r"_\d+$", "", column)
        names = (column, column.casefold(), root, root.casefold())
        options[next((owners[n] for n in names if n in owners), column)].append(Option(**values))
    return options

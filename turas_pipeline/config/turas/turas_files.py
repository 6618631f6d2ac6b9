"""The survey structure and crosstab config of a Turas project."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from turas_pipeline.config.questionnaire import DescribedOption, DescribedQuestion, known_type
from turas_pipeline.config.sheets.described import Description, merged_questionnaire
from turas_pipeline.config.sheets.grids import ConfigBook, read_book
from turas_pipeline.config.sheets.records import Findings, Record, read_settings, read_table
from turas_pipeline.config.study import BannerRow, QuestionInfo
from turas_pipeline.config.turas.composites import COMPOSITES
from turas_pipeline.config.values.cells import (
    ALPHA,
    CODES,
    FILTER,
    FLAG,
    NOT_NEGATIVE,
    NUMBER_OR_NA,
    PATH,
    TEXT,
    VARIABLE,
    CellError,
    Kind,
    name_key,
    shown,
)
from turas_pipeline.config.values.entries import Entry, entries
from turas_pipeline.errors import Fault, InputError

_CODE = Entry("QuestionCode", VARIABLE, required=True)
PROJECT = {"weight_variable": Entry("default_weight", VARIABLE)}
_ADDED_COLUMNS = {
    "items",
    "ticked",
    "item_label",
    "role",
    "better",
    "sort",
    "section",
    "minimum",
    "maximum",
}


def _tolerant(declared: Mapping[str, Entry]) -> dict[str, Entry]:
    """A structure file serves other programs too, which may put other things under these names."""

    def or_blank(kind: Kind) -> Kind:
        def read(cell: object) -> object:
            with suppress(CellError):
                return None if shown(cell) == "NA" else kind.read(cell)
            return None

        return replace(kind, read=read)

    return {
        name: replace(entry, kind=or_blank(entry.kind)) if name in _ADDED_COLUMNS else entry
        for name, entry in declared.items()
    }


QUESTIONS = _tolerant(entries(DescribedQuestion)) | {
    "variable_type": Entry("Variable_Type", Kind(known_type, "text"))
}
del QUESTIONS["base_filter"]  # in a Turas project, that is the crosstab config's to say
OPTIONS = _tolerant(entries(DescribedOption)) | {"text": Entry("OptionText", CODES)}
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
    "order": Entry("DisplayOrder", NUMBER_OR_NA),
    "base_filter": Entry("BaseFilter", FILTER),
}


@dataclass
class Structure:
    project: Record = field(default_factory=Record)
    description: Description = field(default_factory=Description)
    composites: list[Record] = field(default_factory=list)

    @property
    def questions(self) -> dict[str, QuestionInfo]:
        """The questionnaire of this file alone."""
        return merged_questionnaire([self.description], Findings())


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
    sheets = ("Questions", "Options", "Project", "Composite_Metrics")
    book = _open(path, "survey structure", sheets, findings)
    if book is None:
        return Structure()
    return Structure(
        read_settings([book.grids.get("Project")], PROJECT, findings, ours=False),
        Description(
            _sound_rows(book, "Questions", QUESTIONS, findings),
            _sound_rows(book, "Options", OPTIONS, findings),
        ),
        # Their faults count only if the study uses them.
        read_table(book.grids.get("Composite_Metrics"), COMPOSITES, Findings(), ours=False),
    )

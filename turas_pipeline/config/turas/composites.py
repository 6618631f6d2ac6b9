"""A structure file's Composite_Metrics, as derived variables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from turas_pipeline.config.questionnaire import QuestionInfo
from turas_pipeline.config.sheets.records import Findings, Record
from turas_pipeline.config.study import DerivedRow, Study
from turas_pipeline.config.values.cells import (
    FREE_TEXT,
    POSITIVE,
    TEXT,
    VARIABLE,
    CellError,
    Kind,
    one_of,
)
from turas_pipeline.config.values.entries import Entry

_LIST = Kind(lambda cell: [p.strip() for p in TEXT.read(cell).split(",") if p.strip()], "a list")
COMPOSITES = {
    "variable": Entry("CompositeCode", VARIABLE, required=True),
    "text": Entry("CompositeLabel", FREE_TEXT),
    "calculation": Entry("CalculationType", one_of("Mean", "Sum", "WeightedMean"), required=True),
    "formula": Entry("SourceQuestions", _LIST, required=True),
    "weights": Entry("Weights", _LIST),
    "section": Entry("SectionLabel", FREE_TEXT),
}


def with_composites(study: Study, composites: Sequence[Record], findings: Findings) -> Study:
    """Only those that the study names are added: the others may need variables that it lacks."""
    typed = "\n".join(_places_for_names(study))
    own = {row.variable.casefold() for row in study.derived}
    derived, questionnaire = [], dict(study.structure)
    for record in composites:
        code = record.values.get("variable", "")
        named = code and re.search(rf"(?<![\w.]){re.escape(code)}(?![\w.])", typed, re.IGNORECASE)
        if not named or code.casefold() in own:
            continue
        formula = "" if record.faults else _formula(record)
        findings.faults += record.faults.values()
        if not record.faults:
            derived.append(
                DerivedRow(variable=code, formula=formula, composite=True, origin=record.origin)
            )
            info = study.info(code) or QuestionInfo(code, origin=record.origin)
            questionnaire[info.code] = replace(
                info,
                text=info.text or record.values.get("text", ""),
                section=info.section or record.values.get("section", ""),
                variable_type=info.variable_type or "numeric",
            )
    return replace(study, derived=(*derived, *study.derived), structure=questionnaire)


def _places_for_names(study: Study) -> Iterator[str]:
    for row in study.rows:
        yield from (row.question_id, row.filter_variable, row.base_filter, row.adjust_for)
    for column in study.banner:
        yield from (column.variable, column.filter, column.nested_in)
    for derived in study.derived:
        yield from (derived.when, derived.formula)
    for info in study.structure.values():
        yield from (*info.items, info.base_filter)
    yield from (margin.variable for margin in study.margins)
    yield from filter(None, (study.settings.study_filter, study.settings.report_filter))


def _formula(record: Record) -> str:
    sources = [f"`{name}`" for name in record.values["formula"]]
    if (calculation := record.values["calculation"]) != "weightedmean":
        return f"{calculation}({', '.join(sources)})"
    try:
        weights = [POSITIVE.read(weight) for weight in record.values.get("weights", ())]
    except CellError:
        weights = []
    if len(weights) != len(sources):
        problem = f"A weighted mean of {len(sources)} questions needs as many weights above 0."
        record.refuse("weights", problem, "Type them with commas between, such as 1,2,1.")
        return ""
    pairs = list(zip(weights, sources, strict=True))
    weighted = ", ".join(f"{weight} * {source}" for weight, source in pairs)
    # 0 * x is blank where x is, so an unanswered question's weight is left out too.
    answered = ", ".join(f"{weight} + 0 * {source}" for weight, source in pairs)
    return f"sum({weighted}) / sum({answered})"

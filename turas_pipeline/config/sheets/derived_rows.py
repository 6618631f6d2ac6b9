"""The rules of the Derived_Variables sheet."""

from turas_pipeline.config.sheets.other_rows import sound_rows
from turas_pipeline.config.sheets.question_rows import check_filter
from turas_pipeline.config.sheets.records import Findings, Record
from turas_pipeline.config.study import DerivedRow
from turas_pipeline.config.syntax.formula_syntax import FormulaSyntaxError, parse_formula


def derived_rows(records: list[Record], findings: Findings) -> list[DerivedRow]:
    """Names and circles are checked against the data, which alone can tell what a name means."""
    for_everyone: dict[str, Record] = {}
    for record in records:
        check_filter(record, "when")
        _check_value(record)
        name = record.values.get("variable", "").casefold()
        if earlier := for_everyone.get(name):
            problem = f"Nobody reaches this row, as row {earlier.origin.row} takes everyone."
            fault = record.fault("when", problem, "Move the row with a blank When to the end.")
            findings.warn("High", "Config_Check", fault)
        elif name and "when" not in record.typed:
            for_everyone[name] = record
    return sound_rows(DerivedRow, records, findings)


def _check_value(record: Record) -> None:
    """A row with neither an Answer nor a Formula leaves its respondents blank."""
    if {"answer", "formula"} <= record.typed.keys():
        record.refuse("formula", "The row has both an Answer and a Formula.", "Clear one of them.")
    elif not {"answer", "formula", "when"} & record.typed.keys():
        record.refuse("answer", "The row has no Answer and no Formula.", "Fill in one of them.")
    elif "formula" in record.values:
        try:
            parse_formula(record.values["formula"])
        except FormulaSyntaxError as error:
            record.refuse("formula", "The formula cannot be read.", str(error))

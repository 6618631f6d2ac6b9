"""The rules of the Banner, Population_Margins, Waves and Wave_Renames sheets."""

import math
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import TypeVar

from turas_pipeline.config.sheets.paths import WAVE, input_path
from turas_pipeline.config.sheets.question_rows import check_filter
from turas_pipeline.config.sheets.records import Findings, Record
from turas_pipeline.config.study import BannerRow, Margin, Rename, Row, WaveRow
from turas_pipeline.errors import suggest

AnyRow = TypeVar("AnyRow", bound=Row)
_ROUNDING_OF_TARGETS = 0.0101  # three thirds typed as 0.33 are in order


def sound_rows(model: type[AnyRow], records: Sequence[Record], findings: Findings) -> list[AnyRow]:
    findings.faults += [fault for record in records for fault in record.faults.values()]
    return [model(**r.values, origin=r.origin) for r in records if not r.faults]


def _refuse_repeats(
    records: Sequence[Record], name: str, what: str, key: Callable[[dict], Hashable]
) -> None:
    seen: dict[Hashable, Record] = {}
    for record in records:
        if not record.faults and (first := seen.setdefault(key(record.values), record)) != record:
            problem = f"This {what} is in row {first.origin.row} too."
            record.refuse(name, problem, "Keep one of the two rows.")


def banner_rows(records: list[Record], findings: Findings) -> list[BannerRow]:
    for record in records:
        check_filter(record, "filter")
        given = record.typed.keys()
        if "variable" not in given and ("codes" in given or "filter" not in given):
            remedy = "Name the variable, or give the row a Filter and no Codes."
            record.refuse("variable", "Variable is empty.", remedy)
        elif "label" in given and not given & {"codes", "filter"}:
            fault = record.fault(
                "label",
                "The Label is not used, as the row makes a column of each answer.",
                "Give the row Codes, or move the text to Group_Label.",
            )
            findings.warn("Medium", "Config_Check", fault)
        outer = record.values.get("nested_in", "")
        if outer and outer.casefold() == record.values.get("variable", "").casefold():
            problem = f"{outer} is nested in itself."
            record.refuse("nested_in", problem, "Name another variable, or clear the cell.")
    return sound_rows(BannerRow, records, findings)


def _quota(variable: str) -> tuple[str, ...]:
    return tuple(part.strip().casefold() for part in variable.split(","))


def margin_rows(
    records: list[Record], findings: Findings, waves: Sequence[str] = (), raked: bool = False
) -> list[Margin]:
    """Rim weighting holds the targets' sum to a stricter rule of its own."""
    records = [record for record in records if record.values.get("include", True)]
    for record in records:
        check_wave_name(record, "wave", waves)
    _refuse_repeats(
        records,
        "category_code",
        "quota cell",
        lambda row: (
            _quota(row["variable"]),
            row.get("category_code", row["category_label"]),
            row.get("wave", "").casefold(),
        ),
    )
    margins = sound_rows(Margin, records, findings)
    for wave in () if raked else dict.fromkeys(margin.wave for margin in margins):
        _check_sums(margins_of_wave(margins, wave), findings)
    return margins


def margins_of_wave(margins: Sequence[Margin], wave: str) -> list[Margin]:
    """The targets that hold in a wave. A row for that wave replaces the same cell's general row."""
    cells: dict[tuple[tuple[str, ...], str], Margin] = {}
    for margin in margins:
        key = (_quota(margin.variable), margin.category_code or margin.category_label)
        if not margin.wave:
            cells.setdefault(key, margin)
        elif margin.wave.casefold() == wave.casefold():
            cells[key] = margin
    return list(cells.values())


def _check_sums(margins: Sequence[Margin], findings: Findings) -> None:
    quotas: dict[tuple[str, ...], list[Margin]] = {}
    for margin in margins:
        quotas.setdefault(_quota(margin.variable), []).append(margin)
    for cells in quotas.values():
        total = math.fsum(cell.target_prop for cell in cells)
        if abs(total - 1) > _ROUNDING_OF_TARGETS:
            fault = cells[0].origin.fault(
                "target_prop",
                f"The targets of {cells[0].variable} add up to {total:.0%}.",
                "Check the targets, unless you left some cells out on purpose.",
            )
            findings.warn("Medium", "Quota_Targets", fault)


def wave_rows(
    records: list[Record], pattern: str, folder: Path, findings: Findings
) -> list[WaveRow]:
    """`pattern` is the study's Data_File, which stands in for a blank one if it holds {wave}."""
    _refuse_repeats(records, "wave", "wave", lambda row: row["wave"].casefold())
    found = []
    for record in records:
        if "data_file" not in record.typed and WAVE not in pattern:
            record.refuse("data_file", "Data_File is empty.", "Type the path of the wave's data.")
        if not record.faults:
            typed = record.values.get("data_file", pattern)
            record.values["data_file"] = typed.replace(WAVE, record.values["wave"])
            record.values["data_file"] = input_path(record, "data_file", folder, findings)
        if record.faults or record.values["data_file"]:
            found.append(record)
    return sound_rows(WaveRow, found, findings)


def check_wave_name(record: Record, name: str, waves: Sequence[str]) -> None:
    """Only a Waves sheet's names can be checked here: other waves may be yet to come."""
    wave = record.values.get(name)
    if waves and wave and wave.casefold() not in map(str.casefold, waves):
        remedy = suggest(wave, waves) or "Type a name from that sheet."
        record.refuse(name, f"The Waves sheet has no wave {wave!r}.", remedy)


def rename_rows(records: list[Record], waves: Sequence[str], findings: Findings) -> list[Rename]:
    for record in records:
        check_wave_name(record, "wave", waves)
    _refuse_repeats(
        records, "variable", "rename", lambda row: (row["wave"].casefold(), row["variable"])
    )
    return sound_rows(Rename, records, findings)

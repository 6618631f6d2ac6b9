"""The audit workbook's tables: what went in, who was left out, and every setting."""

import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.values.entries import entries
from turas_pipeline.presentation.numbers import COUNT, show_number
from turas_pipeline.presentation.sheets.columns import QUESTION, Column, SheetLayout
from turas_pipeline.presentation.sheets.tables import SheetTable, weights_table
from turas_pipeline.presentation.wording import input_files

FILES = SheetLayout(
    "Files",
    "Each input file, with its hash",
    "Always",
    (
        Column("Role", "role", "What the file is"),
        Column("File", "file", "Its name", widest=50),
        Column("SHA256", "hash", "The SHA-256 of its bytes", widest=70),
    ),
    last_key="Role",
)
RESPONDENTS = SheetLayout(
    "Respondents",
    "For each row, the respondents received, left out and used",
    "Always",
    (
        *QUESTION,
        Column("Base", "base_text", "The row's filters", widest=40),
        Column("Received", "received", "Respondents in the wave", COUNT),
        Column("No_Weight", "weightless", "Left out: no weight above zero", COUNT),
        Column("Filtered_Out", "filtered_out", "Left out: not in the filter", COUNT),
        Column("Blank", "blank", "Left out: no answer", COUNT),
        Column("Excluded", "excluded", "Left out: an excluded or declared missing answer", COUNT),
        Column("Used", "used", "The base on Total", COUNT),
        Column("Study_Filter", "study_filter", "Left out by that setting", COUNT),
        Column("Report_Filter", "report_filter", "Left out by that setting", COUNT),
    ),
    last_key="Description",
)
SETTINGS = SheetLayout(
    "Settings",
    "Every setting in force, defaults included",
    "Always",
    (
        Column("Setting", "name", "Its name", widest=34),
        Column("Value", "value", "After presets and defaults", widest=60),
    ),
    last_key="Setting",
)
AUDIT_SHEETS = (FILES, RESPONDENTS, SETTINGS)


def audit_tables(report: WaveReport) -> list[SheetTable]:
    return [_files(report), _respondents(report), weights_table(report), _settings(report)]


def _files(report: WaveReport) -> SheetTable:
    rows = [
        (role, path.name, report.input_hashes[path]) for path, role in input_files(report).items()
    ]
    frame = pd.DataFrame(rows, columns=["role", "file", "hash"])
    return SheetTable(FILES, frame, ("A file with the same hash is the same file, byte for byte.",))


def _respondents(report: WaveReport) -> SheetTable:
    removed = {removal.cause: removal.count for removal in report.profile.removals}
    frame = report.rows.assign(
        received=report.profile.received,
        weightless=removed.get("weight", 0),
        study_filter=removed.get("Study_Filter", 0),
        report_filter=removed.get("Report_Filter", 0),
    )
    return SheetTable(RESPONDENTS, frame, ("Used is Received less all who were left out.",))


def _settings(report: WaveReport) -> SheetTable:
    settings = report.study.settings

    def shown(value: object) -> str:
        if isinstance(value, bool):
            return "Y" if value else "N"
        if isinstance(value, float):
            return show_number(value, settings.decimal_separator)
        return "" if value is None else str(value)

    values = {**settings.model_dump(), "random_seed": report.profile.seed}
    names = [entries(Settings)[field].name for field in values]
    frame = pd.DataFrame({"name": names, "value": list(map(shown, values.values()))})
    return SheetTable(SETTINGS, frame)

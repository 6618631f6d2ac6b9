"""The audit workbook: what went in, who was left out, and how to get the same numbers again."""

from typing import IO

import pandas as pd

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.values.entries import entries
from turas_pipeline.outputs.workbook.book import Book
from turas_pipeline.outputs.workbook.prose import (
    write_facts,
    write_heading,
    write_inputs,
    write_methodology,
    write_title,
)
from turas_pipeline.outputs.workbook.table_sheet import write_table
from turas_pipeline.presentation.methods.methodology import seed_text, software_versions
from turas_pipeline.presentation.numbers import WHOLE, counted, show_level, show_number
from turas_pipeline.presentation.sheets.columns import QUESTION, Column, SheetLayout
from turas_pipeline.presentation.sheets.tables import SheetTable, warnings_table, weights_table
from turas_pipeline.presentation.wording import (
    input_files,
    report_title,
    sampling_caveat,
    timestamp,
)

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
        Column("Received", "received", "Respondents in the wave", WHOLE),
        Column("No_Weight", "weightless", "Left out: no weight above zero", WHOLE),
        Column("Filtered_Out", "filtered_out", "Left out: not in the filter", WHOLE),
        Column("Blank", "blank", "Left out: no answer", WHOLE),
        Column("Excluded", "excluded", "Left out: an excluded or declared missing answer", WHOLE),
        Column("Used", "used", "The base on Total", WHOLE),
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


def write_stats_pack(report: WaveReport, file: IO[bytes]) -> None:
    book = Book(report.study.settings, report_title(report), report.created)
    _declaration(book, report)
    for table in (_files(report), _respondents(report), weights_table(report), _settings(report)):
        write_table(book, table)
    write_methodology(book, report)
    write_table(book, warnings_table(report))
    write_inputs(book, report)
    book.save(file)


def _declaration(book: Book, report: WaveReport) -> None:
    settings, profile = report.study.settings, report.profile
    sheet = book.sheet("Declaration")
    sheet.set_widths([26, 80])
    sheet.fit_to_pages(1, 1)
    write_title(book, sheet, "Declaration")
    analysed = set(report.rows["question_id"])
    sections = {
        "Study": {
            "Project": settings.project_name or "Not given",
            "Wave": report.wave or "",
            "Analyst": settings.analyst_name or "Not given",
            "Research house": settings.research_house or "Not given",
            "Analysis date": timestamp(report),
        },
        "Sample": {
            "Sampling method": settings.sampling_method.replace("_", " ").capitalize(),
            "What that means": sampling_caveat(settings),
            "Respondents received": str(profile.received),
            "Without a weight": str(profile.received - profile.respondents),
            "Respondents analysed": str(profile.respondents),
            "Weight": profile.weight_variable or "None",
        },
        "How the data file was read": {
            name.replace("_", " ").capitalize(): str(found)
            for name, found in profile.detected.items()
        },
        "Analysis": {
            "Analysed": f"{counted(len(analysed), 'question')} in "
            f"{counted(len(report.weights), 'banner column')}",
            "Without results": ", ".join(q for q in report.study.questions if q not in analysed),
            "Confidence level": show_level(settings.confidence_level, settings.decimal_separator),
            "Warnings": str(len(report.notices)),
            "Random seed": seed_text(report),
        },
        "Software": software_versions(),
    }
    for heading, facts in sections.items():
        if facts:
            write_heading(book, sheet, heading)
            write_facts(book, sheet, facts)
    write_heading(book, sheet, "Sign-off")
    sheet.paragraph(
        "The results were computed from the files listed on the Files sheet, with the settings "
        "and methods that this workbook records.",
        book.body,
    )
    for name in ("Checked by", "Date"):
        label = book.body.but(bold=True, valign="bottom")
        sheet.add([label.text(name), book.body.but(bottom=1).blank], 30)


def _files(report: WaveReport) -> SheetTable:
    rows = [
        (role, path.name, report.input_hashes[path]) for path, role in input_files(report).items()
    ]
    frame = pd.DataFrame(rows, columns=["role", "file", "hash"])
    return SheetTable(FILES, frame, ("A file with the same hash is the same file, byte for byte.",))


def _respondents(report: WaveReport) -> SheetTable:
    received = report.profile.received
    frame = report.rows.assign(received=received, weightless=received - report.profile.respondents)
    return SheetTable(RESPONDENTS, frame, ("Used is Received less the four kinds left out.",))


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

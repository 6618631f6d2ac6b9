"""Small synthetic studies on disk."""

from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from openpyxl import Workbook
from python_calamine import CalamineWorkbook

from turas_pipeline.runs.store import Store


def write_sheets(path, sheets):
    """Each sheet is a list of rows, or a list of dicts whose keys become the header."""
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        if rows and isinstance(rows[0], dict):
            header = list(dict.fromkeys(key for row in rows for key in row))
            rows = [header, *([row.get(key) for key in header] for row in rows)]
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def write_study(folder, data, questions, settings=None, paths=None, **sheets):
    """Write data.csv (unless `data` is None) and a config; return the config's path."""
    folder.mkdir(parents=True, exist_ok=True)
    if data is not None:
        pd.DataFrame(data).to_csv(folder / "data.csv", index=False)
    paths = {"Data_File": "data.csv", "Output_File": "output/results.xlsx", **(paths or {})}
    settings = {"Bootstrap_Iterations": 1000, "random_seed": 1, **(settings or {})}
    return write_sheets(
        folder / "confidence_config.xlsx",
        {
            "File_Paths": [("Setting", "Value"), *paths.items()],
            "Study_Settings": [("Setting", "Value"), *settings.items()],
            "Question_Analysis": questions,
            **sheets,
        },
    )


def question(name, statistic="proportion", **cells):
    return {"Question_ID": name, "Statistic_Type": statistic, "Run_MOE": "Y", **cells}


def read_table(workbook, sheet):
    """A results sheet's table, down to its first empty row."""
    header, *rows = CalamineWorkbook.from_path(str(workbook)).get_sheet_by_name(sheet).to_python()
    return pd.DataFrame(takewhile(lambda row: any(c != "" for c in row), rows), columns=header)


def analyse_wave(config, wave_name=None, allow_partial=False):
    """A wave's tables (the last wave's by default), with the store in a scratch folder."""
    from turas_pipeline.runs.stages import StudyRun

    with TemporaryDirectory() as scratch:
        run = StudyRun(config, allow_partial=allow_partial)
        run.store = Store(Path(scratch))
        wave = run.wave(wave_name or run.waves[-1].name)
        for name in [*wave.leans_on, wave.wave.name]:
            run.wave(name).survey()
            list(run.wave(name).compute(list(run.study.questions)))
        return wave.report()

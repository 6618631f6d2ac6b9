"""Hide_Below, attacked through every report and table that a run writes."""

import re
from zipfile import ZipFile

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook

from tests.analysis.samples import ALL_METHODS
from tests.builders import question, write_study
from tests.cli.commands import turas

# The three people of the tiny team, and nobody else, give answers near this one.
SECRET = 7777


def staff(seed):
    rng = np.random.default_rng(seed)
    team = np.repeat(["tiny", "small", "large", "largest"], [3, 30, 60, 70])
    own = SECRET + np.array([-0.2, 0, 0.2])
    return pd.DataFrame(
        {
            "team": team,
            "floor": np.arange(len(team)) % 2,
            "pay": np.r_[own, rng.normal(100, 10, 160).round()],
            "bonus": np.r_[own, [np.nan] * 160],
            "gripe": [f"Word{SECRET}"] * 3 + [None] * 160,
        }
    )


def texts_of(path):
    if path.suffix == ".xlsx":
        book = CalamineWorkbook.from_path(str(path))
        return [str(book.get_sheet_by_name(name).to_python()) for name in book.sheet_names]
    if path.suffix == ".pptx":
        with ZipFile(path) as deck:
            return [deck.read(name).decode() for name in deck.namelist() if name.endswith(".xml")]
    return [path.read_text(encoding="utf-8")]


def telling(folder, hide_below):
    """The kinds of file, and the terminal, in which the tiny team's answers appear."""
    leaning = {"Prior_Source": "previous_wave", "Regression_Check": "drop", **ALL_METHODS}
    rows = [
        question("pay", "mean", **leaning),
        question("pay", "median"),
        question("bonus", "mean", **leaning),
        question("gripe", Categories="*", Regression_Check="drop"),
    ]
    settings = {"Hide_Below": hide_below, "Generate_Slides": "Y", "Generate_Stats_Pack": "Y"}
    banner = [{"Variable": "team"}, {"Variable": "floor", "Nested_In": "team"}]
    paths = {"Data_File": "wave_{wave}.csv"}
    config = write_study(folder, None, rows, settings, paths, Banner=banner)
    for wave in (1, 2):
        staff(wave).to_csv(folder / f"wave_{wave}.csv", index=False)
    result = turas("run", config, "--tables", folder / "output" / "tables")
    assert result.exit_code == 0, result.output
    files = [*folder.glob("output/results*"), *folder.glob("output/tables/**/*.csv")]
    found = [(path.suffix, text) for path in files for text in texts_of(path)]
    secret = re.compile(r"(?<![\w.])7,?77[67](?!\w)|Word7777")
    return {kind for kind, text in [*found, ("terminal", result.output)] if secret.search(text)}


def test_no_report_or_table_holds_a_hidden_figure(tmp_path):
    assert telling(tmp_path / "open", 0) >= {".xlsx", ".html", ".pptx", ".csv"}
    assert telling(tmp_path / "hidden", 5) == set()

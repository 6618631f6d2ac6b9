import subprocess
import sys

import pandas as pd
import pytest

from tests.analysis.samples import counts, respondents
from tests.builders import question, read_table, write_study
from tests.cli.commands import run_json, turas
from tests.orchestration.trackers import write_config, write_tracker, write_wave

ROWS = [question("yes", Categories=1), question("score", "mean"), question("rec", "nps")]
IDS = ["yes", "score", "rec"]


@pytest.fixture
def config(tmp_path):
    return write_study(tmp_path, respondents(100), ROWS)


def tracker(folder, **waves):
    for name, yes in waves.items():
        counts(a={1: yes, 2: 400 - yes}).to_csv(folder / f"{name}.csv", index=False)
    rows = [question("q", Categories=1, Regression_Check="drop")]
    return write_study(folder, None, rows, paths={"Data_File": "{wave}.csv"})


def test_a_run_sums_up_and_a_second_one_reuses_everything(config):
    book = config.parent / "output" / "results.xlsx"
    first = turas("run", config)
    assert first.exit_code == 0
    assert str(book) in first.stdout
    assert "3 questions computed" in first.stderr
    written = book.stat().st_mtime_ns
    status, (wave,) = run_json(config)
    assert (status, wave) == (
        0,
        {"wave": "all", "workbook": str(book), "computed": [], "reused": IDS, "failed": []},
    )
    assert book.stat().st_mtime_ns == written
    assert run_json(config, "--force")[1][0]["computed"] == IDS
    assert turas("run", config, "--quiet").output == ""


def test_only_what_an_edit_touches_is_computed_again(config):
    turas("run", config)
    edited = [
        question("h", Categories="x"),
        ROWS[0],
        question("score", "mean", Run_Bootstrap="Y"),
        ROWS[2],
    ]
    write_study(config.parent, None, edited)
    assert run_json(config)[1][0]["computed"] == ["h", "score"]
    write_study(config.parent, None, edited, {"Decimal_Separator": ","})
    (wave,) = run_json(config)[1]
    assert wave["computed"] == []
    assert "," in read_table(wave["workbook"], "Means_Detail").Mean[0]
    write_study(config.parent, None, edited, {"Confidence_Level": 0.9})
    assert run_json(config)[1][0]["reused"] == []
    write_study(config.parent, respondents(101), edited, {"Confidence_Level": 0.9})
    assert run_json(config)[1][0]["reused"] == []


def test_one_bad_question_fails_alone_and_only_it_is_redone(config):
    book = config.parent / "output" / "results.xlsx"
    turas("run", config)
    earlier = book.read_bytes()
    data = respondents(100)
    data.loc[0, "rec"] = 11
    write_study(config.parent, data, ROWS)
    status, (wave,) = run_json(config)
    assert (status, wave["computed"], wave["workbook"]) == (1, ["yes", "score"], None)
    assert wave["failed"][0]["question"] == "rec"
    assert "11" in wave["failed"][0]["message"]
    assert book.read_bytes() == earlier

    assert turas("run", config, "--allow-partial").exit_code == 1
    assert read_table(book, "Warnings").loc[0, ["Severity", "Question_ID"]].tolist() == [
        "Critical",
        "rec",
    ]

    write_study(config.parent, None, [*ROWS[:2], question("rec", "nps", Exclude_Codes=11)])
    status, (wave,) = run_json(config)
    assert (status, wave["computed"]) == (0, ["rec"])
    assert read_table(book, "NPS_Detail").Base_n[0] == 99


@pytest.mark.parametrize("command", ["run", "check"])
def test_every_fault_is_listed_and_the_earlier_workbook_stays(config, command):
    book = config.parent / "output" / "results.xlsx"
    turas("run", config)
    earlier = book.read_bytes()
    write_study(
        config.parent,
        None,
        [question("yes", "meen"), question("scoer", "mean")],
        {"Confidence_Level": "high"},
    )
    result = turas(command, config)
    assert result.exit_code == 2
    for words in ("Question_Analysis!B2", "Question_Analysis!A3", "Study_Settings!B4", "'score'"):
        assert words in result.stderr
    assert book.read_bytes() == earlier


def test_check_says_what_it_found_and_writes_nothing(config):
    result = turas("check", config)
    assert result.exit_code == 0
    assert "100 respondents, 3 statistics, 1 column" in result.stdout
    assert not (config.parent / "output").exists()
    write_study(config.parent, {"score": [4, 5, "five"]}, ROWS[1:2])
    result = turas("check", config)
    assert result.exit_code == 2
    assert "five" in result.stderr


@pytest.mark.parametrize("command", ["run", "check"])
def test_missing_files(config, command):
    assert "nowhere.xlsx" in turas(command, config.with_name("nowhere.xlsx")).stderr
    config.with_name("data.csv").unlink()
    result = turas(command, config)
    assert result.exit_code == 2
    assert "File_Paths!B2" in result.stderr


def test_other_data_another_output_and_tidy_tables(config, tmp_path):
    other = respondents(70, seed=5)
    other.to_csv(tmp_path / "other.csv", index=False)
    flags = [
        "--data",
        tmp_path / "other.csv",
        "--output",
        tmp_path / "x" / "y.xlsx",
        "--tables",
        tmp_path / "tidy",
    ]
    assert turas("run", config, *flags).exit_code == 0
    assert read_table(tmp_path / "x" / "y.xlsx", "Means_Detail").Base_n[0] == 70
    assert pd.read_csv(tmp_path / "tidy" / "Means_Detail.csv").Mean[0] == pytest.approx(
        other.score.mean()
    )


def test_a_regression_in_the_latest_wave_can_fail_the_command(tmp_path):
    config = tracker(tmp_path, w1=240, w2=180)
    assert turas("run", config).exit_code == 0
    result = turas("run", config, "--fail-on-regression")
    assert result.exit_code == 3
    assert "FAIL" in result.stderr
    tracker(tmp_path, w3=180)
    assert turas("run", config, "--fail-on-regression").exit_code == 0
    assert turas("run", config, "--fail-on-regression", "--wave", "w2").exit_code == 3


def test_correcting_a_wave_redoes_the_reports_that_lean_on_it(tmp_path):
    config = tracker(tmp_path, w1=240, w2=180)
    turas("run", config)
    tracker(tmp_path, w1=184)
    _, (first, second) = run_json(config)
    assert (first["computed"], second["computed"]) == (["q"], [])
    assert read_table(second["workbook"], "Wave_Changes").Baseline_Value[0] == pytest.approx(0.46)


def test_unknown_waves_are_refused(tmp_path):
    config = tracker(tmp_path, w1=240)
    assert turas("run", config, "--wave", "w9").exit_code == 2
    write_study(
        tmp_path,
        None,
        [question("q", Categories=1)],
        {"Baseline_Wave": "w0"},
        {"Data_File": "{wave}.csv"},
    )
    for command in ("run", "check"):
        result = turas(command, config)
        assert result.exit_code == 2
        assert "Baseline_Wave" in result.stderr


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "turas_pipeline", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"dagster", "pandas", "numpy", "scipy", "pydantic", "rich", "pandera"}


def test_removing_the_only_wave_with_a_variable_is_a_fault_without_force(tmp_path):
    config = write_tracker(tmp_path, ("w2", "w3"))
    first = write_wave(tmp_path, "w1", extra=1)
    write_config(tmp_path, extra=1)
    assert turas("run", config).exit_code == 0
    first.unlink()
    result = turas("run", config)
    assert result.exit_code == 2
    assert "no variable 'q0'" in result.output

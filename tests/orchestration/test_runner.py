"""The runner: one pipeline that does only what is due."""

import json
import subprocess
import sys

import dagster as dg
import pytest

from tests.builders import question, read_table, write_study
from tests.orchestration.trackers import (
    statuses,
    workbook,
    write_tracker,
)
from turas_pipeline import load_confidence_config, run_confidence_analysis
from turas_pipeline.errors import InputError, OutputError, QuestionError
from turas_pipeline.orchestration import in_process
from turas_pipeline.orchestration.runner import run_study
from turas_pipeline.runs.wave_reports import WaveRun
from turas_pipeline.runs.wave_results import WaveResults

ALL = ["aware", "word", "rating"]


@pytest.fixture(params=[False, True], ids=["unrecorded", "recorded"])
def recorded_or_not(request, tmp_path, monkeypatch):
    if request.param:
        (tmp_path / "home").mkdir()
        monkeypatch.setenv("DAGSTER_HOME", str(tmp_path / "home"))
    return request.param


def computed(summary):
    return {wave.wave: wave.computed for wave in summary.waves}


def test_a_run_with_nothing_to_do_does_not_load_dagster(tracker):
    run_study(tracker)
    script = (
        "import sys; from turas_pipeline.orchestration.runner import run_study\n"
        "print(len(run_study(sys.argv[1]).waves), 'dagster' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, tracker], capture_output=True, text=True)
    assert done.stdout.split() == ["2", "False"], done.stderr


def test_a_failure_in_an_earlier_wave_holds_back_the_later_one(tracker):
    first = tracker.parent / "wave_w1.csv"
    first.write_text(first.read_text().replace(",5\n", ",five\n", 1))
    summary = run_study(tracker, waves=["w2"])
    leaned_on, asked = summary.waves
    assert [name for name, _ in leaned_on.failed] == ["rating"]
    assert (asked.computed, asked.workbook) == (ALL, None)
    assert "wave w1" in asked.held_back and "five" in asked.held_back
    assert len(summary.failures) == 1


def test_one_wave_brings_the_questions_of_earlier_ones_but_not_their_reports(tracker):
    assert computed(run_study(tracker, waves=["w2"])) == {"w1": ALL, "w2": ALL}
    assert workbook(tracker, "w2").exists() and not workbook(tracker, "w1").exists()
    with pytest.raises(InputError, match=r"no wave 'w22'.*Did you mean 'w2'"):
        run_study(tracker, waves=["w22"])


def test_every_waves_faults_come_together_before_any_workbook(tmp_path, capfd):
    config = write_tracker(tmp_path, ("w1", "w2", "w3"))
    for wave in ("w2", "w3"):
        file = tmp_path / f"wave_{wave}.csv"
        file.write_text(file.read_text() + "-1,North,1,yes,3\n")
    with pytest.raises(InputError) as raised:
        run_study(config)
    assert {fault.file for fault in raised.value.faults} == {"wave_w2.csv", "wave_w3.csv"}
    assert not list(tmp_path.rglob("results*"))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("passing", "times", "tries", "written"),
    [(True, 2, 3, True), (True, 9, 3, False), (False, 9, 1, False)],
)
def test_only_a_passing_fault_is_retried(
    tracker, monkeypatch, recorded_or_not, passing, times, tries, written
):
    calls, write = [], WaveRun.publish

    def locked(wave, asset):
        if asset != "workbook":
            return write(wave, asset)
        calls.append(wave)
        if len(calls) <= times:
            raise OutputError("It is open in Excel.", passing)
        return write(wave, asset)

    monkeypatch.setattr(WaveRun, "publish", locked)
    monkeypatch.setattr(in_process, "ATTENDED_WAITS", (0, 0))
    if written:
        run_study(tracker, waves=["w1"])
    else:
        with pytest.raises(OutputError, match="open in Excel"):
            run_study(tracker, waves=["w1"])
    assert (len(calls), workbook(tracker, "w1").exists()) == (tries, written)


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_a_bug_or_an_interrupt_is_not_disguised(tracker, monkeypatch, recorded_or_not, error):
    def broken(wave):
        if error is KeyboardInterrupt and recorded_or_not:
            raise dg.DagsterExecutionInterruptedError  # what Dagster makes of Ctrl+C in a step
        raise error

    monkeypatch.setattr(WaveResults, "survey", broken)
    with pytest.raises(error):
        run_study(tracker)


def test_the_library_call_takes_an_edited_config_and_raises_on_failure(tmp_path):
    rows = [question("Rare, or well done?|[x]...", Categories="rare")]
    config = load_confidence_config(
        write_study(tmp_path, {rows[0]["Question_ID"]: ["rare", "well"] * 30}, rows)
    )
    (wave,) = run_confidence_analysis(config, tables=tmp_path / "tables").waves
    assert read_table(wave.workbook, "Proportions_Detail").Base_n[0] == 60
    assert (tmp_path / "tables" / "Proportions_Detail.csv").exists()
    with pytest.raises(InputError, match="declares no waves"):
        run_confidence_analysis(config, waves=["w1"])

    config.question_analysis.loc[0, "Statistic_Type"] = "mean"
    with pytest.raises(QuestionError, match="rare"):
        run_confidence_analysis(config)


def test_with_a_dagster_home_the_run_is_recorded_there(tracker, tmp_path, monkeypatch, capfd):
    run_study(tracker, waves=["w1"])
    monkeypatch.setenv("DAGSTER_HOME", str(tmp_path / "home"))
    with pytest.raises(InputError, match="There is no folder"):
        run_study(tracker)

    (tmp_path / "home").mkdir()
    assert computed(run_study(tracker, waves=["w1"])) == {"w1": []}
    assert capfd.readouterr() == ("", "")
    with dg.DagsterInstance.get() as instance:
        made = [key for key, status in statuses(instance, tracker).items() if status]
    assert made == [f"{name}|w1" for name in ALL]

    (tmp_path / "home" / "dagster.yaml").write_text(json.dumps({"no_such_setting": 1}))
    with pytest.raises(InputError, match="no_such_setting"):
        run_study(tracker)

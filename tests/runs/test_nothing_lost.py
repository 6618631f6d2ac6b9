import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.analysis.samples import respondents
from tests.builders import question, read_table, write_study
from tests.cli.commands import run_json, turas

ROWS = [question(name, "mean", Run_Bootstrap="Y") for name in ("yes", "score", "rec")]

# Dies as `kill -9` would, at the given rename: when a file is written but not yet in place.
KILLED_AT_RENAME = """
import os, sys
from turas_pipeline.cli import main
rename, suffix, left = os.replace, sys.argv[2], [int(sys.argv[3])]
def dying(source, target):
    left[0] -= suffix in str(target)
    os._exit(9) if not left[0] else rename(source, target)
os.replace = dying
main(["run", sys.argv[1]])
"""


@pytest.fixture
def config(tmp_path):
    config = write_study(tmp_path, respondents(100), ROWS)
    assert turas("run", config).exit_code == 0
    return config


@pytest.fixture
def book(config):
    return config.parent / "output" / "results.xlsx"


def stored(config, pattern="*.json"):
    return sorted((config.parent / "output" / ".turas").rglob(pattern))


@pytest.mark.parametrize(("target", "count", "left"), [("question-", 3, ["rec"]), (".xlsx", 1, [])])
def test_a_killed_run_keeps_the_workbook_and_resumes(config, book, tmp_path, target, count, left):
    earlier = book.read_bytes()
    write_study(config.parent, respondents(120), ROWS)
    command = [sys.executable, "-c", KILLED_AT_RENAME, config, target, str(count)]
    assert subprocess.run(command, check=False).returncode == 9
    assert book.read_bytes() == earlier
    status, (wave,) = run_json(config)
    assert (status, wave["computed"]) == (0, left)
    (calm,) = run_json(write_study(tmp_path / "calm", respondents(120), ROWS))[1]
    resumed, undisturbed = (read_table(w["workbook"], "Means_Detail") for w in (wave, calm))
    assert ((resumed.Boot_Lower - undisturbed.Boot_Lower).abs() < 0.001 * resumed.SE).all()
    assert sorted(path.name for path in book.parent.iterdir()) == [
        ".turas",
        "results.html",
        "results.xlsx",
    ]


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-9], lambda b: b.replace(b"100", b"101")]
)
def test_a_damaged_result_is_computed_again(config, damage):
    victim = stored(config, "question-*")[0]
    victim.write_bytes(damage(victim.read_bytes()))
    assert len(run_json(config)[1][0]["computed"]) == 1


def test_a_lost_or_edited_workbook_is_written_again_from_the_store(config, book):
    book.write_bytes(b"scribbled on")
    assert run_json(config)[1][0]["computed"] == []
    assert len(read_table(book, "Means_Detail")) == 3


def test_the_store_does_not_grow(config):
    before = len(stored(config))
    abandoned = stored(config)[0].with_name("killed.draft")
    abandoned.touch()
    os.utime(abandoned, (0, 0))
    for size in (101, 102):
        write_study(config.parent, respondents(size), ROWS)
        turas("run", config)
    assert len(stored(config)) == before
    assert not abandoned.exists()


def test_two_runs_at_once(config, book):
    write_study(config.parent, respondents(130), ROWS)
    command = [sys.executable, "-m", "turas_pipeline", "run", config, "--force", "--quiet"]
    runs = [subprocess.Popen(command) for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    assert read_table(book, "Means_Detail").Base_n.tolist() == [130] * 3
    assert run_json(config)[1][0]["computed"] == []


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs the device that is always full")
def test_a_full_disk(config, book):
    earlier = book.read_bytes()
    book.with_name(".results.xlsx.draft").symlink_to("/dev/full")
    result = turas("run", config, "--force")
    assert result.exit_code == 2
    assert "disk is full" in result.stderr
    assert book.read_bytes() == earlier


def test_an_output_folder_that_cannot_be_made(config):
    result = turas("run", config, "--output", config.with_name("data.csv") / "results.xlsx")
    assert result.exit_code == 2
    assert "data.csv" in result.stderr


@pytest.mark.parametrize("platform", ["marker", "windows"])
def test_a_workbook_open_in_excel(config, book, monkeypatch, platform):
    monkeypatch.setattr("turas_pipeline.orchestration.in_process.ATTENDED_WAITS", (0,))
    rename = os.replace

    def locked(source, target):
        if Path(target) == book:
            raise PermissionError(errno.EACCES, "Access is denied")
        rename(source, target)

    if platform == "marker":
        book.with_name("~$results.xlsx").touch()
    else:
        monkeypatch.setattr(os, "replace", locked)
    result = turas("run", config, "--force")
    assert result.exit_code == 2
    assert "open in Excel" in result.stderr


def test_a_waves_name_cannot_steer_a_path(tmp_path):
    names = ["../x", "..", "a/b", "a_b", "C:\\y", "NUL", "long" * 80]
    data = respondents(10 * len(names)).assign(wave=names * 10)
    paths = {"Output_File": "output/{wave}/results.xlsx"}
    settings = {"Wave_Variable": "wave", "Generate_HTML_Report": "N"}
    status, waves = run_json(write_study(tmp_path / "study", data, ROWS[:1], settings, paths))
    books = {Path(wave["workbook"]).resolve() for wave in waves}
    assert (status, len(books)) == (0, len(names))
    assert {book.parent.parent for book in books} == {tmp_path / "study" / "output"}


def test_a_waves_output_never_overwrites_an_input(tmp_path):
    respondents(20).to_excel(tmp_path / "data_1.xlsx", index=False)
    before = (tmp_path / "data_1.xlsx").read_bytes()
    waves = [{"Wave": "1", "Data_File": "data_1.xlsx"}]
    config = write_study(
        tmp_path, None, ROWS, paths={"Data_File": None, "Output_File": "data.xlsx"}, Waves=waves
    )
    result = turas("run", config)
    assert result.exit_code == 2
    assert "overwrite" in result.stderr
    assert (tmp_path / "data_1.xlsx").read_bytes() == before


def test_data_that_changes_while_it_is_read_is_not_stored(config, monkeypatch):
    from turas_pipeline.runs import wave_results

    load = wave_results.load_survey

    def overwritten(*arguments):
        respondents(55).to_csv(config.with_name("data.csv"), index=False)
        return load(*arguments)

    monkeypatch.setattr(wave_results, "load_survey", overwritten)
    result = turas("run", config, "--force")
    assert result.exit_code == 2
    assert "changed while it was read" in result.stderr

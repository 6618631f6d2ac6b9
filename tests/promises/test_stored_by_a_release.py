"""What release 1.0.0 stored still opens. That release is taken from git, and writes it here."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from types import SimpleNamespace

import dagster as dg
import pandas as pd
import pytest

from tests.builders import read_table
from tests.cli.commands import turas
from turas_pipeline.config.loader import load_study
from turas_pipeline.runs.store import Store

ROOT = Path(__file__).parents[2]
RELEASE = "395c159"
WAVE = "2025-Q2"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    archive = subprocess.run(
        ["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=False
    )
    if archive.returncode:
        pytest.skip("this copy has no git history to take the release from")
    release = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(release, filter="data")
    study, home = release / "examples" / "brand_tracker", release / "dagster_home"

    def released_turas(*words):
        environment = os.environ | {"DAGSTER_HOME": str(home), "PYTHONPATH": str(release)}
        command = [sys.executable, "-m", "turas_pipeline", *map(str, words)]
        subprocess.run(command, cwd=release, env=environment, check=True, capture_output=True)

    config, draft = study / "confidence_config.xlsx", study / "data" / "draft.xlsx"
    released_turas("run", config, "--wave", WAVE)
    released_turas("init", study / "data" / f"wave_{WAVE}.csv", "--output", draft)
    workbook = shutil.copy(study / "output" / f"results_{WAVE}.xlsx", release / "released.xlsx")
    return SimpleNamespace(config=config, draft=draft, home=home, workbook=workbook)


def test_its_draft_opens_whole_and_runs(stored):
    typed = read_table(stored.draft, "Question_Analysis")["Question_ID"][1:]
    study = load_study(stored.draft)
    assert [row.question_id for row in study.rows] == list(typed)
    assert study.notices == ()
    assert turas("run", stored.draft).exit_code == 0


def test_its_store_and_its_dagster_home_open_and_a_new_run_adds_to_them(stored, monkeypatch):
    output = stored.config.parent / "output"
    files = list(output.glob(".turas/*/*.json"))
    assert files
    assert all(Store(file.parent).read(file.stem) is not None for file in files)

    monkeypatch.setenv("DAGSTER_HOME", str(stored.home))
    key = dg.AssetKey(["brand_tracker", "question_results"])
    with dg.DagsterInstance.from_config(str(stored.home)) as instance:
        runs, partitions = instance.get_run_ids(), instance.get_materialized_partitions(key)
        events = {run: len(instance.all_logs(run)) for run in runs}
    assert runs
    assert partitions

    result = turas("run", stored.config, "--wave", WAVE)
    assert result.exit_code == 0, result.output
    with dg.DagsterInstance.from_config(str(stored.home)) as instance:
        assert set(instance.get_run_ids()) > set(runs)
        assert instance.get_materialized_partitions(key) == partitions
        assert {run: len(instance.all_logs(run)) for run in runs} == events

    for sheet in ("Proportions_Detail", "Means_Detail", "NPS_Detail", "Wave_Changes"):
        then = read_table(stored.workbook, sheet).drop(columns="Warning", errors="ignore")
        now = read_table(output / f"results_{WAVE}.xlsx", sheet)
        pd.testing.assert_frame_equal(now[then.columns], then, rtol=1e-5, obj=sheet)

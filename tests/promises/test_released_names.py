"""A program written against release 1.0.0 keeps working."""

import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tests.promises import surface
from turas_moves import table

RELEASE = json.loads(Path(__file__).with_name("release_1_0_0.json").read_text("utf-8"))
NEEDS_A_CLUSTER = ("services.worker", "services.cluster")
# Inside turas_pipeline, these keep their arguments and members too. The manual lists them.
PUBLIC = {
    "turas_pipeline": "load_confidence_config validate_config run_confidence_analysis",
    "turas_pipeline.config.api": "ConfidenceConfig Validation study_of",
    "turas_pipeline.config.faults": "Fault InputError Notice OutputError QuestionError TurasError",
    "turas_pipeline.config.loader": "load_study read_study",
    "turas_pipeline.config.settings": "Settings",
    "turas_pipeline.config.study": "Study QuestionRow BannerRow Margin FilePaths",
    "turas_pipeline.analysis.tables": "WaveReport SurveyProfile",
    "turas_pipeline.definitions": "defs",
    "turas_pipeline.orchestration.factory": "build_definitions",
    "turas_pipeline.orchestration.runner": "run_study RunSummary WaveOutcome",
    "turas_pipeline.orchestration.services.local": "*",
    "turas_pipeline.report.page.render": "write_page",
    "turas_pipeline.report.workbook": "write_workbook",
    "turas_pipeline.survey.files": "read_data",
    "turas_pipeline.survey.loader": "load_survey",
}

pytestmark = pytest.mark.filterwarnings("ignore:turas_.* has moved:DeprecationWarning")


def python(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, check=False)


def is_public(path, name):
    listed = PUBLIC.get(path, "").split()
    return path.startswith("turas_stats") or "*" in listed or name.split(".")[0] in listed


def still_takes(then, now):
    """Old arguments must keep their places and defaults, and new ones must be optional."""
    (old, _, old_named), (new, _, new_named) = (text.partition("*") for text in (then, now))
    old, new = old.split(), new.split()
    in_place = len(new) >= len(old) and all(
        b == a or b.startswith(f"{a}=") for a, b in zip(old, new, strict=False)
    )
    rest = {*new[len(old) :], *new_named.split()}
    added = rest - set(old_named.split())
    return in_place and set(old_named.split()) <= rest and all("=" in word for word in added)


@pytest.mark.parametrize(
    ("then", "now", "works"),
    [
        ("x n=1", "x n=1 seed=None", True),
        ("x * n=1", "x n=1", True),
        ("x n", "x n=1", True),
        ("x n=1", "x n=2", False),
        ("x n=1", "n x=1", False),
        ("x n=1", "x * n=1", False),
        ("x", "x n", False),
    ],
)
def test_the_rule_for_arguments(then, now, works):
    assert still_takes(then, now) is works


@pytest.mark.parametrize("path", [p for p in RELEASE["python"] if not p.endswith(NEEDS_A_CLUSTER)])
def test_a_released_module_imports_with_its_names(path):
    module, gone = import_module(path), table().get(path, {}).get("gone", ())
    broken = []
    for line, then in RELEASE["python"][path].items():
        name = line.split(".")[0]
        if is_public(path, line):
            now = surface.described(name, getattr(module, name)).get(line)
            if now is None or not still_takes(then, now):
                broken.append(f"{line}: ({then}) is now ({now})")
        elif name not in gone and not hasattr(module, name):
            broken.append(f"{name} is neither there nor listed as gone")
    assert broken == []


@pytest.mark.parametrize("kind", surface.LISTS)
def test_the_released_names_of_this_kind_remain(kind):
    assert set(RELEASE[kind]) - set(surface.LISTS[kind]()) == set()


def test_an_old_path_warns_at_the_line_that_uses_it():
    sys.modules.pop("turas_stats.bayes", None)
    with pytest.warns(DeprecationWarning, match="use turas_stats.intervals.bayes") as caught:
        from turas_stats.bayes import beta_posterior
    assert caught[0].filename == __file__
    assert beta_posterior is import_module("turas_stats").beta_posterior


def test_a_name_that_left_its_module_warns():
    import turas_pipeline.survey.limits as limits

    with pytest.warns(DeprecationWarning, match="use turas_pipeline.readers.limits") as caught:
        assert limits.MAX_RESPONDENTS == 5_000_000
    assert caught[0].filename == __file__


def test_setting_a_name_through_an_old_path_reaches_the_new_module(monkeypatch):
    monkeypatch.setattr("turas_pipeline.survey.delimited.BLOCK_CHARACTERS", 7)
    assert import_module("turas_pipeline.readers.text.delimited").BLOCK_CHARACTERS == 7
    monkeypatch.undo()
    assert import_module("turas_pipeline.readers.text.delimited").BLOCK_CHARACTERS > 7


def test_an_old_module_is_an_attribute_of_its_package_and_gives_all_its_names():
    program = """
import turas_stats
turas_stats.design.SampleDesign, turas_stats.resampling.resample
from turas_stats.bayes import *
Posterior
"""
    assert python("-c", program).returncode == 0


def test_an_old_path_runs_as_a_program(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        (Path(__file__).parents[2] / "docs" / "workbook.md").read_text("utf-8"), "utf-8"
    )
    before = page.stat().st_mtime_ns
    assert python("-m", "turas_pipeline.report.manual", page).returncode == 0
    assert page.stat().st_mtime_ns > before


def test_the_paths_in_users_dagster_files_have_not_moved():
    services = "turas_pipeline.orchestration.services"
    paths = [
        "turas_pipeline.definitions",
        *(f"{services}.{n}" for n in ("local", "cluster", "worker")),
    ]
    for path in paths:
        assert "to" not in table().get(path, {})
        assert Path(__file__).parents[2].joinpath(*path.split(".")).with_suffix(".py").is_file()

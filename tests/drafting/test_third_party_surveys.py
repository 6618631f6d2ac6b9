"""Real surveys and platforms' exports, drafted and run, against the facts that come with them."""

import importlib
import json
import shutil
import tomllib

import pytest

from tests.cli.commands import turas
from tests.conftest import SHARED

FOLDERS = [path.parent.relative_to(SHARED) for path in sorted(SHARED.glob("*/*/facts.toml"))]


@pytest.fixture
def checker(shared, monkeypatch):
    monkeypatch.syspath_prepend(shared / "tools")
    return importlib.import_module("check_draft")


@pytest.mark.parametrize("name", FOLDERS or ["surveys"], ids=str)
def test_every_fact_holds(shared, checker, tmp_path, name):
    """The checker's own steps, in this process, which saves starting `turas` twice a file."""
    facts = tomllib.loads((shared / name / "facts.toml").read_text("utf-8"))
    for file in (shared / name).iterdir():
        shutil.copyfile(file, tmp_path / file.name)
    config = tmp_path / "confidence_config.xlsx"
    if not config.exists():
        # The facts are about the workbook.
        only_workbook = ["--set", "Generate_Slides=N", "--set", "Generate_HTML_Report=N"]
        drafted = turas("init", tmp_path / facts["file"], *only_workbook)
        assert drafted.exit_code == 0, drafted.output
    ran = turas("run", config, "--json")
    assert ran.exit_code == 0, ran.output
    workbook = tmp_path / json.loads(ran.stdout)["waves"][-1]["workbook"]
    outcomes = [
        *checker.config_facts(facts, config),
        *checker.result_facts(facts, workbook),
        *checker.finding_facts(facts, workbook),
    ]
    assert outcomes
    broken = [f"{fact.harm}: {fact.text}" for fact in outcomes if not fact.holds]
    assert not broken, "\n".join(broken)

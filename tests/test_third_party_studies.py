"""Real and synthetic surveys, whose expected values come from R's survey package and from SciPy."""

import shutil
from importlib.util import module_from_spec, spec_from_file_location

import pytest

from tests.cli.commands import turas

STUDIES = [
    "airport_tracker",
    "brand_grid",
    "fruit_qualtrics",
    "mobiles_spss",
    "schools_clustered",
    "schools_raked",
    "schools_raked_bounded",
    "schools_stratified",
    "shaped_data",
    "steak_surveymonkey",
    "turas_current",
    "turas_demo",
]


@pytest.fixture(scope="module")
def checker(shared):
    spec = spec_from_file_location("check_study", shared / "tools" / "check_study.py")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize("name", STUDIES)
def test_the_workbook_holds_the_expected_values(shared, checker, tmp_path, name):
    study = shared / "studies" / name
    for file in study.glob("*.*"):
        shutil.copyfile(file, tmp_path / file.name)
    result = turas("run", tmp_path / "confidence_config.xlsx")
    assert result.exit_code == 0, result.output
    outcomes = [
        outcome
        for sheet in study.glob("expected/*/*.csv")
        for outcome in checker.compare(sheet, tmp_path / "output" / f"{sheet.parent.name}.xlsx")
    ]
    assert outcomes
    assert [difference for difference in outcomes if difference] == []

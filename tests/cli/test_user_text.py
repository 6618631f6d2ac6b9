"""Text from a config or a data file reaches every output as text."""

import csv
import zipfile
from html import escape

import pytest
from python_calamine import CalamineWorkbook

from tests.builders import question, read_table, write_study
from tests.cli.commands import run_json

LABELS = ["../x", "<script>alert(1)</script>", "=1+1"]


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """A synthetic study whose waves, variables, answers and titles are all such labels."""
    root = tmp_path_factory.mktemp("user_text")
    answers = [label for label in LABELS for _ in LABELS] * 4
    data = {"wave": LABELS * 12, **dict.fromkeys(LABELS, answers)}
    # The leading space keeps openpyxl from writing a formula; the config's reader trims it.
    typed = [f" {label}" for label in LABELS]
    settings = {
        **dict(zip(("Analyst_Name", "Project_Name", "Research_House"), typed, strict=True)),
        "Wave_Variable": "wave",
        "Generate_Stats_Pack": "Y",
        "Multiple_Comparison_Adjustment": "Y",
    }
    config = write_study(
        root / "study",
        data,
        [question(name, Categories="*", Regression_Check="drop") for name in typed],
        settings,
        {"Output_File": "output/{wave}.xlsx"},
        Banner=[{"Variable": name} for name in typed],
        Population_Margins=[
            {"Variable": typed[2], "Category_Label": name, "Target_Prop": 1 / 3} for name in typed
        ],
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("DAGSTER_HOME", raising=False)
        status, waves = run_json(config, "--tables", root / "study" / "output" / "tables")
    assert (status, sorted(wave["wave"] for wave in waves)) == (0, LABELS)
    return root


def outputs(root, suffix):
    found = list((root / "study" / "output").rglob(f"*{suffix}"))
    assert len(found) >= len(LABELS)
    return found


def test_nothing_is_written_outside_the_output_folder(root):
    outside = {
        path.name for path in root.rglob("*") if "output" not in path.relative_to(root).parts
    }
    assert outside == {"study", "confidence_config.xlsx", "data.csv"}


def test_workbooks_and_stats_packs_hold_the_labels_and_no_formula(root):
    books = outputs(root, ".xlsx")
    assert len(books) == 2 * len(LABELS)
    for path in books:
        with zipfile.ZipFile(path) as archive:
            parts = b"".join(map(archive.read, archive.namelist()))
        assert not any(tag in parts for tag in (b"<f>", b"<f ", b"<script"))
        is_pack = "Respondents" in CalamineWorkbook.from_path(str(path)).sheet_names
        frame = read_table(path, "Respondents" if is_pack else "Proportions_Detail")
        assert sorted(set(frame["Question_ID"])) == LABELS


def test_pages_show_the_labels_and_run_none(root):
    for path in outputs(root, ".html"):
        page = path.read_text("utf-8")
        assert "<script>alert" not in page
        assert all(escape(label) in page for label in LABELS)


def test_no_field_of_a_csv_file_is_a_formula(root):
    fields = set()
    for path in outputs(root, ".csv"):
        with path.open(encoding="utf-8", newline="") as file:
            fields.update(field for row in csv.reader(file) for field in row)
    assert {*LABELS[:2], "'=1+1"} <= fields
    assert [field for field in fields if field.startswith("=")] == []

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from tests.builders import analyse_wave, write_sheets
from tests.drafting.drafts import write_data
from turas_pipeline.cli import main
from turas_pipeline.config.loader import load_study, read_study
from turas_pipeline.config.sheets import layout
from turas_pipeline.config.values.entries import entries
from turas_pipeline.drafting.reference import refreshed

ROOT = Path(__file__).parents[2]
CONFIG = "confidence_config.xlsx"


@pytest.fixture
def init(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *args: CliRunner().invoke(main, ["init", *map(str, args)], catch_exceptions=False)


@pytest.fixture
def data(tmp_path):
    (tmp_path / "in").mkdir()
    frame = pd.DataFrame({"sex": ["F", "M"] * 40, "=1+1": ["Yes", "Yes", "No", "No"] * 20})
    frame.to_csv(tmp_path / "in" / "poll.csv", index=False)
    return Path("in", "poll.csv")


def test_the_draft_goes_beside_the_data_and_never_overwrites(init, data):
    first = init(data)
    assert first.exit_code == 0
    assert "unweighted" in first.stdout
    written = (data.parent / CONFIG).read_bytes()
    again = init(data)
    assert (again.exit_code, (data.parent / CONFIG).read_bytes()) == (2, written)
    assert "exists already" in again.stderr


def test_a_draft_elsewhere_finds_its_data_and_keeps_text_as_text(init, data):
    init(data, "--output", "new/folder/c.xlsx", "--set", "Significance_Preset=wincross")
    study = load_study("new/folder/c.xlsx")
    assert study.paths.data_file == data.absolute()
    assert (study.rows[0].question_id, study.notices) == ("=1+1", ())
    assert (study.settings.significance_level, study.settings.adjustment) == (0.1, "none")


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["gone.csv"], "does not exist"),
        (["--output", "c.csv"], "End its name in .xlsx"),
        (["--output", "in/poll.csv/c.xlsx"], "could not be written"),
        (["--set", "Data_Shet=1"], "Did you mean 'Data_Sheet'"),
        (["--set", "Min_Base=few"], "not a number"),
        (["--set", "Min_Base"], "a name and a value"),
        (["ids.csv"], "No column looks like a question"),
    ],
)
def test_bad_calls_write_nothing(init, data, args, words):
    Path("ids.csv").write_text("id,town\n1,a\n2,a\n3,a\n")
    result = init(*args)
    assert result.exit_code == 2
    assert words in result.stderr
    assert not list(Path().rglob("*.xlsx"))


def test_a_setting_chooses_the_sheet(init):
    sheets = {name: [{name: answer, "n": 1} for answer in ["Yes", "No"] * 5] for name in "ab"}
    init(write_sheets("two.xlsx", sheets), "--set", "Data_Sheet=b")
    study = load_study(CONFIG)
    assert (list(study.questions), study.settings.data_sheet) == (["b"], "b")


def test_a_wide_file_raises_the_question_limit(init):
    pd.DataFrame({f"q{n}": [1, 2] * 10 for n in range(201)}).to_csv("wide.csv", index=False)
    assert "(and 200 more like it)" in init("wide.csv").stdout
    assert len(load_study(CONFIG).rows) == 201


def test_init_ends_with_the_doubtful_guesses_and_a_cell_that_mends_each(init, tmp_path):
    weights = {"wt_a": [0.5, 1.5], "wt_b": [0.6, 1.1, 1.3]}
    columns = {"Rate the tea": range(1, 6), "How many cups?": [1, 2, 3, -1], **weights}
    said = init(write_data(tmp_path, columns)).stdout
    cells = re.findall(r"^    (\w+)!([A-Z\d:]+): ", said, re.MULTILINE)
    assert [sheet for sheet, _ in cells] == [
        "File_Paths",
        "Questions",
        "Question_Analysis",
        "Banner",
    ]
    book = load_workbook(CONFIG)
    weight, better, codes = (book[sheet][cell] for sheet, cell in cells[:3])
    weight.value, better.value = "wt_b", "low"
    for (cell,) in codes:
        cell.value = None
    book.save(CONFIG)
    study = load_study(CONFIG)
    assert (study.weight_variable, study.info("Rate the tea").better) == ("wt_b", "low")
    assert [row.exclude_codes for row in study.questions["How many cups?"]] == ["", ""]
    assert study.settings.generate_slides


def test_every_guess_is_on_the_guesses_sheet_with_its_evidence(init, data):
    assert "No guess is in doubt" in init(data).stdout
    rows = list(load_workbook(data.parent / CONFIG)["Guesses"].values)[1:]
    assert {row[0] for row in rows} == {"Weight", "sex", "=1+1"}
    assert all(status == "sure" and evidence and "!" in cell for *_, status, evidence, cell in rows)


def test_the_blank_template(init):
    assert init().exit_code == 0
    assert [fault.place for fault in read_study(CONFIG)[1]] == [
        "File_Paths!B2", "File_Paths!B3", "Question_Analysis",
    ]  # fmt: skip
    book = load_workbook(CONFIG)
    for sheet in layout.SHEETS:
        page, declared = book[sheet.name], entries(sheet.model).values()
        text = " ".join(str(cell) for row in page.values for cell in row)
        assert all(entry.name in text and entry.help in text for entry in declared)
        lists = [rule.formula1 for rule in page.data_validations.dataValidation]
        assert lists == [f'"{",".join(e.kind.choices)}"' for e in declared if e.kind.choices]
    questions = book["Question_Analysis"]
    assert (questions["D1"].value, questions.column_dimensions["D"].number_format) == (
        "Categories",
        "@",
    )


@pytest.mark.parametrize(
    ("file", "weight", "banner", "question"),
    [
        ("turas_demo/Demo_Survey_Data.xlsx", "Weight", "Segment", "Q024"),
        ("mobiles_spss/mobiles_nps.sav", None, "Q2", "Race"),
        ("steak_surveymonkey/surveymonkey_steak.csv", None, "Age", "Do you eat steak?"),
        ("airport_tracker/sfo_2018.csv", "WEIGHT", "Q21Gender", "NETPRO"),
    ],
)
def test_real_files_run_unedited(init, shared, file, weight, banner, question):
    init(shutil.copy(shared / "studies" / file, "."))
    study = load_study(CONFIG)
    assert (study.weight_variable, study.notices) == (weight, ())
    assert banner in {row.variable for row in study.banner}
    assert question in study.questions
    report = analyse_wave(Path(CONFIG))
    assert not [n for n in report.notices if n.kind in ("Question_Failed", "Unknown_Code")]


def test_the_config_reference_is_current():
    page = (ROOT / "docs" / "config_reference.md").read_text("utf-8")
    assert refreshed(page) == page, "run python -m turas_pipeline.drafting.reference on the page"
    assert all(f"generated: {sheet.name} " in page for sheet in layout.SHEETS)

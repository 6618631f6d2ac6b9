"""Whatever was edited, the reports are those that an empty store would give."""

import random
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from tests.builders import question, read_table, write_study
from tests.cli.commands import run_json, turas
from turas_pipeline.errors import InputError
from turas_pipeline.orchestration.runner import run_study
from turas_pipeline.runs.stages import StudyRun


def write_raw_and_cleaned(path, seed=0):
    """Cleaned has fewer rows and one more column, so a question on that column switches sheets."""
    rng = np.random.default_rng(seed)
    raw = pd.DataFrame(
        {
            "id": range(240),
            "w": rng.uniform(0.5, 1.5, 240).round(3),
            "sex": rng.choice(["F", "M"], 240),
            "age": rng.integers(18, 80, 240),
            **{name: rng.integers(1, 6, 240) for name in "ab"},
        }
    )
    with pd.ExcelWriter(path) as book:
        raw.to_excel(book, sheet_name="Raw", index=False)
        raw[:60].assign(c=rng.integers(1, 6, 60)).to_excel(book, sheet_name="Cleaned", index=False)


def test_a_question_that_switches_the_sheet_redoes_the_others_and_says_so(tmp_path):
    write_raw_and_cleaned(tmp_path / "data.xlsx")
    paths, rows = {"Data_File": "data.xlsx"}, [question("a", "mean"), question("c", "mean")]
    (wave,) = run_json(write_study(tmp_path, None, rows[:1], paths=paths))[1]
    assert read_table(wave["workbook"], "Means_Detail").Base_n.tolist() == [240]

    config = write_study(tmp_path, None, rows, paths=paths)
    said = turas("run", config).stderr
    assert read_table(wave["workbook"], "Means_Detail").Base_n.tolist() == [60, 60]
    assert "now 'Cleaned'. It was 'Raw'" in said and "Data_Sheet" in said
    assert "It was" not in turas("run", config, "--force").stderr


# Each part of a study, and the forms that an edit can give it.
FORMS = {
    "a": [{"Categories": "4,5"}, {"Categories": "*"}, {"Categories": 1, "Base_Filter": "age > 30"}],
    "b": [{}, {"Exclude_Codes": 5}, {"Run_Credible": "Y", "Prior_Source": "previous_wave"}],
    "c": [None, {}],
    "cut": [40, 55],
    "women": [0.5, 0.6],
    "label": ["Women", "Female"],
    "formula": ["a + b", "mean(a, b)"],
    "items": ["a, b", "b, index"],
    "wording": ["How was it?", "How is it?"],
    "asked": [None, "age > 40"],
    "score": [5, 10],
    "banner": ["sex", "band"],
    "waves": [("w1", "w2"), ("w2",), ("w0", "w1", "w2")],
    "data": [0, 1],
    "Weighting": ["rim", "none"],
    "Max_Weight_Factor": [None, 1.5],
    "Study_Filter": [None, "age > 22"],
    "Report_Filter": [None, "age < 70"],
    "Hide_Below": [0, 45],
    "Confidence_Level": [0.95, 0.9],
    "Baseline_Waves": [1, 2],
    "multiple_comparison_adjust": ["N", "Y"],
    "Second_Significance_Level": [None, 0.2],
    "Decimal_Separator": [".", ","],
}


def write_form(folder, form):
    for wave in ("w0", "w1", "w2"):
        seed, file = [form["data"] * (wave == "w1"), *wave.encode()], folder / f"data_{wave}.xlsx"
        kept = folder.parent / f"{seed}.xlsx"  # a workbook written again has other bytes
        if not kept.exists():
            write_raw_and_cleaned(kept, seed)
        shutil.copy(kept, file) if wave in form["waves"] else file.unlink(missing_ok=True)
    rows = [
        question("a", **form["a"]),
        question("band", Categories="Young"),
        question("grid", "mean"),
        *(question(name, "mean", **form[name]) for name in "bc" if form[name] is not None),
    ]
    settings = {name: value for name, value in form.items() if name[0].isupper() or "_" in name}
    shares = {"F": form["women"], "M": 1 - form["women"]}
    return write_study(
        folder,
        None,
        rows,
        settings | {"Generate_HTML_Report": "N", "Respondent_ID": "id"},
        {"Data_File": "data_{wave}.xlsx", "Weight_Variable": "w"},
        Banner=[{"Variable": form["banner"]}],
        Questions=[
            {"QuestionCode": "grid", "Variable_Type": "Grid", "Items": form["items"]},
            {"QuestionCode": "b", "QuestionText": form["wording"], "Base_Filter": form["asked"]},
        ],
        Options=[
            {"QuestionCode": "sex", "OptionText": "F", "DisplayText": form["label"]},
            {"QuestionCode": "b", "OptionText": 5, "OptionValue": form["score"]},
        ],
        Derived_Variables=[
            {"Variable": "band", "When": f"age < {form['cut']}", "Answer": "Young"},
            {"Variable": "band", "Answer": "Old"},
            {"Variable": "index", "Formula": form["formula"]},
        ],
        Population_Margins=[
            {"Variable": "sex", "Category_Label": sex, "Target_Prop": share}
            for sex, share in shares.items()
        ],
    )


def contents(workbook, weights):
    """The numbers; then the file of weights, and every text but the run's time and folder."""
    book, year = CalamineWorkbook.from_path(str(workbook)), str(pd.Timestamp.now().year)
    folder = str(workbook.parents[1])
    cells = {
        (name, row, column): cell
        for name in book.sheet_names
        for row, found in enumerate(book.get_sheet_by_name(name).to_python())
        for column, cell in enumerate(found)
        if cell != "" and not (str(cell).startswith(f"{year}-") or folder in str(cell))
    }
    numbers = {place: cell for place, cell in cells.items() if isinstance(cell, float)}
    texts = {place: cell for place, cell in cells.items() if place not in numbers}
    return numbers, texts | {"weights": weights and weights.read_text()}


def from_an_empty_store(config, folder):
    """The latest wave's reports, which lean on all the others' results."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(config.parent, folder, ignore=shutil.ignore_patterns("output"))
    return latest_reports(folder / config.name)


def latest_reports(config):
    wave = run_study(config, waves=["w2"]).waves[-1]
    return contents(wave.workbook, wave.files.get("Weights"))


@pytest.mark.parametrize("seed", [1, 2])
def test_after_any_edits_the_reports_equal_those_from_an_empty_store(tmp_path, seed):
    """Between them the two sequences edit every part, one at a time."""
    chance, folder = random.Random(seed), tmp_path / "edited"
    folder.mkdir()
    form = {part: forms[0] for part, forms in FORMS.items()}
    latest_reports(write_form(folder, form))
    parts = list(FORMS)[seed % 2 :: 2]
    # Without rim weights, an edit to the targets or the bounds would show nothing.
    for part in sorted(chance.sample(parts, len(parts)), key=lambda part: part == "Weighting"):
        form[part] = chance.choice([each for each in FORMS[part] if each != form[part]])
        config = write_form(folder, form)
        numbers, texts = latest_reports(config)
        fresh_numbers, fresh_texts = from_an_empty_store(config, tmp_path / "fresh")
        assert texts == fresh_texts, part
        # A sum's last digits depend on which questions were computed together.
        assert numbers == pytest.approx(fresh_numbers, rel=1e-9), part


def test_a_fingerprint_is_the_same_in_every_process(tmp_path):
    (folder := tmp_path / "study").mkdir()
    config = write_form(folder, {part: forms[-1] for part, forms in FORMS.items()})
    script = "import sys; from turas_pipeline.runs.stages import StudyRun as S\n"
    script += "print(S(sys.argv[1]).wave('w2').versions.report)"
    printed = subprocess.check_output([sys.executable, "-c", script, config], text=True)
    assert printed.strip() == StudyRun(config).wave("w2").versions.report


@pytest.mark.parametrize("edit", ["data", "Confidence_Level", "waves"])
def test_a_slow_run_on_old_inputs_leaves_the_newer_reports(tmp_path, edit):
    (folder := tmp_path / "study").mkdir()
    form = {part: forms[0] for part, forms in FORMS.items()}
    config = write_form(folder, form)
    newer = []

    def overtaken(doing, _done):
        if doing.startswith("w1: Writing") and not newer:
            typed = config.read_bytes()
            write_form(folder, form | {edit: FORMS[edit][-1]})
            if edit != "Confidence_Level":
                config.write_bytes(typed)
            newer.extend(from_this_store(config))

    with pytest.raises(InputError, match="changed during the run"):
        run_study(config, progress=overtaken)
    assert newer and all(path.read_bytes() == content for path, content in newer)
    assert not any(wave.computed for wave in run_study(config).waves)


def from_this_store(config):
    return [(wave.workbook, wave.workbook.read_bytes()) for wave in run_study(config).waves]

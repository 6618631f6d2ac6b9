import re

import pandas as pd

from tests.builders import question, write_study
from tests.cli.commands import turas

DATA = {
    "score": [4, 5, "five"],
    "rec": [0, 10, 11],
    "region": ["North", "South", "North"],
    "weight": [1, -1, 1],
    "unasked": [None] * 3,
}


def listed(result):
    return [line for line in result.stderr.splitlines() if line.startswith("  - ")]


def test_faults_of_every_kind_are_listed_at_once_with_near_matches(tmp_path):
    rows = [
        question("score", Categories="4,5"),
        question("score", "mean"),
        question("score", "nps"),
        question("rec", "nps"),
        question("scoer", "mean"),
        question("rec", "mean", Base_Filter="regoin == 'North'"),
        question("rec", "meen"),
        question("region", Categories="Nroth"),
    ]
    settings = {"Confidence_Level": "high", "Baseline_Wave": "May", "Min_Bass": 30}
    paths = {"Weight_Variable": "weight"}
    config = write_study(tmp_path, DATA, rows, settings, paths, Banner=[{"Variable": "regions"}])
    result = turas("check", config)
    expected = [
        ("Study_Settings!B4", "'high'"),
        ("Study_Settings!B5", "no such wave"),
        ("column weight, row 3", "negative"),
        ("Banner!A2", "Did you mean 'region'"),
        ("Question_Analysis!A3", "'five', which cannot be averaged"),
        ("Question_Analysis!A4", "'five', but an NPS"),
        ("Question_Analysis!A5", "'11'"),
        ("Question_Analysis!A6", "Did you mean 'score'"),
        ("Question_Analysis!E7", "Did you mean 'region'"),
        ("Question_Analysis!B8", "Did you mean 'mean'"),
    ]
    faults = listed(result)
    assert (result.exit_code, len(faults)) == (2, len(expected))
    for place, words in expected:
        assert any(place in fault and words in fault for fault in faults), place
    assert "Did you mean 'Min_Base'" in result.stderr
    assert "Did you mean 'North'" in result.stderr


def test_a_faulty_wave_does_not_hide_the_next(tmp_path):
    (tmp_path / "w1.csv").write_text("id,score\n1,4,4\n")
    (tmp_path / "w2.csv").write_text("id,score\n1,4\n2,five\n")
    config = write_study(
        tmp_path, None, [question("score", "mean")], paths={"Data_File": "w{wave}.csv"}
    )
    first, second = listed(turas("check", config))
    assert "w1.csv, row 2" in first
    assert "w2.csv: score holds 'five'" in second


def test_a_question_without_answers_is_a_warning(tmp_path):
    result = turas("check", write_study(tmp_path, DATA, [question("unasked", "mean")]))
    assert result.exit_code == 0
    assert "High: unasked: Every answer is blank or excluded." in result.stderr


def test_the_blank_turas_template_gets_its_two_faults_and_no_warning(shared):
    result = turas("check", shared / "studies/turas_current/Confidence_Config_Template.xlsx")
    _, data, output = result.output.splitlines()
    assert result.exit_code == 2
    assert "Data_File is required and is empty" in data
    assert "Output_File is required and is empty" in output


def test_bad_targets_and_formulas_are_refused_by_cell(tmp_path):
    margins = [
        {"Variable": "region", "Category_Label": name, "Target_Prop": share}
        for name, share in {"North": 0.5, "South": 0.3, "Nowhere": 0.2}.items()
    ]
    rows, rim = [question("rec", "mean")], {"Weighting": "rim"}
    result = turas("check", write_study(tmp_path, DATA, rows, rim, Population_Margins=margins))
    assert result.exit_code == 2 and re.search(r"Population_Margins!.4.*Nowhere", result.stderr)
    for formula in ("rec +", "rce * 2", "index + 1"):
        derived = [{"Variable": "index", "Formula": formula}]
        result = turas("check", write_study(tmp_path, DATA, rows, Derived_Variables=derived))
        assert result.exit_code == 2 and re.search(r"Derived_Variables![AB]2", result.stderr)


def test_a_warning_is_said_once(tmp_path):
    blank = {f"q{number}": [None] * 3 for number in range(6)}
    data = pd.DataFrame({"rec": DATA["rec"], **blank})
    for wave in (1, 2):
        data[wave:].to_csv(tmp_path / f"w{wave}.csv", index=False)
    rows = [question(name, "mean") for name in data]
    said = turas("check", write_study(tmp_path, None, rows, paths={"Data_File": "w{wave}.csv"}))
    assert said.stderr.count("Every answer is blank") == 1
    assert "q0; q1; q2; q3 and 2 more: Every answer" in said.stderr

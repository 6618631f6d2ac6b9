"""What each kind of column is taken for."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from turas_pipeline.drafting.draft import draft_config
from turas_pipeline.drafting.profile import plain_title
from turas_pipeline.drafting.writing import write_config
from turas_pipeline.survey.audit import audit_study

SIZE = 240
AGREE = ["Strongly disagree", "Disagree", "Neither agree nor disagree", "Agree", "Strongly agree"]


def draft(folder, columns, labels=None, **sav):
    """Each column repeats its answers to fill the file."""
    columns = {"filler": ["Yes", "No"], **columns}
    frame = pd.DataFrame({name: (list(cells) * SIZE)[:SIZE] for name, cells in columns.items()})
    path = folder / ("data.sav" if labels else "data.csv")
    if labels:
        pyreadstat.write_sav(frame, path, variable_value_labels=labels, **sav)
    else:
        frame.to_csv(path, index=False)
    return draft_config(path, folder, {})


def measures(found, name):
    rows = [row for row in found.rows if row["question_id"] == name]
    (excluded,) = {row.get("exclude_codes", "") for row in rows}
    return [row.get("categories", row["statistic_type"]) for row in rows], excluded


@pytest.mark.parametrize(
    ("name", "answers", "rows", "excluded"),
    [
        ("q", range(11), ["nps", "mean"], ""),
        ("NETPRO", range(12), ["nps", "mean"], "11"),
        ("recommend", [*range(1, 11), 99], ["nps", "mean"], "99"),
        ("recommend", range(1, 12), ["nps"], ""),
        ("Rate the food", range(11), ["9,10", "mean"], ""),
        ("satisfaction", range(11), ["9,10", "mean"], ""),
        ("q", [1, 2, 3, 4, 4, 5, 6], ["5,6", "mean"], ""),
        ("q", [1, 2, 3, 4, 5, 9], ["4,5", "mean"], "9"),
        ("q", [-9, 1, 2, 3, 4, 5, 6, 7, 98], ["6,7", "mean"], "-9,98"),
        ("q", [1, 2, 3, 4, 5, "Don’t know", "BLANK"], ["4,5", "mean"], "BLANK,Don’t know"),
        ("q", [0, 0, 1, 2, 3, 4, 4, 4, 5, 6], ["4,5", "mean"], "0,6"),
        ("q", [6, 7, 8, 9], ["mean"], ""),
        ("children", [0, 0, 0, 1, 1, 2, 3, 4, 5, 6], ["mean"], ""),
        ("spend", [2.5, 10, 40, 80, 99, 999], ["mean"], "999"),
        ("brand", range(1, 6), ["1", "2", "3", "4", "5"], ""),
        ("q", [0, 1], ["1"], ""),
        ("q", ["Yes", "No", "Prefer not to say"], ["Yes"], "Prefer not to say"),
        ("q", ["None", "Some", "Many"], ["*"], ""),
        ("q", ["Good", "Poor", "Excellent"], ["Excellent,Good", "Excellent", "Good", "Poor"], ""),
        (
            "q",
            ["$5,000+", "Under $900", "$900 - $4,999"],
            ["Under $900", '"$900 - $4,999"', '"$5,000+"'],
            "",
        ),
        ("q", ["TV", "TV, Web", "Web, Radio", "Radio"], ["*"], ""),
    ],
)
def test_questions(tmp_path, name, answers, rows, excluded):
    assert measures(draft(tmp_path, {name: answers}), name) == (rows, excluded)


@pytest.mark.parametrize(
    ("name", "answers", "why"),
    [
        ("n", range(1, SIZE + 1), "an id"),
        ("ResponseId", [f"R_{n}" for n in range(SIZE)], "an id"),
        ("when", ["2025-01-03", "2025-01-04"], "a date"),
        ("Duration (in seconds)", [100, 250, 333], "the interview"),
        ("why", [f"because of {n} things" for n in range(100)], "an open end"),
        ("town", [f"town {n}" for n in range(30)], "more than 20"),
        ("q", ["x"], "the same answer"),
        ("q", [None], "no answers"),
        ("q", [1, 2] + [None] * 100, "only 6"),
    ],
)
def test_columns_that_are_skipped(tmp_path, name, answers, why):
    (guess,) = [g for g in draft(tmp_path, {name: answers}).guesses if g.name == name]
    assert not guess.rows
    assert why in guess.reading


def test_several_scales_from_0_to_10_are_not_all_nps(tmp_path):
    found = draft(tmp_path, {"a": range(11), "b": range(11)})
    assert measures(found, "a")[0] == ["9,10", "mean"]


def test_labels_give_the_direction_and_the_dont_know(tmp_path):
    labels = {"q": dict(enumerate([*reversed(AGREE), "Not sure"], 1))}
    found = draft(tmp_path, {"q": range(1, 7)}, labels, column_labels={"q": "I <b>like</b> it"})
    assert measures(found, "q") == (["1,2", "mean"], "6")
    assert [row["description"] for row in found.rows[1:]] == [
        "I like it: Strongly agree or Agree",
        "I like it: Mean (1 = Strongly agree, 5 = Strongly disagree)",
    ]


def test_a_six_beside_five_point_ratings_is_no_answer(tmp_path):
    columns = {"a": range(1, 6), "b": [1, 2, 3, 4, 4, 5, 6], "c": [1, 2, 3, 4, 5, 5, 6, 6]}
    found = draft(tmp_path, columns)
    assert measures(found, "b") == (["4,5", "mean"], "6")
    assert measures(found, "c") == (["5,6", "mean"], "")


def test_a_dont_know_that_nobody_chose_is_excluded_too(tmp_path):
    found = draft(tmp_path, {"q": [1, 2]}, {"q": {1: "Bus", 2: "Train", 3: "Don't know"}})
    assert measures(found, "q") == (["*"], "3")


def test_a_question_that_would_fail_is_skipped_with_its_reason(tmp_path):
    # Code 10 is also the label of code 0, so the promoters cannot be named.
    columns = {"recommend": [0, 3, 5, 7, 9, 10]}
    found = draft(tmp_path, columns, {"recommend": {0: "10", 10: "0"}})
    assert [row["question_id"] for row in found.rows] == ["filler"]
    assert "ambiguous" in found.guesses[1].reading


def test_multi_mention_questions_and_grids(tmp_path):
    found = draft(
        tmp_path,
        {
            "use_1": [1, 0], "use_2": [0, 0, 1],
            "said_1": ["a", "b", "c"], "said_2": ["b", None, None],
            "grid_1": range(1, 6), "grid_2": range(5, 0, -1),
            "trip1": [1, 2, 3], "trip2": [2] + [None] * 5,
        },
    )  # fmt: skip
    asked = dict.fromkeys(row["question_id"] for row in found.rows)
    assert list(asked) == ["filler", "use", "said", "grid_1", "grid_2", "trip1"]
    assert found.rows[-1]["description"] == "Code 3 (first mention)"


def test_the_weight_and_the_wave(tmp_path):
    columns = {"wt_design": [0.5, 1.5], "final_weight": [0.7, 1.2], "Wave": ["W1", "W1", "W2"]}
    found = draft(tmp_path, columns)
    assert (found.settings["weight_variable"], found.settings["wave_variable"]) == (
        "final_weight",
        "Wave",
    )
    assert len(found.rows) == 1


@pytest.mark.parametrize(
    "columns",
    [
        {"weight": [61.5, 80], "height": [1.6, 1.8]},
        {"weight_kg": [61.5, 80]},
        {"weight": [1, 2, 3]},
    ],
)
def test_a_body_weight_or_a_rating_weights_nothing(tmp_path, columns):
    assert "weight_variable" not in draft(tmp_path, columns).settings


def test_the_banner(tmp_path):
    found = draft(
        tmp_path,
        {
            "Education": ["School"] * 99 + ["None"],
            "Q20GENDER": [1, 2] * 10 + [4],
            "age": np.arange(18, 80),
            "home_region": ["North", "South"],
            "How safe is your area at night?": ["Safe", "Unsafe"],
        },
    )
    assert [(row["group_label"], row.get("codes")) for row in found.banner] == [
        ("Gender", "1"), ("Gender", "2"), ("Age", "0-34"), ("Age", "35-54"), ("Age", "55-120"),
        ("Home region", None),
    ]  # fmt: skip
    assert found.rows[-1]["question_id"] == "Education"


def test_a_banner_names_the_answers_without_a_column(tmp_path):
    found = draft(tmp_path, {"zone": ["A", "B"] * 20 + ["C"], "age": np.arange(18, 80)})
    assert [guess.reading for guess in found.guesses[1:]] == [
        "A banner group, Zone: Zone A, Zone B. Counted in Total only: 'C'.",
        "A banner group, Age: Under 35, 35 to 54, 55 and over.",
    ]


def test_a_long_wording_is_cut_to_its_question():
    assert plain_title("Imagine this. " * 20 + "<br>Would you buy it?") == "Would you buy it?"
    assert plain_title("word " * 50).endswith("word…")


def test_long_lists_of_answers_are_judged_by_a_part(tmp_path):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"n": range(5000), "weight": rng.uniform(0.5, 2, 5000)})
    frame["spend"] = [*rng.uniform(1, 200, 4999).round(3), 9999]
    frame["why"] = [f"reason {n}" for n in range(5000)]
    frame.to_csv(tmp_path / "big.csv", index=False)
    found = draft_config(tmp_path / "big.csv", tmp_path, {})
    assert (found.settings["weight_variable"], len(found.rows)) == ("weight", 1)
    assert measures(found, "spend") == (["mean"], "9999")


@given(st.lists(st.text(max_size=12), min_size=2, max_size=4), st.sampled_from(["q", "region"]))
@example(["a_x000D_b", "\x1b!", "*", "Under 5"], "q")
@settings(max_examples=15, phases=[Phase.explicit, Phase.generate])
def test_a_draft_of_any_answers_runs(tmp_path_factory, answers, name):
    folder = tmp_path_factory.mktemp("any")
    cells = {"filler": ["Yes", "No"] * 60, name: (answers * 60)[:120]}
    pd.DataFrame(cells).to_parquet(folder / "data.parquet")
    write_config(folder / "c.xlsx", folder / "data.parquet", {})
    audit = audit_study(folder / "c.xlsx")
    assert not audit.faults
    assert "Unknown_Code" not in [notice.kind for notice in audit.waves[0].notices]

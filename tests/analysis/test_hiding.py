from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.analysis.samples import ALL_METHODS, analysed, cell, counts, respondents, said, tracker
from tests.builders import question
from turas_pipeline.analysis.cells.hiding import hidden_cells
from turas_pipeline.survey.model import Banner

HIDE = {"Hide_Below": 5}
SHARE = [question("q", Categories=1)]


def hidden_columns(report):
    return report.cells.banner_column[report.cells.hidden].tolist()


@pytest.mark.parametrize(
    ("sizes", "hidden"),
    [
        ({"a": 4, "b": 30, "c": 20}, ["a", "c"]),
        ({"a": 5, "b": 30, "c": 20}, []),
        ({"a": 4, "b": 30, "c": 3}, ["a", "c"]),
        ({"a": 4, "b": 30, "c": 20, None: 9}, ["a"]),
        ({"a": 3, "b": 30, "c": 20, None: 1}, ["a", "c"]),
        ({"a": 2, "b": 2}, ["Total", "a", "b"]),
    ],
)
def test_a_small_column_is_hidden_with_the_one_that_would_give_it_away(tmp_path, sizes, hidden):
    groups = [name for name, size in sizes.items() for _ in range(size)]
    data = pd.DataFrame({"g": groups, "q": np.arange(len(groups)) % 2})
    report = analysed(tmp_path, data, SHARE, HIDE)
    assert hidden_columns(report) == hidden
    assert report.cells.value.isna().tolist() == report.cells.hidden.tolist()
    assert len(said(report, "Hidden_Figures")) == bool(hidden)


def test_nothing_in_a_report_depends_on_a_hidden_columns_answers(tmp_path):
    """Swapping answers between the two hidden columns leaves Total and the others as they were."""
    data = respondents(120).assign(g=["tiny"] * 3 + ["small"] * 17 + ["x", "y"] * 50)
    swapped = data.assign(g=["small"] * 17 + ["tiny"] * 3 + ["x", "y"] * 50)
    leaning = {"Run_Credible": "Y", "Prior_Source": "previous_wave"}
    rows = [
        question("yes", Categories="*", Regression_Check="drop", Adjust_For="h", **ALL_METHODS),
        question("score", "mean", **leaning),
        question("score", "median"),
        question("rec", "nps", **ALL_METHODS),
    ]
    one, other = (tracker(tmp_path, [each] * 3, rows, HIDE) for each in (data, swapped))
    for table in ("rows", "cells", "comparisons", "changes", "checks", "history"):
        pd.testing.assert_frame_equal(getattr(one, table), getattr(other, table), rtol=1e-4)
    assert [n.message for n in one.notices] == [n.message for n in other.notices]
    assert not {"tiny", "small"} & {notice.banner_column for notice in one.notices}
    assert set(one.changes.direction[one.changes.banner_column == "tiny"]) == {"Hidden"}


def test_a_figure_hidden_in_the_baseline_is_no_prior_and_gives_no_change(tmp_path):
    rest = {"b": {1: 9, 2: 9}, "c": {1: 20, 2: 20}}
    waves = [counts(a={1: 3, 2: 1}, **rest), counts(a={1: 20, 2: 20}, **rest)]
    rows = [question("q", Categories=1, Run_Credible="Y", Prior_Source="previous_wave")]
    report = tracker(tmp_path, waves, rows, HIDE)
    assert [cell(report, name).prior_type for name in "abc"] == ["Uninformed"] * 2 + ["Informed"]
    assert report.changes.baseline_value.isna().tolist() == [False, True, True, False]


def test_a_mean_and_its_shares_hide_the_same_neighbour(tmp_path):
    """Without its don't knows b is the next smallest, but its shares would give its mean away."""
    data = counts(a={1: 2, 5: 2}, b={1: 9, 5: 9, 9: 10}, c={1: 10, 5: 10}, d={1: 30, 5: 30})
    rows = [question("q", Categories="*"), question("q", "mean", Exclude_Codes=9)]
    assert hidden_columns(analysed(tmp_path, data, rows, HIDE)) == ["a", "c"] * 4


def test_another_filter_has_its_own_hidden_columns(tmp_path):
    data = counts(a={1: 10, 2: 10}, b={1: 15, 2: 15}, c={1: 20, 2: 20}).assign(i=range(90))
    rows = [*SHARE, question("q", Categories=1, Base_Filter="i >= 17")]
    cells = analysed(tmp_path, data, rows, HIDE).cells
    assert cells.hidden.tolist() == [False] * 4 + [False, True, True, False]


def test_a_hidden_question_does_not_list_the_answers_that_were_given(tmp_path):
    data = counts(a={"Awful": 3, None: 20})
    report = analysed(tmp_path, data, [question("q", Categories="*")], HIDE)
    assert report.rows.description.tolist() == ["All answers"]
    assert "Awful" not in report.cells.to_csv()
    options = [{"QuestionCode": "q", "OptionText": text} for text in ("Awful", "Fine")]
    listed = analysed(tmp_path, data, [question("q", Categories="*")], HIDE, Options=options)
    assert listed.rows.description.tolist() == ["Awful", "Fine"]


def test_a_hidden_cells_effective_n_does_not_depend_on_its_answers(tmp_path):
    data = respondents(120).assign(
        g=["tiny", *["x"] * 9, *["y"] * 20] * 4, site=np.arange(120) // 6
    )
    settings = {**HIDE, "Cluster_Variable": "site"}
    report = analysed(tmp_path, data, [question("score", "mean")], settings)
    assert [cell(report, name).effective_n for name in ("tiny", "x")] == [4, 36]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 2)), min_size=6, max_size=40))
def test_no_small_column_of_a_nested_banner_follows_from_those_shown(people):
    outer, inner = np.array(people).T
    columns = [("Total", outer >= 0), *(("outer", outer == o) for o in range(2))]
    columns += [("inner", inner == i) for i in range(3)]
    columns += [(f"in {o}", (outer == o) & (inner == i)) for o in range(2) for i in range(3)]
    groups, members = zip(*columns, strict=True)
    members = np.array(members)
    banner, sizes = Banner(groups, tuple(map(str, range(12))), members), members.sum(axis=1)
    everyone = SimpleNamespace(
        question_id="q", base_text="", filtered_out=0, scores=np.ones(len(people))
    )
    hidden = hidden_cells([everyone], banner, 3)[0]
    shown = members[~hidden].astype(float)
    assert not hidden[0]
    for small in members[(sizes > 0) & (sizes < 3)]:
        assert np.linalg.matrix_rank(np.vstack([shown, small])) > np.linalg.matrix_rank(shown)

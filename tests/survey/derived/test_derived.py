import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.survey.surveys import columns, load, mean, refusal, said, share, structure, table
from turas_pipeline.config.study import BannerRow, DerivedRow
from turas_pipeline.config.values.origin import Origin

DATA = table(a=[1, 2, None, 4], b=[3, None, None, 0], c=["x", "y", "x", None])
CELLS = {"variable": "A2", "when": "B2", "formula": "D2"}


def row(variable="new", **cells):
    origin = Origin("config.xlsx", "Derived_Variables", 2, CELLS)
    return DerivedRow(variable=variable, origin=origin, **cells)


def values(folder, *rows, data=DATA, **parts):
    scores = load(folder, data, mean("new"), derived=list(rows), **parts).score("new")[0].scores
    return [None if np.isnan(score) else score for score in scores]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("a + b", [4, None, None, 4]),
        ("10 - a - 1 * -2", [11, 10, None, 8]),
        ("mean(a, b)", [2, 2, None, 2]),
        ("sum(a, b)", [4, 2, None, 4]),
        ("min(a, b)", [1, 2, None, 0]),
        ("max(a, b, 2.5)", [3, 2.5, 2.5, 4]),
        ('count(a > 1, c == "x", is.na(b))', [1, 2, 2, 1]),
        ("a / 10 + 0.2", [0.3, 0.4, None, 0.6]),
    ],
)
def test_formulas(tmp_path, formula, expected):
    assert values(tmp_path, row(formula=formula)) == expected


def combined(parts):
    sign, (left, x), (right, y) = parts
    value = {"+": x + y, "-": x - y, "*": x * y, "mean": (x + y) / 2, "max": max(x, y)}[sign]
    return (f"{sign}({left}, {right})" if sign.isalpha() else f"({left} {sign} {right})"), value


FORMULAS = st.recursive(
    st.sampled_from([("a", 3), ("`b`", -2), ("-a", -3), ("0.5", 0.5), ("count(a > b)", 1)]),
    lambda inner: st.tuples(st.sampled_from([*"+-*", "mean", "max"]), inner, inner).map(combined),
    max_leaves=10,
)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(FORMULAS)
def test_any_formula_gives_what_python_does(tmp_path, case):
    formula, expected = case
    data = table(a=[3, 3], b=[-2, -2])
    assert values(tmp_path, row(formula=formula), data=data)[0] == pytest.approx(expected)


def test_the_first_matching_row_counts_and_answers_keep_their_order(tmp_path):
    rows = [row(when="a < 2", answer="Young"), row(when="a < 9", answer="Old")]
    survey = load(
        tmp_path, DATA, share("new", "*"), derived=rows, banner=[BannerRow(variable="NEW")]
    )
    assert columns(survey) == [("Young", [0]), ("Old", [1, 3])]
    assert [each.row.description for each in survey.score("new")] == ["Young", "Old"]


def test_answers_and_formulas_mix_and_may_use_other_derived_variables(tmp_path):
    rows = [
        row(when="twice > 5", answer="5"),
        row(formula="twice"),
        row("twice", formula="2 * a"),
    ]
    assert values(tmp_path, *rows) == [2, 4, None, 5]


def test_missing_codes_are_skipped_but_a_result_is_never_one(tmp_path):
    data, parts = table(a=[99, 98], b=[5, 100]), {"settings": {"missing_values": "99"}}
    assert values(tmp_path, row(formula="mean(a, b)"), data=data, **parts) == [5, 99]


def test_text_answers_count_by_their_scores(tmp_path):
    scored = structure(("x", {"score": 7}), ("y", {"excluded_from_index": True}), name="c")
    assert values(tmp_path, row(formula="c"), structure=scored) == [7, None, 7, None]


def test_division_by_zero_is_a_blank_with_a_warning(tmp_path):
    survey = load(tmp_path, DATA, mean("new"), derived=[row(formula="a / b")])
    assert np.isnan(survey.score("new")[0].scores).tolist() == [False, True, True, True]
    assert "divides by zero for 1 of 4" in said(survey)
    guarded = [row(when="b == 0", answer="0"), row(formula="a / b")]
    assert "zero" not in said(load(tmp_path, DATA, mean("new"), derived=guarded))


def test_a_derived_variable_can_filter_and_weight_the_study(tmp_path):
    rows = [row(when="a >= 2", answer="in"), row("w", formula="a / 2")]
    survey = load(
        tmp_path,
        DATA,
        mean("a"),
        derived=rows,
        weight_variable="w",
        settings={"study_filter": 'new == "in"'},
    )
    assert survey.weights.tolist() == [1, 2]


def test_a_circle_is_refused_with_its_path(tmp_path):
    rows = [row(formula="x"), row("x", when="y > 1", answer="1"), row("y", formula="a + x")]
    words = "!D2: The variables go in a circle: y needs x, which needs y."
    assert words in refusal(tmp_path, DATA, mean("b"), derived=rows)


def test_the_data_win_over_a_structure_files_composite(tmp_path):
    composite = row(formula="mean(gone, lost)", composite=True)
    assert values(tmp_path, composite, data=table(new=[1, 2])) == [1, 2]


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (row("A", formula="1"), "!A2: data.csv already has a variable 'A'"),
        (row(formula="a + bb"), "!D2: data.csv has no variable 'bb'"),
        (row(when="z == 1", answer="Yes"), "!B2: data.csv has no variable 'z'"),
        (row(formula="a + c"), "!D2: The formula needs numbers, but c holds 'x', 'y'"),
        (row(formula="a * 1e300 * 1e300"), "!D2: The formula gives a number too large"),
        (row(formula="new + 1"), "!D2: The variables go in a circle: new needs new."),
        (row(formula="a +"), "!D2: The formula ends"),
    ],
)
def test_a_bad_row_is_refused_by_its_cell_even_if_nothing_uses_it(tmp_path, bad, words):
    assert words in refusal(tmp_path, DATA, mean("b"), derived=[bad])

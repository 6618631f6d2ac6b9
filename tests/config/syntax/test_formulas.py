from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from turas_pipeline.config.syntax.formula_syntax import (
    FormulaSyntaxError,
    formula_variables,
    parse_formula,
)

PIECES = [*'()+-*/,!&`"= ', "mean(", "count(", "q1", "2.5", "==", "%in%", "c(", "grepl(", "is.na("]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("q1 +", "The formula ends where a number or a variable"),
        ("mean(q1, q2", r"where '\)' should"),
        ("mean()", "a number or a variable at character 6"),
        ("q1 * 0,5", "decimals with a point"),
        ("q1 > 3", "under When"),
        ("q1 ^ 2", "no meaning in a formula"),
        ("mean(q1:q5)", "List each variable"),
        ('"High"', "text under Answer"),
        ("age group", "backticks"),
        ("log(q1)", r"but not log\(\)"),
        ("count(3)", "no condition"),
        ("1e999", "too large"),
        ("(" * 51 + "1" + ")" * 51, "nested more than 50"),
        ("-" * 5000 + "1", "nested more than 50"),
        ("sum(" * 26 + "count(" + "!" * 26 + "a" + ")" * 27, "nested more than 50"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_formula_is_explained(text, words):
    with pytest.raises(FormulaSyntaxError, match=words):
        parse_formula(text)


def test_long_and_deep_formulas_within_the_limit_parse():
    assert len(formula_variables(parse_formula("+".join(f"q{n}" for n in range(3000))))) == 3000
    assert formula_variables(parse_formula("=" + "MAX(" * 50 + "a" + ")" * 50)) == ["a"]


@given(st.one_of(st.text(), st.lists(st.sampled_from(PIECES)).map("".join)))
def test_any_text_is_a_formula_or_is_refused(text):
    with suppress(FormulaSyntaxError):
        assert all(name in text for name in formula_variables(parse_formula(text)))

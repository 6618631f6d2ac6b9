"""Whatever is typed as codes or as a filter selects respondents or raises our own error."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.survey.surveys import read, share, structure, study_of, table
from turas_pipeline.errors import InputError
from turas_pipeline.survey.filters import apply_filter
from turas_pipeline.survey.questions.selection import select
from turas_pipeline.survey.respondents import Names, Respondents

COLUMNS = {
    "code": [1, 2, 99, None],
    "word": ["Good", "a, b", "18-24", None],
    "lists": ["1;2", "2", "3", None],
    "day": ["2025-01-31", "2025-02-01", "2025-02-02", None],
    "empty": [None] * 4,
    "set_1": [1, 0, 1, None],
    "set_2": [0, 0, 1, None],
}
NAMES = st.sampled_from([*COLUMNS, "set"])
CODE_PIECES = [
    *",;\"'-.:()* ",
    " to ",
    "1",
    "99",
    "e99",
    "1e999",
    "9" * 400,
    "²",
    "٣",
    "Good",
    "Top",
]
VALUES = (
    NAMES
    | st.sampled_from(
        [
            "1",
            "-2.5",
            "1e999",
            "NA",
            "TRUE",
            "''",
            "'Good'",
            "'1e999'",
            "'2025-02-01'",
            "'0-0-0 99:99'",
        ]
    )
    | st.text("1a -:/.²", max_size=8).map(repr)
)
CONDITIONS = st.one_of(
    NAMES,
    st.builds("{} {} {}".format, VALUES, st.sampled_from(["==", "!=", "<", ">="]), VALUES),
    st.builds("{} %in% c({}, -3:1e30)".format, NAMES, VALUES),
    st.builds("is.na({})".format, NAMES),
    st.builds("grepl({!r}, {})".format, st.text("a1.*+([\\|", max_size=5), NAMES),
)
FILTERS = st.recursive(
    CONDITIONS,
    lambda inner: (
        st.builds("!({})".format, inner)
        | st.builds("{} {} {}".format, inner, st.sampled_from("&|"), inner)
    ),
    max_leaves=3,
)


@pytest.fixture(scope="module")
def people(tmp_path_factory):
    found = read(tmp_path_factory.mktemp("any_text"), table(**COLUMNS))
    nets = structure(("Good", {"net": "Top"}), name="word")
    return Respondents(Names(study_of(found.path, structure=nets), ""), found)


@settings(max_examples=500)
@given(NAMES, st.text() | st.lists(st.sampled_from(CODE_PIECES), max_size=6).map("".join))
def test_any_codes_select_answers_or_are_refused(people, name, text):
    question = people.question(name)
    try:
        found = select(question, share(name, text), "categories")
    except InputError as error:
        assert error.faults[0].remedy
    else:
        assert not question.any_of(found.chosen)[-1]  # the last respondent answered nothing


@settings(max_examples=500)
@given(FILTERS)
def test_any_filter_is_refused_or_never_shares_anyone_with_its_opposite(people, text):
    try:
        inside, _ = apply_filter(people, text, share(), "base_filter")
    except InputError as error:
        assert error.faults[0].remedy
    else:
        outside, _ = apply_filter(people, f"!({text})", share(), "base_filter")
        assert not (inside & outside).any()

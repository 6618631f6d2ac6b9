"""Whatever the cells hold, a row is scored or refused in words."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.survey.surveys import load, mean, nps, share, table
from turas_pipeline.config.study import Option, QuestionInfo
from turas_pipeline.errors import InputError, QuestionError

ANSWERS = [
    None, 0, 1, 2, 3, 4, 5, 9, 10, 11, 99, -1, -99, 2.5, "01", "1,5", "1;2", "1 2", "1,200", "a, b",
    "a", "b;", ";", ",", "-", "n/a", "Yes", "No", "Don't know", "Not asked", "Other", "$5", "20%",
    "1.200 €", "Very poor", "Excellent", "5 Excellent", "10 - Extremely likely", "Nov-20", "1-5",
]  # fmt: skip
COLUMN = st.lists(st.sampled_from(ANSWERS), min_size=1, max_size=5).flatmap(
    lambda few: st.lists(st.sampled_from(few), min_size=12, max_size=12)
)
OPTIONS = st.lists(
    st.builds(
        Option,
        column=st.just("Q"),
        text=st.sampled_from([*map(str, ANSWERS[1:]), "(blank)"]),
        display=st.sampled_from(["", "Refused", "Very good"]),
        net=st.sampled_from(["", "Net"]),
        score=st.sampled_from([None, 1.0, 7.0]),
        minimum=st.sampled_from([None, None, None, 2.0]),
        recodes=st.just(True),
    ),
    max_size=3,
)


@settings(max_examples=100)
@given(
    first=COLUMN,
    second=COLUMN,
    options=OPTIONS,
    kind=st.sampled_from(["single", "multi_mention", "grid", "ranking"]),
    row=st.sampled_from([share(categories="*"), share(categories="1"), mean(), nps()]),
)
def test_everyone_is_counted_once(tmp_path_factory, first, second, options, kind, row):
    is_single = kind == "single"
    data = table(Q=first) if is_single else table(a=first, b=second)
    items = () if is_single else ("a", "b")
    info = QuestionInfo("Q", variable_type=kind, options=tuple(options), items=items)
    try:
        survey = load(tmp_path_factory.mktemp("any"), data, row, structure={"Q": info})
    except InputError as error:  # such as a band that is named like a code
        assert all(fault.remedy for fault in error.faults)
        return
    try:
        scored = survey.score("Q")
    except QuestionError as error:
        assert str(error).startswith("data.csv: ")
        assert any(r.failures for r in survey.schema_report if r.severity == "error")
        return
    for each in scored:
        base = np.count_nonzero(~np.isnan(each.scores))
        assert min(each.blank, each.excluded) >= 0
        assert base + each.blank + each.excluded == survey.received

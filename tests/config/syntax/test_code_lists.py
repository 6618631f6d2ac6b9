from hypothesis import given
from hypothesis import strategies as st

from turas_pipeline.config.syntax.code_syntax import split_codes
from turas_pipeline.config.turas.crosstab_rows import quoted

ANSWERS = st.text('ab ,;"“”„\n', min_size=1).map(str.strip).filter(bool)


@given(st.lists(ANSWERS, min_size=1, max_size=4))
def test_any_answers_can_be_listed(answers):
    assert split_codes(", ".join(map(quoted, answers))) == answers


def test_quotes_that_a_word_processor_curled_still_hold_an_item():
    assert split_codes('“a, b”, „c; d“, "e, f”, "g"') == ["a, b", "c; d", "e, f", "g"]

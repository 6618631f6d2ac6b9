from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from turas_pipeline.config.syntax.code_syntax import CodeSyntaxError, split_codes
from turas_pipeline.config.syntax.filter_syntax import FilterSyntaxError, parse_filter
from turas_pipeline.config.syntax.filter_tree import Name, variables_of

WORDS = [
    *"()!&|,:=<>-\"'`\\ ", "==", "%in%", "c(", "is.na(", "grepl(", "Q", "1", "1e999", "NA", "TRUE",
    '"a"', '"("', "x=", "fixed=", "T", "\ud800", '"\ud800"',
]  # fmt: skip


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("", []),
        (" 1, 2 ;3,, ", ["1", "2", "3"]),
        ('"a, b";c', ["a, b", "c"]),
        ("“a, b”, c", ["a, b", "c"]),
        ('"say ""no""", 2', ['say "no"', "2"]),
        ('5" screen, 7" screen', ['5" screen', '7" screen']),
        ('"Best" brand, 2', ['"Best" brand', "2"]),
        ("a\nb", ["a", "b"]),
    ],
)
def test_codes_are_split(text, items):
    assert split_codes(text) == items


def test_an_unclosed_quote_is_refused():
    with pytest.raises(CodeSyntaxError, match="never closed"):
        split_codes('1, "a, b')


@given(st.lists(st.text('ab ,;"').map(str.strip).filter(bool)))
def test_quoting_keeps_any_item_whole(items):
    assert split_codes(", ".join('"' + item.replace('"', '""') + '"' for item in items)) == items


@settings(max_examples=300)
@given(st.text() | st.text('1a ,;"“”\n'))
def test_any_text_splits_or_raises_our_error(text):
    with suppress(CodeSyntaxError):
        assert all(item and item == item.strip() for item in split_codes(text))


@settings(max_examples=600)
@given(st.text() | st.lists(st.sampled_from(WORDS), max_size=12).map("".join))
def test_any_text_parses_or_raises_our_error(text):
    with suppress(FilterSyntaxError):
        assert all(name in text for name in variables_of(parse_filter(text)))


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("!a == 1", "!(a == 1)"),
        ("!a %in% 1:3 & b", "(!(a %in% c(1:3))) & b"),
        ("a | b & c", "a | (b & c)"),
        ("a && b || c", "a & b | c"),
        ("18 <= age", "age >= 18L"),
        ("a == “x”", "`a` == 'x'"),
        ("is.na(a) == FALSE", "!is.na(a)"),
        ("grepl(x = a, pattern = 'b', ignore.case = T)", "grepl('b', a, TRUE)"),
    ],
)
def test_precedence_and_spellings_follow_r(text, same):
    assert parse_filter(text) == parse_filter(same)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a = 1", "write =="),
        ("a == ", "ends where"),
        ("Age group == 1", "backticks"),
        ('a == "x', "never closed"),
        ("system('ls')", r"system\(\) cannot"),
        ("a == c(1, 2)", "after %in%"),
        ("a %in% c(Yes)", "put Yes in quotes"),
        ("a %in% 1.5:3", "whole numbers"),
        ("1 %in% c(1)", "name of a variable"),
        ("a == 1 | 2", "no condition"),
        ("1 < a < 5", "Expected"),
        ("1 == 1", "must compare a variable"),
        ("a$b", "no meaning"),
        ("grepl('(', a)", "fixed = TRUE"),
        ("grepl(a, 'b')", "Write grepl"),
        ("grepl('b', a, invert = TRUE)", "Write grepl"),
    ],
)
def test_a_faulty_filter_says_what_is_wrong(text, message):
    with pytest.raises(FilterSyntaxError, match=message):
        parse_filter(text)


def test_nesting_stops_at_fifty():
    assert parse_filter("(" * 50 + "a" + ")" * 50) == Name("a")
    for text in "(" * 51 + "a" + ")" * 51, "!" * 5000 + "a", "a %in% " + "c(" * 5000:
        with pytest.raises(FilterSyntaxError, match="50 deep"):
            parse_filter(text)


def test_a_long_chain_is_not_deep():
    assert len(variables_of(parse_filter(" | ".join(f"q{n} == 1" for n in range(3000))))) == 3000


def test_a_pattern_that_backtracks_elsewhere_finishes():
    assert parse_filter("grepl('(a+)+$', x)").search(["a" * 5000 + "b", "aa"]) == [False, True]

import numpy as np
import pytest

from tests.builders import analyse_wave, question, write_study
from tests.survey.surveys import (
    figures,
    load,
    mean,
    nps,
    refusal,
    said,
    scored,
    share,
    structure,
    table,
)
from turas_pipeline.config.study import Origin
from turas_pipeline.errors import QuestionError

RATINGS = structure(
    ("Good", {"order": 1, "net": "Top", "score": 3}),
    ("Fair", {"order": 2, "net": "Top", "score": 2, "display": "So-so"}),
    ("Poor", {"order": 3, "score": 1}),
    ("Unsure", {"order": 4, "shown": False, "excluded_from_index": True}),
    text="How was it?",
)
RATED = table(Q=["good", "Fair", "GOOD ", "Unsure"])


def test_none_and_na_are_answers_of_a_text_question(tmp_path):
    data = table(Q=["None", "NA", "N/A", "Some", None])
    rows = load(tmp_path, data, share(categories="*")).score("Q")
    assert [figures(row) for row in rows] == [(4, 0.25)] * 4
    assert "Missing_Values = NA would drop it" in said(rows[0])
    row = scored(tmp_path, data, share(categories="None"), settings={"missing_values": "na, n/a"})
    assert (*figures(row), row.blank, row.notices) == (2, 0.5, 3, ())


@pytest.mark.parametrize("row", [mean(), share(categories="2")])
def test_null_words_in_a_numeric_column_are_blanks(tmp_path, row):
    found = scored(tmp_path, table(Q=[2, "NA", "N/A", ".", "#NULL!", " ", 4]), row)
    assert (figures(found)[0], found.blank, found.excluded, found.notices) == (2, 5, 0, ())


def test_null_words_are_blanks_in_a_mean_beside_excluded_text(tmp_path):
    row = scored(tmp_path, table(Q=[2, "NA", "DK", 4]), mean(exclude_codes="dk"))
    assert (*figures(row), row.blank, row.excluded) == (2, 3, 1, 1)


def test_missing_values_take_numbers_and_ranges_but_spare_weights(tmp_path):
    data = table(Q=[1, 98, -1, 3], w=[98, 1, 1, 1])
    survey = load(
        tmp_path, data, mean(), settings={"missing_values": "97-99,-1"}, weight_variable="w"
    )
    assert (figures(survey.score("Q")[0]), survey.weights[0]) == ((2, 2), 98)


@pytest.mark.parametrize("answer", ["five", "inf", "-Infinity", "1e999", "1e200", "45%"])
def test_an_answer_that_is_no_number_fails_only_its_question(tmp_path, answer):
    survey = load(tmp_path, table(Q=[4, 5, answer], R=[1, 2, 3]), mean(), mean("R"))
    with pytest.raises(QuestionError, match=r"data\.csv: Q holds '.+'.*Exclude_Codes") as caught:
        survey.score("Q")
    assert answer in str(caught.value).replace("e+", "e")
    assert figures(survey.score("R")[0]) == (3, 2)


def test_a_bad_answer_outside_the_filter_does_no_harm(tmp_path):
    row = scored(tmp_path, table(Q=[4, 5, "five"]), mean(base_filter="id < 3"))
    assert (*figures(row), row.filtered_out) == (2, 4.5, 1)


def test_a_number_with_a_doubtful_mark_names_the_setting(tmp_path):
    with pytest.raises(QuestionError, match=r"'1,234'.*Data_Decimal"):
        scored(tmp_path, "id;Q\n1;1,234\n2;5\n", mean())


def test_spellings_of_one_number_are_one_code(tmp_path):
    assert figures(scored(tmp_path, table(Q=["1", "1.0", "01", "2", None]), share())) == (4, 0.75)


def test_spellings_stay_apart_where_the_question_has_them_as_text(tmp_path):
    row = scored(tmp_path, table(Q=["1", "01", "A1", "B1"]), share(categories="01"))
    assert figures(row) == (4, 0.25)
    assert "'1', '01' are different codes" in said(row)
    listed = structure("1", "01")
    assert figures(scored(tmp_path, table(Q=["1", "01"]), share(), structure=listed)) == (2, 0.5)


def test_long_codes_keep_every_digit(tmp_path):
    data = table(Q=[12345678901234567891, 12345678901234567892])
    assert figures(scored(tmp_path, data, share(categories="12345678901234567892"))) == (2, 0.5)


@pytest.mark.parametrize(
    ("answers", "categories", "scores"),
    [
        (["$50,000 - $99,999", "$50"], "$50,000 - $99,999", [1, 0]),
        (["a, b", "c", "a"], '"A, B"; c', [1, 1, 0]),
        (["18 – 24", "20"], "18-24", [1, 0]),
        ([0, 6, 6.5, 7], "0-6", [1, 1, 0, 0]),
        ([-2, -1, 0, 5], "-2 to -1, 5", [1, 1, 0, 1]),
        (["Don’t know", "Yes"], " don't  KNOW", [1, 0]),
        (["Cafe\u0301", "Café", "Cafe"], "café", [1, 1, 0]),
        ([4.5, 4, 5], '"4,5"', [1, 0, 0]),
        (["10 - Extremely likely", 9, "Not at all likely (0)"], "9,10", [1, 1, 0]),
        (["1. Poor", "2. Good"], "2", [0, 1]),
    ],
)
def test_codes_labels_and_ranges(tmp_path, answers, categories, scores):
    assert (
        scored(tmp_path, table(Q=answers), share(categories=categories)).scores.tolist() == scores
    )


def test_display_texts_and_nets(tmp_path):
    rows = [share(categories=text) for text in ("so-so", "top", "Poor")]
    found = load(tmp_path, RATED, *rows, structure=RATINGS).score("Q")
    assert [(figures(row)[1], row.is_net, row.notices) for row in found] == [
        (0.25, False, ()),
        (0.75, True, ()),
        (0, False, ()),
    ]


def test_a_star_is_each_shown_answer_and_each_net(tmp_path):
    rows = load(tmp_path, RATED, share(categories="*"), structure=RATINGS).score("Q")
    assert [(row.row.description, figures(row)[1], row.is_net) for row in rows] == [
        ("Good", 0.5, False),
        ("So-so", 0.25, False),
        ("Poor", 0, False),
        ("Top", 0.75, True),
    ]
    assert rows[0].wording == "How was it?"


def test_a_star_on_an_open_question_fails(tmp_path):
    with pytest.raises(QuestionError, match="501 different answers"):
        scored(tmp_path, table(Q=range(501)), share(categories="*"))


def test_identities_survive_other_answers_and_other_rows(tmp_path):
    def identities(answers, *rows):
        found = load(tmp_path, table(Q=answers), *rows).score("Q")
        assert len({row.identity for row in found}) == len(found)
        return {row.row.categories: row.identity for row in found}

    star = share(categories="*")
    before = identities([2, 3], star, share(categories="2,3"))
    after = identities(["3.0", 1, 2], mean(), mean(), share(categories="2,3"), star)
    assert before.items() <= after.items()


def test_text_answers_are_averaged_by_their_scores(tmp_path):
    row = scored(tmp_path, RATED, mean(), structure=RATINGS)
    assert (*figures(row), row.excluded) == (3, 8 / 3, 1)
    assert row.left_out == "1 who answered “Unsure”"


def test_an_unknown_category_is_zero_with_a_high_warning(tmp_path):
    row = scored(tmp_path, table(Q=["Yes", "No"]), share(categories="Yess"))
    assert figures(row) == (2, 0)
    assert said(row).startswith("High") and "Did you mean 'Yes'?" in said(row)


def test_a_category_that_nobody_chose_has_an_interval(tmp_path):
    rows = [question("Q", Categories=3, Use_Wilson="Y")]
    report = analyse_wave(write_study(tmp_path, {"Q": [1, 2] * 5}, rows))
    # Wilson's upper limit for 0 of 10 is z² / (10 + z²).
    found = report.history.loc[0, ["value", "lower", "upper"]].tolist()
    assert found == pytest.approx([0, 0, 3.841459 / 13.841459], abs=1e-6)
    assert ("High", "Unknown_Code") in {(each.severity, each.kind) for each in report.notices}


@pytest.mark.parametrize(
    ("answers", "row", "warning"),
    [
        ([1, 5, 99], mean(), "includes '99'"),
        ([1, 5, -99], mean(), "includes '-99'"),
        ([1, 2, 3, 4, 5, 9], mean(), "includes '9'"),
        ([1, 2, "6 - Don't know"], mean(), "leaves out those whose"),
        ([1, 2], share(exclude_codes="1"), "excluded or declared missing"),
        (["a", "b"], share(categories="a", exclude_codes="Refused"), "Exclude_Codes names"),
        ([*[1] * 9, "five"], share(), "'five' is in its base"),
        (["Yes", "Yes."], share(categories="Yes"), "with and without the last mark"),
        (["a", "b", "a;b"], share(categories="a"), "set Multi_Separator"),
        ([1, 2, 5], nps(), "high enough for a promoter"),
        ([1, 10, 11], nps(exclude_codes="11"), "probably coded 1 to 11"),
    ],
)
def test_doubtful_answers_are_reported(tmp_path, answers, row, warning):
    assert warning in said(scored(tmp_path, table(Q=answers), row))


@pytest.mark.parametrize("answers", [[18, 45, 99], [*range(11)], [-2, -1, 0, 1, 2], [98, 99]])
def test_an_ordinary_scale_gets_no_warning(tmp_path, answers):
    assert scored(tmp_path, table(Q=answers), mean(exclude_codes="999")).notices == ()


def test_an_nps_fails_on_an_answer_off_its_scale(tmp_path):
    data = table(Q=[0, 6, 7, 9, 10, 11])
    with pytest.raises(QuestionError, match="holds '11'") as caught:
        scored(tmp_path, data, nps())
    assert "1 to 11" not in str(caught.value)
    row = scored(tmp_path, data, nps(exclude_codes="11"))
    np.testing.assert_array_equal(row.scores, [-1, -1, 0, 1, 1, np.nan])
    assert row.notices == ()


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ([1, 7, 11], "probably coded 1 to 11"),
        ([6.5, 9], "'6.5'"),
        ([9, "ten"], "'ten'"),
        (["Fan", "Critic"], "none is in Promoter_Codes"),
    ],
)
def test_other_answers_that_fail_an_nps(tmp_path, answers, message):
    with pytest.raises(QuestionError, match=message):
        scored(tmp_path, table(Q=answers), nps())


def test_an_nps_with_its_own_codes(tmp_path):
    row = scored(tmp_path, table(Q=[1, 8, 11]), nps(promoter_codes="10,11", detractor_codes="1-7"))
    assert (row.scores.tolist(), row.notices) == ([-1, 0, 1], ())
    row = nps(promoter_codes="Fan", detractor_codes="Critic")
    assert scored(tmp_path, table(Q=["Critic", "Meh", "Fan"]), row).scores.tolist() == [-1, 0, 1]


def test_faulty_code_cells_are_refused_together(tmp_path):
    cell = Origin("config.xlsx", "Questions", 2, {"categories": "C2"}, frozenset({"categories"}))
    rows = [
        share(categories="4.5", origin=cell),
        share("half", "4,5"),
        share(exclude_codes='"9'),
        nps(detractor_codes="0-9"),
    ]
    message = refusal(tmp_path, table(Q=[4, 5, 9], half=[4, 4.5, 5]), *rows)
    assert "Questions!C2: The cell holds the number 4.5" in message and "Text format" in message
    assert "4,5 could be two codes or one answer" in message
    assert "never closed" in message
    assert "'9' counts both as a promoter" in message
    row = share("half", "4.5", origin=cell)
    assert figures(scored(tmp_path, table(half=[4, 4.5]), row)) == (2, 0.5)


def test_adjust_for_gives_strata_with_one_for_blanks(tmp_path):
    data = table(Q=[1, 2, 1, 2], site=["b", None, "a", "B"], m=["1;2"] * 4)
    assert scored(tmp_path, data, share(adjust_for="site")).strata.tolist() == [1, 0, 2, 1]
    assert "overlap" in refusal(tmp_path, data, share(adjust_for="m"))


def test_a_continuous_measure_takes_codes_ranges_and_filters(tmp_path):
    data = table(Q=[*np.arange(1000) / 4, "DK", "2.50", 999], R=[*np.arange(1003) / 4])
    rows = [
        mean(exclude_codes="DK, 999, 2.5"),
        share(categories="0.25, 10-11, Top", exclude_codes="dk"),
        share(categories="2.5", base_filter="Q == R | Q == 999"),
    ]
    found = load(tmp_path, data, *rows, structure=structure(("100", {"net": "Top"}))).score("Q")
    assert [figures(row) for row in found] == [
        (999, (999 * 1000 / 8 - 2.5) / 999),
        (1002, 7 / 1002),
        (1001, 1 / 1001),
    ]


def test_a_question_that_nobody_answered_has_an_empty_base(tmp_path):
    rows = load(tmp_path, table(Q=[None, None]), share(categories="*"), mean(), nps()).score("Q")
    assert [(np.isnan(row.scores).all(), row.blank, row.notices) for row in rows] == [
        (True, 2, ())
    ] * 3


@pytest.mark.parametrize(
    "data",
    [
        "brands;Q\n1,2;1.234\n2;2.500\n",
        'w,Q\n"0,5","1,250"\n"1,5",2\n',
    ],
    ids=["lists are no decimal commas", "decimal commas between commas"],
)
def test_another_column_does_not_make_thousands_of_decimals(tmp_path, data):
    with pytest.raises(QuestionError, match="Data_Decimal"):
        scored(tmp_path, data, mean())


def test_another_column_can_show_the_decimal_mark(tmp_path):
    assert figures(scored(tmp_path, "w;Q\n0,5;1.200\n1,5;800\n", mean())) == (2, 1000)
    assert figures(scored(tmp_path, 'm,Q\n"1,2","1,200"\n2,800\n', mean())) == (2, 1000)


def test_missing_values_reach_a_code_that_is_written_with_its_label(tmp_path):
    data = table(Q=["1 - Poor", 2, "9 - Don't know"])
    assert figures(scored(tmp_path, data, share(), settings={"missing_values": "9"})) == (2, 0.5)


@pytest.mark.parametrize("typed", ["98 99", "98 or 99", "c(98, 99)", "'99", "98/99", "'98', '99'"])
def test_codes_in_another_notation_are_refused(tmp_path, typed):
    message = refusal(tmp_path, table(Q=[1, 2, 99]), share(exclude_codes=typed))
    assert "with commas between them" in message


def test_an_answer_may_look_like_another_notation(tmp_path):
    row = share(categories="2 or 3")
    assert figures(scored(tmp_path, table(Q=[1, "2 or 3"]), row)) == (2, 0.5)
    assert figures(scored(tmp_path, table(Q=[1, "4+"]), row)) == (2, 0)


def test_codes_that_excel_read_as_thousands_are_refused(tmp_path):
    cell = Origin("config.xlsx", "Q", 2, {"exclude_codes": "E2"}, frozenset({"exclude_codes"}))
    data = table(Q=[1, 2, 999])
    message = refusal(tmp_path, data, share(exclude_codes="998999", origin=cell))
    assert "Q!E2" in message and "changed 998,999" in message and "Text format" in message
    assert figures(scored(tmp_path, data, share(exclude_codes="999999", origin=cell)))[0] == 3


@pytest.mark.parametrize(("typed", "severity"), [("Dont know", "High"), ("Refused", "Low")])
def test_an_exclusion_that_looks_misspelt_is_a_high_warning(tmp_path, typed, severity):
    row = share(categories="Yes", exclude_codes=typed)
    (notice,) = scored(tmp_path, table(Q=["Yes", "Don't know"]), row).notices
    assert notice.severity == severity


def test_an_answer_is_shown_in_its_commonest_spelling(tmp_path):
    data = table(Q=["Ｆｅｍａｌｅ", "male", "Female", "Male", "Female", "Male", "Other", "OTHER"])
    rows = load(tmp_path, data, share(categories="*")).score("Q")
    assert [row.row.description for row in rows] == ["Female", "Male", "Other"]

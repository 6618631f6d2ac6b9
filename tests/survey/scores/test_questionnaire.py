"""Scoring by the config's Questions and Options sheets."""

import pytest

from tests.builders import question
from tests.survey.surveys import columns, results, table, typed, warned
from turas_pipeline.errors import InputError, QuestionError

EVERY = question("Q", Categories="*")
MEAN = question("Q", "mean", Description="Mean")


def options(*rows, header=("OptionValue",), name="Q"):
    return [("QuestionCode", "OptionText", *header), *((name, *row) for row in rows)]


def described(kind, items, **cells):
    return [{"QuestionCode": "Q", "Variable_Type": kind, "Items": items, **cells}]


def test_a_share_keeps_dont_know_and_a_mean_leaves_it_out(tmp_path):
    data = table(Q=["Good", "Good", "Poor", "Don't know", "Refused", "Not asked", None])
    survey = typed(tmp_path, data, EVERY, MEAN, Options=options(("Good", 5), ("Poor", 2)))
    assert results(survey) == {
        "Good": (5, 0.4),
        "Poor": (5, 0.2),
        "Don't know": (5, 0.2),
        "Refused": (5, 0.2),
        "Mean": (3, 4),
    }
    rows = {row.row.description: row for row in survey.score("Q")}
    assert {name for name, row in rows.items() if row.is_non_answer} == {"Don't know", "Refused"}
    assert rows["Good"].left_out == "1 who gave no answer and 1 who answered “Not asked”"
    assert (rows["Mean"].blank, rows["Mean"].excluded) == (1, 3)


def test_labels_in_options_take_codes_out_of_a_mean_and_an_nps(tmp_path):
    listed = options(
        (98, "Weiß nicht", None),
        (99, "Left early", "Y"),
        header=("DisplayText", "ExcludeFromIndex"),
    )
    rows = (
        MEAN,
        question("Q", "nps", Description="NPS"),
        question("Q", Categories="98", Description="98"),
    )
    survey = typed(tmp_path, table(Q=[10, 9, 8, 1, 98, 99]), *rows, Options=listed)
    assert results(survey) == {"Mean": (4, 7), "NPS": (4, 0.25), "98": (6, 1 / 6)}


def test_no_opinion_in_the_middle_of_a_scale_is_a_point_of_it(tmp_path):
    listed = options((1, "Against"), (2, "No opinion"), (3, "For"), header=("DisplayText",))
    assert results(typed(tmp_path, table(Q=[1, 2, 3, 3]), MEAN, Options=listed)) == {
        "Mean": (4, 2.25)
    }


def test_a_score_replaces_the_code_in_a_mean_but_not_in_categories(tmp_path):
    rows = MEAN, question("Q", Categories="1", Description="Code 1")
    survey = typed(tmp_path, table(Q=[1, 1, 1, 3]), *rows, Options=options((1, 3), (2, 2), (3, 1)))
    assert results(survey) == {"Mean": (4, 2.5), "Code 1": (4, 0.75)}


def test_scores_for_only_some_codes_get_a_warning(tmp_path):
    survey = typed(tmp_path, table(Q=[1, 2, 3]), MEAN, Options=options((1, 3)))
    assert "have a new score, but '2', '3' keeps its code" in warned(survey)


def test_an_nps_goes_by_the_scores(tmp_path):
    listed = options(*((code, code - 1) for code in range(1, 12)))
    survey = typed(tmp_path, table(Q=[1, 7, 9, 10, 11, 11]), question("Q", "nps"), Options=listed)
    assert (results(survey), warned(survey)) == ({"": (6, 1 / 6)}, "")


def test_an_answer_without_a_score_fails_the_mean(tmp_path):
    survey = typed(tmp_path, table(Q=["Good", "So-so"]), MEAN, Options=options(("Good", 5)))
    with pytest.raises(QuestionError, match="'So-so', which cannot be averaged"):
        survey.score("Q")


def test_a_listed_blank_is_an_answer(tmp_path):
    listed = options(("(blank)", "None"), header=("DisplayText",))
    found = results(typed(tmp_path, table(Q=["Tea", None, None, None]), EVERY, Options=listed))
    assert found == {"Tea": (4, 0.25), "None": (4, 0.75)}
    data = table(Q_1=["Y", "Y", None, None], Q_2=[None, "Y", None, None])
    found = results(typed(tmp_path, data, EVERY, Options=listed))
    assert found == {"Q_1": (4, 0.5), "Q_2": (4, 0.25), "None": (4, 0.5)}


BANDS = options(
    ("Under 35", None, 34, "Working age"),
    ("35 to 64", 35, 64, "Working age"),
    ("65 or over", 65, 110, None),
    header=("Min", "Max", "BoxCategory"),
)


def test_bands_make_rows_and_columns_and_leave_the_mean_alone(tmp_path):
    rows = EVERY, MEAN, question("Q", Categories="65 or over", Description="Named")
    data = table(Q=[20, 34, 35, 64, 65, 82])
    survey = typed(tmp_path, data, *rows, Options=BANDS, Banner=[{"Variable": "Q"}])
    assert list(results(survey).items()) == [
        ("Under 35", (6, 1 / 3)),
        ("35 to 64", (6, 1 / 3)),
        ("65 or over", (6, 1 / 3)),
        ("Working age", (6, 2 / 3)),
        ("Mean", (6, 50)),
        ("Named", (6, 1 / 3)),
    ]
    assert columns(survey) == [("Under 35", [0, 1]), ("35 to 64", [2, 3]), ("65 or over", [4, 5])]


def test_a_number_outside_every_band_stays_in_the_base_with_a_warning(tmp_path):
    survey = typed(tmp_path, table(Q=[20, 34.5, 40, "Refused"]), EVERY, Options=BANDS)
    assert results(survey)["Under 35"] == results(survey)["Refused"] == (4, 0.25)
    assert "No band of Q holds '34.5'" in warned(survey)


def test_bands_take_more_numbers_than_a_star_would(tmp_path):
    survey = typed(tmp_path, table(Q=[n / 10 for n in range(1000)]), EVERY, Options=BANDS)
    assert results(survey)["65 or over"] == (1000, 0.35)


GRID = table(
    north=["Good", "Good", "Poor", None], south=["Good", None, None, "Good"], used=[1, 1, 0, 0]
)
ITEMS = [
    *described("Grid", "north, south", QuestionText="How is the branch?"),
    {"QuestionCode": "north", "Item_Label": "North"},
    {"QuestionCode": "south", "Item_Label": "South"},
]


def test_each_item_of_a_grid_has_its_own_base_and_the_grids_answers(tmp_path):
    listed = options(("Good", 5), ("Poor", 2))
    survey = typed(tmp_path, GRID, EVERY, MEAN, Questions=ITEMS, Options=listed)
    assert results(survey) == {
        "North / Good": (3, 2 / 3),
        "North / Poor": (3, 1 / 3),
        "South / Good": (2, 1),
        "South / Poor": (2, 0),
        "North / Mean": (3, 4),
        "South / Mean": (2, 5),
    }
    rows = survey.score("Q")
    assert len({row.identity for row in rows}) == 6
    assert (rows[2].question_id, rows[2].grid, rows[2].wording) == (
        "south",
        "Q",
        "How is the branch? South",
    )


def test_items_line_up_without_options(tmp_path):
    assert results(typed(tmp_path, GRID, EVERY, Questions=ITEMS))["South / Poor"] == (2, 0)


def test_an_item_may_have_its_own_filter_and_be_asked_for_alone(tmp_path):
    items = [*ITEMS[:2], {**ITEMS[2], "Base_Filter": "used == 1"}]
    rows = question("Q", Categories="Good"), question("south", Categories="Good")
    survey = typed(tmp_path, GRID, *rows, Questions=items)
    assert results(survey) == {"North": (3, 2 / 3), "South": (1, 1)}
    (alone,) = survey.score("south")
    assert (alone.base_text, alone.wording, alone.grid) == (
        "used is 1",
        "How is the branch? South",
        "",
    )


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            {"Questions": described("Grid", "north, soutth")},
            r"Questions!C2: .*Did you mean 'south'",
        ),
        ({"Questions": ITEMS, "Banner": [{"Variable": "Q"}]}, "Banner!A2: Q is a grid"),
        ({"Questions": described("Multi_Mention", "a, b")}, "none of the Items of Q"),
    ],
)
def test_items_that_do_not_fit_are_refused_at_their_cell(tmp_path, sheets, message):
    with pytest.raises(InputError, match=message):
        typed(tmp_path, GRID, EVERY, **sheets)


def test_an_unranked_item_is_in_the_base_of_its_shares_but_not_of_its_mean(tmp_path):
    data = table(a=[1, 1, 2, None, None], b=[2, None, 1, 1, None], c=[None, 2, None, 2, None])
    rows = question("Q", Categories="1", Description="First"), MEAN
    survey = typed(tmp_path, data, *rows, Questions=described("Ranking", "a, b, c"))
    assert results(survey) == {
        "a / First": (4, 0.5),
        "b / First": (4, 0.5),
        "c / First": (4, 0),
        "a / Mean": (3, 4 / 3),
        "b / Mean": (3, 4 / 3),
        "c / Mean": (2, 2),
    }


def test_a_rank_of_zero_gets_a_warning(tmp_path):
    data = table(a=[1, 0], b=[2, 1])
    survey = typed(tmp_path, data, MEAN, Questions=described("Ranking", "a, b"))
    assert warned(survey).startswith("High: The mean of a counts 0 as the best rank")


def test_items_make_a_multi_mention_question_of_any_columns(tmp_path):
    data = table(first=["Tea", "Cola", "Tea", None], second=["Cola", None, "Milk", None])
    survey = typed(tmp_path, data, EVERY, Questions=described("Multi_Mention", "first, second"))
    assert results(survey) == {"Tea": (3, 2 / 3), "Cola": (3, 2 / 3), "Milk": (3, 1 / 3)}


@pytest.mark.parametrize(("ticked", "shares"), [("2", (0.75, 0.25)), ("*", (1, 0.5))])
def test_ticked_says_which_answer_is_a_tick(tmp_path, ticked, shares):
    data = table(tea=[2, 2, 2, 1], cola=[2, 1, None, None])
    questions = [
        *described("Multi_Mention", "tea, cola", Ticked=ticked),
        {"QuestionCode": "tea", "Item_Label": "Tea"},
    ]
    found = results(typed(tmp_path, data, EVERY, Questions=questions))
    assert found == {"Tea": (4, shares[0]), "cola": (4, shares[1])}


def test_a_grid_of_multi_mention_questions(tmp_path):
    data = table(
        fast_1=[1, 1, 0, 0], fast_2=[0, 1, 0, 0], cheap_1=[0, 0, 0, 1], cheap_2=[1, 1, 1, 1]
    )
    found = results(typed(tmp_path, data, EVERY, Questions=described("Grid", "fast, cheap")))
    assert list(found.values()) == [(4, 0.5), (4, 0.25), (4, 0.25), (4, 1)]

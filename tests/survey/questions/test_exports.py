"""Synthetic files in the layouts of survey platforms. Each right value is counted from the rows."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from tests.builders import question, write_sheets
from tests.survey.surveys import repeated, results, table, typed, warned
from turas_pipeline.errors import QuestionError

EVERY = question("Q", Categories="*")
MEAN, NPS = question("Q", "mean"), question("Q", "nps")
FIVE_POINTS = [1, 2, 3, 4, 5] * 8


def lists(first, second, third, join):
    """60%, 50% and 30% of 50 give the three answers."""
    cells = [([first], 15), ([first, second], 10), ([second], 10), ([third], 10)]
    return [join(items) for items in repeated(*cells, ([first, second, third], 5))]


@pytest.mark.parametrize("is_told", [True, False], ids=["separator typed", "separator found"])
@pytest.mark.parametrize(
    ("answers", "join", "separator"),
    [
        (("Yes, by day", "Yes, by night", "In the car"), ", ".join, ","),
        (("Tea, hot", "Cola", "Milk"), ",".join, ","),
        (("Fruit (apples, pears)", "Bread", "Nuts"), ", ".join, ","),
        (("Under $1,000", "Loans", "Gifts"), ",".join, ","),
        (("Tram", "Ferry", "Cab"), lambda items: ";".join(items) + ";", ";"),
        (("Tram", "Ferry", "Cab"), lambda items: ",".join(items) + ",", ","),
        (("Tram", "Ferry", "Cab"), "|".join, "|"),
        (("river", "rain_tank", "pump"), " ".join, "space"),
        (("201", "202", "203"), " ".join, "space"),
        (("1", "2", "3"), " ".join, "space"),
        (("1", "2", "3"), lambda items: ";".join(items) + ";", ";"),
    ],
)
def test_lists_are_split_between_their_answers(tmp_path, answers, join, separator, is_told):
    row = {**EVERY, "Multi_Separator": separator if is_told else None}
    survey = typed(tmp_path, table(Q=lists(*answers, join)), row)
    assert results(survey) == dict(zip(answers, [(50, 0.6), (50, 0.5), (50, 0.3)], strict=True))
    assert ("read as a multi-mention question" in warned(survey)) is not is_told


def test_a_typed_category_may_hold_the_separator(tmp_path):
    data = table(Q=lists("Yes, by day", "Yes, by night", "In the car", ", ".join))
    row = question("Q", Categories="Yes, by night", Multi_Separator=",")
    assert results(typed(tmp_path, data, row)) == {"": (50, 0.5)}


@pytest.mark.parametrize(
    "answers",
    [
        ("Yes, often", "Yes, sometimes", "No, never"),
        ("Paris, France", "Paris, Texas", "Lyon, France"),
        ("very good", "good", "very poor", "poor"),
        ("$10,000 to $19,999", "$20,000 to $29,999", "Under $10,000"),
        ("Agree", "Agree, but", "Disagree"),
    ],
)
def test_single_answers_with_commas_or_spaces_stay_whole(tmp_path, answers):
    assert set(results(typed(tmp_path, table(Q=list(answers) * 12), EVERY))) == set(answers)


def boxes(yes, no, unasked=None):
    """Of the 10 who were asked, 6 tick the first box, 3 the second and the other one the third."""
    ticked = [range(6), range(6, 9), [9]]
    yes = yes if isinstance(yes, tuple) else (yes,) * 3
    return [
        [mark if at in own else no for at in range(10)] + [unasked] * 5
        for mark, own in zip(yes, ticked, strict=True)
    ]


@pytest.mark.parametrize(
    "marks",
    [
        ("Y", None),
        ("x", None),
        ("Checked", "Unchecked"),
        ("Selected", "Not selected"),
        ("TRUE", "FALSE"),
        ("Ja", "Nein"),
        (1, -99),
        (1, 0, -99),
        (1, 0, "n/a"),
        ("Yes", "No", "N/A"),
        ("Yes", "No", "Not asked"),
    ],
    ids=str,
)
@pytest.mark.parametrize("name", ["Q_{}", "Q[SQ00{}]", "Q___{}", "Q/{}"])
def test_ticks_in_any_notation(tmp_path, marks, name):
    columns = {name.format(n): cells for n, cells in enumerate(boxes(*marks), 1)}
    found = results(typed(tmp_path, table(**columns), EVERY))
    assert found == dict(zip(columns, [(10, 0.6), (10, 0.3), (10, 0.1)], strict=True))


def test_those_with_na_in_every_box_or_mention_are_in_no_base(tmp_path):
    """R writes NA for an empty box and for a question that was not asked alike."""
    own = boxes(("Tram", "Ferry", "Cab"), "NA", "NA")
    found = results(typed(tmp_path, table(Q_1=own[0], Q_2=own[1], Q_3=own[2]), EVERY))
    assert found == {"Tram": (10, 0.6), "Ferry": (10, 0.3), "Cab": (10, 0.1)}
    mentions = table(Q_1=["Tram", "Cab", "Cab", "NA"], Q_2=["Cab", "Tram", "NA", "NA"])
    found = results(typed(tmp_path, mentions, EVERY))
    assert found == {"Tram": (3, pytest.approx(2 / 3)), "Cab": (3, 1)}


@pytest.mark.parametrize("empty", [None, "-", 0, -99])
def test_each_box_may_hold_its_own_label(tmp_path, empty):
    columns = dict(zip(("Q_1", "Q_2", "Q_3"), boxes(("Tram", "Ferry", "Cab"), empty), strict=True))
    found = results(typed(tmp_path, table(**columns), EVERY))
    assert found == {"Tram": (10, 0.6), "Ferry": (10, 0.3), "Cab": (10, 0.1)}


@pytest.mark.parametrize(("yes", "no", "third"), [(1, 0, 9), ("Yes", "No", "Don't know")])
def test_a_third_code_among_ticks_is_no_tick_and_is_said(tmp_path, yes, no, third):
    data = table(Q_1=[yes, yes, no, third], Q_2=[no, yes, third, no])
    survey = typed(tmp_path, data, EVERY)
    assert results(survey) == {"Q_1": (4, 0.5), "Q_2": (4, 0.25)}
    assert "beside yes and no" in warned(survey)


def test_a_write_in_beside_ticks_is_one_more_box(tmp_path):
    data = table(Q_1=[1, 1, 0, 0], Q_2=[0, 1, 0, 0], Q_3=[None, None, "Skates", "A horse"])
    found = results(typed(tmp_path, data, EVERY))
    assert found == {"Q_1": (4, 0.5), "Q_2": (4, 0.25), "Q_3": (4, 0.5)}


def test_boxes_with_different_bases_get_a_warning(tmp_path):
    survey = typed(tmp_path, table(Q_1=[1, 0, 1, 0], Q_2=[1, 0, None, None]), EVERY)
    assert results(survey)["Q_2"] == (4, 0.25)
    assert "no answer in Q_2" in warned(survey)


def spss(folder, data, *records, weight_slot=0, **about):
    """The layout is that of the PSPP Developers' Guide, System File Format."""
    path = folder / "data.sav"
    pyreadstat.write_sav(pd.DataFrame(data), path, **about)
    whole, end = path.read_bytes(), np.array([999, 0], "<i4").tobytes()
    whole = whole[:76] + np.array([weight_slot], "<i4").tobytes() + whole[80:]
    for subtype, text in records:
        record = np.array([7, subtype, 1, len(text)], "<i4").tobytes() + text
        whole = whole.replace(end, record + end, 1)
    path.write_bytes(whole)
    return path


def test_an_spss_set_that_counts_a_text_value(tmp_path):
    data = {"a": ["T", "T", "F", "T"], "b": ["F", "T", "F", "F"]}
    path = spss(tmp_path, data, (7, b"$Q=D1 T 5 Modes a b\n"), column_labels=["Tram", "Ferry"])
    assert results(typed(tmp_path, path, EVERY)) == {"Tram": (4, 0.75), "Ferry": (4, 0.25)}


def test_a_declared_weight_is_named_but_not_applied(tmp_path):
    data = {"town": ["a name of more than eight bytes"] * 2, "Q": [1, 3], "sample_factor": [3, 1]}
    path = spss(tmp_path, data, weight_slot=6)  # the text takes four slots
    survey = typed(tmp_path, path, MEAN)
    assert not survey.weighted
    assert "High: data.sav declares sample_factor as its weight" in warned(survey)
    assert warned(typed(tmp_path, path, MEAN, paths={"Weight_Variable": "sample_factor"})) == ""


@pytest.mark.parametrize("code", [-1, -3, -9, -99, -999999999])
@pytest.mark.parametrize("answers", [FIVE_POINTS, [*range(11)] * 4, [1, 2, 3] * 9])
@pytest.mark.parametrize("row", [MEAN, question("Q", Categories="1")], ids=["mean", "share"])
def test_a_negative_code_stays_in_the_base_with_a_high_warning(tmp_path, code, answers, row):
    survey = typed(tmp_path, table(Q=[*answers, code]), row)
    assert results(survey)[""][0] == len(answers) + 1
    assert warned(survey).startswith("High: ") and f"'{code}'" in warned(survey)


def test_excluding_the_code_gives_the_right_mean_and_ends_the_warning(tmp_path):
    survey = typed(tmp_path, table(Q=[*FIVE_POINTS, -99]), {**MEAN, "Exclude_Codes": "-99"})
    assert (results(survey), warned(survey)) == ({"": (40, 3)}, "")


def test_a_code_shows_among_amounts_that_may_be_negative(tmp_path):
    changes = [n / 2 for n in range(-20, 21)]
    assert warned(typed(tmp_path, table(Q=changes), MEAN)) == ""
    assert "'-999999999'" in warned(typed(tmp_path, table(Q=[*changes, -999999999]), MEAN))


@pytest.mark.parametrize(
    "scale", [range(-1, 2), range(-3, 4), [-2, -1, 1, 2], [-5, -2, -1, 0, 1, 2, 5]]
)
def test_a_scale_around_zero_holds_no_missing_code(tmp_path, scale):
    assert warned(typed(tmp_path, table(Q=scale), MEAN)) == ""


TWO_BOXES = [*FIVE_POINTS, "1,5", "2,4"]


@pytest.mark.parametrize(("row", "value"), [(MEAN, 3), (question("Q", Categories="5"), 0.2)])
def test_two_boxes_are_left_out(tmp_path, row, value):
    survey = typed(tmp_path, table(Q=TWO_BOXES), row)
    assert results(survey) == {"": (40, value)}
    assert "two boxes ticked in 2 of its answers ('1,5', '2,4')" in warned(survey)


@pytest.mark.parametrize("kind", ["semicolons", "xlsx"])
def test_two_boxes_or_a_decimal_where_the_file_shows_no_mark(tmp_path, kind):
    rows = [("id", "Q"), *enumerate(TWO_BOXES)]
    data = "".join(f"{number};{cell}\n" for number, cell in rows)
    data = write_sheets(tmp_path / "data.xlsx", {"Data": rows}) if kind == "xlsx" else data
    assert "may be two boxes ticked" in warned(typed(tmp_path, data, MEAN))
    assert results(typed(tmp_path, data, MEAN, settings={"Data_Decimal": "."})) == {"": (40, 3)}
    survey = typed(tmp_path, data, MEAN, settings={"Data_Decimal": ","})
    assert (results(survey), warned(survey)) == ({"": (42, 123.9 / 42)}, "")


@pytest.mark.parametrize(
    ("answers", "value"),
    [
        (["$1,200", "$800", "$1,000.00"], 1000),
        (["£5", "£ 7.50", "10"], 7.5),
        (["1.200 €", "800 €", "1.000 €"], 1000),
        (["€1,200", "€800", "€1,000"], 1000),
        (["1.200,50 €", "799,50 €"], 1000),
        (["R 1 200", "R 800"], 1000),
        (["1 200 kr", "800 kr"], 1000),
        (["-$20", "$50", "$0"], 10),
        (["20%", "30 %", "40%"], 30),
        (["12,5%", "17,5%", "30%"], 20),
    ],
)
def test_amounts_with_a_unit(tmp_path, answers, value):
    assert results(typed(tmp_path, table(Q=answers), MEAN)) == {"": (len(answers), value)}


def test_dollars_have_a_decimal_point_whatever_the_file_has(tmp_path):
    data = "w;Q\n0,5;$1,200\n1,25;$2,800\n"
    assert results(typed(tmp_path, data, MEAN)) == {"": (2, 2000)}


@pytest.mark.parametrize("answers", [["$5", "€7", "$9"], ["20%", "30%", "40%", 0.4]])
def test_amounts_on_different_scales_are_not_averaged(tmp_path, answers):
    with pytest.raises(QuestionError, match="cannot be averaged"):
        typed(tmp_path, table(Q=answers), MEAN).score("Q")


@pytest.mark.parametrize(
    ("low", "high"),
    [
        ("0 - Not at all likely", "10 - Extremely likely"),
        ("Not at all likely (0)", "Extremely likely (10)"),
        ("Not at all likely\n0", "Extremely likely\n10"),
        ("0 Sehr unwahrscheinlich", "10 Sehr wahrscheinlich"),
        ("Not at all likely", "Extremely likely"),
    ],
)
def test_an_nps_whose_ends_are_words(tmp_path, low, high):
    survey = typed(tmp_path, table(Q=[low, 3, 7, 8, 9, high, high, high]), NPS)
    assert results(survey) == {"": (8, (4 - 2) / 8)}


@pytest.mark.parametrize(
    ("low", "high"), [("1 Very poor", "5 Excellent"), ("Very poor1", "Very good5")]
)
def test_ends_with_their_numbers_need_no_warning(tmp_path, low, high):
    survey = typed(tmp_path, table(Q=[low, 2, 3, 4, high, high]), MEAN)
    assert (results(survey), warned(survey)) == ({"": (6, 20 / 6)}, "")


def test_ends_without_numbers_are_said_and_options_overrule_them(tmp_path):
    data = table(Q=["Very poor", 2, 3, 4, "Excellent", "Excellent"])
    survey = typed(tmp_path, data, MEAN)
    assert results(survey) == {"": (6, 20 / 6)}
    assert "'Very poor' as 1 and 'Excellent' as 5" in warned(survey)
    options = [
        ("QuestionCode", "OptionText", "OptionValue"),
        ("Q", "Excellent", 1),
        ("Q", "Very poor", 5),
    ]
    survey = typed(tmp_path, data, MEAN, Options=options)
    assert (results(survey), warned(survey)) == ({"": (6, 16 / 6)}, "")


def test_an_end_may_come_in_several_spellings(tmp_path):
    ends = ["10 - Extremely likely", "10 – extremely likely", "10\xa0-\xa0Extremely\xa0likely"]
    assert results(typed(tmp_path, table(Q=[*ends, 5]), NPS)) == {"": (4, 0.5)}


def test_an_open_band_is_no_end_of_a_scale(tmp_path):
    with pytest.raises(QuestionError, match="'5 or more'"):
        typed(tmp_path, table(Q=[1, 2, 3, 4, "5 or more"]), MEAN).score("Q")

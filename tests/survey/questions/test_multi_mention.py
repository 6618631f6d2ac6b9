import pytest

from tests.survey.surveys import (
    columns,
    figures,
    load,
    mean,
    refusal,
    said,
    scored,
    share,
    structure,
    table,
)
from turas_pipeline.config.study import BannerRow
from turas_pipeline.errors import QuestionError

LISTS = ["1,2", "2", "4,5", "1,2,3"]
MONKEY = """\
Respondent ID,Which do you drink?,,,Rate these,,Where?,
,Tea,Cola,Other (please specify),Taste,Price,Response,Other (please specify)
11,Tea,Cola,,5,4,Home,
12,,Cola,milk,3,2,Other (please specify),train
13,,,water,4,,Home,
14,,,,,,,
"""


def shares(survey, name="Q"):
    return {row.row.description: figures(row) for row in survey.score(name)}


@pytest.mark.parametrize("separator", [",", "comma", ""])
def test_a_column_of_lists_is_never_read_as_numbers(tmp_path, separator):
    row = share(categories="2", multi_separator=separator)
    assert figures(scored(tmp_path, table(Q=LISTS), row)) == (4, 0.75)
    semicolons = "w;Q\n" + "".join(f"0,5;{cell}\n" for cell in LISTS)
    assert figures(scored(tmp_path, semicolons, row)) == (4, 0.75)


def test_lists_of_three_digit_codes_are_not_thousands(tmp_path):
    data = table(Q=["101,102", "101", "102,103", "103"])
    assert figures(scored(tmp_path, data, share(categories="101"))) == (4, 0.5)
    assert figures(scored(tmp_path, table(Q=["250,000", "350,000"]), mean())) == (2, 300_000)


def test_pairs_alone_could_be_decimals(tmp_path):
    data = table(Q=LISTS[:3])
    with pytest.raises(QuestionError, match=r"Multi_Separator.*Data_Decimal"):
        scored(tmp_path, data, share(categories="2"))
    assert "Multi_Separator" in refusal(tmp_path, data, banner=[BannerRow(variable="Q")])
    row = scored(tmp_path, data, share(categories="2"), settings={"data_decimal": ","})
    assert figures(row) == (3, 1 / 3)


def test_a_list_that_a_spreadsheet_made_a_number_of_fails(tmp_path):
    with pytest.raises(QuestionError, match=r"'1\.2'.*Text format"):
        scored(tmp_path, table(Q=["1.2", "2", "1,2,3"]), share(multi_separator=","))


def test_a_multi_mention_question_has_no_mean(tmp_path):
    with pytest.raises(QuestionError, match="multi-mention"):
        scored(tmp_path, table(Q=LISTS), mean())


def test_a_known_answer_may_hold_the_separator(tmp_path):
    data, row = table(Q=["Tea,Milk, cold", "Tea"]), share(categories="*", multi_separator=",")
    survey = load(tmp_path, data, row, structure=structure("Tea", "Milk, cold"))
    assert shares(survey) == {"Tea": (2, 1), "Milk, cold": (2, 0.5)}


@pytest.mark.parametrize(("yes", "no"), [(1, 0), ("Yes", "No"), ("TRUE", "FALSE"), ("1.0", "0.0")])
def test_yes_no_columns(tmp_path, yes, no):
    data = table(Q_1=[yes, no, yes, None], Q_2=[no, no, yes, None], Q_TEXT=["x"] * 4)
    assert shares(load(tmp_path, data, share(categories="*"))) == {
        "Q_1": (3, 2 / 3),
        "Q_2": (3, 1 / 3),
    }
    assert figures(scored(tmp_path, data, share(categories="q_1, q_2"))) == (3, 2 / 3)


def test_qualtrics_options_are_named_without_the_question(tmp_path):
    data = (
        "ResponseId,Q_1,Q_2\nResponse ID,Which drinks? - Tea,Which drinks? - Cola\nR1,1,\nR2,1,1\n"
    )
    survey = load(tmp_path, data, share(categories="*"))
    assert shares(survey) == {"Tea": (2, 1), "Cola": (2, 0.5)}
    assert survey.score("Q")[0].wording == "Which drinks?"


def test_columns_of_mentions_count_people_once(tmp_path):
    data = table(Q_1=[1, 3, 99, None, 99], Q_2=[2, None, None, None, 2])
    row = scored(tmp_path, data, share(categories="1,2", exclude_codes="99"))
    assert (*figures(row), row.excluded, row.blank, row.notices) == (3, 2 / 3, 1, 1, ())


def test_a_grid_is_reported(tmp_path):
    assert "as in a grid" in said(scored(tmp_path, table(Q_1=[1, 2, 2], Q_2=[1, 2, 1]), share()))


def test_the_structure_gives_the_columns_and_their_names(tmp_path):
    options = [
        ("1", {"column": f"Q_{n}", "display": name}) for n, name in [(1, "Tea"), (2, "Cola")]
    ]
    about = structure(*options, variable_type="multi_mention", columns=3)
    data = table(Q=["x", "y"], Q_1=[1, 1], Q_2=[None, 1], Q_99=[7, 7])
    survey = load(tmp_path, data, share(categories="*"), structure=about)
    assert shares(survey) == {"Tea": (2, 1), "Cola": (2, 0.5)}
    assert "gives Q 3 columns" in said(survey.score("Q")[0])


def test_survey_monkeys_questions_of_several_columns(tmp_path):
    rows = share("Which do you drink?", "*"), mean("Rate these - Price"), share("Where?", "Home")
    survey = load(tmp_path, MONKEY, *rows)
    assert shares(survey, "Which do you drink?") == {
        "Tea": (3, 1 / 3),
        "Cola": (3, 2 / 3),
        "Other (please specify)": (3, 2 / 3),
    }
    assert figures(survey.score("Rate these - Price")[0]) == (2, 3)
    assert figures(survey.score("Where?")[0]) == (3, 2 / 3)


def test_as_a_banner_and_as_a_filter(tmp_path):
    data = table(Q=[1, 1, 2], M=["a|b", "b", None], N_1=[1, 0, 1], N_2=[1, 1, 0])
    banner = [BannerRow(variable="M", multi_separator="|"), BannerRow(variable="N")]
    rows = share(filter_variable="M", filter_values="a"), share(base_filter='M == "b"')
    survey = load(tmp_path, data, *rows, banner=banner)
    assert columns(survey) == [("a", [0]), ("b", [0, 1]), ("N_1", [0, 2]), ("N_2", [0, 1])]
    assert [figures(row)[0] for row in survey.score("Q")] == [1, 2]


@pytest.mark.parametrize("separator", [",", ""])
def test_na_among_lists_of_codes_is_a_blank(tmp_path, separator):
    row = scored(
        tmp_path, table(Q=[*LISTS, "NA"]), share(categories="2", multi_separator=separator)
    )
    assert (*figures(row), row.blank) == (4, 0.75, 1)


def test_a_list_that_a_spreadsheet_read_as_thousands_fails(tmp_path):
    data = table(Q=["101102", "101", "101,102,5"])
    with pytest.raises(QuestionError, match=r"'101102'.*Text format"):
        scored(tmp_path, data, share(categories="101", multi_separator=","))


@pytest.mark.parametrize(
    ("answers", "separator"),
    [
        (["1", "1 2", "3"], ""),
        (["1", "1,2,3", "DK"], ""),
        (["1", "1,2,3", "4.5"], ""),
        (["Tea", "Tea;Cola"], ""),
        (["Tea", "Tea, Cola", "Tea, Milk"], ""),
        (["1", "2", "1;2"], ","),
    ],
)
def test_lists_that_were_not_split_are_reported(tmp_path, answers, separator):
    row = scored(
        tmp_path, table(Q=answers), share(categories=answers[0], multi_separator=separator)
    )
    assert "High: Q holds" in said(row) and "set Multi_Separator" in said(row)


@pytest.mark.parametrize(
    "answers", [["No", "No, but I plan to", "Yes, often"], ["1", "1 to 2", "$1,000 - $1,999"]]
)
def test_commas_in_prose_are_not_taken_for_lists(tmp_path, answers):
    assert scored(tmp_path, table(Q=answers), share(categories=answers[0])).notices == ()


def test_boxes_that_nobody_ticked_have_no_mean_either(tmp_path):
    with pytest.raises(QuestionError, match="multi-mention"):
        scored(tmp_path, table(Q_1=["No", "Unchecked"], Q_2=["No", "No"]), mean())

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from tests.builders import question, write_study
from tests.cli.commands import turas

Z = stats.norm.ppf(0.975)


def plan(words, *more):
    return turas("plan", *words.split(), *more)


def plans(words, *more):
    result = plan(words, *more, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)["plans"]


@pytest.fixture
def tracker(tmp_path):
    """In the latest wave, South has a DEFF of 1.25 and everyone in West answers alike."""
    latest = {
        "region": ["North"] * 400 + ["South"] * 200 + ["West"] * 200,
        "weight": [1] * 400 + [1, 1, 3, 3] * 50 + [1] * 200,
        "aware": [1, 2] * 300 + [2] * 200,
        "rating": [2, 4] * 300 + [3] * 200,
        "recommend": [10, 3] * 300 + [8] * 200,
    }
    pd.DataFrame(latest).to_csv(tmp_path / "wave10.csv", index=False)
    pd.DataFrame(latest)[:50].to_csv(tmp_path / "wave9.csv", index=False)
    rows = [
        question("aware", Categories="1", Description="Aware"),
        question("rating", "mean", Regression_Check="rise"),
        question("recommend", "nps"),
    ]
    paths = {"Data_File": "wave{wave}.csv", "Weight_Variable": "weight"}
    return str(write_study(tmp_path, None, rows, paths=paths, Banner=[{"Variable": "region"}]))


@pytest.mark.parametrize(
    ("words", "n"),
    [
        ("--margin 3%", Z**2 * 0.25 / 0.03**2),
        ("--proportion 0,2 --margin 0.02 --deff 1.5", 1.5 * Z**2 * 0.16 / 0.02**2),
        ("--mean 7 --sd 2 --margin 0.1 --confidence 90%", (stats.norm.ppf(0.95) * 20) ** 2),
        ("--promoters 50% --detractors 20% --margin 5", Z**2 * 0.61 / 0.05**2),
        # R 4.2.2: power.prop.test(p1 = .95, p2 = .9, power = .8, alternative = "one.sided")
        ("--proportion 95% --change 5%", 342.08),
        ("--proportion 90% --change 5% --direction rise", 342.08),
    ],
)
def test_sample_sizes(words, n):
    assert plans(words)[0]["n"] == np.ceil(n)


def test_power_of_a_given_sample():
    # R 4.2.2: power.prop.test(n = 500, p1 = .4, p2 = .33, alternative = "one.sided")
    assert plans("--proportion 40% --n 500 --change 7%")[0]["power"] == approx(0.74404274441)


@pytest.mark.parametrize(
    ("words", "sentence"),
    [
        ("--margin 3%", "Interviews: 1,068 (effective n 1,068)."),
        ("--proportion 95% --change 5%", "Interviews: 343 a wave"),
        ("--proportion 95.1% --n 100 --method wilson", "fails a result below 90.2%."),
        ("--mean 7 --sd 2 --n 100 --threshold 7 --direction rise", "fails 50.0% of the time."),
        ("--change 5% --baseline-n 200", "Two new waves would need 1,233 interviews each."),
        ("--proportion 100% --margin 3%", "No sample will do"),
        ("--proportion 2% --n 20", "No drop can be judged"),
        ("--proportion 15% --n 20", "No drop is sure to be caught 80% of the time."),
    ],
)
def test_the_answer_is_in_plain_words(words, sentence):
    assert sentence in plan(words).stdout


def test_a_config_gives_each_columns_variance_and_deff_in_the_latest_wave(tracker):
    total, north, south, west = plans("--question AWARE --margin 5% --config", tracker)
    assert (total["baseline_n"], north["deff"], south["deff"]) == approx((800, 1, 1.25))
    assert (north["n"], north["total_n"]) == (385, 770)
    assert (south["n"], south["total_n"]) == (481, 1924)
    assert west["n"] is None


def test_a_config_alone_plans_a_wave_like_the_last(tracker):
    found = {(p["question"], p["banner_column"]): p for p in plans("--config", tracker)}
    rating = found["rating", "North"]
    assert (len(found), rating["n"], rating["direction"]) == (12, 400, "rise")
    assert rating["threshold"] == approx(3 + stats.norm.ppf(0.95) * np.sqrt(2 / 399))
    assert found["recommend", "South"]["margin"] == approx(Z * 100 / np.sqrt(160))


@pytest.mark.parametrize(
    ("words", "header"),
    [
        ("", "Detectable"),
        ("--statistic nps --margin 5", "Base needed"),
        ("--statistic proportion --change 10%", "Each of two new waves"),
        ("--question aware --change 10% --n 2000", "Power"),
        ("--question rating --threshold 3.2", "False alarms"),
    ],
)
def test_a_config_prints_a_table_for_each_row(tracker, words, header):
    shown = plan(words, "--config", tracker).stdout
    assert header in shown and "wave 10" in shown and "region: South" in shown
    assert "nan" not in shown.lower()


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("", "Say what is fixed"),
        ("--margin 3", "Write it like 0.03 or 3%"),
        ("--margin nan", "not a number"),
        ("--margin three", "not a number"),
        ("--margin 0", "margin must be above 0"),
        ("--proportion 40 --n 100", "Write it like 0.4 or 40%"),
        ("--mean 7 --n 100", "--mean with --sd"),
        ("--mean 7% --sd 1 --n 100", "Leave out the per cent sign"),
        ("--promoters 0.7 --detractors 0.5 --n 100", "promoters + detractors"),
        ("--promoters 0.5 --detractors 0.2 --margin 5%", "in points"),
        ("--proportion 3% --change 5%", "a drop the scale has room for"),
        ("--margin 3% --change 5%", "only one of"),
        ("--margin 3% --n 100", "not both"),
        ("--threshold 40%", "needs --n"),
        ("--n 100 --question Q1", "need --config"),
        ("--config c.xlsx --deff 2", "leave out --deff"),
        ("--config absent.xlsx", "absent.xlsx"),
    ],
)
def test_a_bad_call_exits_2_with_the_remedy(words, remedy):
    result = plan(words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert remedy in result.stderr


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("--margin 3%", "--statistic or --question"),
        ("--question awar", "Did you mean 'aware'?"),
        ("--question aware --statistic nps", "no row of that kind"),
    ],
)
def test_a_bad_choice_of_rows_exits_2(tracker, words, remedy):
    result = plan(words, "--config", tracker)
    assert result.exit_code == 2 and remedy in result.stderr


def test_a_question_with_bad_answers_is_named(tmp_path):
    config = write_study(tmp_path, {"Q1": ["4", "5", "five"]}, [question("Q1", "mean")])
    result = plan("--config", str(config))
    assert result.exit_code == 2 and "Q1" in result.stderr and "five" in result.stderr


def test_a_thousands_comma_is_never_read_as_a_decimal():
    result = plan("--mean 5000 --sd 1,500 --margin 100")
    assert result.exit_code == 2
    assert "Write 1500 or 1.500" in result.output
    assert plans("--mean 7,2 --sd 0,125 --n 1,600")[0]["margin"] == approx(Z * 0.125 / 40)


def test_a_median_is_left_out_and_never_planned_as_a_mean(tmp_path):
    rows = [question("spend", "mean"), question("spend", "median"), question("age", "median")]
    config = str(write_study(tmp_path, {"spend": [1, 2, 9] * 20, "age": range(60)}, rows))
    assert [each["value"] for each in plans("--config", config)] == [4]
    assert "no plan for medians" in plan("--config", config).stdout
    alone = plan("--question age --config", config)
    assert alone.exit_code == 2 and "no plan for medians" in alone.stderr


def test_each_item_of_a_grid_is_named(tmp_path):
    grid = {"QuestionCode": "like", "Variable_Type": "Grid", "Items": "tea, cocoa"}
    data, rows = {"tea": [1, 3] * 20, "cocoa": [3, 5] * 20}, [question("like", "mean")]
    found = plans("--config", str(write_study(tmp_path, data, rows, Questions=[grid])))
    assert [(each["description"], each["value"]) for each in found] == [("tea", 2), ("cocoa", 4)]

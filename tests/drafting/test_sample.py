"""The weight, the waves and the banner of synthetic files."""

import pytest

from tests.drafting.drafts import Drafted, drawn, write_data


@pytest.mark.parametrize(
    "columns",
    [
        {"weight": [61.5, 80], "height": [1.6, 1.8]},
        {"weight_kg": [61.5, 80]},
        {"weight": [1, 2, 3]},
    ],
)
def test_a_body_weight_or_a_rating_weights_nothing(draft, columns):
    assert "weight_variable" not in draft(columns).settings


@pytest.mark.parametrize(
    ("columns", "status"),
    [
        ({"final_weight": [0.7, 1.2], "wt_design": [0.5, 1.5, 1]}, "check"),
        ({"wt_sample": [0.5, 1.5], "wt_population": [500.5, 1501.5]}, "sure"),
        ({"weight": [0.5, 1.5] * 9 + [None]}, "check"),
    ],
)
def test_the_main_weight(draft, columns, status):
    found, first = draft(columns), next(iter(columns))
    assert (found.settings["weight_variable"], found.guess(first).status) == (first, status)


def test_a_typed_setting_wins_over_a_guess(tmp_path):
    path = write_data(tmp_path, {"weight": [0.5, 1.5], "factor": [0.9, 1.1, 1.3]})
    found = Drafted(path, Weight_Variable="factor")
    assert (found.settings["weight_variable"], found.reported) == ("factor", [])
    assert "you set Weight_Variable" in found.guess("weight").reading


def test_a_design_that_fails_is_given_up(draft):
    found = draft({"weight": [0.5, 1.5], "fpc": [3, 7, 11], "Wave": ["W1", "W1", "W2"]})
    assert "fpc_variable" not in found.settings
    assert found.settings["wave_variable"] == "Wave"
    assert found.guess("fpc").status == "check"


@pytest.mark.parametrize(
    ("name", "bands", "merged"),
    [
        (
            "Age",
            {"Under 18": 1, "18-24": 7, "25-44": 20, "45-64": 9, "65+": 2, "A secret": 1},
            ["Up to 24", "25-44", "45 and over"],
        ),
        (
            "Income",
            {"Under $10,000": 2, "$10,000 to 19,999": 8, "$20,000 to 49,999": 20,
             "$50,000 to 99,999": 8, "$100,000 and up": 2},
            ["Up to $19,999", "$20,000 to 49,999", "$50,000 and over"],
        ),
        (
            "Income",
            {"More than 1,00,000": 10, "50,000-1,00,000": 10, "Below 50,000": 10},
            ["Below 50,000", "50,000-1,00,000", "More than 1,00,000"],
        ),
        (
            "Education",
            {"High school": 20, "Bachelor's degree": 10, "Master's degree": 8, "PhD": 2},
            ["High school", "Bachelor's degree", "Master's degree or PhD"],
        ),
    ],
)  # fmt: skip
def test_small_bands_join_their_neighbours(draft, name, bands, merged):
    answers = [band for band, count in bands.items() for _ in range(count)]
    assert draft({name: answers}).banner == {name: merged}


def test_a_banner_describes_the_respondent(draft):
    found = draft(
        {
            "What was your age when you first flew?": ["Under 10", "10-19", "20 or older"],
            "What is your child's gender?": drawn(["Boy", "Girl"], 1),
            "How safe is your area at night?": ["Safe", "Unsafe"],
            "Which city do you live in?": drawn(["Ayr", "Ely"], 2),
            "q9": drawn(["Urban", "Suburban", "Rural"], 3),
            "Are you Hispanic?": drawn(["Yes", "No"], 4),
        }
    )
    assert list(found.banner) == ["City", "Hispanic", "Area"]


def test_a_banner_has_six_groups_at_most(draft):
    names = ["gender", "age group", "region", "segment", "party", "ethnicity", "area"]
    found = draft({name: drawn(["One", "Two"], seed) for seed, name in enumerate(names, 1)})
    assert len(found.banner) == 6


def test_a_banner_names_the_answers_without_a_column(draft):
    found = draft({"zone": ["A", "B"] * 20 + ["C"], "sex": drawn([1, 2], 1)})
    assert found.guess("zone", "banner").reading.endswith(
        "Zone A, Zone B. Counted in Total only: 'C'."
    )
    assert found.guess("sex", "banner").status == "check"

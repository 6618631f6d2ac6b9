"""What each kind of column is taken for, in synthetic files."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.drafting.drafts import AGREE, SIZE, Drafted, coded, drawn
from turas_pipeline.drafting.columns.wording import plain_title
from turas_pipeline.survey.audit import audit_study

RECOMMEND = "How likely are you to recommend us?"


@pytest.mark.parametrize(
    ("name", "answers", "rows"),
    [
        (RECOMMEND, range(11), ["Net Promoter Score", "Mean (0 to 10)"]),
        ("Rate the food", range(11), ["9 or 10, on a scale of 0 to 10", "Mean (0 to 10)"]),
        (
            "On a scale of 1 to 6, is it loud?",
            range(1, 6),
            ["5 or 6, on a scale of 1 to 6", "Mean (1 to 6)"],
        ),
        ("Year of study", range(1, 6), []),
        ("brand", range(1, 6), []),
        ("q", ["Yes", "No", "Prefer not to say"], []),
        (
            "q",
            ["Never", "Rarely", "Sometimes", "Fairly often", "Always"],
            ["Always or fairly often"],
        ),
        ("q", ["College or more", "Some college", "High school or less"], []),
        (
            "q",
            ["Very bad", "Bad", "Good", "Very good", "Excellent"],
            ["Excellent or very good", "Mean (1 = Very bad, 5 = Excellent)"],
        ),
        (
            "q",
            ["1 - Excellent", "2", "3", "4", "5 - Poor"],
            ["1 or 2, where 1 is Excellent", "Mean (1 = Excellent, 5 = Poor)"],
        ),
    ],
)
def test_a_net_or_a_mean_needs_evidence(draft, name, answers, rows):
    found = draft({name: answers}).rows(name)
    found.remove("Every answer")
    assert found == rows


@pytest.mark.parametrize(
    ("scale", "net"),
    [
        ("Very dissatisfied|Somewhat dissatisfied|Somewhat satisfied|Very satisfied",
         "Very or somewhat satisfied"),
        ("Muy insatisfecho|Insatisfecho|Satisfecho|Muy satisfecho", "Muy satisfecho o satisfecho"),
        ("Discordo totalmente|Discordo|Concordo|Concordo totalmente",
         "Concordo totalmente ou concordo"),
        ("Pas du tout satisfait|Peu satisfait|Assez satisfait|Très satisfait",
         "Très ou assez satisfait"),
        ("Sehr unzufrieden|Eher unzufrieden|Eher zufrieden|Sehr zufrieden",
         "Sehr oder eher zufrieden"),
        ("Zeer ontevreden|Ontevreden|Tevreden|Zeer tevreden", "Zeer tevreden of tevreden"),
        ("Per niente soddisfatto|Poco soddisfatto|Abbastanza soddisfatto|Molto soddisfatto",
         "Molto o abbastanza soddisfatto"),
    ],
)  # fmt: skip
def test_a_net_is_named_in_its_scales_language(draft, scale, net):
    found = draft({"q": scale.split("|")})
    assert found.rows("q")[1] == net
    assert [option["text"] for option in found.draft.guesses[-1].options] == scale.split("|")


def test_a_stray_eleven_does_not_shift_an_nps(draft):
    found = draft({RECOMMEND: [*[10, 9, 8, 3] * 59, 10, 9, 8, 11]})
    assert found.figures(RECOMMEND)["Net Promoter Score"] == approx(100 * (120 - 59) / 239)
    assert found.guess(RECOMMEND).status == "check"


def test_an_nps_coded_from_one_is_scored_from_zero(draft):
    found = draft({RECOMMEND: [11, 11, 10, 9, 7]})
    assert found.figures(RECOMMEND)["Net Promoter Score"] == approx(40)


def test_dont_know_keeps_its_row_and_stays_out_of_the_mean(draft):
    found = draft({"q": [1, 1, 2, 5, 6]}, {"q": coded(*reversed(AGREE), "Not sure")})
    figures = found.figures("q")
    assert (figures["Not sure"], figures["Strongly agree or agree"]) == approx((0.2, 0.6))
    assert figures["Mean (1 = Strongly agree, 5 = Strongly disagree)"] == approx(2.25)


def test_answers_beside_a_scale_are_no_points_of_it(draft):
    others = ["I don't know this shop", "I know it but never used it"]
    figures = draft({"q": [*AGREE, "Agree", *others]}).figures("q")
    assert list(figures)[:5] == AGREE
    assert figures["Mean (1 = Strongly disagree, 5 = Strongly agree)"] == approx(19 / 6)


def test_a_scale_of_two_unknown_sides_gets_a_net_for_each(draft):
    labels = coded("Very cold", "Slightly cold", "Slightly hot", "Very hot")
    rows = draft({"q": range(1, 5)}, {"q": labels}).rows("q")
    assert rows[1:3] == ["Very or slightly cold", "Very or slightly hot"]


def test_neighbours_on_one_scale_share_its_order(draft):
    often = ["Never", "A few times a year", "Once a month", "A few times a month", "Every day"]
    names = [f"I feel tired in the {time}" for time in ("morning", "afternoon", "evening")]
    found = draft(dict(zip(names, (often, often[::-1], often[1:]), strict=True)))
    assert found.reported == names
    assert list(found.figures(names[2])) == often


def test_how_often_gets_a_net_and_no_mean(draft):
    figures = draft({"q": ["Every day", "Never", "Once a week", "Once a month"]}).figures("q")
    assert list(figures.items())[4:] == [("Once a week, or more often", approx(0.5))]


def test_bare_ratings_that_rise_and_fall_together_are_a_grid(draft):
    rng = np.random.default_rng(1)
    mood = rng.normal(4, 1.2, SIZE)
    columns = {f"q5_{n}": (mood + rng.normal(0, 0.7, SIZE)).round().clip(1, 7) for n in (1, 2, 3)}
    found = draft(columns | {f"code{n}x": drawn([1, 2, 3], n) for n in (1, 2)})
    assert found.rows("q5")[1:] == ["6 or 7, on a scale of 1 to 7", "Mean (1 to 7)"]
    assert found.guess("q5").status == "check"


def test_a_word_in_the_preamble_makes_no_amount(draft):
    wording = "Imagine the total price for seven days. Which would you choose?"
    assert draft({wording: range(1, 5)}).rows(wording) == ["Every answer"]


@pytest.mark.parametrize(
    ("name", "answers", "rows"),
    [
        ("How honest are they?", [*range(31, 101), 100, 100], ["Mean", "Median"]),
        ("spend", ["$5", "$20", "$12.50"], ["Mean ($)", "Median ($)"]),
        ("How many books?", [*[1, 2, 3, 4] * 59, 5, 2, 1, 123456], ["Median"]),
        ("How many hats?", [*[1, 2, 3, 4] * 59, 5, 2, 1, 10**20], ["Mean", "Median"]),
        ("q", [*[10, 20, 25, 50, 100, 150, 200] * 9, *range(11, 24)], ["Mean", "Median"]),
    ],
)  # fmt: skip
def test_amounts(draft, name, answers, rows):
    assert draft({name: answers}).rows(name) == rows


def test_lists_count_people_whatever_their_case(draft):
    lone = [f"Web, {word}" for word in ("blog", "Blog", "zine", "mail", "chat", "fax")]
    found = draft({"q": [*["TV", "TV, Web", "Web, Radio", "Radio", "Web", "TV"] * 39, *lone]})
    assert found.figures("q") == approx(
        {
            "Web": 123 / 240,
            "TV": 117 / 240,
            "Radio": 78 / 240,
            "blog": 2 / 240,
            "Other answers": 4 / 240,
        }
    )


def test_lists_of_labelled_codes_outvote_a_stray_code(draft):
    labels = {"q": {"1": "Price", "2": "Speed", "3": "Range"}}
    found = draft({"q": ["1", "1,2", "2,3", "1", "-9"]}, labels)
    assert found.figures("q") == approx({"Price": 0.75, "Speed": 0.5, "Range": 0.25})


def test_a_box_that_hides_the_others_keeps_its_people_in_the_base(draft):
    boxes = {
        "I walk": ["Yes", "No", "No", "No", "N/A"],
        "Bus": ["N/A", "Yes", "Yes", "No", "N/A"],
        "Car": ["N/A", "No", "No", "Yes", "N/A"],
    }
    found = draft({f"Which do you use? [{box}]": cells for box, cells in boxes.items()})
    assert found.figures("Which do you use?") == approx({"Bus": 0.5, "I walk": 0.25, "Car": 0.25})


def test_a_write_in_is_no_item_of_a_grid(draft):
    typed = [None] * 9 + ["kayak"] + [None] * 9 + ["skates"]
    boxes = {"Bus": ["Yes", "No"], "Car": ["Yes", "No", None], "Other": typed}
    found = draft({f"Do you use it? [{box}]": cells for box, cells in boxes.items()})
    assert found.heading("Do you use it?")["items"] == "Do you use it? [Bus],Do you use it? [Car]"


def test_boxes_that_hold_their_own_names_are_one_question(draft):
    found = draft(
        {"Cost": ["Cost", None], "Risk": ["Risk", "Risk", None, None], "Skill": [None, "Skill"]}
    )
    assert found.figures("Cost to Skill") == approx({"Cost": 0.5, "Risk": 0.5, "Skill": 0.5})
    assert "Type the question" in found.guess("Cost to Skill", "wording").remedy


def test_brands_by_attributes_are_one_grid(draft):
    attributes, brands = {"a": "Cheap", "b": "Fun", "c": "Safe"}, ["Acme", "Bolt", "Crux"]
    wording = {
        f"q2{letter}{n}": f"{attribute} - {brand}"
        for letter, attribute in attributes.items()
        for n, brand in enumerate(brands, 1)
    }
    found = draft(
        {name: drawn([0, 1], seed) for seed, name in enumerate(wording, 1)}, wording=wording
    )
    (grid,) = found.shown.questions[1:]
    assert (grid.kind, [item.label for item in grid.items]) == ("matrix", ["Cheap", "Fun", "Safe"])


def test_key_questions_are_the_usual_headlines(draft):
    aside = "Is there anything else about your order that you think we should be aware of?"
    found = draft(
        {aside: ["Yes", "No"], "How satisfied are you?": range(1, 6), RECOMMEND: range(11)}
    )
    assert [found.heading(name)["role"] for name in found.reported] == ["question", "key", "key"]


@pytest.mark.parametrize(
    ("name", "answers", "why"),
    [
        ("n", range(1, SIZE + 1), "an id"),
        ("when", ["2025-01-03", "2025-01-04"], "a date"),
        ("why", [f"because of {n} things" for n in range(100)], "an open end"),
        ("q", ["x"], "the same answer"),
        ("q", ["x", None], "who was asked"),
        ("q", [None], "no answers"),
        ("q", [1, 2] + [None] * 100, "only 6"),
        ("{sum(a, b)}", [0, 1, 2], "the interview"),
        ("May we share your anonymous data?", ["Yes"] * 19 + ["No"], "consent"),
        ("Your age? []", ["Yes", "No"], "without a name"),
    ],
)
def test_columns_that_are_not_reported(draft, name, answers, why):
    found = draft({name: answers})
    assert not found.reported
    assert why in found.guess(name).reading


def test_spellings_of_one_answer_are_counted_together(draft):
    found = draft({"Gender": ["Male", "Male", "man", "M", "Female", "Female", "woman", "Agender"]})
    assert found.figures("Gender") == approx({"Male": 0.5, "Female": 0.375, "Agender": 0.125})
    assert [row["codes"] for row in found.draft.banner] == ["Agender", "Female,woman", "Male,M,man"]


def test_the_list_beside_its_boxes_is_not_reported_twice(draft):
    boxes = {"fuel/1": [1, 1, 1], "fuel/2": [1, 0, 1], "fuel/3": [0, 1, 1]}
    assert draft({"fuel": ["1 2", "3 1", "1 2 3"], **boxes}).reported == ["fuel_all"]


def test_one_cell_that_joins_two_answers_makes_a_list(draft):
    found = draft({"q": [*["Alone"] * 139, *["Together"] * 100, "Alone;Together"]})
    assert found.figures("q") == approx({"Alone": 140 / 240, "Together": 101 / 240})


def test_a_blank_ballot_stays_in_the_base(draft):
    found = draft({"vote": range(1, 5)}, {"vote": coded("Red", "Blue", "Blank", "Did not vote")})
    assert found.figures("vote")["Red"] == approx(0.25)


def test_names_that_open_alike_are_one_question(draft):
    boxes = {"bus": [True, True, False], "own_car": [True, False, False], "air": [False, True]}
    found = draft({f"trip_by_{box}": cells for box, cells in boxes.items()})
    assert found.figures("trip_by") == approx({"bus": 2 / 3, "air": 1 / 2, "own_car": 1 / 3})


def test_not_applicable_for_all_who_were_routed_past_is_not_asked(draft):
    found = draft({"works": ["Yes", "Yes", "No"], "trade": ["food", "shop", "n/a"]})
    assert found.figures("trade")["food"] == approx(0.5)
    assert found.guess("trade", "Asked of").status == "check"


def test_a_header_of_code_and_wording_is_read_as_both(draft):
    numbered = [f"{label} ({n})" for n, label in enumerate(AGREE, 1)]
    found = draft(
        {
            "lastpage. Last page": [3, 4],
            "Food[SQ1]. Do you agree? [It is hot]": numbered,
            "Food[SQ2]. Do you agree? [It is cheap]": numbered[:4],
            "Key. For your own code, type the last digit of your year of birth": range(10),
        }
    )
    assert (found.reported, found.heading("Food")["text"]) == (["Food"], "Do you agree?")
    assert found.rows("Food")[1] == "Strongly agree or agree"


def test_a_choice_experiment_is_not_reported(draft):
    found = draft({f"Which would you choose? - {n}": drawn("ABC", n) for n in (1, 2, 3)})
    assert "choice experiment" in found.guess("Which would you choose?").reading


def test_a_working_copy_of_a_question_is_not_reported(draft):
    asked = {f"Which of these do you {verb} most?": drawn(["Red", "Blue", "Green"], seed)
             for seed, verb in enumerate(("like", "wear", "buy"), 1)}  # fmt: skip
    is_red = [int(answer == "Red") for answer in asked["Which of these do you like most?"]]
    assert "recode" in draft(asked | {"red": is_red}).guess("red").reading


def test_columns_of_one_name_are_left_out_by_name(tmp_path):
    (tmp_path / "d.csv").write_text("a,Why?,Why?\n" + "Yes,x,y\nNo,y,x\n" * 20)
    guess = Drafted(tmp_path / "d.csv").guess("Why?")
    assert (guess.status, "rename" in guess.reading) == ("check", True)


def test_a_question_that_would_fail_is_left_out_with_its_reason(draft):
    # Code 2 is also the label of code 1, so it cannot be named.
    found = draft({"q": [1, 2, 3]}, {"q": {1: "2", 2: "Not asked", 3: "Bus"}})
    assert not found.reported
    assert "ambiguous" in found.guess("q").reading


def test_a_long_wording_is_cut_to_its_question():
    assert plain_title("Imagine this. " * 20 + "<br>Would you buy it?") == "Would you buy it?"
    assert plain_title("word " * 50).endswith("word…")


def test_long_lists_of_answers_are_judged_by_a_part(tmp_path):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"n": range(5000), "weight": rng.uniform(0.5, 2, 5000)})
    frame["spend"] = [*rng.uniform(1, 200, 4999).round(3), 9999]
    frame["why"] = [f"reason {n}" for n in range(5000)]
    frame.to_csv(tmp_path / "big.csv", index=False)
    found = Drafted(tmp_path / "big.csv")
    assert (found.settings["weight_variable"], found.reported) == ("weight", ["spend"])
    assert found.draft.rows[0]["exclude_codes"] == "9999"


@given(st.lists(st.text(max_size=12), min_size=2, max_size=4), st.sampled_from(["q", "region"]))
@example(["a_x000D_b", "\x1b!", "*", "Under 5"], "q")
@settings(max_examples=15, phases=[Phase.explicit, Phase.generate])
def test_a_draft_of_any_answers_runs(tmp_path_factory, answers, name):
    path = tmp_path_factory.mktemp("any") / "data.parquet"
    pd.DataFrame({"filler": ["Yes", "No"] * 60, name: (answers * 60)[:120]}).to_parquet(path)
    audit = audit_study(Drafted(path).config)
    assert not audit.faults
    assert "Unknown_Code" not in [notice.kind for notice in audit.waves[0].notices]

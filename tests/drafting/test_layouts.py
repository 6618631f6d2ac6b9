"""The layouts that real files have, each in a small synthetic file. Shares are counted by hand."""

from itertools import permutations

import numpy as np
import pytest
from pytest import approx

from tests.drafting.drafts import AGREE, SIZE, Drafted, coded, drawn, write_data
from turas_pipeline.errors import InputError
from turas_pipeline.presentation.names import question_topics


def test_a_declared_set_of_ratings_is_a_grid(tmp_path):
    columns = {"north": [1, 2, 3, 4, 5], "south": [5, 5, 4, 1]}
    path = write_data(tmp_path, columns, dict.fromkeys(columns, coded(*AGREE)))
    # pyreadstat writes no sets, so this is record 7.7 of the format, as PSPP documents it.
    text, end = b"$shops=C 13 I like a shop north south\n", np.array([999, 0], "<i4").tobytes()
    record = np.array([7, 7, 1, len(text)], "<i4").tobytes() + text
    path.write_bytes(path.read_bytes().replace(end, record + end, 1))
    found = Drafted(path)
    assert found.reported == ["shops"]
    assert found.heading("shops")["variable_type"] == "Grid"
    assert found.heading("shops")["text"] == "I like a shop"
    assert found.figures("south")["Strongly agree or agree"] == approx(0.75)


@pytest.mark.parametrize("codes", [[1, 2, 3, 5, 4], [1, 2, 4, 7, 8], [4, 1, 5, 2, 3]])
def test_a_scale_is_scored_by_its_labels_whatever_its_codes(draft, codes):
    found = draft(
        {"q": [codes[4], codes[4], codes[3], codes[0]]}, {"q": dict(zip(codes, AGREE, strict=True))}
    )
    figures = found.figures("q")
    assert list(figures)[:5] == AGREE
    assert figures["Mean (1 = Strongly disagree, 5 = Strongly agree)"] == approx(15 / 4)
    assert figures["Strongly agree or agree"] == approx(0.75)


def test_permutations_are_a_ranking_with_the_best_first(draft):
    orders = [*permutations([1, 2, 3, 4]), *[(3, 4, 1, 2)] * 23, (1, 1, 2, 2)]
    names = [f"Rank these fruits [{fruit}]" for fruit in ("Fig", "Plum", "Pear", "Lime")]
    found = draft(dict(zip(names, zip(*orders, strict=True), strict=True)))
    assert found.rows("Rank these fruits")[1:] == [
        "Ranked first", "Ranked first or second", "Mean rank (1 is first, 4 is last)",
    ]  # fmt: skip
    assert found.figures(names[2])["Ranked first"] == approx(29 / 48)
    assert [item.label for item in found.shown.questions[1].items][:2] == ["Pear", "Lime"]


def test_counts_get_a_mean_and_a_median_and_keep_their_nines(draft):
    trips, spend = "How many trips did you make?", "How much did you spend?"
    found = draft({trips: [0, 0, 1, 2, 3, 9], spend: [20, 45, 80, 99, 120, 200]})
    assert found.figures(trips) == approx({"Mean": 2.5, "Median": 1.5}, abs=0.5)
    assert found.figures(trips)["Mean"] == approx(2.5)
    assert found.figures(spend)["Mean"] == approx(94)


def test_a_99_far_from_the_counts_is_missing(draft):
    found = draft({"How many cars?": [0, 1, 1, 2, 1, 99]})
    assert found.figures("How many cars?")["Mean"] == approx(1)
    assert found.guess("How many cars?", "99").status == "check"


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("airline", range(1, 41)),
        ("gate", range(20, 100)),
        ("shop", range(1, 8)),
        ("postcode", range(2000, 2900, 13)),
        ("comment", [101, 102, 205, 310, 311, 420]),
        ("income", range(1, 6)),
        ("q17", range(1, 6)),
    ],
)
def test_unlabelled_codes_get_no_mean(draft, name, codes):
    found = draft({name: drawn(codes, 1), "q2": drawn([1, 2], 2), "q3": drawn([1, 2, 3], 3),
                   "q4": drawn([1, 2], 4)})  # fmt: skip
    assert found.rows(name) in ([], ["Every answer"])


def test_the_weight_is_the_one_that_covers_the_sample(draft):
    found = draft({"weight_boost": [1.2, 0.7, None, None, None], "weight_all": [0.5, 1.5, 1.1]})
    assert (found.settings["weight_variable"], found.reported) == ("weight_all", [])


@pytest.mark.parametrize(
    "weights",
    [{"weight": [1.2, 0.7, None, None]}, {"wt_a": [0.5, 1.5], "wt_b": [0.6, 1.1, 1.3]}],
)
def test_in_doubt_there_is_no_weight_and_a_question(draft, weights):
    found = draft(weights)
    assert "weight_variable" not in found.settings
    assert found.guess("Weight").status == "check"


@pytest.mark.parametrize(
    ("name", "values"), [("year", [2022, 2024]), ("fielded", ["2024-03-01", "2024-09-01"])]
)
def test_stacked_waves_and_the_design_are_settings(draft, name, values):
    stacked = np.repeat(values, SIZE // 2)
    found = draft(
        {name: stacked, "stratum": [1, 1, 2, 2], "psu": [1, 2], "weight": [0.5, 1.2, 1.3]}
    )
    roles = [found.settings[f"{role}_variable"] for role in ("wave", "strata", "cluster")]
    assert (roles, found.reported) == ([name, "stratum", "psu"], [])


def test_the_records_of_an_interview_are_not_reported(draft):
    found = draft(
        {
            "respid": range(1000, 1000 + SIZE),
            "task3": range(3, 15 * SIZE, 15),
            "weight": [0.5, 1.5],
            "Duration (in seconds)": drawn(range(60, 900), 1),
            "Q4_Page Submit": drawn([1.5, 20.2, 7.9], 2),
            "Sample source": ["Panel A", "Panel B"],
            "Interviewer": [1, 2, 3, 4, 5],
            "Attention check: choose Agree": ["Agree"] * 9 + ["Disagree"],
            "Attention": ["Blue"] * 9 + ["Red"],
            "Q_RecaptchaScore": [0.9, 1, 0.3],
            "Q5_DO": ["1|2|3", "3|1|2", "2|3|1"],
            "filter_$": [0, 1],
            "Temps total :": drawn([300.5, 410.25, 95.1], 3),
        }
    )
    assert found.reported == []
    assert "which task" in found.guess("task3").reading


def test_previews_are_filtered_out(draft):
    found = draft({"Status": ["IP Address"] * 3 + ["Survey Preview"], "ResponseId": range(SIZE),
                   "q": ["Yes", "No", "No", "Yes"]})  # fmt: skip
    assert "Survey Preview" in found.settings["study_filter"]
    assert found.figures("q")["Yes"] == approx(1 / 3)


def test_mentions_in_columns_are_one_question(draft):
    found = draft(
        {
            "said1": ["Bus", "Car", "Tram", "Bus"],
            "said2": ["Car", "Tram", None, None],
            "said3": ["Tram", None, None, None],
        }
    )
    assert found.reported == ["said"]
    assert found.figures("said") == approx({"Tram": 0.75, "Bus": 0.5, "Car": 0.5})


@pytest.mark.parametrize(
    ("tick", "no_tick"), [(1, -99), ("{}", "-"), ("Y", None), (1, 0), ("Checked", "Unchecked")]
)
def test_ticks_are_one_question_however_they_are_written(draft, tick, no_tick):
    boxes = {"Bus": [1, 1, 1, 0], "Car": [0, 1, 0, 1], "Tram": [0, 0, 1, 0]}
    found = draft(
        {
            f"Which do you use? [{box}]": [
                str(tick).format(box) if is_ticked else no_tick for is_ticked in ticks
            ]
            for box, ticks in boxes.items()
        }
    )
    assert found.figures("Which do you use?") == approx({"Bus": 0.75, "Car": 0.5, "Tram": 0.25})


def test_a_write_in_beside_ticks_is_one_more_tick(draft):
    typed = [None, None, None, "my scooter", None, None, None, "a ferry"]
    columns = {"Bus": ["Y", "Y", None, None], "Car": [None, "Y", "Y", None], "Other": typed}
    found = draft({f"Which do you use? [{box}]": cells for box, cells in columns.items()})
    assert found.figures("Which do you use?") == approx({"Bus": 0.5, "Car": 0.5, "Other": 0.25})


@pytest.mark.parametrize(
    ("second", "share"),
    [(["Yes", "No", None, None], 0.5), (["Yes", "No", "Don't know", "No"], 0.25)],
)
def test_yes_and_no_on_their_own_bases_or_with_dont_know_are_a_grid(draft, second, share):
    found = draft({"own_1": ["Yes", "Yes", "No"], "own_2": second})
    assert found.heading("own")["variable_type"] == "Grid"
    assert found.figures("own_2")["Yes"] == approx(share)


@pytest.mark.parametrize("unasked", [None, 0])
def test_the_base_is_those_whom_the_data_show_were_asked(draft, unasked):
    found = draft(
        {
            "pet": ["Yes", "Yes", "No", "No"],
            "kind_1": [1, 1, unasked, unasked],
            "kind_2": [1, 0, unasked, unasked],
        }
    )
    assert found.heading("kind")["base_filter"] == 'pet == "Yes"'
    assert list(found.figures("kind").values()) == approx([1, 0.5])


def test_a_band_that_became_a_date_is_restored_with_a_warning(draft):
    found = draft({"staff": ["21-50", "Nov-20", "51+", "01-Oct"]})
    assert list(found.figures("staff")) == ["1-10", "11-20", "21-50", "51+"]
    assert any(n.severity == "High" and "Nov-20" in n.message for n in found.shown.notices)


@pytest.mark.parametrize("name", ["same_sex_marriage", "sex_education", "phone", "branch"])
def test_a_rating_is_a_question_whatever_its_name(draft, name):
    found = draft({name: AGREE})
    assert (found.heading(name)["role"], found.banner) == ("question", {})
    assert "Strongly agree or agree" in found.rows(name)


def test_wording_loses_its_markup_and_its_number(draft):
    label = "Q7. Is <b>${q://QID3/ChoiceGroup}</b> good&nbsp;value? - Selected Choice"
    found = draft({"Q7": ["Yes", "No"]}, wording={"Q7": label})
    assert found.heading("Q7")["text"] == "Is … good value?"


def test_age_and_gender_are_found_by_their_wording(draft):
    found = draft(
        {"Q1": drawn(range(18, 80), 1), "Q2": [1, 2]},
        {"Q2": coded("Woman", "Man")},
        {"Q1": "How old are you?", "Q2": "Which describes you best?"},
    )
    assert found.banner == {"Gender": [None], "Age": ["Under 35", "35 to 54", "55 and over"]}
    assert found.heading("Q1")["role"] == "profile"


def test_a_ranking_in_one_cell_is_not_shown_as_all_choosing_all(draft):
    orders = [";".join(order) + ";" for order in permutations(["Fig", "Plum", "Pear"])]
    found = draft({"Rank these fruits": orders})
    assert found.reported == []
    assert found.guess("Rank these fruits", "ranking").status == "check"


def test_items_that_follow_the_question_after_a_full_stop_are_one_grid(draft):
    asked = "Please say how far you agree."
    found = draft({f"{asked} {shop}": drawn(AGREE, n) for n, shop in enumerate("ABC", 1)})
    [_, grid] = found.shown.questions
    assert (grid.wording, sorted(item.label for item in grid.items)) == (asked, ["A", "B", "C"])


def test_a_box_that_holds_its_label_in_two_languages_is_still_a_box(draft):
    boxes = {
        "Tram": ["Tram", None, None, None],
        "Bike": ["Bike", "Vélo", "Bike", None],
        "Cab": [None, None, "Cab", "Cab"],
    }
    found = draft({f"Which do you use? {name}": cells for name, cells in boxes.items()})
    assert found.figures(*found.reported) == approx({"Bike": 0.75, "Cab": 0.5, "Tram": 0.25})


def test_a_favourite_genre_is_no_gender(draft):
    found = draft({"Fav genre": drawn(["Rock", "Pop", "Jazz", "Folk"], 1)})
    assert (found.banner, found.heading("Fav genre")["role"]) == ({}, "question")


def test_a_grid_with_a_title_of_one_word_names_its_items(draft):
    found = draft(
        {f"Liking [{name}]": drawn(AGREE, n) for n, name in enumerate(("Pop", "Jazz"), 1)}
    )
    assert sorted(item.label for item in found.shown.questions[1].items) == ["Jazz", "Pop"]


def test_a_base_names_the_answer_that_routed_it_and_not_another_skip(draft):
    found = draft(
        {
            "Do you drive?": ["Yes", "Yes", "No", "No"],
            "Is it your own car?": ["Yes", "No", "N/A", "N/A"],
            "Why not?": [None, None, "Cost", "Age"],
        }
    )
    assert found.heading("Why not?")["base_filter"] == '`Do you drive?` == "No"'


def test_other_answers_do_not_lead_a_title(draft):
    common = [*["Ash"] * 5, *["Birch", "Cedar", "Dell", "Elm", "Fir"] * 4, "Birch;Cedar"] * 7
    rare = [f"Shop {first}{second}" for first in "abc" for second in "abcdefghijklmnopqrst"]
    found = draft({"Shops": [*common, *rare]})
    figures = found.figures("Shops")
    assert max(figures, key=figures.get) == "Other answers"
    assert found.shown.questions[1].headline.label in ("Ash", "Birch", "Cedar")


def test_urban_and_rural_are_no_regions(draft):
    found = draft({"Where do you live?": drawn(["Urban", "Suburban", "Rural"], 1)})
    assert "Region" not in found.banner and len(found.banner) == 1


def test_a_file_without_a_header_is_refused(tmp_path):
    answers = (["Bus", "Car", "Cab"], ["Yes", "No"], AGREE, ["Tea", "Milk", "Cola"])
    rows = zip(*(drawn(each, n) for n, each in enumerate(answers)), strict=True)
    (path := tmp_path / "data.csv").write_text("\n".join(map(",".join, rows)))
    with pytest.raises(InputError, match=r"data\.csv.*first row holds answers"):
        Drafted(path)


def test_a_label_of_null_is_no_wording(draft):
    found = draft({"zone": drawn([1, 2], 1)}, {"zone": coded("East", "West")}, {"zone": "NULL"})
    assert found.shown.questions[1].title == "zone"


def test_a_finding_on_a_statement_leaves_out_its_grids_code(draft):
    said = {"q7_1": "The staff here are always polite.", "q7_2": "Prices"}
    columns = {name: drawn(range(1, 6), seed) for seed, name in enumerate(said, 1)}
    found = draft(columns, dict.fromkeys(said, coded(*AGREE)), said)
    topics = question_topics(found.shown.report)
    assert [topics[name] for name in said] == [said["q7_1"], "q7 – Prices"]


def test_photographs_and_items_that_nobody_answered_are_not_reported(draft):
    ratings = {"Rate [Tea]": drawn(AGREE, 1), "Rate [Milk]": [None], "Rate [Cola]": drawn(AGREE, 2)}
    found = draft({**ratings, "shot": drawn(["door_1.jpg", "door_2.JPG"], 3)})
    [_, grid] = found.shown.questions
    assert sorted(item.label for item in grid.items) == ["Cola", "Tea"]


def test_codes_under_a_short_name_are_no_rating_though_other_answers_are_words(draft):
    found = draft({"Q20_School": drawn(range(1, 8), 1), "task1": drawn(range(1, 300, 12), 2)})
    assert found.reported == ["Q20_School"]
    assert found.rows("Q20_School") == ["Every answer"]

"""Each kind of question has its order, its chart, its tables and its sentence."""

from dataclasses import replace

import pytest

from tests.builders import analyse_wave, question, write_study
from tests.presentation import surveys
from turas_pipeline.errors import Notice
from turas_pipeline.presentation.model import present
from turas_pipeline.presentation.questions.charts import Amounts, Bars, Stack


def named(shown, name):
    return next(each for each in shown.questions if each.id == name)


def labels(entries):
    return [entry.label for entry in entries]


@pytest.fixture(scope="module")
def retyped(tmp_path_factory):
    changed = {
        "travel": {"Sort": "listed"},
        "shops": {"Sort": "listed"},
        "overall": {"Better": "low"},
    }
    return present(analyse_wave(surveys.shops(tmp_path_factory.mktemp("retyped"), None, changed)))


def test_sections_gather_their_questions_and_key_questions_can_lead(shops):
    assert [(s.title, [q.id for q in s.questions]) for s in shops.sections] == [
        ("People", ["age"]),
        ("Visit", ["travel", "overall", "spend"]),
        ("Loyalty", ["recommend"]),
        ("Shops", ["shops", "ranks", "image"]),
    ]
    assert [q.id for q in shops.key_first][:3] == ["overall", "age", "travel"]


def test_answers_descend_and_other_and_dont_know_stay_last(shops, retyped):
    chart = named(shops, "travel").chart
    assert isinstance(chart, Bars)
    assert labels(chart.bars) == ["Car", "Train", "Bus", "Other", "Don't know"]
    assert labels(named(retyped, "travel").chart.bars) == [
        "Bus",
        "Car",
        "Train",
        "Other",
        "Don't know",
    ]


def test_a_scale_diverges_from_its_middle_with_its_good_end_last(shops, retyped):
    chart = named(shops, "overall").chart
    assert isinstance(chart, Stack)
    sides = dict(zip([*surveys.SCALE, "Don't know"], [-1, -1, 0, 1, 1, None], strict=True))
    assert chart.segments == list(sides.items())
    assert chart.lines[0].texts == ["5.0%", "10.0%", "20.0%", "35.0%", "25.0%", "5.0%"]
    assert (chart.headings, chart.judged) == (["Good or very good", "Mean"], True)
    assert named(retyped, "overall").chart.segments[0] == ("Very good", -1)
    assert not named(shops, "shops").chart.judged


def test_an_nps_shows_its_classes_and_an_amount_its_mean_and_median(shops):
    nps = named(shops, "recommend").chart
    assert nps.segments == [("Detractors", -1), ("Passives", 0), ("Promoters", 1)]
    detractors, _, promoters = nps.lines[0].shares
    assert nps.lines[0].summaries[0].value == pytest.approx(100 * (promoters - detractors))
    amount = named(shops, "spend").chart
    assert isinstance(amount, Amounts)
    assert labels(amount.entries) == ["Mean", "Median"]


def test_a_grid_is_one_table_and_then_each_statistic_by_banner(shops, retyped):
    matrix, net, mean = named(shops, "shops").tables
    assert matrix.headings == [*surveys.SCALE, "Good or very good", "Mean"]
    assert [(line.label, line.base, line.rows[5].text) for line in matrix.lines] == [
        ("Birch", "400", "75.0%"),
        ("Cedar", "300", "50.0%"),
        ("Ash", "400", "25.0%"),
    ]
    assert (net.title, mean.title, net.bases) == ("Good or very good", "Mean", [])
    assert labels(named(retyped, "shops").matrix.lines) == ["Ash", "Birch", "Cedar"]


def test_item_letters_follow_the_order_shown(shops, retyped):
    def marks(shown):
        return [(row.item_letter, row.beats) for _, row in named(shown, "shops").tables[1].entries]

    assert marks(shops) == [("#1", "#2 #3"), ("#2", "#3"), ("#3", "")]
    assert marks(retyped) == [("#1", ""), ("#2", "#1 #3"), ("#3", "#1")]


def test_a_ranking_has_its_best_item_first(shops):
    ranks = named(shops, "ranks")
    assert [(label, row.text) for label, row in ranks.chart.bars][:1] == [("Range", "60.0%")]
    assert [row.text for _, row in ranks.tables[2].entries] == ["1.60", "2.00", "2.40"]


def test_a_grid_of_lists_is_shaded(shops):
    chart = named(shops, "image").chart
    assert (chart.shaded, chart.headings, labels(chart.lines)) == (
        True,
        ["Ash", "Birch"],
        ["Cheap", "Clean"],
    )


@pytest.mark.parametrize(
    ("name", "finding"),
    [
        ("travel", "30.0% answered “Car” and 15.0% “Train”"),
        ("overall", "60.0% answered “Good or very good”"),
        ("shops", "Birch (75.0%) leads on “Good or very good”, ahead of Cedar (50.0%)"),
        ("image", "Clean: 70.0% chose “Birch”"),
    ],
)
def test_a_question_has_a_finding_of_one_sentence(shops, name, finding):
    assert named(shops, name).finding == finding


def test_a_lead_that_no_test_bears_out_is_not_claimed(tmp_path):
    data = {"a": surveys.answers(204, 196), "b": surveys.answers(200, 200, seed=1)}
    grid = [surveys.asked("g", "Seen it?", "Grid", Items="a, b")]
    rows = [question("g", Categories="1", Description="Yes")]
    shown = present(analyse_wave(write_study(tmp_path, data, rows, Questions=grid)))
    assert shown.questions[0].finding == "“Yes” runs from 51.0% for a to 50.0% for b"
    assert shown.findings[0].text.endswith(". a is not clearly ahead of b (50.0%).")


def test_a_base_says_whom_it_leaves_out(shops):
    assert named(shops, "travel").base_text == "Base: all who answered (400)."
    assert named(shops, "overall").base_text.endswith(
        "The mean rests on 380, without 20 who answered “Don't know”."
    )
    assert "(300 to 400 an item)" in named(shops, "shops").base_text


def test_a_trend_follows_rows_of_one_unit(tracked):
    assert labels(named(present(tracked), "rating").trend_rows) == ["Top two"]


@pytest.mark.parametrize("counts", [(210, 190), (190, 210)])
def test_a_polls_lead_has_its_own_interval(tmp_path, counts):
    rows = [question("vote", Categories="*", Compare_Items="Y")]
    labels = surveys.options("vote", ["Red", "Blue"] if counts[0] > counts[1] else ["Blue", "Red"])
    config = write_study(tmp_path, {"vote": surveys.answers(*counts)}, rows, Options=labels)
    shown = present(analyse_wave(config))
    # scipy.stats.ttest_rel on the two indicators: confidence_interval() is -0.0483 to 0.1483
    said = "“Red” is 5.0 points above “Blue” (95% interval -4.8 to +14.8), which is no clear lead."
    assert shown.questions[0].lead == said
    assert shown.findings[0].text.endswith(said)


def test_a_grids_lead_names_its_measure_and_other_questions_have_none(shops):
    said = named(shops, "shops").lead
    assert said.startswith("On “Good or very good”, Birch is 25.0 points above Cedar (95% ")
    assert said.endswith("which is a significant lead.")
    assert named(shops, "travel").lead == ""


def test_a_segment_knows_its_row(shops):
    line = named(shops, "overall").chart.lines[0]
    assert [row.label for row in line.rows] == [*surveys.SCALE, "Don't know"]


@pytest.mark.parametrize(
    ("wording", "description", "alone", "finding"),
    [
        ("Was the service quick?", "Quick service", True, "Quick service: 50.0%"),
        ("Was the service quick?", "Top two", False, "Top two: 50.0%"),
        ("Was it poor or good?", "Good or very good", False, "50.0% answered “Good or very good”"),
    ],
)
def test_only_a_net_named_by_its_answers_is_said_to_be_one(
    tmp_path, wording, description, alone, finding
):
    rows = [question("q", Categories="*"), question("q", Categories="4,5", Description=description)]
    asked, labels = [surveys.asked("q", wording, "Likert")], surveys.options("q", surveys.SCALE)
    data = {"q": surveys.answers(50, 50, 100, 100, 100)}
    config = write_study(tmp_path, data, rows, Questions=asked, Options=labels)
    (shown,) = present(analyse_wave(config)).questions
    assert (shown.headline.stands_alone, shown.finding) == (alone, finding)


def test_no_item_leads_while_one_on_a_small_base_may_be_level(tmp_path):
    counts = {"a": (240, 160), "b": (11, 9), "c": (80, 320)}
    data = {name: surveys.answers(*own, seed=own[0]) for name, own in counts.items()}
    grid = [surveys.asked("g", "Seen it?", "Grid", Items="a, b, c")]
    rows = [question("g", Categories="1", Description="Yes")]
    (shown,) = present(analyse_wave(write_study(tmp_path, data, rows, Questions=grid))).questions
    assert shown.finding == "“Yes” runs from 60.0% for a to 20.0% for c"
    assert shown.lead.startswith("On “Yes”, a is 5.0 points above b")


def test_a_median_is_always_called_one(tmp_path):
    labelled = [("mean", "Spend"), ("median", "Spend"), ("median", "Median spend")]
    rows = [question("q", statistic, Description=label) for statistic, label in labelled]
    shown = present(analyse_wave(write_study(tmp_path, {"q": range(60)}, rows)))
    assert labels(shown.rows.values()) == ["Spend", "Spend (median)", "Median spend"]


def test_a_question_is_not_warned_of_for_the_small_bases_of_its_columns(shops, bare):
    small = Notice("High", "Small_Base", "Very small base.", "", "travel")
    assert not named(present(replace(shops.report, notices=(small,))), "travel").notices
    on_total = replace(small, question_id="q")
    assert present(replace(bare, notices=(on_total,))).questions[0].notices == [on_total]

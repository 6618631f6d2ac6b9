import pytest

from tests.survey.surveys import load, mean, refusal, share, table
from turas_pipeline.config.study import BannerRow
from turas_pipeline.survey import respondents
from turas_pipeline.survey.scores.scoring import identities

WIDE = table(Q=[1, 2, 3, 4, 5] * 100)
BY_ID = [BannerRow(variable="id")]
ADJUSTED = {"multiple_comparison_adjust": True}


def test_comparisons_past_excels_last_row_are_refused_before_computing(tmp_path):
    # 500 columns make 124,750 pairs, and 500 comparisons with the total.
    rows = [share(categories="*"), *[mean()] * 4]
    message = refusal(tmp_path, WIDE, *rows, banner=BY_ID, settings=ADJUSTED)
    assert "1,127,250 comparisons" in message and "Compare_Within_Group" in message
    assert len(load(tmp_path, WIDE, *rows[:-1], banner=BY_ID, settings=ADJUSTED).score("Q")) == 8
    assert len(load(tmp_path, WIDE, *rows, banner=BY_ID).score("Q")) == 9


def test_comparisons_that_no_sheet_lists_have_a_limit_too(tmp_path):
    message = refusal(tmp_path, WIDE, *[mean()] * 40, banner=BY_ID)
    assert "5,010,000 comparisons; the limit is 5,000,000" in message


def test_estimates_past_excels_last_row_are_refused_before_computing(tmp_path):
    message = refusal(tmp_path, WIDE, *[share("id", "*")] * 5, banner=BY_ID)
    assert "1,252,500 estimates" in message


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"banner": [BannerRow(variable="Q")]}, "20,001 columns"),
        ({"settings": {"wave_variable": "Q"}}, "20,001 different values"),
    ],
)
def test_an_id_is_refused_without_listing_its_answers(tmp_path, monkeypatch, parts, message):
    monkeypatch.delattr(respondents, "coded_question")
    data = table(Q=[f"R_{n}" for n in range(20_001)])
    assert message in refusal(tmp_path, data, mean("absent"), **parts)


def test_many_combinations_of_few_codes_make_a_small_banner(tmp_path):
    lists = [";".join(str(code) for code in range(15) if n >> code & 1) for n in range(1, 20_100)]
    survey = load(tmp_path, table(Q=lists), banner=[BannerRow(variable="Q")])
    assert len(survey.banner.labels) == 16


def test_repeats_of_a_row_are_numbered_up_to_the_question_limit():
    found = identities((share(categories="1 #2"), *[share()] * 4999))
    assert found[1:3] == ["proportion|1", "proportion|1 #3"]
    assert len(set(found)) == 5000

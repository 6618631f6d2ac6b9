"""A card for each kind of question. The counts are those in tests/presentation/surveys.py."""

import re

import pytest

from tests.builders import analyse_wave, question, write_study
from tests.outputs.page.pages import cards, having, parsed, rows, text, unpacked
from tests.presentation import surveys


@pytest.fixture(scope="module")
def page(shops):
    return parsed(shops)


@pytest.fixture(scope="module")
def card(page):
    return cards(page)


def placed(element, side):
    return float(re.search(rf"{side}:([\d.]+)%", element.get("style"))[1])


def lines(card):
    return [line for line in having(card, "line") if "head" not in line.get("class")]


def test_the_contents_follow_the_sections_and_give_the_wording(page):
    assert [text(link) for link in page.find(".//nav")][:7] == [
        "Overview", "People", "How old are you?",
        "Visit", "How did you travel?", "How was your visit?", "What did you spend?",
    ]  # fmt: skip


def test_answers_are_sorted_bars_with_their_intervals(card):
    bars = lines(card["travel"])
    assert [text(bar[0]) for bar in bars] == ["Car", "Train", "Bus", "Other", "Don't know"]
    assert text(having(card["travel"], "axis")[0][-1]) == "50%"
    assert [placed(having(bar, "fill")[0], "width") for bar in bars] == [60, 30, 20, 80, 10]
    # 0.3 ± 1.959964 × √(0.3 × 0.7 / 400) = 0.3 ± 0.0449
    (whisker,) = having(bars[0], "whisker")
    assert (placed(whisker, "left"), placed(whisker, "width")) == (51, 18)
    assert text(bars[0][-1]) == "25.5% to 34.5%"


def test_a_scale_has_every_answer_its_net_and_its_mean(card):
    pieces = having(card["overall"], "piece")
    assert list(map(text, pieces)) == ["5.0%", "10.0%", "20.0%", "35.0%", "25.0%", "5.0%"]
    *_, best, unknown = pieces
    assert placed(unknown, "left") > placed(best, "left") + placed(best, "width")
    assert [text(each) for each in card["overall"].iter("strong")] == ["60.0%", "3.68"]


def test_a_grids_bars_meet_at_the_middle_of_the_scale(card):
    for line in lines(card["shops"]):
        fair, (middle,) = having(line, "piece")[2], having(line, "middle")
        centre = placed(fair, "left") + placed(fair, "width") / 2
        assert centre == pytest.approx(placed(middle, "left"), abs=0.02)
    assert len({placed(each, "left") for each in having(card["shops"], "middle")}) == 1


def test_a_grid_is_one_table_then_each_statistic_by_banner(card):
    (matrix,) = having(card["shops"], "matrix")
    header, birch, *_ = rows(matrix)
    assert header[1:] == [*surveys.SCALE, "Good or very good", "Mean", "Base"]
    assert birch[:7] == ["Birch #1", "5.0%", "5.0%", "15.0%", "37.5%", "37.5%", "75.0%#2 #3"]
    assert list(map(text, having(card["shops"], "choices")[0])) == ["Good or very good", "Mean"]
    by_banner = rows(having(card["shops"], "by-banner")[0])
    assert [line[1] for line in by_banner if line[0] == "Base"] == ["400", "300", "400"]


def test_items_have_numbers_in_chart_and_table_and_columns_have_letters(card):
    chart = [text(line[0]) for line in lines(card["shops"])]
    assert chart == ["Birch #1", "Cedar #2", "Ash #3"]
    assert [text(line[2]) for line in lines(card["shops"])] == ["75.0%#2 #3", "50.0%#3", "25.0%"]
    assert rows(having(card["shops"], "by-banner")[0])[1][2:] == ["Young A", "Old B"]


def test_an_nps_has_its_three_classes_and_its_interval(card):
    nps = card["recommend"]
    shares = [text(piece) for piece in having(nps, "piece")]
    table = {line[0]: line[1] for line in rows(having(nps, "by-banner")[0])}
    assert shares == [table[name] for name in ("Detractors", "Passives", "Promoters")]
    detractors, _, promoters = (float(share.rstrip("%")) for share in shares)
    assert float(text(nps.find(".//strong"))) == pytest.approx(promoters - detractors, abs=0.11)
    assert "95% interval" in text(having(nps, "score")[0])


def test_an_amount_has_its_mean_and_median_on_one_axis(card):
    assert [text(line[0]) for line in lines(card["spend"])] == ["Mean", "Median"]
    for line in lines(card["spend"]):
        (dot,), (whisker,) = having(line, "dot"), having(line, "whisker")
        assert 0 < placed(dot, "left") - placed(whisker, "left") < placed(whisker, "width")


def test_brands_by_attributes_are_shaded_by_their_shares(card):
    cells = [cell for cell in having(card["image"], "shaded")[0].iter("td") if cell.get("style")]
    lightness = {
        float(text(cell[0]).rstrip("%")): sum(bytes.fromhex(cell.get("style")[12:18]))
        for cell in cells
    }
    assert sorted(lightness, key=lightness.get) == [70, 60, 40, 30]


def test_a_shaded_table_with_many_answers_has_them_down_the_side(tmp_path):
    shops, traits = "abcdefghijk", {"cheap": [1, 1], "clean": [1, 0]}
    data = {f"{trait}_{shop}": traits[trait] * 30 for trait in traits for shop in shops}
    described = [surveys.asked("image", "Which are …?", "Grid", Items="cheap, clean")]
    for trait in traits:
        columns = ", ".join(f"{trait}_{shop}" for shop in shops)
        described.append(surveys.item(trait, trait.title(), "Multi_Mention") | {"Items": columns})
        described += (surveys.item(f"{trait}_{shop}", shop, "") for shop in shops)
    asked = [question("image", Categories="*")]
    page = parsed(analyse_wave(write_study(tmp_path, data, asked, Questions=described)))
    table = {line[0]: line[1:] for line in rows(having(page, "shaded")[0])}
    assert (table[""], table["Base"][0]) == (["Cheap", "Clean"], "60")
    assert [share.split("#")[0] for share in table["k"]] == ["100.0%", "50.0%"]


def test_every_result_has_a_button_that_opens_its_panel(page):
    for own, panels in zip(having(page, "card"), unpacked(page, "panels"), strict=True):
        numbers = {int(each.get("data-row")) for each in own.iterfind(".//button[@data-row]")}
        assert numbers == {panel["number"] for panel in panels}


def test_an_item_under_hide_below_keeps_its_line_but_has_no_bar(tmp_path):
    card = cards(parsed(analyse_wave(surveys.shops(tmp_path, {"Hide_Below": 350}))))["shops"]
    *_, cedar = lines(card)
    assert [text(part) for part in cedar[:4]] == ["Cedar #3", "", "hidden", "hidden"]
    assert not having(cedar, "piece")
    assert set(rows(having(card, "matrix")[0])[-1][1:-1]) == {"hidden"}


def test_a_nested_banner_rim_weights_and_a_filter_are_shown(tmp_path):
    data = {
        "sex": ["Men"] * 120 + ["Women"] * 80,
        "age": ["Old", "Young"] * 100,
        "member": ["Yes"] * 196 + ["No"] * 4,
        "q": [1, 2, 2, 1, 1] * 40,
    }
    config = write_study(
        tmp_path,
        data,
        [question("q", Categories="1")],
        {"Weighting": "rim", "Report_Filter": 'member == "Yes"'},
        Banner=[{"Variable": "age", "Group_Label": "Age", "Nested_In": "sex"}],
        Population_Margins=[
            {"Variable": "sex", "Category_Label": c, "Category_Code": c, "Target_Prop": 0.5}
            for c in ("Men", "Women")
        ],
    )
    page = parsed(analyse_wave(config))
    outer, inner, columns = rows(page.find(".//*[@id='results']//thead"))
    assert (outer[2:], inner[2:]) == (["Men", "Women"], ["Age", "Age"])
    assert columns[2:] == ["Old A", "Young B", "Old C", "Young D"]
    header, _, men, _ = rows(having(page, "quotas")[0])
    assert dict(zip(header[2:5], men[2:5], strict=True)) == {
        "Target": "50.0%", "Unweighted": "60.0%", "Weighted": "50.0%",
    }  # fmt: skip
    assert "member" in text(page.find(".//h1")).lower()
    assert "4 of 200" in text(page.find(".//*[@id='losses']"))

"""What the deck says, that its charts hold the results, and that Office can read it."""

import shutil
import subprocess

import pytest
from lxml import etree
from openxml_audit import validate_pptx
from scipy import stats

from tests.builders import analyse_wave
from tests.outputs import workbooks
from tests.outputs.slides import decks
from tests.outputs.slides.decks import cached, charts, data, labels, named, text_of


def test_the_deck_runs_from_the_findings_through_the_key_question_to_the_method(shops_deck):
    assert shops_deck.titles[1:3] == ["Key findings", "60.0% answered “Good or very good”"]
    assert shops_deck.titles[-1] == "Method"
    assert len(shops_deck.slides) == 3 + 8  # one for each of the eight questions


def test_a_footer_gives_the_question_the_base_and_the_level(shops_deck):
    [slide] = shops_deck.about("How was your visit?")
    [notes] = named(slide, "Notes")
    assert "How was your visit? Base: all who answered (400)." in notes.text
    assert "Intervals are at the 95% level." in notes.text


def test_a_rankings_title_names_the_item_most_often_first(shops_deck):
    [slide] = shops_deck.about("Rank these.")
    assert slide.shapes.title.text.startswith("Range (60.0%) leads")


def test_error_bars_are_the_intervals(shops_deck):
    [chart] = charts(*shops_deck.about("How did you travel?"))
    assert list(chart.plots[0].categories) == ["Car", "Train", "Bus", "Other", "Don't know"]
    shares = [count / 400 for count in (120, 60, 40, 160, 20)]
    margins = [stats.norm.ppf(0.975) * (p * (1 - p) / 400) ** 0.5 for p in shares]  # by SciPy
    assert list(chart.plots[0].series[0].values) == pytest.approx(shares)
    for side in ("plus", "minus"):
        assert list(cached(chart, f".//c:errBars/c:{side}").values()) == pytest.approx(margins)


def test_an_uneven_interval_gets_uneven_error_bars(tracked, tracked_deck):
    chart = charts(tracked_deck.slides[3])[0]
    value, minus, plus = (
        cached(chart, f".//c:{place}")[0] for place in ("val", "errBars/c:minus", "errBars/c:plus")
    )
    shares = workbooks.values(workbooks.written(tracked))["Proportions_Detail"]
    total = workbooks.table(shares)[0].iloc[0]
    assert (value - minus, value + plus) == pytest.approx((total.MOE_Lower, total.MOE_Upper))
    assert minus > plus


def test_every_chart_holds_the_numbers_of_its_own_sheet(any_deck):
    checked = 0
    for chart in any_deck.charts:
        sheet = decks.sheet(chart)
        for source in chart.element.xpath(".//c:numRef"):
            found = sheet[source[0].text.removeprefix("Sheet1!").replace("$", "")]
            cells = [row[0] for row in found] if isinstance(found, tuple) else [found]
            in_sheet = {at: cell.value for at, cell in enumerate(cells) if cell.value is not None}
            points = source.findall(".//{*}pt")
            in_chart = {int(point.get("idx")): float(point[0].text) for point in points}
            assert in_chart == pytest.approx(in_sheet)
            checked += len(points)
    assert checked > 50


def test_bars_by_banner_carry_letters_arrows_and_stars(tracked_deck):
    chart = charts(tracked_deck.slides[3])[0]
    assert data(chart)["Label"][2:] == [
        "North (A)", "South (B)", "Isles (C)", "Nobody (D): no result",
    ]  # fmt: skip
    assert labels(chart) == ["0.0%", '0.0%"  B C ▲"', '0.0%"  ▼"', '0.0%"*"']


def test_a_failed_check_has_a_trend_slide_that_says_so(tracked_deck):
    title = "The Net Promoter Score fell from 22.5 in W2 to -3.5, and fails its check"
    [chart] = charts(tracked_deck.slides[tracked_deck.titles.index(title)])
    assert data(chart)["Label"] == ["W1", "W2", "W3"]


def test_decimal_commas_reach_titles_and_chart_labels(comma_deck):
    assert comma_deck.titles[3] == "Aware: 55,6%"
    assert "55,6%" in labels(charts(comma_deck.slides[3])[0])


def test_a_long_list_goes_on_to_more_slides_and_loses_no_answer(crowded_deck):
    pages = [s for s in crowded_deck.about("Which of these") if named(s, "Total")]
    assert pages[-1].shapes.title.text.split()[-3:] == [f"({len(pages)}", "of", f"{len(pages)})"]
    shown = [label for page in pages for label in data(*charts(page))["Label"]]
    assert len(pages) > 1
    assert sorted(int(label.split()[1]) for label in shown) == list(range(1, 41))


def test_every_shape_lies_on_its_slide(any_deck):
    width, height = any_deck.file.slide_width, any_deck.file.slide_height
    for number, slide in enumerate(any_deck.slides, 1):
        for shape in slide.shapes:
            assert 0 <= shape.left <= shape.left + shape.width <= width, (number, shape.name)
            assert 0 <= shape.top <= shape.top + shape.height <= height, (number, shape.name)


def test_users_text_stays_text_in_a_charts_sheet(crowded_deck):
    [chart] = charts(crowded_deck.about("What & <why>?")[0])
    cells = {cell.value: cell.data_type for cell in decks.sheet(chart)["A"]}
    for text in ("=1+1", "@SUM(A1)", "<r>rich</r>", "R&D <b> “é” 日本語 🙂"):
        assert cells[text] == "s"
        assert text in list(chart.plots[0].categories)
    for name, xml in decks.parts(crowded_deck.content):
        assert not etree.fromstring(xml).xpath("//*[local-name()='hyperlink']"), name


def test_a_hidden_columns_figure_is_in_no_chart_and_no_sheet(tmp_path, tracked_deck):
    def isles(deck):
        tables = [data(chart) for chart in deck.charts]
        return [
            value
            for table in tables
            for label, *values in zip(*table.values(), strict=True)
            for value in values
            if label.startswith("Isles") and value is not None
        ]

    hiding = decks.Deck(analyse_wave(workbooks.tracker(tmp_path, Hide_Below=30), "W3"))
    assert isles(tracked_deck) and not isles(hiding)
    assert "hidden" in text_of(hiding.slides[3])


def test_the_deck_is_valid_office_open_xml(any_deck, tmp_path):
    """By the rules of Microsoft's Open XML SDK, which holds the ECMA-376 schemas."""
    (path := tmp_path / "deck.pptx").write_bytes(any_deck.content)
    assert validate_pptx(path).errors == []


def test_the_validator_sees_an_error_bar_out_of_order(tracked, tmp_path):
    deck = decks.Deck(tracked)
    [bars, *_] = deck.charts[0].element.xpath(".//c:errBars")
    bars.getparent().insert(0, bars)
    deck.file.save(path := tmp_path / "deck.pptx")
    assert validate_pptx(path).errors


@pytest.mark.live
@pytest.mark.skipif(
    not (shutil.which("soffice") and shutil.which("pdftotext")),
    reason="LibreOffice or Poppler is not installed",
)
def test_libreoffice_draws_every_slide_with_its_charts_figures(tracked_deck, tmp_path):
    (tmp_path / "deck.pptx").write_bytes(tracked_deck.content)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for command in (
        ["soffice", profile, "--headless", "--convert-to", "pdf", "deck.pptx"],
        ["pdftotext", "deck.pdf"],
    ):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    *pages, _ = (tmp_path / "deck.txt").read_text("utf-8").split("\f")
    assert len(pages) == len(tracked_deck.slides)
    assert "78.1% B C ▲" in " ".join(pages[3].split())

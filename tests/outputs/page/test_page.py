"""The web page as it is written, before any script runs."""

import json
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.builders import analyse_wave, question, write_study
from tests.outputs.page import pages
from tests.outputs.page.pages import having, parsed, rows, text
from tests.outputs.workbooks import with_settings, written
from turas_pipeline.config.settings import Settings
from turas_pipeline.errors import Notice
from turas_pipeline.outputs.page.render import write_page
from turas_pipeline.outputs.page.scale import scale_for
from turas_pipeline.presentation.palette import _contrast, palette


def panels(report):
    return {text(panel.find(".//h3")): panel for panel in having(parsed(report), "result")}


def reading(panel, which=0):
    return text(having(panel, "reading")[which])


def places(mark):
    return [float(place) for place in re.findall(r":([\d.]+)", mark.get("style"))]


@pytest.fixture(scope="module")
def wide(tmp_path_factory):
    return parsed(analyse_wave(pages.wide(tmp_path_factory.mktemp("wide"))))


def test_one_of_eight_has_the_textbook_interval(bare):
    # 0.125 ± 1.959964 × √(0.125 × 0.875 / 8) = 0.125 ± 0.2292, clipped at 0
    (panel,) = panels(bare).values()
    assert [row[:2] + row[3:] for row in rows(panel)] == [
        ["Column", "Result", "Confidence 95%", "Base"],
        ["Total", "12.5%*", "0.0% to 35.4%", "8"],
    ]
    assert [text(tick) for tick in having(panel, "axis")[0]] == ["0%", "10%", "20%", "30%", "40%"]
    assert places(panel.find(".//td//i")) == pytest.approx([0, 35.42 / 0.4, 12.5 / 0.4], abs=0.06)
    assert "treat this as rough" in reading(panel)


def test_a_plain_study_has_no_empty_sections(bare):
    page = parsed(replace(bare, notices=()))
    assert [text(link) for link in page.find(".//nav")] == [
        text(title) for title in page.iter("h2")
    ]
    assert page.find(".//select") is page.find(".//*[@id='sample']") is None
    assert "raised no warnings" in text(page)


def test_halves_round_away_from_zero(tmp_path):
    data = {"share": [1] + [2] * 15, "score": [-2] + [0] * 15}  # 6.25% and -0.125
    asked = [question("share", Categories="1"), question("score", "mean")]
    page = parsed(analyse_wave(write_study(tmp_path, data, asked, {"decimal_separator": ","})))
    assert [row[1] for row in rows(having(page, "glance")[0])[1:]] == ["6,3%*", "-0,13*"]


@pytest.mark.parametrize(
    ("method", "claim"),
    [
        ("random", ". The population's figure is probably in the range 0.0% to 35.4%"),
        ("not_specified", "If the respondents are as good as a random sample"),
        ("census", "If the respondents are as good as a random sample"),
        ("quota", "not how close it is to the population's figure"),
    ],
)
def test_the_claim_follows_the_sampling_method(bare, method, claim):
    (panel,) = panels(with_settings(bare, sampling_method=method)).values()
    assert claim in reading(panel)


def test_each_method_has_its_own_mark(tracked):
    found = panels(tracked)
    marks = {name: [i.get("class") for i in having(found[name], "track")[0]] for name in found}
    assert marks["Aware"] == ["formula", "bootstrap", "credible"]
    assert marks["1"] == ["bootstrap"]
    assert "(95% bootstrap interval)" in reading(found["1"])


def test_letters_and_arrows_agree_with_the_sentence(tracked):
    panel = panels(tracked)["Aware"]
    north, south = (row for row in rows(panel.find(".//table")) if row[0][:5] in "North South")
    assert (north[3][:3], south[3]) == ("▲ B", "▼")
    assert f"Region: North ({north[1]}) is higher than South ({south[1]})." in reading(panel)
    assert "No tested difference" in reading(panels(tracked)["Top two"])


def test_without_letters_the_sentence_compares_with_everyone_else(tracked):
    pairs = tracked.comparisons
    south = pairs[(pairs["base"] == 0) & (pairs["comparison_column"] == "South")]
    said = reading(panels(replace(tracked, comparisons=south))["Aware"])
    assert re.search(r"Region: South \(\S+\) is lower than everyone else\.", said)


def test_a_real_fall_is_said_checked_and_charted(tracked):
    panel = panels(tracked)["NPS"]
    assert re.match(r"Total is down \S+ points on W2 \(\S+\), a significant", reading(panel, 1))
    assert text(having(panel, "callout")[0]).startswith("Regression check: FAIL.")
    total = json.loads(panel.find(".//script").text)["groups"]["0"]["series"][0]["points"]
    baseline, now = rows(having(panel, "changes")[0])[1][1:3]
    assert [point[0] for point in total[1:]] == [baseline, now]
    assert total[2][4] < total[2][1] < total[2][5] < total[1][4]


def test_a_fail_without_a_clear_change_is_explained(tracked):
    unclear = replace(tracked, changes=tracked.changes.assign(direction="No clear change"))
    assert "fails its regression check" in reading(panels(unclear)["NPS"], 1)
    assert "no clear change since W2" in reading(panels(unclear)["Aware"], 1)


def test_the_first_wave_has_no_trend(tracker_config):
    assert "Across waves" not in text(parsed(analyse_wave(tracker_config, "W1")).find(".//main"))


def test_what_a_wave_lacks_is_named(tmp_path):
    (tmp_path / "w1.csv").write_text("q,area\n" + "1,a\n2,a\n3,b\n1,b\n" * 20)
    (tmp_path / "w2.csv").write_text("q,area\n" + "1,a\n2,a\n2,c\n1,c\n" * 20)
    config = write_study(
        tmp_path,
        None,
        [question("q", Categories="*")],
        paths={"Data_File": "w{wave}.csv"},
        Banner=[{"Variable": "area"}],
    )
    page = parsed(analyse_wave(config))
    changes = {row[0]: row[-1] for row in rows(having(page, "changes")[0])}
    assert (changes["b"], changes["c"]) == ("Not in this wave", "Not in baseline")
    assert re.search(r"Not in this wave: .*3", text(page.find(".//*[@id='glance']")))


def test_failed_questions_leave_a_page_that_says_so(tmp_path):
    config = write_study(tmp_path, {"q": ["4", "five"]}, [question("q", "mean")])
    page = parsed(analyse_wave(config, allow_partial=True))
    assert "No question has results" in text(page)
    assert "five" in text(page.find(".//details"))


def test_a_clustered_sample_has_no_headline_effective_size(tracked):
    clustered = replace(tracked, profile=replace(tracked.profile, design_df=14))
    assert "Effective sample" in text(having(parsed(tracked), "tiles")[0])
    assert "Effective sample" not in text(having(parsed(clustered), "tiles")[0])


def test_quota_lights_have_a_word_and_a_shape(tracked):
    lit = replace(tracked, quotas=tracked.quotas.assign(flag=["RED", "AMBER", "GREEN"]))
    lights = [row[-1] for row in rows(having(parsed(lit), "quotas")[0])[1:]]
    assert lights == ["■ Red", "◆ Amber", "● Green"]


def test_the_histogram_counts_every_respondent(tracked):
    chart = json.loads(having(parsed(tracked), "histogram")[0].find("script").text)
    assert sum(int(said.split()[3]) for _, said in chart["bars"]) == 600


def test_a_flood_of_warnings_is_counted_not_listed(bare):
    flood = [Notice("Medium", "Small_Base", "Few.", "Merge.", f"Q{i}") for i in range(100)]
    details = parsed(replace(bare, notices=tuple(flood))).find(".//details")
    assert len(details.findall(".//li")) == 25
    assert text(details).count("Few. Merge.") == 1
    assert "lists the other 75" in text(details)


def test_an_empty_base_is_a_dash_never_zero(wide):
    nobody = [row for row in rows(wide) if row[0].startswith("Nobody (")]
    assert len(nobody) == 4  # the row that was asked of nobody has no table
    assert all(set(row[1:]) == {"–", "", "0"} and row[1] == "–" for row in nobody)
    assert "Nobody is in the base, so there is no result." in text(wide)


def test_a_wild_interval_does_not_flatten_the_others(wide):
    (spend,) = (panel for panel in having(wide, "result") if "Ausgaben" in text(panel))
    assert having(spend, "cut")
    assert "A dotted interval runs past the scale." in text(spend)
    assert float(text(having(spend, "axis")[0][-1])) < 10_000


def test_an_unknown_code_is_flagged_beside_its_figure(wide):
    (panel,) = (panel for panel in having(wide, "result") if "nobody gave" in text(panel))
    assert "'7'" in text(having(panel, "callout")[0])


def test_with_a_decimal_comma_no_number_has_a_point(wide):
    for name in ("overview", "results", "sample", "warnings"):
        section = wide.find(f".//section[@id='{name}']")
        for script in section.iter("script"):  # a chart's places are not shown
            script.text = " ".join(re.findall(r'"[^"]*"', script.text))
        assert re.findall(r"\d\.\d+", " ".join(section.itertext())) == []
        assert re.search(r"\d,\d", text(section))


def test_links_and_labels_point_to_something(tracked):
    page = parsed(tracked)
    ids = [each.get("id") for each in page.iter() if each.get("id")]
    targets = {link.get("href")[1:] for link in page.iter("a")}
    targets |= {each.get("aria-labelledby") for each in page.iterfind(".//*[@aria-labelledby]")}
    assert len(ids) == len(set(ids))
    assert targets <= set(ids)


def test_no_respondent_and_no_folder_is_in_the_page(tmp_path):
    data = {"name": [f"Person{i}" for i in range(90)], "q": [1234.567, 8, 9] * 30}
    report = analyse_wave(write_study(tmp_path, data, [question("q", "mean")]))
    page = written(report, write_page).decode()
    assert not [secret for secret in ("Person", "1234.5", tmp_path.name) if secret in page]


def test_contrast_is_as_wcag_gives_it():
    # WCAG 2: black on white is 21 to 1, and #767676 the lightest grey to reach 4.5.
    assert _contrast((0, 0, 0), (255, 255, 255)) == pytest.approx(21)
    assert _contrast((0x77,) * 3, (255,) * 3) < 4.5 < _contrast((0x76,) * 3, (255,) * 3)


@given(st.binary(min_size=3, max_size=3))
def test_any_brand_colour_is_readable(rgb):
    chosen = f"#{rgb.hex()}"
    colours = palette(Settings(brand_colour=chosen, accent_colour=chosen))
    of = {name: tuple(bytes.fromhex(colour[1:])) for name, colour in colours.items()}
    assert colours["brand"] == chosen
    assert _contrast(of["on-brand"], of["brand"]) >= 4.5
    assert _contrast(of["brand-ink"], of["brand-tint"]) >= 4.5
    assert _contrast(of["accent-ink"], of["brand-tint"]) >= 3


@given(st.lists(st.floats(-1e12, 1e12) | st.just(float("nan")), max_size=6))
def test_a_scale_holds_its_values_on_a_few_distinct_ticks(values):
    scale = scale_for(values)
    assert 2 <= len({round(tick, scale.decimals()) for tick in scale.ticks}) <= 7
    assert all(scale.holds(value, value) for value in values if value == value)


def test_a_warning_that_gives_its_figures_in_words_does_not_repeat_them(tracked):
    said = {text(each.find(".//b")): text(each) for each in parsed(tracked).iter("details")}
    assert "Value " not in said["Missing Data"] + said["Regression"]
    assert "; threshold " in said["Small Base"]

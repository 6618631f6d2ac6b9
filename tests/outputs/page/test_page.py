"""The web page as it is written, before any script runs."""

import json
import re
import tempfile
from dataclasses import replace

import pytest

from tests.builders import analyse_wave, question, write_study
from tests.outputs.page import pages
from tests.outputs.page.pages import cards, having, panels, parsed, rows, text, unpacked
from tests.outputs.workbooks import with_settings, written
from turas_pipeline.errors import Notice
from turas_pipeline.outputs.page import render
from turas_pipeline.outputs.page.render import write_page
from turas_pipeline.presentation.model import present


@pytest.fixture(scope="module")
def wide(wide_report):
    return parsed(wide_report)


@pytest.fixture(scope="module")
def tracker(tracked):
    return parsed(tracked)


def test_one_of_eight_has_the_textbook_interval(bare):
    # 0.125 ± 1.959964 × √(0.125 × 0.875 / 8) = 0.125 ± 0.2292, clipped at 0
    page = parsed(bare)
    assert "12.5%*95% interval 0.0% to 35.4%" in text(having(page, "score")[0])
    (panel,) = panels(page).values()
    (method,) = panel["methods"]
    assert (panel["values"], panel["marks"], panel["bases"]) == (["12.5%"], ["*"], ["8"])
    assert (method["lowers"], method["uppers"]) == (["0.0%"], ["35.4%"])
    assert panel["ticks"] == ["0%", "10%", "20%", "30%", "40%"]
    assert [end for (end,) in method["places"]] == pytest.approx([0, 354.2 / 0.4, 125 / 0.4], abs=1)
    assert "treat this as rough" in panel["reading"]


def test_a_plain_study_has_no_empty_sections(bare):
    page = parsed(replace(bare, notices=()))
    sections = [link for link in page.find(".//nav") if link.get("class") != "entry"]
    assert list(map(text, sections)) == [text(title) for title in page.iter("h2")]
    assert page.find(".//select") is page.find(".//*[@id='sample']") is None
    assert "raised no warnings" in text(page)


def test_halves_round_away_from_zero(tmp_path):
    data = {"share": [1] + [2] * 15, "score": [-2] + [0] * 15}  # 6.25% and -0.125
    asked = [question("share", Categories="1"), question("score", "mean")]
    page = parsed(analyse_wave(write_study(tmp_path, data, asked, {"decimal_separator": ","})))
    assert [rows(table)[1][1] for table in having(page, "by-banner")] == ["6,3%*", "-0,13*"]
    assert [text(figure) for figure in page.iter("strong")] == ["6,3%*", "-0,13*"]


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
    (panel,) = panels(parsed(with_settings(bare, sampling_method=method))).values()
    assert claim in panel["reading"]


def test_each_method_has_its_own_mark(tracker):
    found = panels(tracker)
    assert [each["style"] for each in found["Aware"]["methods"]] == [
        "formula", "bootstrap", "credible",
    ]  # fmt: skip
    (liked,) = (p for p in found.values() if [m["style"] for m in p["methods"]] == ["bootstrap"])
    assert "(95% bootstrap interval)" in liked["reading"]


def test_letters_and_arrows_agree_with_the_sentence(tracker):
    panel = panels(tracker)["Aware"]
    (_, north, south, *_), marks = panel["values"], panel["marks"]
    assert (marks[1][0], marks[1][-1], marks[2]) == ("B", "▲", "▼")
    assert panel["gaps"] == [[1, f"Region: North ({north}) is higher than South ({south})."]]
    assert "No tested difference" in panels(tracker)["Top two"]["gaps"][0][1]
    cells = list(having(cards(tracker)["aware"], "opens")[0])
    assert [cell.get("class") for cell in cells[1:4]] == [None, "up", "down"]


def test_without_letters_the_sentence_compares_with_everyone_else(tracked):
    pairs = tracked.comparisons
    south = pairs[(pairs["base"] == 0) & (pairs["comparison_column"] == "South")]
    ((_, said),) = panels(parsed(replace(tracked, comparisons=south)))["Aware"]["gaps"]
    assert re.search(r"Region: South \(\S+\) is lower than everyone else\.", said)


def test_a_real_fall_is_said_checked_and_charted(tracker):
    waves, card = panels(tracker)["NPS"]["waves"], cards(tracker)["recommend"]
    assert re.match(r"Total is down \S+ points on W2 \(\S+\), a significant", waves["reading"])
    assert text(having(card, "callout")[0]).startswith("Regression check: FAIL.")
    ((_, points),) = json.loads(card.find(".//figure/script").text)["groups"]["0"]["lines"]
    baseline, now = (waves["changes"][field][0] for field in ("baseline", "value"))
    assert [point.split("|")[0] for point in points[1:]] == [baseline, now]


def test_a_fail_without_a_clear_change_is_explained(tracked):
    unclear = replace(tracked, changes=tracked.changes.assign(direction="No clear change"))
    found = panels(parsed(unclear))
    assert "fails its regression check" in found["NPS"]["waves"]["reading"]
    assert "no clear change since W2" in found["Aware"]["waves"]["reading"]


def test_the_first_wave_has_no_trend(tracker_config):
    page = parsed(analyse_wave(tracker_config, "W1"))
    assert not having(page, "trend")
    assert not [panel for panel in panels(page).values() if "waves" in panel]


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
    fields = unpacked(page, "panels")[0][0]["waves"]["changes"]
    changes = dict(zip(fields["column"], fields["direction"], strict=True))
    assert (changes["b"], changes["c"]) == ("Not in this wave", "Not in baseline")
    assert re.search(r"Not in this wave: .*3", text(page.find(".//*[@id='glance']")))


def test_failed_questions_leave_a_page_that_says_so(tmp_path):
    config = write_study(tmp_path, {"q": ["4", "five"]}, [question("q", "mean")])
    page = parsed(analyse_wave(config, allow_partial=True))
    assert "No question has results" in text(page)
    assert "five" in text(page.find(".//*[@id='warnings']"))


def test_a_clustered_sample_has_no_headline_effective_size(tracked):
    clustered = replace(tracked, profile=replace(tracked.profile, design_df=14))
    assert "Effective sample" in text(having(parsed(tracked), "tiles")[0])
    assert "Effective sample" not in text(having(parsed(clustered), "tiles")[0])


def test_quota_lights_have_a_word_and_a_shape(tracked):
    lit = replace(tracked, quotas=tracked.quotas.assign(flag=["RED", "AMBER", "GREEN"]))
    lights = [row[-1] for row in rows(having(parsed(lit), "quotas")[0])[2:]]
    assert lights == ["■ Red", "◆ Amber", "● Green"]


def test_the_histogram_counts_every_respondent(tracked):
    chart = json.loads(having(parsed(tracked), "histogram")[0].find("script").text)
    assert sum(int(said.split()[3]) for _, said in chart["bars"]) == 600


def test_a_flood_of_warnings_is_counted_not_listed(bare):
    flood = [Notice("Medium", "Small_Base", "Few.", "Merge.", f"Q{i}") for i in range(100)]
    details = parsed(replace(bare, notices=tuple(flood))).find(".//*[@id='warnings']//details")
    assert len(details.findall(".//li")) == 25
    assert text(details).count("Few. Merge.") == 1
    assert "lists the other 75" in text(details)


def test_an_empty_base_is_a_dash_never_zero(wide):
    lines = [list(line) for line in having(wide, "opens")]
    assert [text(line[-1]) for line in lines] == ["–"] * 5
    nobody = panels(wide)["Asked of nobody"]
    assert nobody["reading"] == "Nobody is in the base, so there is no result."
    assert "values" not in nobody


def test_a_wild_interval_does_not_flatten_the_others(wide):
    (spend,) = (panel for title, panel in panels(wide).items() if "Ausgaben" in title)
    assert spend["methods"][0]["cut"]
    assert "A dotted interval runs past the scale." in spend["chart_note"]
    assert float(spend["ticks"][-1]) < 10_000


def test_an_unknown_code_is_flagged_beside_its_figure(wide):
    assert "'7'" in text(having(cards(wide)["used"], "callout")[0])
    assert "'7'" in panels(wide)["An answer nobody gave"]["warnings"][0]


def test_with_a_decimal_comma_no_number_has_a_point(wide_report):
    page = parsed(wide_report)
    said = [json.dumps(unpacked(page, "panels"))]
    said += (script.text for script in page.find(".//main").iter("script"))
    # Only the strings: a chart's places are not shown.
    said = [" ".join(re.findall(r'"[^"]*"', each)) for each in said]
    for script in page.iter("script"):
        script.text = ""
    for name in ("overview", "results", "glance", "sample", "warnings"):
        said.append(" ".join(page.find(f".//section[@id='{name}']").itertext()))
    for each in said:
        assert re.findall(r"\d\.\d+", each) == []
        assert re.search(r"\d,\d", each)


def test_tables_and_panels_hold_the_presentations_own_texts(wide_report, wide):
    shown = present(wide_report).rows.values()
    for row, line in zip(shown, having(wide, "opens"), strict=True):
        assert [next(cell.itertext()) for cell in line[1:]] == [each or "–" for each in row.texts]
        if any(row.texts):
            panel = panels(wide)[row.label]
            assert (panel["values"], panel["bases"]) == (row.texts, row.base_texts)


def test_a_huge_report_packs_the_same_tables(shops, monkeypatch):
    plain = written(shops, write_page).decode()
    monkeypatch.setattr(render, "HUGE_REPORT", 0)
    page = parsed(shops)
    tables = unpacked(page, "tables")
    assert not having(page, "by-banner")
    assert len(tables) == len(having(page, "packed")) == plain.count("totalled by-banner")
    assert all(table in plain for table in tables)


def test_nothing_in_the_file_depends_on_a_hidden_columns_answers(tmp_path):
    def source(small_team, **settings):
        report = analyse_wave(pages.staff(tmp_path, small_team, **settings))
        page = parsed(report)
        assert (rows(having(page, "by-banner")[0])[2][2] == "hidden") == bool(settings)
        content = written(report, write_page).decode()
        # The Methods name the time of the run and the data file's hash.
        return re.sub(r'(?s)<section id="methods".*?</section>', "", content), panels(page)

    assert source(0)[1] != source(3)[1]
    (first, first_panels), (second, second_panels) = (source(n, Hide_Below=5) for n in (0, 3))
    assert first_panels == second_panels
    assert first == second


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


def test_a_warning_that_gives_its_figures_in_words_does_not_repeat_them(tracked):
    kinds = parsed(tracked).iterfind(".//*[@id='warnings']//details")
    said = {text(each.find(".//b")): text(each) for each in kinds}
    assert "Value " not in said["Missing Data"] + said["Regression"]
    assert "; threshold " in said["Small Base"]


def test_a_damaged_or_missing_cache_of_templates_changes_nothing(bare, tmp_path, monkeypatch):
    def fresh():
        render._template.cache_clear()
        return written(bare, write_page)

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    first, cached = fresh(), list(tmp_path.glob("*/*.cache"))
    assert fresh() == first
    cached[0].write_bytes(cached[0].read_bytes()[:20])
    assert fresh() == first
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    assert fresh() == first

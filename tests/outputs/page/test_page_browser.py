"""The web page in Chromium. Every test also fails on a console error or a network request."""

import csv
import io
import shutil
import subprocess
from contextlib import contextmanager
from decimal import ROUND_HALF_UP, Decimal
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.builders import analyse_wave
from tests.outputs import workbooks
from tests.outputs.page import pages
from tests.outputs.page.pages import ODD_LABELS
from turas_pipeline.outputs.page import render

pytestmark = pytest.mark.live
sync_api = pytest.importorskip("playwright.sync_api")
expect = sync_api.expect

TABLE_TEXTS = """tables => tables.map(table =>
    [...table.querySelectorAll('tr:not(.group)')].map(row =>
        [...row.querySelectorAll('th, td:not(.plot)')].filter(cell => !cell.matches('.plot'))
            .map(cell => cell.textContent.trim())))"""
WIDEST_SPILL = """Math.max(...[...document.querySelectorAll('.panel')].map(
    panel => panel.scrollWidth - panel.clientWidth))"""
CLIPBOARD = """async type =>
    (await (await navigator.clipboard.read())[0].getType(type)).text()"""


@pytest.fixture
def opened(browser, tmp_path):
    @contextmanager
    def open_page(report, **options):
        path = tmp_path / "report.html"
        path.write_bytes(workbooks.written(report, render.write_page))
        options.setdefault("permissions", ["clipboard-read", "clipboard-write"])
        with browser.new_context(offline=True, **options) as context:
            page, faults, requests = context.new_page(), [], []
            page.on("console", lambda message: faults.append(message.text))
            page.on("pageerror", faults.append)
            page.on("request", lambda request: requests.append(request.url))
            page.goto(path.as_uri())
            yield page
        assert faults == []
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]

    return open_page


@pytest.fixture
def page(opened, tracked):
    with opened(tracked) as page:
        yield page


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    return analyse_wave(pages.odd(tmp_path_factory.mktemp("odd")))


def answer(page, question, label=None):
    """Open an answer's interval panel, the first of its card by default."""
    buttons = page.locator(f"[data-id='{question}'] button[data-row]")
    buttons.filter(has_text=label).first.click()
    expect(page.locator("dialog .answer")).to_be_visible()
    return page.locator("dialog")


def every_panel(page):
    page.check("#every-panel")
    page.wait_for_selector(".card .answer")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")  # so that none waits for the screen


def copied(page, block):
    page.locator(block).first.get_by_text("Copy table").click()
    expect(page.locator(".toast:visible").last).to_contain_text("Table copied")
    return list(csv.reader(io.StringIO(page.evaluate(CLIPBOARD, "text/plain")), delimiter="\t"))


def saved(page, block, kind):
    with page.expect_download() as download:
        page.locator(block).first.get_by_text(f"Save {kind}").click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def printed(page, path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not on PATH")
    page.pdf(path=path, format="A4")
    return subprocess.check_output(["pdftotext", path, "-"], encoding="utf-8")


def svg_texts(content):
    return [each.text for each in ElementTree.fromstring(content).iterfind(".//{*}text")]


def as_excel_shows(number, statistic):
    if number == "":
        return "–"
    scaled = Decimal(repr(number)) * (100 if statistic == "proportion" else 1)
    rounded = scaled.quantize(Decimal("0.01" if statistic == "mean" else "0.1"), ROUND_HALF_UP)
    return f"{rounded + 0}{'%' * (statistic == 'proportion')}"


def test_estimates_equal_the_workbooks(page, tracked, tracked_book):
    sheets = {
        "proportion": ("Proportions_Detail", "Proportion", "MOE", "Boot", "Cred"),
        "mean": ("Means_Detail", "Mean", "CI", "Boot", "Cred"),
        "nps": ("NPS_Detail", "NPS", "NPS_MOE", "NPS_Boot", "NPS_Cred"),
    }
    book = workbooks.values(tracked_book)
    records = {
        statistic: iter(workbooks.table(book[sheet])[0].to_dict("records"))
        for statistic, (sheet, *_) in sheets.items()
    }
    every_panel(page)
    tables = page.locator(".intervals table").evaluate_all(TABLE_TEXTS)
    for statistic, (header, *lines) in zip(tracked.rows["statistic"], tables, strict=True):
        _, value, *prefixes = sheets[statistic]
        for line in lines:
            cell, shown = next(records[statistic]), dict(zip(header, line, strict=True))
            assert shown["Column"].startswith(cell["Banner_Column"])
            assert shown["Result"].rstrip("*") == as_excel_shows(cell[value], statistic)
            assert shown["Tests"].strip("▲▼– ") == cell["Sig_Higher_Than"]
            assert int(shown["Base"]) == cell["Base_n"]
            if cell["Base_n"]:
                assert shown["Effective base"] == as_excel_shows(cell["Effective_n"], "nps")
            for name, prefix in zip(("Confidence", "Bootstrap", "Credible"), prefixes, strict=True):
                ends = (
                    as_excel_shows(cell[f"{prefix}_{e}"], statistic) for e in ("Lower", "Upper")
                )
                assert shown.get(f"{name} 95%", "–") == " to ".join(ends).replace("– to –", "–")
    assert all(next(left, None) is None for left in records.values())


def test_changes_equal_the_workbooks(page, tracked, tracked_book):
    sheet = workbooks.table(workbooks.values(tracked_book)["Wave_Changes"])[0]
    every_panel(page)
    tables = page.locator("table.changes").evaluate_all(TABLE_TEXTS)
    lines = [
        (s, line) for s, t in zip(tracked.rows["statistic"], tables, strict=True) for line in t[1:]
    ]
    for (statistic, line), cell in zip(lines, sheet.to_dict("records"), strict=True):
        names = ("Baseline_Value", "Value", "Change", "Change_Lower", "Change_Upper")
        shown = [*line[1:4], *(line[4].split(" to ") * 2)[:2]]
        expected = [as_excel_shows(cell[name], statistic) for name in names]
        assert [each.strip("+*%") for each in shown] == [each.strip("%") for each in expected]
        assert line[6].endswith(cell["Direction"])


def test_a_mark_is_drawn_where_the_axis_says(page, tracked):
    panel = answer(page, "aware")
    ticks = panel.locator(".axis span")
    (first, left), (last, right) = (
        (float(tick.text_content().rstrip("%")) / 100, tick.bounding_box()["x"])
        for tick in (ticks.first, ticks.last)
    )
    drawn = panel.locator("td i").first.evaluate(
        """mark => {
            const [line, x] = [getComputedStyle(mark, '::before'), mark.getBoundingClientRect().x];
            return [x + parseFloat(line.left), x + parseFloat(line.left) + parseFloat(line.width)];
        }"""
    )
    limits = tracked.cells.loc[0, ["lower", "upper"]]
    expected = [left + (right - left) * (limit - first) / (last - first) for limit in limits]
    assert drawn == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("separator", ".,")
def test_a_trend_and_its_band_are_drawn_where_the_axis_says(opened, tracked, separator):
    on_total = tracked.history[tracked.history["banner_column"] == "Total"]
    nps = on_total[on_total["row_key"] == tracked.rows["row_key"].iloc[-1]]
    with opened(workbooks.with_settings(tracked, decimal_separator=separator)) as page:
        drawing = ElementTree.fromstring(saved(page, "[data-id=recommend] .brief", "SVG")[1])
    ticks = [each for each in drawing.iterfind(".//{*}text") if each.get("text-anchor") == "end"]
    heights = [float(each.get("y1")) for each in drawing.iterfind(".//{*}line")][: len(ticks)]

    def values(places):
        return np.interp(places, heights[::-1], [float(tick.text) for tick in ticks[::-1]])

    dots = values([float(dot.get("cy")) for dot in drawing.iterfind(".//{*}circle")])
    corners = drawing.find(".//{*}polygon").get("points").split()
    band = values([float(corner.split(",")[1]) for corner in corners])
    assert dots == pytest.approx(nps["value"].tolist(), abs=0.051)
    assert band == pytest.approx([*nps["lower"], *nps["upper"][::-1]], abs=0.051)


def test_search_narrows_the_questions_and_a_link_undoes_it(page):
    page.fill("#search", "  TWÓ rating")
    expect(page.locator(".card:visible")).to_have_attribute("data-id", "rating")
    expect(page.locator("#contents .entry:visible")).to_have_count(1)
    expect(page.locator(".glance tbody:visible")).to_have_count(1)
    expect(page.locator("#shown")).to_contain_text("1 of 4 questions match")
    page.fill("#search", "(.*")
    expect(page.locator("#shown")).to_contain_text("No question matches")
    page.get_by_text("See result").first.click()
    expect(page.locator(".card:visible")).to_have_count(4)
    expect(page.locator(".card[data-id=recommend] h3")).to_be_in_viewport()


def test_the_contents_stay_in_view_and_mark_the_readers_place(opened, shops, monkeypatch):
    monkeypatch.setattr(render, "BIG_REPORT", 0)  # so that cards off the screen have no layout yet
    with opened(shops) as page:
        entry = page.locator("#contents").get_by_text("Rank these.")
        entry.click()
        expect(page.locator("[data-id=ranks] h3")).to_be_in_viewport()
        expect(entry).to_be_in_viewport()
        expect(entry).to_have_attribute("aria-current", "location")


def test_the_banner_choice_governs_tables_sentences_and_trends(page):
    cells = page.locator("[data-id=aware] .by-banner .opens td:visible")
    expect(cells).to_have_count(5)
    page.select_option("#banner", label="Total only")
    expect(cells).to_have_count(1)
    panel = answer(page, "aware")
    expect(panel.locator(".intervals tbody tr:visible")).to_have_count(1)
    expect(panel.get_by_text("is higher than")).to_be_hidden()
    expect(panel.locator("svg circle")).to_have_count(3)
    panel.locator("select").select_option(label="Region")
    expect(panel.locator(".intervals tbody tr:visible")).to_have_count(6)
    expect(panel.get_by_text("is higher than")).to_be_visible()
    expect(panel.locator("svg circle")).to_have_count(12)  # Total and three columns with people
    expect(panel.locator("svg polygon")).to_have_count(4)
    expect(cells).to_have_count(5)


def test_a_copied_panel_holds_what_is_shown_with_limits_apart(page):
    page.select_option("#banner", label="Total only")
    shown = answer(page, "aware").locator(".intervals table").evaluate_all(TABLE_TEXTS)[0][1]
    title, header, total, source = copied(page, "dialog .intervals")
    assert title[0].endswith("Aware")
    assert source[0].startswith("Base: all who answered. Source: Synthetic tracker")
    assert header[3:5] == ["Confidence 95%, lower", "Confidence 95%, upper"]
    assert total == [part for cell in shown for part in cell.split(" to ")]


def test_a_copied_table_by_banner_has_its_marks_under_plain_numbers(page):
    _, groups, columns, figures, marks, *_ = copied(page, "[data-id=aware] .chosen")
    assert (groups[2], columns[1:4]) == ("Region", ["Total", "North A", "South B"])
    assert all(0 < float(figure.rstrip("%")) < 100 for figure in figures[1:5])
    assert (marks[2][0], marks[3], marks[4][0]) == ("B", "▼", "*")


def test_signed_numbers_are_copied_as_numbers(page):
    answer(page, "recommend")
    rows = {row[0]: row for row in copied(page, "dialog .part")}
    change, lower, upper = map(float, rows["Total"][3:6])
    assert lower < change < upper < 0
    assert -100 <= float(rows["Isles *"][2]) <= 100  # the small base's star is on its label


def test_copying_works_without_the_clipboard_interface(page):
    page.evaluate("() => { navigator.clipboard.write = undefined }")
    assert copied(page, "#glance")[0] == ["Results on Total"]


def test_every_kind_of_chart_is_saved_with_its_figure_and_source(page):
    figure = page.locator("[data-id=aware] strong").text_content()

    def check(block, wanted):
        name, drawing = saved(page, block, "SVG")
        assert "Source: Synthetic tracker: W3." in " ".join(svg_texts(drawing))
        assert wanted in svg_texts(drawing)
        return name

    name = check("[data-id=aware] .lead", figure)
    picture_name, picture = saved(page, "[data-id=aware] .lead", "PNG")
    assert picture_name == name.replace(".svg", ".png")
    assert picture.startswith(b"\x89PNG")
    assert int.from_bytes(picture[16:20]) == 1920
    check("[data-id=aware] .block:has(.trend)", "Trend: Aware")
    check("#sample .block:has(.quotas)", "56.0%")
    check("#sample .block:has(.histogram)", "Weight")
    answer(page, "aware")
    check("dialog .intervals", figure)
    check("dialog .part", figure)


def test_a_questions_trends_share_a_chart_and_are_named_apart(opened, tmp_path):
    with opened(analyse_wave(pages.staff(tmp_path, 2))) as page:
        chart = page.locator("[data-id=happy] .trend")
        chart.scroll_into_view_if_needed()
        expect(chart.locator("polygon")).to_have_count(2)
        first, second = (chart.get_by_text(n, exact=True).bounding_box() for n in "01")
        assert abs(first["y"] - second["y"]) >= first["height"]


def test_odd_labels_stay_text_everywhere(opened, odd, monkeypatch):
    monkeypatch.setattr(render, "HUGE_REPORT", 0)  # packed tables are put in as markup
    with opened(odd) as page:
        expect(page).to_have_title("</title><i>P: <b>2")
        expect(page.locator(".by-banner button")).to_have_text(ODD_LABELS)
        assert set(ODD_LABELS[::2]) & set(svg_texts(saved(page, ".card .lead", "SVG")[1]))
        assert copied(page, ".card .chosen")[2][2] == "'=1+1 A"

        panel = answer(page, "../q", "../x")
        expect(panel.locator(".intervals [scope=row] .name")).to_have_text(["Total", *ODD_LABELS])
        panel.locator("select").select_option(label="</select>")
        assert set(ODD_LABELS[::2]) & set(svg_texts(saved(page, "dialog .part", "SVG")[1]))
        name, drawing = saved(page, "dialog .intervals", "SVG")
        assert name == "q-x-intervals.svg"
        assert {"../x", "=1+1"} <= set(svg_texts(drawing))

        pasted = [row[0].removesuffix(" *") for row in copied(page, "dialog .intervals")]
        assert (pasted[4], pasted[7]) == ("'=1+1 (A)", '"=2+2" (D)')
        markup = page.evaluate(CLIPBOARD, "text/html")
        assert "&lt;img src=x&gt;" in markup
        assert ">=1+1" not in markup
        assert page.locator("img, u").count() == 0


def test_a_grid_shows_one_table_by_banner_at_a_time_and_prints_all(opened, shops, tmp_path):
    with opened(shops) as page:
        card = page.locator("[data-id=shops]")
        headings = card.locator(".block:has(.by-banner) h4:visible")
        expect(headings).to_have_text(["Good or very good, by banner"])
        card.locator(".choices").get_by_text("Mean").click()
        expect(headings).to_have_text(["Mean, by banner"])
        card.locator(".by-banner:visible button").first.click()
        expect(page.locator("dialog h3")).to_have_text("Birch: Mean")
        page.keyboard.press("Escape")
        assert "Good or very good, by banner" in printed(page, tmp_path / "report.pdf")


def test_print_has_every_chart_and_warning(opened, tracked, tmp_path, monkeypatch):
    monkeypatch.setattr(render, "BIG_REPORT", 0)  # so that cards off the screen wait too
    with opened(tracked) as page:
        assert page.locator(".chart svg").count() < 5
        said = printed(page, tmp_path / "report.pdf")
        assert page.locator("#warnings details[open]").count() == 0
    assert said.split().count("W1") == 4  # only the trends' axes name the first wave
    assert tracked.notices[-1].recommendation[:30] in " ".join(said.split())
    assert "above or below the rest." in said
    assert "Copy table" not in said


def test_print_cuts_a_wide_table_and_loses_no_column(opened, wide_report):
    with opened(wide_report) as page:
        columns = "thead tr:last-child th[scope=col]"
        _, *whole = page.locator(f"#question-1 .by-banner {columns}").all_text_contents()
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        parts = page.locator("#question-1 .printed table").all()
        parts = [part.locator(columns).all_text_contents() for part in parts]
    assert [name for part in parts for name in part[1:]] == whole
    assert all(part[0].startswith("Total") and len(part) <= 12 for part in parts)


def test_the_keyboard_opens_steps_through_and_closes_a_panel(page):
    def tab_to(selector):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("wanted => document.activeElement.matches(wanted)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    for selector in (".skip", "#search", "#banner", ".entry", "[data-id=rating] button[data-row]"):
        tab_to(selector)
    page.keyboard.press("Enter")
    expect(page.locator("dialog h3")).to_have_text("Top two")
    tab_to("[data-step='1']")
    page.keyboard.press("Enter")
    expect(page.locator("dialog h3")).to_have_text("Mean")
    page.keyboard.press("Escape")
    expect(page.locator("[data-id=rating] button[data-row]").first).to_be_focused()


def test_a_screen_reader_gets_words_for_signs_and_charts(page):
    panel = answer(page, "aware")
    expect(panel.locator("svg")).to_be_visible()
    heard = panel.aria_snapshot()
    for words in ("higher than everyone else", "small base", "not tested", "Trend by wave"):
        assert words in heard


def test_a_phone_never_scrolls_the_page_sideways(opened, wide_report, shops):
    for report in (wide_report, shops):
        with opened(report, viewport={"width": 360, "height": 700}) as page:
            page.click("#menu")
            page.locator("#contents .entry").last.click()
            expect(page.locator("#contents")).to_be_hidden()
            expect(page.locator(".card").last.locator("h3")).to_be_in_viewport()
            assert page.evaluate("document.documentElement.scrollWidth") == 360
            assert page.evaluate(WIDEST_SPILL) == 0


def test_without_scripts_the_charts_tables_and_intervals_stay(opened, shops):
    with opened(shops, java_script_enabled=False) as page:
        card = page.locator("[data-id=shops]")
        expect(card.locator(".piece:visible")).to_have_count(15)
        expect(card.locator(".by-banner:visible")).to_have_count(2)
        card.get_by_text("Intervals", exact=True).click()
        expect(card.locator("details td").first).to_have_text("2.9% to 7.1%")
        expect(page.locator("button:not([data-row]):visible, input:visible")).to_have_count(0)

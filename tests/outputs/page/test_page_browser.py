"""The web page in Chromium. Every test also fails on a console error or a network request."""

import csv
import io
import shutil
import subprocess
from contextlib import contextmanager
from decimal import ROUND_HALF_UP, Decimal
from xml.etree import ElementTree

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


def copied(page, block):
    page.locator(block).first.get_by_text("Copy table").click()
    expect(page.locator("#toast")).to_contain_text("Table copied")
    return list(csv.reader(io.StringIO(page.evaluate(CLIPBOARD, "text/plain")), delimiter="\t"))


def saved(page, block, kind):
    with page.expect_download() as download:
        page.locator(block).first.get_by_text(f"Save {kind}").click()
    return download.value.suggested_filename, download.value.path().read_bytes()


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
    panel = page.locator("#result-1")
    panel.scroll_into_view_if_needed()
    ticks = panel.locator(".axis span")
    (first, left), (last, right) = (
        (float(tick.inner_text().rstrip("%")) / 100, tick.bounding_box()["x"])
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


def test_search_narrows_the_results_and_a_link_undoes_it(page):
    page.fill("#search", "  TWÓ rating")
    expect(page.locator(".result:visible h3")).to_have_text(["Top two"])
    expect(page.locator(".glance tbody th:visible")).to_have_text(["rating", "Top two"])
    expect(page.locator("#shown")).to_contain_text("1 of 5 results match")
    page.fill("#search", "(.*")
    expect(page.locator("#shown")).to_contain_text("No result matches")
    page.get_by_text("See result").first.click()
    expect(page.locator(".result:visible")).to_have_count(5)
    expect(page.locator(".result[data-id=recommend] h3")).to_be_in_viewport()


def test_the_banner_choice_governs_tables_sentences_and_trends(page):
    panel = page.locator("#result-1")
    panel.scroll_into_view_if_needed()
    page.select_option("#banner", label="Total only")
    expect(panel.locator(".intervals tbody tr:visible")).to_have_count(1)
    expect(panel.get_by_text("is higher than")).to_be_hidden()
    expect(panel.locator("svg circle")).to_have_count(3)
    page.select_option("#banner", label="Region")
    expect(panel.locator(".intervals tbody tr:visible")).to_have_count(6)
    expect(panel.get_by_text("is higher than")).to_be_visible()
    expect(panel.locator("svg circle")).to_have_count(12)  # Total and three columns with people
    expect(panel.locator("svg polygon")).to_have_count(4)


def test_a_copied_table_holds_what_is_shown_with_limits_apart(page):
    page.select_option("#banner", label="Total only")
    shown = page.locator("#result-1 .intervals table").evaluate_all(TABLE_TEXTS)[0][1]
    title, header, total, source = copied(page, "#result-1 .intervals")
    assert title == ["aware · Aware"]
    assert source[0].startswith("Base: all who answered. Source: Synthetic tracker")
    assert header[3:5] == ["Confidence 95%, lower", "Confidence 95%, upper"]
    assert total == [part for cell in shown for part in cell.split(" to ")]


def test_signed_numbers_are_copied_as_numbers(page):
    rows = {row[0]: row for row in copied(page, "[data-id=recommend] .part")}
    change, lower, upper = map(float, rows["Total"][3:6])
    assert lower < change < upper < 0
    assert -100 <= float(rows["Isles *"][2]) <= 100  # the small base's star is on its label


def test_copying_works_without_the_clipboard_interface(page):
    page.evaluate("() => { navigator.clipboard.write = undefined }")
    assert copied(page, "#glance")[0] == ["Total at a glance"]


@pytest.mark.parametrize("block", ["#result-1 .intervals", "#result-1 .part", "#sample .block"])
def test_a_chart_is_saved_as_png_and_svg(page, block):
    name, drawing = saved(page, block, "SVG")
    assert "Source: Synthetic tracker: W3." in " ".join(svg_texts(drawing))
    if "result" in block:
        assert "aware" in svg_texts(drawing)
        assert page.locator("#result-1 .value").first.text_content() in svg_texts(drawing)
    picture_name, picture = saved(page, block, "PNG")
    assert picture_name == name.replace(".svg", ".png")
    assert picture.startswith(b"\x89PNG")
    assert int.from_bytes(picture[16:20]) == 1920


def test_odd_labels_stay_text_everywhere(opened, odd):
    with opened(odd) as page:
        expect(page).to_have_title("</title><i>P: <b>2")
        expect(page.locator(".result h3")).to_have_text(ODD_LABELS)
        expect(page.locator("#result-1 .intervals [scope=row] .name")).to_have_text(
            ["Total", *ODD_LABELS]
        )
        page.select_option("#banner", label="</select>")
        assert set(ODD_LABELS[::2]) & set(svg_texts(saved(page, "#result-1 .part", "SVG")[1]))
        name, drawing = saved(page, "#result-3 .intervals", "SVG")
        assert name == "q-x-intervals.svg"
        assert {"../x", "=1+1 (A)"} <= set(svg_texts(drawing))

        pasted = [row[0].removesuffix(" *") for row in copied(page, "#result-1 .intervals")]
        assert (pasted[0], pasted[4], pasted[7]) == ("../q · =1+1", "'=1+1 (A)", '"=2+2" (D)')
        markup = page.evaluate(CLIPBOARD, "text/html")
        assert "&lt;img src=x&gt;" in markup
        assert ">=1+1" not in markup
        assert page.locator("img, u").count() == 0


def test_print_has_every_chart_and_warning(opened, tracked, tmp_path, monkeypatch):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not on PATH")
    monkeypatch.setattr(render, "BIG_REPORT", 0)  # so that tables off the screen wait too
    with opened(tracked) as page:
        assert page.locator(".chart svg").count() < 6
        page.pdf(path=tmp_path / "report.pdf")
        assert page.locator("details[open]").count() == 0
    printed = subprocess.check_output(["pdftotext", tmp_path / "report.pdf", "-"], encoding="utf-8")
    assert printed.split().count("W1") == 5  # only the trends' axes name the first wave
    assert tracked.notices[-1].recommendation[:30] in " ".join(printed.split())
    assert printed.count("Isles (C)") >= 5
    assert "Copy table" not in printed


def test_the_keyboard_reaches_the_controls_and_buttons(page):
    reached = []
    while len(reached) < 20 and reached[-1:] != ["Copy table"]:
        page.keyboard.press("Tab")
        reached.append(
            page.evaluate("document.activeElement.id || document.activeElement.innerText")
        )
    assert reached[0] == "Skip to the results"
    assert {"search", "banner"} <= set(reached)
    page.keyboard.press("Enter")
    expect(page.locator("#toast")).to_contain_text("Table copied")


def test_a_screen_reader_gets_words_for_signs_and_charts(page):
    panel = page.locator("#result-1")
    panel.locator(".part").scroll_into_view_if_needed()
    expect(panel.locator("svg")).to_be_visible()
    heard = panel.aria_snapshot()
    for words in ("higher than everyone else", "small base", "not tested", "Trend by wave"):
        assert words in heard


def test_a_phone_never_scrolls_the_page_sideways(opened, tmp_path):
    report = analyse_wave(pages.wide(tmp_path))
    with opened(report, viewport={"width": 360, "height": 700}) as page:
        page.locator("#result-1 .scroll").first.scroll_into_view_if_needed()
        expect(page.locator("#result-1 .spills").first).to_have_attribute("tabindex", "0")
        assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_without_scripts_only_the_controls_and_drawn_charts_go(opened, tracked):
    with opened(tracked, java_script_enabled=False) as page:
        expect(page.locator(".findings li").first).to_contain_text("FAIL")
        expect(page.locator(".result:visible")).to_have_count(5)
        expect(page.locator("button:visible, input:visible, .chart:visible")).to_have_count(0)

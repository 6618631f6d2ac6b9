"""The Summary sheet: findings, links, what was run, and every result on Total."""

from collections import Counter
from collections.abc import Mapping
from math import isnan, nan
from pathlib import PurePath

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.errors import SEVERITIES
from turas_pipeline.outputs.workbook.book import Book, ResultSheet, row_height
from turas_pipeline.outputs.workbook.prose import write_facts, write_heading, write_title
from turas_pipeline.outputs.workbook.table_sheet import LIGHTS, YELLOW
from turas_pipeline.presentation.findings import key_findings
from turas_pipeline.presentation.methods.method_tests import adjustment_text, levels_text
from turas_pipeline.presentation.names import brief, code_and_wording, row_label
from turas_pipeline.presentation.numbers import (
    EFFECTIVE_BASE,
    WHOLE,
    counted,
    mean_digits,
    show_level,
    value_look,
)
from turas_pipeline.presentation.sheets.columns import change_look
from turas_pipeline.presentation.sheets.layouts import OTHER_SHEETS, TABLE_SHEETS
from turas_pipeline.presentation.wording import (
    STATISTICS,
    input_files,
    report_title,
    timestamp,
)

_TAGS = {
    "alarm": "Alert",
    "change": "Change",
    "result": "Result",
    "difference": "Difference",
    "caution": "Caution",
    "info": "Note",
}
_PURPOSES = {**OTHER_SHEETS, **{layout.name: layout.purpose for layout in TABLE_SHEETS}}
_ARROWS = {"Up": "▲", "Down": "▼"}
_TOP_WARNINGS = 5
_ROWS_ON_FIRST_PAGE = 6


def write_summary(
    book: Book, sheet: ResultSheet, report: WaveReport, table_rows: Mapping[str, int]
) -> None:
    """`table_rows` says where each question's table starts on the Crosstabs sheet."""
    sheet.set_widths([21, 38, 8, 9, 11, 11, 11, *[10, 3] * bool(len(report.changes)), 22])
    sheet.set_tab_color(book.colours["brand"])
    settings = report.study.settings
    write_title(book, sheet, report_title(report))
    byline = (settings.research_house, settings.analyst_name, f"{report.created:%d %B %Y}")
    sheet.paragraph("  ·  ".join(filter(None, byline)), book.note)
    _findings(book, sheet, report)

    write_heading(book, sheet, "Sheets")
    for other in book.workbook.worksheets()[1:]:
        sheet.link(0, other.name, other.name)
        sheet.paragraph(_PURPOSES[other.name], book.body, before=[book.link.text(other.name)])

    write_heading(book, sheet, "This analysis")
    write_facts(book, sheet, _facts(report))
    _warnings(book, sheet, report)
    _results(book, sheet, report, table_rows)


def _findings(book: Book, sheet: ResultSheet, report: WaveReport) -> None:
    findings = key_findings(report)
    if findings:
        write_heading(book, sheet, "Key findings")
    for finding in findings:
        pen = book.body.but(**LIGHTS["FAIL"]) if finding.tone == "alarm" else book.body
        sheet.paragraph(finding.text, pen, before=[pen.but(bold=True).text(_TAGS[finding.tone])])


def _facts(report: WaveReport) -> dict[str, str]:
    settings, profile, rows = report.study.settings, report.profile, report.rows
    cells = report.cells
    kinds = Counter(rows["statistic"].tolist())
    methods = {
        "margin of error or t interval": cells["lower"].notna(),
        "Wilson interval": cells["method"].str.contains("wilson", case=False),
        "bootstrap": cells["boot_lower"].notna(),
        "credible interval": cells["cred_lower"].notna(),
    }
    uses = {name: cells.loc[used, "row_key"].nunique() for name, used in methods.items()}
    files = {role: path.name for path, role in input_files(report).items() if role != "Data"} | {
        "Data": PurePath(profile.data_file).name
    }
    weighting = f"weighted by {profile.weight_variable}" if profile.weight_variable else ""
    tested = report.comparisons["p"].notna().any()
    return {
        "Analysis date": timestamp(report),
        **{f"{role} file": name for role, name in files.items()},
        "Respondents": f"{profile.respondents}, {weighting or 'not weighted'}",
        "Questions analysed": f"{rows['question_id'].nunique()}, in {counted(len(rows), 'row')} ("
        + "; ".join(f"{name}: {kinds[key]}" for key, name in STATISTICS.items())
        + f"). The limit is {settings.max_questions}.",
        "Methods applied": "; ".join(
            f"{name}: {counted(count, 'row')}" for name, count in uses.items() if count
        ),
        "Confidence level": show_level(settings.confidence_level, settings.decimal_separator),
        "Bootstrap iterations": str(settings.bootstrap_iterations) if uses["bootstrap"] else "",
        "Column tests": f"Two-sided, {levels_text(settings)}. {adjustment_text(settings)}"
        if tested
        else "None",
        "Effective sample size": "Used in every interval and test",
        "Decimal separator": "Comma" if settings.decimal_separator == "," else "Point",
    }


def _warnings(book: Book, sheet: ResultSheet, report: WaveReport) -> None:
    write_heading(book, sheet, "Warnings")
    counts = Counter(notice.severity for notice in report.notices)
    tally = ", ".join(f"{counts[name]} {name.lower()}" for name in SEVERITIES if counts[name])
    sheet.paragraph(
        f"{counted(counts.total(), 'warning')}: {tally}." if tally else "None.", book.body
    )
    kinds = Counter((notice.severity, notice.kind) for notice in report.notices)
    first = {(notice.severity, notice.kind): notice for notice in reversed(report.notices)}
    for key, count in list(kinds.items())[:_TOP_WARNINGS]:
        notice = first[key]
        names = (notice.question_id, notice.banner_column)
        place = ", ".join(brief(name) for name in names if not notice.message.startswith(name))
        text = f"{place}: " * bool(place) + notice.message
        text += f" ({count - 1} more of this kind.)" * (count > 1)
        tag = book.body.but(**{"bold": True, **LIGHTS.get(notice.severity, {})})
        sheet.paragraph(text, book.body, before=[tag.text(notice.severity)])


def _results(
    book: Book, sheet: ResultSheet, report: WaveReport, table_rows: Mapping[str, int]
) -> None:
    if len(report.rows) > _ROWS_ON_FIRST_PAGE:
        sheet.set_h_pagebreaks([sheet.row])
    write_heading(book, sheet, "Results on Total")
    changes = report.changes[report.changes["banner_group"] == "Total"]
    moves = {move.row_key: move for move in changes.itertuples()}
    tracked = bool(len(report.changes))
    figures = ["Base", "Effective base", "Result", "Lower limit", "Upper limit"]
    header = book.header.but(text_wrap=True, valign="bottom")
    right = header.but(align="right")
    sheet.add(
        [
            *map(header.text, ("Question", "Measure")),
            *map(right.text, figures + ["Change", ""] * tracked),
            header.but(align="left", indent=1).text("Warning"),
        ],
        row_height(2),
    )
    plain = book.ruled.but(text_wrap=True)
    digits, unlinked = mean_digits(report.cells), dict(table_rows)
    for cell in report.cells[report.cells["column"] == 0].itertuples():
        pen = plain.but(**YELLOW) if cell.warning else plain
        number = pen.but(align="right", text_wrap=False, shrink=True)
        places, label = digits.get(cell.row_key, 2), row_label(cell)
        label += f" (base: {cell.base_text})" if cell.base_text else ""
        look = value_look(cell.statistic, places)
        # One link a question keeps well within Excel's 65,530 a sheet.
        name = ""
        if cell.question_id in unlinked:
            code, wording = code_and_wording(cell)
            name = code or "See table"
            sheet.link(0, name, "Crosstabs", unlinked.pop(cell.question_id))
            if wording:
                sheet.paragraph(wording, book.body.but(bold=True), [book.link.text(name)])
                name = ""
        limits = (
            (cell.lower, cell.upper),
            (cell.boot_lower, cell.boot_upper),
            (cell.cred_lower, cell.cred_upper),
        )
        best = next((pair for pair in limits if not isnan(pair[0])), limits[0])
        row = [
            pen.but(underline=1, font_color=book.colours["brand-ink"]).text(name),
            pen.text(label),
            number.number(cell.base_n, WHOLE),
            number.number(cell.effective_n, EFFECTIVE_BASE),
            number.but(bold=True).number(cell.value, look),
            *map(number.numbers(look), best),
        ]
        if tracked:
            move = moves.get(cell.row_key)
            row += [
                number.number(move.change if move else nan, change_look(cell.statistic, places)),
                pen.text(_ARROWS.get(move.direction, "") if move else ""),
            ]
        texts = [name, label, *[None] * (len(row) - 2), cell.warning]
        sheet.add_wrapped([*row, pen.but(align="left", indent=1).text(cell.warning)], texts)
    sheet.add(height=6)
    sheet.paragraph(
        "Each link leads to a question's table. The limits are those of the margin of error; "
        "without one, the bootstrap's, or else the credible interval's."
        + " A change in a percentage is in points; ▲ and ▼ mark a significant one."
        * tracked,
        book.note,
    )

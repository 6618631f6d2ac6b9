"""The workbook inside a chart, which opens with Edit Data.

A deck has hundreds, and a spreadsheet library takes longer over each than all else on its slide.
"""

import re
from collections.abc import Sequence
from io import BytesIO
from math import isfinite
from typing import NamedTuple
from zipfile import ZipFile, ZipInfo

from xlsxwriter.utility import xl_col_to_name

from turas_pipeline.outputs.slides.ooxml.markup import DECLARATION, RELATIONSHIPS, SCHEMAS, escaped
from turas_pipeline.outputs.slides.ooxml.parts import content_types, relationships

_MAIN = f'xmlns="{SCHEMAS}/spreadsheetml/2006/main"'
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9a-fA-F]{4}_)")
_PLAIN, _PERCENT, _TEXT = range(3)  # the styles

_SAME_IN_ALL = {
    "[Content_Types].xml": content_types(
        {
            "/xl/workbook.xml": f"{_TYPE}.sheet.main+xml",
            "/xl/worksheets/sheet1.xml": f"{_TYPE}.worksheet+xml",
            "/xl/styles.xml": f"{_TYPE}.styles+xml",
        }
    ),
    "_rels/.rels": relationships([("officeDocument", "xl/workbook.xml")]),
    "xl/_rels/workbook.xml.rels": relationships(
        [("worksheet", "worksheets/sheet1.xml"), ("styles", "styles.xml")]
    ),
    "xl/workbook.xml": f'{DECLARATION}<workbook {_MAIN} xmlns:r="{RELATIONSHIPS}">'
    "<bookViews><workbookView/></bookViews>"
    '<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>',
    "xl/styles.xml": f"{DECLARATION}<styleSheet {_MAIN}>"
    '<numFmts count="1"><numFmt numFmtId="164" formatCode="0.0%"/></numFmts>'
    '<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>'
    '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0" quotePrefix="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
    "</styleSheet>",
}


class DataColumn(NamedTuple):
    """A number that is not finite leaves its cell empty."""

    heading: str
    values: Sequence[float] | Sequence[str]
    percent: bool = False


def cell_text(text: str) -> str:
    """Office reads _x0041_ as A, so text that looks like that is protected."""
    return _LOOKS_ESCAPED.sub("_x005F_", escaped(text).strip(" "))


def reference(column: int, first: int, last: int) -> str:
    name = xl_col_to_name(column)
    return f"Sheet1!${name}${first}" + (f":${name}${last}" if last > first else "")


def workbook(columns: Sequence[DataColumn]) -> bytes:
    """The headings in row 1, and the values under them."""
    names = [xl_col_to_name(number) for number in range(len(columns))]
    rows = []
    for number, values in enumerate(
        zip(*([c.heading, *c.values] for c in columns), strict=True), 1
    ):
        cells = (
            _cell(f"{name}{number}", value, column.percent)
            for name, value, column in zip(names, values, columns, strict=True)
        )
        rows.append(f'<row r="{number}">{"".join(cells)}</row>')
    sheet = (
        f'{DECLARATION}<worksheet {_MAIN}><dimension ref="A1:{names[-1]}{len(rows)}"/><cols>'
        '<col min="1" max="1" width="40" customWidth="1"/>'
        f'<col min="2" max="{len(columns)}" width="18" customWidth="1"/></cols>'
        f"<sheetData>{''.join(rows)}</sheetData></worksheet>"
    )
    content = BytesIO()
    with ZipFile(content, "w") as package:  # the deck compresses it
        for name, xml in (*_SAME_IN_ALL.items(), ("xl/worksheets/sheet1.xml", sheet)):
            package.writestr(ZipInfo(name), xml)
    return content.getvalue()


def _cell(place: str, value: float | str, percent: bool) -> str:
    if isinstance(value, str):
        text = f"<is><t>{cell_text(value)}</t></is>"
        return f'<c r="{place}" s="{_TEXT}" t="inlineStr">{text}</c>' if value else ""
    style = _PERCENT if percent else _PLAIN
    return f'<c r="{place}" s="{style}"><v>{value:.12g}</v></c>' if isfinite(value) else ""

"""What Excel requires of the parts that we write ourselves (ECMA-376 part 1, §18.3 and §18.4).

LibreOffice forgives a break of any of these, where Excel offers to repair the file.
"""

import re
from dataclasses import replace
from io import BytesIO
from itertools import pairwise
from math import isfinite
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

import numpy as np
import pytest
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from tests.outputs.workbooks import AWKWARD, with_settings, written

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
SPACE = "{http://www.w3.org/XML/1998/namespace}space"


@pytest.fixture(scope="module", params=["awkward tracker", "grids with commas"])
def parts(request, tracked, shops):
    if request.param == "grids with commas":
        report = with_settings(shops.report, decimal_separator=",")
    else:
        notes = np.resize([*AWKWARD, " padded ", "a\x00b\rc", "\uffff"], len(tracked.cells))
        cells = tracked.cells.assign(notes=notes, se=[np.inf, 1e-300, *tracked.cells["se"][2:]])
        report = with_settings(replace(tracked, cells=cells), project_name="&" * 300)
    with ZipFile(BytesIO(written(report))) as package:
        assert package.testzip() is None
        return {name: fromstring(package.read(name)) for name in package.namelist()}


def sheets(parts):
    return [root for name, root in parts.items() if re.fullmatch(r"xl/worksheets/\w+\.xml", name)]


def test_rows_and_cells_ascend_within_the_stated_extent(parts):
    for sheet in sheets(parts):
        *_, width, height = range_boundaries(sheet.find(f"{MAIN}dimension").get("ref"))
        rows = list(sheet.iter(f"{MAIN}row"))
        assert [int(row.get("r")) for row in rows] == list(range(1, height + 1))
        for row in rows:
            places = [coordinate_to_tuple(cell.get("r")) for cell in row]
            assert all(left < right for left, right in pairwise(places))
            assert all(at == int(row.get("r")) and column <= width for at, column in places)
            assert float(row.get("ht", 15)) <= 409


def test_every_cell_has_a_style_and_a_value_that_exist(parts):
    formats = parts["xl/styles.xml"].find(f"{MAIN}cellXfs")
    assert int(formats.get("count")) == len(formats)
    for cell in (cell for sheet in sheets(parts) for cell in sheet.iter(f"{MAIN}c")):
        assert int(cell.get("s")) < len(formats)
        assert [child.tag for child in cell] in ([], [f"{MAIN}v"])
        if cell.get("t") == "s":
            assert int(cell[0].text) < len(parts["xl/sharedStrings.xml"])
        elif len(cell):
            assert isfinite(float(cell[0].text))


def test_white_space_at_a_texts_ends_is_marked_to_be_kept(parts):
    texts = list(parts["xl/sharedStrings.xml"].iter(f"{MAIN}t"))
    padded = [each for each in texts if each.text != each.text.strip()]
    assert padded
    assert [each for each in texts if each.get(SPACE) == "preserve"] == padded


def test_a_printed_header_stays_within_excels_limit(parts):
    for sheet in sheets(parts):
        header, footer = sheet.find(f"{MAIN}headerFooter")
        assert max(len(header.text), len(footer.text)) <= 255

import zipfile

import pytest
import xlsxwriter
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from openpyxl import Workbook
from openpyxl.styles import Font

from turas_pipeline.config.sheets.grids import read_book
from turas_pipeline.errors import InputError
from turas_pipeline.readers.spreadsheets import sheet_xml, workbooks
from turas_pipeline.readers.spreadsheets.sheet_xml import column_letters
from turas_pipeline.readers.spreadsheets.workbooks import (
    UNSAVED_FORMULA,
    open_workbook,
    unreadable_cells,
)


def workbook(path, bold="A1", **cells):
    book = Workbook()
    for address, value in cells.items():
        book.active[address] = value
    book.active[bold].font = Font(bold=True)
    book.save(path)
    return path


def test_column_letters():
    assert [column_letters(i) for i in (0, 25, 26, 701, 16383)] == ["A", "Z", "AA", "ZZ", "XFD"]


def test_a_missing_file_gets_its_near_neighbour(tmp_path):
    workbook(tmp_path / "config.xlsx")
    with pytest.raises(InputError, match="Did you mean 'config"):
        open_workbook(tmp_path / "confg.xlsx")
    with pytest.raises(InputError, match="no folder"):
        open_workbook(tmp_path / "gone" / "config.xlsx")
    with pytest.raises(InputError, match="is a folder"):
        open_workbook(tmp_path)


@pytest.mark.parametrize(
    "damage",
    [
        lambda b: b"",
        lambda b: b"a,b\n1,2\n",
        lambda b: b[:2000],
        lambda b: b[:900] + bytes(1500) + b[2400:],
    ],
)
def test_a_damaged_file_is_refused(tmp_path, damage):
    path = workbook(tmp_path / "a.xlsx", A1="x")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match="damaged or is not a workbook"):
        read_book(path, ["Sheet"])


def test_an_encrypted_workbook_is_named_as_such(tmp_path):
    compound_file = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504)
    (tmp_path / "a.xlsx").write_bytes(compound_file + "EncryptedPackage".encode("utf-16-le"))
    with pytest.raises(InputError, match="password"):
        open_workbook(tmp_path / "a.xlsx")


def test_the_content_decides_the_format(tmp_path):
    with open_workbook(workbook(tmp_path / "a.xls", A1="x")) as book:
        assert book.get_sheet_by_index(0).to_python() == [["x"]]


def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A1="x")
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/big.xml", "x")
        archive.getinfo("xl/big.xml").file_size = workbooks.MOST_UNPACKED_BYTES
    with pytest.raises(InputError, match="more than 4 GB"):
        open_workbook(path)


@pytest.mark.parametrize("chunk", [1 << 22, 400])
def test_a_far_away_cell_is_refused_before_its_grid_is_allocated(tmp_path, monkeypatch, chunk):
    monkeypatch.setattr(sheet_xml, "CHUNK", chunk)
    with pytest.raises(InputError, match="column XFD and row 1048576"):
        open_workbook(workbook(tmp_path / "a.xlsx", A1=1, XFD1=1, A1048576=1))


@pytest.mark.parametrize("is_filled", [True, False])
def test_a_far_away_cell_in_an_ods_file(tmp_path, is_filled):
    book, table = OpenDocumentSpreadsheet(), Table(name="S")
    first, gap, last = TableRow(), TableRow(numberrowsrepeated=89998), TableRow()
    first.addElement(TableCell(valuetype="float", value=1))
    gap.addElement(TableCell())
    last.addElement(TableCell(numbercolumnsrepeated=701))
    last.addElement(TableCell(valuetype="float", value=1) if is_filled else TableCell())
    for row in (first, gap, last):
        table.addElement(row)
    book.spreadsheet.addElement(table)
    book.save(tmp_path / "a.ods")
    if is_filled:
        with pytest.raises(InputError, match="column ZZ and row 90000"):
            open_workbook(tmp_path / "a.ods")
    else:
        assert read_book(tmp_path / "a.ods", ["S"]).grids["S"].rows == {1: [1]}


def test_far_away_formatting_is_harmless(tmp_path):
    path = workbook(tmp_path / "a.xlsx", bold="XFD1048576", A1="x")
    assert read_book(path, ["sheet"]).grids["sheet"].rows == {1: ["x"]}


def test_errors_and_unsaved_formulas_are_found(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A1="x", B1="#REF!", C3="=1+1")
    assert unreadable_cells(path, "Sheet") == {(0, 1): "#REF!", (2, 2): UNSAVED_FORMULA}


def test_a_formula_with_a_saved_value_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet("S").write_formula("A1", "=1+1", None, 2)
    assert read_book(tmp_path / "a.xlsx", ["S"]).grids["S"].rows == {1: [2]}

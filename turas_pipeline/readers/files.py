"""Reading a data file of any format."""

from collections.abc import Collection
from pathlib import Path

from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.options import ReadOptions
from turas_pipeline.readers.spreadsheets.sheets import read_sheet
from turas_pipeline.readers.spreadsheets.workbooks import missing_file_remedy
from turas_pipeline.readers.table import Table
from turas_pipeline.readers.text.delimited import read_delimited
from turas_pipeline.readers.typed_files import read_labelled, read_parquet

_SIGNATURES = {
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"$FL2": "SPSS",
    b"$FL3": "SPSS",
    b"<stata_dta>": "Stata",
    b"PAR1\x15": "Parquet",
}
_SUFFIXES = {".sav": "SPSS", ".zsav": "SPSS", ".dta": "Stata", ".parquet": "Parquet"}


def read_data(
    path: Path,
    settings: ReadOptions,
    wanted: Collection[str] | None = None,
    expected: Collection[str] = (),
    header_only: bool = False,
) -> Table:
    """Read the `wanted` variables and sets, or all of them.

    `expected` are all the names that the study uses. They help to find the sheet, the separator
    and the header. The format goes by the file's content, since exports are often misnamed.
    """
    path, wanted = Path(path), () if header_only else wanted
    check_exists(path)
    try:
        with path.open("rb") as file:
            start = file.read(16)
        signed = (kind for mark, kind in _SIGNATURES.items() if start.startswith(mark))
        match next(signed, _SUFFIXES.get(path.suffix.lower())):
            case None:
                return read_delimited(path, settings, wanted, expected, header_only)
            case "workbook":
                return read_sheet(path, settings, wanted, expected, header_only)
            case "Parquet":
                return read_parquet(path, settings, wanted)
            case kind:
                return read_labelled(path, kind, settings, wanted)
    except OSError as error:
        problem = f"The file cannot be read ({error.strerror or error})."
        remedy = "Close it in other programs, check that you may read it, or export it again."
        raise InputError(Fault(path.name, "", problem, remedy)) from None


def check_exists(*paths: Path) -> None:
    faults = [
        Fault(path.name, "", "The data file does not exist.", missing_file_remedy(path))
        for path in paths
        if not path.is_file()
    ]
    if faults:
        raise InputError(*faults)

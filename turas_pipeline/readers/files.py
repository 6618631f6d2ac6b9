"""Reading a data file of any format."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import NamedTuple

from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.options import ReadOptions
from turas_pipeline.readers.spreadsheets.sheets import read_sheet
from turas_pipeline.readers.spreadsheets.workbooks import missing_file_remedy
from turas_pipeline.readers.table import Table
from turas_pipeline.readers.text.delimited import read_delimited
from turas_pipeline.readers.typed_files import read_labelled, read_parquet


class FileFormat(NamedTuple):
    read: Callable[..., Table]  # takes the arguments of `read_data` by name
    signatures: tuple[bytes, ...] = ()  # how such a file starts
    suffixes: tuple[str, ...] = ()  # for a file that has no known start


FORMATS = (
    FileFormat(read_sheet, (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")),
    FileFormat(partial(read_labelled, kind="SPSS"), (b"$FL2", b"$FL3"), (".sav", ".zsav")),
    FileFormat(partial(read_labelled, kind="Stata"), (b"<stata_dta>",), (".dta",)),
    FileFormat(read_parquet, (b"PAR1\x15",), (".parquet",)),
)  # any other file is read as text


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
        fitting = [known.read for known in FORMATS if start.startswith(known.signatures)]
        fitting += [known.read for known in FORMATS if path.suffix.lower() in known.suffixes]
        read = partial(next(iter(fitting), read_delimited), path, settings=settings, wanted=wanted)
        return read(expected=expected, header_only=header_only)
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

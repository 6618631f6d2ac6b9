"""Reading a data file of any format."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.archives import LOOSE_SUFFIXES, is_archive, unpacked
from turas_pipeline.readers.options import ReadOptions
from turas_pipeline.readers.rows.headers import known_names
from turas_pipeline.readers.spelling import listing
from turas_pipeline.readers.spreadsheets.sheets import read_sheet
from turas_pipeline.readers.spreadsheets.workbooks import missing_file_remedy
from turas_pipeline.readers.table import Table
from turas_pipeline.readers.text.delimited import read_delimited
from turas_pipeline.readers.typed_files import read_labelled, read_parquet


class FileFormat(NamedTuple):
    read: Callable[..., Table]  # takes the arguments of `read_data` by name
    signatures: tuple[bytes, ...] = ()  # how such a file starts
    suffixes: tuple[str, ...] = ()
    suffix_decides: bool = True  # for a file that has no known start; if nothing does, it is text


FORMATS = (
    FileFormat(read_sheet, (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"), (".xlsx", ".xls", ".ods"), False),
    FileFormat(partial(read_labelled, kind="SPSS"), (b"$FL2", b"$FL3"), (".sav", ".zsav")),
    FileFormat(partial(read_labelled, kind="SPSS portable"), (), (".por",)),
    FileFormat(partial(read_labelled, kind="Stata"), (b"<stata_dta>",), (".dta",)),
    FileFormat(partial(read_labelled, kind="SAS"), (bytes(12) + b"\xc2\xea",), (".sas7bdat",)),
    FileFormat(partial(read_labelled, kind="SAS transport"), (b"HEADER RECORD***",), (".xpt",)),
    FileFormat(read_parquet, (b"PAR1\x15",), (".parquet",)),
    FileFormat(read_delimited, (), (".csv", ".tsv")),
)
_LIBRARIES = ("pyarrow", "pyreadstat", "python-calamine")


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
    request = {"settings": settings, "wanted": wanted, "expected": expected}
    try:
        if _start(path).startswith(b"PK") and is_archive(path):
            return _read_archive(path, header_only=header_only, **request)
        return _read(path, header_only=header_only, **request)
    except OSError as error:
        problem = f"The file cannot be read ({error.strerror or error})."
        remedy = "Close it in other programs, check that you may read it, or export it again."
        raise InputError(Fault(path.name, "", problem, remedy)) from None


@cache
def reader_versions() -> dict[str, str]:
    """The libraries whose changes could change what is read from a file."""
    return {name: version(name) for name in _LIBRARIES}


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(16)


def _read(path: Path, **request: Any) -> Table:
    start, suffix = _start(path), path.suffix.lower()
    fitting = [known for known in FORMATS if start.startswith(known.signatures)]
    fitting += [known for known in FORMATS if known.suffix_decides and suffix in known.suffixes]
    return (fitting[0].read if fitting else read_delimited)(path, **request)


def _read_archive(path: Path, **request: Any) -> Table:
    with unpacked(path, [suffix for known in FORMATS for suffix in known.suffixes]) as files:
        name = _data_member(path, files, request) if len(files) > 1 else next(iter(files))
        shown = f"{path.name} ({name})"
        try:
            table = _read(files[name], **request)
        except InputError as error:
            raise InputError(*(replace(fault, file=shown) for fault in error.faults)) from None
    notices = tuple(
        replace(notice, message=notice.message.replace(files[name].name, shown, 1))
        for notice in table.notices
    )
    return replace(table, path=path, detected={"Unzipped": name, **table.detected}, notices=notices)


def _data_member(path: Path, files: dict[str, Path], request: dict[str, Any]) -> str:
    """The one that holds most of the study's variables."""
    known = dict.fromkeys(files, -1)
    for name, file in files.items():
        with suppress(InputError):
            header = _read(file, **{**request, "wanted": (), "header_only": True}).header
            known[name] = known_names(header, request["expected"])
    best = [name for name, count in known.items() if count == max(known.values())]
    best = [name for name in best if files[name].suffix not in LOOSE_SUFFIXES] or best
    if len(best) > 1:
        problem = f"The zip file holds {listing(best)}, and each could be the data."
        raise InputError(Fault(path.name, "", problem, "Unpack it, and name the file to use."))
    return best[0]


def check_exists(*paths: Path) -> None:
    faults = [
        Fault(path.name, "", "The data file does not exist.", missing_file_remedy(path))
        for path in paths
        if not path.is_file()
    ]
    if faults:
        raise InputError(*faults)

"""The character encoding of a text file."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from turas_pipeline.errors import Fault, InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NAMES = {"cp1252": "Windows-1252", "utf-8": "UTF-8"}
_ALIASES = {"ansi": "cp1252", "utf-8-bom": "utf-8", "utf-8-sig": "utf-8"}
_WESTERN_FALLBACK = "turas.western_fallback"
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]")
# Western text has no long runs of accents, and no daggers or low quotes inside its words.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4,}|[\x81\x8d\x8f\x90\x9d]|(?<=[a-z])[\x82-\x84\x86-\x8e\x98\x9b\x9f]"
    rb"|(?<=[A-Za-z])[\x82-\x84\x86-\x89\x8e\xb3\xb9](?=[a-z])"
)
_SAMPLE_BYTES = 2000
_UTF16_ZEROS, _UTF16_LEAN = 1 / 8, 4  # a share of zero bytes, this many times more on one side
_BINARY_CONTROLS = 1 / 25  # text has a smaller share of control characters
_UTF8_ACCENTS, _FOREIGN_ACCENTS = 1 / 6, 1 / 4  # shares of the bytes past ASCII that decide


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_WESTERN_FALLBACK, _as_western)


class Encoding(NamedTuple):
    codec: str
    errors: str = "strict"
    guess: str = ""  # a word that shows whether a guess was right

    @property
    def name(self) -> str:
        if self.errors == _WESTERN_FALLBACK:
            return "UTF-8 mixed with Windows-1252"
        return _NAMES.get(self.codec, self.codec.upper())


def chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            yield chunk


def encoding_fault(path: Path, problem: str) -> InputError:
    remedy = (
        "Set Data_Encoding to the file's encoding (such as windows-1252, windows-1251, mac_roman "
        "or shift_jis), or save it as CSV UTF-8."
    )
    return InputError(Fault(path.name, "", problem, remedy))


def find_encoding(path: Path, setting: str | None) -> Encoding:
    """A byte-order mark outranks the setting, since waves of one study may differ."""
    start = next(chunks(path), b"")[:_SAMPLE_BYTES]
    for mark, codec in _MARKS.items():
        if start.startswith(mark):
            return Encoding(codec)
    if setting and not start.startswith(codecs.BOM_UTF8):
        try:
            name = _ALIASES.get(setting.strip().lower(), setting)
            "a".encode(name)
        except (LookupError, ValueError):
            raise encoding_fault(path, f"Data_Encoding {setting!r} is not known.") from None
        return Encoding(codecs.lookup(name).name)
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(_UTF16_ZEROS * len(start), _UTF16_LEAN * min(even, odd)):
        return Encoding("utf-16-be" if even > odd else "utf-16-le")
    if len(re.findall(rb"[\0-\x08\x0e-\x19]", start)) > max(2, _BINARY_CONTROLS * len(start)):
        remedy = "Give a CSV, Excel, OpenDocument, SPSS, Stata, SAS or Parquet file."
        raise InputError(Fault(path.name, "", "This is not a data file of a known kind.", remedy))
    decoder, seen_utf8 = codecs.getincrementaldecoder("utf-8")(), False
    for chunk in chunks(path):
        try:
            seen_utf8 |= not decoder.decode(chunk).isascii()
        except UnicodeDecodeError as error:
            return _guess(path, error, seen_utf8)
    # A file may still end inside a letter: cut short, or on a Windows-1252 accent.
    return Encoding("utf-8", _WESTERN_FALLBACK if decoder.getstate()[0] else "strict")


def _guess(path: Path, error: UnicodeDecodeError, seen_utf8: bool) -> Encoding:
    sample, at = bytes(error.object), error.start
    word = re.split(rb"[\s,;\"]", sample[max(0, at - 20) : at])[-1]
    word += re.split(rb"[\r\n\t,;\"]", sample[at : at + 20])[0]
    shown = word.decode("cp1252", "replace")
    accents = len(sample) - len(sample.decode("ascii", "ignore"))
    if seen_utf8 or len(_UTF8_LETTER.findall(sample)) > _UTF8_ACCENTS * accents:
        return Encoding("utf-8", _WESTERN_FALLBACK, word.decode("utf-8", _WESTERN_FALLBACK))
    if sum(map(len, _NOT_WESTERN.findall(sample))) > _FOREIGN_ACCENTS * accents:
        problem = f"The text is neither UTF-8 nor Windows-1252: it would read as {shown!r}."
        raise encoding_fault(path, problem)
    return Encoding("cp1252", "replace", shown)

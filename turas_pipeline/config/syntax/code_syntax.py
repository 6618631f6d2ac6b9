"""The lists of codes typed in a config's cells."""

import re

from turas_pipeline.errors import TurasError

_STRAIGHT = re.compile(r'[ \t]*"((?:[^"]|"")*+)"[ \t]*(?:[,;\r\n]|\Z)')
# Word and Outlook turn straight quotes into curly ones.
_QUOTED = re.compile(r'[ \t]*["“„]((?:[^"“”]|"")*+)["”“][ \t]*(?:[,;\r\n]|\Z)')
_PLAIN = re.compile(r"([^,;\r\n]*)(?:[,;\r\n]|\Z)")
_UNCLOSED = re.compile(r'\s*["“„][^"“”]*\Z')
_NUMERAL = r"-?[0-9]+(?:\.[0-9]+)?"
_JOINED_NUMERALS = re.compile(
    rf"(?:c?\(|[\['‘’])?\s*{_NUMERAL}(?:(?:\s*(?:or|and|[&+/|])\s*|\s+){_NUMERAL})*\s*[)\]'’]?",
    re.IGNORECASE,
)


class CodeSyntaxError(TurasError):
    """A list of codes that cannot be split."""


def split_codes(text: str) -> list[str]:
    """Split on commas, semicolons and line ends; double quotes hold an item together.

    >>> split_codes('1, 2; "$50,000 or more",')
    ['1', '2', '$50,000 or more']
    """
    items, at = [], 0
    while at < len(text):
        if match := _STRAIGHT.match(text, at) or _QUOTED.match(text, at):
            items.append(match[1].replace('""', '"'))
        elif _UNCLOSED.match(text, at):
            raise CodeSyntaxError(f"The double quote in {text!r} is never closed.")
        else:
            match = _PLAIN.match(text, at)
            assert match  # it matches anywhere, if only the end
            items.append(match[1])
        at = match.end()
    return [item.strip() for item in items if item.strip()]


def mistyped_numbers(item: str) -> list[str]:
    """The numbers in an item that joins or wraps them in a way that lists of codes do not know.

    >>> [mistyped_numbers(item) for item in ("98 99", "4 or 5", "c(4", "'99", "99", "1 - 5")]
    [['98', '99'], ['4', '5'], ['4'], ['99'], [], []]
    """
    numbers = re.findall(_NUMERAL, item) if _JOINED_NUMERALS.fullmatch(item) else []
    return [] if numbers == [item] else numbers


def thousands_groups(number: str) -> list[str]:
    """The codes that Excel may have read as this one number.

    >>> thousands_groups("998999"), thousands_groups("999999"), thousands_groups("9998")
    (['998', '999'], [], [])
    """
    groups = re.findall("...", number) if re.fullmatch(r"([1-9][0-9]{2}){2,}", number) else []
    return groups if len(set(groups)) == len(groups) else []

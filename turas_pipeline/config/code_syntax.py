"""The lists of codes typed in a config's cells."""

import re

from turas_pipeline.config.faults import TurasError

# Word and Outlook turn straight quotes into curly ones.
_QUOTED = re.compile(r'[ \t]*["“„]((?:[^"“”]|"")*+)["”“][ \t]*(?:[,;\r\n]|\Z)')
_PLAIN = re.compile(r"([^,;\r\n]*)(?:[,;\r\n]|\Z)")
_UNCLOSED = re.compile(r'\s*["“„][^"“”]*\Z')


class CodeSyntaxError(TurasError):
    """A list of codes that cannot be split."""


def split_codes(text: str) -> list[str]:
    """Split on commas, semicolons and line ends; double quotes hold an item together.

    >>> split_codes('1, 2; "$50,000 or more",')
    ['1', '2', '$50,000 or more']
    """
    items, at = [], 0
    while at < len(text):
        if match := _QUOTED.match(text, at):
            items.append(match[1].replace('""', '"'))
        elif _UNCLOSED.match(text, at):
            raise CodeSyntaxError(f"The double quote in {text!r} is never closed.")
        else:
            match = _PLAIN.match(text, at)
            assert match  # it matches anywhere, if only the end
            items.append(match[1])
        at = match.end()
    return [item.strip() for item in items if item.strip()]

"""The columns that survey platforms add to every export."""

import re
from collections.abc import Iterable
from functools import cache

from turas_pipeline.words.lexicon import data_file


@cache
def _pattern(kind: str, platform: str = "") -> re.Pattern[str]:
    platforms = data_file("platforms")
    chosen = [platforms[platform]] if platform else platforms.values()
    choices = [pattern for lists in chosen for pattern in lists.get(kind, ())]
    return re.compile("|".join(f"(?:{choice})" for choice in choices) or "(?!)", re.IGNORECASE)


def platform_writes(kind: str, text: str) -> bool:
    """Whether a name or an answer is in any platform's `ids`, `records`, `status` or `tests`.

    >>> platform_writes("ids", "ResponseId"), platform_writes("tests", "Survey Preview")
    (True, True)
    """
    return bool(_pattern(kind).fullmatch(text.strip()))


def platform_records(names: Iterable[str]) -> set[str]:
    """Those of a file's columns that its platform wrote about the interview."""
    names = list(names)
    found = {name for name in names if platform_writes("records", name)}
    for platform in data_file("platforms"):
        if any(map(_pattern("marks", platform).fullmatch, names)):
            found.update(filter(_pattern("own", platform).fullmatch, names))
    return found

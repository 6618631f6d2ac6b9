"""How much room text takes. The reader's fonts are not at hand, so it is a cautious estimate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import ceil
from typing import TypeVar
from unicodedata import combining, east_asian_width

from turas_pipeline.outputs.slides.ooxml.markup import Paragraph

LEADING = 1.2  # a line's height, over the size of its type
_BOLD = 1.08
# In ems, near those of Arial.
_WIDTHS = {
    **dict.fromkeys("ijl'’|", 0.23),
    **dict.fromkeys(" \N{NO-BREAK SPACE}ftI.,:;![]/", 0.28),
    **dict.fromkeys("r-()“”*", 0.34),
    **dict.fromkeys("cksvxyz", 0.5),
    **dict.fromkeys("mM%", 0.87),
    **dict.fromkeys("W@…—▲▼", 1.0),
    "w": 0.73,
}
_NO_WIDER_THAN_ARIAL = ("arial", "helvetica", "calibri", "aptos", "times", "liberation", "roboto")
_OTHER_FONTS = 1.15

Item = TypeVar("Item")


@lru_cache(maxsize=65_536)
def _ems(text: str) -> float:
    return sum(_WIDTHS.get(letter) or _other_width(letter) for letter in text)


def _other_width(letter: str) -> float:
    if east_asian_width(letter) in "WF":
        return 1.0
    return 0 if combining(letter) else 0.72 if letter.isupper() else 0.57


@dataclass(frozen=True)
class Ruler:
    """Measures text in one font. `stretch` is that font's width over Arial's."""

    stretch: float

    @classmethod
    def for_font(cls, name: str) -> "Ruler":
        is_known = name.casefold().startswith(_NO_WIDER_THAN_ARIAL) and "Black" not in name
        return cls(1.02 if is_known else _OTHER_FONTS)

    def width(self, text: str, size: float, bold: bool = False) -> float:
        return _ems(text) * size * self.stretch * (_BOLD if bold else 1)

    def longest_word(self, text: str, size: float, bold: bool = False) -> float:
        return max((self.width(word, size, bold) for word in text.split()), default=0)

    def lines(self, text: str, size: float, width: float, bold: bool = False) -> int:
        room = max(1.0, width / (size * self.stretch * (_BOLD if bold else 1)))
        lines, used = 1, 0.0
        for length in map(_ems, text.split()):
            if used and used + length > room:
                lines, used = lines + 1, 0
            broken = max(0, ceil(length / room) - 1)
            lines, used = lines + broken, used + length - broken * room + _WIDTHS[" "]
        return lines

    def height(self, paragraphs: Sequence[Paragraph], width: float) -> float:
        total = 0.0
        for words, size, before, _, hang in paragraphs:
            counted = words[1:] if hang else words
            text, bold = "".join(each.text for each in counted), any(w.bold for w in counted)
            total += before + self.lines(text, size, width - hang, bold) * size * LEADING
        return total


def even_pages(items: Sequence[Item], most: int) -> list[Sequence[Item]]:
    """As few pages as will do, of much the same length.

    >>> even_pages("abcdefg", 6)
    ['abcd', 'efg']
    """
    each = ceil(len(items) / ceil(len(items) / max(1, most)))
    return [items[start : start + each] for start in range(0, len(items), each)]


def filled_pages(items: Sequence[Item], sizes: Sequence[float], room: float) -> list[list[Item]]:
    """The same for items of many sizes. One that is larger than a page stands alone.

    >>> filled_pages("abcd", [3, 3, 3, 3], 10)
    [['a', 'b'], ['c', 'd']]
    """

    def fill(limit: float) -> Iterator[list[Item]]:
        page: list[Item] = []
        used = 0.0
        for item, size in zip(items, sizes, strict=True):
            if page and used + size > limit:
                yield page
                page, used = [], 0
            page.append(item)
            used += size
        yield page

    fewest = list(fill(room))
    if len(fewest) == 1:
        return fewest
    tighter = (list(fill(room * tenths / 10)) for tenths in range(5, 10))
    return next((pages for pages in tighter if len(pages) == len(fewest)), fewest)

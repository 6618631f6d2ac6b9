"""The colours and fonts of a layout, by their names in its theme, so that they follow a new one."""

from collections.abc import Sequence
from math import dist
from typing import Any

from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import namespaces

from turas_pipeline.outputs.slides.design.fitting import Ruler
from turas_pipeline.outputs.slides.ooxml.chart import ChartInks
from turas_pipeline.outputs.slides.ooxml.markup import Colour
from turas_pipeline.presentation.palette import BLACK, WHITE, Rgb, contrast, parse

_NAMESPACES = namespaces("a", "p")
_SEEN, _READ, _READ_SMALL = 1.5, 3.0, 4.5  # against the slide: a bar, large text and small text
_TOLD_APART = 60  # the distance between two colours, in their red, green and blue


def first_found(path: str, *elements: Any) -> Any:
    """What a shape does not say, it inherits from the next in line."""
    found = (element.find(path, _NAMESPACES) for element in elements if element is not None)
    return next((each for each in found if each is not None), None)


class Theme:
    """`ink` is the colour of the layout's own text, so the deck reads on a dark slide too."""

    def __init__(self, layout: Any, text_styles: Sequence[Any]) -> None:
        master = layout.slide_master
        theme = parse_xml(master.part.part_related_by(RELATIONSHIP_TYPE.THEME).blob)
        own = first_found("p:clrMapOvr/a:overrideClrMapping", layout.element)
        mapping = first_found("p:clrMap", master.element) if own is None else own
        self._scheme, self._mapping = first_found(".//a:clrScheme", theme), dict(mapping.attrib)
        self.body, self.heading = (
            Ruler.for_font(first_found(f".//a:{font}/a:latin", theme).get("typeface", ""))
            for font in ("minorFont", "majorFont")
        )
        typed = first_found("a:defRPr/a:solidFill/*", *text_styles)
        self.ink = self._read(typed) or self._named("tx1")
        self._paper = self._background(layout.element, master.element)
        self.is_dark = contrast(self._paper, WHITE) > contrast(self._paper, BLACK)
        muted = self.faded(self.ink, 0.3)
        self.muted = muted if contrast(muted.rgb, self._paper) >= _READ_SMALL else self.ink
        self.rule = self.grey(0.2)
        self.chart_inks = ChartInks(self.ink, self.muted, self.rule)
        self.accents = self._accents()
        self.strong = self.legible(self.accents[0])
        warm = [each for each in self.accents if _is_warm(each.rgb)]
        self.bad = max(warm, key=lambda each: each.rgb[0] - each.rgb[1], default=self.accents[1])
        cool = (each for each in self.accents if each not in (*warm, self.bad))
        deep = (each for each in cool if contrast(each.rgb, self._paper) >= 2)
        self.good = next(deep, self.grey(0.9))
        self.bar = self._bar(self.accents[0])
        second = next(each for each in (*self.accents[1:], self.grey(0.5)) if each not in warm)
        self.summary_bar = self._bar(second)  # of Total or a net
        self.alarm = self.legible(self.bad) if warm else self.ink

    def faded(self, colour: Colour, share: float) -> Colour:
        """So much of the way to the slide's own lightness."""
        return colour._replace(lighter=round(-share if self.is_dark else share, 2))

    def legible(self, colour: Colour) -> Colour:
        """Deepened until it can be read as text."""
        shades = (self.faded(colour, -step / 10) for step in range(8))
        return next((s for s in shades if contrast(s.rgb, self._paper) >= _READ_SMALL), self.ink)

    def grey(self, depth: float) -> Colour:
        """So much of the way from the slide's own lightness."""
        ends = sorted(map(self._named, ("bg1", "tx1")), key=lambda end: sum(end.rgb))
        if self.is_dark:
            return ends[1]._replace(lighter=-round(0.85 * (1 - depth), 2))
        return ends[1]._replace(lighter=-round(0.85 * depth, 2))

    def _bar(self, colour: Colour) -> Colour:
        """Far enough from the ink for an error bar to show on it."""
        shades = [self.faded(colour, step / 20) for step in range(13)]
        return next((s for s in shades if contrast(s.rgb, self.ink.rgb) >= 4), shades[-1])

    def text_on(self, fill: Colour) -> Colour:
        return max(map(self._named, ("tx1", "bg1")), key=lambda ink: contrast(ink.rgb, fill.rgb))

    def _named(self, name: str) -> Colour:
        entry = first_found(f"a:{self._mapping.get(name, name)}/*", self._scheme)
        return Colour(name, parse(entry.get("lastClr") or entry.get("val")))

    def _read(self, element: Any) -> Colour | None:
        if element is None or not element.tag.endswith(("schemeClr", "srgbClr")):
            return None
        value = element.get("val")
        return self._named(value) if element.tag.endswith("schemeClr") else Colour("", parse(value))

    def _background(self, *slides: Any) -> Rgb:
        """A picture, or a colour that would hide the text, is taken for the ink's opposite."""
        background = first_found("p:cSld/p:bg", *slides)
        paths = ("p:bgPr/a:solidFill/*", "p:bgRef/*")
        for colour in filter(None, (self._read(first_found(path, background)) for path in paths)):
            if contrast(colour.rgb, self.ink.rgb) >= _READ:
                return colour.rgb
        return max(WHITE, BLACK, key=lambda paper: contrast(paper, self.ink.rgb))

    def _accents(self) -> list[Colour]:
        """Six that show on the slide and can be told apart, with greys for any that do not."""
        kept: list[Colour] = []
        for colour in (self._named(f"accent{number}") for number in range(1, 7)):
            is_new = all(dist(colour.rgb, other.rgb) > _TOLD_APART for other in kept)
            if is_new and contrast(colour.rgb, self._paper) >= _SEEN:
                kept.append(colour)
        return [*kept, *map(self.grey, (0.6, 0.9, 0.35, 0.75, 0.5, 1))][:6]


def _is_warm(colour: Rgb) -> bool:
    """A red or an orange reads as the bad end of a scale."""
    red, green, blue = colour
    return red > green + 30 and red > blue + 30

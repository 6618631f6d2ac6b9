"""The colours and fonts of a layout, by their names in its theme, so that they follow a new one."""

from collections.abc import Sequence
from math import dist
from typing import Any

from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml

from turas_pipeline.outputs.slides.design.backdrop import backdrop
from turas_pipeline.outputs.slides.design.fitting import Ruler
from turas_pipeline.outputs.slides.design.inheritance import first_found, share
from turas_pipeline.outputs.slides.ooxml.chart import ChartInks
from turas_pipeline.outputs.slides.ooxml.markup import EMU, Area, Colour
from turas_pipeline.presentation.palette import BLACK, WHITE, Rgb, contrast, parse

_SEEN, _READ_SMALL = 1.5, 4.5  # against the slide: a bar, and small text
_LOST = 2  # the contrast under which a template's own text is given another colour
_TOLD_APART = 60  # the distance between two colours, in their red, green and blue


class Theme:
    """`ink` is the colour of the layout's own text, or another where that would not show."""

    def __init__(
        self, layout: Any, styles: Sequence[Any], room: Area, slide: Area, scale: float
    ) -> None:
        self._layout, self._slide, self._unit = layout, slide, EMU * scale
        master = layout.slide_master
        theme = parse_xml(master.part.part_related_by(RELATIONSHIP_TYPE.THEME).blob)
        own = first_found("p:clrMapOvr/a:overrideClrMapping", layout.element)
        mapping = first_found("p:clrMap", master.element) if own is None else own
        self._scheme, self._mapping = first_found(".//a:clrScheme", theme), dict(mapping.attrib)
        self.body, self.heading = (
            Ruler.for_font(first_found(f".//a:{font}/a:latin", theme).get("typeface", ""))
            for font in ("minorFont", "majorFont")
        )
        dark, *_, light = sorted(
            map(self._named, ("tx1", "bg1", "tx2", "bg2")), key=lambda c: sum(c.rgb)
        )
        self._ends = dark, light if contrast(light.rgb, WHITE) < _SEEN else Colour("", WHITE)
        self.ink = self.mended_ink(styles, room) or self._ink_of(styles)
        opposite = max(WHITE, BLACK, key=lambda paper: contrast(paper, self.ink.rgb))
        self._paper = self._behind(room) or opposite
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

    def mended_ink(self, styles: Sequence[Any], area: Area) -> Colour | None:
        """A colour for text in these styles, if its own could not be read in this area."""
        paper = self._behind(area)
        if paper is None or contrast(paper, self._ink_of(styles).rgb) >= _LOST:
            return None
        return self.text_on(Colour("", paper))

    def faded(self, colour: Colour, by: float) -> Colour:
        """So much of the way to the slide's own lightness."""
        return colour._replace(lighter=round(-by if self.is_dark else by, 2))

    def legible(self, colour: Colour) -> Colour:
        """Deepened until it can be read as text."""
        shades = (self.faded(colour, -step / 10) for step in range(8))
        return next((s for s in shades if contrast(s.rgb, self._paper) >= _READ_SMALL), self.ink)

    def grey(self, depth: float) -> Colour:
        """So much of the way from the slide's own lightness."""
        light, reach = self._ends[1], 1 - depth if self.is_dark else depth
        return light._replace(lighter=-round(0.85 * reach, 2))

    def _bar(self, colour: Colour) -> Colour:
        """Far enough from the ink for an error bar to show on it."""
        shades = [self.faded(colour, step / 20) for step in range(13)]
        return next((s for s in shades if contrast(s.rgb, self.ink.rgb) >= 4), shades[-1])

    def text_on(self, fill: Colour) -> Colour:
        return max(self._ends, key=lambda ink: contrast(ink.rgb, fill.rgb))

    def _named(self, name: str) -> Colour:
        entry = first_found(f"a:{self._mapping.get(name, name)}/*", self._scheme)
        return Colour(name, parse(entry.get("lastClr") or entry.get("val")))

    def _read(self, element: Any) -> Colour | None:
        if element is None or not element.tag.endswith(("schemeClr", "srgbClr")):
            return None
        value = element.get("val")
        colour = (
            self._named(value) if element.tag.endswith("schemeClr") else Colour("", parse(value))
        )
        if (added := first_found("a:lumOff", element)) is not None:
            return colour._replace(lighter=share(added.get("val")))
        if (kept := first_found("a:lumMod", element)) is not None:
            return colour._replace(lighter=min(0, share(kept.get("val")) - 1))
        return colour

    def _ink_of(self, styles: Sequence[Any]) -> Colour:
        return self._read(first_found("a:defRPr/a:solidFill/*", *styles)) or self._named("tx1")

    def _behind(self, area: Area) -> Rgb | None:
        slide, part = (Area(*(x * self._unit for x in each)) for each in (self._slide, area))
        return backdrop(self._layout, slide, part, self._read)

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

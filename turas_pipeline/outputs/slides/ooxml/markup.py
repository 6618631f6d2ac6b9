"""Places, colours and text. Lengths are in points of a slide that is 540 high."""

import colorsys
import re
from collections.abc import Sequence
from typing import NamedTuple

from turas_pipeline.presentation.palette import Rgb

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
SCHEMAS = "http://schemas.openxmlformats.org"
RELATIONSHIPS = f"{SCHEMAS}/officeDocument/2006/relationships"
DRAWING_NAMESPACES = f'xmlns:a="{SCHEMAS}/drawingml/2006/main" xmlns:r="{RELATIONSHIPS}"'
SLIDE_NAMESPACES = f'{DRAWING_NAMESPACES} xmlns:p="{SCHEMAS}/presentationml/2006/main"'
EMU = 12_700  # in a point
NO_FILL, NO_LINE = "<a:noFill/>", "<a:ln><a:noFill/></a:ln>"

_UNWRITABLE = re.compile("[\x00-\x08\x0a-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Area(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def overlap(self, other: "Area") -> float:
        across = min(self.right, other.right) - max(self.left, other.left)
        down = min(self.bottom, other.bottom) - max(self.top, other.top)
        return max(0, across) * max(0, down)

    def upper(self, height: float) -> "Area":
        return self._replace(height=min(height, self.height))

    def below(self, height: float) -> "Area":
        """What is left under the first `height`."""
        return self._replace(top=self.top + height, height=max(0, self.height - height))

    def split(self, width: float, gap: float = 0) -> tuple["Area", "Area"]:
        """The first `width`, and what is left to the right of it."""
        rest = self._replace(left=self.left + width + gap, width=self.width - width - gap)
        return self._replace(width=width), rest


class Colour(NamedTuple):
    """A colour of the theme, or of its own if `name` is empty. `lighter` runs from -1 to 1."""

    name: str
    base: Rgb
    lighter: float = 0
    opacity: float = 1

    @property
    def _vivid(self) -> float:
        """A deep colour that is only made lighter turns garish."""
        return max(0.65, 1 - 2 * max(0, self.lighter))

    @property
    def rgb(self) -> Rgb:
        hue, light, saturation = colorsys.rgb_to_hls(*(each / 255 for each in self.base))
        light = light * (1 - abs(self.lighter)) + max(0, self.lighter)
        return tuple(
            round(255 * each) for each in colorsys.hls_to_rgb(hue, light, saturation * self._vivid)
        )

    @property
    def fill(self) -> str:
        changes = ""
        if self.lighter:
            changes += f'<a:lumMod val="{round(100_000 * (1 - abs(self.lighter)))}"/>'
        if self.lighter > 0:
            changes += f'<a:lumOff val="{round(100_000 * self.lighter)}"/>'
            changes += f'<a:satMod val="{round(100_000 * self._vivid)}"/>'
        if self.opacity < 1:
            changes += f'<a:alpha val="{round(100_000 * self.opacity)}"/>'
        tag, value = ("schemeClr", self.name) if self.name else ("srgbClr", bytes(self.base).hex())
        return f'<a:solidFill><a:{tag} val="{value}">{changes}</a:{tag}></a:solidFill>'


class Words(NamedTuple):
    """A run of text. Without a colour it takes that of its place."""

    text: str
    bold: bool = False
    colour: Colour | None = None


class Paragraph(NamedTuple):
    """With a `hang`, the text after a tab and on later lines starts that far in."""

    words: Sequence[Words]
    size: float
    before: float = 0
    align: str = "l"
    hang: float = 0


def paragraph(
    text: str,
    size: float,
    colour: Colour | None = None,
    *,
    bold: bool = False,
    before: float = 0,
    align: str = "l",
) -> Paragraph:
    return Paragraph([Words(text, bold, colour)], size, before, align)


def writable(text: str) -> str:
    """A space stands for each character that XML cannot hold, and for a line break."""
    return _UNWRITABLE.sub(" ", text)


def escaped(text: str) -> str:
    """For an element or an attribute."""
    text = writable(text).replace("&", "&amp;")
    return text.replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")


def emu(length: float, scale: float) -> int:
    return round(length * scale * EMU)


def font_size(size: float, scale: float) -> int:
    """In hundredths, to the half point."""
    return max(100, round(size * scale * 2) * 50)


def line_xml(colour: Colour, width: float, scale: float, tag: str = "ln") -> str:
    return f'<a:{tag} w="{emu(width, scale)}">{colour.fill}</a:{tag}>'


def place_xml(area: Area, scale: float, tag: str = "a:xfrm") -> str:
    left, top, width, height = (emu(each, scale) for each in area)
    return f'<{tag}><a:off x="{left}" y="{top}"/><a:ext cx="{width}" cy="{height}"/></{tag}>'


def paragraphs_xml(paragraphs: Sequence[Paragraph], scale: float, ink: Colour | None) -> str:
    """Spacing is spelt out, because the text was fitted to its place with this spacing."""
    parts = []
    for words, size, before, align, hang in paragraphs:
        sized, indent = f'sz="{font_size(size, scale)}"', emu(hang, scale)
        parts.append(
            f'<a:p><a:pPr marL="{indent}" indent="{-indent}" algn="{align}">'
            '<a:lnSpc><a:spcPct val="100000"/></a:lnSpc>'
            f'<a:spcBef><a:spcPts val="{round(before * scale * 100)}"/></a:spcBef>'
            '<a:spcAft><a:spcPts val="0"/></a:spcAft><a:buNone/>'
        )
        if hang:
            parts.append(f'<a:tabLst><a:tab pos="{indent}" algn="l"/></a:tabLst>')
        parts.append("</a:pPr>")
        for text, bold, own in words:
            if text:
                colour = own or ink
                parts.append(
                    f'<a:r><a:rPr {sized} b="{bold:d}" cap="none">{colour.fill if colour else ""}'
                    f"</a:rPr><a:t>{escaped(text)}</a:t></a:r>"
                )
        parts.append(f"<a:endParaRPr {sized}/></a:p>")
    return "".join(parts)

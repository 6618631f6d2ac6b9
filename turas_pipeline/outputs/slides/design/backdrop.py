"""The colour that lies behind a part of a layout.

Many dark templates are a dark picture or panel over a theme whose text is still black.
"""

from collections.abc import Callable
from functools import lru_cache
from io import BytesIO
from statistics import fmean
from typing import Any

from PIL import Image, ImageStat

from turas_pipeline.outputs.slides.design.inheritance import NAMESPACES, artwork, first_found, share
from turas_pipeline.outputs.slides.ooxml.markup import Area, Colour
from turas_pipeline.presentation.palette import Rgb

ReadColour = Callable[[Any], Colour | None]

_COVERS = 0.8  # of an area, for a shape to count as its backdrop
_SAMPLE = 32  # pixels each way
_EMBED = f"{{{NAMESPACES['r']}}}embed"


def backdrop(layout: Any, slide: Area, area: Area, read: ReadColour) -> Rgb | None:
    """None where it cannot be told. Both areas are in the file's own units."""
    for shape in reversed(artwork(layout)):
        frame = Area(shape.left, shape.top, shape.width, shape.height)
        if frame.overlap(area) >= _COVERS * area.width * area.height and _is_opaque(shape.element):
            fill = first_found("p:spPr", shape.element)
            holder = shape.element if first_found("p:blipFill", shape.element) is not None else fill
            return _filled(holder, shape.part, frame, area, read)
    for owner in (layout, layout.slide_master):
        if (background := first_found("p:cSld/p:bg/*", owner.element)) is not None:
            if background.get("idx") == "1001":  # the theme's plain fill, in this colour
                return _mean([read(first_found("*", background))])
            return _filled(background, owner.part, slide, area, read)
    return None


def _is_opaque(shape: Any) -> bool:
    alpha = first_found("p:spPr/a:solidFill/*/a:alpha", shape)
    is_clear = first_found("p:spPr/a:noFill", shape) is not None and shape.tag.endswith("}sp")
    return not is_clear and (alpha is None or share(alpha.get("val")) > 0.5)


def _filled(holder: Any, part: Any, frame: Area, area: Area, read: ReadColour) -> Rgb | None:
    if holder is None:
        return None
    picture = first_found("*/a:blip", holder)
    if picture is not None and picture.get(_EMBED) in part.rels:
        return _of_picture(part.related_part(picture.get(_EMBED)).blob, frame, area)
    paths = ("a:solidFill/*", "a:gradFill/a:gsLst/a:gs/*")
    return _mean([read(each) for path in paths for each in holder.findall(path, NAMESPACES)])


def _mean(colours: list[Colour | None]) -> Rgb | None:
    known = [colour.rgb for colour in colours if colour]
    return tuple(round(fmean(channel)) for channel in zip(*known, strict=True)) or None


def _of_picture(content: bytes, frame: Area, area: Area) -> Rgb | None:
    if (small := _thumbnail(content)) is None:
        return None
    left, right = _pixels(area.left - frame.left, area.right - frame.left, frame.width)
    top, bottom = _pixels(area.top - frame.top, area.bottom - frame.top, frame.height)
    *colour, opacity = ImageStat.Stat(small.crop((left, top, right, bottom))).mean
    return tuple(map(round, colour)) if opacity > 200 else None


@lru_cache(maxsize=4)  # every placeholder of a layout asks for the same picture
def _thumbnail(content: bytes) -> Image.Image | None:
    try:
        return Image.open(BytesIO(content)).convert("RGBA").resize((_SAMPLE, _SAMPLE))
    except (OSError, Image.DecompressionBombError):  # such as a drawing in EMF
        return None


def _pixels(start: float, end: float, length: float) -> tuple[int, int]:
    """A stretch of the picture as one pixel or more of its thumbnail."""
    first = min(_SAMPLE - 1, max(0, int(start / length * _SAMPLE)))
    return first, min(_SAMPLE, max(first + 1, int(end / length * _SAMPLE)))

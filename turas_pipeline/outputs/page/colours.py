"""The charts' colours, made from the study's. Each is a style: a fill and the text on it."""

from functools import cache
from math import dist

from turas_pipeline.presentation.palette import BLACK, WHITE, Rgb, contrast, mix, parse
from turas_pipeline.presentation.questions.charts import Stack

_BAD: Rgb = (178, 74, 38)
_BLUE: Rgb = (31, 95, 139)
_SLATE: Rgb = (96, 106, 120)
_MIDDLE: Rgb = (208, 213, 220)
_OFF_SCALE: Rgb = (236, 238, 241)
_FURTHER: tuple[Rgb, ...] = ((224, 164, 58), (136, 98, 168), (110, 168, 214), (196, 104, 128))
_PALEST = 0.36  # of a side's colour, next to the middle
_DEEPEST_SHADE = 0.9
_TOLD_APART = 70  # the distance between two colours, in their red, green and blue


def fills(colours: dict[str, str]) -> dict[str, str]:
    """The bars are pale enough for an interval to show on them."""
    shades = {
        "bar": mix(WHITE, parse(colours["brand-ink"]), 0.52),
        "summary-bar": mix(WHITE, parse(colours["accent-ink"]), 0.7),
    }
    return {name: _hex(colour) for name, colour in shades.items()}


def shade(colours: dict[str, str], depth: float) -> str:
    """`depth` runs from 0 to 1."""
    return _style(mix(WHITE, parse(colours["brand-ink"]), _DEEPEST_SHADE * round(depth, 2)))


def segment_styles(stack: Stack, colours: dict[str, str]) -> list[str]:
    brand, accent = parse(colours["brand-ink"]), parse(colours["accent-ink"])
    second = accent if dist(brand, accent) > _TOLD_APART else _SLATE
    sides = [segment.side for segment in stack.segments]
    if not stack.diverges:
        hues = (brand, second, *_FURTHER)
        found = [*hues, *(mix(WHITE, hue, _PALEST) for hue in hues)]
    else:
        # A red or orange brand would read as the bad end.
        is_warm = brand[0] == max(brand)
        low, high = (_BAD, _BLUE if is_warm else brand) if stack.judged else (second, brand)
        below, above = _ramp(low, sides.count(-1)), _ramp(high, sides.count(1))
        found = [*below, *[_MIDDLE] * sides.count(0), *reversed(above)]
    on_scale = iter(found)
    return [_style(_OFF_SCALE if side is None else next(on_scale)) for side in sides]


def _ramp(colour: Rgb, steps: int) -> list[Rgb]:
    """From the colour itself to its palest shade."""
    palest = _PALEST if steps > 2 else 0.5
    return [mix(WHITE, colour, 1 - (1 - palest) * i / max(1, steps - 1)) for i in range(steps)]


@cache
def _style(fill: Rgb) -> str:
    text = max(WHITE, BLACK, key=lambda ink: contrast(ink, fill))
    return f"background:{_hex(fill)};color:{_hex(text)}"


def _hex(colour: Rgb) -> str:
    return f"#{bytes(colour).hex()}"

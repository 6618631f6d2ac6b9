"""The charts' colours, made from the study's. Each is a style: a fill and the text on it."""

from colorsys import hls_to_rgb, rgb_to_hls
from functools import lru_cache
from math import dist

from turas_pipeline.presentation.palette import BLACK, WHITE, Rgb, contrast, mix, parse
from turas_pipeline.presentation.questions.charts import Stack

_BAD: Rgb = (178, 74, 38)
_BLUE: Rgb = (31, 95, 139)
_VIOLET: Rgb = (128, 84, 150)  # the end of a scale that is neither good nor bad
_SLATE: Rgb = (96, 106, 120)
_MIDDLE: Rgb = (208, 213, 220)
_OFF_SCALE: Rgb = (236, 238, 241)
_FURTHER: tuple[Rgb, ...] = ((224, 164, 58), (136, 98, 168), (110, 168, 214), (196, 104, 128))
_LINES: tuple[Rgb, ...] = ((160, 92, 0), _VIOLET, (184, 62, 104), (88, 120, 40))
_PALEST = 0.36  # of a side's colour, next to the middle
_DEEPEST_SHADE = 0.9
_TOLD_APART = 70  # the distance between two colours, in their red, green and blue


def fills(colours: dict[str, str]) -> dict[str, str]:
    """The style sheet's further colours. The bars are pale enough for an interval to show."""
    brand, accent = parse(colours["brand-ink"]), parse(colours["accent-ink"])
    shades = {"bar": _tint(brand, 0.5), "summary-bar": mix(WHITE, accent, 0.6)}
    # A line's colour is also that of its name, so the accent is darkened to be read as text.
    lines = (brand, mix(_second(brand, accent), BLACK, 0.18), *_LINES)
    shades |= {f"line-{number}": hue for number, hue in enumerate(lines)}
    return {name: _hex(colour) for name, colour in shades.items()}


def shade(colours: dict[str, str], depth: float) -> str:
    """`depth` runs from 0 to 1."""
    return _style(_tint(parse(colours["brand-ink"]), _DEEPEST_SHADE * round(depth, 2)))


def segment_styles(stack: Stack, colours: dict[str, str]) -> list[str]:
    brand, accent = parse(colours["brand-ink"]), parse(colours["accent-ink"])
    sides = [segment.side for segment in stack.segments]
    if not stack.diverges:
        hues = (brand, _second(brand, accent), *_FURTHER)
        found = [*hues, *(_tint(hue, _PALEST) for hue in hues)]
    else:
        # A red or orange brand would read as the bad end.
        is_warm = brand[0] == max(brand)
        high = _BLUE if is_warm else brand
        low = _BAD if stack.judged else _second(high, _VIOLET)
        below, above = _ramp(low, sides.count(-1)), _ramp(high, sides.count(1))
        found = [*below, *[_MIDDLE] * sides.count(0), *reversed(above)]
    on_scale = iter(found)
    return [_style(_OFF_SCALE if side is None else next(on_scale)) for side in sides]


def _second(first: Rgb, wanted: Rgb) -> Rgb:
    return wanted if dist(first, wanted) > _TOLD_APART else _SLATE


@lru_cache(maxsize=2**10)
def _tint(colour: Rgb, strength: float) -> Rgb:
    """Paler, with its saturation kept: mixed with white, a dark blue turns grey."""
    hue, lightness, saturation = rgb_to_hls(*(channel / 255 for channel in colour))
    paler = hls_to_rgb(hue, 1 - (1 - lightness) * strength, saturation)
    return tuple(round(255 * channel) for channel in paler)


def _ramp(colour: Rgb, steps: int) -> list[Rgb]:
    """From the colour itself to its palest shade."""
    palest = _PALEST if steps > 2 else 0.5
    return [_tint(colour, 1 - (1 - palest) * i / max(1, steps - 1)) for i in range(steps)]


@lru_cache(maxsize=2**10)
def _style(fill: Rgb) -> str:
    text = max(WHITE, BLACK, key=lambda ink: contrast(ink, fill))
    return f"background:{_hex(fill)};color:{_hex(text)}"


def _hex(colour: Rgb) -> str:
    return f"#{bytes(colour).hex()}"

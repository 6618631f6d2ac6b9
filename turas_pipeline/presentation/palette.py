"""The study's colours, made readable whatever they are (contrast as WCAG 2 defines it)."""

from turas_pipeline.config.settings import Settings

Rgb = tuple[int, ...]

WHITE: Rgb = (255, 255, 255)
BLACK: Rgb = (0, 0, 0)
# Above the 4.5 asked of text and the 3 asked of a chart's marks, to hold on tinted rows too.
TEXT_CONTRAST = 5.5
MARK_CONTRAST = 3.4


def palette(settings: Settings) -> dict[str, str]:
    """The style sheet's colour variables. Only numbers parsed from the settings reach it."""
    brand, accent = parse(settings.brand_colour), parse(settings.accent_colour)
    ink = _darken(brand, TEXT_CONTRAST)
    colours = {
        "brand": brand,
        "on-brand": max(WHITE, BLACK, key=lambda text: contrast(text, brand)),
        "brand-ink": ink,
        "brand-tint": mix(WHITE, ink, 0.06),
        "accent": accent,
        "accent-ink": _darken(accent, MARK_CONTRAST),
    }
    return {name: f"#{bytes(colour).hex()}" for name, colour in colours.items()}


def shade(colours: dict[str, str], depth: float) -> tuple[str, str]:
    """The fill of a shaded cell, for a depth from 0 to 1, and the colour of text on it."""
    fill = mix(WHITE, parse(colours["brand-ink"]), depth)
    ink = max(WHITE, BLACK, key=lambda text: contrast(text, fill))
    return f"#{bytes(fill).hex()}", f"#{bytes(ink).hex()}"


def parse(text: str) -> Rgb:
    return tuple(bytes.fromhex(text.removeprefix("#")))


def mix(first: Rgb, second: Rgb, share: float) -> Rgb:
    return tuple(round(a + (b - a) * share) for a, b in zip(first, second, strict=True))


def _darken(colour: Rgb, least: float) -> Rgb:
    shades = (mix(colour, BLACK, step / 50) for step in range(51))
    return next(shade for shade in shades if contrast(shade, WHITE) >= least)


def contrast(first: Rgb, second: Rgb) -> float:
    darker, lighter = sorted((_luminance(first), _luminance(second)))
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(colour: Rgb) -> float:
    shares = (channel / 255 for channel in colour)
    red, green, blue = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue

"""What stands beside a chart: large figures, and differences in words."""

from collections.abc import Sequence

from turas_pipeline.outputs.slides.canvas import Slide, shortened
from turas_pipeline.outputs.slides.charts.labels import arrow
from turas_pipeline.outputs.slides.design.fitting import even_pages
from turas_pipeline.outputs.slides.design.layouts import COMMENT
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.ooxml.markup import Area, Paragraph, paragraph
from turas_pipeline.presentation.names import brief
from turas_pipeline.presentation.questions.contrasts import Contrast, total_change
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.results.cells import HIDDEN, STAR, UNTESTED
from turas_pipeline.presentation.results.rows import ShownRow

GUTTER, HEADING = 32, 22
DIFFERENCES = "Significant differences"
NO_DIFFERENCE = "None between the banner's columns."
_NARROWEST_SCORE = 135


def beside(body: Area, share: float = 0.68) -> tuple[Area, Area]:
    return body.split(share * body.width - GUTTER / 2, GUTTER)


def divide(slide: Slide, side: Area) -> None:
    slide.rule(side._replace(left=side.left - GUTTER / 2, width=0))


def heading(text: str, theme: Theme) -> Paragraph:
    return paragraph(text, 12, theme.strong, bold=True)


def with_heading(slide: Slide, area: Area, text: str) -> None:
    """`area.below(HEADING)` is left for what it names."""
    text = shortened(text, slide.theme.body, 13, area.width, 1)
    slide.text("Heading", area.upper(16), [heading(text, slide.theme)])


def figure_text(row: ShownRow) -> str:
    return row.text + STAR * row.small[0] if row.text else HIDDEN if row.hidden[0] else UNTESTED


def draw_scores(slide: Slide, area: Area, entries: Sequence[Labelled], level: str) -> Area:
    """As many rows of large figures as fit. What is left under them is returned."""
    if not entries:
        return area
    across = max(1, int(area.width // _NARROWEST_SCORE))
    for line in even_pages(entries, across):
        width = area.width / min(across, len(entries))
        tiles = [_score(entry, width - 10, level, slide.theme) for entry in line]
        names = max(slide.theme.body.height(tile[:1], width - 10) for tile in tiles)
        figures = max(slide.theme.body.height(tile[1:], width - 10) for tile in tiles)
        if names + figures > area.height:
            break
        for number, tile in enumerate(tiles):
            # The figures stand level, however many lines their names take.
            drop = names - slide.theme.body.height(tile[:1], width - 10)
            place = Area(area.left + number * width, area.top, width - 10, names + figures)
            slide.text("Score", place.below(drop), tile)
        area = area.below(names + figures + 18)
    return area


def _score(entry: Labelled, width: float, level: str, theme: Theme) -> list[Paragraph]:
    label, row = entry
    figure = figure_text(row)
    size = min(32, int(width / theme.body.width(figure, 1, bold=True)))
    tile = [
        paragraph(shortened(label, theme.body, 12, width, 3), 12),
        paragraph(figure, size, theme.strong, bold=True),
    ]
    if span := row.figures.span(*row.total_limits):
        tile.append(paragraph(f"{level} interval {span}", 10, theme.muted))
    if change := total_change(row):
        said = f"{change.change}{row.figures.change_unit} on {change.baseline_wave}"
        if arrow(change):
            tile.append(paragraph(f"{arrow(change)} {said}", 10, bold=True, before=2))
        else:
            tile.append(paragraph(f"{said}, {change.direction.lower()}", 10, theme.muted, before=2))
    return tile


def draw_contrasts(
    slide: Slide, area: Area, title: str, found: Sequence[Contrast], otherwise: str = ""
) -> None:
    """The first of them that fit, under their rows' names, and a count of the rest."""
    theme = slide.theme

    def said(count: int, size: float) -> list[Paragraph]:
        by_row: dict[str, list[str]] = {}
        for contrast in found[:count]:
            by_row.setdefault(contrast.label, []).append(contrast.text)
        lines = [heading(title, theme)]
        for label, texts in by_row.items():
            lines.append(paragraph(brief(label), size, bold=True, before=size - 3))
            lines += (paragraph(text, size, before=2) for text in texts)
        left = len(found) - count
        last = (
            f"The workbook has {left}{' more' * bool(count)}." if left else otherwise * (not found)
        )
        return lines + [paragraph(last, size, theme.muted, before=6)] * bool(last)

    def fits(lines: list[Paragraph]) -> bool:
        return theme.body.height(lines, area.width) <= area.height

    if not found and not otherwise:
        return
    most = min(len(found), int(area.height // 12))
    tries = ((most, 12), (most, 11), *((count, 10) for count in range(most, -1, -1)))
    if lines := next(filter(fits, (said(*each) for each in tries)), None):
        slide.text(COMMENT, area, lines)

"""What stands beside a chart: large figures, and differences in words."""

from collections.abc import Sequence

from turas_pipeline.outputs.slides.canvas import Slide, shortened
from turas_pipeline.outputs.slides.charts.labels import arrow
from turas_pipeline.outputs.slides.design.fitting import even_pages, filled_pages
from turas_pipeline.outputs.slides.design.layouts import COMMENT
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.ooxml.markup import Area, Paragraph, paragraph
from turas_pipeline.presentation.names import brief, wave_name
from turas_pipeline.presentation.questions.contrasts import Contrast, total_change
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.results.cells import HIDDEN, STAR, UNTESTED
from turas_pipeline.presentation.results.rows import ShownRow

GUTTER, HEADING = 32, 22
DIFFERENCES = "Significant differences"
OTHER_DIFFERENCES = "Other significant differences"
_NARROWEST_SCORE, _SMALLEST = 135, 11


def beside(body: Area, share: float = 0.68) -> tuple[Area, Area]:
    return body.split(share * body.width - GUTTER / 2, GUTTER)


def divide(slide: Slide, side: Area) -> None:
    slide.rule(side._replace(left=side.left - GUTTER / 2, width=0))


def heading(text: str, theme: Theme) -> Paragraph:
    return paragraph(text, 13, theme.strong, bold=True)


def with_heading(slide: Slide, area: Area, text: str) -> None:
    """`area.below(HEADING)` is left for what it names."""
    ruler = slide.theme.body
    size = 13 if ruler.width(text, 13, bold=True) <= area.width else _SMALLEST
    said = heading(shortened(text, ruler, size + 1, area.width, 1), slide.theme)
    slide.text("Heading", area.upper(16), [said._replace(size=size)])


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
        said = f"{change.change}{row.figures.change_unit} on {wave_name(change.baseline_wave)}"
        if arrow(change):
            tile.append(paragraph(f"{arrow(change)} {said}", 10, bold=True, before=2))
        else:
            tile.append(paragraph(f"{said}, {change.direction.lower()}", 10, theme.muted, before=2))
    if change and change.verdict:
        colour = theme.alarm if change.verdict == "FAIL" else theme.muted
        tile.append(paragraph(f"Regression check: {change.verdict}", 10, colour, before=2))
    return tile


def draw_contrasts(
    slide: Slide, area: Area, title: str, found: Sequence[Contrast], closing: str = ""
) -> int:
    """The first of them that fit, with a count of the rest, which is returned."""
    if not found and not closing:
        return 0
    theme, most = slide.theme, min(len(found), int(area.height // 14))
    whole = [(size, closing) for size in (13, 12, _SMALLEST)] + [(_SMALLEST, "")]
    tries = [(most, size, last) for size, last in whole if most == len(found)]
    fewer = range(min(most, len(found) - 1), -1, -1)
    tries += ((n, _SMALLEST, _in_the_workbook(len(found) - n, n)) for n in fewer)
    for count, size, last in tries:
        lines = [heading(title, theme), *_said(found[:count], size)] if found else []
        lines += [paragraph(last, size, theme.muted, before=6)] * bool(last)
        if lines and theme.body.height(lines, area.width) <= area.height + 0.01:
            slide.text(COMMENT, area, lines)
            return len(found) - count
    return len(found)


def contrasts_height(width: float, title: str, found: Sequence[Contrast], theme: Theme) -> float:
    """The least that holds them all."""
    return theme.body.height([heading(title, theme), *_said(found, _SMALLEST)], width)


def draw_in_columns(slide: Slide, area: Area, found: Sequence[Contrast]) -> None:
    """On a slide of their own: the first of them that fit in two columns."""
    theme, room = slide.theme, area.below(HEADING - 8)
    columns = beside(room.upper(room.height - 20), 0.5)
    width, height = columns[0].width, columns[0].height
    for count in range(min(len(found), int(height // 8)), 0, -1):
        blocks = [_said(own, 12) for own in _by_row(found[:count])]
        pages = filled_pages(blocks, [theme.body.height(b, width) for b in blocks], height)
        if len(pages) <= len(columns):
            break
    with_heading(slide, area, DIFFERENCES)
    for column, page in zip(columns, pages, strict=False):
        slide.text(COMMENT, column, [line for block in page for line in block])
    if count < len(found):
        rest = paragraph(_in_the_workbook(len(found) - count, count), 12, theme.muted)
        slide.text("More", room.below(height + 4), [rest])


def _in_the_workbook(left: int, told: int) -> str:
    return f"The workbook has {left}{' more' * bool(told)}."


def _by_row(found: Sequence[Contrast]) -> list[list[Contrast]]:
    by_row: dict[ShownRow, list[Contrast]] = {}
    for contrast in found:
        by_row.setdefault(contrast.row, []).append(contrast)
    return list(by_row.values())


def _said(found: Sequence[Contrast], size: float) -> list[Paragraph]:
    lines = []
    for own in _by_row(found):
        lines.append(paragraph(brief(own[0].label), size, bold=True, before=size - 4))
        lines += (paragraph(each.text, size, before=2) for each in own)
    return lines

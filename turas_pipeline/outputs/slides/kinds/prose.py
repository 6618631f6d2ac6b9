"""The slides of words: the cover, a section's heading, the key findings and the method."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from turas_pipeline.outputs.slides.canvas import Slide, of_pages, shortened
from turas_pipeline.outputs.slides.design.fitting import even_pages, filled_pages
from turas_pipeline.outputs.slides.design.layouts import CONTENT
from turas_pipeline.outputs.slides.design.template import DeckTemplate
from turas_pipeline.outputs.slides.ooxml.markup import Paragraph, Words, paragraph
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import counted

KEY_FINDINGS, METHOD = "Key findings", "Method"
_CAVEATS = "Before you quote these results"
_MOST_FINDINGS, _AS_MANY_AS_FIT = 5, 100  # on a slide
_MOST_LINES = 10  # of one paragraph
_FEW_CAVEATS = 2


class _Entry(NamedTuple):
    tag: Words
    text: str
    small_print: str = ""


def cover(shown: Presentation, template: DeckTemplate) -> Slide:
    slide = Slide(template, template.layouts.cover, shown.title)
    size = counted(shown.sample.respondents, "respondent", shown.settings.decimal_separator)
    lines, layout = [size, "  ·  ".join(shown.byline)], template.layouts.cover
    if CONTENT in layout.holders:
        slide.fill(CONTENT, lines, slide.theme.body, 24)
    elif layout.room.height > 60:
        slide.text("Subtitle", layout.room, [paragraph(line, 18) for line in lines])
    return slide


def section(title: str, questions: int, shown: Presentation, template: DeckTemplate) -> Slide:
    slide = Slide(template, template.layouts.section, title)
    count = counted(questions, "question", shown.settings.decimal_separator)
    slide.fill(CONTENT, [count], slide.theme.body, 24)
    return slide


def key_findings(shown: Presentation, template: DeckTemplate) -> Iterator[Slide]:
    theme = template.layouts.text.theme
    colours = {"alarm": theme.alarm, "caution": theme.muted, "info": theme.muted}
    results: list[_Entry] = []
    caveats: list[_Entry] = []
    for finding in shown.findings:
        tag = Words(finding.tag, True, colours.get(finding.tone, theme.strong))
        base = f"Base: {finding.base}." if finding.base else ""
        text = finding.text.removesuffix(f" {base}").removesuffix(" Same base.")
        is_caveat = finding.tone in ("caution", "info")
        (caveats if is_caveat else results).append(_Entry(tag, text, base))
    sizes = (18, 17, 16, 15)
    if len(caveats) <= _FEW_CAVEATS or not results:  # a slide of their own would be nearly empty
        most = _MOST_FINDINGS + len(caveats)
        yield from _tagged(KEY_FINDINGS, [*results, *caveats], sizes, most, template)
        return
    yield from _tagged(KEY_FINDINGS, results, sizes, _MOST_FINDINGS, template)
    yield from _tagged(_CAVEATS, caveats, sizes, _AS_MANY_AS_FIT, template)


def method(shown: Presentation, template: DeckTemplate) -> Iterator[Slide]:
    theme = template.layouts.text.theme
    tiles = shown.sample.tiles
    precision = [name for name in ("Effective sample", "Design effect") if name in tiles]
    parts = {
        "Sample": [shown.sample.sentence],
        "Precision": [" ".join(f"{name}: {tiles[name]}." for name in precision)],
        "Intervals": [" ".join(shown.methods[0].paragraphs)],
        "Tests": [shown.test_footer],
        "Marks": [" ".join(shown.legend)],
        "Details": ["The workbook has every figure, every test and the full methods."],
    }
    entries = [
        _Entry(Words(name, True, theme.strong), text)
        for name, own in parts.items()
        for text in own
        if text
    ]
    return _tagged(METHOD, entries, (15, 14, 13, 12), _AS_MANY_AS_FIT, template)


def _tagged(
    title: str, entries: Sequence[_Entry], sizes: Sequence[int], most: int, template: DeckTemplate
) -> Iterator[Slide]:
    """Each text beside its tag, in the largest type that takes no more slides than the smallest."""
    layout = template.layouts.text
    room, theme = layout.room, layout.theme

    def paged(size: int) -> list[Sequence[list[Paragraph]]]:
        hang = max(theme.body.width(entry.tag.text, size, bold=True) for entry in entries) + 22
        blocks = []
        for tag, text, small_print in entries:
            text, small_print = (
                shortened(each, theme.body, size, room.width - hang, _MOST_LINES)
                for each in (text, small_print)
            )
            words = [tag._replace(text=f"{tag.text}\t"), Words(text)]
            blocks.append([Paragraph(words, size, before=2 * size - 16, hang=hang)])
            if small_print:
                words = [Words("\t"), Words(small_print, colour=theme.muted)]
                blocks[-1].append(Paragraph(words, 11, before=2, hang=hang))
        heights = [theme.body.height(block, room.width) for block in blocks]
        whole = filled_pages(blocks, heights, room.height)
        return [part for page in whole for part in even_pages(page, most)]

    pages = min(map(paged, sizes), key=len) if entries else []
    for number, page in enumerate(pages):
        slide = Slide(template, layout, of_pages(title, number, len(pages)))
        slide.text(CONTENT, room, [line for block in page for line in block])
        yield slide

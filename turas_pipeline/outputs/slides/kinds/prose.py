"""The slides of words: the cover, a section's heading, the key findings and the method."""

from collections.abc import Iterator, Sequence

from turas_pipeline.outputs.slides.canvas import Slide, shortened
from turas_pipeline.outputs.slides.design.fitting import filled_pages
from turas_pipeline.outputs.slides.design.layouts import CONTENT
from turas_pipeline.outputs.slides.design.template import DeckTemplate
from turas_pipeline.outputs.slides.ooxml.markup import Paragraph, Words, paragraph
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.numbers import counted

KEY_FINDINGS, METHOD = "Key findings", "Method"
_MOST_LINES = 10  # of one paragraph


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
    theme = template.themes[template.layouts.text]
    colours = {"alarm": theme.alarm, "caution": theme.muted, "info": theme.muted}
    entries = [
        (Words(finding.tag, True, colours.get(finding.tone, theme.strong)), finding.text)
        for finding in shown.findings
    ]
    return _tagged(KEY_FINDINGS, entries, (17, 16, 15, 14), template)


def method(shown: Presentation, template: DeckTemplate) -> Iterator[Slide]:
    theme = template.themes[template.layouts.text]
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
        (Words(name, True, theme.strong), text)
        for name, own in parts.items()
        for text in own
        if text
    ]
    return _tagged(METHOD, entries, (14, 13, 12), template)


def _tagged(
    title: str, entries: Sequence[tuple[Words, str]], sizes: Sequence[int], template: DeckTemplate
) -> Iterator[Slide]:
    """Each text beside its tag, in the largest type that takes no more slides than the smallest."""
    layout = template.layouts.text
    room, ruler = layout.room, template.themes[layout].body

    def paged(size: int) -> list[list[Paragraph]]:
        hang = max(ruler.width(tag.text, size, bold=True) for tag, _ in entries) + 18
        said = []
        for tag, text in entries:
            short = shortened(text, ruler, size, room.width - hang, _MOST_LINES)
            words = [tag._replace(text=f"{tag.text}\t"), Words(short)]
            said.append(Paragraph(words, size, before=size * 0.8, hang=hang))
        return filled_pages(said, [ruler.height([each], room.width) for each in said], room.height)

    pages = min(map(paged, sizes), key=len) if entries else []
    for number, page in enumerate(pages, 1):
        slide = Slide(template, layout, title + f" ({number} of {len(pages)})" * (len(pages) > 1))
        slide.text(CONTENT, room, page)
        yield slide

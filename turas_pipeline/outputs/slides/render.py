"""The deck's order: the cover, the key findings, the questions with their trends, the method."""

from collections.abc import Iterator
from itertools import groupby
from typing import IO

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.outputs.slides.canvas import Slide
from turas_pipeline.outputs.slides.design.template import DeckTemplate, open_template
from turas_pipeline.outputs.slides.kinds import prose
from turas_pipeline.outputs.slides.kinds.questions import question_slides
from turas_pipeline.outputs.slides.kinds.topic import SlideTopic
from turas_pipeline.outputs.slides.ooxml.package import DeckFile
from turas_pipeline.presentation.model import Presentation, present
from turas_pipeline.presentation.questions.question import ShownQuestion

_KEY_QUESTIONS, _OTHER_QUESTIONS = "Key questions", "Other questions"
_FEWEST_FOR_HEADINGS = 15  # questions; a shorter deck needs no slides between its sections


def write_slides(report: WaveReport | Presentation, file: IO[bytes]) -> None:
    """Write a wave's report to a binary file, as a PowerPoint deck."""
    shown = present(report)
    template = open_template(shown.report.study)
    deck = DeckFile(template.presentation)
    for name, slides in _sections(shown, template):
        deck.start_section(name)
        for slide in slides:
            slide.add_to(deck, footer=shown.title)
    author = shown.settings.analyst_name or shown.settings.research_house or ""
    deck.save(file, shown.title, author, shown.report.created)


def _sections(shown: Presentation, template: DeckTemplate) -> Iterator[tuple[str, Iterator[Slide]]]:
    opening = [prose.cover(shown, template), *prose.key_findings(shown, template)]
    yield prose.KEY_FINDINGS, iter(opening)
    runs = groupby(shown.key_first, lambda q: _KEY_QUESTIONS if q.is_key else q.section)
    sections = [(name, list(questions)) for name, questions in runs]
    is_long = len(sections) > 1 and len(shown.questions) >= _FEWEST_FOR_HEADINGS
    for name, questions in sections:
        title = name or (_OTHER_QUESTIONS if len(sections) > 1 else "Questions")
        headed = is_long and len(questions) > 1
        yield title, _questions(title * headed, questions, shown, template)
    yield prose.METHOD, prose.method(shown, template)


def _questions(
    heading: str, questions: list[ShownQuestion], shown: Presentation, template: DeckTemplate
) -> Iterator[Slide]:
    if heading:
        yield prose.section(heading, len(questions), shown, template)
    for question in questions:
        yield from question_slides(SlideTopic(shown, template, question))

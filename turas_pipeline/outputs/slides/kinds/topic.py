"""What all the slides of one question draw on."""

from collections.abc import Sequence

from turas_pipeline.outputs.slides.canvas import QuestionFrame, Slide
from turas_pipeline.outputs.slides.design.template import DeckTemplate
from turas_pipeline.outputs.slides.kinds import notes, panels
from turas_pipeline.outputs.slides.ooxml.markup import Area
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.questions.charts import Amounts, Bars
from turas_pipeline.presentation.questions.contrasts import contrasts, telling_rows
from turas_pipeline.presentation.questions.items import Labelled
from turas_pipeline.presentation.questions.question import ShownQuestion
from turas_pipeline.presentation.results.cells import STAR
from turas_pipeline.presentation.results.rows import ShownRow


class SlideTopic:
    """`untold` counts the differences that found no room, and `has_trend` says that it did."""

    def __init__(
        self, shown: Presentation, template: DeckTemplate, question: ShownQuestion
    ) -> None:
        self.shown, self.template, self.question = shown, template, question
        self.separator = shown.settings.decimal_separator
        self.contrasts = contrasts(telling_rows(question))
        self.trend_rows = question.trend_rows
        self.untold, self.has_trend = 0, False

    def frame(
        self, rows: Sequence[ShownRow], *keys: str, starred: bool = False, with_lead: bool = False
    ) -> QuestionFrame:
        """With a key to the marks that these rows have on Total.

        `with_lead` says of a key question whether its first answer or item is clearly ahead.
        """
        starred = starred or any(row.small[0] for row in rows)
        starred = starred or any(STAR in contrast.text for contrast in self.contrasts)
        keys = (*keys, notes.change_key(rows), notes.star_key(self.shown, starred))
        footer = notes.footer(self.shown, self.question, *keys)
        lead = self.question.lead if with_lead and self.question.is_key else ""
        return QuestionFrame(self.template, self.question.heading, lead, footer)

    def described(self, title: str) -> str:
        return f"{self.question.heading} {title}"

    def draw_contrasts(self, slide: Slide, area: Area, entries: Sequence[Labelled]) -> None:
        found = contrasts(entries)
        self.untold += panels.draw_contrasts(slide, area, panels.DIFFERENCES, found)


def lanes_of(chart: Bars | Amounts) -> list[Labelled]:
    """Nets stand under the answers, on the same axis."""
    if isinstance(chart, Amounts):
        return chart.entries
    return [*chart.bars, *(entry for entry in chart.summaries if entry.row.is_share)]

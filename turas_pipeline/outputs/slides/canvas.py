"""One slide as it is put together, and the frame that a question's slides share."""

from collections.abc import Sequence

from turas_pipeline.outputs.slides.design.fitting import LEADING, Ruler
from turas_pipeline.outputs.slides.design.layouts import (
    CONTENT,
    FOOTER,
    NOTES,
    NUMBER,
    QUESTION,
    TITLE,
    DeckLayout,
    Holder,
)
from turas_pipeline.outputs.slides.design.template import DeckTemplate
from turas_pipeline.outputs.slides.ooxml import shapes
from turas_pipeline.outputs.slides.ooxml.chart import NativeChart, chart_parts
from turas_pipeline.outputs.slides.ooxml.markup import (
    Area,
    Paragraph,
    escaped,
    font_size,
    paragraph,
    paragraphs_xml,
    place_xml,
)
from turas_pipeline.outputs.slides.ooxml.package import DeckFile, chart_relationship
from turas_pipeline.outputs.slides.ooxml.shapes import ShapeName, SlideRow
from turas_pipeline.presentation.names import cut_in_middle

_LARGEST_TITLE, _SMALLEST_TITLE = 26, 14  # a finding is a sentence, not a word or two
_WORDING, _NOTES = 13, 9  # sizes of type
_MOST_OF_NOTES = 0.22  # of the room's height


class Slide:
    def __init__(self, template: DeckTemplate, layout: DeckLayout, title: str) -> None:
        self._layout, self._scale, self._free = layout, template.scale, dict(layout.holders)
        self.theme, self._inks = layout.theme, template.inks[layout]
        self._shapes: list[str] = []
        self._charts: list[tuple[bytes, bytes]] = []
        is_plain = layout in (template.layouts.text, template.layouts.question)
        self.fill(TITLE, [title], self.theme.heading, _LARGEST_TITLE if is_plain else 44)

    def fill(self, role: str, lines: Sequence[str], ruler: Ruler, largest: float) -> None:
        """Text in a placeholder's own place and style, made smaller only if it must be."""
        holder = self._free.get(role)
        if holder is None or not lines:
            return
        size, lines = _fitted(lines, holder, ruler, largest)
        sized = f' sz="{font_size(size, self._scale)}"' if size != holder.size else ""
        said = "".join(self._inheriting(role, line, sized) for line in lines)
        own = (place_xml(holder.area, self._scale), shapes.text_body("b")) * holder.is_borrowed
        self._shapes.append(shapes.text_shape(self._name(role, role), said, *own))

    def text(
        self, name: str, area: Area, paragraphs: Sequence[Paragraph], anchor: str = "t"
    ) -> None:
        """In the layout's placeholder of this name if it has one, and else in a text box."""
        named = self._name(name, name)
        said = paragraphs_xml(
            paragraphs, self._scale, self._inks[name] if named.placeholder else self.theme.ink
        )
        place = place_xml(area, self._scale)
        self._shapes.append(shapes.text_shape(named, said, place, shapes.text_body(anchor)))

    def rule(self, area: Area) -> None:
        self._shapes.append(
            shapes.rule_shape(self._name("Rule"), area, self.theme.rule, self._scale)
        )

    def chart(self, name: str, chart: NativeChart, described: str) -> None:
        named = self._name(name, self._object_role(), described)
        link = chart_relationship(len(self._charts))
        self._shapes.append(shapes.chart_frame(named, chart.area, link, self._scale))
        self._charts.append(chart_parts(chart, self._scale))

    def table(
        self, name: str, corner: Area, widths: Sequence[float], rows: Sequence[SlideRow]
    ) -> None:
        named = self._name(name, self._object_role())
        self._shapes.append(
            shapes.table_frame(named, corner, widths, rows, self.theme.ink, self._scale)
        )

    def add_to(self, deck: DeckFile, footer: str) -> None:
        """The house's own footer is kept. The cover has none."""
        holder = self._free.get(FOOTER)
        if len(deck) and holder:
            fits = self.theme.body.width(footer, holder.size) * 1.15 <= holder.area.width
            said = holder.text.strip() or footer * fits
            if said:
                run = self._inheriting(FOOTER, said)
                # Without a place of its own, LibreOffice drops the footer's style.
                place = place_xml(holder.frame, self._scale)
                self._shapes.append(shapes.text_shape(self._name(FOOTER, FOOTER), run, place))
        if len(deck) and NUMBER in self._free:
            number = shapes.SLIDE_NUMBER.format(len(deck) + 1)
            self._shapes.append(shapes.text_shape(self._name(NUMBER, NUMBER), number))
        xml = shapes.slide_xml(self._shapes, self._layout.colour_map)
        deck.add(xml, self._layout.part, self._charts)

    def _inheriting(self, role: str, text: str, attributes: str = "") -> str:
        """A paragraph in its placeholder's own style."""
        ink = self._inks[role]
        look = f"<a:rPr{attributes}>{ink.fill if ink else ''}</a:rPr>"
        return f"<a:p><a:r>{look}<a:t>{escaped(text)}</a:t></a:r></a:p>"

    def _object_role(self) -> str:
        """A placeholder for text cannot hold a chart or a table."""
        holder = self._free.get(CONTENT)
        return CONTENT if holder and holder.kind == "obj" else ""

    def _name(self, name: str, role: str = "", described: str = "") -> ShapeName:
        holder = self._free.pop(role, None)
        return ShapeName(len(self._shapes) + 2, name, holder.xml if holder else "", described)


def _fitted(
    lines: Sequence[str], holder: Holder, ruler: Ruler, largest: float
) -> tuple[float, Sequence[str]]:
    def fits(size: float) -> bool:
        shown = (line.upper() if holder.capitals else line for line in lines)
        count = sum(ruler.lines(line, size, holder.area.width, bold=True) for line in shown)
        spaced = count + 0.4 * (len(lines) - 1)
        return count == 1 or spaced * size * LEADING * holder.spacing <= holder.area.height

    size = min(holder.size, largest)
    while not fits(size) and size > _SMALLEST_TITLE:
        size = round(size - 1)
    longest = max(map(len, lines))
    while not fits(size) and longest > 40:
        longest = int(longest * 0.9)
        lines = [cut_in_middle(line, longest) for line in lines]
    return size, lines


def shortened(text: str, ruler: Ruler, size: float, width: float, lines: int) -> str:
    """Cut in the middle, if it would take more lines."""
    short, longest = text, len(text)
    while ruler.lines(short, size, width) > lines and longest > 10:
        longest = int(longest * 0.9)
        short = cut_in_middle(text, longest)
    return short


def of_pages(title: str, page: int, pages: int) -> str:
    """`page` counts from 0."""
    count = f"({page + 1} of {pages})".replace(" ", "\N{NO-BREAK SPACE}")
    return f"{title} {count}" if pages > 1 else title


class QuestionFrame:
    """The wording and a remark above, and the notes below, which leave `body` for the rest."""

    def __init__(
        self, template: DeckTemplate, wording: str, remark: str, notes: Sequence[str]
    ) -> None:
        self._template, self._layout = template, template.layouts.question
        self.theme = theme = self._layout.theme
        room, ruler = self._layout.room, theme.body
        wording = shortened(wording, ruler, _WORDING, room.width, 2)
        self._wording = [paragraph(wording, _WORDING, theme.muted)]
        if remark:
            self._wording.append(
                paragraph(shortened(remark, ruler, 12, room.width, 2), 12, before=3)
            )
        self._above = room.upper(ruler.height(self._wording, room.width))
        for size in (_NOTES, _NOTES - 1):
            short = (shortened(note, ruler, size, room.width, 4) for note in notes if note)
            self._notes = [paragraph(note, size, theme.muted) for note in short]
            height = ruler.height(self._notes, room.width)
            if height <= _MOST_OF_NOTES * room.height:
                break
        self._below = room.below(room.height - height)
        self.body = room.upper(room.height - height - 8).below(self._above.height + 14)

    def slide(self, title: str, page: int = 0, pages: int = 1) -> Slide:
        counted = of_pages(title, page, pages)
        slide = Slide(self._template, self._layout, counted)
        slide.text(QUESTION, self._above, self._wording)
        slide.text(NOTES, self._below, self._notes, anchor="b")
        return slide

"""Which of a template's layouts the deck uses, and where their placeholders are."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pptx.shapes.group import GroupShape
from pptx.shapes.picture import Picture

from turas_pipeline.outputs.slides.design.inheritance import artwork, first_found, inherited, share
from turas_pipeline.outputs.slides.design.theme import Theme
from turas_pipeline.outputs.slides.ooxml.markup import EMU, Area, Colour, escaped

# A layout may have text placeholders of these names. The deck uses text boxes for any it lacks.
QUESTION, COMMENT, NOTES = "Question", "Comment", "Notes"
TITLE, CONTENT, NUMBER, FOOTER = "Title", "Content", "Slide number", "Footer"
_BY_TYPE = {"title": TITLE, "ctrTitle": TITLE, "sldNum": NUMBER, "ftr": FOOTER}
_ON_MASTER = {"ctrTitle": "title", "subTitle": "body", "obj": "body"}
_INSETS = {"lIns": 91_440, "tIns": 45_720, "rIns": 91_440, "bIns": 45_720}
_LEAST_WIDTH, _LEAST_HEIGHT = 520, 280  # for a chart with its footer


@dataclass(frozen=True)
class Holder:
    """A placeholder. `area` is the room for its text, and `styles` those that it inherits."""

    kind: str
    index: str
    frame: Area
    area: Area
    size: float
    capitals: bool
    spacing: float
    text: str
    styles: list[Any]
    is_borrowed: bool = False  # from the master, by a layout that has none

    @property
    def xml(self) -> str:
        kind = "" if self.kind == "obj" else f' type="{self.kind}"'
        return f"<p:ph{kind}" + (f' idx="{escaped(self.index)}"/>' if self.index else "/>")


class DeckLayout:
    """`holders` are by their roles. `room` is where the content of a slide goes."""

    def __init__(self, layout: Any, slide: Area, scale: float) -> None:
        self.part, self.kind, self._scale = layout.part, layout.element.get("type", ""), scale
        self._layout, self._slide = layout, slide
        self.holders: dict[str, Holder] = {}
        self.spare = 0  # placeholders that the deck has no use for
        placed = ((s, h) for s in layout.placeholders if (h := self._holder(s)))
        for shape, holder in sorted(placed, key=lambda p: -p[1].area.width * p[1].area.height):
            role = _role(shape.name, holder.kind)
            if role and role not in self.holders:
                self.holders[role] = holder
            elif holder.kind != "dt":
                self.spare += 1
        if TITLE not in self.holders:
            area = Area(0.05 * slide.width, 22, 0.9 * slide.width, 60)
            styles = [first_found(".//p:titleStyle/a:lvl1pPr", layout.slide_master.element)]
            self.holders[TITLE] = Holder("title", "", area, area, 45, False, 1, "", styles, True)
        self.room = self._room(slide)
        for logo in self._pictures():
            self.room = _clear_of(logo, self.room)
        own = first_found("p:clrMapOvr/a:overrideClrMapping", layout.element)
        mapped = {} if own is None else own.attrib
        self.colour_map = " ".join(f'{name}="{escaped(to)}"' for name, to in mapped.items())

    @cached_property
    def theme(self) -> Theme:
        master = self._layout.slide_master.element
        content = self.holders.get(CONTENT)
        styles = content.styles if content else [first_found(".//p:bodyStyle/a:lvl1pPr", master)]
        return Theme(self._layout, styles, self.room, self._slide, self._scale)

    def mended_inks(self) -> dict[str, Colour | None]:
        """For each placeholder, a colour if its own would not show."""
        return {role: self.theme.mended_ink(h.styles, h.area) for role, h in self.holders.items()}

    def _holder(self, shape: Any) -> Holder | None:
        mark, master = first_found(".//p:ph", shape.element), self._layout.slide_master
        kind = mark.get("type", "obj")
        family = _ON_MASTER.get(kind, kind)
        alike = (
            each.element
            for each in master.placeholders
            if first_found(".//p:ph", each.element).get("type") == family
        )
        chain = [shape.element, next(alike, None)]
        corner, extent = (first_found(f"p:spPr/a:xfrm/a:{n}", *chain) for n in ("off", "ext"))
        if corner is None or extent is None or mark.get("orient") == "vert":
            return None
        unit = EMU * self._scale
        bodies = [first_found("p:txBody/a:bodyPr", each) for each in chain]
        left, top, right, bottom = (
            int(inherited(name, bodies, str(usual))) / unit for name, usual in _INSETS.items()
        )
        lengths = (corner.get("x"), corner.get("y"), extent.get("cx"), extent.get("cy"))
        frame = Area(*(int(length) / unit for length in lengths))
        area = Area(
            frame.left + left,
            frame.top + top,
            frame.width - left - right,
            frame.height - top - bottom,
        )
        styles = [first_found("p:txBody/a:lstStyle/a:lvl1pPr", each) for each in chain]
        styles.append(first_found(f"p:txStyles/p:{family}Style/a:lvl1pPr", master.element))
        letters = [first_found("a:defRPr", style) for style in styles]
        spacing = [first_found("a:lnSpc/a:spcPct", style) for style in styles]
        return Holder(
            kind,
            mark.get("idx", ""),
            frame,
            area,
            size=int(inherited("sz", letters, "4500")) / 100 / self._scale,
            capitals=inherited("cap", letters, "none") != "none",
            spacing=share(inherited("val", spacing, "100%")),
            text=shape.text_frame.text if shape.has_text_frame else "",
            styles=styles,
        )

    def _pictures(self) -> list[Area]:
        return [
            Area(*(length / EMU / self._scale for length in (s.left, s.top, s.width, s.height)))
            for s in artwork(self._layout)
            if isinstance(s, Picture | GroupShape)
        ]

    def _room(self, slide: Area) -> Area:
        areas = [h.area for role, h in self.holders.items() if role not in _BY_TYPE.values()]
        title = self.holders[TITLE].area
        if CONTENT not in self.holders:
            top, margin = title.bottom + 8, max(title.left, 24)
            areas = [Area(margin, top, slide.width - 2 * margin, 0.92 * slide.height - top)]
        left, top = min(a.left for a in areas), min(a.top for a in areas)
        right, bottom = max(a.right for a in areas), min(max(a.bottom for a in areas), slide.bottom)
        for role in (NUMBER, FOOTER):
            foot = self.holders[role].area if role in self.holders else slide
            if foot.top > slide.height * 0.75 and foot.left < right and foot.right > left:
                bottom = min(bottom, foot.top - 2)
        return Area(left, top, right - left, bottom - top)


def _clear_of(logo: Area, room: Area) -> Area:
    """The largest part of the room that leaves a logo free. A backdrop leaves no such part."""
    if not logo.overlap(room):
        return room
    parts = (
        room.upper(logo.top - room.top),
        room.below(logo.bottom - room.top),
        room.split(logo.left - room.left)[0],
        room.split(logo.right - room.left)[1],
    )
    return max(filter(_is_roomy, parts), key=lambda part: part.width * part.height, default=room)


def _is_roomy(room: Area) -> bool:
    return room.width >= _LEAST_WIDTH and room.height >= _LEAST_HEIGHT


def _role(name: str, kind: str) -> str:
    if kind in ("body", "obj") and name in (QUESTION, COMMENT, NOTES):
        return name
    return CONTENT if kind in ("body", "obj", "subTitle") else _BY_TYPE.get(kind, "")


@dataclass(frozen=True)
class ChosenLayouts:
    cover: DeckLayout
    section: DeckLayout
    text: DeckLayout
    question: DeckLayout


def choose_layouts(layouts: list[DeckLayout]) -> ChosenLayouts | None:
    """By what they hold, since their names depend on the language. None if none has room."""
    titled = [each for each in layouts if not each.holders[TITLE].is_borrowed] or layouts
    covers = [e for e in titled if e.kind == "title" or e.holders[TITLE].kind == "ctrTitle"]
    sections = [each for each in titled if each.kind == "secHead"]
    roomy = [e for e in titled if _is_roomy(e.room) and e not in (*covers, *sections)]
    if not roomy:
        return None
    # Of layouts that suit alike, the first is the one that the house uses most.
    text = min(
        roomy,
        key=lambda e: (e.spare > 0, CONTENT not in e.holders, NOTES in e.holders, e.kind != "obj"),
    )
    cover = next(iter(covers), titled[0])
    question = next((each for each in roomy if NOTES in each.holders), text)
    return ChosenLayouts(cover, next(iter(sections), cover), text, question)

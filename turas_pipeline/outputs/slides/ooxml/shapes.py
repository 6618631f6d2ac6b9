"""The shapes of a slide: text, placeholders, tables and the frames of charts."""

from collections.abc import Sequence
from typing import NamedTuple

from turas_pipeline.outputs.slides.ooxml.markup import (
    DECLARATION,
    NO_FILL,
    SCHEMAS,
    SLIDE_NAMESPACES,
    Area,
    Colour,
    Paragraph,
    emu,
    escaped,
    line_xml,
    paragraphs_xml,
    place_xml,
)

CELL_SIDE, CELL_END = 4, 2  # a cell's margins
NO_INSETS = 'lIns="0" tIns="0" rIns="0" bIns="0"'
SHAPE_TREE = (
    '<p:nvGrpSpPr><p:cNvPr id="1" name=""/><p:cNvGrpSpPr/><p:nvPr/></p:nvGrpSpPr><p:grpSpPr/>'
)
RECTANGLE = '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
SLIDE_NUMBER = (
    '<a:p><a:fld id="{{7D2B6A10-5C3E-4F48-9A61-0E8C4B7F2D35}}" type="slidenum"><a:rPr/>'
    "<a:t>{}</a:t></a:fld></a:p>"
)
NO_TABLE_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"


class ShapeName(NamedTuple):
    """`placeholder` is its `p:ph` element, if it fills one. A screen reader says `described`."""

    number: int
    name: str
    placeholder: str = ""
    described: str = ""

    @property
    def xml(self) -> str:
        described = f' descr="{escaped(self.described)}"' if self.described else ""
        return f'<p:cNvPr id="{self.number}" name="{escaped(self.name)}"{described}/>'


class SlideCell(NamedTuple):
    """A cell that spans columns stands once in its row."""

    paragraphs: Sequence[Paragraph]
    fill: Colour | None = None
    span: int = 1


class SlideRow(NamedTuple):
    """`rule` is the line under it."""

    cells: Sequence[SlideCell]
    height: float
    rule: Colour | None = None
    anchor: str = "ctr"


def text_shape(
    name: ShapeName, paragraphs: str, place: str = "", body: str = "", style: str = ""
) -> str:
    """Without `place` and `body`, a placeholder keeps those of its layout."""
    kind = '<p:cNvSpPr txBox="1"/>'
    if name.placeholder:
        kind = '<p:cNvSpPr><a:spLocks noGrp="1"/></p:cNvSpPr>'
    return (
        f"<p:sp><p:nvSpPr>{name.xml}{kind}<p:nvPr>{name.placeholder}</p:nvPr></p:nvSpPr>"
        f"<p:spPr>{place}{RECTANGLE if place else ''}</p:spPr>"
        f"<p:txBody>{body or '<a:bodyPr/>'}<a:lstStyle>{style}</a:lstStyle>"
        f"{paragraphs}</p:txBody></p:sp>"
    )


def text_body(anchor: str = "t") -> str:
    return f'<a:bodyPr wrap="square" {NO_INSETS} anchor="{anchor}"><a:normAutofit/></a:bodyPr>'


def rule_shape(name: ShapeName, area: Area, colour: Colour, scale: float) -> str:
    return (
        f"<p:cxnSp><p:nvCxnSpPr>{name.xml}<p:cNvCxnSpPr/><p:nvPr/></p:nvCxnSpPr><p:spPr>"
        f'{place_xml(area, scale)}<a:prstGeom prst="line"><a:avLst/></a:prstGeom>'
        f"{line_xml(colour, 0.75, scale)}</p:spPr></p:cxnSp>"
    )


def chart_frame(name: ShapeName, area: Area, relationship: str, scale: float) -> str:
    chart = f'<c:chart xmlns:c="{SCHEMAS}/drawingml/2006/chart" r:id="{relationship}"/>'
    return _frame(name, area, "chart", chart, scale)


def table_frame(
    name: ShapeName,
    corner: Area,
    widths: Sequence[float],
    rows: Sequence[SlideRow],
    ink: Colour,
    scale: float,
) -> str:
    parts = [
        f'<a:tbl><a:tblPr firstRow="1"><a:tableStyleId>{NO_TABLE_STYLE}</a:tableStyleId>'
        "</a:tblPr><a:tblGrid>",
        *(f'<a:gridCol w="{emu(width, scale)}"/>' for width in widths),
        "</a:tblGrid>",
    ]
    side, end = emu(CELL_SIDE, scale), emu(CELL_END, scale)
    margins = f'marL="{side}" marR="{side}" marT="{end}" marB="{end}"'
    for row in rows:
        parts.append(f'<a:tr h="{emu(row.height, scale)}">')
        rule = line_xml(row.rule, 0.75, scale, "lnB") if row.rule else ""
        for paragraphs, fill, span in row.cells:
            look = (
                f'<a:tcPr {margins} anchor="{row.anchor}">{rule}{fill.fill if fill else NO_FILL}'
                "</a:tcPr>"
            )
            spans = f' gridSpan="{span}"' if span > 1 else ""
            parts.append(_cell(spans, paragraphs_xml(paragraphs, scale, ink), look))
            blank = paragraphs_xml([Paragraph((), paragraphs[0].size)], scale, ink)
            parts.append(_cell(' hMerge="1"', blank, look) * (span - 1))
        parts.append("</a:tr>")
    area = corner._replace(width=sum(widths), height=sum(row.height for row in rows))
    return _frame(name, area, "table", "".join(parts) + "</a:tbl>", scale)


def _cell(attributes: str, paragraphs: str, look: str) -> str:
    return (
        f"<a:tc{attributes}><a:txBody><a:bodyPr/><a:lstStyle/>{paragraphs}</a:txBody>{look}</a:tc>"
    )


def _frame(name: ShapeName, area: Area, kind: str, content: str, scale: float) -> str:
    return (
        f"<p:graphicFrame><p:nvGraphicFramePr>{name.xml}<p:cNvGraphicFramePr>"
        '<a:graphicFrameLocks noGrp="1"/></p:cNvGraphicFramePr>'
        f"<p:nvPr>{name.placeholder}</p:nvPr></p:nvGraphicFramePr>"
        f"{place_xml(area, scale, 'p:xfrm')}<a:graphic>"
        f'<a:graphicData uri="{SCHEMAS}/drawingml/2006/{kind}">{content}</a:graphicData>'
        "</a:graphic></p:graphicFrame>"
    )


def slide_xml(shapes: Sequence[str], colour_map: str) -> bytes:
    """`colour_map` has the attributes of the layout's own mapping of colours, if it has one."""
    mapping = f"<a:overrideClrMapping {colour_map}/>" if colour_map else "<a:masterClrMapping/>"
    return (
        f"{DECLARATION}<p:sld {SLIDE_NAMESPACES}><p:cSld><p:spTree>{SHAPE_TREE}{''.join(shapes)}"
        f"</p:spTree></p:cSld><p:clrMapOvr>{mapping}</p:clrMapOvr></p:sld>"
    ).encode()

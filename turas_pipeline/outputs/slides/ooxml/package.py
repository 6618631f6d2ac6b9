"""Puts finished slides into a presentation, in place of those that it had.

python-pptx's `add_slide` and `add_chart` search the whole file for each new name, so their time
grows with the square of the deck. Here each part is named by a counter.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import count
from typing import IO, Any
from uuid import UUID

from pptx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from pptx.opc.oxml import CT_Relationships
from pptx.opc.package import Part
from pptx.opc.packuri import PackURI
from pptx.oxml import parse_xml

from turas_pipeline.outputs.slides.ooxml.markup import (
    DECLARATION,
    SLIDE_NAMESPACES,
    escaped,
    writable,
)
from turas_pipeline.outputs.slides.ooxml.shapes import NO_TABLE_STYLE

_FIRST_SLIDE_ID = 256
_SECTIONS = "{521415D9-36F7-43E2-AB2F-B90AF26B5E84}"
_LONGEST_PROPERTY = 255
# By their endings, since programs differ in the rest.
_OF_THE_OLD_FILE = ("/thumbnail", "/extended-properties", "/core-properties")
_OF_THE_OLD_DECK = (RELATIONSHIP_TYPE.SLIDE, RELATIONSHIP_TYPE.VIEW_PROPS)
_SETTINGS = {
    "/ppt/presProps.xml": (
        RELATIONSHIP_TYPE.PRES_PROPS,
        CONTENT_TYPE.PML_PRES_PROPS,
        f"<p:presentationPr {SLIDE_NAMESPACES}/>",
    ),
    "/ppt/viewProps.xml": (
        RELATIONSHIP_TYPE.VIEW_PROPS,
        CONTENT_TYPE.PML_VIEW_PROPS,
        f"<p:viewPr {SLIDE_NAMESPACES}/>",
    ),
    "/ppt/tableStyles.xml": (
        RELATIONSHIP_TYPE.TABLE_STYLES,
        CONTENT_TYPE.PML_TABLE_STYLES,
        f'<a:tblStyleLst {SLIDE_NAMESPACES} def="{NO_TABLE_STYLE}"/>',
    ),
}


def chart_relationship(number: int) -> str:
    """The id that leads to a slide's chart, from 0. The first of all leads to its layout."""
    return f"rId{number + 2}"


class DeckFile:
    def __init__(self, presentation: Any) -> None:
        self._presentation, self._package = presentation, presentation.part.package
        self._slides: list[Part] = []
        self._sections: dict[int, str] = {}
        self._drop_slides()
        taken = {part.partname for part in self._package.iter_parts()}

        def names(pattern: str) -> Iterator[PackURI]:
            return (PackURI(name) for n in count(1) if (name := pattern % n) not in taken)

        self._names = {
            CONTENT_TYPE.PML_SLIDE: names("/ppt/slides/slide%d.xml"),
            CONTENT_TYPE.DML_CHART: names("/ppt/charts/chart%d.xml"),
            CONTENT_TYPE.SML_SHEET: names("/ppt/embeddings/Microsoft_Excel_Sheet%d.xlsx"),
        }

    def __len__(self) -> int:
        return len(self._slides)

    def start_section(self, name: str) -> None:
        self._sections[len(self)] = name

    def add(self, xml: bytes, layout: Part, charts: Sequence[tuple[bytes, bytes]]) -> None:
        slide = self._part(CONTENT_TYPE.PML_SLIDE, xml)
        slide.relate_to(layout, RELATIONSHIP_TYPE.SLIDE_LAYOUT)
        for chart_xml, sheet in charts:
            chart = self._part(CONTENT_TYPE.DML_CHART, chart_xml)
            chart.relate_to(self._part(CONTENT_TYPE.SML_SHEET, sheet), RELATIONSHIP_TYPE.PACKAGE)
            slide.relate_to(chart, RELATIONSHIP_TYPE.CHART)
        self._slides.append(slide)

    def save(self, file: IO[bytes], title: str, author: str, created: datetime) -> None:
        self._add_settings()
        self._list_slides()
        self._list_sections()
        about = self._presentation.core_properties
        about.title = writable(title)[:_LONGEST_PROPERTY]
        about.author = about.last_modified_by = writable(author)[:_LONGEST_PROPERTY]
        about.created = about.modified = created
        self._package.save(file)

    def _part(self, content_type: str, content: bytes) -> Part:
        return Part(next(self._names[content_type]), content_type, self._package, content)

    def _drop_slides(self) -> None:
        root, part = self._presentation.element, self._presentation.part
        lists = f"p:sldIdLst/* | p:custShowLst | p:extLst/p:ext[@uri='{_SECTIONS}']"
        for element in root.xpath(lists):
            element.getparent().remove(element)
        for link in list(part.rels.values()):
            if link.reltype in _OF_THE_OLD_DECK:
                part.rels.pop(link.rId)
        for link in list(self._package.iter_rels()):
            if link.reltype.endswith(_OF_THE_OLD_FILE):
                self._package.drop_rel(link.rId)

    def _add_settings(self) -> None:
        """A file that PowerPoint saved has these parts, so ours does."""
        part = self._presentation.part
        present = {link.reltype for link in part.rels.values()}
        for name, (kind, content_type, xml) in _SETTINGS.items():
            if kind not in present:
                content = (DECLARATION + xml).encode()
                part.relate_to(Part(PackURI(name), content_type, self._package, content), kind)

    def _list_slides(self) -> None:
        part, links = self._presentation.part, CT_Relationships.new()
        targets = {slide.partname: slide for slide in self._slides}
        for link in part.rels.values():
            links.add_rel(link.rId, link.reltype, link.target_ref, link.is_external)
            if not link.is_external:
                targets[link.target_part.partname] = link.target_part
        free = (name for n in count(1) if (name := f"rId{n}") not in part.rels)
        listed = self._presentation.element.get_or_add_sldIdLst()
        for number, (slide, name) in enumerate(zip(self._slides, free, strict=False)):
            links.add_rel(name, RELATIONSHIP_TYPE.SLIDE, slide.partname)
            entry = f'<p:sldId {SLIDE_NAMESPACES} id="{_FIRST_SLIDE_ID + number}" r:id="{name}"/>'
            listed.append(parse_xml(entry))
        part.load_rels_from_xml(links, targets)

    def _list_sections(self) -> None:
        """PowerPoint folds the slides under these names in its list of them."""
        sections, ends = [], [*self._sections, len(self)][1:]
        for (start, name), end in zip(self._sections.items(), ends, strict=True):
            ids = "".join(f'<p14:sldId id="{_FIRST_SLIDE_ID + n}"/>' for n in range(start, end))
            key = str(UUID(int=start, version=4)).upper()
            sections.append(
                f'<p14:section name="{escaped(name)}" id="{{{key}}}">'
                f"<p14:sldIdLst>{ids}</p14:sldIdLst></p14:section>"
            )
        root = self._presentation.element
        if not root.xpath("p:extLst"):
            root.append(parse_xml(f"<p:extLst {SLIDE_NAMESPACES}/>"))
        extension = (
            f'<p:ext {SLIDE_NAMESPACES} uri="{_SECTIONS}"><p14:sectionLst '
            'xmlns:p14="http://schemas.microsoft.com/office/powerpoint/2010/main">'
            f"{''.join(sections)}</p14:sectionLst></p:ext>"
        )
        root.xpath("p:extLst")[0].insert(0, parse_xml(extension))

"""The template that a deck has when the house gives none: 16:9, in the study's colours."""

from io import BytesIO
from math import dist
from zipfile import ZipFile

from pptx.opc.constants import CONTENT_TYPE

from turas_pipeline.config.settings import Settings
from turas_pipeline.outputs.slides.design.layouts import COMMENT, NOTES, QUESTION
from turas_pipeline.outputs.slides.ooxml.markup import (
    DECLARATION,
    DRAWING_NAMESPACES,
    NO_LINE,
    SLIDE_NAMESPACES,
    Area,
    emu,
    place_xml,
)
from turas_pipeline.outputs.slides.ooxml.parts import content_types, relationships
from turas_pipeline.outputs.slides.ooxml.shapes import (
    RECTANGLE,
    SHAPE_TREE,
    SLIDE_NUMBER,
    ShapeName,
    text_body,
    text_shape,
)
from turas_pipeline.presentation.palette import palette, parse

_WIDTH, _HEIGHT, _LEFT, _ACROSS = 960, 540, 44, 872
_FURTHER = ("B24A26", "D99A2B", "8862A8", "5B9BD0")
_SLATE, _TOLD_APART = "606A78", 70
_MUTED = '<a:lumMod val="70000"/><a:lumOff val="30000"/>'
_FIRST_ID = 2**31  # of a master or a layout


def plain_template(settings: Settings) -> bytes:
    layouts = {f"slideLayouts/slideLayout{n}.xml": xml for n, xml in enumerate(_layouts(), 1)}
    master, theme = "slideMasters/slideMaster1.xml", "theme/theme1.xml"
    parts = {
        "presentation.xml": (CONTENT_TYPE.PML_PRESENTATION_MAIN, _presentation()),
        master: (CONTENT_TYPE.PML_SLIDE_MASTER, _master(len(layouts))),
        theme: (CONTENT_TYPE.OFC_THEME, _theme(palette(settings))),
        **{name: (CONTENT_TYPE.PML_SLIDE_LAYOUT, xml) for name, xml in layouts.items()},
    }
    links = {
        "presentation.xml": [("slideMaster", master), ("theme", theme)],
        master: [*(("slideLayout", name) for name in layouts), ("theme", theme)],
        **{name: [("slideMaster", master)] for name in layouts},
    }
    content = BytesIO()
    with ZipFile(content, "w") as package:
        types = {f"/ppt/{name}": kind for name, (kind, _) in parts.items()}
        package.writestr("[Content_Types].xml", content_types(types))
        package.writestr("_rels/.rels", relationships([("officeDocument", "ppt/presentation.xml")]))
        for name, (_, xml) in parts.items():
            package.writestr(f"ppt/{name}", DECLARATION + xml)
        for name, targets in links.items():
            folder, _, file = f"ppt/{name}".rpartition("/")
            from_root = [(kind, f"/ppt/{target}") for kind, target in targets]
            package.writestr(f"{folder}/_rels/{file}.rels", relationships(from_root))
    return content.getvalue()


def _presentation() -> str:
    width, height = emu(_WIDTH, 1), emu(_HEIGHT, 1)
    return (
        f"<p:presentation {SLIDE_NAMESPACES}><p:sldMasterIdLst>"
        f'<p:sldMasterId id="{_FIRST_ID}" r:id="rId1"/></p:sldMasterIdLst>'
        f'<p:sldSz cx="{width}" cy="{height}"/><p:notesSz cx="6858000" cy="9144000"/>'
        f"<p:defaultTextStyle>{_level(14, 'tx1', font='mn')}</p:defaultTextStyle></p:presentation>"
    )


def _theme(colours: dict[str, str]) -> str:
    brand, accent = colours["brand-ink"], colours["accent-ink"]
    if dist(parse(brand), parse(accent)) <= _TOLD_APART:
        accent = _SLATE
    scheme = {"dk1": "1C1F24", "lt1": "FFFFFF", "dk2": brand, "lt2": colours["brand-tint"]}
    scheme |= {f"accent{n}": each for n, each in enumerate((brand, accent, *_FURTHER), 1)}
    scheme |= {"hlink": brand, "folHlink": _SLATE}
    entries = "".join(
        f'<a:{name}><a:srgbClr val="{value.removeprefix("#").upper()}"/></a:{name}>'
        for name, value in scheme.items()
    )
    font = '<a:latin typeface="Arial"/><a:ea typeface=""/><a:cs typeface=""/>'
    fill = _fill("phClr")
    lines = "".join(f'<a:ln w="{width}">{fill}</a:ln>' for width in (6350, 12700, 19050))
    return (
        f'<a:theme {DRAWING_NAMESPACES} name="Plain"><a:themeElements>'
        f'<a:clrScheme name="Study">{entries}</a:clrScheme><a:fontScheme name="Arial">'
        f"<a:majorFont>{font}</a:majorFont><a:minorFont>{font}</a:minorFont></a:fontScheme>"
        f'<a:fmtScheme name="Flat"><a:fillStyleLst>{fill * 3}</a:fillStyleLst>'
        f"<a:lnStyleLst>{lines}</a:lnStyleLst><a:effectStyleLst>"
        f"{'<a:effectStyle><a:effectLst/></a:effectStyle>' * 3}</a:effectStyleLst>"
        f"<a:bgFillStyleLst>{fill * 3}</a:bgFillStyleLst></a:fmtScheme></a:themeElements></a:theme>"
    )


def _fill(colour: str, changes: str = "") -> str:
    return f'<a:solidFill><a:schemeClr val="{colour}">{changes}</a:schemeClr></a:solidFill>'


def _level(
    size: int, colour: str, changes: str = "", bold: bool = False, align: str = "l", font: str = ""
) -> str:
    typeface = f'<a:latin typeface="+{font}-lt"/>' if font else ""
    return (
        f'<a:lvl1pPr marL="0" indent="0" algn="{align}"><a:buNone/>'
        f'<a:defRPr sz="{size * 100}" b="{bold:d}">{_fill(colour, changes)}{typeface}</a:defRPr>'
        "</a:lvl1pPr>"
    )


def _holder(
    number: int, name: str, mark: str, area: Area | None = None, style: str = "", anchor: str = "t"
) -> str:
    """Without an area it stands where the master has it."""
    said = f"<a:p><a:r><a:rPr/><a:t>{name}</a:t></a:r></a:p>"
    said = SLIDE_NUMBER.format("‹#›") if "sldNum" in mark else "<a:p/>" if "ftr" in mark else said
    place, body = (place_xml(area, 1), text_body(anchor)) if area else ("", "")
    return text_shape(ShapeName(number, name, f"<p:ph {mark}/>"), said, place, body, style)


def _block(number: int, area: Area, colour: str) -> str:
    return (
        f'<p:sp><p:nvSpPr>{ShapeName(number, "Band").xml}<p:cNvSpPr/><p:nvPr userDrawn="1"/>'
        f"</p:nvSpPr><p:spPr>{place_xml(area, 1)}{RECTANGLE}{_fill(colour)}{NO_LINE}"
        "</p:spPr></p:sp>"
    )


def _content(name: str, background: str, *shapes: str) -> str:
    fill = f"<p:bg><p:bgPr>{_fill(background)}<a:effectLst/></p:bgPr></p:bg>" if background else ""
    named = f' name="{name}"' if name else ""
    return f"<p:cSld{named}>{fill}<p:spTree>{SHAPE_TREE}{''.join(shapes)}</p:spTree></p:cSld>"


def _master(layouts: int) -> str:
    small, right = _level(9, "tx1", _MUTED), _level(9, "tx1", _MUTED, align="r")
    content = _content(
        "",
        "bg1",
        _block(2, Area(0, 0, _WIDTH, 6), "tx2"),
        _holder(3, "Title", 'type="title"', Area(_LEFT, 18, _ACROSS, 56), anchor="b"),
        _holder(4, "Text", 'type="body" idx="1"', Area(_LEFT, 94, _ACROSS, 410)),
        _holder(5, "Footer", 'type="ftr" idx="3"', Area(_LEFT, 515, 780, 14), small),
        _holder(6, "Slide number", 'type="sldNum" idx="4"', Area(856, 515, 60, 14), right),
    )
    same = (*(f"accent{number}" for number in range(1, 7)), "hlink", "folHlink")
    mapping = " ".join(f'{name}="{name}"' for name in same)
    listed = "".join(
        f'<p:sldLayoutId id="{_FIRST_ID + n}" r:id="rId{n}"/>' for n in range(1, layouts + 1)
    )
    deeper = "".join(
        f'<a:lvl{n}pPr marL="{emu(16 * (n - 1), 1)}" indent="{emu(-14, 1)}"><a:buChar char="•"/>'
        f'<a:defRPr sz="1300">{_fill("tx1")}<a:latin typeface="+mn-lt"/></a:defRPr></a:lvl{n}pPr>'
        for n in range(2, 6)
    )
    body = _level(14, "tx1", font="mn")
    return (
        f'<p:sldMaster {SLIDE_NAMESPACES}>{content}<p:clrMap bg1="lt1" tx1="dk1" bg2="lt2" '
        f'tx2="dk2" {mapping}/><p:sldLayoutIdLst>{listed}</p:sldLayoutIdLst><p:txStyles>'
        f"<p:titleStyle>{_level(22, 'tx2', bold=True, font='mj')}</p:titleStyle>"
        f"<p:bodyStyle>{body}{deeper}</p:bodyStyle><p:otherStyle>{body}</p:otherStyle>"
        "</p:txStyles></p:sldMaster>"
    )


def _layouts() -> list[str]:
    def layout(attributes: str, name: str, background: str, *shapes: str) -> str:
        return (
            f'<p:sldLayout {SLIDE_NAMESPACES} {attributes} preserve="1">'
            f"{_content(name, background, *shapes)}"
            "<p:clrMapOvr><a:masterClrMapping/></p:clrMapOvr></p:sldLayout>"
        )

    def divider(title: str, under: str, size: int, ink: str, under_ink: str) -> tuple[str, ...]:
        return (
            _block(2, Area(72, 300, 72, 4), "accent2"),
            _holder(3, "Title", title, Area(72, 110, 816, 174), _level(size, ink, bold=True), "b"),
            _holder(4, "Subtitle", under, Area(72, 322, 816, 130), _level(18, under_ink)),
        )

    usual = (
        _holder(2, "Title", 'type="title"'),
        _holder(3, "Footer", 'type="ftr" idx="11"'),
        _holder(4, "Slide number", 'type="sldNum" idx="12"'),
    )
    wording, notes = _level(13, "tx1", _MUTED), _level(9, "tx1", _MUTED)
    question = (
        _holder(5, QUESTION, 'type="body" idx="13"', Area(_LEFT, 78, _ACROSS, 18), wording),
        _holder(6, "Chart", 'idx="1"', Area(_LEFT, 110, 560, 350)),
        _holder(7, COMMENT, 'type="body" idx="14"', Area(636, 110, 280, 350), _level(11, "tx1")),
        _holder(8, NOTES, 'type="body" idx="15"', Area(_LEFT, 472, _ACROSS, 38), notes, "b"),
    )
    cover = divider('type="ctrTitle"', 'type="subTitle" idx="1"', 40, "bg1", "bg1")
    section = divider('type="title"', 'type="body" idx="1"', 32, "tx2", "tx1")
    return [
        layout('showMasterSp="0" type="title"', "Title Slide", "tx2", *cover),
        layout('type="obj"', "Title and Content", "", *usual, _holder(5, "Content", 'idx="1"')),
        layout('userDrawn="1"', "Question", "", *usual, *question),
        layout('type="secHead"', "Section Header", "bg2", *section),
        layout('type="titleOnly"', "Title Only", "", *usual),
    ]

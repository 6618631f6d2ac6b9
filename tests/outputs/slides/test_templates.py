"""The house's own template, and the files that cannot serve as one."""

from io import BytesIO
from zipfile import ZipFile

import pptx
import pytest
from openxml_audit import validate_pptx
from PIL import Image
from pptx.dml.color import RGBColor
from pptx.util import Inches

from tests.outputs.slides.decks import Deck, named, parts, text_of
from turas_pipeline.errors import InputError

DECK_TYPE = "presentationml.presentation.main+xml"


def house(edit=lambda template: None):
    """python-pptx's own template, which is PowerPoint's 4:3 one, with a slide left in it."""
    template = pptx.Presentation()
    template.slides.add_slide(template.slide_layouts[0]).shapes.title.text = "Last year's pitch"
    edit(template)
    template.save(content := BytesIO())
    return content.getvalue()


def retyped(content, kind):
    with ZipFile(BytesIO(content)) as source, ZipFile(copy := BytesIO(), "w") as target:
        for name in source.namelist():
            part = source.read(name)
            is_types = name == "[Content_Types].xml"
            target.writestr(name, part.decode().replace(DECK_TYPE, kind) if is_types else part)
    return copy.getvalue()


@pytest.fixture
def in_template(tracked, tmp_path):
    def deck(content, name="house.pptx"):
        (tmp_path / name).write_bytes(content)
        return Deck(tracked, tmp_path / name)

    return deck


@pytest.mark.parametrize(
    ("name", "kind"),
    [("house.pptx", DECK_TYPE), ("house.potx", "presentationml.template.main+xml")],
)
def test_a_template_gives_its_size_layouts_and_theme(in_template, tmp_path, name, kind):
    deck = in_template(retyped(house(), kind), name)
    assert deck.file.slide_width == Inches(10)
    assert {slide.slide_layout.name for slide in deck.slides} == {
        "Title Slide",
        "Title and Content",
    }
    assert deck.charts[0].element.xpath(".//c:ser/c:spPr//a:schemeClr/@val") == ["accent1"]
    assert not any(b"<a:latin" in xml for name, xml in parts(deck.content) if "slides/" in name)
    (path := tmp_path / "deck.pptx").write_bytes(deck.content)
    assert validate_pptx(path).errors == []


def test_the_templates_own_slides_are_not_in_the_file(in_template):
    deck = in_template(house())
    assert "Synthetic tracker" in text_of(deck.slides[0])
    assert not any(b"Last year" in xml for _, xml in parts(deck.content))


def black_fill(template):
    fill = template.slide_master.background.fill
    fill.solid()
    fill.fore_color.rgb = RGBColor(10, 10, 30)


def black_picture(template):
    black_fill(template)
    Image.new("RGB", (8, 8), (10, 10, 30)).save(picture := BytesIO(), "PNG")
    _, link = template.slide_master.part.get_or_add_image_part(picture)
    [solid] = template.slide_master.element.xpath("p:cSld/p:bg//a:solidFill")
    spaces = pptx.oxml.ns.nsdecls("a", "r")
    blip = f'<a:blipFill {spaces}><a:blip r:embed="{link}"/></a:blipFill>'
    solid.getparent().replace(solid, pptx.oxml.parse_xml(blip))


@pytest.mark.parametrize("darken", [black_fill, black_picture])
def test_black_text_turns_light_on_a_dark_background(in_template, darken):
    def inks(deck):
        return named(deck.slides[3], "Title")[0].element.xpath(".//a:rPr//a:schemeClr/@val")

    assert inks(in_template(house())) == []
    assert inks(in_template(house(darken))) == ["bg1"]


def only_a_cover(template):
    for layout in list(template.slide_layouts)[1:]:
        template.slide_layouts.remove(layout)


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (b"", "is not a PowerPoint file"),
        (b"not a deck", "is not a PowerPoint file"),
        (house()[:9000], "is damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old format, or has a password"),
        (retyped(house(), "template.macroEnabled.main+xml"), "has macros"),
        (house(only_a_cover), "no layout with room for a chart"),
    ],
    ids=["empty", "text", "cut short", "old", "macros", "no room"],
)
def test_a_bad_template_is_refused_by_name(in_template, content, problem):
    with pytest.raises(InputError, match=rf"house\.pptx .*{problem}") as refusal:
        in_template(content)
    assert "clear Slides_Template" in str(refusal.value)

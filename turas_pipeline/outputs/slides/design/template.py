"""Opens the house's template, or says why it cannot be used."""

import zlib
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import pptx
from pptx.exc import PythonPptxError
from pptx.opc.constants import CONTENT_TYPE

from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError
from turas_pipeline.outputs.slides.design.layouts import DeckLayout, choose_layouts
from turas_pipeline.outputs.slides.design.plain import plain_template
from turas_pipeline.outputs.slides.ooxml.markup import EMU, Area

_HEIGHT, _NARROWEST = 540, 720  # of the slide that lengths and type sizes are given for
_TYPES = "[Content_Types].xml"
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "Open it in PowerPoint, and save it as a .pptx or .potx file."
# Whatever part is missing or malformed, it shows as one of these. lxml's is a SyntaxError.
_DAMAGE = (
    BadZipFile, zlib.error, EOFError, PythonPptxError, SyntaxError, LookupError, ValueError,
    AttributeError, TypeError, ArithmeticError, RuntimeError,
)  # fmt: skip


class _UnusableError(Exception):
    """Its arguments are the problem and the remedy."""


class DeckTemplate:
    """`scale` is the size of its slides over that of the usual ones."""

    def __init__(self, content: bytes) -> None:
        self.presentation = presentation = _presentation(content)
        width, height = presentation.slide_width / EMU, presentation.slide_height / EMU
        self.scale = min(height / _HEIGHT, width / _NARROWEST)
        slide = Area(0, 0, width / self.scale, height / self.scale)
        layouts = [
            DeckLayout(layout, slide, self.scale)
            for master in presentation.slide_masters
            for layout in master.slide_layouts
        ]
        chosen = choose_layouts(layouts)
        if chosen is None:
            raise _UnusableError(
                "has no layout with room for a chart",
                "In PowerPoint, choose View, then Slide Master, and add a layout with a title "
                "and one large content placeholder.",
            )
        self.layouts = chosen
        self.inks = {layout: layout.mended_inks() for layout in vars(chosen).values()}


def _presentation(content: bytes) -> Any:
    if content.startswith(_OLD_OR_LOCKED):
        remedy = "Open it in PowerPoint, and save it as a .pptx or .potx file with no password."
        raise _UnusableError("is in an old format, or has a password", remedy)
    # A .potx differs from a .pptx only in the type that it declares.
    as_deck = BytesIO()
    with ZipFile(BytesIO(content)) as source, ZipFile(as_deck, "w") as target:
        types = source.read(_TYPES).decode()
        if "macroEnabled.main" in types:
            raise _UnusableError("has macros, which a deck for a client should not", _SAVE_AGAIN)
        types = types.replace(CONTENT_TYPE.PML_TEMPLATE_MAIN, CONTENT_TYPE.PML_PRESENTATION_MAIN)
        for name in dict.fromkeys(source.namelist()):
            target.writestr(name, types if name == _TYPES else source.read(name))
    return pptx.Presentation(as_deck)


def open_template(study: Study) -> DeckTemplate:
    path = study.paths.slides_template
    if path is None:
        return DeckTemplate(plain_template(study.settings))
    try:
        return DeckTemplate(path.read_bytes())
    except OSError as error:
        problem, remedy = f"cannot be read ({error.strerror})", "Close any program that holds it."
    except _UnusableError as error:
        problem, remedy = error.args
    except _DAMAGE:
        problem, remedy = "is not a PowerPoint file, or is damaged", _SAVE_AGAIN
    raise InputError(_fault(study, path, problem, remedy))


def template_faults(study: Study) -> tuple[Fault, ...]:
    try:
        open_template(study)
    except InputError as error:
        return error.faults
    return ()


def _fault(study: Study, path: Path, problem: str, remedy: str) -> Fault:
    remedy += " Or clear Slides_Template, for the plain design."
    return study.fault("slides_template", f"The template {path.name} {problem}.", remedy)

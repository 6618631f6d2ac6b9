"""Looking things up in a template's XML, where each level may leave a matter to the next."""

from typing import Any

from pptx.oxml.ns import namespaces

NAMESPACES = namespaces("a", "p", "r")


def first_found(path: str, *elements: Any) -> Any:
    """In the first of the elements that has it. Any of them may be None."""
    found = (element.find(path, NAMESPACES) for element in elements if element is not None)
    return next((each for each in found if each is not None), None)


def inherited(attribute: str, elements: list[Any], usual: str) -> str:
    values = (element.get(attribute) for element in elements if element is not None)
    return next(filter(None, values), usual)


def share(typed: str) -> float:
    """
    >>> share("90%"), share("90000")
    (0.9, 0.9)
    """
    return float(typed[:-1]) / 100 if typed.endswith("%") else int(typed) / 100_000


def artwork(layout: Any) -> list[Any]:
    """The shapes that show on every slide of a layout, from the back to the front."""
    shows_master = layout.element.get("showMasterSp") not in ("0", "false")
    shapes = [*(layout.slide_master.shapes if shows_master else ()), *layout.shapes]
    return [shape for shape in shapes if not shape.is_placeholder and shape.width]

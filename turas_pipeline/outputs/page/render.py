"""Fill the templates, and inline the styles and scripts."""

import base64
import hashlib
from functools import cache, partial
from importlib.resources import files
from typing import IO, TYPE_CHECKING, Any

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.outputs.page import cells, charts, colours, panels, plots
from turas_pipeline.outputs.page.bulk import BulkFigures
from turas_pipeline.presentation import numbers
from turas_pipeline.presentation.legend import ITEM_MARKS, short_key
from turas_pipeline.presentation.model import Presentation, present
from turas_pipeline.presentation.names import brief, cut_in_middle
from turas_pipeline.presentation.results.rows import LONG_LABEL

if TYPE_CHECKING:
    from jinja2 import Template

STYLES = ("base", "tables", "plots", "charts", "phone", "print")
SCRIPTS = ("draw", "parts", "trends", "charts", "slide", "copy", "answer", "controls", "print")
# In figures. A big report is laid out as it nears the screen, and a huge one packs its tables.
BIG_REPORT, HUGE_REPORT = 600, 20_000
LOOKS = {
    "count": numbers.COUNT,
    "percent": numbers.PERCENT,
    "effective": numbers.EFFECTIVE_BASE,
    "ratio": numbers.Look(3),
    "points": numbers.Look(1, sign="+"),
}


def write_page(report: WaveReport | Presentation, file: IO[bytes]) -> None:
    """Write a wave's report to a binary file, as one page of UTF-8 that needs no other file."""
    page = _template().stream(_context(present(report)))
    page.enable_buffering(5000)
    page.dump(file, encoding="utf-8", errors="replace")


def _context(shown: Presentation) -> dict[str, Any]:
    separator = shown.settings.decimal_separator
    script = _inline("scripts", SCRIPTS, "js")
    size = len(shown.rows) * len(shown.banner.columns)
    return {
        "shown": shown,
        "figures": BulkFigures(shown),
        "looks": LOOKS,
        "settings": shown.settings,
        "groups": shown.banner.group_numbers,
        "show": {name: partial(look.text, separator=separator) for name, look in LOOKS.items()},
        "number": partial(numbers.show_number, separator=separator),
        "counted": partial(numbers.counted, separator=separator),
        "card_of": {row.key: q.number for q in shown.questions for row in q.rows},
        "item_marks": ITEM_MARKS,
        "short_key": short_key(shown.has_tests).replace("\n", "  ").split("  "),
        "brief": brief,
        "cut_in_middle": cut_in_middle,
        "style": _inline("styles", STYLES, "css"),
        "script": script,
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        "long_labels": any(len(column.label) > LONG_LABEL for column in shown.banner.columns),
        "big": size > BIG_REPORT,
        "packed_tables": [] if size > HUGE_REPORT else None,
        "histogram": plots.histogram(shown),
    }


@cache
def _inline(folder: str, names: tuple[str, ...], extension: str) -> str:
    root = files(__package__) / folder
    return "\n".join((root / f"{name}.{extension}").read_text("utf-8") for name in names)


@cache
def _template() -> "Template":
    from turas_pipeline.outputs.page.environment import new_environment

    environment = new_environment()
    environment.globals.update(
        cells=cells, charts=charts, colours=colours, panels=panels, plots=plots, zip=zip
    )
    return environment.get_template("page.html")

"""Fill the templates, and inline the styles and scripts."""

import base64
import hashlib
from functools import cache, partial
from importlib.resources import files
from itertools import groupby
from typing import IO, TYPE_CHECKING, Any

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.outputs.page import sample
from turas_pipeline.outputs.page.figures import records
from turas_pipeline.outputs.page.results import (
    LONG_LABEL,
    banner_groups,
    dropped_rows,
    results,
    some_of,
)
from turas_pipeline.presentation import numbers
from turas_pipeline.presentation.findings import key_findings
from turas_pipeline.presentation.methods import notes
from turas_pipeline.presentation.methods.methodology import methodology, test_footer
from turas_pipeline.presentation.names import brief, row_titles
from turas_pipeline.presentation.palette import palette
from turas_pipeline.presentation.wording import report_title

if TYPE_CHECKING:
    from jinja2 import Template

STYLES = ("base", "tables", "plots", "phone", "print")
SCRIPTS = ("draw", "charts", "slide", "copy", "controls")
BIG_REPORT = 600  # cells
LOOKS = {
    "percent": numbers.PERCENT,
    "effective": numbers.EFFECTIVE_BASE,
    "ratio": numbers.Look(3),
    "points": numbers.Look(1, sign="+"),
}


def write_page(report: WaveReport, file: IO[bytes]) -> None:
    """Write a wave's report to a binary file, as one page of UTF-8 that needs no other file."""
    page = _template().stream(_context(report))
    page.enable_buffering(5000)
    page.dump(file, encoding="utf-8", errors="replace")


def _context(report: WaveReport) -> dict[str, Any]:
    settings = report.study.settings
    separator = settings.decimal_separator
    groups = banner_groups(report)
    panels = results(report, groups)
    script = _inline("scripts", SCRIPTS, "js")
    return {
        "report": report,
        "settings": settings,
        "title": report_title(report),
        "level": numbers.show_level(settings.confidence_level, separator),
        "show": {name: partial(look.text, separator=separator) for name, look in LOOKS.items()},
        "number": partial(numbers.show_number, separator=separator),
        "counted": numbers.counted,
        "palette": palette(settings),
        "style": _inline("styles", STYLES, "css"),
        "script": script,
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        "tiles": sample.tiles(report),
        "findings": key_findings(report),
        "groups": groups,
        "long_labels": report.cells["banner_column"].str.len().max() > LONG_LABEL,
        "big": len(report.cells) > BIG_REPORT,
        "results": panels,
        "anchors": {panel.row.row_key: panel.anchor for panel in panels},
        "row_titles": row_titles(report),
        "brief": brief,
        "questions": [list(run) for _, run in groupby(panels, lambda p: p.row.question_id)],
        "dropped": some_of(dropped_rows(report)),
        "tests": test_footer(report),
        "unequal": bool(report.profile.weight_variable or report.profile.design_df),
        "histogram": sample.histogram(report),
        "weights": records(report.weights) if settings.calculate_eff_sample_size else [],
        "quotas": records(report.quotas),
        "quota_notes": notes.QUOTAS,
        "warnings": sample.warning_kinds(report.notices, separator),
        "methods": methodology(report),
    }


@cache
def _inline(folder: str, names: tuple[str, ...], extension: str) -> str:
    root = files(__package__) / folder
    return "\n".join((root / f"{name}.{extension}").read_text("utf-8") for name in names)


@cache
def _template() -> "Template":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("page.html")

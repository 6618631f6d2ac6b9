"""Refreshes the tables of the config reference from the declarations.

python -m turas_pipeline.drafting.reference docs/config_reference.md
"""

import re
import sys
from collections.abc import Iterable
from pathlib import Path

from turas_pipeline.config.settings import PRESETS, Settings
from turas_pipeline.config.sheets import layout
from turas_pipeline.config.values.entries import blank_means, entries

_GENERATED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _line(cells: Iterable[str]) -> str:
    return "| " + " | ".join(re.sub(r"([|*])", r"\\\1", cell) for cell in cells) + " |"


def _header(*titles: str) -> list[str]:
    return [_line(titles), "|" + "---|" * len(titles)]


def _sheet(sheet: layout.Sheet) -> list[str]:
    header = _header("Column" if sheet.is_table else "Setting", "Takes", "If blank", "Meaning")
    lines = [sheet.purpose]
    for place, (field, entry) in enumerate(entries(sheet.model).items()):
        if entry.section:
            lines += ["", f"### {entry.section}"]
        if entry.section or place == 0:
            lines += ["", *header]
        meaning = " ".join([entry.help, *(f"Also named `{name}`." for name in entry.also)])
        blank = blank_means(sheet.model, field)
        lines.append(_line([f"`{entry.name}`", entry.kind.accepts, blank, meaning]))
    return lines


def _presets() -> list[str]:
    lines = _header("Setting", *(f"`{name}`" for name in PRESETS))
    for field, entry in entries(Settings).items():
        values = [preset.get(field, "") for preset in PRESETS.values()]
        if any(value != "" for value in values):
            lines.append(_line([f"`{entry.name}`", *map(entry.kind.spell, values)]))
    return lines


def refreshed(page: str) -> str:
    """The page, with each part between `<!-- generated: NAME -->` and `<!-- end -->` redone."""
    parts = {sheet.name: _sheet(sheet) for sheet in layout.SHEETS} | {"presets": _presets()}
    return _GENERATED.sub(lambda m: m[1] + "\n".join(parts[m[2]]) + "\n" + m[3], page)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(refreshed(path.read_text("utf-8")), "utf-8", newline="\n")

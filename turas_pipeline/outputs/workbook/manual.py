"""Run as a module with a page's path, this refreshes the sheet tables of the manual."""

import re
import sys
from pathlib import Path

from turas_pipeline.presentation.sheets.audit import AUDIT_SHEETS
from turas_pipeline.presentation.sheets.columns import Column, SheetLayout
from turas_pipeline.presentation.sheets.layouts import OTHER_SHEETS, TABLE_SHEETS

_WHEN = {"Grids": "When a grid has a row for each answer"}
_GENERATED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def refreshed(page: str) -> str:
    """The page with each generated part written anew from the declarations."""
    sheets = [
        *(
            f"| {name} | {purpose} | {_WHEN.get(name, 'Always')} |"
            for name, purpose in OTHER_SHEETS.items()
        ),
        *(f"| [{s.name}](#{s.name.lower()}) | {s.purpose} | {s.when} |" for s in TABLE_SHEETS),
    ]
    parts = {
        "sheets": "\n".join(["| Sheet | Holds | Appears |", "|---|---|---|", *sheets]),
        "columns": "\n\n".join(map(_section, TABLE_SHEETS)),
        "audit": "\n\n".join(map(_section, AUDIT_SHEETS)),
    }
    return _GENERATED.sub(lambda found: f"{found[1]}\n{parts[found[2]]}\n\n{found[3]}", page)


def _section(layout: SheetLayout) -> str:
    rows = (f"| `{c.name}` | {c.meaning} | {_shown(c)} |" for c in layout.columns)
    header = [f"### {layout.name}", "", "| Column | Holds | Shown as |", "|---|---|---|"]
    return "\n".join([*header, *rows])


def _shown(column: Column) -> str:
    if column.look is None:
        return "text"
    return (
        "row's units"
        if callable(column.look)
        else f"`{column.look.text(0.5 if column.look.digits else 100)}`"
    )


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(refreshed(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")

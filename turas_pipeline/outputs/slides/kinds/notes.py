"""A question's footer: its wording, its base, the level, and a key to the marks on the slide."""

from collections.abc import Sequence

from turas_pipeline.outputs.slides.charts.labels import FELL, ROSE, arrow
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.names import cut_in_middle, wave_name
from turas_pipeline.presentation.numbers import show_number
from turas_pipeline.presentation.questions.contrasts import total_change
from turas_pipeline.presentation.questions.question import ShownQuestion
from turas_pipeline.presentation.results.cells import HIDDEN, STAR, UNTESTED
from turas_pipeline.presentation.results.rows import ShownRow

ABOVE_KEY = "Higher than: the items that are significantly lower."
_SHOWN_BY_MARKS = ("Small_Base", "Empty_Base")  # at the very figures that they concern
_LONGEST_WORDING = 420  # characters


def footer(shown: Presentation, question: ShownQuestion, *keys: str) -> list[str]:
    asked = cut_in_middle(question.title, _LONGEST_WORDING)
    asked += "" if asked.endswith(("?", ".", "!", ":")) else "."
    weighted = "Weighted; bases are unweighted." if shown.weighted else ""
    own_levels = (f"{row.own_level}." for row in question.rows if row.own_level)
    levels = (f"Intervals are at the {shown.level} level.", shown.test_levels, *own_levels)
    warnings = [each for each in question.notices if each.kind not in _SHOWN_BY_MARKS]
    more = f" The workbook has {len(warnings) - 1} more." if len(warnings) > 1 else ""
    return [
        f"Caution: {warnings[0].message}{more}" if warnings else "",
        " ".join(filter(None, (asked, question.base_text, weighted))),
        " ".join(filter(None, dict.fromkeys((*levels, *keys)))),
    ]


def error_bar_key(rows: Sequence[ShownRow]) -> str:
    methods = dict.fromkeys(row.methods[0].name.lower() for row in rows if row.methods)
    return f"Error bars: {' or '.join(methods)} intervals." if methods else ""


def item_key(rows: Sequence[ShownRow]) -> str:
    return "> #2: significantly higher than #2." if any(row.beats for row in rows) else ""


def change_key(rows: Sequence[ShownRow]) -> str:
    for row in rows:
        if (change := total_change(row)) and arrow(change):
            unit = f", in{row.figures.change_unit}" if row.figures.change_unit else ""
            return (
                f"{ROSE}{FELL}: a significant change since {wave_name(change.baseline_wave)}{unit}."
            )
    return ""


def column_key(rows: Sequence[ShownRow]) -> str:
    said = []
    if any(any(row.numbers("tested")) for row in rows):
        said.append("A letter: significantly higher than that column.")
    if any(any(row.numbers("vs_total")) for row in rows):
        said.append("▲▼: significantly above or below everyone else.")
    if any(any(row.untested) for row in rows):
        said.append(f"{UNTESTED}: not tested.")
    if any(any(row.hidden) for row in rows):
        said.append(f"A figure is {HIDDEN} to protect the few respondents behind it.")
    return " ".join(said)


def star_key(shown: Presentation, has_star: bool) -> str:
    if not has_star:
        return ""
    small = show_number(shown.settings.small_base_warning, shown.settings.decimal_separator)
    return f"{STAR}: a small base, under {small}."

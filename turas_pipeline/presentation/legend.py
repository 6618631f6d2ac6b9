"""What the marks beside the figures mean."""

from turas_pipeline.presentation.methods.method_tests import test_footer
from turas_pipeline.presentation.methods.notes import hidden_note
from turas_pipeline.presentation.numbers import show_level, show_number
from turas_pipeline.presentation.results.sources import RowSources
from turas_pipeline.presentation.wording import sampling_caveat

_COLUMN_MARKS = (
    "A letter names a column of the same banner group that is significantly lower. ▲ and ▼ mark a "
    "figure significantly above or below that of everyone else. – marks one that was not tested."
)
ITEM_MARKS = (
    "Numbers such as #2 stand for the items or answers of a table. Beside a figure on Total, they "
    "name those that are significantly lower; #4–7 means all from 4 to 7."
)


def short_key(has_tests: bool) -> str:
    if not has_tests:
        return "* small base."
    return "Letter: above that column.  * small base\n▲▼ above or below the rest.  – not tested"


def legend(sources: RowSources, by_banner: bool = True) -> list[str]:
    """A sentence on each kind of mark that the wave has."""
    settings, cells = sources.settings, sources.report.cells
    small = show_number(settings.small_base_warning, settings.decimal_separator)
    said = (
        _COLUMN_MARKS if sources.has_tests and by_banner else "",
        ITEM_MARKS if len(sources.report.item_comparisons) else "",
        f"* marks an effective or unweighted base under {small}.",
        hidden_note(sources.report),
        "A figure that the weighting fixes has no sampling error, and so no interval."
        if cells["fixed"].any()
        else "",
    )
    return list(filter(None, said))


def table_notes(sources: RowSources) -> list[str]:
    settings = sources.settings
    level = show_level(settings.confidence_level, settings.decimal_separator)
    notes = (
        test_footer(sources.report),
        *legend(sources),
        f"A margin of error is half the width of the {level} interval. The detail sheets give the "
        "limits, which for some methods are not centred on the figure.",
        sampling_caveat(settings),
    )
    return list(filter(None, notes))

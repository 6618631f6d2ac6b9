"""The sizes past which a study is refused."""

from collections import Counter
from collections.abc import Mapping
from math import comb

from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError
from turas_pipeline.survey.model import Banner

MAX_BANNER_COLUMNS = 500
MAX_WAVES = 1_000
MAX_STAR_ROWS = 500
MAX_SHEET_ROWS = 1_048_576
MAX_COMPARISONS = 5_000_000  # each takes about 1 kB of memory


def check_result_rows(study: Study, banner: Banner, statistics: Mapping[str, int]) -> None:
    """Refuse, before anything is computed, results too long for a sheet or for memory.

    `statistics` counts those of each type, since each type has its own sheet.
    """
    settings, width = study.settings, len(banner.labels)
    pairs = width - 1 if settings.compare_to_total else 0
    if settings.compare_within_group:
        pairs += sum(comb(size, 2) for size in Counter(banner.groups).values())
    estimates = max(statistics.values(), default=0) * width
    comparisons = sum(statistics.values()) * pairs
    excel = f"Excel holds {MAX_SHEET_ROWS:,} rows"
    remedy = "Split the questions between several configs, or use fewer banner columns."
    if estimates >= MAX_SHEET_ROWS:
        problem = f"One sheet would list {estimates:,} estimates, and {excel}."
    elif comparisons >= MAX_SHEET_ROWS and settings.adjustment != "none":
        problem = f"Multiple_Comparisons would list {comparisons:,} comparisons, and {excel}."
    elif comparisons > MAX_COMPARISONS:
        problem = f"There would be {comparisons:,} comparisons; the limit is {MAX_COMPARISONS:,}."
    else:
        return
    if estimates < MAX_SHEET_ROWS and settings.compare_within_group:
        remedy += " Or set Compare_Within_Group to N."
    raise InputError(Fault(study.paths.config_file.name, "", problem, remedy))

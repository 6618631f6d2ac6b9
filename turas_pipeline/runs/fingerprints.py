"""Fingerprints of everything that a result depends on."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from pydantic_core import to_json

import turas_pipeline
import turas_stats
from turas_pipeline.config.study import Row, Study
from turas_pipeline.survey.model import Wave

# These act after a question's own results are stored. Any other setting, a new one included,
# makes every question stale.
_LATER_SETTINGS = {
    "accent_colour", "adjustment_family", "adjustment_method", "analyst_name", "baseline_wave",
    "baseline_waves", "brand_colour", "calculate_eff_sample_size", "decimal_separator",
    "generate_html_report", "generate_stats_pack", "max_questions", "multiple_comparison_adjust",
    "project_name", "questions_from_crosstab", "refresh_schedule", "refresh_time_zone",
    "regression_method", "research_house", "sampling_method", "second_significance_level",
}  # fmt: skip
_SOURCE_SUFFIXES = {".py", ".html", ".j2", ".css", ".js"}


def digest(*parts: Any) -> str:
    return hashlib.sha256(to_json(parts, fallback=str)).hexdigest()[:32]


@cache
def code_version() -> str:
    """Changes with any source file of ours, and with the libraries that do the arithmetic."""
    sources = hashlib.sha256()
    for package in (turas_stats, turas_pipeline):
        paths = Path(package.__path__[0]).rglob("*.*")
        for path in sorted((p for p in paths if p.suffix in _SOURCE_SUFFIXES), key=Path.as_posix):
            sources.update(path.read_bytes())
    whole = digest(sources.hexdigest(), np.__version__, scipy.__version__)
    return f"{turas_pipeline.__version__}+{whole[:12]}"


def rows_content(rows: Iterable[Row]) -> list[Any]:
    """What rows say, wherever they stand. Whether a cell is a number changes how it is read."""
    return [(row.model_dump(), sorted(row.origin.numeric)) for row in rows]


def shared_fingerprint(study: Study) -> str:
    """What every question of every wave depends on."""
    settings = study.settings.model_dump(exclude=_LATER_SETTINGS)
    # A row's separator also splits that variable in other rows' filters and in the banner.
    separators = {row.question_id: row.multi_separator for row in study.rows if row.multi_separator}
    banner = rows_content(study.banner)
    return digest(
        code_version(), settings, banner, dict(study.structure), sorted(separators.items())
    )


def survey_fingerprint(shared: str, study: Study, wave: Wave, data_hash: str) -> str:
    renames = rows_content(study.renames)
    return digest(shared, wave.name, wave.data_file.name, wave.weight_variable, renames, data_hash)


def config_fingerprint(shared: str, study: Study) -> str:
    """All that the config says, though not where its folder is."""
    return digest(
        shared,
        study.settings,
        study.weight_variable,
        rows_content((*study.rows, *study.margins, *study.renames)),
        [(row.wave, row.data_file.name, row.weight_variable) for row in study.waves],
        dict(study.inputs),
        study.notices,
    )

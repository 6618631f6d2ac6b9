"""Fingerprints of everything that a result depends on."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from pydantic_core import to_json

import turas_pipeline
import turas_stats
from turas_pipeline.config.study import Origin, Row, Study
from turas_pipeline.readers.files import reader_versions
from turas_pipeline.survey.model import Wave

# These act after a question's own results are stored. Any other setting, a new one included,
# makes every question stale.
_LATER_SETTINGS = {
    "accent_colour", "adjustment_family", "adjustment_method", "analyst_name", "baseline_wave",
    "baseline_waves", "brand_colour", "calculate_eff_sample_size", "decimal_separator",
    "generate_html_report", "generate_slides", "generate_stats_pack", "keep_history_days",
    "max_questions", "multiple_comparison_adjust", "project_name", "questions_from_crosstab",
    "refresh_schedule", "refresh_time_zone", "regression_method", "research_house",
    "sampling_method", "second_significance_level",
}  # fmt: skip
# The parts of a study that reach only some results, or none. Any other part, a new one included,
# reaches every question.
_NARROWER_PARTS = {
    "paths", "settings", "rows", "weight_variable", "margins", "waves", "renames", "notices",
    "origins", "inputs",
}  # fmt: skip


def digest(*parts: Any) -> str:
    return hashlib.sha256(to_json(parts, fallback=str)).hexdigest()[:32]


@cache
def code_version() -> str:
    """Changes with any file of ours, and with the libraries that read or do the arithmetic."""
    sources = hashlib.sha256()
    for package in (turas_stats, turas_pipeline):
        for path in sorted(Path(package.__path__[0]).rglob("[!.]*.*"), key=Path.as_posix):
            if "__pycache__" not in path.parts:
                sources.update(path.read_bytes())
    whole = digest(sources.hexdigest(), np.__version__, scipy.__version__, reader_versions())
    return f"{turas_pipeline.__version__}+{whole[:12]}"


def content(part: Any) -> Any:
    """What a part of a study says, wherever it was typed, in the same form in every process."""
    if part is None or isinstance(part, str | int | float):
        return part
    if isinstance(part, Origin):
        return sorted(part.numeric)  # whether a cell is a number changes how it is read
    if isinstance(part, Row):
        return [part.model_dump(), content(part.origin)]
    if is_dataclass(part):
        return [content(getattr(part, field.name)) for field in fields(part)]
    if isinstance(part, Mapping):
        return [[key, content(value)] for key, value in part.items()]
    if isinstance(part, set | frozenset):
        return sorted(part)
    return [*map(content, part)] if isinstance(part, list | tuple) else part


def rows_content(rows: Iterable[Row]) -> list[Any]:
    return [*map(content, rows)]


def shared_fingerprint(study: Study) -> str:
    """What every question of every wave depends on."""
    parts = [getattr(study, f.name) for f in fields(study) if f.name not in _NARROWER_PARTS]
    settings = study.settings.model_dump(exclude=_LATER_SETTINGS)
    # A row's separator also splits that variable in other rows' filters and in the banner.
    separators = {row.question_id: row.multi_separator for row in study.rows if row.multi_separator}
    return digest(code_version(), settings, content(parts), sorted(separators.items()))


def survey_fingerprint(shared: str, study: Study, wave: Wave, data_hash: str) -> str:
    targets = study.margins if study.settings.weighting == "rim" else ()
    rows = rows_content((*study.renames, *targets))
    return digest(shared, wave.name, wave.data_file.name, wave.weight_variable, rows, data_hash)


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

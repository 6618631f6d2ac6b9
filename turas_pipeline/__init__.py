"""From a confidence config and survey data to the finished reports."""

from importlib import import_module
from typing import Any

from turas_moves import keep_old_paths

__version__ = "1.1.0"

# Loaded on first use, so that `turas --help` imports nothing heavy.
_HOMES = {
    "load_confidence_config": "turas_pipeline.config.api",
    "validate_config": "turas_pipeline.runs.validation",
    "run_confidence_analysis": "turas_pipeline.orchestration.runner",
    "load_survey_data": "turas_pipeline.runs.notebook",
    "calculate_study_level_stats": "turas_pipeline.runs.notebook",
    "process_questions": "turas_pipeline.runs.notebook",
    "write_confidence_output": "turas_pipeline.runs.notebook",
    "study_definitions": "turas_pipeline.orchestration.factory",
    "StudyComponent": "turas_pipeline.orchestration.component",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


keep_old_paths(__name__)

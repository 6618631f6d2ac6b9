"""From a confidence config and survey data to the finished reports."""

from importlib import import_module
from typing import Any

from turas_moves import keep_old_paths

__version__ = "1.0.0"

# Loaded on first use, so that `turas --help` imports nothing heavy.
_HOMES = {
    "load_confidence_config": "turas_pipeline.config.api",
    "validate_config": "turas_pipeline.config.api",
    "run_confidence_analysis": "turas_pipeline.orchestration.runner",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


keep_old_paths(__name__)

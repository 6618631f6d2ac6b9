"""The few things that a reader should know first, in plain words."""

from turas_pipeline.presentation.findings.finding import Finding
from turas_pipeline.presentation.findings.key import key_findings

__all__ = ["Finding", "key_findings"]

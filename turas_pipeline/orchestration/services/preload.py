"""Importing this does the slow part of starting a run, in a process that runs are forked from."""

import gc
from pkgutil import resolve_name

from turas_pipeline.orchestration import factory  # noqa: F401
from turas_pipeline.outputs.declarations import OUTPUTS
from turas_pipeline.runs.fingerprints import code_version

for _kind in OUTPUTS:
    resolve_name(_kind.renderer)
code_version()

# The libraries' objects live for good. Searching them for cycles would copy them into each fork.
gc.freeze()
gc.set_threshold(100_000)

"""Importing this does the slow part of starting a run, in a process that runs are forked from."""

import gc
from pkgutil import resolve_name

import pandas as pd
import pandera.pandas as pa

from turas_pipeline.orchestration import factory, internals  # noqa: F401
from turas_pipeline.outputs.declarations import OUTPUTS
from turas_pipeline.runs.fingerprints import code_version

for _kind in OUTPUTS:
    resolve_name(_kind.renderer)
code_version()
internals.import_for_runs()
# pandera loads its checks on first use.
pa.DataFrameSchema({"a": pa.Column(int, pa.Check.ge(0))}).validate(pd.DataFrame({"a": [1]}))

# The libraries' objects live for good. Searching them for cycles would copy them into each fork.
gc.freeze()
gc.set_threshold(100_000)

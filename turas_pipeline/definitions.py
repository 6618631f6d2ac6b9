"""What Dagster loads: the studies listed in TURAS_STUDIES, or else the checkout's example."""

import os
from pathlib import Path

from turas_pipeline.orchestration.factory import STUDIES_VARIABLE, build_definitions, listed_configs

_EXAMPLE = Path(__file__).parents[1] / "examples" / "brand_tracker" / "confidence_config.xlsx"
_listing = os.environ.get(STUDIES_VARIABLE)

defs = build_definitions(listed_configs(_listing) if _listing else [_EXAMPLE])

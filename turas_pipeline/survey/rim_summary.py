"""What rim weighting gives: the weights, and a summary for the reports."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from turas_pipeline.readers.table import Variable
from turas_stats.weighting.raking import RimWeights


@dataclass(frozen=True)
class RimTarget:
    """One row of Population_Margins. Shares are of those who answered its variable."""

    variable: str
    category_label: str
    target: float  # after rescaling to 100%
    respondents: int
    unweighted: float
    before: float  # under the start weight
    after: float
    at_min: int  # of its respondents, those held at Min_Weight_Factor
    at_max: int


@dataclass(frozen=True)
class RimSummary:
    """It holds no respondent's row. A factor is a final weight over its start weight."""

    variables: tuple[str, ...]
    start_variable: str | None
    respondents: int
    efficiency: float  # Kish's effective n over n
    min_weight: float
    max_weight: float
    min_factor: float
    max_factor: float
    lower_bound: float | None  # Min_Weight_Factor
    upper_bound: float | None
    at_min: int
    at_max: int
    blanks: int  # who left any rim variable blank
    largest_gap: float  # between a target and its weighted share
    targets: tuple[RimTarget, ...]


@dataclass(frozen=True, eq=False)
class RimWeighting:
    """It covers everyone who was weighted, whether or not Report_Filter reports on them."""

    summary: RimSummary
    raked: RimWeights
    ids: Variable | None  # Respondent_ID

    def respondent_table(self) -> pd.DataFrame | None:
        """Each respondent's weight, with the id as the data file spells it; None without ids."""
        if self.ids is None:
            return None
        raked = self.raked
        columns = {
            "Start_Weight": raked.calibration.start,
            "Rim_Factor": raked.factors,
            "Rim_Weight": raked.weights,
            "At_Bound": np.select([raked.at_min, raked.at_max], ["min", "max"], ""),
        }
        name = "Respondent_ID" if self.ids.name in columns else self.ids.name
        ids = self.ids.spread(np.array(self.ids.answers, dtype=object), "")
        return pd.DataFrame({name: ids, **columns})

"""What each statistic is. Other layers ask its declaration, and never test its name."""

from turas_pipeline.statistics.declaration import Scoring, Statistic
from turas_pipeline.statistics.mean import MEAN
from turas_pipeline.statistics.median import MEDIAN
from turas_pipeline.statistics.nps import NPS
from turas_pipeline.statistics.proportion import PROPORTION

__all__ = [
    "MEAN",
    "MEDIAN",
    "NPS",
    "PROPORTION",
    "STATISTICS",
    "Scoring",
    "Statistic",
    "statistic_named",
]

# In the order that the reports list them.
STATISTICS: dict[str, Statistic] = {each.name: each for each in (PROPORTION, MEAN, NPS, MEDIAN)}


def statistic_named(name: str) -> Statistic:
    """The declaration of a Statistic_Type.

    >>> statistic_named("nps").long_noun
    'Net Promoter Score'
    """
    if name not in STATISTICS:
        raise ValueError(f"statistic must be one of {', '.join(STATISTICS)}, got {name!r}")
    return STATISTICS[name]

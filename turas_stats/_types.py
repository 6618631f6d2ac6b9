"""Type names shared by the statistics."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
StatisticName = Literal["proportion", "mean", "nps"]
Statistic = StatisticName  # its name in release 1.0.0

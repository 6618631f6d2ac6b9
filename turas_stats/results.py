"""The small frozen results that several statistics share."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from turas_stats._types import Floats


@dataclass(frozen=True)
class Result:
    """Fields read as `result.lower` or, like an R list's, as `result["lower"]`.

    Scalar input gives scalar fields.
    """

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray) and value.ndim == 0:
                object.__setattr__(self, name, value[()])

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name.replace(".", "_")]


@dataclass(frozen=True)
class Scalars(Result):
    """The result for one estimate, in Python's own numbers."""

    @classmethod
    def of(cls, *fields: Any, **named: Any) -> Self:
        """Takes NumPy's scalars too, which the fields' declared types do not."""
        return cls(*fields, **named)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
                object.__setattr__(self, name, value.item())


@dataclass(frozen=True)
class Interval(Result):
    """Confidence limits. `half_width` is half their distance before any clipping."""

    lower: Floats
    upper: Floats
    half_width: Floats

    @classmethod
    def clipped(cls, lower: Floats, upper: Floats, least: float, most: float) -> "Interval":
        return cls(np.clip(lower, least, most), np.clip(upper, least, most), (upper - lower) / 2)


@dataclass(frozen=True)
class TestResult(Result):
    """A test's outcome and name. Where nothing could be tested: NaN, and an empty name."""

    __test__ = False  # pytest would collect it by its name

    statistic: Floats
    p_value: Floats
    df: Floats
    test: NDArray[np.object_]

    @classmethod
    def of(
        cls, statistic: ArrayLike, p_value: ArrayLike, df: ArrayLike, name: ArrayLike
    ) -> "TestResult":
        p = np.asarray(p_value, dtype=float)
        untested = np.isnan(p)
        return cls(
            np.where(untested, np.nan, statistic),
            p,
            np.where(untested, np.nan, df),
            np.where(untested, "", np.asarray(name, dtype=object)),
        )

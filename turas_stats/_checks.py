"""Argument checks. NaN marks an empty cell and passes; an impossible value is a ValueError."""

from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._types import Floats

# Empty and degenerate cells divide 0 by 0 on purpose.
quiet = np.errstate(divide="ignore", invalid="ignore")

# A share made by dividing or subtracting sums can miss 0 or 1 by rounding alone.
_OVERSHOOT = 1e-9
_UNDERSHOOT = 1e-13


def refuse(name: str, values: ArrayLike, bad: ArrayLike, rule: str) -> None:
    """Raise for the first of `values` that is `bad`."""
    if np.any(bad):
        shown, mask = np.broadcast_arrays(values, bad)
        raise ValueError(f"{name} must be {rule}, got {shown[mask][0]:.12g}")


def numbers(name: str, values: Any) -> Floats:
    try:
        if hasattr(values, "to_numpy"):
            return values.to_numpy(dtype=float, na_value=np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be numeric: {error}") from None


def finite(name: str, values: ArrayLike) -> Floats:
    array = numbers(name, values)
    refuse(name, array, np.isinf(array), "finite")
    return array


def non_negative(name: str, values: ArrayLike) -> Floats:
    array = finite(name, values)
    refuse(name, array, array < 0, "at least 0")
    return array


def positive(name: str, values: ArrayLike) -> Floats:
    array = finite(name, values)
    refuse(name, array, array <= 0, "above 0")
    return array


def shares(name: str, values: ArrayLike) -> Floats:
    array = numbers(name, values)
    refuse(name, array, (array < -_OVERSHOOT) | (array > 1 + _OVERSHOOT), "between 0 and 1")
    return _snapped(array)


def bases(name: str, values: ArrayLike) -> Floats:
    """Sample sizes, with NaN for a base of 0."""
    array = non_negative(name, values)
    return np.where(array == 0, np.nan, array)


def share_of(x: ArrayLike, n: ArrayLike, group: str = "", name: str = "x") -> tuple[Floats, Floats]:
    """x / n and n in one shape, both NaN in an empty cell. `group` ends the arguments' names."""
    count, size = np.broadcast_arrays(finite(name + group, x), non_negative(f"n{group}", n))
    outside = (count < -_OVERSHOOT * size) | (count > (1 + _OVERSHOOT) * size)
    if outside.any():
        refuse(name + group, count, outside, f"between 0 and n{group} = {size[outside][0]:.12g}")
    size = np.where((size == 0) | np.isnan(count), np.nan, size)
    return _snapped(count / size), size


def level(name: str, value: float) -> float:
    """A confidence level, significance level or power."""
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise ValueError(f"{name} must be above 0 and below 1, got {value}")
    return float(value)


def whole(name: str, value: int, least: int) -> int:
    if not isinstance(value, Integral) or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, got {value}")
    return int(value)


def flag(name: str, value: Any) -> bool:
    """Any text is truthy, "FALSE" included."""
    if not isinstance(value, Integral | np.bool_) or value not in (0, 1):
        raise ValueError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def generator(seed: int | None) -> np.random.Generator:
    """NumPy takes no negative seed, and a config may hold one."""
    return np.random.default_rng(None if seed is None else [abs(seed), int(seed < 0)])


def given(name: str, value: Any) -> float:
    """One number, for the functions that have no use for an empty cell."""
    number = finite(name, value)
    if number.size != 1 or np.isnan(number).any():
        raise ValueError(f"{name} must be one number, got {value}")
    return float(number.item())


def choice(name: str, value: str, options: Collection[str]) -> str:
    if value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, got {value!r}")
    return value


def same_length(name: str, values: Any, other_name: str, other: Any) -> None:
    if np.shape(values) != np.shape(other):
        raise ValueError(
            f"{name} must have the length of {other_name} ({np.size(other)}), got {np.size(values)}"
        )


def _snapped(share: Floats) -> Floats:
    return np.where(share < _UNDERSHOOT, 0.0, np.where(share > 1 - _UNDERSHOOT, 1.0, share))

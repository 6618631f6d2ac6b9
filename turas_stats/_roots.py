"""Many one-dimensional roots at once, without the start-up cost of scipy.optimize."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from turas_stats._checks import quiet
from turas_stats._types import Floats

_TOLERANCE = 1e-13
_MAX_STEPS = 200


@quiet
def find_roots(f: Callable[..., Floats], low: ArrayLike, high: ArrayLike, *args: Floats) -> Floats:
    """Solve f(x, *args) = 0 between `low` and `high` by Chandrupatla's method.

    Each of `args` has the bracket's shape, and may have further axes after it. The root is NaN
    where f has one sign at both ends. Solved cells drop out, so a slow one costs little.
    """
    ends = np.broadcast_arrays(np.asarray(low, dtype=float), np.asarray(high, dtype=float))
    shape, size = ends[0].shape, ends[0].size
    a, b = (end.ravel() for end in ends)
    data = [np.reshape(arg, (size, *np.shape(arg)[len(shape) :])) for arg in args]
    fa, fb = f(a, *data), f(b, *data)
    roots = np.where((fa == 0) | (a == b), a, np.where(fb == 0, b, np.nan))
    cells, step = np.arange(size), np.full(size, 0.5)
    active = np.sign(fa) * np.sign(fb) < 0
    for _ in range(_MAX_STEPS):
        if not active.any():
            break
        cells, a, b, fa, fb, step, *data = (v[active] for v in (cells, a, b, fa, fb, step, *data))
        x = a + step * (b - a)
        fx = f(x, *data)
        same = np.sign(fx) == np.sign(fa)
        c, fc = np.where(same, a, b), np.where(same, fa, fb)
        a, fa, b, fb = x, fx, np.where(same, b, a), np.where(same, fb, fa)
        roots[cells] = np.where(np.abs(fa) < np.abs(fb), a, b)
        least = _TOLERANCE * np.maximum(np.abs(a), 1) / np.abs(b - a)
        active = (least < 0.5) & (fa != 0)
        # Inverse quadratic interpolation where the three points allow it, else bisection.
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        guess = fa / (fb - fa) * fc / (fb - fc)
        guess += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        smooth = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi)
        step = np.clip(np.where(smooth, guess, 0.5), least, 1 - least)
    return roots.reshape(shape)

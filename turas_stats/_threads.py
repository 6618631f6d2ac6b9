"""Work spread over the cores: NumPy lets other threads run while it draws and multiplies."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
_Returned = TypeVar("_Returned")

_MOST_THREADS = 8  # each holds a block of replicates


def on_threads(work: Callable[[Item], _Returned], items: Iterable[Item]) -> Iterator[_Returned]:
    """Map over the cores, one BLAS thread each: drawing and sorting then share them too."""
    usable = getattr(os, "sched_getaffinity", None)
    cores = len(usable(0)) if usable else os.cpu_count() or 1
    with _blas().limit(limits=1), ThreadPoolExecutor(min(cores, _MOST_THREADS)) as pool:
        yield from pool.map(work, items)


def in_runs(work: Callable[[slice], Any], count: int, run: int) -> None:
    """Call `work` on each run of `count` things. A single run is not worth a thread."""
    if count <= run:
        work(slice(0, count))
    else:
        list(on_threads(work, [slice(start, start + run) for start in range(0, count, run)]))


@cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")

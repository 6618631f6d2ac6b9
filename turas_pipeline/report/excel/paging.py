"""Where printed pages break."""

from collections.abc import Sequence
from itertools import accumulate


def page_breaks(sizes: Sequence[float], blocks: Sequence[Sequence[int]], room: float) -> list[int]:
    """The rows (or columns) that start a new page, so that a block stays whole if it fits one.

    A block lists the places where it may be split, its start first, and runs to the next block.

    >>> page_breaks([1] * 12, [[0], [3, 4], [6, 8, 10]], room=5)
    [3, 8]
    """
    edges = [0, *accumulate(sizes)]
    ends = [*(block[0] for block in blocks[1:]), len(sizes)]
    breaks: list[int] = []
    page = blocks[0][0] if blocks else 0
    for block, end in zip(blocks, ends, strict=False):
        starts = block[:1] if edges[end] - edges[block[0]] <= room else block
        for start, stop in zip(starts, [*starts[1:], end], strict=True):
            if edges[stop] - edges[page] > room and start > page:
                breaks.append(start)
                page = start
    return breaks

"""Where printed pages break."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from turas_pipeline.outputs.workbook.book import ResultSheet

ONE_PAGE, _PER_PAGE = 20, 16  # banner columns that still print on one page; else on each
# Points within the margins of A4, less what fonts and printers differ by
_LANDSCAPE, _PORTRAIT = (715, 475), (490, 715)
_LEAST_UPRIGHT_SCALE = 0.75  # a table that prints this large upright is not turned


def column_breaks(groups: Sequence[int]) -> list[int]:
    """The banner columns that start a new page, for banner groups of these sizes."""
    count = sum(groups)
    if count <= ONE_PAGE:
        return []
    blocks = [range(first, end) for first, end in pairwise([0, *accumulate(groups)])]
    # A group that can print on one page does, though every page is then in smaller type.
    widest = max(size for size in groups if size <= ONE_PAGE)
    rooms = range(widest, max(widest, _PER_PAGE) + 1)
    # As few pages as may be, and then as evenly filled, which gives the largest type.
    breaks = min((page_breaks([1] * count, blocks, room) for room in rooms), key=len)
    # Total is not left on a page of its own.
    return [column for column in breaks if column > 1]


def set_up_pages(
    sheet: ResultSheet, groups: Sequence[int], tables: Sequence[Sequence[int]], header_rows: int = 3
) -> None:
    """Break a crosstab's pages between banner groups, of these sizes, and between tables.

    The scale is set here because Excel's "fit to pages" ignores manual breaks.
    """
    count, across = sum(groups), column_breaks(groups)
    widest = max(end - first for first, end in pairwise([0, *across, count]))
    points = sum((7 * width + 5) * 0.75 for width in sheet.widths[: widest + 1])
    is_upright = _PORTRAIT[0] / points >= _LEAST_UPRIGHT_SCALE
    page_width, page_height = _PORTRAIT if is_upright else _LANDSCAPE
    scale = min(page_width / points, 1)
    room = page_height / scale - sum(sheet.heights[:header_rows])
    if not is_upright:
        sheet.page.set_landscape()
    sheet.page.set_print_scale(int(scale * 100))
    if header_rows:
        sheet.page.repeat_rows(0, header_rows - 1)
    sheet.page.repeat_columns(0)
    sheet.page.set_v_pagebreaks([column + 1 for column in across])
    # Past Excel's 1,023 breaks, XlsxWriter drops the rest and Excel places its own.
    sheet.page.set_h_pagebreaks(page_breaks(sheet.heights, tables, room))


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

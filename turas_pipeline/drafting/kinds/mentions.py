"""A multi-mention question with a column for the first mention, one for the second, and so on."""

import numpy as np

from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Standing
from turas_pipeline.drafting.kinds.choice import MOST_ANSWERS
from turas_pipeline.drafting.kinds.declaration import Kind, Plan, every_answer
from turas_pipeline.readers.spelling import code_key

_SLIPS = 0.03  # of respondents, who may repeat a mention or leave a gap
_THINNED = 0.8  # the last column is filled less often than the first, by this much at least


def _recognise(block: Block) -> Plan | None:
    if block.is_single or not 2 < len(block.given) <= 3 * MOST_ANSWERS:
        return None
    if any(map(block.mentions, ("wording.rank", "wording.count"))) or not (
        block.is_whole or not block.is_numeric
    ):
        return None
    fillers = [a for a in block.real if a.value == 0 and not a.is_labelled]
    numbers = {code_key(a.code): at for at, a in enumerate(block.real, 1) if a not in fillers}
    cells = np.array([
        column.variable.spread(np.array([numbers.get(code_key(a), 0) for a in column.variable.answers], int), 0)
        for column in block.columns
    ])  # fmt: skip
    filled, ordered = cells > 0, np.sort(cells, axis=0)
    repeats = ((ordered[1:] == ordered[:-1]) & (ordered[1:] > 0)).any(axis=0).sum()
    gaps = (filled[1:] & ~filled[:-1]).any(axis=0).sum()
    several = filled[1].sum()
    is_declared = bool(block.declared) and not block.declared.ticked  # type: ignore[union-attr]
    thins_out = filled[-1].sum() < _THINNED * filled[0].sum() and gaps <= _SLIPS * filled[0].sum()
    if not several or repeats > _SLIPS * several or not (thins_out or is_declared):
        return None
    return Plan(
        f"A multi-mention question, with up to {len(cells)} mentions in as many columns.",
        f"{block.link}, and nobody gives an answer twice",
        [every_answer()],
        sort="descending",
        excluded=[*block.standing(Standing.VOID), *fillers],
    )


MENTIONS = Kind("Multi_Mention", _recognise, "bars", in_grid="matrix", joins_columns=True)

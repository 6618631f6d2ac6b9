"""A multi-mention question with a column for the first mention, one for the second, and so on."""

import numpy as np

from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Standing
from turas_pipeline.drafting.kinds.declaration import Proposal, QuestionKind, every_answer
from turas_pipeline.readers.spelling import code_key
from turas_pipeline.readers.table import Variable
from turas_stats._types import Ints

_MOST_MENTIONED = 100
_SLIPS = 0.03  # of respondents, who may repeat a mention or leave a gap
_THINNED = 0.8  # the last column is filled less often than the first, by this much at least


def _recognise(block: Block) -> Proposal | None:
    if block.is_single or not 2 < len(block.given) <= _MOST_MENTIONED:
        return None
    is_measured = block.is_numeric and not block.is_whole
    if is_measured or block.mentions("wording.rank") or block.mentions("wording.count"):
        return None
    fillers = [answer for answer in block.real if answer.value == 0 and not answer.is_labelled]
    numbers = {code_key(a.code): at for at, a in enumerate(block.real, 1) if a not in fillers}
    cells = np.array([_numbered(column.variable, numbers) for column in block.columns])
    filled, ordered = cells > 0, np.sort(cells, axis=0)
    repeats = ((ordered[1:] == ordered[:-1]) & (ordered[1:] > 0)).any(axis=0).sum()
    gaps = (filled[1:] & ~filled[:-1]).any(axis=0).sum()
    first, second, last = (filled[at].sum() for at in (0, 1, -1))
    is_declared = block.declared is not None and not block.declared.ticked
    thins_out = last < _THINNED * first and gaps <= _SLIPS * first
    if not second or repeats > _SLIPS * second or not (thins_out or is_declared):
        return None
    return Proposal(
        f"A multi-mention question, with up to {len(cells)} mentions in as many columns.",
        f"{block.link}, and nobody gives an answer twice",
        [every_answer()],
        sort="descending",
        excluded=[*block.standing(Standing.VOID), *fillers],
    )


def _numbered(variable: Variable, numbers: dict[str, int]) -> Ints:
    """Each respondent's mention, or 0."""
    by_answer = np.array([numbers.get(code_key(text), 0) for text in variable.answers], int)
    return variable.spread(by_answer, 0)


MENTIONS = QuestionKind("Multi_Mention", _recognise, "bars", in_grid="matrix", joins_columns=True)

"""The kinds of question. Each file declares how its kind is recognised, drafted and shown."""

from turas_pipeline.drafting.kinds.amount import AMOUNT
from turas_pipeline.drafting.kinds.choice import CHOICE
from turas_pipeline.drafting.kinds.declaration import Display, QuestionKind
from turas_pipeline.drafting.kinds.lists import LISTS
from turas_pipeline.drafting.kinds.mentions import MENTIONS
from turas_pipeline.drafting.kinds.nps import NPS
from turas_pipeline.drafting.kinds.ranking import RANKING
from turas_pipeline.drafting.kinds.scale import NUMBERED_SCALE, WORDED_SCALE
from turas_pipeline.drafting.kinds.ticks import TICKS
from turas_pipeline.drafting.kinds.yes_no import YES_NO

# The first that recognises a block has it. The plain table comes last, as it claims nothing.
KINDS: tuple[QuestionKind, ...] = (
    TICKS, YES_NO, LISTS, RANKING, NPS, WORDED_SCALE, NUMBERED_SCALE, MENTIONS, AMOUNT, CHOICE,
)  # fmt: skip


def shown_as(variable_type: str, in_grid: bool = False) -> Display:
    """How a question of this Variable_Type is presented, alone or as the item of a grid.

    >>> shown_as("likert"), shown_as("multi_mention", in_grid=True), shown_as("")
    ('scale', 'matrix', 'bars')
    """
    named = (kind for kind in KINDS if kind.variable_type.lower() == variable_type.lower())
    kind = next(named, CHOICE)
    return kind.in_grid if in_grid else kind.shown_as

"""A multi-mention question with a column for each tick box."""

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.questionnaire import QuestionInfo
from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Profile, Standing
from turas_pipeline.drafting.columns.siblings import is_box, is_write_in, ticked
from turas_pipeline.drafting.kinds.declaration import Proposal, QuestionKind, every_answer
from turas_pipeline.drafting.model import Doubt
from turas_pipeline.readers.table import MultiSet
from turas_pipeline.survey.questions.multi import multi_question
from turas_stats._types import Bools

_SAME_BASE = 0.97  # of those who answered any box, the share who answered all


def _recognise(block: Block) -> Proposal | None:
    boxes = [column for column in block.columns if not is_write_in(column)]
    if block.is_single or not block.is_one_question or not all(map(is_box, boxes)):
        return None
    says_no = [any(ticked(answer) is False for answer in box.given) for box in boxes]
    if any(says_no) and not _share_a_base([box for box in boxes if box.answers]):
        return None
    declared = block.declared or MultiSet(block.name, "", ())
    info = QuestionInfo(block.name, items=tuple(column.name for column in block.columns))
    question = multi_question(declared, [column.variable for column in block.columns], info, "")
    if not question.by_column:
        return None
    ticked_any = question.any_of(np.ones(len(question.choices), dtype=bool))
    is_required = all(box.distinct == 1 and box.asked.all() for box in boxes)
    if is_required or not ticked_any.any():
        return None
    reading, doubt, if_wrong = (
        f"A multi-mention question in {len(block.columns)} columns.",
        Doubt.SURE,
        "",
    )
    has_none = any(words.meaning(item) == "none" for item in block.items)
    if not (has_none or any(says_no) or question.answered().all()):
        reading += f" Its base is the {ticked_any.sum():,} who ticked something."
        doubt = Doubt.WORDING
        if_wrong = "If the others were asked too, add the OptionText (blank) on the Options sheet."
    return Proposal(
        reading,
        f"{block.link}, and each column is ticked or not",
        [every_answer()],
        sort="descending",
        doubt=doubt,
        if_wrong=if_wrong,
        excluded=(),
        responded=ticked_any,
    )


def _share_a_base(boxes: list[Profile]) -> bool:
    """Items with their own bases, or with their own don't know, are a grid."""
    answered = np.array([box.gave(box.real) for box in boxes])
    unsure: Bools = np.any([box.gave(box.standing(Standing.ASIDE)) for box in boxes], axis=0)
    for box in boxes:
        ticks = box.gave(answer for answer in box.real if ticked(answer))
        if ticks.any() and (answered[:, ticks].sum(axis=0) == 1).all() and len(boxes) > 2:
            answered[:, ticks] = False  # a box such as "none of these" hides the others
    if (unsure & answered.any(axis=0)).any():
        return False
    return bool(answered.all(axis=0).sum() >= _SAME_BASE * answered.any(axis=0).sum())


TICKS = QuestionKind("Multi_Mention", _recognise, "bars", in_grid="matrix", joins_columns=True)

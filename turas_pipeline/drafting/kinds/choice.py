"""One answer from a list: the plain table, which claims nothing."""

from collections.abc import Sequence

from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Answer, Standing, by_spelling, people
from turas_pipeline.drafting.columns.scales import natural_order
from turas_pipeline.drafting.kinds.declaration import (
    Proposal,
    QuestionKind,
    every_answer,
    listed_options,
    option,
)
from turas_pipeline.drafting.model import Cells, Doubt
from turas_pipeline.words.degrees import degrees
from turas_pipeline.words.quantities import figures

MOST_ANSWERS = 30
_MOST_LABELLED = 100
_FEWEST_WRITE_INS = 4  # fewer answers of one person each are rare choices, and keep their rows
_MOST_RARE = 0.3  # of respondents; beyond it the question is an open end
_OTHER_ANSWERS = "Other answers"


def rare_answers(answers: Sequence[Answer]) -> list[Answer]:
    """What single people typed beside the offered answers, and the tail of a long list."""
    by_count = sorted(answers, key=lambda answer: -answer.count)
    lone = [answer for answer in by_count[:MOST_ANSWERS] if answer.count == 1]
    return [*lone * (len(lone) >= _FEWEST_WRITE_INS), *by_count[MOST_ANSWERS:]]


def rare_options(rare: Sequence[Answer]) -> list[Cells]:
    return [option(answer, net=_OTHER_ANSWERS, shown=False) for answer in rare]


def _recognise(block: Block) -> Proposal | None:
    given = [*block.given, *(a for a in block.standing(Standing.ASIDE) if a.count)]
    if len(given) < 2 or any(column.unlisted for column in block.columns):
        return None
    if block.is_bare:
        return _codes(block)
    is_coded = block.is_numeric
    ordered = natural_order(block)
    respelt = [group for group in by_spelling(block.given) if len(group) > 1]
    others = [answer for answer in block.given if not any(answer in group for group in respelt)]
    rare = [] if is_coded or ordered else rare_answers(others)
    if len(given) > _MOST_LABELLED and is_coded:
        return None
    if block.share(rare) > _MOST_RARE or (not is_coded and people(given) == len(given) > 2):
        return None
    if ordered:
        evidence = "its labels have an order"
        return Proposal(
            "One answer, in order.",
            evidence,
            [every_answer()],
            listed_options(block, ordered),
            sort="listed",
        )
    reading = "One answer from a list."
    if rare:
        reading += f" {len(rare)} rare answers are counted together as {_OTHER_ANSWERS}."
    options = [option(a, net=group[0].label, shown=False) for group in respelt for a in group]
    merged = {*rare, *(answer for group in respelt for answer in group)}
    options += [option(answer) for answer in given if answer.is_reworded and answer not in merged]
    return Proposal(
        reading,
        "its answers are labelled" if is_coded else "a few answers recur",
        [every_answer()],
        options + rare_options(rare),
        sort="listed" if is_coded and _may_have_order(block) else "descending",
    )


def _may_have_order(block: Block) -> bool:
    """Codes keep their order unless the labels are plainly names."""
    labels = [answer.label for answer in block.real]
    hints = sum(
        bool(degree or figures(label))
        for degree, label in zip(degrees(labels), labels, strict=True)
    )
    is_ordinal = block.columns[0].variable.measure == "ordinal"
    return is_ordinal or 2 * hints >= len(labels) or block.subject in ("education", "income", "age")


def _codes(block: Block) -> Proposal | None:
    if len(block.given) > MOST_ANSWERS or not block.is_whole:
        return None
    if people(block.given) < 2 * len(block.given):
        return None
    codes = [*block.given, *block.standing(Standing.ASIDE)]
    return Proposal(
        "Numbers without labels, shown as a plain table.",
        "nothing in the file says what they mean",
        [every_answer()],
        [option(answer) for answer in codes],
        sort="listed",
        doubt=Doubt.WORDING,
        if_wrong="Type their labels under DisplayText on the Options sheet.",
    )


CHOICE = QuestionKind("Single_Response", _recognise, "bars")

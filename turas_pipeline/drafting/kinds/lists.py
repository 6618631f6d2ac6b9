"""A multi-mention question whose cells list the mentions."""

from collections import Counter
from math import nan

from turas_pipeline import words
from turas_pipeline.drafting.columns.block import Block
from turas_pipeline.drafting.columns.profile import Answer, Standing
from turas_pipeline.drafting.kinds.choice import MOST_ANSWERS, rare_answers, rare_options
from turas_pipeline.drafting.kinds.declaration import Proposal, QuestionKind, every_answer
from turas_pipeline.drafting.model import Doubt
from turas_pipeline.readers.spelling import NULL_WORDS, code_key, listed_codes
from turas_pipeline.readers.table import Variable
from turas_pipeline.survey.questions.lists import evident_separator, split_lists

_NAMES = {",": "comma", ";": "semicolon", " ": "space", "|": "pipe"}
_MOST_RARE = 0.4  # of the mentions; beyond it the cells are prose


def _recognise(block: Block) -> Proposal | None:
    signs = {_separator(column.variable) for column in block.columns} - {""}
    if len(signs) != 1:
        return None
    sign = signs.pop()
    counts: Counter[str] = Counter()
    spelt: dict[str, str] = {}
    for variable in (column.variable for column in block.columns):
        for items, count in zip(split_lists(variable, sign), variable.counts, strict=True):
            spellings = (spelt.setdefault(code_key(item), item) for item in items)
            counts.update(dict.fromkeys(spellings, int(count)))
    mentions = [Answer(item, item, nan, count) for item, count in counts.items()]
    are_codes = all(item.lstrip("-").isdigit() for item in counts)
    rare = (
        [] if are_codes else rare_answers([m for m in mentions if m.code.lower() not in NULL_WORDS])
    )
    if sum(answer.count for answer in rare) > _MOST_RARE * counts.total():
        return None
    # Where every cell is a list, codes that the labels lack are mentions like the others.
    void = [a for a in block.standing(Standing.VOID) if a.code in counts and not a.value > 0]
    name = _NAMES.get(sign, sign)
    return Proposal(
        f"A multi-mention question, with a {name} between the mentions.",
        "the same few answers recur in different company",
        [every_answer(multi_separator=name)],
        rare_options(rare),
        sort="descending",
        doubt=Doubt.WORDING if sign == " " else Doubt.SURE,
        if_wrong="If each cell is one answer, clear Multi_Separator on its row.",
        excluded=void,
    )


def _separator(variable: Variable) -> str:
    """In a small sample few tick two boxes, so one cell that joins other answers is enough."""
    sign = evident_separator(variable) or _between_labelled_codes(variable)
    if sign or variable.share_of_words < 1:
        return sign
    if len(variable.values) > MOST_ANSWERS:
        return ""
    for sign in ";,":
        cells = split_lists(variable, sign)
        alone = {items[0] for items in cells if len(items) == 1}
        lists = [items for items in cells if len(items) > 1]
        # In "No, never" the comma is part of the answer.
        named = [items for items in lists if sign == ";" or all(map(_could_be_option, items))]
        if sum(map(alone.issuperset, lists)) > 1 or any(alone & {*items[1:]} for items in named):
            return sign
    return ""


def _could_be_option(text: str) -> bool:
    return text[0].isupper() and words.meaning(text) not in ("yes", "no")


def _between_labelled_codes(variable: Variable) -> str:
    """A stray code or two does not undo many lists of labelled ones."""
    labelled = set(map(code_key, variable.value_labels))
    lists = [text for text in variable.answers if listed_codes(text)] if labelled else []
    sound = [text for text in lists if labelled.issuperset(listed_codes(text))]
    signs = {sign for text in sound for sign in ",;|" if sign in text}
    return signs.pop() if len(signs) == 1 and len(sound) > max(1, len(lists) / 2) else ""


LISTS = QuestionKind("Multi_Mention", _recognise, "bars", in_grid="matrix")

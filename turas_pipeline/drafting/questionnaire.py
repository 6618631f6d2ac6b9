"""From blocks of columns to the rows of Questions, Options and Question_Analysis."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import groupby

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.sheets import layout
from turas_pipeline.config.turas.crosstab_rows import quoted
from turas_pipeline.drafting.columns.block import Block, single
from turas_pipeline.drafting.columns.names import name_root
from turas_pipeline.drafting.columns.odd_codes import without_odd_codes
from turas_pipeline.drafting.columns.profile import PATH, Profile, Standing, code_list
from turas_pipeline.drafting.columns.routing import Route, find_route
from turas_pipeline.drafting.columns.siblings import is_write_in
from turas_pipeline.drafting.columns.wording import (
    asking,
    plain_title,
    question_wording,
    split_shared,
)
from turas_pipeline.drafting.kinds import KINDS
from turas_pipeline.drafting.kinds.choice import CHOICE
from turas_pipeline.drafting.kinds.declaration import Proposal, QuestionKind
from turas_pipeline.drafting.kinds.lists import LISTS
from turas_pipeline.drafting.kinds.mentions import MENTIONS
from turas_pipeline.drafting.kinds.ranking import RANKING
from turas_pipeline.drafting.kinds.scale import NUMBERED_SCALE, WORDED_SCALE
from turas_pipeline.drafting.kinds.ticks import TICKS
from turas_pipeline.drafting.kinds.yes_no import YES_NO
from turas_pipeline.drafting.model import Cells, Doubt, Guess, Remedy, skipped
from turas_pipeline.drafting.sample.records import (
    is_choice_experiment,
    recoded_from,
    why_no_question,
)
from turas_pipeline.readers.spelling import fold, listing
from turas_stats._types import Bools

_MOST_KEY_QUESTIONS = 5
_KEY_COVERAGE = 0.25  # of respondents; a question for fewer is no headline
_LONGEST_KEY_WORDING = 36  # words; a longer one holds a topic's word by chance
_SAME_NAME = 0.8  # how alike two spellings are


@dataclass(frozen=True)
class Recognised:
    block: Block
    kind: QuestionKind
    plan: Proposal
    route: Route | None = None

    @property
    def is_scale(self) -> bool:
        return self.kind in (WORDED_SCALE, NUMBERED_SCALE)

    @property
    def is_in_order(self) -> bool:
        is_listed = self.kind is CHOICE and self.plan.sort == "listed"
        return self.is_scale or (is_listed and not self.block.is_bare)

    @property
    def subject(self) -> str:
        """A rating of one's area is an attitude, whatever its name."""
        return "" if self.is_scale else self.block.subject

    @property
    def answerers(self) -> Iterator[Bools]:
        """Who may have been asked, as zeros and "n/a" often stand for those who were not."""
        if self.plan.responded is not None:
            yield self.plan.responded
            return
        aside = self.block.standing(Standing.ASIDE)
        if unasked := [a for a in aside if words.meaning(a.label) == "not_applicable"]:
            yield np.any([c.asked & ~c.gave(unasked) for c in self.block.columns], axis=0)
        yield self.block.asked

    @property
    def describes_people(self) -> bool:
        """Whether it could be a banner group."""
        is_one_answer = self.block.is_single and self.kind.variable_type != TICKS.variable_type
        return bool(self.subject) and is_one_answer


def recognise(blocks: Sequence[Block]) -> tuple[list[Recognised], list[Guess]]:
    """The questions, and a guess for each column that is none."""
    found: list[Recognised] = []
    left_out: list[Guess] = []
    earlier: list[Profile] = []
    boxed = {block.name: block for block in blocks if not block.is_single}
    for result in (result for block in blocks for result in _recognise(block)):
        if isinstance(result, Guess):
            left_out.append(result)
            continue
        block = result.block
        if block.is_single and block.name in boxed and _lists(result, boxed[block.name]):
            left_out.append(skipped(block.name, "the next columns hold the same answers"))
            continue
        if block.is_single and (source := recoded_from(block, earlier)):
            left_out.append(
                skipped(block.name, f"it is a recode of “{plain_title(source.wording)}”")
            )
            continue
        route = next(filter(None, (find_route(who, earlier) for who in result.answerers)), None)
        found.append(replace(result, route=route))
        earlier += block.columns if block.is_single else ()
        if route:  # one answer often leads to many questions
            earlier.insert(-1, earlier.pop(earlier.index(route.column)))
    return found, left_out


def _lists(question: Recognised, boxes: Block) -> bool:
    """Whether its cells list the boxes that were ticked, as ODK's do."""
    ends = {column.name[len(boxes.name) + 1 :] for column in boxes.columns}
    named = {item for answer in question.block.given for item in answer.code.split()}
    return question.kind is LISTS or named <= ends


def _recognise(block: Block) -> Iterator[Recognised | Guess]:
    plans = ((kind, kind.recognise(block)) for kind in KINDS)
    found = next((Recognised(block, kind, plan) for kind, plan in plans if plan), None)
    is_constant = 2 * sum(column.distinct == 1 for column in block.columns) > len(block.columns)
    if (
        found
        and is_constant
        and not (block.is_single or found.kind.joins_columns or found.is_scale)
    ):
        found = None  # a grid of boxes would show 100% for each
    write_ins = [column for column in block.columns if is_write_in(column)]
    empty = [column for column in block.columns if not column.base and block.asked.any()]
    if write_ins and not block.is_single and not (found and found.kind is TICKS):
        yield from (result for c in write_ins for result in _recognise(single(c, block.style)))
        if len(write_ins) < len(block.columns):
            yield from _recognise(block.without(write_ins))
    elif found and empty and not found.kind.joins_columns:  # an unticked box is still an answer
        yield from (skipped(column.name, "it has no answers") for column in empty)
        yield from _recognise(block.without(empty))
    elif block.is_single:
        why, doubt = why_no_question(block, bool(found), bool(found and found.is_scale))
        yield skipped(block.name, why, doubt) if why or not found else found
    elif found and found.kind is CHOICE and is_choice_experiment(block):
        why = "it looks like a choice experiment, whose options change from task to task"
        yield skipped(block.name, why, Doubt.WORDING)
    elif found and block.is_one_question and (block.has_link or found.is_in_order):
        yield found
    elif found and found.is_in_order:  # separate questions, on one scale
        plan = replace(found.plan, sort="listed")
        yield from (Recognised(single(c, block.style), found.kind, plan) for c in block.columns)
    else:
        for column in block.columns:
            yield from _recognise(single(without_odd_codes([column])[0], block.style))


class Questionnaire:
    """Names the questions, gives them their roles, and writes their rows."""

    def __init__(self, questions: Sequence[Recognised], taken: Sequence[str]) -> None:
        self.questions = questions
        self.taken = set(map(fold, taken))
        self.key = _key_questions(questions)

    def guesses(self) -> list[Guess]:
        """The report opens with the survey's own questions."""
        own = [question for question in self.questions if not question.subject]
        found = []
        for root, group in groupby(own, _matrix_key):
            parts = list(group)
            if root and _are_one_matrix([part.block for part in parts]):
                found += self._matrix(root[0], parts)
            else:
                found += [guess for part in parts for guess in self._question(part)]
        about_people = (question for question in self.questions if question.subject)
        return found + [guess for question in about_people for guess in self._question(question)]

    def _new_name(self, name: str) -> str:
        """A question of several columns needs a name that no column has."""
        spellings = (
            name,
            f"{name}_all",
            *(f"{name}_all{n}" for n in range(2, len(self.taken) + 3)),
        )
        name = next(spelling for spelling in spellings if fold(spelling) not in self.taken)
        self.taken.add(fold(name))
        return name

    def _heading(self, question: Recognised, code: str, wording: str) -> Cells:
        role = (
            "profile" if question.subject else "key" if question.block in self.key else "question"
        )
        cells = {
            "code": code,
            "text": "" if wording == code and question.block.is_single else wording,
            "variable_type": question.kind.variable_type,
            "role": role,
            "better": question.plan.better,
            "sort": question.plan.sort,
            "section": _section(question),
            "base_filter": question.route and question.route.filter,
        }
        return {name: value for name, value in cells.items() if value}

    def _question(self, question: Recognised) -> list[Guess]:
        block, kind = question.block, question.kind
        code = block.name if block.is_single else self._new_name(block.name)
        heading = self._heading(question, code, block.wording)
        items = []
        if not block.is_single:
            heading["items"] = _names(column.name for column in block.columns)
            items = [] if kind is MENTIONS else _item_rows(block)
        if not (block.is_single or kind.joins_columns):
            heading["variable_type"] = kind.grid_type
            if kind.variable_type != kind.grid_type:
                items = [item | {"variable_type": kind.variable_type} for item in items]
        return _guesses(question, code, [heading, *items])

    def _matrix(self, root: str, parts: list[Recognised]) -> list[Guess]:
        """Multi-mention questions with the same answers, such as brands by attributes."""
        wording, labels = split_shared([part.block.wording for part in parts])
        if not wording and (declared := parts[0].block.declared):  # as in Brand image 1
            wording = question_wording(re.sub(r"[\s\d]+$|:.*", "", declared.label))
        code = self._new_name(root)
        first = replace(parts[0], route=None)
        heading = self._heading(first, code, wording if len(wording) > 3 else "")
        names = [self._new_name(part.block.name) for part in parts]
        described = [heading | {"variable_type": "Grid", "items": _names(names), "sort": "listed"}]
        usual = _usual_items([part.block for part in parts])
        for name, label, part in zip(names, labels, parts, strict=True):
            cells = {
                "code": name,
                "item_label": label,
                "variable_type": TICKS.variable_type,
            }
            cells["items"] = _names(column.name for column in part.block.columns)
            cells |= {"base_filter": part.route.filter} if part.route else {}
            described += [cells, *_item_rows(_respelt(part.block, usual))]
        reading = f"A grid of {len(parts)} multi-mention questions, each on its own base."
        evidence = "their names share a root, and they offer the same answers"
        return _guesses(
            replace(first, plan=replace(first.plan, reading=reading, evidence=evidence)),
            code,
            described,
        )


def _section(question: Recognised) -> str:
    if question.subject:
        return "About the respondents"
    path = PATH.fullmatch(question.block.columns[0].name)
    is_in_group = path and (question.block.is_single or path[1] != question.block.name)
    return re.split(r"[/.]", path[1])[0] if path and is_in_group else "Results"


def _names(names: Iterator[str] | Sequence[str]) -> str:
    return ",".join(map(quoted, names))


def _item_rows(block: Block) -> list[Cells]:
    pairs = zip(block.columns, block.items, strict=True)
    return [{"code": column.name, "item_label": item} for column, item in pairs]


def _matrix_key(question: Recognised) -> tuple[str, int] | None:
    root = name_root(question.block.name) or question.block.name
    if question.kind is not TICKS or not question.block.wording:
        return None
    return root, len(question.block.items)


def _usual_items(blocks: Sequence[Block]) -> list[str]:
    by_place = zip(*(block.items for block in blocks), strict=True)
    return [Counter(labels).most_common(1)[0][0] for labels in by_place]


def _are_one_matrix(blocks: Sequence[Block]) -> bool:
    usual = _usual_items(blocks)
    same = [sum(map(str.__eq__, block.items, usual)) / len(usual) for block in blocks]
    return len({block.wording for block in blocks}) == len(blocks) > 1 and min(same) > 0.5


def _respelt(block: Block, usual: Sequence[str]) -> Block:
    """A label that was mistyped under one attribute would be a brand of its own."""
    pairs = zip(block.items, usual, strict=True)
    items = (
        theirs if get_close_matches(own, [theirs], cutoff=_SAME_NAME) else own
        for own, theirs in pairs
    )
    return replace(block, items=tuple(items))


def _key_questions(questions: Sequence[Recognised]) -> list[Block]:
    ranked: list[tuple[int, int, Block]] = []
    for question in questions:
        block = question.block
        asked = asking(block.wording or block.name)
        topic = words.headline_topic(asked) if len(asked.split()) <= _LONGEST_KEY_WORDING else ""
        is_measure = question.kind.shown_as in ("scale", "nps") or topic in (
            "approval",
            "awareness",
        )
        is_measure |= question.kind is TICKS and topic == "intent"
        if topic == "awareness" and question.kind is YES_NO and block.is_single:
            is_measure = len(asked.split()) <= _LONGEST_KEY_WORDING // 3
        is_follow_up = question.route and words.headline_topic(question.route.column.wording)
        is_broad = block.asked.mean() >= _KEY_COVERAGE and not is_follow_up
        if topic and is_measure and is_broad and not question.subject:
            ranked.append((words.HEADLINE_TOPICS.index(topic), len(ranked), block))
        elif question.kind is RANKING and is_broad:
            ranked.append((len(words.HEADLINE_TOPICS), len(ranked), block))
    return [block for *_, block in sorted(ranked)[:_MOST_KEY_QUESTIONS]]


def _guesses(question: Recognised, code: str, described: list[Cells]) -> list[Guess]:
    """The question's own guess, and one for each further claim that it rests on."""
    block, plan, heading = question.block, question.plan, described[0]
    excluded = block.standing(Standing.VOID) if plan.excluded is None else plan.excluded
    excluded = [answer for answer in excluded if answer.count]
    shared = {"question_id": code} | ({"exclude_codes": code_list(excluded)} if excluded else {})
    rows = tuple(shared | row for row in plan.rows)
    options = tuple({"column": code} | cells for cells in plan.options)
    change = Remedy(
        layout.QUESTIONS, "statistic_type", plan.if_wrong or "Change its rows.", rows[0]
    )
    if question.is_scale and plan.doubt:
        change = Remedy(layout.QUESTIONNAIRE, "better", plan.if_wrong, heading)
    elif plan.doubt and options and block.is_bare and question.kind.shown_as == "bars":
        change = Remedy(layout.OPTIONS, "display", plan.if_wrong, options[0])
    found = [
        Guess(
            code, plan.reading, rows, plan.evidence, plan.doubt, change, tuple(described), options
        )
    ]
    if unlabelled := [a.code for a in excluded if a.is_number and not a.is_labelled]:
        reading = f"Left out as no answer: {listing(unlabelled)}."
        how = "Clear it if they are answers."
        change = Remedy(layout.QUESTIONS, "exclude_codes", how, rows[0], len(rows))
        evidence = "they have no label, and lie apart from the answers"
        found.append(Guess(code, reading, (), evidence, Doubt.QUESTION, change))
    if question.route:
        hides_zeros = (block.asked & ~question.route.column.gave(question.route.answers)).any()
        change = Remedy(
            layout.QUESTIONNAIRE, "base_filter", "Clear it if everyone was asked.", heading
        )
        doubt = Doubt.QUESTION if hides_zeros else Doubt.SURE
        found.append(
            Guess(code, f"Asked of {question.route}.", (), "nobody else answered it", doubt, change)
        )
    if not (block.is_single or heading.get("text")):
        change = Remedy(layout.QUESTIONNAIRE, "text", "Type the question.", heading)
        found.append(
            Guess(
                code,
                "The file names its items, but has no wording for the question.",
                (),
                "",
                Doubt.WORDING,
                change,
            )
        )
    return found

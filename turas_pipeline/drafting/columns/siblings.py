"""Finding the columns that belong together, strongest evidence first."""

import re
import textwrap
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import groupby

from turas_pipeline import words
from turas_pipeline.drafting.columns.block import Block, FileStyle, single
from turas_pipeline.drafting.columns.names import (
    PATH_ROOT,
    WORDED_ROOT,
    name_root,
    root_by,
    shared_prefixes,
)
from turas_pipeline.drafting.columns.odd_codes import without_odd_codes
from turas_pipeline.drafting.columns.profile import Answer, Profile
from turas_pipeline.drafting.columns.wording import (
    opening_of,
    question_wording,
    split_shared,
    stem_of,
)
from turas_pipeline.readers.spelling import fold
from turas_pipeline.readers.table import Header, MultiSet
from turas_pipeline.words.order import read_order

_WRITE_IN = re.compile(r".*(?:[_. ](?:text|other|oth|oe|specify)|\[(?:other|comment)\])", re.I)
_LONGEST_SCALE = 12
_MOST_CHOICES = 40
_FEWEST_UNLINKED = 3  # neighbours with nothing but their scale in common
_COMMON_STYLE = 0.25  # of a file's columns
_LONGEST_NAME = 40
_LONGEST_CELL = 32_000  # characters in Excel, which must hold the list of items

Run = list[Profile]


def find_blocks(columns: Sequence[Profile], header: Header) -> list[Block]:
    """Every column in one block, in the file's order."""
    style, left = _style(columns), {column.name: column for column in columns}
    places = {name: at for at, name in enumerate(left)}
    blocks: list[Block] = []

    def take(run: Run, name: str, link: str, declared: MultiSet | None = None) -> None:
        blocks.append(_block(run, name, link, style, declared))
        for column in run:
            del left[column.name]

    for declared in header.sets.values():
        members = [left[name] for name in declared.members if name in left]
        for run in _alike_runs(members):
            take(run, _shared_root(run) or declared.name, "the file declares the set", declared)
    prefixes = shared_prefixes(list(places))
    by_name = "their names share a root"
    links: list[tuple[Callable[[Profile], str], str, int]] = [
        (lambda column: _parent(column, places), "they follow the column that lists them", 2),
        (_indexed_root, by_name, 2),
        (lambda column: stem_of(column.wording), "their wording shares a stem", 2),
        (lambda column: root_by(WORDED_ROOT, column.name), by_name, _FEWEST_UNLINKED),
        (_root_of_box, by_name, 2),
        (lambda c: opening_of(c.wording), "their wording opens alike", _FEWEST_UNLINKED),
        (lambda c: prefixes.get(c.name, "") * _could_be_item(c), by_name, _FEWEST_UNLINKED),
    ]
    for root_of, link, fewest in links:
        roots = {name: root_of(column) for name, column in left.items()}
        for root, group in groupby(columns, lambda c: roots.get(c.name, "").casefold()):  # noqa: B023
            for run in _alike_runs(list(group), fewest) if root else ():
                take(run, _shared_root(run) or roots[run[0].name], link)
    unnamed: list[tuple[Callable[[Profile], bool], str, bool]] = [
        (_is_bare_item, "they are the items of a grid without a title", True),
        (_holds_own_name, "they stand together, and each holds its own name", True),
        (_could_be_rating, "they stand together and share their answers", False),
    ]
    for belongs, link, has_link in unnamed:
        chosen = {name for name, column in left.items() if belongs(column)}
        for is_chosen, group in groupby(columns, lambda column: column.name in chosen):  # noqa: B023
            for run in _alike_runs(list(group), _FEWEST_UNLINKED) if is_chosen else ():
                take(run, _span(run) if has_link else "", link)
    blocks += [single(without_odd_codes([column])[0], style) for column in left.values()]
    return sorted(blocks, key=lambda block: places[block.columns[0].name])


def _indexed_root(column: Profile) -> str:
    """age2 and age3 are two recodes, not two items."""
    root = name_root(column.code)
    return "" if words.demographic(root) and not is_box(column) else root


def _parent(column: Profile, names: Collection[str]) -> str:
    """ODK follows the list `water` with the boxes `water/tap` and `water/well`."""
    starts = (column.name[: sign.start()] for sign in re.finditer(r"[/.]", column.name))
    return next((start for start in starts if start in names), "") if is_box(column) else ""


def _root_of_box(column: Profile) -> str:
    """In a group of ODK, a yes or a no is a question of its own, and a 1 or a 0 is a box."""
    is_asked = any(words.meaning(answer.label) in ("yes", "no") for answer in column.given)
    return root_by(PATH_ROOT, column.name) if is_box(column) and not is_asked else ""


def _could_be_item(column: Profile) -> bool:
    """Amounts and bare codes need more than the first word of their names in common."""
    is_choice = column.is_labelled or not column.is_numeric or is_box(column)
    return "?" not in column.wording and (is_choice or _could_be_rating(column))


def _is_bare_item(column: Profile) -> bool:
    return column.wording.startswith("[") and column.wording.endswith("]")


def _holds_own_name(column: Profile) -> bool:
    return column.distinct == 1 and fold(column.given[0].label) == fold(column.wording)


def _span(run: Run) -> str:
    """A name for columns that share none."""
    ends = (column.name.strip("[]") for column in (run[0], run[-1]))
    return " to ".join(
        textwrap.shorten(e, _LONGEST_NAME, placeholder="…") if " " in e else e for e in ends
    )


def _shared_root(run: Run) -> str:
    roots = {name_root(column.code) for column in run}
    return roots.pop() if len(roots) == 1 else ""


def is_write_in(column: Profile) -> bool:
    """Whether it holds what people typed beside "Other"."""
    if column.is_labelled or column.is_numeric:
        return False
    item = column.wording[len(stem_of(column.wording)) :].strip(" -:[]/")
    if not (_WRITE_IN.fullmatch(column.name) or words.meaning(item) == "other"):
        return False
    is_own_label = column.distinct == 1 and words.meaning(column.given[0].label) == "other"
    is_offered = read_order(tuple(answer.label for answer in column.real)) is not None
    return not (
        is_own_label or is_offered or (column.given and all(map(_is_yes_or_no, column.given)))
    )


def ticked(answer: Answer) -> bool | None:
    """True for a yes or a 1, False for a no or a 0, and None for any other answer."""
    said = words.tick(answer.label)
    return {"0": False, "1": True}.get(answer.label) if said is None else said


def _is_yes_or_no(answer: Answer) -> bool:
    return ticked(answer) is not None


def is_box(column: Profile) -> bool:
    """Whether it could be one tick box: it offers a single answer besides no."""
    offered = column.real if column.is_labelled else column.given
    if len(offered) == 2 and _offers_own_item(column, offered):
        return True  # its own label, and the translation of that
    return sum(ticked(answer) is not False and not answer.value <= 0 for answer in offered) <= 1


def _offers_own_item(column: Profile, offered: Sequence[Answer]) -> bool:
    item = column.wording[len(opening_of(column.wording)) :].strip("?. ")
    return item != column.wording and any(answer.label == item for answer in offered)


def _could_be_rating(column: Profile) -> bool:
    if words.demographic(column.wording) or column.mentions("wording.count"):
        return False
    if column.is_numeric and not column.is_labelled:
        points = [answer.value for answer in column.given if 0 <= answer.value <= _LONGEST_SCALE]
        return column.is_whole and len(points) >= max(3, column.distinct - 2)
    reading = read_order(tuple(answer.label for answer in column.real))
    return bool(reading and reading.kind in ("degree", "frequency", "rate"))


def _alike_runs(columns: Run, fewest: int = 2) -> Iterator[Run]:
    """Neighbours with the same answers. A write-in belongs to tick boxes, and to nothing else."""
    run: Run = []
    for column in columns:
        if is_write_in(column):
            run += [column] * bool(run and all(map(is_box, run)) and column.distinct)
            continue
        is_full = sum(len(member.name) + 4 for member in [*run, column]) > _LONGEST_CELL
        if run and (is_full or not _is_alike(run, column)):
            yield from [run] * (len(run) >= fewest)
            run = []
        run.append(column)
    yield from [run] * (len(run) >= fewest)


def _is_alike(run: Run, column: Profile) -> bool:
    run = [member for member in run if member.real and not is_write_in(member)]
    if not (run and column.real):
        return True
    last = run[-1]
    if is_box(column) and all(map(is_box, run)):
        return column.is_numeric == last.is_numeric or column.distinct == last.distinct == 1
    if column.is_numeric != last.is_numeric:
        return False
    if column.is_numeric and not (column.is_labelled or last.is_labelled):
        return _are_numbers_alike(run, column)
    known = {
        fold(a.code): fold(a.label)
        for member in run
        for a in member.real
        if a.is_labelled or not a.is_number
    }
    own = {fold(a.code): fold(a.label) for a in column.real if a.is_labelled or not a.is_number}
    shared = known.keys() & own.keys()
    if any(known[code] != own[code] for code in shared) or column.distinct > _MOST_CHOICES:
        return False
    return bool(shared) and 2 * len(shared) >= min(len(known), len(own))


def _are_numbers_alike(run: Run, column: Profile) -> bool:
    """Counts may have any range, but codes and ratings keep to theirs."""
    if column.mentions("wording.count") or stem_of(column.wording):
        return True
    tops = [_top(member) for member in run]
    own, theirs = _top(column), max(tops)
    if max(own, theirs) <= _LONGEST_SCALE:
        is_sparse = min(column.base, run[-1].base) < _MOST_CHOICES
        return is_sparse or (abs(own - theirs) <= 2 and (own <= 2) == (theirs <= 2))
    return min(own, theirs) > _LONGEST_SCALE


def _top(column: Profile) -> float:
    return max((answer.value for answer in without_odd_codes([column])[0].given), default=0)


def _block(run: Run, name: str, link: str, style: FileStyle, declared: MultiSet | None) -> Block:
    wordings = [column.wording for column in run]
    stem, items = ("", wordings) if declared and declared.ticked else split_shared(wordings)
    if len(set(wordings)) == 1:
        stem = wordings[0]
    are_codes = stem == name and " " not in stem and re.search(r"\S\[", run[0].name)  # Q1[SQ001]
    if len(set(items)) < len(items) or are_codes:
        items = [_own_answer(column) or column.name for column in run]
    elif not stem and not all(map(_is_bare_item, run)):
        items = [_own_answer(c) or c.wording if c.wording == c.name else c.wording for c in run]
    if name and all(re.match(rf"{re.escape(name)}[./_]\w", item) for item in items):
        items = [
            own if (own := item[len(name) + 1 :])[0].isalpha() or "_" not in item else item
            for item in items
        ]
    # A form that names its columns by their wording gives a grid's items a shared stem.
    are_worded = any(len(column.name.split()) > 3 for column in run)
    asks = sum("?" in item for item in items)
    are_questions = not name and (are_worded or 2 * asks >= len(items))
    return Block(
        tuple(without_odd_codes(run)),
        name or _span(run),
        stem or (question_wording(declared.label) if declared else ""),
        style,
        tuple(items),
        link,
        has_link=bool(name),
        is_one_question=not are_questions,
        declared=declared,
    )


def _own_answer(column: Profile) -> str:
    """A ticked box often holds its own label."""
    own = [
        a.label for a in column.given if ticked(a) is None and (a.is_labelled or not a.is_number)
    ]
    return own[0] if len(own) == 1 and is_box(column) else ""


def _style(columns: Sequence[Profile]) -> FileStyle:
    choices = [column for column in columns if 1 <= column.distinct <= _LONGEST_SCALE]
    fewest = max(1, _COMMON_STYLE * len(choices))
    worded = sum(not column.is_numeric for column in choices)
    asks_in_full = sum(len(column.name.split()) > 3 for column in choices)
    return FileStyle(
        in_words=worded >= fewest or asks_in_full >= 2 * fewest,
        asks_in_full=2 * asks_in_full > len(choices),
        labelled=sum(column.is_labelled and column.is_numeric for column in choices) >= fewest,
    )

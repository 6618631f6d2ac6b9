"""Cells that hold several answers."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise

import numpy as np

from turas_pipeline.readers.numerals import matches
from turas_pipeline.readers.spelling import code_key, fold, listed_codes
from turas_pipeline.readers.table import Variable
from turas_stats._types import Bools

_MOST_PIECES = 8  # of one label that holds the separator
_MOST_COMBINATIONS = 5000  # more different cells are an open end
_FEWEST_LISTS = 5  # respondents; fewer could be typing errors
_FEWEST_TOGETHER = 10  # respondents, before two pieces that never part are taken for one label
_MOST_DOUBLE_TICKS = 0.2  # of the cells; more make a multi-mention question
_CHOICE_NAME = re.compile(r"[a-z0-9_]+")  # as ODK's are


def evident_separator(variable: Variable) -> str:
    """The sign between several answers in a cell, where the cells leave no doubt of it."""
    if variable.is_whole_numbers:
        return ""
    if not 0 < len(variable.values) <= _MOST_COMBINATIONS:
        return "" if variable.value_labels else _between_codes(variable)
    if variable.value_labels:
        return _between_labelled_codes(variable)
    if double_ticks(variable).any():
        return ""
    return _between_codes(variable) or _between_words(variable)


def double_ticks(variable: Variable) -> Bools:
    """Answers such as `1,5` among whole numbers, in a file whose decimal mark is the point."""
    if variable.decimal_mark != ".":
        return np.zeros(len(variable.values), dtype=bool)
    return pairs_of_points(variable)


def pairs_of_points(variable: Variable) -> Bools:
    """A few answers such as `1,5`, where all the others are whole points of a scale."""
    is_pair = np.zeros(len(variable.values), dtype=bool)
    if len(is_pair) > _MOST_COMBINATIONS or variable.is_whole_numbers:
        return is_pair
    lists = {at: text.split(",") for at, text in enumerate(variable.answers) if "," in text}
    is_pair[list(lists)] = True
    singles = variable.values[~is_pair & ~np.isnan(variable.values)]
    points = {str(point) for point in range(11) if ((singles >= point).any())}
    are_boxes = all(len(set(pair) & points) == len(pair) == 2 for pair in lists.values())
    is_half_points = len(lists) > 1 and all(pair[-1] == "5" for pair in lists.values())
    is_rare = variable.counts[is_pair].sum() <= _MOST_DOUBLE_TICKS * variable.counts.sum()
    return is_pair & (are_boxes and is_rare and not is_half_points and not (singles % 1).any())


def split_lists(variable: Variable, separator: str, known: Collection[str] = ()) -> list[list[str]]:
    """The items of each answer. A label stays whole though it holds the separator.

    `known` are folded labels; those of other answers are worked out from the cells.
    """
    cells = [_pieces(text, separator, known) for text in variable.answers]
    bonds = _bonds(cells, variable.counts.tolist(), separator, known)
    found = []
    for pieces in cells:
        items = pieces[:1]
        for before, piece in pairwise(pieces):
            is_open = items[-1].count("(") > items[-1].count(")") and ")" in "".join(pieces)
            if is_open or (before.strip(), piece) in bonds:
                items[-1] += separator + piece
            else:
                items.append(piece)
        found.append(list(dict.fromkeys(item.strip() for item in items)))
    return found


def _pieces(text: str, separator: str, known: Collection[str]) -> list[str]:
    parts, pieces = text.split(separator), []
    while parts:
        reach = range(min(len(parts), _MOST_PIECES), 1, -1) if known else ()
        size = next((n for n in reach if fold(separator.join(parts[:n])) in known), 1)
        pieces.append(separator.join(parts[:size]))
        del parts[:size]
    return [piece for piece in pieces if piece.strip()]


def _bonds(
    cells: list[list[str]], counts: list[int], separator: str, known: Collection[str]
) -> set[tuple[str, str]]:
    """The neighbours that are two parts of one label: the second never starts a cell."""
    if separator != ",":
        return set()
    pairs: Counter[tuple[str, str]] = Counter()
    uses: Counter[str] = Counter()
    for pieces, count in zip(cells, counts, strict=True):
        uses.update({piece.strip(): count for piece in pieces})
        pairs.update({(before.strip(), piece): count for before, piece in pairwise(pieces)})
    firsts = {pieces[0].strip() for pieces in cells if pieces}
    capitalised = 2 * sum(not first[0].islower() for first in firsts) > len(firsts)
    # Qualtrics puts no space after a separating comma, and Google Forms always does.
    sure = Counter(piece[0] == " " for _, piece in pairs if piece.strip() in firsts)
    is_tight, is_spaced = sure[False] > 0 and not sure[True], sure[True] > 0 and not sure[False]

    def is_bond(before: str, piece: str, together: int) -> bool:
        bare, has_space = piece.strip(), piece[0] == " "
        if bare in firsts or fold(bare) in known or fold(before) in known:
            return False
        if before.isdigit() and bare.isdigit():
            return bare == "000"
        if before[-1].isdigit() and re.match(r"[0-9]{3}\b", piece):  # $50,000
            return True
        never_part = uses[before] == together >= _FEWEST_TOGETHER and not is_tight
        goes_on = (
            capitalised and bare[0].islower() and (uses[before] == together or before not in lasts)
        )
        if has_space:
            return is_tight or goes_on or (never_part and uses[bare] == together)
        return is_spaced

    lasts = {pieces[-1].strip() for pieces in cells if pieces}
    return {pair for pair, together in pairs.items() if is_bond(*pair, together)}


def _between_codes(variable: Variable) -> str:
    """`1,2,3` or `1;2` among plain codes can only be a list; so can `101,102` beside `101`."""
    if not matches(variable.texts, "^[0-9]+[,;| ]+[0-9]").any() or variable.is_date:
        return ""
    lists = [text for text in variable.answers if listed_codes(text)]
    codes = {text for text in variable.answers if text.isdigit()}
    signs = {sign for text in lists for sign in re.findall("[,;|]", text) or " "}
    if len(signs) != 1 or len(lists) + len(codes) < len(variable.answers):
        return ""
    sign, pieces = signs.pop(), [piece for text in lists for piece in listed_codes(text)]
    stand_alone = 2 * sum(piece in codes for piece in pieces) >= len(pieces)
    if stand_alone and all(len(piece) == 3 and piece[0] != "0" for piece in (*pieces, *codes)):
        return sign
    is_no_number = np.isnan(variable.values).any() and not variable.doubtful
    return sign if is_no_number and (sign != " " or (stand_alone and len(lists) > 1)) else ""


def _between_labelled_codes(variable: Variable) -> str:
    labelled = set(map(code_key, variable.value_labels))
    lists = [text for text in variable.answers if code_key(text) not in labelled]
    for sign in ",;| " if variable.is_text and len(lists) > 1 else "":
        if all(labelled.issuperset(map(code_key, _pieces(text, sign, ()))) for text in lists):
            return sign
    return ""


def _between_words(variable: Variable) -> str:
    """Lists of words show in that their items are also given alone, or in other lists."""
    if variable.share_of_words < 0.5 or variable.is_date:
        return ""
    answers, counts = variable.answers, variable.counts
    if all(text.endswith(";") for text in answers):  # Microsoft Forms
        return ";"
    for sign in ";|, ":
        if not any(sign in text for text in answers):
            continue
        cells = split_lists(variable, sign)
        if sign == " " and not all(_CHOICE_NAME.fullmatch(item) for c in cells for item in c):
            continue
        alone = {items[0] for items in cells if len(items) == 1}
        lists = {at: items for at, items in enumerate(cells) if len(items) > 1}
        sure = [at for at, items in lists.items() if alone.issuperset(items)]
        if sign != " ":
            firsts = {items[0] for items in cells if items}
            later = {item for items in lists.values() for item in items[1:]}
            movable = alone | (firsts & later)
            sure = [at for at, items in lists.items() if len(movable.intersection(items)) > 1]
        is_usual = counts[sure].sum() >= max(_FEWEST_LISTS, counts[list(lists)].sum() / 2)
        if is_usual and (sign != " " or len(sure) > 1):
            return sign
    return ""

"""What the names of neighbouring columns share."""

import re
from collections.abc import Sequence
from itertools import groupby

_ROOTS = (
    re.compile(r"(.+?)\s*\[[^\[\]]+\]"),  # Q1[SQ001]
    re.compile(r"(\S+?)___\w+"),  # kind___1
    re.compile(r"(\S+?)[_.]+(?:[rc]?\d+|[a-z])", re.IGNORECASE),  # Q5_1, q22.a
    re.compile(r"(\S*\d[a-z]*?)(?:[rc]?\d+|[a-z])(?<!\d\d\d)", re.IGNORECASE),  # q20a1, q23a
    re.compile(r"([^\W\d]{3,})\d{1,2}"),  # mention1
)
WORDED_ROOT = re.compile(r"([a-z]{1,3}\d+)[_.]?[a-z]\w+", re.IGNORECASE)  # q30north
PATH_ROOT = re.compile(r"(\S+)[./][^./\s]+")  # water/tap
_FEWEST_WITH_PREFIX = 3
_SHORTEST_PREFIX = 4  # letters; is_ and q_ open the names of unrelated questions


def root_by(pattern: re.Pattern[str], name: str) -> str:
    return found[1] if (found := pattern.fullmatch(name)) else ""


def name_root(name: str) -> str:
    """A name without the index that ends it, or an empty string.

    >>> [name_root(name) for name in ("Q5_1", "q20a1", "q23a", "Q1[SQ001]", "q12", "Age")]
    ['Q5', 'q20a', 'q23', 'Q1', '', '']
    """
    root = next(filter(None, (root_by(pattern, name) for pattern in _ROOTS)), "")
    splits_a_number = root[-1:].isdigit() and name[len(root) :][:1].isdigit()
    return "" if splits_a_number or len(root) < 2 else root


def shared_prefixes(names: Sequence[str]) -> dict[str, str]:
    """The opening words that each name shares with its neighbours. Longer and wider ones win.

    >>> shared_prefixes(["trip_made", "trip_by_bus", "trip_by_car", "trip_by_air", "age"])
    {'trip_by_bus': 'trip_by', 'trip_by_car': 'trip_by', 'trip_by_air': 'trip_by'}
    """
    split = {name: name.split("_") if " " not in name else [] for name in names}
    runs = []
    for size in range(1, max(map(len, split.values()), default=0)):
        prefixes = {n: "_".join(own[:size]) if len(own) > size else "" for n, own in split.items()}
        for prefix, group in groupby(names, prefixes.__getitem__):
            run = list(group)
            if len(prefix) >= _SHORTEST_PREFIX and len(run) >= _FEWEST_WITH_PREFIX:
                runs.append((size * (len(run) - 1), prefix, run))
    found: dict[str, str] = {}
    for _, prefix, run in sorted(runs, reverse=True):
        if found.keys().isdisjoint(run):
            found |= dict.fromkeys(run, prefix)
    return found

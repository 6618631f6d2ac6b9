"""Which banner column of an earlier wave is which of this one's."""

from collections import Counter
from collections.abc import Iterable, Mapping

import pandas as pd

from turas_pipeline.readers.spelling import fold

Name = tuple[str, str]  # a banner group and a column
_NAME = ["banner_group", "banner_column"]


def respelt(then: Iterable[Name], now: Iterable[Name]) -> dict[Name, Name]:
    """Earlier names that differ from just one of today's in case or padding alone.

    >>> respelt([("Sex", "female"), ("Sex", "Male")], [("Sex", "Female"), ("Sex", "Male")])
    {('Sex', 'female'): ('Sex', 'Female')}
    """
    before, today = _by_folded(then), _by_folded(now)
    return {name: today[key] for key, name in before.items() if today.get(key, name) != name}


def in_latest_spelling(cells: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Each wave's cells, with its columns named as the last wave names them."""
    names = {
        wave: list(frame[_NAME].drop_duplicates().itertuples(index=False, name=None))
        for wave, frame in cells.items()
    }
    latest, aligned = list(names.values())[-1], dict(cells)
    for wave, frame in cells.items():
        if new := respelt(names[wave], latest):
            aligned[wave] = frame.copy()
            aligned[wave][_NAME] = [
                new.get(name, name) for name in frame[_NAME].itertuples(index=False, name=None)
            ]
    return aligned


def _by_folded(names: Iterable[Name]) -> dict[Name, Name]:
    keys = {name: (fold(name[0]), fold(name[1])) for name in names}
    uses = Counter(keys.values())
    return {key: name for name, key in keys.items() if uses[key] == 1}

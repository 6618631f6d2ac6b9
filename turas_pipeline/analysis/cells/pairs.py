"""The banner's letters, and which of its columns are compared."""

from dataclasses import dataclass
from itertools import combinations, groupby
from string import ascii_uppercase

import numpy as np

from turas_pipeline.config.settings import Settings
from turas_pipeline.survey.model import Banner
from turas_stats._types import Bools, Ints


@dataclass(frozen=True)
class BannerGroup:
    """A banner group's columns, its pairs, and the domains that those pairs use."""

    name: str
    columns: slice
    pairs: Ints
    domains: Ints
    overlaps: bool


@dataclass(frozen=True)
class BannerPairs:
    """A domain is a banner column or, after those, everyone outside one.

    Pair i reports column `other[i]` against `base[i]`, and tests it against the domain
    `against[i]`. The two differ for Total: a column is tested against everyone else.
    """

    banner: Banner
    domains: Bools
    groups: tuple[BannerGroup, ...]
    base: Ints
    other: Ints
    against: Ints

    @property
    def columns(self) -> slice:
        return slice(len(self.banner.labels))


def pair_columns(banner: Banner, settings: Settings) -> BannerPairs:
    width = len(banner.labels)
    pairs: list[tuple[int, int, int]] = []
    groups = []
    for name, run in groupby(range(1, width), key=lambda column: banner.groups[column]):
        columns, first = list(run), len(pairs)
        if settings.compare_to_total:
            pairs += [(0, column, width + column - 1) for column in columns]
        if settings.compare_within_group:
            pairs += [(base, other, base) for base, other in combinations(columns, 2)]
        span = slice(columns[0], columns[-1] + 1)
        domains = np.array(sorted({*columns, *(against for _, _, against in pairs[first:])}))
        overlaps = bool((banner.members[span].sum(axis=0) > 1).any())
        groups.append(BannerGroup(name, span, np.arange(first, len(pairs)), domains, overlaps))
    everyone_else = [banner.members[0] & ~banner.members[1:]] if settings.compare_to_total else []
    base, other, against = np.array(pairs, dtype=np.intp).reshape(-1, 3).T
    return BannerPairs(
        banner, np.vstack([banner.members, *everyone_else]), tuple(groups), base, other, against
    )


def banner_letters(width: int) -> list[str]:
    """None for Total, then A to Z, AA, AB and so on, as Excel names its columns."""

    def letter(number: int) -> str:
        if not number:
            return ""
        earlier, last = divmod(number - 1, len(ascii_uppercase))
        return letter(earlier) + ascii_uppercase[last]

    return [letter(column) for column in range(width)]

"""Names that Dagster accepts, for studies, waves and questions."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path

# Commas, brackets, bars and "..." mean something in a partition key or in the UI's selector.
_PLAIN_KEY = re.compile(r"\w+(?:(?:[ ._-]| - )\w+)*")
_LONGEST_KEY = 60


def partition_key(name: str) -> str:
    """The name itself where it is safe; else its words, and a hash that keeps it apart.

    >>> partition_key("Q5 brand"), partition_key("Rare, or well done?")
    ('Q5 brand', 'Rare_or_well_done~97698450')
    """
    if len(name) <= _LONGEST_KEY and _PLAIN_KEY.fullmatch(name):
        return name
    words = "_".join(re.findall(r"\w+", name))
    return f"{words[:_LONGEST_KEY]}~{_short_hash(name)}"


def study_names(configs: Iterable[Path]) -> dict[Path, str]:
    """Each config's folder and stem as an identifier, with a hash only where two would clash."""
    plain = {config: _plain_name(config) for config in configs}
    uses = Counter(plain.values())
    return {
        config: name if uses[name] == 1 else f"{name}_{_short_hash(str(config))}"
        for config, name in plain.items()
    }


def _plain_name(config: Path) -> str:
    stem = "" if config.stem.casefold() == "confidence_config" else config.stem
    text = unicodedata.normalize("NFKD", f"{config.parent.name} {stem}")
    return "_".join(re.findall(r"[A-Za-z0-9]+", text.encode("ascii", "ignore").decode())) or "study"


def _short_hash(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()[:8]

"""Names that Dagster accepts, for studies, waves and questions."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from filelock import FileLock
from pydantic_core import from_json, to_json

from turas_pipeline.errors import OutputError
from turas_pipeline.runs.files import replace_file

# Commas, brackets, bars and "..." mean something in a partition key or in the UI's selector.
_PLAIN_KEY = re.compile(r"\w+(?:(?:[ ._-]| - )\w+)*")
_LONGEST_KEY = 60
_OWNERS_FILE = "turas_studies.json"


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
        config: name if uses[name] == 1 else _hashed(name, config) for config, name in plain.items()
    }


def names_in_home(configs: Iterable[Path], home: Path | None) -> dict[Path, str]:
    """As `study_names`, but a config keeps the name that it has in this Dagster home, and takes
    none that another has there."""
    owners = _owners(home) if home else {}
    held = {config: name for name, config in owners.items()}
    return {
        config: held.get(config) or (_hashed(name, config) if name in owners else name)
        for config, name in study_names(configs).items()
    }


def claim_name(home: Path, name: str, config: Path) -> Path:
    """Give the name to this config unless another has it. Returns the config that has it now."""
    if owner := _owners(home).get(name):
        return owner
    path = home / _OWNERS_FILE
    with suppress(OSError, OutputError), FileLock(path.with_suffix(".lock")):
        owners = {name: config} | _owners(home)
        replace_file(path, to_json(owners, indent=1), path.with_suffix(".draft"))
        return owners[name]
    return config


def _owners(home: Path) -> dict[str, Path]:
    """A config that was moved or deleted has given up its name."""
    try:
        listed = from_json((home / _OWNERS_FILE).read_bytes())
        return {name: Path(path) for name, path in listed.items() if Path(path).exists()}
    except (OSError, ValueError):
        return {}


def _hashed(name: str, config: Path) -> str:
    return f"{name}_{_short_hash(str(config))}"


def _plain_name(config: Path) -> str:
    stem = "" if config.stem.casefold() == "confidence_config" else config.stem
    text = unicodedata.normalize("NFKD", f"{config.parent.name} {stem}")
    return "_".join(re.findall(r"[A-Za-z0-9]+", text.encode("ascii", "ignore").decode())) or "study"


def _short_hash(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()[:8]

"""One declaration for each setting and column: the reader, template and docs all follow it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from pydantic import BaseModel

from turas_pipeline.config.values.cells import Kind, name_key


@dataclass(frozen=True)
class Entry:
    """Annotates a model's field, whose default is the entry's default."""

    name: str
    kind: Kind
    help: str = ""
    also: tuple[str, ...] = ()  # other accepted names
    required: bool = False
    blank: str = ""  # what a blank means, where the field's default does not say it
    section: str = ""  # the heading that starts at this entry


@cache
def entries(model: type[BaseModel]) -> Mapping[str, Entry]:
    """A model's entries by field name, in the order of their declaration."""
    return {
        name: entry
        for name, field in model.model_fields.items()
        for entry in field.metadata
        if isinstance(entry, Entry)
    }


def blank_means(model: type[BaseModel], name: str) -> str:
    """What leaving the cell blank does, in the words that a user would type."""
    entry, default = entries(model)[name], model.model_fields[name].default
    if entry.required:
        return "required"
    if entry.blank or default is None:
        return entry.blank
    return entry.kind.spell(default)


def spellings(declared: Mapping[str, Entry]) -> dict[str, str]:
    """The field that each accepted name stands for, by the folded name."""
    return {
        name_key(name): field
        for field, entry in declared.items()
        for name in (entry.name, *entry.also)
    }

"""The names that users' programs and configs can depend on.

`python -m tests.promises.surface FILE` freezes them for a release. It uses only the paths of
release 1.0.0, so it runs on that release too.
"""

import ast
import dataclasses
import inspect
import json
import pkgutil
import sys
from importlib import import_module
from pathlib import Path
from typing import TypeVar

EXAMPLE = Path("examples/brand_tracker/confidence_config.xlsx").absolute()


def modules():
    for name in ("turas_stats", "turas_pipeline"):
        yield name
        folder = Path(import_module(name).__file__).parent
        yield from (found.name for found in pkgutil.walk_packages([str(folder)], f"{name}."))


def defined_names(module):
    for node in ast.parse(inspect.getsource(module) or "").body:
        targets = getattr(node, "targets", [getattr(node, "target", node)])
        for target in targets:
            for part in getattr(target, "elts", [target]):
                yield getattr(part, "id", getattr(part, "name", "_"))


def arguments(function):
    """Such as "x n level=0.95 * seed=None"; empty where Python cannot tell."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return ""
    words = []
    for each in parameters:
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        is_plain = isinstance(each.default, int | float | str | None)
        default = f"={each.default!r}".replace(" ", "_") if is_plain else "=..."
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            words.append(each.name + ("" if each.default is each.empty else default))
    return " ".join(words)


def members(kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    own = [vars(base) for base in kind.__mro__ if base.__module__.startswith("turas_")]
    names = {
        *(f.name for f in fields),
        *getattr(kind, "model_fields", ()),
        *(n for v in own for n in v),
    }
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def described(name, thing):
    """A line for a function or a class with its arguments, and one for each member of a class."""
    is_ours = getattr(thing, "__module__", "").startswith("turas_")
    lines = {name: arguments(thing) if is_ours and callable(thing) else ""}
    for member in members(thing) if is_ours and inspect.isclass(thing) else ():
        found = inspect.getattr_static(thing, member, None)
        is_method = inspect.isfunction(found) or isinstance(found, classmethod | staticmethod)
        lines[f"{name}.{member}"] = arguments(getattr(thing, member)) if is_method else ""
    return lines


def python_names():
    found = {}
    for path in modules():
        if path.endswith(("services.worker", "services.cluster", "__main__")):
            found[path] = {}  # importing these needs a cluster, or starts the command
            continue
        module = import_module(path)
        names = getattr(module, "__all__", None) or defined_names(module)
        found[path] = {
            line: signature
            for name in names
            if not name.startswith("_") and not isinstance(getattr(module, name), TypeVar)
            for line, signature in described(name, getattr(module, name)).items()
        }
    return found


def flags():
    from turas_pipeline.cli import main

    return [
        f"{name} {flag}"
        for name, command in main.commands.items()
        for parameter in command.params
        for flag in parameter.opts
    ]


def config_names():
    """Each setting and column by all its names, and each of its choices."""
    from turas_pipeline.config.entries import entries
    from turas_pipeline.config.layout import SHEETS

    return [
        f"{sheet.name} {name}"
        for sheet in SHEETS
        for entry in entries(sheet.model).values()
        for name in (entry.name, *entry.also, *(f"{entry.name} = {c}" for c in entry.kind.choices))
    ]


def dagster_names():
    from turas_pipeline.orchestration.factory import build_definitions

    repository = build_definitions([EXAMPLE]).get_repository_def()
    graph = repository.asset_graph
    partitions = (graph.get(key).partitions_def for key in graph.get_all_asset_keys())
    return sorted(
        {
            *(f"asset {key.to_user_string()}" for key in graph.get_all_asset_keys()),
            *(f"check {key.to_user_string()}" for key in graph.asset_check_keys),
            *(f"job {job.name}" for job in repository.get_all_jobs()),
            *(f"schedule {schedule.name}" for schedule in repository.schedule_defs),
            *(f"sensor {sensor.name}" for sensor in repository.sensor_defs),
            *(f"partitions {each.name}" for each in partitions if getattr(each, "name", None)),
        }
    )


def result_columns():
    from turas_pipeline.report import layouts

    declared = [
        *(getattr(layouts, name) for name in dir(layouts)),
        *getattr(layouts, "DETAILS", {}).values(),
    ]
    sheets = [each for each in declared if type(each).__name__.endswith("Layout")]
    return [f"{sheet.name} {column.name}" for sheet in sheets for column in sheet.columns]


LISTS = {
    "flags": flags,
    "config": config_names,
    "dagster": dagster_names,
    "results": result_columns,
}

if __name__ == "__main__":
    surface = {"python": python_names()} | {name: listed() for name, listed in LISTS.items()}
    Path(sys.argv[1]).write_text(json.dumps(surface, indent=0, ensure_ascii=False) + "\n", "utf-8")

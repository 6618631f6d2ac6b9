"""Keeps the module paths of earlier releases working, by the table in `moves.toml`.

This is a package of its own so that `turas_stats` and `turas_pipeline` can both use it, and
neither has to load the other.
"""

import sys
import tomllib
import warnings
from collections.abc import Sequence
from functools import cache, partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

_PACKAGES = ("turas_stats.", "turas_pipeline.")
_replaced: dict[tuple[str, str], Any] = {}  # what a name held before it was set by an old path


@cache
def table() -> dict[str, dict[str, Any]]:
    """Each old module's entry: where it went (`to`), and its `names` that went elsewhere."""
    return tomllib.loads(Path(__file__).with_name("moves.toml").read_text("utf-8"))


def keep_old_paths(package: str) -> None:
    """Called by each package as it loads."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
    for name, module in list(sys.modules.items()):
        if name == package or (name.startswith(f"{package}.") and name in table()):
            _answer_for_moved_names(module)


def _answer_for_moved_names(module: ModuleType) -> None:
    vars(module).setdefault("__getattr__", partial(_moved_name, module.__name__))


def _warn(old: str, new: str, stacklevel: int) -> None:
    warnings.warn(f"{old} has moved: use {new}.", DeprecationWarning, stacklevel=stacklevel + 1)


def _moved_name(module: str, name: str) -> Any:
    if place := table().get(module, {}).get("names", {}).get(name):
        home, _, new_name = place.partition(":")
        _warn(f"{module}.{name}", f"{home}.{new_name or name}", stacklevel=2)
        return getattr(import_module(home), new_name or name)
    if "to" in table().get(f"{module}.{name}", {}):
        return import_module(f"{module}.{name}")
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _MovedModule(ModuleType):
    """Stands at an old path, and passes every use on to the new module."""

    def _successor(self) -> ModuleType:
        return import_module(table()[self.__name__]["to"])

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [each for each in dir(self) if not each.startswith("_")]
        if name.startswith("__"):
            raise AttributeError(name)
        try:
            return _moved_name(self.__name__, name)
        except AttributeError:
            return getattr(self._successor(), name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__") or isinstance(value, _MovedModule):
            super().__setattr__(name, value)
            return
        successor = self._successor()
        if hasattr(successor, name):
            _replaced.setdefault((self.__name__, name), getattr(successor, name))
        setattr(successor, name, value)

    def __delattr__(self, name: str) -> None:
        """Test tools undo a patch by deleting it, which must bring the first value back."""
        if (self.__name__, name) in _replaced:
            setattr(self._successor(), name, _replaced.pop((self.__name__, name)))
        else:
            delattr(self._successor(), name)

    def __dir__(self) -> list[str]:
        names = [*dir(self._successor()), *table()[self.__name__].get("names", ())]
        return [name for name in names if not name.startswith("__")]


class _MovedLoader(Loader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _MovedModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        _warn(module.__name__, table()[module.__name__]["to"], stacklevel=2)

    def get_code(self, name: str) -> CodeType:
        """For `python -m` with an old path."""
        source = f"import runpy; runpy.run_module({table()[name]['to']!r}, run_name='__main__')"
        return compile(source, name, "exec")


class _StayingLoader(SourceFileLoader):
    """Loads a module that kept its path, and has it answer for the names that left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _answer_for_moved_names(module)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(_PACKAGES) or name not in table():
            return None
        if "to" in table()[name]:
            is_package = any(other.startswith(f"{name}.") for other in table())
            return ModuleSpec(name, _MovedLoader(), is_package=is_package)
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _StayingLoader(name, spec.origin)
        return spec

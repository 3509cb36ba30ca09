"""Keeps the import paths of earlier releases working. Each top-level package calls `install`."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

from geo.compat.moves import MODULES, NAMES

LOST_NAMES = {path.rpartition(".")[0] for path in NAMES}


class _Alias(Loader):
    """Answers an old path with the very module that replaced it."""

    def __init__(self, path: str) -> None:
        self.path = path

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self.path)

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        spec: Any = find_spec(self.path)
        return spec.loader.get_code(self.path)


class _WithOldNames(Loader):
    """Loads a module as usual, and lets it answer for the names that have left it."""

    def __init__(self, loader: Any) -> None:
        self.loader = loader

    def exec_module(self, module: ModuleType) -> None:
        self.loader.exec_module(module)
        vars(module)["__getattr__"] = partial(_moved_name, module.__name__)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loader, name)


def _moved_name(module: str, name: str) -> Any:
    if path := NAMES.get(f"{module}.{name}"):
        home, _, new_name = path.rpartition(".")
        return getattr(import_module(home), new_name)
    successor = NAMES.get(f"{module}.*")
    # `from package import submodule` asks here first, and must not load the successor.
    if successor and not name.startswith("_") and not find_spec(f"{module}.{name}"):
        return getattr(import_module(successor), name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MODULES:
            return ModuleSpec(name, _Alias(MODULES[name]))
        if name in LOST_NAMES and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _WithOldNames(spec.loader)
            return spec
        return None


_finder = _Finder()


def install() -> None:
    if _finder not in sys.meta_path:
        sys.meta_path.insert(0, _finder)

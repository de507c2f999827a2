"""Submodules that are made from a package's table when imported, and have no file each."""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from importlib.abc import Loader, PathEntryFinder
from importlib.machinery import ModuleSpec
from types import ModuleType


class TableModules(PathEntryFinder, Loader):
    """An entry of the package's __path__, as a zip file would be, so that pkgutil lists them too.

    `members` gives what the module of a name holds."""

    def __init__(
        self, entry: str, names: Collection[str], members: Callable[[str], Mapping[str, object]]
    ) -> None:
        self.entry, self.names, self.members = entry, names, members

    def add_to(self, path: list[str]) -> None:
        sys.path_hooks.insert(0, self.hook)
        path.insert(0, self.entry)  # before any file that an older release left there

    def hook(self, entry: str) -> TableModules:
        if entry != self.entry:
            raise ImportError
        return self

    def find_spec(self, name: str, target: object = None) -> ModuleSpec | None:
        found = name.rpartition(".")[2] in self.names
        return ModuleSpec(name, self, origin=self.entry) if found else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(self.members(module.__name__.rpartition(".")[2]), __file__=self.entry)

    def iter_modules(self, prefix: str = "") -> Iterator[tuple[str, bool]]:
        return ((prefix + name, False) for name in self.names)

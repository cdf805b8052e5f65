"""Finding the grammars that `%import` names, in the places where Lark looks."""

import os
import sys
from collections.abc import Iterable
from typing import Any

from lark.load_grammar import PackageResource, stdlib_loader

# Spinney has these libraries built in, with the same meanings in patterns that need no backtracking.
BUILT_IN = [["common"], ["unicode"]]


class Finder:
    """Looks in `import_paths`, then beside the importing file, and then among Lark's grammars."""

    def __init__(self, source_path: object, import_paths: Iterable[Any]) -> None:
        self._import_paths = list(import_paths)
        # A loader may name a file by any object, and Rust knows only its text.
        self._sources = {str(source_path): source_path}

    def __call__(self, path: list[str], is_relative: bool, name: str) -> tuple[str, str] | None:
        """The name and the text of a module, or `None` for one that is built in."""
        folder = folder_of(self._sources.get(name, name)) if is_relative else None
        file = os.path.join(*path) + ".lark"
        places = [*self._import_paths, folder, None if path in BUILT_IN else stdlib_loader]
        for place in (it for it in places if it is not None):
            try:
                source, text = place(folder, file) if callable(place) else read(place, file)
            except OSError:
                continue
            self._sources[str(source)] = source
            return str(source), text
        if path in BUILT_IN:
            return None
        raise FileNotFoundError(f"{name}: there is no grammar `{file}` to import")


def folder_of(source: Any) -> Any:
    if isinstance(source, PackageResource):
        return PackageResource(source.pkg_name, os.path.dirname(source.path))
    if source == "<string>":
        script = getattr(sys.modules.get("__main__"), "__file__", None)
        return os.path.dirname(os.path.abspath(script)) if script else os.getcwd()
    return os.path.dirname(source)


def read(folder: Any, file: str) -> tuple[str, str]:
    if isinstance(folder, PackageResource):
        raise FileNotFoundError("only its package's loader can read it")
    path = os.path.join(folder, file)
    with open(path, encoding="utf-8") as opened:
        return path, opened.read()

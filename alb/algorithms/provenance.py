"""Which code a run uses: alb's own, and the user's algorithm, operators, rules or problem, with their imports."""

import ast
import dataclasses
import hashlib
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from numbers import Number
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from alb.core.errors import InputError, listing
from alb.core.paths import PACKAGE
from alb.kernels.digest import Digest, is_installed, is_library, source_file

UNRECORDED = "unrecorded"
"""In place of the hash, for a stored result that has none."""

# These have no bearing on what a given instance's run finds.
_NO_BEARING = ("cli", "io", "lab", "report", "laboratory.py", "plugins.py", "result.py")
_STOCK = ("alb", "deap", "numpy", "scipy")
_DIGITS = 10

_first_seen: dict[str, tuple[object, bytes]] = {}


class Source(NamedTuple):
    path: Path
    digest: str
    outdated: bool  # the file was edited after Python had loaded it


@dataclass(frozen=True)
class Code:
    ours: str
    theirs: str  # empty if there is none
    sources: Mapping[str, Source]  # the user's files, by module

    def __str__(self) -> str:
        return f"{self.ours}+{self.theirs}" if self.theirs else self.ours

    def refuse_outdated(self) -> None:
        if edited := [source.path for source in self.sources.values() if source.outdated]:
            raise InputError(
                f"{listing(edited)} changed after Python had loaded it, so the old code would run. "
                "Reload it with importlib.reload, or restart Python"
            )

    def verify(self) -> None:
        """For a job that starts long after its sweep did, perhaps in another process."""
        changed: list[object] = ["alb"] if _ours() != self.ours else []
        for module, source in self.sources.items():
            if (_source(module, source.path) or source._replace(digest="")).digest != source.digest:
                changed.append(source.path)
        if changed:
            raise InputError(f"{listing(changed)} changed after the command began; run it again to use the new code")


def code_of(*algorithms: Any) -> Code:
    """Each argument is an algorithm, an operator, or a list of classes."""
    roots = list({id(root): root for algorithm in algorithms for root in _outside(algorithm, set())}.values())
    if not roots:
        return Code(_ours(), "", {})
    in_memory = Digest(roots, lambda module: not source_file(module) and not is_library(module))
    packages = {_package_of(root) for root in roots}
    sources = _reached(in_memory.modules, packages)
    theirs = _hash([in_memory.text.encode(), *(sources[module].digest.encode() for module in sorted(sources))])
    return Code(_ours(), theirs, sources)


@cache
def _ours() -> str:
    files = {path.relative_to(PACKAGE).parts: path for path in PACKAGE.rglob("*.py")}
    return _hash(files[parts].read_bytes() for parts in sorted(files) if parts[0] not in _NO_BEARING)


def _hash(contents: Iterable[bytes]) -> str:
    """Line ends are made alike, so that a checkout on Windows is the same code."""
    return hashlib.sha256(b"\0".join(contents).replace(b"\r\n", b"\n")).hexdigest()[:_DIGITS]


def _package_of(value: Any) -> str:
    return str(getattr(value, "__module__", None) or type(value).__module__).partition(".")[0]


def _outside(value: Any, seen: set[int]) -> Iterator[Any]:
    """The code in an algorithm that is not ours. Plain data is left out: it counts among the parameters."""
    if isinstance(value, None | Number | str | np.generic | np.ndarray) or id(value) in seen:
        return
    is_top = not seen
    seen.add(id(value))
    if isinstance(value, Mapping | list | tuple):
        parts = list(value.values() if isinstance(value, Mapping) else value)
    elif callable(value) and not is_top:
        if _package_of(value) not in _STOCK or not hasattr(value, "__qualname__"):
            yield value
        return
    elif is_top or dataclasses.is_dataclass(value):
        parts = [type(value), *(part for _, part in attributes_of(value))]
    elif hasattr(value, "as_json"):  # an operator's setting
        parts = list(vars(value).values())
    else:
        yield value
        return
    for part in parts:
        yield from _outside(part, seen)


def attributes_of(algorithm: Any) -> list[tuple[str, Any]]:
    """A dataclass's fields, and of any other object all that it holds."""
    if dataclasses.is_dataclass(algorithm):
        return [(field.name, getattr(algorithm, field.name, None)) for field in dataclasses.fields(algorithm)]
    slots = [name for kind in type(algorithm).__mro__ for name in vars(kind).get("__slots__", ()) if name[:2] != "__"]
    return [*getattr(algorithm, "__dict__", {}).items(), *((name, getattr(algorithm, name, None)) for name in slots)]


def _reached(modules: Iterable[str], packages: set[str]) -> dict[str, Source]:
    """These and all that they import, short of alb and of installed libraries other than the user's `packages`."""
    found: dict[str, Source] = {}
    waiting, tried = list(modules), set[str]()
    while waiting:
        module = waiting.pop()
        package = module.partition(".")[0]
        if module in tried or package == "alb" or package in sys.stdlib_module_names:
            continue
        tried.add(module)
        path = _path_of(module)
        if path and (package in packages or not is_installed(str(path))) and (source := _source(module, path)):
            found[module] = source
            parent = module if path.stem == "__init__" else module.rpartition(".")[0]
            waiting += [
                module.rpartition(".")[0],
                *(_imports(path.read_bytes(), parent) if path.suffix == ".py" else ()),
            ]
    return found


def _path_of(module: str) -> Path | None:
    file = source_file(module) if module in sys.modules else (spec := _spec_of(module)) and spec.origin
    return Path(file) if file else None


def _spec_of(module: str) -> ModuleSpec | None:
    """Without importing it or its parents: an import inside a function may not have happened yet."""
    parent = module.rpartition(".")[0]
    with suppress(ImportError, ValueError, KeyError):
        if not parent:
            return find_spec(module)
        if (above := _spec_of(parent)) and above.submodule_search_locations:
            return PathFinder.find_spec(module, list(above.submodule_search_locations))
    return None


def _source(module: str, path: Path) -> Source | None:
    """A loaded module counts as it was when we first met it, whatever has happened to its file since."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    loaded = content
    if spec := getattr(sys.modules.get(module), "__spec__", None):
        if _first_seen.get(module, (None,))[0] is not spec:  # a reload makes a new one
            _first_seen[module] = spec, b"" if _edited_since_import(spec, path) else content
        loaded = _first_seen[module][1]
    return Source(path, _hash([loaded]), loaded != content)


def _edited_since_import(spec: ModuleSpec, path: Path) -> bool:
    """An import leaves bytecode that is newer than the source."""
    with suppress(OSError):
        if spec.cached and not sys.dont_write_bytecode and path.stat().st_mtime > Path(spec.cached).stat().st_mtime:
            import psutil

            return path.stat().st_mtime > psutil.Process().create_time() + 1
    return False


@cache
def _imports(source: bytes, package: str) -> list[str]:
    """All that the source may import, inside functions too. Some of the names are no modules."""
    names: list[str] = []
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                with suppress(ImportError):
                    module = resolve_name("." * node.level + (node.module or ""), package)
                    names += [module, *(f"{module}.{alias.name}" for alias in node.names)]
            elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("import_module", "deferred")):
                names += [str(each.value) for each in node.args[:1] if isinstance(each, ast.Constant)]
    return names

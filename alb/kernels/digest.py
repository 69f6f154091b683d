"""A hash of code as it stands in memory: its instructions, and the values and other code that it refers to."""

import dis
import hashlib
import site
import sys
import sysconfig
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from numbers import Number
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from alb.core.problem import Problem

_PLAIN = (type(None), type(...), Number, str, bytes, range, np.generic, np.dtype)


class Digest:
    """Functions and classes of the modules that `by_value` accepts count by their content, and others by name."""

    def __init__(self, values: Iterable[Any], by_value: Callable[[str], bool]) -> None:
        self.modules: set[str] = set()
        """The modules whose content counted by name only."""
        self._by_value = by_value
        self._seen: dict[int, tuple[int, Any]] = {}  # holding each value keeps its id from being used again
        digest, waiting = hashlib.sha256(), list(values)
        while waiting:
            label, parts = self._taken_apart(waiting.pop())
            digest.update(f"{len(label)} {label} {len(parts)};".encode(errors="surrogatepass"))
            waiting += parts
        self.text = digest.hexdigest()

    def _taken_apart(self, value: Any) -> tuple[str, list[Any]]:
        if isinstance(value, _PLAIN):
            return repr(value), []
        if isinstance(value, tuple):
            return f"tuple{getattr(value, '_fields', '')}", list(value)
        if isinstance(value, set | frozenset):
            return "set", sorted(value, key=repr)
        if isinstance(value, CodeType):
            shape = (value.co_argcount, value.co_kwonlyargcount, value.co_varnames, value.co_names)
            return repr(shape), [value.co_code, value.co_exceptiontable, value.co_consts]
        if id(value) in self._seen:
            return f"again {self._seen[id(value)][0]}", []
        self._seen[id(value)] = len(self._seen), value
        if isinstance(value, ModuleType):
            self.modules.add(value.__name__)
            return value.__name__, []
        if isinstance(value, type):
            return f"{value.__module__}.{value.__qualname__}", self._of_class(value)
        if isinstance(value, FunctionType):
            return value.__qualname__, self._of_function(value)
        if isinstance(value, BuiltinFunctionType | np.ufunc):
            return value.__name__, []
        return "object", [type(value), *self._of_object(value)]

    def _follows(self, module: str) -> bool:
        if not (followed := self._by_value(module)):
            self.modules.add(module)
        return followed

    def _of_class(self, kind: type) -> list[Any]:
        if not self._follows(kind.__module__) and "<locals>" not in kind.__qualname__:
            return []
        if hasattr(kind, "_fields") and source_file(kind.__module__):
            return [kind._fields, getattr(kind, "_field_defaults", None)]
        # Python keeps its own books in the other names with two underscores, and adds to them as the class is used.
        own = [
            (name, member)
            for name, member in vars(kind).items()
            if isinstance(member, FunctionType) or not name.startswith(("__", "_abc_"))
        ]
        return [kind.__bases__, *own]

    def _of_function(self, function: FunctionType) -> list[Any]:
        module = function.__globals__.get("__name__", "")
        return [module, *_closed_over(function), *(self._body(function) if self._follows(module) else ())]

    def _body(self, function: FunctionType) -> Iterator[Any]:
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
        codes, namespace = list(nested_code(function.__code__)), function.__globals__
        names = used = sorted({name for code in codes for name in code.co_names})
        if not source_file(namespace.get("__name__", "")):
            # A notebook's variables often share a name with an attribute. Telling them apart is too slow for all code.
            steps = [step for code in codes for step in dis.get_instructions(code)]
            used = sorted({step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")})
            imported = {step.argval for step in steps if step.opname == "IMPORT_NAME"}
            self.modules |= imported | {f"{module}.{name}" for module in imported for name in names}
        scopes, visited = [(namespace, used)], set()
        while scopes:
            scope, wanted = scopes.pop()
            for name in filter(scope.__contains__, wanted):
                yield name, (value := scope[name])
                if isinstance(value, ModuleType) and value not in visited and not is_library(value.__name__):
                    visited.add(value)
                    if self._by_value(value.__name__):
                        scopes.append((vars(value), names))
                    else:
                        self.modules |= {f"{value.__name__}.{each}" for each in names}

    def _of_object(self, value: Any) -> list[Any]:
        try:
            own = object.__getattribute__(value, "__dict__")  # a proxy would answer `getattr` with anything
        except AttributeError:
            own = {}
        if "py_func" in own:  # compiled by Numba, wherever it was written
            return [own.get("targetoptions"), *_closed_over(own["py_func"]), *self._body(own["py_func"])]
        if isinstance(value, staticmethod | classmethod) or "__wrapped__" in own:
            return [value.__wrapped__]
        if isinstance(value, MethodType):
            return [value.__func__, None if is_library(type(value.__self__).__module__) else value.__self__]
        if isinstance(value, property):
            return [value.fget, value.fset]
        if isinstance(value, partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, np.ndarray):
            content = value.tolist() if value.dtype.hasobject else hashlib.sha256(value.tobytes()).digest()
            return [value.dtype, value.shape, content]
        if isinstance(value, Mapping | list):
            return list(value.items() if isinstance(value, Mapping) else value)
        if isinstance(value, Problem):  # its caches fill as it is solved
            return [value.fingerprint()]
        try:
            reduced = value.__reduce_ex__(2)
        except Exception:  # such as a lock or an open file
            return list(own.items())
        if isinstance(reduced, str):
            return [reduced]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced[1:]]


def nested_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


def source_file(module: str) -> str | None:
    """None for a notebook, and for the script being run: most of that is not the code in question."""
    return None if module in ("__main__", "__mp_main__") else getattr(sys.modules.get(module), "__file__", None)


def is_library(module: str) -> bool:
    """Whether the loaded module came with Python or was installed."""
    file = source_file(module)
    return is_installed(file) if file else module.partition(".")[0] in sys.stdlib_module_names


@cache
def is_installed(file: str) -> bool:
    path = Path(file).resolve()
    return any(path.is_relative_to(folder) for folder in _library_folders())


@cache
def _library_folders() -> set[Path]:
    paths = sysconfig.get_paths()
    packages = [folder for folder in site.getsitepackages() if folder.endswith("-packages")]
    folders = [paths["stdlib"], paths["platstdlib"], paths["purelib"], paths["platlib"], site.getusersitepackages()]
    return {Path(folder).resolve() for folder in (*folders, *packages, f"{sys.base_prefix}/DLLs")}


def _closed_over(function: FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not assigned yet
            yield cell.cell_contents

"""Machine code on disk, filed under a hash of all that went into it.

Numba's own cache notices only changes to a kernel's file, cannot read a folder that it cannot write, and stops at a
damaged file. This one keeps Numba's files, but leans on parts that are not public; pyproject.toml caps the version.
"""

import hashlib
import os
import pickle
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import IndexDataCacheFile, NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from platformdirs import user_cache_dir

from alb.kernels.digest import Digest, is_library

_USUAL = Path(user_cache_dir("alb"))
FOLDER = Path(os.environ.get("NUMBA_CACHE_DIR") or _USUAL)


class KernelCache(NullCache):
    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def load_overload(self, signature: Any, context: Any) -> Any:
        key = self._key(signature, context.codegen())
        for folder in _folders():
            # A file may be damaged in any way, or on Windows held by another process. It is then compiled anew.
            with suppress(Exception):
                checksum, content = self._file(folder, key).load(key)
                if checksum == hashlib.sha256(content).digest():
                    return _loaded(pickle.loads(content), context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals or compiled.lifted:  # it holds addresses in this process
            return
        key, content = self._key(signature, compiled.codegen), dumps(compiled._reduce())
        if (folder := writable_folder()) is None:
            _warn_of_read_only()
            return
        with suppress(OSError):
            file = self._file(folder, key)
            file.flush()
            file.save(key, (hashlib.sha256(content).digest(), content))

    @cached_property
    def _stamp(self) -> str:
        """Taken at first use, which is when Numba reads the constants too."""
        package = self._dispatcher.py_func.__module__.partition(".")[0]
        return Digest([self._dispatcher], lambda name: name.partition(".")[0] == package or not is_library(name)).text

    def _key(self, signature: Any, codegen: Any) -> str:
        config = numba.config
        tools = (sys.version_info[:2], numba.__version__, np.__version__, config.BOUNDSCHECK, int(config.OPT))
        content = (self._stamp, list(_described(signature)), codegen.magic_tuple(), tools)
        return hashlib.sha256(repr(content).encode()).hexdigest()[:24]

    def _file(self, folder: Path, key: str) -> IndexDataCacheFile:
        """An index for each signature: processes that share one can be handed each other's code."""
        function = self._dispatcher.py_func
        return IndexDataCacheFile(str(folder), f"{function.__module__}.{function.__name__.strip('<>')}-{key}", key)


def _loaded(parts: tuple[Any, ...], context: Any) -> Any:
    """Setting up Numba's whole compiler is a third of a short run, and only code that calls its runtime needs that.

    The machine code itself is asked, since even a bare kernel may have linked a helper that counts references.
    """
    (_, _, (machine_code, _)), *_ = parts
    if b"NRT_" in machine_code:
        context.refresh()
    return CompileResult._rebuild(context, *parts)


@cache
def writable_folder() -> Path | None:
    """The user's own cache stands in for a shared one that is read-only."""
    for folder in (FOLDER, _USUAL):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _folders() -> Iterator[Path]:
    yield FOLDER
    if (other := writable_folder()) and other != FOLDER:
        yield other


@cache
def _warn_of_read_only() -> None:
    message = f"{FOLDER} cannot be written, so every run compiles anew; set NUMBA_CACHE_DIR to a folder that can"
    warnings.warn(message, stacklevel=1)


def _described(types: Any) -> Iterator[Any]:
    """A named tuple's type does not print its fields, and their order is compiled in."""
    for each in types if isinstance(types, tuple | list) else [types]:
        yield str(each), getattr(getattr(each, "instance_class", None), "__module__", "")
        if isinstance(each, numba.types.BaseTuple):
            yield getattr(each, "fields", ())
            yield from _described(each.types)

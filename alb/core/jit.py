"""Compiled kernels, with a cache that follows what they call."""

import hashlib
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.extending import is_jitted
from platformdirs import user_cache_dir

Function = TypeVar("Function", bound=Callable[..., Any])

_CACHE = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_dir("alb"))
_stamps: dict[str, str] = {}


def kernel(function: Function) -> Function:
    """Compile on first use, without the GIL, and cache the machine code.

    Numba notices only changes to a kernel's own file. So each module gets a cache folder named after its
    source and that of the modules whose kernels it imports. Import kernels by name for that to work.
    """
    return _cached(function)


def bare_kernel(function: Function) -> Function:
    """A kernel that neither makes nor returns an array. It and its pieces then skip reference counting,
    which otherwise dominates loops that pass many arrays around."""
    dispatcher: Any = _cached(function, _nrt=False)
    # Before it loads cached code, Numba sets up its whole compiler, which is a third of a short run.
    # Code that does without Numba's runtime needs none of that.
    cache = getattr(dispatcher, "_cache", None)
    if cache is not None and hasattr(cache, "_load_overload"):
        cache.load_overload = cache._load_overload
    return dispatcher


def inline(function: Function) -> Function:
    """A piece of other kernels. It is not callable from Python, which makes it much quicker to compile."""
    _stamp(function.__module__)
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return numba.njit(nogil=True, error_model="numpy", **options)(function)


def _cached(function: Function, **options: bool) -> Function:
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_CACHE / _stamp(function.__module__))
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = usual


def _stamp(name: str) -> str:
    if name not in _stamps:
        module = sys.modules[name]
        called = {value.py_func.__module__ for value in vars(module).values() if is_jitted(value)} - {name}
        digest = hashlib.sha256(Path(module.__file__ or "").read_bytes())
        digest.update("".join(_stamp(other) for other in sorted(called)).encode())
        _stamps[name] = digest.hexdigest()[:16]
    return _stamps[name]

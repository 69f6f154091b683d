"""Compiled kernels."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

import numba

from alb.kernels.cache import KernelCache
from alb.kernels.compiler import KernelCompiler, PieceCompiler

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, without the GIL, and cache the machine code."""
    return _cached(function)


def bare_kernel(function: Function) -> Function:
    """A kernel that neither makes nor returns an array. It and its pieces then skip reference counting,
    which otherwise dominates loops that pass many arrays around."""
    return _cached(function, _nrt=False)


def inline(function: Function) -> Function:
    """A piece of other kernels. It is not callable from Python, which makes it much quicker to compile."""
    return _compiled(function, PieceCompiler, no_cpython_wrapper=True, forceinline=True)


def piece(function: Function) -> Function:
    """The same for a larger piece that is called from many places, and so is not copied into each."""
    return _compiled(function, PieceCompiler, no_cpython_wrapper=True, _nrt=False)


def _compiled(function: Function, compiler: type, **options: bool) -> Any:
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, pipeline_class=compiler, **options)(
        function
    )


def _cached(function: Function, **options: bool) -> Function:
    dispatcher = _compiled(function, KernelCompiler, **options)
    # A notebook or a factory makes several kernels under one name, and their cached versions could clash.
    if hasattr(sys.modules.get(function.__module__), "__file__") and not function.__closure__:
        dispatcher._cache = KernelCache(dispatcher)
    return dispatcher

"""Compiled kernels, and all that alb uses of Numba beyond its public interface. pyproject.toml caps the version.

The compilers here leave out work that no run needs, which takes about a third off the time to compile.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from types import SimpleNamespace
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.serialize import dumps

from alb.kernels import cache
from alb.kernels.digest import Digest, is_library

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
    return _compiled(function, _PieceCompiler, no_cpython_wrapper=True, forceinline=True)


def piece(function: Function) -> Function:
    """The same for a larger piece that is called from many places, and so is not copied into each."""
    return _compiled(function, _PieceCompiler, no_cpython_wrapper=True, _nrt=False)


def _compiled(function: Function, compiler: type, **options: bool) -> Any:
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, pipeline_class=compiler, **options)(
        function
    )


def _cached(function: Function, **options: bool) -> Function:
    dispatcher = _compiled(function, _KernelCompiler, **options)
    # A notebook or a factory makes several kernels under one name, and their cached versions could clash.
    if hasattr(sys.modules.get(function.__module__), "__file__") and not function.__closure__:
        dispatcher._cache = _KernelCache(dispatcher)
    return dispatcher


class _KernelLibrary(JITCodeLibrary):
    def add_ir_module(self, module: Any) -> None:
        """The wrapper that Python calls is long, but only unpacks the arguments, so it is not worth optimising."""
        for function in module.functions:
            if function.name.startswith("_ZN7cpython") and not function.is_declaration:
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        """Numba would set its optimiser up anew for every function, even for one that is only declared."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration and not function.name.startswith("_ZN7cpython"):
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _PieceLibrary(_KernelLibrary):
    """A piece is only ever linked into a kernel, which is then optimised and turned into machine code as a whole."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        self._codegen = SimpleNamespace(set_env=lambda *_: None)  # Numba would next write into the machine code
        return 0


class _KernelCompiler(Compiler):
    library: type = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _PieceCompiler(_KernelCompiler):
    library = _PieceLibrary


class _KernelCache(NullCache):
    """Files the machine code under a hash of all that went into it."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def load_overload(self, signature: Any, context: Any) -> Any:
        if content := cache.load(self._file_name(signature, context.codegen())):
            with suppress(Exception):  # it may name a class that has moved, and is then compiled anew
                return _loaded(pickle.loads(content), context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not (compiled.library.has_dynamic_globals or compiled.lifted):  # those hold addresses in this process
            cache.save(self._file_name(signature, compiled.codegen), dumps(compiled._reduce()))

    @cached_property
    def _stamp(self) -> str:
        """Taken at first use, which is when Numba reads the constants too.

        It is of the code in memory, because a source file may have been edited since Python loaded it.
        """
        package = self._dispatcher.py_func.__module__.partition(".")[0]
        return Digest([self._dispatcher], lambda name: name.partition(".")[0] == package or not is_library(name)).text

    def _file_name(self, signature: Any, codegen: Any) -> str:
        function, config = self._dispatcher.py_func, numba.config
        tools = (sys.version_info[:2], numba.__version__, np.__version__, config.BOUNDSCHECK, int(config.OPT))
        content = (self._stamp, list(_described(signature)), codegen.magic_tuple(), tools)
        key = hashlib.sha256(repr(content).encode()).hexdigest()[:24]
        return f"{function.__module__}.{function.__name__.strip('<>')}-{key}.nbc"


def _loaded(parts: tuple[Any, ...], context: Any) -> Any:
    """Setting up Numba's whole compiler is a third of a short run, and only code that calls its runtime needs that.

    The machine code itself is asked, since even a bare kernel may have linked a helper that counts references.
    """
    (_, _, (machine_code, _)), *_ = parts
    if b"NRT_" in machine_code:
        context.refresh()
    return CompileResult._rebuild(context, *parts)


def _described(types: Any) -> Iterator[Any]:
    """A named tuple's type does not print its fields, and their order is compiled in."""
    for each in types if isinstance(types, tuple | list) else [types]:
        yield str(each), getattr(getattr(each, "instance_class", None), "__module__", "")
        if isinstance(each, numba.types.BaseTuple):
            yield getattr(each, "fields", ())
            yield from _described(each.types)

"""A rule's own function inside our kernels.

It is compiled by itself, as a C function, and a kernel gets only its address. So the kernels stay as they were cached.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
from llvmlite import ir
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from numba.extending import intrinsic

from alb.core.errors import InputError
from alb.core.primitives import StationTest

ADDRESS, HEREDITARY, _VALUES, _ROWS, _COLUMNS, _LIMIT, _NUMBERED, _FAILED, TEST_FIELDS = range(9)

_INTS = numba.types.CPointer(numba.int64)


def header_of(test: StationTest, hereditary: bool, rule: str) -> list[int]:
    """The test's row among a kernel's arrays. It points into the test's own arrays, so it must not outlive it."""
    try:
        address = _compiled(test.holds, test.values.ndim, test.numbered > 0).address
    except (NumbaError, UnsupportedBytecodeError, TypeError) as error:
        raise InputError(f"the rule {rule}: Numba cannot compile {test.holds.__name__}: {error}") from None
    shape = (*test.values.shape, 1)[:2]
    return [address, hereditary, test.values.ctypes.data, *shape, test.limit, test.numbered, test.failed.ctypes.data]


@cache
def _compiled(holds: Callable[..., bool], dimensions: int, numbered: bool) -> Any:
    function = numba.njit(boundscheck=True)(getattr(holds, "py_func", holds))
    flat = dimensions == 1

    # Numba drops the branches that `flat` and `numbered` rule out before it looks at their types.
    @numba.cfunc(numba.int64(_INTS, _INTS, numba.int64, numba.int64))
    def entry(header: Any, tasks: Any, size: int, station: int) -> int:
        own = numba.carray(tasks, size).copy()  # the function may sort them
        if flat:
            values = numba.carray(_pointer(header[_VALUES]), header[_ROWS])
        else:
            values = numba.carray(_pointer(header[_VALUES]), (header[_ROWS], header[_COLUMNS]))
        try:
            if numbered:
                return not function(own, values, header[_LIMIT], min(station, header[_NUMBERED]))
            return not function(own, values, header[_LIMIT])
        except Exception:
            _pointer(header[_FAILED])[0] = 1
            return 1

    return entry


@intrinsic
def _pointer(_: Any, address: Any) -> Any:
    return _INTS(address), lambda context, builder, _, values: builder.inttoptr(
        values[0], context.get_value_type(_INTS)
    )


@intrinsic
def _fails(_: Any, tests: Any, test: Any, state: Any, start: Any, size: Any, station: Any) -> Any:
    def call(context: Any, builder: Any, _: Any, values: Any) -> Any:
        table, row = (
            context.make_array(kind)(context, builder, values[at]).data for kind, at in ((tests, 0), (state, 2))
        )
        word = ir.IntType(64)
        header = builder.gep(table, [builder.mul(values[1], word(TEST_FIELDS))])
        kind = ir.FunctionType(word, [header.type, row.type, word, word])
        function = builder.inttoptr(builder.load(header), kind.as_pointer())
        return builder.call(function, [header, builder.gep(row, [values[3]]), values[4], values[5]])

    return numba.int64(tests, numba.int64, state, numba.int64, numba.int64, numba.int64), call


fails: Callable[..., int] = _fails
"""In a kernel: 1 if row `test` of `tests` objects to the `size` tasks from `state[start]` on, at this station."""

"""Sets of tasks as rows of 64-bit words."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic
from numpy.typing import NDArray

from alb.core.exact import Ints
from alb.kernels.jit import inline


def words_for(count: int) -> int:
    return (count + 63) // 64


def pack(flags: NDArray[np.bool_]) -> Ints:
    padded = np.zeros((*flags.shape[:-1], 64 * words_for(flags.shape[-1])), np.uint8)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view("<i8")


def unpack(sets: Ints, count: int) -> NDArray[np.bool_]:
    return np.unpackbits(np.ascontiguousarray(sets).view(np.uint8), axis=-1, count=count, bitorder="little").view(bool)


@inline
def bit(member: int) -> int:
    return 1 << (member & 63)


@inline
def has(members: Ints, member: int) -> bool:
    return (members[member >> 6] >> (member & 63)) & 1 != 0


@inline
def lowest(word: int) -> int:
    return trailing_zeros(word)


@intrinsic
def _size(_: Any, word: Any) -> Any:
    return word(word), lambda context, builder, _, values: builder.ctpop(values[0])


size_of: Callable[[int], int] = _size
"""In a kernel: how many members a word has."""

"""Keeps the working memory of one thread away from that of the others."""

from typing import Any, TypeVar

import numpy as np

Arrays = TypeVar("Arrays", bound=tuple[Any, ...])

_MARGIN = 128  # bytes; two cache lines
_SMALL = 4096


def private(arrays: Arrays) -> Arrays:
    """The named tuple, with its small arrays moved. Threads that write to one cache line stall each other."""
    return type(arrays)(
        *(apart(each) if isinstance(each, np.ndarray) and each.nbytes < _SMALL else each for each in arrays)
    )


def apart(array: Any) -> Any:
    margin = _MARGIN // array.itemsize
    copy = np.empty(array.size + 2 * margin, array.dtype)[margin:-margin].reshape(array.shape)
    copy[...] = array
    return copy

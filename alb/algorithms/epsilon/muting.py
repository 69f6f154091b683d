"""Mutes what native code writes to stderr, while Python's own messages and progress still get through."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from functools import cache
from pathlib import Path
from typing import TextIO

_STDERR = 2

_muting = threading.Lock()


@contextmanager
def native_stderr_muted() -> Iterator[None]:
    if not _muting.acquire(blocking=False):  # another thread has muted it, and will restore it
        yield
        return
    bypass = _bypass()
    os.dup2(_STDERR, bypass.fileno(), inheritable=False)
    stream = bypass if sys.stderr is sys.__stderr__ else sys.stderr  # a notebook has a stream of its own
    try:
        with Path(os.devnull).open("wb") as sink, redirect_stderr(stream):
            os.dup2(sink.fileno(), _STDERR)
            yield
    finally:
        os.dup2(bypass.fileno(), _STDERR)
        _muting.release()


@cache
def _bypass() -> TextIO:
    """It is never closed, because another thread may be about to write to it."""
    return os.fdopen(os.dup(_STDERR), "w", buffering=1, errors="backslashreplace")

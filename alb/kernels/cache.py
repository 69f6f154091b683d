"""Machine code on disk, a file for each kernel and signature.

Numba's own cache notices only changes to a kernel's file, cannot read a folder that it cannot write, and stops at a
damaged file.
"""

import hashlib
import os
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_dir

_USUAL = Path(user_cache_dir("alb"))
FOLDER = Path(os.environ.get("NUMBA_CACHE_DIR") or _USUAL)

_CHECKSUM_BYTES = 32


def load(name: str) -> bytes | None:
    """None also for a file that is damaged, half written, or on Windows held by another process."""
    for folder in _folders():
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(content).digest():
                return content
    return None


def save(name: str, content: bytes) -> None:
    if (folder := writable_folder()) is None:
        _warn_of_read_only()
        return
    with suppress(OSError):
        (folder / name).write_bytes(hashlib.sha256(content).digest() + content)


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

"""Files that are either whole or absent, whenever the process dies."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from alb.core.errors import InputError

_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)


@contextmanager
def writing_to(place: object) -> Iterator[None]:
    """Tells the user if the folder cannot be made or written."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{place}: cannot write there: {error.strerror}") from None


def write_atomically(path: Path, content: str | bytes) -> None:
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.part")
    try:
        with draft.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        move(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def move(source: Path, path: Path) -> None:
    """Windows refuses while anyone has the file open, as a sweep's progress display or a virus scanner briefly does."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            source.replace(path)
            return
        time.sleep(pause)
    source.replace(path)

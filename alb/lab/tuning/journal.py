"""A study's journal: Optuna's log of all that happened, a line of JSON for each step."""

import json
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from filelock import FileLock
from optuna.storages.journal import JournalFileBackend, JournalStorage

from alb.io.atomic import write_atomically
from alb.report.terminal import warn

JOURNAL = "journal.log"


def open_journal(folder: Path) -> Any:
    """Only for the process that holds the study's lock."""
    _mend(folder / JOURNAL)
    # Optuna's own lock is a file that outlives a killed process, and would hold up the resumption.
    return JournalStorage(JournalFileBackend(str(folder / JOURNAL), FileLock(folder / ".journal.lock")))


def _mend(path: Path) -> None:
    """A crash or a full disk tears a line. What comes before it is a whole study; what follows may refer to it."""
    content = path.read_bytes() if path.exists() else b""
    lines = takewhile(_is_whole, content.splitlines(keepends=True))
    whole = b"".join(lines)
    if whole != content:
        kept = next(each for number in count(1) if not (each := path.with_name(f"{JOURNAL}.torn{number}")).exists())
        write_atomically(kept, content)
        write_atomically(path, whole)
        warn(f"warning: {path} had a torn line. The study goes on from before it, and the file is kept as {kept.name}")


def _is_whole(line: bytes) -> bool:
    try:
        return line.endswith(b"\n") and "op_code" in json.loads(line)
    except (ValueError, TypeError):
        return False

"""What the editor keeps of one line: a folder with work.json, and with any files that were dropped on the page."""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgspec
from filelock import FileLock
from msgspec import Struct

from alb.core.errors import InputError
from alb.editor.board import Board
from alb.io.atomic import write_atomically, writing_to

FORMAT = 1
DROPPED = "dropped"  # the folder of such files
MOST_STEPS = 100  # that can be undone

Keys = dict[str, Any]
"""Settings over those of the file, as `alb.read` takes them."""


class Step(Struct, frozen=True):
    keys: Keys
    board: Board | None = None  # None is the file's own plan, however the keys make it read


class Work(Struct):
    format: int
    source: str  # a file's full path, or the name of a file that was dropped
    is_dropped: bool
    launched: Keys  # those of the command that opened it last
    granted: list[str]  # the files that any such command has named
    steps: list[Step]
    current: int = 0
    scenarios: dict[str, Step] = {}
    revision: int = 0  # it grows with each change
    notice: str = ""  # of a change that the user did not make on the page
    fingerprint: str = ""  # of the line as it was last read, with the file's own plan
    given: Board | None = None

    @property
    def step(self) -> Step:
        return self.steps[self.current]

    def copy(self) -> "Work":
        """Of what a work holds, only the scenarios are changed in place."""
        return msgspec.structs.replace(self, scenarios=dict(self.scenarios))

    def take(self, step: Step) -> None:
        if step != self.step:
            self.steps = [*self.steps[: self.current + 1], step][-MOST_STEPS - 1 :]
            self.current = len(self.steps) - 1

    def keep_as(self, name: str, step: Step) -> None:
        """Under a name that no other scenario has."""
        names = (name if number == 1 else f"{name} ({number})" for number in range(1, len(self.scenarios) + 2))
        self.scenarios[next(each for each in names if each not in self.scenarios)] = step


def name_for(source: str, salt: bytes = b"") -> str:
    """Of the folder. The same path always leads to the same work."""
    stem = re.sub(r"[^A-Za-z0-9_-]+", "-", Path(source).stem)[:40].strip("-")
    return f"{stem or 'line'}-{hashlib.sha256(os.fsencode(source) + salt).hexdigest()[:10]}"


def as_file_name(name: str) -> str:
    """A dropped file's name, without what would lead out of its folder or what Windows refuses."""
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name).strip(" .~")[-100:]
    return f"_{name}" if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d|)(\..*)?", name, re.IGNORECASE) else name


class Folder:
    """Several servers may have it open, as several tabs may. So each use starts from what is on the disk."""

    def __init__(self, path: Path) -> None:
        self.path, self.files, self.file = path, path / DROPPED, path / "work.json"
        self._lock = FileLock(path / ".lock")
        self._saved: tuple[bytes, Work] | None = None

    @contextmanager
    def locked(self) -> Iterator[None]:
        with writing_to(self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
        try:
            yield
        finally:
            self._lock.release()

    def load(self) -> Work:
        """A copy, which may be changed and then saved or dropped."""
        try:
            content = self.file.read_bytes()
            if not (self._saved and self._saved[0] == content):
                self._saved = content, msgspec.json.decode(content, type=Work)
        except (OSError, msgspec.DecodeError) as error:
            raise InputError(f"{self.file} cannot be read: {error}. To start afresh, move that file away") from None
        if (work := self._saved[1]).format != FORMAT:
            raise InputError(f"{self.file} has format {work.format}, and this version of alb reads format {FORMAT}")
        return work.copy()

    def save(self, work: Work) -> None:
        work.revision += 1
        with writing_to(self.path):
            write_atomically(self.file, content := msgspec.json.encode(work))
        self._saved = content, work.copy()

    def keep_file(self, name: str, content: bytes) -> str:
        """Return what a key calls it."""
        with writing_to(self.files):
            self.files.mkdir(parents=True, exist_ok=True)
            write_atomically(self.files / as_file_name(name), content)
        return f"{DROPPED}/{as_file_name(name)}"

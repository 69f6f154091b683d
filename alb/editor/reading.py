"""A work's file as some keys make it read: a line with its own plan, a question, or an error."""

import operator
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from alb import problems
from alb.core.case import Case
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.result import Result
from alb.editor.board import Board, board_in, board_of, empty_board, fitted
from alb.editor.work import DROPPED, Keys, Step, Work
from alb.io.case_file import read_case_file
from alb.io.edits.doubt import EDITS, EditedPlanError
from alb.io.gate import gated
from alb.io.results import is_result, read_result
from alb.io.sources import is_case_file, locate, read_case, without_aliases
from alb.io.tables.options import FILE_KEYS, items
from alb.line.instance import LineInstance

MOST_TASKS = 2000
_MOST_RECALLED = 5000  # stations


@dataclass(eq=False)
class Reading:
    """What could not be read is left out."""

    path: Path
    entered: Keys
    keys: Keys  # the same, as the reader takes them
    stamps: dict[Path, object] = field(default_factory=dict)  # of each file that it looked for
    stated: Keys = field(default_factory=dict)  # by a case file
    case: Case | None = None
    instance: Problem | None = None
    result: Result | None = None  # if that is what the file is
    given: Board | None = None  # the file's own plan, if the editor serves this instance
    error: InputError | None = None

    @property
    def is_stale(self) -> bool:
        return any(_stamp(path) != stamp for path, stamp in self.stamps.items())

    @cached_property
    def fingerprint(self) -> str:
        return self.instance.fingerprint() if self.instance else ""

    @property
    def unserved(self) -> str:
        """Why there is no board for an instance that has been read."""
        if self.instance and not isinstance(self.instance, LineInstance):
            return f"The editor is for a line and its presets, and this is problem={self.instance.kind}."
        if self.instance and len(self.instance.line.tasks) > MOST_TASKS:
            return f"The editor takes up to {MOST_TASKS:,} tasks, and this line has {len(self.instance.line.tasks):,}."
        return ""

    @property
    def line(self) -> LineInstance:
        if not (isinstance(self.instance, LineInstance) and self.given):
            raise InputError(self.unserved or str(self.error))
        return self.instance

    def board(self, step: Step) -> Board:
        line = self.line
        assert self.given
        return self.given if step.board is None else fitted(line, step.board)


def read(work: Work, keys: Keys, dropped: Path) -> Reading:
    """Files are read that the command line led to, or that lie in the folder `dropped`. The page can name no other."""
    named = (key for key in FILE_KEYS if str(keys.get(key)).startswith(f"{DROPPED}/"))
    full = keys | {key: str(dropped.parent / keys[key]) for key in named if keys[key] not in work.granted}
    reading = Reading(dropped / work.source if work.is_dropped else Path(work.source), keys, full)
    typed = set(files_in(full))

    def may_read(name: str, path: Path) -> bool:
        if Path(os.path.abspath(path)).parent != dropped and (work.is_dropped or name in typed - {*work.granted}):  # noqa: PTH100
            return False
        reading.stamps[path] = _stamp(path)
        return True

    reading.stamps[reading.path] = _stamp(reading.path)
    try:
        with gated(may_read):
            _read_into(reading, locate(reading.path if work.is_dropped else work.source))
    except InputError as error:
        reading.error = error
    return reading


def files_in(keys: Mapping[str, Any]) -> Iterator[str]:
    """The names that may be those of further files."""
    for named in (str(keys[key]) for key in FILE_KEYS if not isinstance(keys.get(key), Mapping | None)):
        yield from (named, *items(named))


def _read_into(reading: Reading, path: Path) -> None:
    reading.stated = without_aliases(read_case_file(path)[1]) if is_case_file(path) else {}
    try:
        case = read_case(path, reading.keys)
    except EditedPlanError:  # here the edited plan is what the user wants to see
        reading.keys = reading.keys | {EDITS: "ignore"}
        case = read_case(path, reading.keys)
    reading.case = case = replace(case, draft=())
    reading.instance = line = problems.build(case)
    reading.result = read_result(path) if is_result(path) else None
    if isinstance(line, LineInstance) and not reading.unserved:
        line.recall = lru_cache(_MOST_RECALLED)(operator.call)
        reading.given = _own_plan(line, case, reading.result)


def _own_plan(line: LineInstance, case: Case, result: Result | None) -> Board:
    if result and result.chosen and isinstance(result.instance, LineInstance):
        return fitted(line, board_of(result.instance, result.chosen.plan))
    return board_in(line, case.today) if any(row["station"] for row in case.today) else empty_board(line)


def _stamp(path: Path) -> object:
    try:
        return (found := path.stat()).st_mtime_ns, found.st_size, found.st_ino
    except (OSError, ValueError):
        return None

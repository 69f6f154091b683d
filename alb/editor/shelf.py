"""The works that one server has: that of its command, those of the examples, and those of dropped files."""

import os
import threading
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from alb.core.errors import InputError, unknown_name
from alb.core.paths import EXAMPLES
from alb.editor.reading import files_in
from alb.editor.session import Session, Tools
from alb.editor.work import FORMAT, Folder, Keys, Step, Work, as_file_name, name_for
from alb.io.run_folder import run_of_table
from alb.io.sources import locate, without_aliases
from alb.report.page_data import Data

_MOST_LISTED = 12

SAMPLES: dict[str, tuple[str, str, str, Keys]] = {
    "line": ("Assembly line", "One model, with today's stations.", "line.csv", {"cycle_time": "60s"}),
    "sewing": (
        "Sewing line",
        "Named people with a skill matrix, a stock of machines and a parallel station.",
        "sewing.csv",
        {
            "cycle_time": "68s",
            "max_parallel": 2,
            "skills": str(EXAMPLES / "sewing_skills.csv"),
            "machines": str(EXAMPLES / "sewing_machines.csv"),
            "rebalance": True,
        },
    ),
    "trim": (
        "Trim line",
        "Two sides, three models, options and walking, at a new takt.",
        "trim.yaml",
        {"cycle_time": "70s"},
    ),
}


class Shelf:
    def __init__(self, folder: Path, tools: Tools) -> None:
        self._folder, self._tools = Path(os.path.abspath(folder)), tools  # noqa: PTH100
        self._sessions: dict[str, Session] = {}
        self._lock = threading.RLock()

    def open_file(self, source: str, keys: Keys) -> str:
        """A file or a built-in case. Return the name of its work."""
        path, keys = locate(source).resolve(), without_aliases(keys)
        if not keys and (run := run_of_table(path)):  # as `alb check` does. The reader finds the run's matrices itself
            keys = {
                key: each for key, each in run.instance.stated_settings().items() if key not in ("walking", "skills")
            }
        name = self._opened(name_for(str(path)), _work_on(path, keys))
        self.session(name).relaunch(keys, [*files_in(keys)])
        return name

    def open_sample(self, name: str) -> str:
        if name not in SAMPLES:
            raise unknown_name("example", name, SAMPLES)
        _, _, file, keys = SAMPLES[name]
        return self._opened(name_for(f"example-{name}", os.fsencode(EXAMPLES)), _work_on(EXAMPLES / file, keys))

    def open_dropped(self, file: str, content: bytes) -> str:
        name, work = name_for(file := as_file_name(file), os.urandom(8)), Work(FORMAT, file, True, {}, [], [Step({})])
        Folder(self._folder / name).keep_file(file, content)
        return self._opened(name, work)

    def _opened(self, name: str, new: Work) -> str:
        with self._lock, (folder := Folder(self._folder / name)).locked():
            if not folder.file.exists():
                folder.save(new)
            self._sessions.setdefault(name, Session(folder, self._tools))
        return name

    def session(self, name: str) -> Session:
        with self._lock:
            if name not in self._sessions and name in (each["id"] for each in self.listed(None)):
                self._sessions[name] = Session(Folder(self._folder / name), self._tools)
            if name not in self._sessions:
                raise InputError("this work is not open. Open its file again, or start alb edit with it")
            self._tools.solver.wake()
            return self._sessions[name]

    def listed(self, most: int | None = _MOST_LISTED) -> list[Data]:
        """The latest comes first. The work on any other file opens only with the command for that file."""
        found, samples = [], {str(EXAMPLES / each[2]) for each in SAMPLES.values()}
        for file in sorted(self._folder.glob("*/work.json"), key=lambda each: -each.stat().st_mtime):
            with suppress(InputError):
                work, name = Folder(file.parent).load(), file.parent.name
                if work.is_dropped or work.source in samples or name in self._sessions:
                    changed = f"{datetime.fromtimestamp(file.stat().st_mtime):%Y-%m-%d %H:%M}"
                    found.append(
                        {"id": name, "name": Path(work.source).name, "changed": changed, "isDropped": work.is_dropped}
                    )
        return found[:most]


def _work_on(path: Path, keys: Keys) -> Work:
    return Work(FORMAT, str(path), False, keys, [*files_in(keys)], [Step(keys)])

"""One job of a sweep, as whichever process runs it sees it. Running it again does only what is missing."""

import dataclasses
import json
import pickle
import re
import traceback
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import cloudpickle
from filelock import FileLock

from alb.algorithms.provenance import Code
from alb.core.errors import InputError, first_line
from alb.core.result import Result
from alb.io.atomic import write_atomically, writing_to
from alb.io.results import RESULT_FILE, read_result
from alb.io.run_folder import PAGE
from alb.io.suites import Listing, Member
from alb.lab.indicators import Reference
from alb.lab.job import Job, Reader, read_anew
from alb.lab.references import reference_for
from alb.lab.store import Store, open_store
from alb.lab.tracking import remeasure, tolerant, track, track_failure
from alb.plugins import Registered
from alb.report.files import save_result, save_result_file, write_reports
from alb.report.terminal import values

Origin = Literal["solver", "folder", "store"]
"""Where a job's result comes from."""


@dataclass(frozen=True)
class Outcome:
    state: Literal["started", "solved", "no plan", "failed", "interrupted"]
    detail: str = ""
    origin: Origin = "solver"

    @property
    def is_finished(self) -> bool:
        return self.state in ("solved", "no plan")


class _Plan(NamedTuple):
    """What the command made of a task, for the process that runs it."""

    folder: Path
    key: str
    code: Code


@dataclass(frozen=True)
class Task:
    config: Mapping[str, Any]  # what `Job.of` takes
    label: str  # the settings that tell it from the sweep's other jobs
    read: Reader = read_anew
    member: Member | None = None  # its row in a suite
    words: tuple[str, ...] = ()  # all the settings that led to it
    number: int = 0  # its place in the sweep
    _plan: _Plan | None = None
    _plugins: Registered = dataclasses.field(default_factory=Registered, compare=False)

    @cached_property
    def job(self) -> Job:
        job = Job.of(self.config, self.read, self._plan.code if self._plan else None)
        if self._plan and self._plan.key != job.key:
            raise InputError(f"{job.instance.case.name} changed after the sweep began; run it again")
        return job

    @property
    def listing(self) -> Listing | None:
        return self.member.listing if self.member else None

    @property
    def reference(self) -> Reference | None:
        return reference_for(self.job.instance, self.listing)

    def packed(self) -> bytes:
        """For another process. A notebook's own functions and classes go along."""
        plan = _Plan(self.folder, self.job.key, self.job.code)
        try:
            return cloudpickle.dumps(dataclasses.replace(self, read=read_anew, _plan=plan))
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(f"{self.job.algo_name} cannot be sent to another process: {error}") from None

    @property
    def root(self) -> Path:
        outputs = self.job.outputs
        return Path("outputs", slug(outputs.experiment_name)) if outputs.out is None else Path(outputs.out).expanduser()

    @cached_property
    def folder(self) -> Path:
        return self._plan.folder if self._plan else self.root / f"{slug(self.job.title)}_{self.job.key}"

    @property
    def outcome(self) -> Outcome | None:
        try:
            return Outcome(**json.loads(self._outcome_file.read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    @property
    def has_its_files(self) -> bool:
        outcome, wanted = self.outcome, [RESULT_FILE, *([PAGE] if self.job.outputs.report else [])]
        return bool(outcome and outcome.is_finished) and all((self.folder / name).exists() for name in wanted)

    @property
    def must_rerun(self) -> bool:
        return self.job.outputs.rerun or self._rerun_mark.exists()

    @property
    def awaits_tracking(self) -> bool:
        """Whether its result was solved here and never logged, so that any run of it in the store is older."""
        return self._untracked_mark.exists()

    def record(self, outcome: Outcome) -> None:
        write_atomically(self._outcome_file, json.dumps(asdict(outcome)))

    def reset(self) -> None:
        with writing_to(f"out={self.root}"):
            self.folder.mkdir(parents=True, exist_ok=True)
            self._outcome_file.unlink(missing_ok=True)
            self._error_file.unlink(missing_ok=True)
            if self.job.outputs.rerun:
                self._rerun_mark.touch()

    def result(self) -> Result | None:
        """The saved result, if the job ran to its end."""
        try:
            result = read_result(self.folder / RESULT_FILE)
        except InputError:
            return None
        return None if result.interrupted else result

    def execute(self) -> None:
        # The lock keeps out a worker that has outlived an earlier, killed sweep. It dies with its process.
        with FileLock(self.folder / ".lock"):
            self.record(Outcome("started"))
            try:
                outcome = self._complete()
            except InputError as error:
                outcome = self._failure(str(error))
            except Exception as error:
                write_atomically(self._error_file, traceback.format_exc())
                outcome = self._failure(f"{type(error).__name__}: {first_line(error)} ({self._error_file})")
            self.record(outcome)
        if outcome.state == "interrupted":
            raise KeyboardInterrupt

    @property
    def _outcome_file(self) -> Path:
        return self.folder / "outcome.json"

    @property
    def _error_file(self) -> Path:
        return self.folder / "error.txt"

    @property
    def _rerun_mark(self) -> Path:
        """It outlasts an interrupted sweep, which would otherwise go on with the old results."""
        return self.folder / ".rerun"

    @property
    def _untracked_mark(self) -> Path:
        return self.folder / ".untracked"

    def _complete(self) -> Outcome:
        job, untracked = self.job, False
        result = None if self._rerun_mark.exists() else self.result()
        origin: Origin = "folder" if result else "store"
        if job.outputs.track:
            with tolerant("run the sweep again to track this job from its saved result"):
                run = self._standing_run(store := open_store())
                if run and not result:
                    save_result_file(store.fetch(run, RESULT_FILE), self.folder)
                    self._untracked_mark.unlink(missing_ok=True)
                    result = self.result()
                if run and result and self.listing:
                    remeasure(store, run, result, self.listing)
                untracked = not (run and result)
        if result is None:
            origin, result = "solver", self._solve()
        if job.outputs.report:
            write_reports(result, self.folder)
        if untracked and track(job, result, self.folder, self.listing):
            self._untracked_mark.unlink(missing_ok=True)
        return dataclasses.replace(_outcome_of(result), origin=origin)

    def _standing_run(self, store: Store) -> Any:
        """The job's latest finished run, unless a newer result replaces it. Clears away a half-logged attempt."""
        runs = list(store.runs(self.job.outputs.experiment_name, key=self.job.key))
        for run in runs:
            if run.info.status == "RUNNING":
                store.discard(run.info.run_id)
        if self._rerun_mark.exists() or (self.awaits_tracking and self.result()):
            return None
        return next((run for run in runs if run.info.status == "FINISHED"), None)

    def _solve(self) -> Result:
        self.job.code.verify()
        result = self.job.solve()
        save_result(result, self.folder)
        if not result.interrupted:
            self._untracked_mark.touch()
            self._rerun_mark.unlink(missing_ok=True)
        return result

    def _failure(self, message: str) -> Outcome:
        with suppress(InputError):  # there may be no job to name
            track_failure(self.job, message)
        return Outcome("failed", message)


def slug(text: str) -> str:
    """A user's name as a harmless part of a file name."""
    return re.sub(r"[^\w-]+", "_", text)[:60].strip("_") or "_"


def _outcome_of(result: Result) -> Outcome:
    if result.interrupted:
        return Outcome("interrupted")
    if not result.solutions:
        return Outcome("no plan", "; ".join(result.reasons) or result.status)
    plans = f"{len(result.solutions)} plans" if len(result.solutions) > 1 else values(result.solutions[0].objectives)
    return Outcome("solved", f"{result.status}, {plans}, {result.seconds:.2f} s")

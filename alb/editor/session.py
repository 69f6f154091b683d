"""One work while it is open. It takes the page's requests in turn, and saves each change before it answers."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from alb.core.errors import InputError, unknown_name
from alb.core.run import Limits
from alb.core.schema import merged
from alb.editor import actions, solving
from alb.editor.board import Board, board_in, differ, rebased
from alb.editor.edits import Edit, refuse_unknown
from alb.editor.form import fields_of, form_data, value_of, values_in
from alb.editor.offer import Offer
from alb.editor.page_data import Judged, board_data, changes_data, line_data, reading_data
from alb.editor.placing import Hand
from alb.editor.reading import Reading, read
from alb.editor.solver import Solver, Task
from alb.editor.work import Folder, Keys, Step, Work
from alb.io.doubts import DoubtError
from alb.io.run_folder import PAGE
from alb.io.sources import nested
from alb.io.tables.options import FILE_KEYS
from alb.report.files import reports_of
from alb.report.page_data import Data
from alb.result import load

_MOST_READINGS = 6
_LONGEST_NAME = 80
_TASKS: dict[str, Task] = {"repair": solving.repair, "optimise": solving.optimise, "report": solving.report}


class OutdatedError(InputError):
    """The page has not seen the latest change."""


@dataclass(frozen=True)
class Tools:
    """What all works share."""

    solver: Solver
    limits: Limits
    command: Callable[[Path, Keys], str]  # that reads this file with these keys


@lru_cache(_MOST_READINGS)
def _described(reading: Reading) -> Data:
    """What no move changes."""
    return {
        "reading": reading_data(reading),
        "form": form_data(reading),
        "line": reading.given and line_data(reading.line),
    }


class Session:
    def __init__(self, folder: Folder, tools: Tools) -> None:
        self.folder, self._tools = folder, tools
        self._readings: dict[str, Reading] = {}
        self._offer: Offer | None = None
        self._turn, self._requests = threading.Lock(), 0

    @contextmanager
    def _work(self, revision: int | None = None) -> Iterator[Work]:
        """As it is on the disk, with any change that the user's files have had since."""
        with self._turn, self.folder.locked():
            work = self.folder.load()
            if self._follow_files(work):
                self.folder.save(work)
            if revision not in (None, work.revision):
                cause = work.notice or "The work was changed in another tab."
                raise OutdatedError(f"{cause} Your last step was not carried out, and this is the work as it is now.")
            yield work

    def _reading(self, work: Work, keys: Keys) -> Reading:
        known = self._readings.pop(name := repr((keys, work.granted)), None)
        self._readings[name] = known if known and not known.is_stale else read(work, keys, self.folder.files)
        if len(self._readings) > _MOST_READINGS:
            del self._readings[next(iter(self._readings))]
        return self._readings[name]

    def _judged(self, work: Work, step: Step) -> Judged:
        reading = self._reading(work, step.keys)
        return Judged(reading.line, reading.board(step))

    def _follow_files(self, work: Work) -> bool:
        """Return whether they have changed. If so has the plan in them, that is what the user has come to see."""
        before, reading = (work.fingerprint, work.given), self._note_reading(work)
        if before == (work.fingerprint, work.given):
            return False
        if before[0]:
            work.notice = f"{reading.path.name}, or a file that goes with it, has changed and was read again."
            if before[1] and work.given and work.step.board and differ(before[1], work.given):
                work.keep_as("Before the file changed", work.step)
                work.take(Step(work.step.keys))
                work.notice += " The board has its new plan, and yours is among the scenarios."
        return True

    def _note_reading(self, work: Work) -> Reading:
        if (reading := self._reading(work, work.step.keys)).instance:
            work.fingerprint, work.given = reading.fingerprint, reading.given
        return reading

    def relaunch(self, keys: Keys, files: list[str]) -> None:
        """The same command goes on with the work. Other keys replace those of the command before."""
        with self._work() as work:
            if keys and keys != work.launched:
                own = {key: value for key, value in work.step.keys.items() if key not in work.launched}
                work.launched, work.granted = keys, sorted({*work.granted, *files})
                self._rekey(work, own | keys)
                self._note_reading(work)
                self.folder.save(work)

    def state(self, version: str = "") -> Data:
        """If the page has this `version` already, only the solver's progress."""
        with self._work() as work:
            return self._state(work, version)

    def _state(self, work: Work, version: str = "") -> Data:
        reading, step = self._reading(work, work.step.keys), work.step
        own = f"{work.revision} {hash(repr(reading.stamps))}"
        state = {"version": own, "search": self._offer and self._offer.data(work)}
        if version == own:
            return state
        return state | {
            "revision": work.revision,
            "step": str(hash(repr(step))),
            "name": reading.path.name,
            "notice": work.notice,
            "folder": str(self.folder.path),
            "command": self._tools.command(reading.path, reading.keys),
            "seconds": self._tools.limits.time_limit,
            "canUndo": work.current > 0,
            "canRedo": work.current + 1 < len(work.steps),
            "scenarios": list(work.scenarios),
            "hasToday": bool(reading.given and reading.line.rows_today),
            "hasReport": bool(reading.unserved and reading.result and not step.keys),
            **_described(reading),
            "board": reading.given and board_data(self._judged(work, step)),
        }

    def act(self, request: actions.Request) -> Data:
        self._requests += 1
        with self._work(None if isinstance(request.action, actions.Stop) else request.revision) as work:
            before = work.copy()
            self._apply(work, request.action)
            if work != before:
                work.notice = ""
                self._note_reading(work)
                self.folder.save(work)
            return self._state(work)

    def _apply(self, work: Work, action: actions.Action) -> None:
        reading = self._reading(work, (step := work.step).keys)
        match action:
            case Edit():
                board = reading.board(step)
                if (edited := action.on(reading.line, board)) != board:
                    work.take(self._step_with(work, step.keys, edited))
            case actions.Set(key, entry, strict):
                error = self._reading(work, keys := self._keys_with(work, key, entry)).error
                if strict and error and not isinstance(error, DoubtError):
                    raise InputError(str(error))
                self._rekey(work, keys)
            case actions.Answer(number):
                if not (isinstance(reading.error, DoubtError) and number < len(reading.error.readings)):
                    raise InputError("there is no such question now")
                self._rekey(work, merged(step.keys, nested(reading.error.readings[number].keys)))
            case actions.Undo(steps):
                work.current = min(max(work.current - steps, 0), len(work.steps) - 1)
            case actions.Scenario("keep", name):
                if not 0 < len(name := " ".join(name.split())) <= _LONGEST_NAME:
                    raise InputError(f"a scenario needs a name of up to {_LONGEST_NAME} letters")
                work.keep_as(name, Step(step.keys, reading.board(step)))
            case actions.Scenario("open", name):
                work.take(self._step_called(work, f"scenario:{name}"))
            case actions.Scenario(_, name):
                work.scenarios.pop(name, None)
            case actions.Solve(task, seconds):
                start = None if task == "report" and reading.instance else reading.board(step)
                limits = replace(self._tools.limits, time_limit=seconds or self._tools.limits.time_limit)
                assert reading.case
                search = self._tools.solver.start(_TASKS[task], reading.case, start, limits)
                self._offer = Offer(self._requests, task, step, work.fingerprint, search)
            case actions.Stop() if self._offer:
                self._tools.solver.stop(self._offer.search)
            case actions.Settle(choice) if self._offer:
                work.take(step if choice is None else self._step_called(work, f"choice:{choice}"))
                self._tools.solver.stop(self._offer.search)
                self._offer = None

    def _rekey(self, work: Work, keys: Keys) -> None:
        board, given = work.step.board, self._reading(work, keys).given
        if board and given and work.given and work.given.tasks and given != work.given:
            board = rebased(board, work.given, given)
        work.take(Step(keys, board))

    def _step_with(self, work: Work, keys: Keys, board: Board) -> Step:
        """On a line that is built, the stations are a setting."""
        model, labels = self._reading(work, keys).line.model, [column.label for column in board.columns]
        if model.is_built and labels != list(model.places):
            self._reading(work, keys := keys | {"places": labels}).line  # noqa: B018 (the setting may be refused)
        return Step(keys, board)

    def _keys_with(self, work: Work, key: str, entry: str | bool | list[str]) -> Keys:
        """Keys are laid over the file's settings, so what the user has taken out of those has to be named."""
        fields = {field.key: field for field in fields_of(self._reading(work, work.step.keys))}
        if key not in fields:
            raise unknown_name("setting", key, fields)
        value, others = value_of(fields[key], entry), {each: own for each, own in work.step.keys.items() if each != key}
        if not isinstance(value, Mapping | None):
            return work.step.keys | {key: value}
        if (beneath := values_in(self._reading(work, others)).get(key)) is None:
            return others if value is None else work.step.keys | {key: value}
        if value is None:
            return work.step.keys | {key: "none" if key in FILE_KEYS else None}
        return work.step.keys | {key: (dict.fromkeys(beneath) if isinstance(beneath, Mapping) else {}) | dict(value)}

    def _step_called(self, work: Work, name: str) -> Step:
        kind, _, own = name.partition(":")
        if kind == "scenario" and own in work.scenarios:
            return work.scenarios[own]
        if kind == "choice" and own.isdecimal() and self._offer:
            return self._step_with(work, work.step.keys, self._offer.choice(work, int(own[:9])))
        if kind == "today":
            line = self._reading(work, work.step.keys).line
            return Step(work.step.keys, board_in(line, line.rows_today))
        if kind != "board":
            raise InputError(f"there is no plan {own or kind}")
        return work.step

    def compared(self, first: str, second: str) -> Data:
        """Each is `board`, `today`, `scenario:NAME` or `choice:NUMBER`."""
        with self._work() as work:
            pair = [self._judged(work, self._step_called(work, name)) for name in (first, second)]
            if pair[0].line.line.tasks != pair[1].line.line.tasks:
                raise InputError("these two plans read the table in different ways, and have different tasks")
            return {"line": line_data(pair[1].line), "boards": list(map(board_data, pair)), **changes_data(*pair)}

    def refusals(self, holding: actions.Holding) -> Data:
        """It gives way to any later request, since that is most likely the drop."""
        self._requests = own = self._requests + 1
        with self._work(holding.revision) as work:
            judged = self._judged(work, work.step)
        refuse_unknown(judged.line, holding.tasks)
        hand = Hand(judged.line, judged.board, holding.tasks)
        return {"refusals": hand.refusals(judged.labels, lambda: self._requests == own)}

    def exported(self, name: str, revision: int) -> bytes:
        with self._work(revision) as work:
            reading = self._reading(work, work.step.keys)
            if reading.unserved and name == PAGE:
                if self._offer and (outcome := self._offer.outcome_for(work)) and outcome.report:
                    return outcome.report.encode()
                return reports_of(load(reading.path))[PAGE]()
            judged = self._judged(work, work.step)
        if judged.verdict.violations:
            raise InputError("only a valid plan is exported. Mend its violations, or let Repair do so")
        if name not in (files := reports_of(judged.as_result())):
            raise unknown_name("file", name, files)
        return files[name]()

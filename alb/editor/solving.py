"""What "Repair" and "Optimise" ask of the solver, and which of its plans are offered."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from operator import le

import msgspec

from alb import algorithms, problems
from alb.core.case import Case, Row
from alb.core.checks import Plan
from alb.core.exact import Number
from alb.core.problem import Problem
from alb.core.result import Result, Solution
from alb.core.run import Limits, Run
from alb.editor.board import Board, as_plan, board_of, fitted, ordered_like, rows_on
from alb.editor.edits import AddStation
from alb.line.instance import LineInstance
from alb.line.presets import LINE, SETUPS, SIMPLE
from alb.line.remedies import MorePlaces
from alb.line.settings import OBJECTIVES
from alb.repairing import as_line, end_when_settled, to_repair
from alb.report.figures import assurance, counted, label, rounded, timed
from alb.report.page import as_page
from alb.solve import solve_with

_MOST_CHOICES = 40
_STOPPED = "The search was stopped before it had found a plan."

Watch = Callable[[Run], None]


@dataclass(frozen=True)
class Outcome:
    sentences: list[str]
    choices: Sequence[tuple[str, Board]] = ()  # each with its values in words
    chosen: int = 0
    report: str = ""


def report(case: Case, _: None, limits: Limits, watch: Watch) -> Outcome:
    """For what the editor has no board for."""
    result = _solved(problems.build(case), limits, watch)
    return Outcome([assurance(result), *result.reasons], report=as_page(result))


def repair(case: Case, board: Board, limits: Limits, watch: Watch) -> Outcome:
    """If the board's stations are too few, it goes on with those more that would do."""
    if not board.tasks:
        return optimise(case, board, limits, watch)

    def settling(run: Run) -> None:
        end_when_settled(run)
        watch(run)

    if not (line := _line(case)).check(as_plan(line.model, board)).violations:
        return Outcome(["The plan is valid, so there is nothing to repair."])
    result, added = _solved(to_repair(case, rows_on(line, board), board.locks), limits, settling), list[str]()
    if gaps := next((each.gaps for each in result.reasons if isinstance(each, MorePlaces)), ()):
        added = [f"{_none_found(result)} So this one adds {counted(len(gaps), 'station')}."]
        added += _reasons(result, without=MorePlaces)
        wider = board
        for gap in sorted(gaps, reverse=True):
            wider = AddStation(gap).on(line, wider)
        places = {"places": [column.label for column in wider.columns]} if line.model.is_built else {}
        widened = _line(replace(case, settings={**case.settings, **places}))
        again = _solved(to_repair(widened.case, rows_on(widened, wider), board.locks), limits, settling)
        line, board, result = (widened, wider, again) if again.chosen else (line, board, result)
    if not result.chosen:
        return Outcome([_none_found(result), *_reasons(result), *_after_failure(result, board)])
    found = _as_board(line, result.chosen.plan, board).labelled([column.label for column in board.columns])
    found = _without_empty_stations(line, found) if gaps else found
    fewest = (
        "No repair on these stations has fewer moves."
        if result.status == "optimal"
        else "A repair with fewer moves may exist."
    )
    return Outcome([*added, fewest], [(_in_words(line, line.check(as_plan(line.model, found)).objectives), found)])


def _none_found(result: Result) -> str:
    if result.interrupted:
        return _STOPPED
    return f"No plan {'exists' if result.status == 'infeasible' else 'was found'} with these stations and locks."


def _after_failure(result: Result, board: Board) -> list[str]:
    if result.interrupted or result.reasons:
        return []
    return [f"Try {'lifting locks, ' * bool(board.locks)}adding stations, a longer search, or Optimise."]


def optimise(case: Case, board: Board, limits: Limits, watch: Watch) -> Outcome:
    """The line's own question, with the locked tasks where they are. A valid board is the plan to beat."""
    line = _line(case)
    asked = _with_locks(line, [row for row in rows_on(line, board) if row["task"] in board.locks])
    own = as_plan(line.model, board)
    own_values = None if (verdict := line.check(own)).violations else verdict.objectives
    result = _solved(asked, limits, watch, own if own_values else None)
    if result.interrupted and not result.solutions:
        return Outcome([_STOPPED])
    is_cramped = bool(board.locks) and not line.model.plan_length
    # With the stations before a lock all counted, a proof would say nothing of a plan that closes one of them.
    choices, chosen, is_as_solved = list[tuple[str, Board]](), 0, not (is_cramped and "stations" in asked.objectives)
    for solution in _some(result):
        found = _without_empty_stations(line, _as_board(line, solution.plan, board))
        values = line.check(as_plan(line.model, found)).objectives
        is_as_solved &= all(values.get(name) in (None, solution.objectives[name]) for name in asked.objectives)
        if own_values is None or _is_gain(line, values, own_values):
            chosen = len(choices) if solution is result.chosen else chosen
            choices.append((_in_words(line, values), found))
    claim = assurance(result, with_rules=False) if is_as_solved or not result.solutions else "It is not proved best."
    kept = f"The search kept {counted(len(board.locks), 'locked task')} in place"
    sentences = [
        *["No better plan than yours was found."] * bool(own_values and not choices),
        *[f"{kept}{', and opened no station before a lock' * is_cramped}."] * bool(board.locks),
        claim,
        *_reasons(result),
    ]
    return Outcome(sentences, choices, chosen)


def _line(case: Case) -> LineInstance:
    return as_line(problems.build(case))


def _solved(instance: Problem, limits: Limits, watch: Watch, start: Plan | None = None) -> Result:
    name, config = algorithms.configured("auto")
    return solve_with(instance, name, algorithms.build(config), limits, watch, start=start)


def _with_locks(line: LineInstance, locks: Sequence[Row]) -> LineInstance:
    """A lock holds a position, so a station before it can only be emptied. A `line` does not count an empty one."""
    settings = dict(line.case.settings)
    if locks and line.model.preset in (SIMPLE, SETUPS) and not line.any_plan_will_do:
        named = {"stations": "operators"}
        settings |= {"problem": LINE.name, "objectives": [named.get(name, name) for name in line.objectives]}
        for key in (key for key in ("weights", "prefer") if settings.get(key)):
            settings[key] = {named.get(name, name): weight for name, weight in settings[key].items()}
    return _line(replace(line.case, settings=settings, locks=tuple(locks)))


def _some(result: Result) -> list[Solution]:
    step = len(result.solutions) // _MOST_CHOICES + 1
    last, chosen = len(result.solutions) - 1, result.chosen
    return [each for rank, each in enumerate(result.solutions) if rank % step == 0 or rank == last or each is chosen]


def _as_board(line: LineInstance, plan: Plan, before: Board) -> Board:
    """A station of a locked task keeps its label, whichever of today's it has now come to resemble."""
    board = msgspec.structs.replace(ordered_like(line.model, board_of(line, plan), before.tasks), locks=before.locks)
    pairs = zip(board.columns, before.columns, strict=False)
    if all(new.label == old.label or not set(old.tasks) & set(before.locks) for new, old in pairs):
        return board
    while len(before.columns) < len(board.columns):
        before = AddStation(len(before.columns)).on(line, before)
    return board.labelled([column.label for column in before.columns])


def _without_empty_stations(line: LineInstance, board: Board) -> Board:
    """Unless the line has a fixed length, or a pin counts on them."""
    shorter = fitted(line, msgspec.structs.replace(board, columns=tuple(each for each in board.columns if each.turns)))
    return board if line.model.plan_length or line.check(as_plan(line.model, shorter)).violations else shorter


def _is_gain(line: LineInstance, values: dict[str, Number], own: dict[str, Number]) -> bool:
    """Of two plans with the same objectives, the one with the shorter cycle time is the more even."""
    new, old = ([each[name] for name in line.objectives] for each in (values, own))
    return values["cycle_time"] < own["cycle_time"] if new == old else not all(map(le, old, new))


def _in_words(line: LineInstance, values: dict[str, Number]) -> str:
    def words(name: str) -> str:
        if name in OBJECTIVES and name.endswith("s") and values[name] == int(values[name]):
            return counted(int(values[name]), name[:-1]) + " from today" * (name == "moves")
        return f"{label(name).lower()} {timed(rounded(values[name]), line.case.table.unit * (name == 'cycle_time'))}"

    return ", ".join(map(words, dict.fromkeys([*line.objectives, "cycle_time"])))


def _reasons(result: Result, without: type | tuple[()] = ()) -> list[str]:
    """As sentences. A lock to lift comes first, since that is most often the cause, and a key keeps its spelling."""
    reasons = sorted(result.reasons, key=lambda each: not each.startswith("freeing"))
    kept = (each for each in reasons if not isinstance(each, without))
    return [f"{each if '=' in each.split()[0] else each[0].upper() + each[1:]}." for each in kept]

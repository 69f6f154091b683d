"""Closes the corners of a front with CP-SAT, one after the other."""

from contextlib import suppress
from fractions import Fraction
from math import ceil, floor
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from alb.core.errors import InputError
from alb.core.exact import NEVER
from alb.core.primitives import StationTest
from alb.core.rule import Shortcut
from alb.core.run import Run
from alb.line.instance import LineInstance
from alb.line.model import Station
from alb.line.solvers.cpsat.loads import Loads
from alb.line.solvers.cpsat.program import Program
from alb.line.solvers.cpsat.scale import Scale
from alb.line.solvers.frontier import Point
from alb.line.solvers.ledger import Ledger
from alb.line.timing import Timing

_EFFORT_A_CONSTRAINT = 1e-5  # building and loading a model take time too


class _StoppedError(Exception):
    """The run ended while a model was being built."""


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, loads: Loads, ledger: Ledger) -> None:
        super().__init__()
        self._loads, self._ledger, self.stations = loads, ledger, set[Station]()

    def on_solution_callback(self) -> None:
        self._ledger.offer(stations := self._loads.stations(self.value))
        self.stations |= {station for station in stations if station.turns}


class Prover:
    def __init__(self, problem: LineInstance, ledger: Ledger, run: Run, verbose: bool = False) -> None:
        self._problem, self._ledger, self._run, self._verbose = problem, ledger, run, verbose
        self._scale = Scale.of(problem.model)
        self._seen: dict[Station, Timing] = {}  # the stations of CP-SAT's plans, of which any may need a cut
        self._hopeless: set[Point] = set()  # corners at which it gives a plan that fails the check and has no cut
        self._tried: dict[Point, int] = {}
        self._credit = 0.0  # of effort. What a call overdraws is taken from the next

    def advance(self, effort: float) -> bool:
        """For so many of CP-SAT's deterministic seconds. Return whether a corner is left that is worth a try."""
        frontier, self._credit = self._ledger.frontier, min(self._credit, 0.0) + effort
        while corners := [corner for corner in frontier.corners if corner not in self._hopeless]:
            if self._credit <= 0 or self._run.should_stop():
                return True
            # Corners take turns, so that a hard one leaves time for the rest of the front.
            corner = min(corners, key=lambda each: self._tried.get(each, 0))
            with suppress(_StoppedError):
                self._credit -= self._solve(corner, self._credit)
        return False

    def _checkpoint(self) -> None:
        if self._run.should_stop():
            raise _StoppedError

    def _solve(self, corner: Point, effort: float) -> float:
        problem, ledger, ceilings = self._problem, self._ledger, self._ledger.ceilings(corner)
        program = Program(problem.model, problem.restrictions, self._scale, ceilings, self._checkpoint)
        loads, frontier = Loads(program), ledger.frontier
        for name, ceiling in ceilings.items():
            program.model.add(program.terms[name][0] <= min(floor(ceiling / program.terms[name][1]), NEVER))
        for station in self._seen:
            self._cut_off(program, loads, station)
        # With the objective that has the most values minimised, the others have the fewest to step through.
        names = sorted(
            (ledger.names[axis] for axis in frontier.axes), key=lambda name: name not in ("cycle_time", "cost")
        )
        for name in names[:1]:
            program.model.minimize(program.terms[name][0])
        spent = 0.0
        while corner in frontier.corners and spent < effort and not self._run.should_stop():
            solver, status = self._search(program, effort - spent, listener := _Listener(loads, ledger))
            spent += solver.deterministic_time + _EFFORT_A_CONSTRAINT * len(program.model.proto.constraints)
            if status == cp_model.INFEASIBLE:
                frontier.learn(corner)
            for name in names[:1] if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else ():
                ledger.learn(
                    corner, name, ceil(solver.best_objective_bound * (1 - 1e-14)) * Fraction(program.terms[name][1])
                )
            fresh = listener.stations - self._seen.keys()
            self._seen |= {station: Timing(problem.model, station) for station in sorted(fresh)}
            if (
                not sum(self._cut_off(program, loads, station) for station in sorted(fresh))
                and status == cp_model.OPTIMAL
            ):
                self._hopeless.add(corner)
                break
        self._tried[corner] = self._tried.get(corner, 0) + 1
        return spent

    def _search(self, program: Program, effort: float, listener: _Listener) -> tuple[Any, Any]:
        run, solver = self._run, cp_model.CpSolver()
        options = solver.parameters
        options.num_workers, options.random_seed = run.limits.threads, run.limits.seed % 2**31
        options.max_deterministic_time, options.max_time_in_seconds = effort, run.remaining
        options.log_search_progress = self._verbose
        options.catch_sigint_signal = False  # the main thread takes Ctrl-C, and stops us through `run.on_stop`
        run.on_stop.append(solver.stop_search)
        try:
            status = solver.solve(program.model, listener)
        finally:
            run.on_stop.remove(solver.stop_search)
        if status == cp_model.MODEL_INVALID:
            raise InputError(f"algo=cpsat cannot take this line's numbers: {program.model.validate()[:200]}")
        run.evaluations += solver.num_branches
        return solver, status

    def _cut_off(self, program: Program, loads: Loads, station: Station) -> bool:
        """Return whether the station is too slow or fails a rule's own test, and has been barred."""
        is_barred, tasks = loads.cut_off(station, self._seen[station]), station.tasks
        for rule, test in program.restrictions.tests:
            only = Shortcut.MAXIMAL_LOADS not in rule.shortcuts
            passes = [_passes(test, tasks, number) for number in range(test.numbered + 1)]
            for number in program.stations:
                if not passes[min(number, test.numbered)] and (flags := program.holding(number, tasks, only=only)):
                    program.model.add_bool_or(~flag for flag in flags)
                    is_barred = True
        return is_barred


def _passes(test: StationTest, tasks: list[int], number: int) -> bool:
    try:
        return bool(test.holds(np.array(tasks), test.values, test.limit, *([number] if test.numbered else [])))
    except Exception:  # as in a kernel, the run then ends with an error that names the rule
        test.failed[0] = 1
        return False

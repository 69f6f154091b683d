"""`algo=auto` for any line: the general search in turns with CP-SAT, with bounds and a start from a relaxation."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, repeat
from typing import Any, NamedTuple

from alb.core.errors import InputError
from alb.core.exact import Number
from alb.core.run import Run
from alb.line.instance import LineInstance
from alb.line.model import Station
from alb.line.plans import as_timed
from alb.line.solvers.encodings import LineKeys
from alb.line.solvers.fast.cobots import explorer
from alb.line.solvers.frontier import Point, changed, is_within
from alb.line.solvers.ledger import UNLIMITED, Ledger
from alb.line.solvers.relaxation import WorkBounds, solve_relaxed
from alb.line.solvers.search.mending import Mender
from alb.line.solvers.search.search import (
    CYCLE,
    FITTING,
    GATHERING,
    MENDING,
    RETURNING,
    TEAMING,
    Effort,
    Found,
    search_for,
)
from alb.solvers.driver import Driver

_SAMPLES = 12
_FIRST_STEPS_PER_TASK, _MOST_FIRST_STEPS = 200, 100_000
_GROWTH = 1.8
_FIRST_GUESS = Fraction(5, 4)  # of a cycle time, against its bound
_INNER_CORNERS, _INNER_SHARE = 4, 0.25  # in a round, and the length of each one's anneal against that of an end
_RELAXED_SHARES = (0.08, 0.5)  # of the time: at first, and again if its plan turned out to be valid
_MOST_RELAXED_SECONDS = 60
# Up to so many tasks, CP-SAT gets so many of its deterministic seconds for a million steps of the search.
_EXACT_EFFORT = ((16, 20.0), (30, 1.0), (60, 0.15))
_MOST_EXACT_TASKS_WITH_TEAMS = 30
_TEAMING_STEPS_PER_TASK = 20_000  # teams freeze early, so several anneals of this length beat a longer one
_BEAM_SHARES = (200, 5)  # steps of the beam search for one of an anneal, while its plans are valid and afterwards
_QUICK_BEAM_TASKS = 200  # up to which that search needs no start from elsewhere
_MENDING_SHARE, _MOST_MENDING_STEPS_PER_TASK = 5.0, 400  # the first is against one anneal at an end of the front
_SETTING_UP_STEPS_PER_TASK = 20  # what an anneal takes before its first step and after its last
_PATIENT_MENDINGS, _MENDING_ROUNDS = 30, 3
_SIZES = ("stations", "operators", "cost", "cobots")


class _Job(NamedTuple):
    start: Sequence[Station]
    ceilings: Mapping[str, Number]
    objective: str | None
    share: float = 1.0
    enough: Number = 0


def search(problem: LineInstance, run: Run) -> None:
    _Auto(problem, run).solve()


class _Auto(Driver):
    def __init__(self, problem: LineInstance, run: Run) -> None:
        super().__init__(run)
        self._problem, self._ledger, self._search = problem, Ledger(problem, run), search_for(problem)
        self._frontier, self._bounds, tasks = self._ledger.frontier, WorkBounds(problem), len(problem.line.tasks)
        self._exact_effort = next((effort for most, effort in _EXACT_EFFORT if tasks <= most), 0.0)
        if problem.model.has_teams and tasks > _MOST_EXACT_TASKS_WITH_TEAMS:
            self._exact_effort = 0.0
        self._starts: list[_Job] = []  # plans that may be broken, each to be mended once
        self._nearest: Sequence[Station] = []  # to a valid plan, while there is none
        self._cooled: dict[object, Sequence[Station]] = {}  # where the last anneal at a question ended
        self._failures = Counter[str | None]()
        self._bounded: set[Point] = set()
        self._rounds, self._today = 0, problem.standing
        self._mender, self._vain_mendings = Mender(self._search, self._today), 0
        self._is_repair = self._ledger.names == ["moves"] and bool(problem.model.places)  # a fresh plan is of no use
        self._prover: Any = None
        has_beam = problem.model.has_cobots and tasks <= explorer.MOST_TASKS and not self._is_repair
        self._cobots = explorer.Explorer(problem.model, self._ledger, run, self.pool) if has_beam else None
        self._beam_share = _BEAM_SHARES[bool(self._today)]
        self._is_relaxed = has_beam and tasks <= _QUICK_BEAM_TASKS

    def begin(self) -> int:
        tasks = len(self._problem.line.tasks)
        self._nearest = self._today if self._is_repair else []
        samples = max(2, min(_SAMPLES, 5000 // tasks))
        for stations in () if self._is_repair else LineKeys(self._problem).best_samples(samples, self.run.rng):
            self._ledger.offer(stations)
            self._nearest = stations
        for given in self.run.front.solutions():
            self._ledger.offer(as_timed(self._problem.model, given.plan))
        self._bound_corners()
        if not (self._exact_effort or self._is_repair or self._is_relaxed or self.is_proved()):
            self._relax()
        return min(_FIRST_STEPS_PER_TASK * tasks, _MOST_FIRST_STEPS)

    def round(self, steps: int) -> float:
        is_covered = self._cobots and self._explore(self._cobots, steps)
        starts, self._starts = self._starts, []
        if self._today and ("moves" in self._ledger.names or not self._frontier.plans):
            self._mend(steps)
        # A plan from elsewhere moves most tasks, so a repair tries that only if mending keeps failing.
        is_mending = self._is_repair and self._rounds < _MENDING_ROUNDS and not self._exact_effort
        for job in () if is_mending else chain(starts, self._jobs()):
            if not (self.is_proved() or self.run.should_stop()):
                self._anneal(job, int(job.share * steps))
        if self._exact_effort and not (is_covered or self.is_proved() or self.run.should_stop()):
            self._prove(self._exact_effort * steps / 1e6)
        if not (self._is_relaxed or is_mending or self.is_proved() or self.run.should_stop()):
            began = self.run.clock.seconds
            self._relax()
            self.idle += self.run.clock.seconds - began
        self._rounds += 1
        is_teaming = self._problem.model.has_teams and self._ledger.names == [CYCLE] and not self._exact_effort
        return 1.0 if is_teaming and steps > _TEAMING_STEPS_PER_TASK * len(self._problem.line.tasks) else _GROWTH

    def is_proved(self) -> bool:
        return self._frontier.is_closed

    def finish(self, proved: bool) -> None:
        self._ledger.hand_over()

    def _explore(self, cobots: explorer.Explorer, steps: int) -> bool:
        """Return whether the beam search may yet settle the line by itself. It is then a better prover than CP-SAT."""
        is_busy = cobots.advance(self._beam_share * steps)
        if cobots.start:
            self._starts.append(_Job(cobots.start, {}, CYCLE if CYCLE in self._ledger.names else None))
            cobots.start, self._beam_share = [], _BEAM_SHARES[1]
        return is_busy and self._beam_share == _BEAM_SHARES[0]

    def _mend(self, steps: int) -> None:
        """The plan with the fewest moves is the one that is saved, so it gets much of the time while it gains."""
        run, frontier, names, mender = self.run, self._frontier, self._ledger.names, self._mender
        tasks, places = len(self._problem.line.tasks), self._problem.model.places
        # Where stations can open and close, it tries just once whether another order of work is enough.
        if self._rounds and not places:
            return
        length = min(steps, _MOST_MENDING_STEPS_PER_TASK * tasks)
        axis = names.index("moves") if "moves" in names else None
        share = _MENDING_SHARE if self._rounds < _MENDING_ROUNDS or (mender.best and not mender.best.total[0]) else 1.0
        left = max(steps, _FIRST_STEPS_PER_TASK * tasks) * share / (1 + self._vain_mendings / _PATIENT_MENDINGS)
        while left > 0:
            enough = UNLIMITED if axis is None else frontier.least(axis, frontier.top)
            if (
                self.is_proved()
                or run.should_stop()
                or any(axis is None or each.point[axis] <= enough for each in frontier.plans)
            ):
                return
            count = run.limits.threads if places else 1
            efforts = [mender.effort(length, rng, run.halt) for rng in run.rng.spawn(count)]
            has_gained = sum(map(mender.absorb, self.pool.map(mender.attempt, efforts, repeat(enough))))
            run.evaluations += sum(each.steps for each in efforts)
            left -= efforts[0].steps + _SETTING_UP_STEPS_PER_TASK * tasks
            self._vain_mendings = 0 if has_gained else self._vain_mendings + 1
            if has_gained and mender.best and not mender.best.total[0]:
                self._ledger.offer(mender.best.stations)
                self._bound_corners()
            elif mender.best and self._is_repair:
                self._nearest = mender.best.stations
            if not places:
                return

    def _jobs(self) -> Iterator[_Job]:
        """The ends of the front come first, and then some of the corners between its plans."""
        frontier, names, rng = self._frontier, self._ledger.names, self.run.rng
        if not frontier.plans and CYCLE in names and not self._problem.model.takt:
            # With no cycle time to keep, tasks would crowd together and the few faults left would weigh nothing.
            guess = frontier.least(names.index(CYCLE), frontier.top) * _FIRST_GUESS ** min(1 + self._rounds, 20)
            yield _Job(self._nearest, {CYCLE: guess}, CYCLE)
        if not frontier.plans:
            yield _Job(self._nearest, {}, None)
        for axis in frontier.axes:
            ends = [corner for corner in frontier.corners if corner == changed(frontier.top, axis, corner[axis])]
            share = 1.0 if len(frontier.axes) < 3 or names[axis] in ("cycle_time", "operators", "cost") else 0.5
            yield from (job._replace(share=share) for corner in ends for job in self._jobs_at(corner, [axis]))
        if self._today and frontier.corners:
            yield from self._from_today()
        for _ in range(_INNER_CORNERS * (len(frontier.axes) > 1)):
            if inner := [each for each in frontier.corners if len(self._ledger.ceilings(each)) > 1]:
                if self._problem.weights is not None:
                    inner = sorted(inner, key=frontier.sum_of)[:_INNER_CORNERS]
                jobs = self._jobs_at(inner[rng.integers(len(inner))], rng.permutation(len(names)).tolist())
                yield from (job._replace(share=_INNER_SHARE) for job in jobs[:1])

    def _from_today(self) -> Iterator[_Job]:
        """Mending today's line takes far fewer moves than sending the tasks of another plan home.

        It aims at the least operators or cost so far, and at the values of any one plan.
        """
        plans, most = self._frontier.plans, self._problem.model.most_stations
        length = min(len(self._today), most or len(self._today))
        if not (plans and "moves" in self._ledger.names):
            yield _Job(self._today, self._ledger.ceilings(self._frontier.corners[0]), None if plans else "moves", 0.5)
            return
        least = min(plans, key=lambda each: each.point[-2::-1])
        for plan in (least, plans[self.run.rng.integers(len(plans))]):
            ceilings = self._ledger.ceilings(changed(plan.point, len(plan.point) - 1, self._frontier.top[-1]))
            if {"stations", "operators"} <= ceilings.keys():
                ceilings["stations"] = max(ceilings["stations"], length)
            yield _Job(self._today, ceilings, "moves")

    def _jobs_at(self, corner: Point, axes: list[int]) -> list[_Job]:
        """For each axis, from the best plan that misses the corner only there."""
        frontier, jobs = self._frontier, []
        for axis in axes:
            if near := [each for each in frontier.plans if is_within(changed(each.point, axis, corner[axis]), corner)]:
                start = min(near, key=lambda each: each.point[axis]).stations
                jobs.append(
                    _Job(
                        start,
                        self._ledger.ceilings(corner),
                        self._ledger.names[axis],
                        1.0,
                        frontier.least(axis, corner),
                    )
                )
        return jobs

    def _anneal(self, job: _Job, steps: int) -> None:
        """No one manner suits every line, so a run that gains nothing passes on to the other."""
        run, gathers = self.run, job.objective in _SIZES and self._failures[job.objective] % 2 == 0
        key = (gathers, job.objective, job.start is self._today, *job.ceilings.items())
        manner = GATHERING if gathers else RETURNING if job.objective == "moves" else FITTING
        if job.objective == CYCLE and self._problem.model.has_teams:
            manner = TEAMING
        if job.objective is None and self._failures[None] % 2 and not self._frontier.plans:
            manner = MENDING  # any valid plan is worth more than a lean one that is nearly valid
        steps //= 3 if manner is RETURNING else 1  # its steps are dearer
        start = self._cooled.pop(key, job.start)

        def anneal(effort: Effort) -> Found:
            return self._search.improved(start, job.ceilings, job.objective, effort, job.enough)

        efforts = [Effort(manner, steps, rng, run.halt) for rng in run.rng.spawn(run.limits.threads)]
        results = list(self.pool.map(anneal, efforts))
        run.evaluations += steps * len(results)
        if not sum(self._ledger.offer(each.best) for each in results if each.best):
            self._failures[job.objective] += 1
            self._cooled[key] = results[0].last
            self._nearest = results[0].last if job.objective is None else self._nearest
        self._bound_corners()

    def _bound_corners(self) -> None:
        for corner in [each for each in self._frontier.corners if each not in self._bounded]:
            self._bounded.add(corner)
            for axis, name in enumerate(self._ledger.names):
                wider = changed(corner, axis, self._frontier.top[axis])
                self._ledger.learn(wider, name, self._bounds.within(self._ledger.ceilings(wider))[name])

    def _prove(self, effort: float) -> None:
        with self.run.clock.paused():
            from alb.line.solvers.cpsat.prover import Prover  # OR-Tools is slow to load, and only small lines need it
        self._prover = self._prover or Prover(self._problem, self._ledger, self.run)
        try:
            self._prover.advance(effort)
        except InputError:  # the model would be too large
            self._exact_effort = 0.0

    def _relax(self) -> None:
        self._is_relaxed = True
        for share in _RELAXED_SHARES:
            seconds = share * min(self.run.remaining, _MOST_RELAXED_SECONDS)
            plans, is_final = solve_relaxed(self._problem, self._ledger, self.run, seconds)
            gains = [self._ledger.offer(plan) for plan in plans]
            if is_final or not any(gains):
                break
        if plans and not self._frontier.plans:
            self._nearest, self._cooled = plans[0], {}
        elif plans and not any(gains):
            self._starts.append(_Job(plans[0], {}, None, 0.5))

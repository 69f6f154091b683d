"""`algo=auto` and `algo=cpsat` for a line with opaque parts. Both begin with the plain line."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from alb.core.errors import InputError, listing
from alb.core.exact import NEVER, Number
from alb.core.run import Run
from alb.line.instance import LineInstance
from alb.line.model import Station
from alb.line.objectives import SMOOTHNESS, Highest
from alb.line.plans import as_timed, plan_of
from alb.line.presets import WORKERS
from alb.line.solvers.opaque.exact import Listing, lower_limits
from alb.line.solvers.opaque.ground import Ground, Solver
from alb.line.solvers.opaque.judge import Judgement
from alb.line.solvers.opaque.listing import MOST_TASKS
from alb.line.solvers.opaque.veto import Veto
from alb.line.solvers.search.search import CYCLE, SMOOTHING, TOTALS, Effort, manner_for, search_for
from alb.line.solvers.search.state import COST, FAULTS, PACE, State
from alb.solvers.driver import Driver

_MOST_SECONDS = 600  # of which the shares below are taken
_PLAIN_SHARE, _LIMITS_SHARE = 0.2, 0.3
_FIRST_STEPS, _MOST_STEPS_PER_TASK = 20_000, 20_000
_EVEN_LENGTHS = 1  # beyond that of the shortest line
_JOBS, _GROWTH = 6, 1.5
_WANDERING = SMOOTHING._replace(evenness=0.0, ruin=0.02, restaff=0.2)


def search(problem: LineInstance, run: Run) -> None:
    _Auto(_begun(problem, run, lambda plain, inner: plain.search(inner))).solve()


def list_all(problem: LineInstance, run: Run, solver: Solver) -> None:
    """With no search but the solver's."""
    if len(problem.line.tasks) > MOST_TASKS and not _has_one_column(problem):
        raise InputError(
            f"with {listing(problem.opaque)}, an exact solver has to list all plans, which it does for up to "
            f"{MOST_TASKS} tasks. Try algo=auto"
        )
    ground = _begun(problem, run, solver)
    if not ground.is_proved and len(problem.line.tasks) <= MOST_TASKS:
        Listing(ground).advance(run.remaining)
    if ground.is_proved:
        run.prove()


def _has_one_column(problem: LineInstance) -> bool:
    """Whether `max:COLUMN` is all that is opaque."""
    own = (each for each in problem.own_objectives if each.name in problem.objectives)
    return len(problem.opaque) == 1 and any(isinstance(each, Highest) for each in own)


def _begun(problem: LineInstance, run: Run, solver: Solver) -> Ground:
    ground = Ground(problem, run, solver)
    plans, is_complete = ground.relax(_PLAIN_SHARE * min(run.remaining, _MOST_SECONDS))
    if not (plans or is_complete):  # there is nothing else to do without a plan to start from
        plans, is_complete = ground.relax(0.8 * run.remaining)
    for plan in plans:
        ground.offer(plan)
    for each in problem.own_objectives if plans else ():
        if isinstance(each, Highest) and each.name in problem.objectives and not ground.is_proved:
            share = 1.0 if _has_one_column(problem) and len(problem.line.tasks) > MOST_TASKS else _LIMITS_SHARE
            is_exact = lower_limits(ground, each, plans, share * min(run.remaining, _MOST_SECONDS))
            ground.is_settled = is_exact and is_complete and _has_one_column(problem)
    return ground


class _Auto(Driver):
    """Anneals start from the plans so far. On a small line, they take turns with the list of all assignments."""

    def __init__(self, ground: Ground) -> None:
        super().__init__(ground.run)
        self._ground, self._problem, self._search = ground, ground.problem, search_for(ground.plain)
        self._listing = Listing(ground) if len(self._problem.line.tasks) <= MOST_TASKS else None
        self._opaque = [name for name in self._problem.objectives if name in self._problem.opaque_objectives]
        self._has_rules = any(rule.is_opaque for rule in self._problem.rules)
        self._barren = 0  # anneals that have ended with no valid plan known

    def begin(self) -> int:
        ground, model = self._ground, self._problem.model
        if (
            SMOOTHNESS in self._opaque
            and ground.seeds
            and not (CYCLE in self._problem.objectives or model.plan_length or model.most_copies)
        ):
            least = min(map(len, ground.seeds))
            for stations in range(least, min(least + _EVEN_LENGTHS, model.most_stations or NEVER) + 1):
                ground.even_out(stations, _PLAIN_SHARE * min(self.run.remaining, _MOST_SECONDS))
        return _FIRST_STEPS

    def round(self, steps: int) -> float:
        run, began = self.run, self.run.clock.seconds
        for _ in range(_JOBS if self._ground.seeds else 0):
            if not (self.is_proved() or run.should_stop()):
                self._anneal(steps)
                run.evaluations += steps
        if self._listing and not self.is_proved():
            self._listing.advance(max(run.clock.seconds - began, 0.1))
        elif not self._ground.seeds:
            run.stop()
        return _GROWTH if steps < _MOST_STEPS_PER_TASK * len(self._problem.line.tasks) else 1.0

    def is_proved(self) -> bool:
        """Or nothing is left to try."""
        return self._ground.is_proved or bool(self._listing and self._listing.is_over)

    def finish(self, proved: bool) -> None:
        super().finish(self._ground.is_proved)

    def _anneal(self, steps: int) -> None:
        """Either one plain objective falls with the rules kept, or the opaque ones fall with a little more room."""
        ground, search, rng, names = self._ground, self._search, self.run.rng, self._problem.plain_objectives
        solutions, name = self.run.front.solutions(), names[rng.integers(len(names))] if names else None
        is_seed = not solutions or rng.random() < 0.2
        if is_seed:
            start = ground.seeds[rng.integers(len(ground.seeds))]
        else:
            start = as_timed(self._problem.model, solutions[int(len(solutions) * rng.random() ** 1.5)].plan)
        values = ground.plain.check(plan_of(self._problem.model, start)).objectives
        ceilings = {each: values[each] for each in names if each in (CYCLE, *TOTALS)}
        if self._problem.model.preset is WORKERS:  # the general search times and pays its stations otherwise
            ceilings = {}
        if self._has_rules and not is_seed and name in ceilings and rng.random() < (0.4 if self._opaque else 0.8):
            ceilings[name] = search.just_under(name, ceilings[name])
            manner = manner_for(name if rng.random() < 0.7 else None)
            effort = Effort(manner, steps, rng, self.run.halt, anneal=self._veto(weighs=False))
            if found := search.improved(start, ceilings, name, effort, ground.floor_of(name)).best:
                ground.offer(found)
            return
        start, ceilings = self._loosened(start, ceilings)
        manner = SMOOTHING if rng.random() < 0.5 else _WANDERING
        if not all(each.turns for each in start) and rng.random() < 0.7:
            start = search.smoothed(start, ceilings, Effort(SMOOTHING, steps // 10, rng, self.run.halt))
        ground.offer(search.smoothed(start, ceilings, Effort(manner, steps, rng, self.run.halt, anneal=self._veto())))
        self._barren += not self.run.front

    def _loosened(self, start: list[Station], ceilings: dict[str, Number]) -> tuple[list[Station], dict[str, Number]]:
        """As it is, or with a higher ceiling or a new, empty station. There is ever more while no plan is valid."""
        rng, model, start = self.run.rng, self._problem.model, list(start)
        room = 0 if model.plan_length else (model.most_stations or np.inf) - len(start)
        more = int(min(room, rng.integers(self._barren + 2) if not self.run.front else rng.geometric(0.6) - 1))
        for _ in range(more):
            start.insert(rng.integers(len(start) + 1), Station((), ()))
        wage = max(model.staff.wages or [model.cobot_cost or 1])
        for name, value in ceilings.items():
            slack = rng.geometric(0.6) - 1 + (0 if self.run.front else self._barren)
            if name == CYCLE:
                ceilings[name] = value * (1 + Fraction(0.2 * slack * rng.random() ** 2))
            else:
                ceilings[name] = value + (more if name == "stations" else more + int(slack)) * (
                    wage if name == "cost" else 1
                )
        if CYCLE not in ceilings and not model.takt:  # the search measures its heat in cycles
            ceilings[CYCLE] = self._search.longest * model.ticks.unit
        return start, ceilings

    def _veto(self, weighs: bool = True) -> Callable[..., int]:
        problem, rng, front = self._problem, self.run.rng, self.run.front
        if problem.weights is not None:
            weights = {name: float(problem.weights[problem.objectives.index(name)]) for name in self._opaque}
        else:
            values = {
                name: [float(each.objectives[name]) for each in front.solutions()] or [1.0] for name in self._opaque
            }
            weights = {name: rng.exponential() / (np.ptp(own) or abs(own[0]) or 1) for name, own in values.items()}
        return Veto(self._search, self._ground.judge, weights if weighs else {}, rng, self._consider)

    def _consider(self, stations: list[Station], judgement: Judgement, state: State) -> None:
        """The search's own figures spare the check most plans."""
        model, least = self._problem.model, dict(judgement.values)
        pace = Fraction(float(state.ratings[:-2, PACE].max())) * model.ticks.unit
        if state.totals[FAULTS] or (model.takt and pace > model.takt * (1 + 1e-9)):
            return
        if model.preset is not WORKERS or len(model.times.models) == 1:
            least[CYCLE] = pace
        least |= {name: int(state.totals[TOTALS.index(name)]) for name in ("stations", "operators", "cobots")}
        least["cost"] = int(state.totals[COST]) * model.money.unit
        if self._ground.could_gain(least):
            self._ground.offer(stations)

"""The search where moves count: the beam finds the fewest within each open corner, and the proofs close the corners.

The same line without today's stations is searched in turns with it. That is much easier, and gives the far end of the
trade-off: its bounds hold for any number of moves, and the local search sends the tasks of its plans back home.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import cycle

from alb.core.exact import NEVER
from alb.core.run import Run
from alb.line.solvers.fast.annealing.search import Effort, LocalSearch
from alb.line.solvers.fast.arrays import Arrays, Balance
from alb.line.solvers.fast.beam import explorer
from alb.line.solvers.fast.beam.annealer import Annealer
from alb.line.solvers.fast.beam.beam import NARROWER
from alb.line.solvers.fast.beam.configurations import Configuration
from alb.line.solvers.fast.beam.feasibility import Answer, FeasibilityTest
from alb.line.solvers.fast.beam.graph import FRONT
from alb.line.solvers.fast.beam.staircase import COST, MOVES, PEAK, Extent, Goal, Staircase
from alb.line.solvers.fast.beam.turns import Turns
from alb.line.solvers.frontier import Frontier, Point, changed
from alb.line.solvers.team import Team

_PER_MOVE = (1.5, 0.1, 0.3, 0.03, 0.15, 0.06, 0.6)  # see `Configuration`
_RETURNING_HEATS = (0.3, 0.5)
_FIRST_STEPS_PER_TASK = 1000  # of the local search
_COARSE_POINTS = 8
_SWEEPS = 3  # over the corners that a round's own plans open
_RELAXED_MEMORY = 0.3


def point_of(balance: Balance) -> Point:
    return balance.peak, balance.cost, balance.moves


class Rebalancer:
    def __init__(self, arrays: Arrays, frontier: Frontier[Balance], relaxed: Arrays, run: Run, team: Team) -> None:
        """`relaxed` is the same line with no regard for today's."""
        self._arrays, self._frontier, self._relaxed, self._run, self._team = arrays, frontier, relaxed, run, team
        self._feasibility = FeasibilityTest(arrays, run, team, 1 - _RELAXED_MEMORY)
        self._search, self._turns = LocalSearch(arrays), Turns(arrays.tasks, run)
        self._far_ends: dict[Point, Balance] = {}  # the relaxed line's plans, as far home as they have come
        self._round = 0

    def explore(self) -> None:
        frontier, feasibility = self._frontier, self._feasibility
        frontier.learn((self._arrays.least_load - 1, NEVER, NEVER))
        frontier.learn((frontier.top[PEAK], feasibility.least_budget(frontier.top[PEAK]) - 1, NEVER))
        relaxed_rounds = self._relaxed_rounds()
        for configuration in self._configurations():
            if self._is_over:
                return
            next(relaxed_rounds, None)
            self._beam_round(configuration)
            self._annealing_round()
            self._round += 1

    @property
    def _is_over(self) -> bool:
        return self._frontier.is_closed or self._run.should_stop()

    def _configurations(self) -> Iterator[Configuration]:
        """Today's stations are matched in their order, so a pass keeps to one end of the line."""
        for each, per_move in zip(explorer.configurations(self._arrays, FRONT), cycle(_PER_MOVE)):
            yield replace(each, side=FRONT if each.side == NARROWER else each.side, per_move=per_move)

    def _relaxed_rounds(self) -> Iterator[None]:
        frontier, axes = self._frontier, self._frontier.axes
        goal = Goal() if COST in axes else Goal(weights=(Fraction(1), Fraction()))
        relaxed = Staircase(
            Extent.of(self._relaxed), goal if PEAK in axes else Goal(frontier.top[PEAK]), lambda _: None
        )
        test = FeasibilityTest(self._relaxed, self._run, self._team, _RELAXED_MEMORY)
        annealer = Annealer(self._relaxed, self._run, self._team)
        rounds = explorer.Explorer(self._relaxed, relaxed, self._run, test, annealer).rounds()
        # Where it is only to tell whether there is a plan at all, its first one ends it.
        while next(rounds, False) is None:
            self._take_from(relaxed)
            if relaxed.plans and PEAK not in axes and COST not in axes:
                return
            yield
        self._take_from(relaxed)

    def _take_from(self, relaxed: Staircase) -> None:
        for capacity, budget in relaxed.refuted():
            self._frontier.learn((capacity, budget, NEVER))
        known, self._far_ends = self._far_ends, {}
        for balance in relaxed.plans:
            if not (own := known.get(point_of(balance))):
                own = self._returned(
                    balance.on(self._arrays, self._relaxed), _FIRST_STEPS_PER_TASK * self._arrays.tasks
                )
            self._far_ends[point_of(balance)] = own

    def _beam_round(self, configuration: Configuration) -> None:
        frontier, feasibility, before = self._frontier, self._feasibility, self._frontier.plans
        visited, spent = set[Point](), 0
        for _ in range(_SWEEPS):
            for corner in sorted(set(frontier.corners) - visited, key=lambda each: each[MOVES]):
                if corner in frontier.corners and not self._run.should_stop():
                    visited.add(corner)
                    steps = feasibility.steps
                    self._attack(corner, configuration)
                    spent += (steps := feasibility.steps - steps)
                    self._prove(corner, steps)
        feasibility.prover.keep_only([*frontier.corners, *map(self._from_below, frontier.corners)])
        self._turns.beam_took(spent, gained=frontier.plans is not before)

    def _attack(self, corner: Point, configuration: Configuration) -> None:
        """Few moves leave so few choices that a pass is often a proof, so it climbs from the bound while that lasts."""
        frontier, stride, found = self._frontier, 0, None
        frontier.learn(changed(corner, MOVES, self._feasibility.least_moves(corner[PEAK], corner[COST]) - 1))
        while MOVES in frontier.axes and not (found or self._run.should_stop()):
            if (moves := frontier.least(MOVES, corner) + stride) >= corner[MOVES]:
                break
            found = self._probe(lower := changed(corner, MOVES, moves), configuration)
            if not frontier.is_empty(lower):
                break
            stride += 1 + stride // 2
        found = found or self._probe(corner, configuration)
        for axis in (COST, PEAK):
            if axis in frontier.axes and found:
                self._leap(corner, axis, point_of(found)[axis], configuration)

    def _leap(self, corner: Point, axis: int, reached: int, configuration: Configuration) -> None:
        """On a long axis, a few points along all of it come before every point at one end."""
        least = self._frontier.least(axis, corner)
        if axis == PEAK:
            least = max(least, self._feasibility.spread_load(corner[COST]))
        stride = (reached - least) // _COARSE_POINTS
        while stride and reached - stride >= least:
            if not (found := self._probe(changed(corner, axis, reached - stride), configuration)):
                return
            reached = point_of(found)[axis]

    def _prove(self, corner: Point, beam_steps: int) -> None:
        """Try to close the corner, and failing that, to refute fewer moves within it."""
        frontier, feasibility = self._frontier, self._feasibility
        if corner not in frontier.corners or not (granted := self._turns.proof_steps_due(beam_steps)):
            return
        end = feasibility.steps + granted
        self._take(corner, feasibility.prove(corner[PEAK], corner[COST], granted, corner[MOVES]))
        while corner in frontier.corners and feasibility.steps < end and not self._run.should_stop():
            if (lower := self._from_below(corner)) == corner:
                return
            self._take(lower, feasibility.prove(lower[PEAK], lower[COST], end - feasibility.steps, lower[MOVES]))
            if not frontier.is_empty(lower):
                return

    def _from_below(self, corner: Point) -> Point:
        return changed(corner, MOVES, self._frontier.least(MOVES, corner))

    def _annealing_round(self) -> None:
        frontier, clock = self._frontier, self._run.clock
        far = {key: each for key, each in self._far_ends.items() if not any(each is one for one in frontier.plans)}
        starts: list[tuple[Point | None, Balance]] = [(None, each) for each in frontier.plans if MOVES in frontier.axes]
        starts += far.items()
        starts = [(key, each) for key, each in starts if each.moves > frontier.least(MOVES, self._room(each))]
        steps = self._turns.moves_due(len(starts)) if starts else 0
        for key, start in starts if steps else ():
            if self._is_over:
                return
            known, began = frontier.plans, clock.seconds
            better = self._returned(start, steps)
            self._far_ends |= {key: better} if key else {}
            self._turns.search_took(steps, clock.seconds - began, gained=frontier.plans is not known)

    def _room(self, balance: Balance) -> Point:
        """What a plan with fewer moves may take up, if it is to replace this one."""
        frontier = self._frontier
        return balance.peak if PEAK in frontier.axes else frontier.top[PEAK], balance.cost, balance.moves

    def _returned(self, start: Balance, steps: int) -> Balance:
        run, heat = self._run, _RETURNING_HEATS[self._round % len(_RETURNING_HEATS)]
        better = self._search.returned(start, self._room(start)[PEAK], Effort(steps, heat, run.rng, run.halt))
        run.evaluations += steps
        self._frontier.add(better)
        return better

    def _probe(self, point: Point, configuration: Configuration) -> Balance | None:
        if self._run.should_stop() or self._frontier.is_empty(point):
            return None
        return self._take(point, self._feasibility.probe(point[PEAK], point[COST], configuration, point[MOVES]))

    def _take(self, point: Point, answer: Answer) -> Balance | None:
        balance, least = answer
        self._frontier.add(balance)
        self._frontier.learn(changed(point, MOVES, least - 1))
        return balance

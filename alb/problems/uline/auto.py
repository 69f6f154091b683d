"""`algo=auto`: ever longer anneals along the front, in turns with the proof where the line is small enough for one."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import islice

import numpy as np

from alb.core.draws import stream_from
from alb.core.pacing import next_steps
from alb.core.result import WEIGHTED
from alb.core.run import Run
from alb.problems.uline.anneal import Schedule, anneal
from alb.problems.uline.bounds import least_cost
from alb.problems.uline.exact import proof
from alb.problems.uline.filling import fill
from alb.problems.uline.ledger import Ledger
from alb.problems.uline.plant import Ints, summed
from alb.problems.uline.problem import ULine
from alb.problems.uline.tariffs import Tariffs

_FIRST_STEPS_PER_TASK = 150
_STEPS_PER_SLICE_OF_PROOF = 25_000
_GROWTH = 2.5
_TARIFFS_PER_ANNEAL = 4
_MOST_TARGETS = 14
_HOT, _COLD = 0.25, 0.01


def search(problem: ULine, run: Run) -> None:
    with ThreadPoolExecutor(run.limits.threads) as pool:
        _Search(problem, run, pool).solve()


class _Search:
    def __init__(self, problem: ULine, run: Run, pool: ThreadPoolExecutor) -> None:
        self._problem, self._run, self._pool = problem, run, pool
        self._ledger, self._counts = Ledger(problem, run), problem.station_counts()
        self._plant = self._ledger.plant
        self._first = self._greedy(1.0)

    def solve(self) -> None:
        run = self._run
        floors = self._bound()
        for fullness in (0.85, 0.7):  # overtime can make emptier stations the cheaper
            if self._ledger.seconds_left:
                self._greedy(fullness)
        slices = proof(self._ledger, run.limits.memory_limit * 1e9)
        steps = _FIRST_STEPS_PER_TASK * len(self._plant.size)
        while self._ledger.seconds_left:
            began, targets = run.clock.seconds, self._targets()
            self._round(targets, steps)
            done = any(all(each.objectives[name] <= floors[name] for name in floors) for each in run.front.solutions())
            for complete in islice(slices, 20 + steps * len(targets) // _STEPS_PER_SLICE_OF_PROOF):
                done = done or complete
                if done or not self._ledger.seconds_left:
                    break
            if done:
                run.prove()
                return
            # Anneals grow faster once the range of the front has settled.
            growth = _GROWTH if self._targets() == targets else 1.5
            steps = next_steps(steps, run.clock.seconds - began, self._ledger.seconds_left, growth, rounds_ahead=2)

    def _greedy(self, fullness: float) -> Ints:
        """The best of some balances that take large tasks first. It is entered if it keeps the zoning and the pins."""
        plant, problem, rng = self._plant, self._problem, self._run.rng
        shape = (max(2, min(200, 2_000_000 // len(plant.size) ** 2)), len(plant.size))
        priority, balances = (1 + plant.size) * rng.uniform(0.3, 1, shape), np.empty(shape, np.int64)
        capacity = max(int(plant.size.max()), int(fullness * plant.capacity))
        fill(plant._replace(capacity=capacity), priority, np.zeros_like(balances), np.zeros(shape, bool), balances)
        line, counts = problem.line, balances.max(axis=1)
        valid = np.ones(len(balances), bool)
        for pairs, same in ((line.together, True), (line.apart, False)):
            for one, other in pairs:
                valid &= (balances[:, one] == balances[:, other]) == same
        valid &= (balances[:, list(line.pinned)] == list(line.pinned.values())).all(axis=1)
        best = np.lexsort((counts, ~valid))[0]
        if valid[best]:
            self._ledger.enter(balances[best])
        return balances[best]

    def _bound(self) -> dict[str, Fraction]:
        problem = self._problem
        floors = {"balance": problem.balance_floor(self._counts[0]), "cost": least_cost(problem)}
        for name in problem.objectives:
            self._run.bound(name, floors[name])
        if problem.weights is not None:
            self._run.bound(WEIGHTED, self._run.front.weighted(tuple(floors[name] for name in problem.objectives)))
        return {name: floors[name] for name in problem.objectives}

    def _targets(self) -> list[int]:
        """The numbers of stations on the front, and a few beyond each end."""
        ledger, counts = self._ledger, self._counts
        front = ledger.front
        if not front:
            return sorted({min(counts[-1], int(self._first.max()) + 1), *self._run.rng.choice(counts, 2).tolist()})
        if not ledger.wants_front:
            front = [min(front, key=lambda entry: ledger.weights @ entry[:2])]
        low, high = min(entry.stations for entry in front), max(entry.stations for entry in front)
        beyond = (low - 1, low - 1 - low // 25, high + 1, high + 1 + high // 25)
        return sorted(
            {
                count
                for count in (*range(low, high, 1 + (high - low) // _MOST_TARGETS), high, *beyond)
                if count in counts
            }
        )

    def _round(self, targets: list[int], steps: int) -> None:
        """For each number of stations, an anneal for each end of its front and one for somewhere in between."""
        ledger, rng, clock, threads = self._ledger, self._run.rng, self._run.clock, self._run.limits.threads
        blends = [1.0, 0.0, None] if ledger.wants_front else [None]
        tries = [(stations, blend) for blend in blends * threads for stations in targets]
        for first in range(0, len(tries), threads):
            if not ledger.seconds_left:
                return
            running, began = [], clock.seconds
            for stations, blend in tries[first : first + threads]:
                tariffs, schedule, position = self._prepare(stations, blend, steps)
                arguments = (self._plant, tariffs, ledger.goal(), schedule, position, stream_from(rng), self._run.halt)
                running.append(self._pool.submit(anneal, *arguments))
            results, cooled = [future.result() for future in running], clock.seconds
            self._run.evaluations += 0 if self._run.halt[0] else steps * len(results)
            # Most of what a short anneal finds is soon beaten, so staffing gets no more time than the anneal took.
            for finds in results:
                for number, (station_of, balance) in enumerate(finds):
                    if number == 0 or (clock.seconds < 2 * cooled - began and ledger.seconds_left):
                        ledger.consider(station_of, balance)

    def _prepare(self, stations: int, blend: float | None, steps: int) -> tuple[Tariffs, Schedule, Ints]:
        ledger, plant, rng = self._ledger, self._plant, self._run.rng
        known = [count for count, entries in ledger.entries.items() if entries]
        nearest = min(known, key=lambda count: (abs(count - stations), -count), default=0)
        if not nearest:  # nothing valid is known, so only the faults count
            nothing = Tariffs(np.zeros(1), np.zeros((1, plant.level.max() + 1, len(plant.regular_time), 1)), np.ones(1))
            schedule = Schedule(stations, 0.0, 0.0, 0.0, 0.0, 100.0, 1.0, steps)
            return nothing, schedule, self._positions(self._first, stations)
        entries, tariffs = ledger.entries[nearest], ledger.tariffs[nearest]
        imbalance_step, cost_step = self._typical_steps(entries[-1].station_of, tariffs[-1])
        if not ledger.wants_front:
            balance_part = ledger.weights[0] * ledger.imbalance_weight * imbalance_step
            blend = balance_part / ((balance_part + ledger.weights[1] * cost_step) or 1)
        share = 0.002 + 0.996 * (rng.random() if blend is None else blend)
        per_imbalance, per_cost = share / imbalance_step, (1 - share) / cost_step
        start = min(
            entries,
            key=lambda each: per_imbalance * each.balance / (ledger.imbalance_weight or 1) + per_cost * each.cost,
        )
        hot = _HOT * rng.choice((1.0, 0.5, 0.25)) if nearest == stations else _HOT
        floor = float(self._problem.balance_floor(stations))
        schedule = Schedule(stations, floor, ledger.imbalance_weight, per_imbalance, per_cost, float(hot), _COLD, steps)
        chosen = Tariffs.joined([start.tariff, *tariffs[1 - _TARIFFS_PER_ANNEAL :]])
        return chosen, schedule, self._positions(start.station_of, stations)

    def _typical_steps(self, station_of: Ints, tariff: Tariffs) -> tuple[float, float]:
        """How much swapping two tasks tends to change a station's imbalance, and its cost."""
        plant = self._plant
        amounts, levels = summed(plant, station_of)
        leaving, coming = self._run.rng.integers(len(station_of), size=(2, 200))
        before, level = amounts[station_of[leaving]], levels[station_of[leaving]]
        change = plant.amounts[coming] - 0.9 * plant.amounts[leaving]
        dearer = tariff.outlays(plant, before + change, plant.level[coming]) - tariff.outlays(plant, before, level)
        return float(np.abs(change[:, : len(plant.totals)]).sum(axis=1).mean()) or 1.0, float(
            np.abs(dearer).mean()
        ) or 1.0

    def _positions(self, station_of: Ints, stations: int) -> Ints:
        """The balance on another number of stations: light neighbours merge, or empty stations come in between."""
        back = {task for each in self._problem.stations_of(station_of.tolist()) for task in each["back"]}
        station_of, rng = station_of.copy(), self._run.rng
        for count in range(int(station_of.max()) + 1, stations):
            station_of += station_of >= rng.integers(count + 1)
        while station_of.max() >= stations:
            sizes = np.bincount(station_of, self._plant.size)
            station_of -= station_of > np.argmin((sizes[:-1] + sizes[1:]) * rng.uniform(0.8, 1, len(sizes) - 1))
        return np.where([task in back for task in self._problem.line.tasks], 2 * stations - 1 - station_of, station_of)

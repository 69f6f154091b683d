"""`algo=auto`: ever longer anneals along the front, in turns with the proof where the line is small enough for one."""

from itertools import islice
from operator import le

import numpy as np

from alb.core.exact import Ints
from alb.core.run import Run
from alb.kernels.random_numbers import stream_from
from alb.problems.uline.anneal import Schedule, anneal
from alb.problems.uline.archive import ParetoArchive
from alb.problems.uline.arrays import summed
from alb.problems.uline.bounds import least_cost
from alb.problems.uline.branch_and_bound import proof
from alb.problems.uline.filling import fill
from alb.problems.uline.instance import ULineInstance
from alb.problems.uline.lagrangian import Multipliers
from alb.solvers.driver import Driver

_FIRST_STEPS_PER_TASK = 150
_STEPS_PER_SLICE_OF_PROOF = 25_000
_GROWTH = 2.5
_BOUNDS_PER_ANNEAL = 4
_MOST_TARGETS = 14
_HOT, _COLD = 0.25, 0.01


def search(problem: ULineInstance, run: Run) -> None:
    _Search(problem, run).solve()


class _Search(Driver):
    rounds_ahead = 2.0

    def __init__(self, problem: ULineInstance, run: Run) -> None:
        super().__init__(run)
        self._problem, self._archive, self._counts = problem, ParetoArchive(problem, run), problem.station_counts()
        self._arrays = self._archive.arrays
        self._first = self._greedy(1.0)
        self._floors = {"balance": problem.balance_floor(self._counts[0]), "cost": least_cost(problem)}
        self._slices, self._proved = proof(self._archive, run.limits.memory_limit * 1e9), False

    def begin(self) -> int:
        self.report_bounds(self._floors)
        for fullness in (0.85, 0.7):  # overtime can make emptier stations the cheaper
            if self.seconds_left:
                self._greedy(fullness)
        return _FIRST_STEPS_PER_TASK * len(self._arrays.size)

    @property
    def seconds_left(self) -> float:
        return self._archive.seconds_left

    def is_proved(self) -> bool:
        return self._proved

    def round(self, steps: int) -> float:
        self._anneal_all(targets := self._targets(), steps)
        front, floors = self.run.front, [self._floors[name] for name in self._problem.objectives]
        self._proved = any(all(map(le, front.point(each), floors)) for each in front.solutions())
        for complete in islice(self._slices, 20 + steps * len(targets) // _STEPS_PER_SLICE_OF_PROOF):
            self._proved |= complete
            if self._proved or not self.seconds_left:
                break
        # Anneals grow faster once the range of the front has settled.
        return _GROWTH if self._targets() == targets else 1.5

    def _greedy(self, fullness: float) -> Ints:
        """The best of some balances that take large tasks first. It is entered if it keeps the zoning and the pins."""
        arrays, problem, rng = self._arrays, self._problem, self.run.rng
        shape = (max(2, min(200, 2_000_000 // len(arrays.size) ** 2)), len(arrays.size))
        priority, balances = (1 + arrays.size) * rng.uniform(0.3, 1, shape), np.empty(shape, np.int64)
        capacity = max(int(arrays.size.max()), int(fullness * arrays.capacity))
        fill(arrays._replace(capacity=capacity), priority, np.zeros_like(balances), np.zeros(shape, bool), balances)
        rules, counts = problem.restrictions, balances.max(axis=1)
        valid = np.ones(len(balances), bool)
        for pairs, same in ((rules.together, True), (rules.apart, False)):
            for one, other in pairs:
                valid &= (balances[:, one] == balances[:, other]) == same
        valid &= (balances[:, list(rules.pinned)] == list(rules.pinned.values())).all(axis=1)
        best = np.lexsort((counts, ~valid))[0]
        if valid[best]:
            self._archive.enter(balances[best])
        return balances[best]

    def _targets(self) -> list[int]:
        """The numbers of stations on the front, and a few beyond each end."""
        archive, counts = self._archive, self._counts
        front = archive.front
        if not front:
            return sorted({min(counts[-1], int(self._first.max()) + 1), *self.run.rng.choice(counts, 2).tolist()})
        if not archive.wants_front:
            front = [min(front, key=lambda entry: archive.weights @ entry[:2])]
        low, high = min(entry.stations for entry in front), max(entry.stations for entry in front)
        beyond = (low - 1, low - 1 - low // 25, high + 1, high + 1 + high // 25)
        return sorted(
            {
                count
                for count in (*range(low, high, 1 + (high - low) // _MOST_TARGETS), high, *beyond)
                if count in counts
            }
        )

    def _anneal_all(self, targets: list[int], steps: int) -> None:
        """For each number of stations, an anneal for each end of its front and one for somewhere in between."""
        archive, rng, clock, threads = self._archive, self.run.rng, self.run.clock, self.run.limits.threads
        blends = [1.0, 0.0, None] if archive.wants_front else [None]
        tries = [(stations, blend) for blend in blends * threads for stations in targets]
        for first in range(0, len(tries), threads):
            if not archive.seconds_left:
                return
            running, began = [], clock.seconds
            for stations, blend in tries[first : first + threads]:
                multipliers, schedule, position = self._prepare(stations, blend, steps)
                arguments = (
                    self._arrays,
                    multipliers,
                    archive.goal(),
                    schedule,
                    position,
                    stream_from(rng),
                    self.run.halt,
                )
                running.append(self.pool.submit(anneal, *arguments))
            results, cooled = [future.result() for future in running], clock.seconds
            self.run.evaluations += 0 if self.run.halt[0] else steps * len(results)
            # Most of what a short anneal finds is soon beaten, so staffing gets no more time than the anneal took.
            for finds in results:
                for number, (station_of, balance) in enumerate(finds):
                    if number == 0 or (clock.seconds < 2 * cooled - began and archive.seconds_left):
                        archive.consider(station_of, balance)

    def _prepare(self, stations: int, blend: float | None, steps: int) -> tuple[Multipliers, Schedule, Ints]:
        archive, arrays, rng = self._archive, self._arrays, self.run.rng
        known = [count for count, entries in archive.entries.items() if entries]
        nearest = min(known, key=lambda count: (abs(count - stations), -count), default=0)
        if not nearest:  # nothing valid is known, so only the faults count
            nothing = Multipliers(
                np.zeros(1), np.zeros((1, arrays.level.max() + 1, len(arrays.regular_time), 1)), np.ones(1)
            )
            schedule = Schedule(stations, 0.0, 0.0, 0.0, 0.0, 100.0, 1.0, steps)
            return nothing, schedule, self._positions(self._first, stations)
        entries, multipliers = archive.entries[nearest], archive.multipliers[nearest]
        imbalance_step, cost_step = self._typical_steps(entries[-1].station_of, multipliers[-1])
        if not archive.wants_front:
            balance_part = archive.weights[0] * archive.imbalance_weight * imbalance_step
            blend = balance_part / ((balance_part + archive.weights[1] * cost_step) or 1)
        share = 0.002 + 0.996 * (rng.random() if blend is None else blend)
        per_imbalance, per_cost = share / imbalance_step, (1 - share) / cost_step
        start = min(
            entries,
            key=lambda each: per_imbalance * each.balance / (archive.imbalance_weight or 1) + per_cost * each.cost,
        )
        hot = _HOT * rng.choice((1.0, 0.5, 0.25)) if nearest == stations else _HOT
        floor = float(self._problem.balance_floor(stations))
        schedule = Schedule(
            stations, floor, archive.imbalance_weight, per_imbalance, per_cost, float(hot), _COLD, steps
        )
        chosen = Multipliers.joined([start.multiplier, *multipliers[1 - _BOUNDS_PER_ANNEAL :]])
        return chosen, schedule, self._positions(start.station_of, stations)

    def _typical_steps(self, station_of: Ints, multiplier: Multipliers) -> tuple[float, float]:
        """How much swapping two tasks tends to change a station's imbalance, and its cost."""
        arrays = self._arrays
        amounts, levels = summed(arrays, station_of)
        leaving, coming = self.run.rng.integers(len(station_of), size=(2, 200))
        before, level = amounts[station_of[leaving]], levels[station_of[leaving]]
        change = arrays.amounts[coming] - 0.9 * arrays.amounts[leaving]
        dearer = multiplier.outlays(arrays, before + change, arrays.level[coming]) - multiplier.outlays(
            arrays, before, level
        )
        return float(np.abs(change[:, : len(arrays.totals)]).sum(axis=1).mean()) or 1.0, float(
            np.abs(dearer).mean()
        ) or 1.0

    def _positions(self, station_of: Ints, stations: int) -> Ints:
        """The balance on another number of stations: light neighbours merge, or empty stations come in between."""
        back = {task for each in self._problem.stations_of(station_of.tolist()) for task in each["back"]}
        station_of, rng = station_of.copy(), self.run.rng
        for count in range(int(station_of.max()) + 1, stations):
            station_of += station_of >= rng.integers(count + 1)
        while station_of.max() >= stations:
            sizes = np.bincount(station_of, self._arrays.size)
            station_of -= station_of > np.argmin((sizes[:-1] + sizes[1:]) * rng.uniform(0.8, 1, len(sizes) - 1))
        return np.where([task in back for task in self._problem.line.tasks], 2 * stations - 1 - station_of, station_of)

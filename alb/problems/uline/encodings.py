"""The U-line as genomes: the paper's station for each task, and random keys."""

import random

import numpy as np
from deap import tools

from alb.core.checks import Plan
from alb.core.encoding import Chromosome, Genes, Genomes, Keys, Scores, Segment
from alb.core.exact import Floats, Ints
from alb.kernels.jit import kernel
from alb.kernels.station import empty
from alb.problems.uline.arrays import Arrays, arrays_of, broken_rules, imbalance_of
from alb.problems.uline.filling import fill
from alb.problems.uline.instance import ULineInstance
from alb.problems.uline.staffing_heuristic import StaffingHeuristic, staff


class _Balances:
    """Scores rows that hold each task's station, with the quick staffing."""

    def __init__(self, problem: ULineInstance) -> None:
        self._problem, self.arrays = problem, arrays_of(problem)
        self.tasks = len(problem.line.tasks)
        self._heuristic = StaffingHeuristic.of(problem.workforce, self.tasks)
        self._floors = np.array([problem.balance_floor(count) for count in range(self.tasks + 1)], np.float64)
        self._columns = [("balance", "cost").index(name) for name in problem.objectives]

    def scores(self, balances: Ints) -> Scores:
        objectives, violation = np.empty((len(balances), 2)), np.empty(len(balances))
        weight = float(self._problem.balance_weights["imbalance"])
        _score(self.arrays, self._heuristic, self._floors, weight, balances, objectives, violation)
        # Sums taken in another order differ in their last bits, and must not pass for a trade-off.
        mantissa, exponent = np.frexp(objectives.take(self._columns, axis=1))
        return Scores(np.ldexp(np.round(mantissa * 2.0**40), exponent - 40), violation)

    def plan(self, station_of: Ints) -> Plan:
        self.scores(station_of.reshape(1, -1))
        stations = self._problem.stations_of(station_of.tolist())
        return {"stations": stations, "staffing": self._heuristic.staffing(self._problem.workforce, len(stations))}


class PriorityKeys(Keys):
    """A priority for each task, then how readily stations close early, and a key for each task that can close one."""

    def __init__(self, problem: ULineInstance) -> None:
        self._balances = _Balances(problem)
        self.segments = (Segment("priority", self._balances.tasks), Segment("value", 1 + self._balances.tasks))

    def evaluate(self, genomes: Genomes) -> Scores:
        return self._balances.scores(self._stations(genomes))

    def decode(self, genome: Genomes) -> Plan:
        return self._balances.plan(self._stations(genome.reshape(1, -1))[0])

    def _stations(self, genomes: Genomes) -> Ints:
        tasks = self._balances.tasks
        closes = genomes[:, tasks + 1 :] < genomes[:, tasks : tasks + 1] ** 3
        stations = np.empty(closes.shape, np.int64)
        fill(self._balances.arrays, genomes[:, :tasks].copy(), np.zeros_like(stations), closes, stations)
        return stations


class StationChromosome(Chromosome):
    """Each task's station. The repair leaves a valid row as it is, but for closing its gaps."""

    usual_mutation_rate = 0.8

    def __init__(self, problem: ULineInstance) -> None:
        self._balances, self._counts = _Balances(problem), problem.station_counts()
        self.highest = np.full(self._balances.tasks, self._balances.tasks - 1)

    def sample(self, count: int, rng: np.random.Generator) -> Genomes:
        stations = rng.integers(self._counts.start, self._counts.stop, (count, 1))
        return rng.integers(0, stations, (count, self._balances.tasks))

    def evaluate(self, genomes: Genomes) -> Scores:
        fill(self._balances.arrays, -genomes.astype(np.float64), genomes.copy(), np.zeros(genomes.shape, bool), genomes)
        return self._balances.scores(genomes)

    def decode(self, genome: Genomes) -> Plan:
        return self._balances.plan(genome)

    def mate(self, first: Genes, second: Genes) -> tuple[Genes, Genes]:
        return tools.cxOnePoint(first, second) if len(first) > 1 else (first, second)

    def mutate(self, individual: Genes) -> tuple[Genes]:
        """One task moves to any station or a new one, or two neighbouring stations merge, or two tasks swap."""
        one, chance = random.randrange(len(individual)), random.random()
        own = individual[one]
        if chance < 0.4:
            individual[one] = random.randint(0, min(max(individual) + 1, len(individual) - 1))
        elif chance < 0.5:
            individual[:] = [station - (station > own) for station in individual]
        else:
            other = random.randrange(len(individual))
            individual[one], individual[other] = individual[other], own
        return (individual,)


@kernel
def _score(
    arrays: Arrays,
    heuristic: StaffingHeuristic,
    floors: Floats,
    weight: float,
    balances: Ints,
    objectives: Floats,
    violation: Floats,
) -> None:
    tasks, columns = arrays.amounts.shape
    amounts, levels = np.empty((tasks, columns)), np.empty(tasks, np.int64)
    states = np.empty((tasks, arrays.rules.counters), np.int64)
    for row in range(len(balances)):
        station_of, stations, broken = balances[row], 0, 0
        for task in range(tasks):
            stations = max(stations, station_of[task] + 1)
        for station in range(stations):
            levels[station] = 0
            empty(arrays.rules, states[station])
            for column in range(columns):
                amounts[station, column] = 0
        for task in range(tasks):
            broken += broken_rules(arrays, station_of, states[station_of[task]], task)
            levels[station_of[task]] = max(levels[station_of[task]], arrays.level[task])
            for column in range(columns):
                amounts[station_of[task], column] += arrays.amounts[task, column]
        imbalance = 0.0
        for station in range(stations):
            imbalance += imbalance_of(arrays, amounts, station, stations)
        objectives[row, 0] = floors[stations] + weight * imbalance
        objectives[row, 1] = staff(arrays, heuristic, amounts, levels, stations)
        violation[row] = broken

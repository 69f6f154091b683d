"""Random keys for the lines on which the order of work matters."""

import numpy as np

from alb.core.blocks import Blocks
from alb.core.checks import Plan
from alb.core.encoding import Genomes, Keys, Scores, Segment
from alb.core.exact import Floats, Ints
from alb.core.ordered_line import EITHER, OrderedLine
from alb.solvers.arrays import Arrays, WorkOrder
from alb.solvers.one_worker.encodings import scaled
from alb.solvers.ordered.first_fit import LEFT, OPERATORS, PEAK, STATIONS, Filler, Fillings, Requests, fill_all
from alb.solvers.sequence import Sequencer

_FREE_CHOICE = 0.7  # the share of an operator key's range that leaves the task to whoever can start it first


class OrderKeys(Keys):
    """A task's key is its priority, with the tasks in an order that keeps precedence.

    Further keys, where the question has such choices, scale to each task's operator,
    each station's crew and the number of stations."""

    def __init__(self, problem: OrderedLine) -> None:
        self._problem = problem
        self._arrays = arrays = Arrays.with_crews(problem)
        ordering, tasks = arrays.ordering, arrays.tasks
        assert ordering
        self._groups = Blocks.of(problem.restrictions)
        self._group_of = arrays.by_block(np.array(self._groups.block_of))
        self._sequencers = Sequencer(tasks, arrays.blocks.arcs), Sequencer(len(self._groups.members), self._groups.arcs)
        self._deadlines = np.minimum(arrays.rules.last, arrays.rules.horizon)
        self._filler = Filler(
            *(ordering, arrays.rules, self._group_of, arrays.least_load, arrays.most_load),
            *(ordering.new_clocks(), arrays.rules.new_states(1)[0], np.zeros(tasks, np.int64)),
        )
        sizes = [
            tasks * (len(problem.operators) > 1 and not ordering.alike),
            problem.most_stations * ("operators" in problem.objectives),
            int(problem.cycle_time is None and problem.stations is None),
        ]
        self._cuts = np.cumsum([tasks, *sizes[:-1]])
        self.segments = tuple(each for each in (Segment("priority", tasks), Segment("value", sum(sizes))) if each.size)

    def evaluate(self, genomes: Genomes) -> Scores:
        figures, unit = self._filled(genomes).figures, self._problem.times.ticks.unit
        values = {
            "stations": figures[:, STATIONS] + figures[:, LEFT],
            "operators": figures[:, OPERATORS] + figures[:, LEFT],
            "cycle_time": figures[:, PEAK] * float(unit.numerator) / float(unit.denominator),
        }
        objectives = np.stack([values[name] for name in self._problem.objectives], axis=1).astype(np.float64)
        return Scores(objectives, figures[:, LEFT] / self._arrays.tasks)

    def decode(self, genome: Genomes) -> Plan:
        station_of, order, operator_of, figures = (part[0] for part in self._filled(genome[None]))
        return self._problem.plan_in_order(
            WorkOrder(order, operator_of).by_station(self._arrays, station_of, figures[STATIONS])
        )

    def samples(self, count: int, rng: np.random.Generator) -> list[Plan]:
        """Of so many random genomes, the valid plan that is best in each objective."""
        scores = self.evaluate(genomes := self.sample(count, rng))
        valid = np.flatnonzero(scores.violation == 0)
        return (
            [self.decode(genomes[row]) for row in np.unique(valid[scores.objectives[valid].argmin(axis=0)])]
            if len(valid)
            else []
        )

    def _filled(self, genomes: Genomes) -> Fillings:
        """A row that leaves work over gets a second try: all operators everywhere, and first what is due first."""
        problem, arrays = self._problem, self._arrays
        priorities, operators, crews, counts = np.split(genomes, self._cuts, axis=1)
        wanted = np.full(priorities.shape, EITHER)
        if operators.size:
            named = scaled((operators - _FREE_CHOICE) / (1 - _FREE_CHOICE), len(problem.operators))
            wanted = np.where(operators > _FREE_CHOICE, named, EITHER)
        smallest, least = int(arrays.costs[0] == 0), problem.restrictions.least_stations
        limits = np.full(len(genomes), problem.most_stations)
        limits = least + scaled(counts[:, 0], problem.most_stations + 1 - least) if counts.size else limits
        filled = self._fill(priorities, smallest + scaled(crews, arrays.workers - smallest), wanted, limits)
        if len(failed := np.flatnonzero(filled.figures[:, LEFT])) and (crews.size or problem.restrictions.allowed):
            widest = np.zeros((len(failed), 0), np.int64)
            again = self._fill(priorities[failed] - 2 * self._deadlines, widest, wanted[failed], limits[failed])
            better = again.figures[:, LEFT] < filled.figures[failed, LEFT]
            for whole, part in zip(filled, again, strict=True):
                whole[failed[better]] = part[better]
        return filled

    def _fill(self, priorities: Floats, workers: Ints, wanted: Ints, limits: Ints) -> Fillings:
        sequences = self._sequencers[0](priorities)
        if len(self._groups.members) < self._arrays.tasks:
            highest = np.full((len(self._groups.members), len(priorities)), -np.inf)
            np.maximum.at(highest, self._group_of, priorities.T)
            places = np.take_along_axis(self._sequencers[1](highest.T).argsort(axis=1), self._group_of[sequences], 1)
            sequences = np.take_along_axis(sequences, places.argsort(axis=1, kind="stable"), 1)
        requests = Requests(*map(np.ascontiguousarray, (sequences, workers, wanted, limits)))
        station_of, order, operator_of = np.zeros((3, *sequences.shape), np.int64)
        out = Fillings(station_of, order, operator_of, np.zeros((len(limits), LEFT + 1), np.int64))
        fill_all(self._filler, requests, -1 if self._problem.cycle_time is None else self._problem.longest_cycle, out)
        return out

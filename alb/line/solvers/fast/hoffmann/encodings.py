"""Random keys that steer the choice of loads."""

import numpy as np

from alb.core.checks import Plan
from alb.core.encoding import Genomes, Keys, Scores, Segment
from alb.core.exact import NEVER, Floats, Ints
from alb.kernels.precedence import Precedence
from alb.line.instance import LineInstance
from alb.line.solvers.fast.first_fit.encodings import PriorityKeys
from alb.line.solvers.fast.hoffmann.filling import (
    BACKWARD,
    BOTH,
    FORWARD,
    Fillings,
    Genes,
    Line,
    fill_all,
    new_scratch,
)
from alb.line.solvers.fast.lowered import lowered
from alb.line.solvers.fast.workers.encodings import BisectionKeys

# Of each pair, the first is for identical workers and the second for named people.
_TRIES = (200, 60)
_MOST_SWAY = (0.3, 1.0)
_LONG_FIRST = 0.3
_PLAIN = 0.999  # from here on, the last key says that the others are those of the plain decoder
_SAMPLES = 8


class LoadKeys(Keys):
    """A task's key raises or lowers what it is worth in a load, and a named person's key favours hiring that one.

    Three further keys say from which end the line is filled, how strongly the tasks' keys count, and how much long
    tasks are preferred. The loads then become keys for the line's plain decoder, which can only better them, and which
    scores the plan. Local search leaves such plain keys in the genome, and marks it with the last key.
    """

    usual_local_search = 0.0  # the loads gain more from the time

    def __init__(self, problem: LineInstance) -> None:
        low = lowered(problem)
        self._plain: BisectionKeys | PriorityKeys
        if low.named:  # the models count by their demand
            self._plain = BisectionKeys(problem)
            arrays = self._plain.compiled.arrays
            times, graph = np.where(arrays.unable, NEVER, arrays.mixed)[:, :, None], arrays.graph
        else:
            self._plain = PriorityKeys(problem)
            times, graph = low.times.array, Precedence.of(len(low.line.tasks), low.line.arcs)
        sizes: Ints = times.max(axis=2)
        workers, self._tasks = sizes.shape
        self._u_shaped, self._mean_sizes = low.u_shaped, np.ma.masked_equal(sizes, NEVER).mean(axis=0).filled(0)
        parts = (Segment("weight", self._tasks), Segment("weight", workers * low.named), Segment("value", 4))
        self.segments = tuple(part for part in parts if part.size)
        work, takt = np.maximum(sizes.min(axis=0), 1e-3), 0 if low.cycle_time is None else max(low.longest_cycle, 1)
        least = int(max(work.max(), work.sum() / low.most_stations, 1))
        self._line = Line(
            np.ascontiguousarray(times),
            sizes,
            work,
            graph,
            low.named,
            low.most_stations,
            takt,
            least,
            _TRIES[low.named],
        )
        self._scratch = new_scratch(self._line)
        if not takt:  # beginning near a good cycle time saves most of the probes
            best = int(self._filled(self.sample(_SAMPLES, np.random.default_rng(0))).cycle.min())
            self._line = self._line._replace(guess=best if least < best < NEVER else least)

    def evaluate(self, genomes: Genomes) -> Scores:
        return self.evaluate_finely(genomes)[0]

    def evaluate_finely(self, genomes: Genomes) -> tuple[Scores, Floats]:
        keys, spill = self._plain_keys(genomes)
        return self._plain.evaluate(keys), spill

    def decode(self, genome: Genomes) -> Plan:
        return self._plain.decode(self._plain_keys(genome[None])[0][0])

    def improve(self, genomes: Genomes, rng: np.random.Generator) -> None:
        before = self._plain_keys(genomes)[0]
        self._plain.improve(keys := before.copy(), rng)
        rows = (keys != before).any(axis=1)
        genomes[rows, : keys.shape[1]], genomes[rows, -1] = keys[rows], 1

    def _plain_keys(self, genomes: Genomes) -> tuple[Genomes, Floats]:
        """With the share of the work that keeps each plan from being one step better."""
        out, is_plain = self._filled(genomes), genomes[:, -1] >= _PLAIN
        keys = self._plain.keys_for(out.station_of, out.worker_at)
        keys[is_plain] = genomes[is_plain, : keys.shape[1]]
        return keys, np.where(is_plain, 1.0, np.minimum(out.spill / self._line.work.sum(), 1.0))

    def _filled(self, genomes: Genomes) -> Fillings:
        count, tasks, line = len(genomes), self._tasks, self._line
        leans, (end, sway, long_first, _) = genomes[:, :-4] - 0.5, genomes[:, -4:].T[:, :, None]
        if line.named:  # the fastest person seldom gets a task, so the mean time says more of what it leaves to do
            worths, favours = long_first * self._mean_sizes, np.ascontiguousarray(leans[:, tasks:])
        else:
            worths = line.work * np.exp(_LONG_FIRST * long_first * line.work / line.work.max())
            favours = np.zeros((count, 1))
        ends = np.full(count, BOTH) if self._u_shaped else np.where(end[:, 0] < 0.5, FORWARD, BACKWARD)
        genes = Genes(np.exp(_MOST_SWAY[line.named] * sway * leans[:, :tasks]), worths, favours, ends)
        shapes = ((count, tasks), (count, len(line.times)), count)
        out = Fillings._make([*(np.zeros(shape, np.int64) for shape in shapes), np.zeros(count)])
        fill_all(line, self._scratch, genes, out)
        backward = ends == BACKWARD
        out.station_of[backward] = np.maximum(line.stations - 1 - out.station_of[backward], 0)
        out.worker_at[backward] = out.worker_at[backward, ::-1]
        return out

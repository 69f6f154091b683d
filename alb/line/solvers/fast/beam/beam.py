"""One pass of beam search, station by station. A pass that never had to drop a state is a proof."""

from dataclasses import dataclass

from alb.core.exact import Ints
from alb.kernels.bit_sets import words_for
from alb.line.solvers.fast.arrays import Arrays, Balance
from alb.line.solvers.fast.beam.draft import Draft, new_draft
from alb.line.solvers.fast.beam.expand import Parents, Step, expand
from alb.line.solvers.fast.beam.graph import BACK, FRONT, Graph
from alb.line.solvers.fast.beam.layers import Layers, most_turns
from alb.line.solvers.fast.beam.pool import COUNT, LOADS, LOSSY, STEPS, Pool, absorb, bytes_per_width, new_pool
from alb.line.solvers.fast.beam.sequences import expand_in_order
from alb.line.solvers.fast.beam.state import Guide, Scratch, new_scratch
from alb.line.solvers.team import Team

NARROWER = 3
"""In place of a side: fill whichever end of the line leaves fewer choices, anew at each station."""

PARENTS_PER_THREAD = 32
STEPS_PER_LAYER = 6000  # what the work in Python is worth
_SAMPLE = 16
_SLOTS_PER_WIDTH, _MOST_SLOTS = 256, 1 << 16  # for the orders that a thread has seen

Work = Scratch | Draft


@dataclass(frozen=True)
class Outcome:
    balance: Balance | None  # the cheapest found, or where moves count, the one with the fewest
    exhaustive: bool  # nothing better exists within the capacity, from the sides that were used
    steps: int
    loads: int


@dataclass(frozen=True)
class Beam:
    arrays: Arrays
    graph: Graph
    halt: Ints
    team: Team

    def widest(self, memory: float, stations: int, capacity: int) -> int:
        """The width at which the pools and every layer, kept for the way back, fill this many bytes."""
        words = words_for(self.arrays.tasks + self.arrays.workers * self.arrays.named) + (self.arrays.homes is not None)
        turns = most_turns(self.arrays, capacity)
        layers = (stations + 2) * 2 * (8 * words + 4 * turns + 8)
        return max(1, int(memory / (layers + (self.team.threads + 1) * bytes_per_width(words, turns))))

    def new_work(self, guide: Guide, side: int, width: int = _MOST_SLOTS) -> Work:
        """The working memory of one thread."""
        work, slots = new_scratch(guide, self.arrays), min(_SLOTS_PER_WIDTH << width.bit_length(), _MOST_SLOTS)
        return new_draft(work, self.arrays.ordering, guide, side, slots) if self.arrays.ordering else work

    def expand(self, guide: Guide, work: Work, pool: Pool, parents: Parents, step: Step) -> int:
        """See the kernel `expand`."""
        if isinstance(work, Draft):
            return expand_in_order(self.graph, guide, work, pool, parents, step, self.halt)
        return expand(self.graph, guide, work, pool, parents, step, self.halt)

    def run(self, guide: Guide, side: int, budget: int, width: int, effort: int) -> Outcome:
        arrays, layers = self.arrays, Layers(self.arrays, self.graph, guide, budget, self.halt)
        threads = self.team.threads if width >= 2 * PARENTS_PER_THREAD else 1
        shares = [
            (self.new_work(guide, side, width), new_pool(width, layers.words, layers.turns)) for _ in range(threads)
        ]
        steps, loads, lossy = 0, 0, False
        per_station = arrays.tasks * guide.capacity / max(1, arrays.fastest[:, guide.model].sum())
        most_ready = int(min(64 + 3 * per_station + 16 * width, 2 * arrays.tasks))
        while not layers.ended:
            step = self.next_step(layers, side, width * effort, most_ready)
            if side == NARROWER:
                step = step._replace(side=self._narrower(guide, shares[0][0], layers.parents, step, width))
            pool = self._expand(guide, shares, layers.parents, step)
            _, was_lossy, took, tried = pool.tally.tolist()
            steps, loads, lossy = steps + took + STEPS_PER_LAYER, loads + tried, lossy or bool(was_lossy)
            rows = layers.survivors(pool, step.side)
            layers.add(pool, rows[pool.scores[rows].argsort(kind="stable")[: width if lossy else None]], step.side)
        return Outcome(layers.best, not lossy, steps, loads)

    def next_step(self, layers: Layers, side: int, effort: int, most_ready: int) -> Step:
        left = self.arrays.most_stations - layers.stations - 1
        return Step(layers.stations, left, side, layers.budget, effort, most_ready, 0, 1, layers.most_moves)

    def _narrower(self, guide: Guide, work: Work, parents: Parents, step: Step, width: int) -> int:
        """The side on which a sample of the parents has fewer children."""
        stride = max(1, len(parents.sets) // _SAMPLE)
        pool = new_pool(min(width, 32 * _SAMPLE), parents.sets.shape[1])
        sizes = []
        for side in (FRONT, BACK):
            trial = step._replace(side=side, effort=step.effort // stride, stride=stride)
            self.expand(guide, work, pool, parents, trial)
            sizes.append((1, pool.tally[LOADS]) if pool.tally[LOSSY] else (0, pool.tally[COUNT], pool.tally[STEPS]))
        return FRONT if sizes[0] <= sizes[1] else BACK

    def _expand(self, guide: Guide, shares: list[tuple[Work, Pool]], parents: Parents, step: Step) -> Pool:
        threads = max(1, min(len(shares), len(parents.sets) // PARENTS_PER_THREAD))

        def share(thread: int) -> None:
            part = step._replace(effort=step.effort // threads, first=thread, stride=threads) if threads > 1 else step
            self.expand(guide, *shares[thread], parents, part)

        self.team.share(share, threads)
        for _, pool in shares[1:threads]:
            absorb(shares[0][1], pool)
        return shares[0][1]

"""One pass: is there a plan within a cycle time, and within so many stations, people and cobots?

It fills the stations one by one, from either end of the line. States compete only with those that have used as many
people and cobots, since what a cobot will be worth later is hard to tell. A pass that leaves nothing out is a proof.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import Floats, Ints
from alb.core.precedence import Arc, paths, reverse
from alb.kernels.bit_sets import pack, unpack
from alb.kernels.precedence import Precedence
from alb.line.cobots import COBOT, JOINT, PERSON
from alb.line.model import Turn
from alb.line.solvers.fast.beam.pool import COUNT, FINISHED, LOSSY, STEPS, Pool, new_pool
from alb.line.solvers.fast.cobots.bounds import Bounds
from alb.line.solvers.fast.cobots.loads import END, Filling, extend, new_scratch

_TESTED_BOUNDS = 8  # for each load. The others are held against the states that survive
_STEPS_A_CALL = 4000  # what the Python around a kernel takes
_CREWS = {(1, 0): (PERSON, PERSON), (1, 1): (PERSON, JOINT), (0, 1): (COBOT, COBOT)}
"""By the people and the cobots of a station, the first and the last mode of its tasks."""


_Links = tuple[NDArray[np.int32], NDArray[np.int32]]  # of a layer: each state's parent, and its last station


class Means(NamedTuple):
    stations: int
    people: tuple[int, ...]  # the most, with no cobot, with one and so on up to the most cobots

    @property
    def is_short_of_people(self) -> bool:
        """Only then is a station with just a cobot of any use."""
        return min(self.people) < self.stations

    def left_after(self, stations: int, people: int, cobots: int) -> tuple[int, int]:
        left = self.stations - stations
        return min(self.people[cobots] - people, left), min(len(self.people) - 1 - cobots, left)

    def oddness(self, stations: int, used: tuple[int, int]) -> float:
        """How far these people and cobots are from one person at each station, and cobots that are evenly spread."""
        return stations - used[0] + abs(used[1] - (len(self.people) - 1) * stations / self.stations)


class Style(NamedTuple):
    width: int  # states in a pool
    pools: int  # in a layer
    steps: int  # for the loads of one state
    backwards: bool
    bulk: float  # how much more a long task counts
    reach: float  # and one that much work waits for
    optimism: float  # about the cobots that are left
    noise: Floats  # [task]


class Outcome(NamedTuple):
    stations: list[list[Turn]] | None
    is_proof: bool  # that there is no plan
    steps: int


class Beam:
    def __init__(self, times: Ints, arcs: Sequence[Arc], halt: Ints) -> None:
        """`times` is [task, mode]."""
        self.times, self._halt, count = times, halt, len(times)
        self._graphs = Precedence.of(count, arcs), Precedence.of(count, reverse(arcs))
        self._reaches = paths(count, arcs) | np.eye(count, dtype=np.bool_)

    def is_hopeless(self, cycle: int, means: Means) -> bool:
        bounds = Bounds.of(self.times, cycle)
        work = bounds.weights.sum(axis=1)
        return all((work > bounds.rooms(people, cobots)).any() for cobots, people in enumerate(means.people))

    def longest_load(self, cycle: int) -> int:
        return int(
            np.searchsorted(np.sort(self.times.min(axis=1)).clip(max=2 * cycle + 1).cumsum(), 2 * cycle, "right")
        )

    def run(self, cycle: int, means: Means, style: Style) -> Outcome:
        count, bounds, longest = len(self.times), Bounds.of(self.times, cycle), self.longest_load(cycle)
        tails = bounds.of_sets(self._reaches.T if style.backwards else self._reaches).T
        shares = bounds.weights[bounds.plain - 1].clip(max=1)
        extra = style.bulk * shares**2 + style.reach * tails[0] / max(tails[0].max(), 1e-9) * shares.mean()
        order, scratch = np.argsort(-shares * style.noise - extra), new_scratch(count, _TESTED_BOUNDS)
        layer, history = {(0, 0): (0, pack(np.ones((1, count), np.bool_)))}, list[_Links]()
        crews = [crew for crew in _CREWS if crew[0] or means.is_short_of_people]
        is_proof, steps = True, 0
        for station in range(1, means.stations + 1):
            pools: dict[tuple[int, int], Pool] = {}
            for (used, (first, parents)), crew in ((entry, crew) for crew in crews for entry in sorted(layer.items())):
                people, cobots = used[0] + crew[0], used[1] + crew[1]
                if cobots >= len(means.people) or people > means.people[cobots]:
                    continue
                rooms = bounds.rooms(*(left := means.left_after(station, people, cobots)))
                work = bounds.of_sets(unpack(parents[:1], count))[0]
                slack = (rooms - work) / (1 + bounds.prices * crew[1]) + 1
                tested = np.argsort(slack, kind="stable")[:_TESTED_BOUNDS]
                hoped = bounds.prices[: bounds.plain] * left[1] * style.optimism - work[: bounds.plain]
                filling = Filling(
                    *(self.times, self._graphs[style.backwards], order, cycle, *_CREWS[crew]),
                    bounds.weights[hoped.argmin()] * style.noise + extra,
                    *(bounds.weights[tested], rooms[tested], pack((tails - rooms[:, None]).max(axis=0) > 0)),
                    *(style.steps, self._halt),
                )
                if (people, cobots) not in pools:
                    pools[people, cobots] = new_pool(style.width, parents.shape[1], longest + 1)
                extend(filling, scratch, parents, first, pool := pools[people, cobots])
                steps += _STEPS_A_CALL
                if pool.cutoff[0] == FINISHED:
                    return Outcome(_plan(pool, history, style.backwards), False, steps + int(pool.tally[STEPS]))
            layer, kept, first = {}, [], 0
            for used in sorted(pools, key=partial(means.oddness, station)):
                if len(layer) == style.pools:
                    is_proof = False
                    break
                pool = pools[used]
                is_proof, steps = is_proof and not pool.tally[LOSSY], steps + int(pool.tally[STEPS])
                rows = np.argsort(pool.scores[: pool.tally[COUNT]], kind="stable")
                work = bounds.of_sets(unpack(pool.sets[rows], count))
                rows = rows[(work <= bounds.rooms(*means.left_after(station, *used))).all(axis=1)]
                if len(rows := rows[: style.width] if pool.tally[LOSSY] else rows):
                    layer[used], first = (first, pool.sets[rows]), first + len(rows)
                    kept.append((pool.parents[rows], pool.turns[rows]))
            if not kept:
                break
            history.append((np.concatenate([each[0] for each in kept]), np.concatenate([each[1] for each in kept])))
        return Outcome(None, is_proof, steps)


def _plan(pool: Pool, history: list[_Links], backwards: bool) -> list[list[Turn]]:
    """A schedule that is run backwards keeps its length, so a pass from the far end gives a plan too."""
    row, stations = np.flatnonzero(~pool.sets[: pool.tally[COUNT]].any(axis=1))[0], []
    for parents, turns in reversed([*history, (pool.parents, pool.turns)]):
        own = turns[row].tolist()
        stations.append([Turn(*divmod(turn, 3)) for turn in own[: own.index(END)]])
        row = parents[row]
    return [turns[::-1] for turns in stations] if backwards else stations[::-1]

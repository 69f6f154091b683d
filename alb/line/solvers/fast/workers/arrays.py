"""The instance as arrays of whole ticks, and a plan's objectives as the kernels compute them."""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm, sqrt
from typing import Any, NamedTuple

import numpy as np

from alb.core.blocks import Blocks
from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.exact import NEVER, Ints
from alb.kernels.jit import inline
from alb.kernels.precedence import Precedence
from alb.kernels.random_numbers import scrambled
from alb.kernels.station import StationRules
from alb.line.instance import LineInstance
from alb.line.solvers.fast.lowered import Lowered, lowered

OBJECTIVES = ("cycle_time", "variation", "cost")


class Arrays(NamedTuple):
    """Tasks that must share a station are one block."""

    times: Ints  # [worker, block, model]; the slowest able worker's where this one is unable
    mixed: Ints  # [worker, block]: the times weighted by `mix`
    costs: Ints  # [worker, block]
    unable: Ints  # [worker, block]: 1 or 0
    mix: Ints  # whole numbers in the ratio of the demand
    graph: Precedence
    rules: StationRules


@dataclass(frozen=True)
class Compiled:
    problem: Lowered
    blocks: Blocks
    arrays: Arrays
    units: tuple[Fraction, ...]  # of each of OBJECTIVES

    @classmethod
    def of(cls, instance: LineInstance) -> "Compiled":
        problem, shares = lowered(instance), instance.model.shares
        blocks = Blocks.of(problem.restrictions)
        times = blocks.total(problem.times.array)
        unable = times[:, :, 0] == NEVER
        times[unable] = 0
        times = np.where(unable[:, :, None], times.max(axis=0), times)
        parts = lcm(*(share.denominator for share in shares))
        if max(parts, len(times)) * max(1, int(times.max(axis=0).sum())) >= NEVER:
            raise InputError("the times and the demand have too many digits to add up exactly; round them")
        mix = np.array([int(share * parts) for share in shares], np.int64)
        prices = problem.model.task_costs or [[Fraction()] * len(problem.line.tasks)] * len(times)
        money = problem.model.money
        costs = blocks.total(np.array([list(map(money.count, row)) for row in prices], np.int64))
        arrays = Arrays(
            times,
            times @ mix,
            costs,
            unable.astype(np.int64),
            mix,
            Precedence.of(len(blocks.members), blocks.arcs),
            StationRules.of(problem.restrictions, blocks.members),
        )
        return cls(problem, blocks, arrays, (problem.times.ticks.unit / parts, Fraction(1), money.unit))

    @property
    def columns(self) -> list[int]:
        """Where the objectives that are being minimised stand in OBJECTIVES."""
        return [OBJECTIVES.index(name) for name in self.problem.objectives]

    def positions(self, plan: Plan) -> tuple[Ints, Ints]:
        """Each block's station and each station's worker: the inverse of `plan`."""
        line, workers = self.problem.line, self.problem.times.workers
        station_of = np.empty(len(self.blocks.members), np.int64)
        for number, station in enumerate(plan["stations"]):
            station_of[[self.blocks.block_of[line.index[task]] for task in station["tasks"]]] = number
        return station_of, np.array([workers.index(station["worker"]) for station in plan["stations"]], np.int64)

    def plan(self, station_of: Ints, worker_at: Ints) -> Plan:
        return self.problem.plan_of(station_of[list(self.blocks.block_of)].tolist(), worker_at.tolist())


@inline
def measure(mix: Ints, loads: Ints) -> tuple[int, float, int]:
    """The cycle time and variation of loads given as [station, model], and a hash of what the variation is made of.

    Deviations are taken in whole numbers, so the variation is right to a few units in its last place.
    """
    stations = loads.shape[0]
    cycle, spread = 0, 0.0
    signature: Any = np.uint64(0)
    for model in range(len(mix)):
        peak, total = 0, 0
        for station in range(stations):
            peak = max(peak, loads[station, model])
            total += loads[station, model]
        squares, wrapped = 0.0, np.uint64(0)
        for station in range(stations):
            off = stations * loads[station, model] - total
            squares += float(off) * float(off)
            wrapped += np.uint64(abs(off)) * np.uint64(abs(off))
        cycle += mix[model] * peak
        spread += mix[model] * sqrt(squares / stations) / stations
        if mix[model] > 0:
            signature = scrambled(signature + wrapped + np.uint64(1))
    return cycle, spread / max(cycle, 1), np.int64(scrambled(signature + np.uint64(cycle)))  # type: ignore[return-value]

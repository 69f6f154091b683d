"""The arrays that one pass of the beam hands to its kernels."""

from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.bit_sets import words_for
from alb.kernels.private import private
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam.homes import Today

SLACK = 1e-7
"""Weights are floats of about one a station. Every bound gives way by this much, so rounding cannot cut a plan off."""

BEYOND = 1e9
"""The effort of a task that a named worker cannot fit."""


class Guide(NamedTuple):
    """What a pass looks for, what bounds it, and what guides it."""

    capacity: int
    model: int  # the model with the least time to spare
    weights: Floats  # [task, bound]: a station holds at most its worker's price
    price_of: Ints  # [bound]: which price list
    model_of: Ints  # [bound]: the model whose times it follows most closely
    due: Ints  # [bound]: the last station that may hold its weight, or -1 for any
    capacities: Floats  # [price list, stations left, budget left // grid]: the most weight that they can hold
    grid: int
    priority: Floats  # [task]: the beam prefers states that have less of this left...
    mix: Floats  # [bound]: ...and more of these bounds' spare capacity...
    peak: float  # ...and, by this factor, more to spare under their tightest bound
    order: Ints  # side * tasks + task, the most urgent first
    rank: Ints  # the inverse of order
    efforts: Floats  # [task, named worker]: the share of a station that it takes
    aptitudes: Floats  # [task, named worker]: about the inverse of that
    limits: Floats  # [named worker]: the most that the worker can hold of the second bound, which is the LP's
    reluctance: Floats  # [worker]: what a station with that worker adds to the score
    today: Today
    tails: Ints  # [side, task], where several operators share a station; see `Tails`
    urgency: Floats  # [side, task]: where the order matters, a task with less of this is appended sooner...
    haste: float  # ...and 1 of it is worth so many mean task times of setups or waiting


class Scratch(NamedTuple):
    """One thread's working memory. A candidate is a task, on one side, that might join the station."""

    left: Floats  # [bound]: the weight of the parent's tasks
    need: Floats  # [bound]: how much of it this station must take
    weights: Floats  # [task, bound]: the guide's; with named workers the first changes from state to state
    priority: Floats
    ready: Ints  # the tasks that wait for none, the least urgent first
    stack: Ints
    tasks: Ints  # [candidate]: side * tasks + task
    place: Ints  # the inverse, or -1
    reach: Ints  # [side * tasks + task]: the least load that holds it
    blocks: Ints  # [candidate]: the set of candidates that are ruled out with it
    worth: Floats  # [candidate]
    density: Floats  # [candidate]: the most worth per tick from here on
    open: Ints  # [depth]: the set of undecided candidates
    loads: Ints  # [depth, model]
    gained: Floats  # [depth]
    within_reach: Floats  # [depth]: the worth of the undecided candidates
    chosen: Ints  # [depth]: a candidate
    passed: Ints  # candidates that were free to join, but did not
    passed_count: Ints  # [depth]
    inside: Ints  # [task]: 1 while it is in the load
    state: Ints  # of the load, under the rules
    urgent: Ints  # [task]: 1 if this station must take it
    best: Floats  # [task, 3]: among the named workers left, the two least efforts and the total aptitude
    variances: Ints  # [depth, model]
    homes: Ints  # [home]: the tallies of homes.py
    home_sizes: Ints
    home_state: Ints
    at_home: Ints  # the set of the candidates whose home this station is
    kept: Ints  # [depth]: how many of those are in the load
    drawn: Ints  # [depth]: the moves that it surely adds by drawing on later homes


def new_scratch(guide: Guide, arrays: Arrays) -> Scratch:
    count, bounds = guide.weights.shape
    candidates = 2 * count if arrays.u_shaped else count
    words = words_for(candidates)

    def ints(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    work = Scratch(
        left=np.zeros(bounds),
        need=np.zeros(bounds),
        weights=guide.weights.copy(),
        priority=guide.priority.copy(),
        ready=ints(candidates),
        stack=ints(candidates + guide.efforts.shape[1]),
        tasks=ints(candidates),
        place=np.full(2 * count, -1),
        reach=ints(2 * count),
        blocks=ints(candidates * words),
        worth=np.zeros(candidates),
        density=np.zeros(candidates + 1),
        open=ints((count + 1) * words),
        loads=ints(count + 1, arrays.times.shape[2]),
        gained=np.zeros(count + 1),
        within_reach=np.zeros(count + 1),
        chosen=ints(count + 1),
        passed=ints(candidates),
        passed_count=ints(count + 1),
        inside=ints(count),
        state=arrays.rules.new_states(1)[0],
        urgent=ints(count),
        best=np.zeros((count, 3)),
        variances=ints(count + 1, arrays.margin_rule.variances.shape[1]),
        homes=ints(len(guide.today.keepable), 3),
        home_sizes=ints(len(guide.today.homes) + 1),
        home_state=arrays.rules.new_states(1)[0],
        at_home=ints(words),
        kept=ints(count + 1),
        drawn=ints(count + 1),
    )
    return private(work)

"""Enumerates the loads worth giving to one station: those within the rules and the bounds.

Where the rules allow it, only maximal loads count, and only those that Jackson's dominance rule leaves.
"""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from alb.core.exact import Ints
from alb.kernels.bit_sets import bit, has, lowest, size_of
from alb.kernels.jit import inline
from alb.kernels.station import CLOSED, IN, OUT, StationRules, empty, faults, has_mates, may_join, tally
from alb.line.solvers.fast.beam.graph import Graph
from alb.line.solvers.fast.beam.homes import DRAWN, HOME_BITS, KEEP, LEFT, can_stay, costs_a_move
from alb.line.solvers.fast.beam.pool import COUNT, FINISHED, LOADS, LOSSY, Pool, admit
from alb.line.solvers.fast.beam.state import SLACK, Guide, Scratch
from alb.line.solvers.fast.margin_rule import margin

_INSIDE: Any = np.int64(1)
_OUTSIDE: Any = np.int64(0)
_RULED: Any = np.int64(1)
_PLAIN: Any = np.int64(0)


class Match(NamedTuple):
    """Where moves count: which of today's stations this one is, and what follows from that."""

    home: int  # or -1 for a new station
    onward: int  # the first home that later stations may have
    moves: int  # the child's, if the station took nothing
    least: int  # no plan by way of this match has fewer moves
    threshold: int  # see `most_kept`
    allowance: int  # the most that a load may add to `least`
    draws: bool  # a load may take tasks whose home is still to come


class Opening(NamedTuple):
    """One station to fill, after one parent state, with one worker."""

    parent: int
    station: int
    worker: int
    spent: int  # this station included
    tasks_left: int
    urgent: int  # how many tasks the station must take
    score: float  # the child's, if the station took nothing, and without the peak term
    excess: float  # no child can have more to spare under its tightest bound than the negative of this
    candidates: int
    steps: int  # the most that the enumeration may take


@inline
def fill(
    graph: Graph, guide: Guide, work: Scratch, pool: Pool, left: Ints, at: Opening, match: Match, halt: Ints
) -> int:
    """Offer the pool the station's loads, and return the steps taken."""
    # Each call is inlined with its constant. The loop without rules then has no calls, and keeps its registers.
    if not graph.plain:
        return _enumerate(graph, guide, work, pool, left, at, match, halt, _RULED)
    return _enumerate(graph, guide, work, pool, left, at, match, halt, _PLAIN)


@inline
def _enumerate(
    graph: Graph, guide: Guide, work: Scratch, pool: Pool, left: Ints, at: Opening, match: Match, halt: Ints, ruled: int
) -> int:
    """Decide each candidate in turn, in or out.

    Passing a candidate over closes its followers, so the first open candidate is always free to join.
    """
    count, words, models = graph.waiting.size, (at.candidates + 63) >> 6, graph.times.shape[2]
    # Once the pool is overfull, beating its cutoff is the harder test, and a proof is lost anyway.
    guided = pool.cutoff[0] < np.inf
    lead = 0 if guided or len(graph.costs) * models == 1 else _tightest(graph, guide, work, at)
    if lead < 0:
        return 0
    lead_model, goal = guide.model_of[lead], work.need[lead] - SLACK
    _begin(graph, work, at, -1 if guided else lead, lead_model)
    depth, steps, backing, lost = 0, 0, False, 0
    counts, states = ruled != 0 and guide.today.active, ruled != 0 and graph.rules.active
    while True:
        steps += 1
        if steps > at.steps or (steps & 0x3FF == 0 and (halt[0] or (pool.tally[LOSSY] and not pool.thins))):
            pool.tally[LOSSY] = 1
            break
        if guided:
            goal = at.score + guide.peak * at.excess - pool.cutoff[0]
        base = depth * words
        if backing:
            if depth == 0:
                break
            depth -= 1
            base -= words
            candidate = work.chosen[depth]
            task = _task_of(work, count, candidate)
            work.inside[task] = 0
            if states:
                tally(graph.rules, work.state, task, OUT)
            if counts and guide.today.homes[task] >= match.onward:
                work.homes[guide.today.homes[task], DRAWN] -= 1
        else:
            if counts:
                lost = _moves_lost(work, match, depth, words)
                if lost > match.allowance:
                    backing = True
                    continue
                if guided:
                    goal += guide.today.per_move * (match.least + lost)
            word = 0
            while word < words and work.open[base + word] == 0:
                word += 1
            if word == words:
                if work.gained[depth] >= goal:
                    _consider(graph, guide, work, pool, left, at, match, depth, ruled)
                backing = True
                continue
            candidate = 64 * word + lowest(work.open[base + word])
            spare = guide.capacity - work.loads[depth, lead_model]
            if ruled and graph.margins.active:
                spare -= int(sqrt(work.variances[depth, lead_model] * graph.margins.ratios[at.worker]) * (1 - 1e-9))
            if work.gained[depth] + min(work.within_reach[depth], (spare + 1e-6) * work.density[candidate]) < goal:
                backing = True
                continue
            task = _task_of(work, count, candidate)
            # On a U-line the task may be a candidate on the other leg too. One decision settles both.
            mirror = work.place[2 * task + count - work.tasks[candidate]]
            if mirror >= 0 and work.open[base + (mirror >> 6)] & bit(mirror):
                work.open[base + (mirror >> 6)] ^= bit(mirror)
                work.within_reach[depth] -= work.worth[mirror]
            home = guide.today.homes[task] if counts else -1
            dear = counts and home >= match.onward and costs_a_move(work.homes, home, match.threshold)
            barred = counts and home >= match.onward and (not match.draws or (dear and lost == match.allowance))
            if not barred and _fits(graph, guide, work, at, depth, task, ruled):
                for word in range(words):
                    work.open[base + words + word] = work.open[base + word]
                work.open[base + words + (candidate >> 6)] ^= bit(candidate)
                for model in range(models):
                    work.loads[depth + 1, model] = work.loads[depth, model] + graph.times[at.worker, task, model]
                work.gained[depth + 1] = work.gained[depth] + work.worth[candidate]
                work.within_reach[depth + 1] = work.within_reach[depth] - work.worth[candidate]
                work.passed_count[depth + 1] = work.passed_count[depth]
                work.chosen[depth], work.inside[task] = candidate, 1
                if states:
                    tally(graph.rules, work.state, task, IN)
                for model in range(work.variances.shape[1] if ruled else 0):
                    work.variances[depth + 1, model] = (
                        work.variances[depth, model] + graph.margins.variances[task, model]
                    )
                if counts:
                    work.kept[depth + 1] = work.kept[depth] + (home == match.home)
                    work.drawn[depth + 1] = work.drawn[depth] + dear
                    if home >= match.onward:
                        work.homes[home, DRAWN] += 1
                depth += 1
                continue
        backing = work.urgent[task] != 0 or (ruled != 0 and _mates(graph.rules, work, task, _INSIDE))
        if not backing:
            _pass_over(work, words, depth, candidate)
    for level in range(depth):
        task = _task_of(work, count, work.chosen[level])
        work.inside[task] = 0
        if counts and guide.today.homes[task] >= 0:
            work.homes[guide.today.homes[task], DRAWN] = 0
    empty(graph.rules, work.state)
    return steps


@inline
def _moves_lost(work: Scratch, match: Match, depth: int, words: int) -> int:
    """What the decisions so far add to the match's least moves. A station that keeps no task counts as a new one."""
    if match.home < 0:
        return int(work.drawn[depth])
    possible = work.kept[depth]
    for word in range(words):
        possible += size_of(work.open[depth * words + word] & work.at_home[word])
    return int(work.drawn[depth] + max(0, work.homes[match.home, KEEP] - possible) if possible else match.allowance + 1)


@inline
def _task_of(work: Scratch, count: int, candidate: int) -> int:
    row = work.tasks[candidate]
    return int(row - count * (row >= count))


@inline
def _tightest(graph: Graph, guide: Guide, work: Scratch, at: Opening) -> int:
    """The bound whose need is the hardest to meet, and so cuts the enumeration most. -1 if one cannot be met."""
    lead, hardest = 0, 0.0
    for bound in range(len(work.need)):
        if work.need[bound] > SLACK:
            total, density = 0.0, 0.0
            for candidate in range(at.candidates):
                task = _task_of(work, graph.waiting.size, candidate)
                weight = work.weights[task, bound]
                total += weight
                density = max(density, weight / (graph.times[at.worker, task, guide.model_of[bound]] + 1e-12))
            most = min(total, density * (guide.capacity + 1e-6))
            if work.need[bound] > most + SLACK:
                return -1
            if work.need[bound] > hardest * most:
                lead, hardest = bound, work.need[bound] / most
    return lead


@inline
def _begin(graph: Graph, work: Scratch, at: Opening, lead: int, model: int) -> None:
    """A candidate is worth its weight under the leading bound, or with -1 for that, its priority."""
    total, density, worker, candidates = 0.0, 0.0, at.worker, at.candidates
    for word in range((candidates + 63) >> 6):
        work.open[word] = 0
    for candidate in range(candidates - 1, -1, -1):
        task = _task_of(work, graph.waiting.size, candidate)
        worth = work.priority[task] if lead < 0 else work.weights[task, lead]
        # A task that takes no time for this model is worth having however full the station is.
        density = max(density, worth / (graph.times[worker, task, model] + 1e-12))
        work.worth[candidate], work.density[candidate] = worth, density * (1 + 1e-9)
        work.open[candidate >> 6] |= bit(candidate)
        total += worth
    work.within_reach[0], work.passed_count[0] = total, 0


@inline
def _pass_over(work: Scratch, words: int, depth: int, candidate: int) -> None:
    work.passed[work.passed_count[depth]] = candidate
    work.passed_count[depth] += 1
    lost = 0.0
    for word in range(candidate >> 6, words):
        closed = work.open[depth * words + word] & work.blocks[candidate * words + word]
        work.open[depth * words + word] ^= closed
        while closed:
            lost += work.worth[64 * word + lowest(closed)]
            closed &= closed - 1
    work.within_reach[depth] -= lost


@inline
def _mates(rules: StationRules, work: Scratch, task: int, inside: int) -> bool:
    """Whether one of the task's mates is _INSIDE the load, or _OUTSIDE it."""
    for link in range(rules.lists[task], rules.lists[task + 1]):
        if work.inside[rules.links[link]] == inside:
            return True
    return False


@inline
def _fits(graph: Graph, guide: Guide, work: Scratch, at: Opening, depth: int, task: int, ruled: int) -> bool:
    for model in range(graph.times.shape[2]):
        load = work.loads[depth, model] + graph.times[at.worker, task, model]
        if ruled and graph.margins.active and load <= guide.capacity:
            load += margin(
                graph.margins, work.variances[depth, model] + graph.margins.variances[task, model], at.worker
            )
        if load > guide.capacity:
            return False
    return not (ruled and graph.rules.active) or may_join(graph.rules, work.state, task, at.station)


@inline
def _may_wait(graph: Graph, guide: Guide, match: Match, task: int) -> bool:
    """Whether it can pay to leave the task out of a station that has room for it.

    A tied task cannot come forward without its partners. A later station may owe its operators to a long task. And a
    task whose home is still to come would have to move.
    """
    if has_mates(graph.rules, task) or (len(graph.needs) > 0 and graph.needs[task] > 0):
        return True
    return guide.today.active and guide.today.homes[task] >= match.onward


@inline
def _consider(
    graph: Graph, guide: Guide, work: Scratch, pool: Pool, left: Ints, at: Opening, match: Match, size: int, ruled: int
) -> None:
    count = graph.waiting.size
    if size == 0 and at.station >= graph.rules.last_opening:
        return
    for position in range(work.passed_count[size] - 1 if graph.maximal else -1, -1, -1):
        task = _task_of(work, count, work.passed[position])
        if not (ruled and _may_wait(graph, guide, match, task)) and _fits(graph, guide, work, at, size, task, ruled):
            return
    pool.tally[LOADS] += 1
    score, urgent, excess, needed, spent = at.score, 0, -np.inf, 0, at.spent
    for level in range(size):
        task = _task_of(work, count, work.chosen[level])
        score -= work.priority[task]
        urgent += work.urgent[task]
        if ruled and _mates(graph.rules, work, task, _OUTSIDE):
            return
        if ruled and len(graph.needs):
            needed = max(needed, graph.needs[task])
    if ruled and len(graph.needs) and needed != at.worker:
        return
    for bound in range(len(work.need)):
        short = work.need[bound]
        for level in range(size):
            short -= work.weights[_task_of(work, count, work.chosen[level]), bound]
        if short > SLACK:
            return
        if guide.due[bound] < 0:
            excess = max(excess, short)
    if ruled and guide.today.active:
        spent, lost = _moves_of(graph, guide, work, left, match, size)
        lost = max(lost, spent - match.least)  # a load that draws on many homes can cost more than that bound
        if lost > match.allowance:
            return
        score += guide.today.per_move * (match.least + lost)
    score = FINISHED if size == at.tasks_left else score + guide.peak * excess
    if urgent < at.urgent or score >= pool.cutoff[0] or _is_dominated(graph, guide, work, at.worker, size, ruled):
        return
    if ruled and graph.rules.active and faults(graph.rules, work.state, at.station, CLOSED):
        return
    child = pool.sets[pool.tally[COUNT]]
    for word in range(len(child)):
        child[word] = left[word]
    for level in range(size):
        task = _task_of(work, count, work.chosen[level])
        child[task >> 6] ^= bit(task)
    if graph.named:
        child[(count + at.worker) >> 6] ^= bit(count + at.worker)
    if ruled and guide.today.active:
        child[len(child) - 1] = at.spent << HOME_BITS | match.onward
    admit(pool, spent, score, at.parent, at.worker)


@inline
def _moves_of(graph: Graph, guide: Guide, work: Scratch, left: Ints, match: Match, size: int) -> tuple[int, int]:
    """The child's moves, and what the load adds to the match's least, given the tasks that it draws away."""
    today, moves, lost = guide.today, match.moves, 0
    if match.home >= 0:
        moves, lost = moves - work.kept[size], work.homes[match.home, KEEP] - work.kept[size]
    for level in range(size):
        home = today.homes[_task_of(work, graph.waiting.size, work.chosen[level])]
        drawn = work.homes[home, DRAWN] if home >= match.onward else 0
        if drawn > 0:
            before, after = work.homes[home, KEEP], work.homes[home, LEFT] - drawn
            if before < work.homes[home, LEFT]:
                after = min(before, can_stay(graph, today, guide.capacity, left, work.inside, work.home_state, home))
            moves, lost = moves + drawn, lost + max(before, match.threshold) - max(after, match.threshold)
            work.homes[home, DRAWN] = -drawn  # so that it counts once
    for level in range(size):
        home = today.homes[_task_of(work, graph.waiting.size, work.chosen[level])]
        if home >= match.onward:
            work.homes[home, DRAWN] = abs(work.homes[home, DRAWN])
    return moves, lost


@inline
def _is_dominated(graph: Graph, guide: Guide, work: Scratch, worker: int, size: int, ruled: int) -> bool:
    """Whether a task that was passed over could replace one in the load that it dominates."""
    count, times = graph.waiting.size, graph.times[worker]
    for level in range(size):
        row = work.tasks[work.chosen[level]]
        offset = count * (row >= count)
        for position in range(work.passed_count[size]):
            strong = work.tasks[work.passed[position]] - offset
            if 0 <= strong < count and has(graph.dominators[row], strong):
                model = 0
                while model < times.shape[1]:
                    load = work.loads[size, model] + times[strong, model] - times[row - offset, model]
                    if ruled and graph.margins.active:
                        more = graph.margins.variances[strong, model] - graph.margins.variances[row - offset, model]
                        load += margin(graph.margins, work.variances[size, model] + more, worker)
                    if load > guide.capacity:
                        break
                    model += 1
                if model == times.shape[1]:
                    return True
    return False

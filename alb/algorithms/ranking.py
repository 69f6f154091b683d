"""Orders of merit. In all of them a valid plan beats an invalid one, and the lower violation wins among those."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from alb.core.encoding import Floats, Scores
from alb.core.exact import Ints
from alb.kernels.jit import bare_kernel


def pareto_ranks(scores: Scores) -> Ints:
    """Each individual's front under constraint domination, counted from 0."""
    ranks, links = np.empty((2, len(scores.violation)), np.int64)
    order = np.lexsort((*scores.objectives.T[::-1], scores.violation))
    points = np.ascontiguousarray(scores.objectives)
    _rank(points, np.ascontiguousarray(scores.violation), order, np.empty_like(ranks), links, ranks)
    return ranks


def crowding(objectives: Floats, ranks: Ints) -> Floats:
    """NSGA-II's crowding distance within each front; infinite at a front's ends."""
    distances = np.zeros(len(ranks))
    for values in np.ascontiguousarray(objectives.T):
        _add_gaps(values, ranks, np.lexsort((values, ranks)), distances)
    return distances / objectives.shape[1]


def crowded_order(scores: Scores) -> Ints:
    """Row numbers, best first: by front, then by crowding distance, then as they came."""
    ranks = pareto_ranks(scores)
    return np.lexsort((-crowding(scores.objectives, ranks), ranks))


def weighted_order(scores: Scores, weights: Floats) -> Ints:
    """Row numbers, best first. Ties go to the lower sum of the objectives, so one weight alone is lexicographic."""
    return np.lexsort((scores.objectives.sum(axis=1), scores.objectives @ weights, scores.violation))


def weight_vectors(objectives: int, count: int) -> list[Floats]:
    """The ends, one for each objective, and then the finest even grid that keeps the total within `count`."""

    def grid(steps: int) -> list[Sequence[int]]:
        heads = product(range(steps + 1), repeat=objectives - 1)
        return [(*head, steps - sum(head)) for head in heads if sum(head) <= steps]

    steps = 1
    while objectives > 1 and len(grid(steps + 1)) <= count:
        steps += 1
    return [*np.eye(objectives), *(np.array(point) / steps for point in grid(steps) if max(point) < steps)]


def spans(points: Floats) -> Floats:
    """Each objective's range, by which to divide its weight; 1 where there is none."""
    span = np.ptp(points, axis=0) if len(points) else np.zeros(points.shape[1])
    return np.where(span > 0, span, 1.0)


@bare_kernel
def _rank(points: Floats, violation: Floats, order: Ints, newest: Ints, older: Ints, ranks: Ints) -> None:
    """In sorted order only earlier rows can dominate a row, so it joins the first front in which none does.

    A front is a list that runs from `newest[front]` through `older`.
    """
    fronts = 0
    for position in range(len(order)):
        row = order[position]
        front = 0
        if violation[row] > 0:
            tied = position > 0 and violation[order[position - 1]] == violation[row]
            front = fronts - 1 if tied else fronts
        while violation[row] <= 0 and front < fronts:
            other, dominated = newest[front], False
            while other >= 0 and not dominated:
                better = worse = False
                for objective in range(points.shape[1]):
                    better |= points[other, objective] < points[row, objective]
                    worse |= points[other, objective] > points[row, objective]
                dominated = better and not worse
                # With two objectives the newest member has the front's least second value, and decides alone.
                other = older[other] if points.shape[1] > 2 else -1
            if not dominated:
                break
            front += 1
        older[row] = newest[front] if front < fronts else -1
        newest[front], ranks[row] = row, front
        fronts = max(fronts, front + 1)


@bare_kernel
def _add_gaps(values: Floats, ranks: Ints, order: Ints, distances: Floats) -> None:
    first = 0
    for last in range(len(order)):
        if last + 1 < len(order) and ranks[order[last + 1]] == ranks[order[last]]:
            continue
        span = values[order[last]] - values[order[first]]
        if span > 0:
            for middle in range(first + 1, last):
                distances[order[middle]] += (values[order[middle + 1]] - values[order[middle - 1]]) / span
        distances[order[first]] = distances[order[last]] = np.inf
        first = last + 1

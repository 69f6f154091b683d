"""The random-key papers' operators, with DEAP's signatures. Each segment gets the one that suits its kind."""

import random
from collections.abc import Sequence
from functools import partial
from itertools import accumulate

from deap import tools

from alb.core.encoding import Genes, Segment


class SegmentOperators:
    """Each operator's second rate is for switches and values, and its first for all other keys."""

    def __init__(
        self, segments: Sequence[Segment], order_rate: float, cut_rate: float, swap_rate: float, point_rate: float
    ) -> None:
        self._order_rate, self._cut_rate = order_rate, cut_rate
        self._swap_rate, self._point_rate = swap_rate, point_rate
        ends = accumulate(segment.size for segment in segments)
        parts = [(each.kind, end - each.size, end) for each, end in zip(segments, ends, strict=True) if each.size]
        self._orders = [part for part in parts if part[0] in ("priority", "permutation") and part[2] - part[1] > 1]
        self._weights = [part for part in parts if part[0] == "weight"]
        self._choices = [part for part in parts if part[0] in ("switch", "value")]

    def mate(self, first: Genes, second: Genes) -> tuple[Genes, Genes]:
        ordering, cutting = random.random() < self._order_rate, random.random() < self._cut_rate
        for kind, start, end in (self._orders + self._weights if ordering else []) + (self._choices if cutting else []):
            one, other = first[start:end], second[start:end]
            if one != other and end - start > 1:
                first[start:end], second[start:end] = _CROSSOVERS[kind](one, other)
        return first, second

    def mutate(self, individual: Genes) -> tuple[Genes]:
        """Two keys of one order swap places, and one switch flips or one value is drawn anew. So are some weights."""
        for _, start, end in self._weights:
            if random.random() < self._swap_rate:
                individual[random.randrange(start, end)] = random.random()
        if self._orders and random.random() < self._swap_rate:
            _, start, end = random.choice(self._orders)
            one, step = int(random.random() * (end - start)), 1 + int(random.random() * (end - start - 1))
            one, other = start + one, start + (one + step) % (end - start)
            individual[one], individual[other] = individual[other], individual[one]
        if self._choices and random.random() < self._point_rate:
            kind, start, end = random.choice(self._choices)
            place = random.randrange(start, end)
            individual[place] = 1 - individual[place] if kind == "switch" else random.random()
        return (individual,)


def arithmetic(first: Genes, second: Genes) -> tuple[Genes, Genes]:
    """Arithmetic, or convex-hull, crossover: two weighted means of the parents. `cxBlend` draws a weight a gene."""
    share, pairs = random.random(), list(zip(first, second, strict=True))
    return [y - share * (y - x) for x, y in pairs], [x + share * (y - x) for x, y in pairs]


def weight_mapped(first: Genes, second: Genes) -> tuple[Genes, Genes]:
    """WMX: from a cut on, each parent's own keys are put in the order that the other parent's have there."""
    cut = random.randrange(1, len(first))
    one, other = first[cut:], second[cut:]
    return first[:cut] + _ordered_like(one, other), second[:cut] + _ordered_like(other, one)


def _ordered_like(own: Genes, model: Genes) -> Genes:
    ordered = own.copy()
    for place, key in zip(sorted(range(len(model)), key=model.__getitem__), sorted(own), strict=True):
        ordered[place] = key
    return ordered


_CROSSOVERS = {
    "priority": arithmetic,
    "permutation": weight_mapped,
    "switch": tools.cxOnePoint,
    "value": tools.cxOnePoint,
    "weight": partial(tools.cxUniform, indpb=0.5),
}

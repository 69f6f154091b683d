"""The random-key papers' operators, a population at a time. Each segment gets the one that suits its kind."""

from collections.abc import Iterator, Sequence

import numpy as np

from alb.core.encoding import Floats, Genomes, Segment

_ORDERS = ("priority", "permutation")


def mate(
    genomes: Genomes, segments: Sequence[Segment], order_rate: float, cut_rate: float, rng: np.random.Generator
) -> None:
    """Cross rows 0 and 1, 2 and 3, and so on in place.

    At `order_rate` a pair's priorities and permutations are crossed, and at `cut_rate` its switches and values.
    """
    pairs = len(genomes) // 2
    ordering, cutting = (2 * np.flatnonzero(rng.random(pairs) < rate) for rate in (order_rate, cut_rate))
    for kind, keys in _parts(genomes, segments):
        rows = ordering if kind in _ORDERS else cutting
        first, second = keys[rows], keys[rows + 1]
        if kind == "priority":
            keys[rows], keys[rows + 1] = arithmetic(first, second, rng.random((len(rows), 1)))
        else:
            cuts = rng.integers(1, max(2, keys.shape[1]), (len(rows), 1))
            cross = weight_mapped if kind == "permutation" else one_cut
            keys[rows], keys[rows + 1] = cross(first, second, cuts), cross(second, first, cuts)


def mutate(
    genomes: Genomes, segments: Sequence[Segment], swap_rate: float, point_rate: float, rng: np.random.Generator
) -> None:
    """In place. At `swap_rate` a row swaps two keys in one of its priorities or permutations, and at `point_rate`
    one of its switches flips or one of its values is drawn anew."""
    parts = list(_parts(genomes, segments))
    for rate, swapping in ((swap_rate, True), (point_rate, False)):
        own = [(kind, keys) for kind, keys in parts if (kind in _ORDERS) == swapping and keys.shape[1] > swapping]
        drawn = np.where(rng.random(len(genomes)) < rate, rng.integers(max(1, len(own)), size=len(genomes)), -1)
        for number, (kind, keys) in enumerate(own):
            rows, size = np.flatnonzero(drawn == number), keys.shape[1]
            one = rng.integers(size, size=len(rows))
            if swapping:
                other = (one + rng.integers(1, size, len(rows))) % size
                keys[rows, one], keys[rows, other] = keys[rows, other], keys[rows, one]
            else:
                keys[rows, one] = 1 - keys[rows, one] if kind == "switch" else rng.random(len(rows))


def arithmetic(first: Floats, second: Floats, share: Floats) -> tuple[Floats, Floats]:
    """Arithmetic, or convex-hull, crossover: two weighted means of the parents."""
    step = share * (second - first)
    return np.clip(second - step, 0, 1), np.clip(first + step, 0, 1)


def one_cut(own: Floats, other: Floats, cuts: np.ndarray) -> Floats:
    return np.where(np.arange(own.shape[1]) < cuts, own, other)


def weight_mapped(own: Floats, other: Floats, cuts: np.ndarray) -> Floats:
    """WMX: from the cut on, a parent's own keys are put in the order that the other parent's have there."""
    left = np.arange(own.shape[1]) < cuts
    # Negative stand-ins keep the places before the cut in front, and in their order.
    stand_ins = np.arange(-own.shape[1], 0.0)
    sources, targets = (np.argsort(np.where(left, stand_ins, keys), axis=1, kind="stable") for keys in (own, other))
    child = np.empty_like(own)
    np.put_along_axis(child, targets, np.take_along_axis(own, sources, axis=1), axis=1)
    return child


def _parts(genomes: Genomes, segments: Sequence[Segment]) -> Iterator[tuple[str, Genomes]]:
    start = 0
    for segment in segments:
        if segment.size:
            yield segment.kind, genomes[:, start : start + segment.size]
        start += segment.size

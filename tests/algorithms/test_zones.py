from fractions import Fraction
from itertools import product
from math import inf

from hypothesis import given
from hypothesis import strategies as st

from alb.algorithms.epsilon.zones import Aim, Zone, dot

GRID = list(product(range(5), repeat=3))
WEIGHTS = st.tuples(*[st.sampled_from([Fraction(1, 10**6), Fraction(1, 3), Fraction(1), Fraction(7001, 1000)])] * 3)


def holds(zone, point):
    return all(low <= value <= high for low, value, high in zip(zone.floors, point, zone.ceilings, strict=True))


@given(st.lists(st.sampled_from(GRID), max_size=6), st.permutations(range(3)))
def test_each_undominated_point_lies_in_exactly_one_zone(known, order):
    zones = [Zone([0] * 3, [4] * 3)]
    for point in known:
        zones = [part for zone in zones for part in zone.without(point, [True] * 3, order)]
    for point in GRID:
        dominated = any(all(a <= b for a, b in zip(other, point, strict=True)) for other in known)
        assert sum(holds(zone, point) for zone in zones) == (not dominated)


@given(WEIGHTS, st.sampled_from(GRID), st.sampled_from(GRID))
def test_clipping_keeps_every_better_point_and_the_aim_never_overstates(weights, floors, best):
    zone = Zone(list(floors), [4] * 3)
    better = [point for point in GRID if holds(zone, point) and dot(weights, point) < dot(weights, best)]
    zone.clip(weights, dot(weights, best), [True] * 3)
    aim = Aim.below(weights, zone)
    assert 1 <= max(aim.factors) <= 1000
    for point in better:
        assert holds(zone, point)
        assert aim.scale * dot(aim.factors, point) + aim.rest <= dot(weights, point)


def test_an_infinite_floor_empties_a_zone_that_has_no_ceiling():
    assert Zone([0, inf], [4, inf]).is_empty
    assert not Zone([0, 9], [4, inf]).is_empty

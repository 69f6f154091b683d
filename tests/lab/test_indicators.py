import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.indicators.igd_plus import IGDPlus
from scipy.spatial.distance import pdist, squareform

from alb.lab.indicators import Goal, Reference, coverage, measure, non_dominated

GOAL = Goal(("time", "cost"))
REFERENCE = Reference(GOAL.points([(10, 300), (20, 200), (30, 100)]), "proven")


def test_a_front_worked_by_hand():
    # Scaled, the reference is (0, 1), (0.5, 0.5), (1, 0) and the front (0.1, 1), (0.5, 0.5), (1, 0.25).
    found = measure(GOAL.points([(12, 300), (20, 200), (30, 150), (30, 150)]), GOAL, REFERENCE)
    ab, bc, ac = math.hypot(0.4, 0.5), math.hypot(0.5, 0.25), math.hypot(0.9, 0.75)
    raw_ab, raw_bc, raw_ac = math.hypot(8, 100), math.hypot(10, 50), math.hypot(18, 150)
    assert found == pytest.approx(
        {
            "nps": 3,
            "hypervolume": 0.4 * 0.1 + 0.5 * 0.6 + 0.1 * 0.85,
            "igd_plus": (0.1 + 0 + 0.25) / 3,
            "coverage": 1 / 3,
            "spacing": (ab - bc) / math.sqrt(3),  # of the distances ab, bc, bc
            "spacing_raw": (raw_ab - raw_bc) / math.sqrt(3),
            "diversification": math.sqrt(ac + ab + ac),
            "diversification_raw": math.sqrt(raw_ac + raw_ab + raw_ac),
            "mid": (math.hypot(0.1, 1) + math.hypot(0.5, 0.5) + math.hypot(1, 0.25)) / 3,
            "mid_raw": (math.hypot(2, 200) + math.hypot(10, 100) + math.hypot(20, 50)) / 3,
            "gap_pct": (20 + 0 + 50) / 3,
            "gap_pct.time": 20,
            "gap_pct.cost": 50,
        }
    )


def test_what_is_undefined_is_absent():
    assert measure(GOAL.points([]), GOAL, REFERENCE) == {}
    assert set(measure(GOAL.points([(1, 2), (2, 1)]), GOAL, None)) == {"nps", "diversification_raw"}
    assert not {"spacing", "diversification"} & set(measure(GOAL.points([(10, 300)]), GOAL, REFERENCE))
    assert coverage(REFERENCE.points, GOAL.points([])) is None


@pytest.mark.parametrize(
    ("reference", "front", "gap"),
    [
        (REFERENCE.points, [(10, 300), (30, 100)], 50 / 3),  # either end is 50% from the middle
        (REFERENCE.points, [(5, 150), (30, 110)], 10 / 3),  # two gains do not hide the miss
        (REFERENCE.points, [(10, 300), (15, 250), (20, 200), (30, 100)], 0),
        (REFERENCE.points, [(10, 300), (20, 180), (30, 100)], -5 / 3),  # 10% in one objective of two
        ([(10, 4), (20, 0)], [(10, 4), (20, 1)], 25 / 2),  # against 0, one move is a quarter of the range
        ([(10, 0)], [(10, 2)], 200),
    ],
)
def test_the_gap_of_a_front(reference, front, gap):
    for source, name in (("best known", "gap_pct"), ("pooled", "rpd_pct")):
        assert measure(GOAL.points(front), GOAL, Reference(GOAL.points(reference), source))[name] == pytest.approx(gap)


def test_a_miss_of_a_single_value_of_zero_has_a_gap():
    goal = Goal(("moves",))
    assert measure(goal.points([3]), goal, Reference.of_value(0, goal, "proven"))["gap_pct"] == 300


def test_weights_are_measured_against_the_reference_point_of_least_weighted_sum():
    goal = Goal(("time", "cost"), (1.0, 0.01))  # the reference's sums are 13, 22 and 31
    found = measure(goal.points([(12, 360)]), goal, REFERENCE)
    assert found == pytest.approx({"nps": 1, "gap_pct": 20, "gap_pct.time": 20, "gap_pct.cost": 20})


def test_an_objective_without_span_is_scaled_by_its_value():
    found = measure(GOAL.points([(10.5, 200)]), GOAL, Reference(GOAL.points([(10, 200)]), "pooled"))
    assert found["hypervolume"] == pytest.approx(1.05 * 1.1)


def test_float_noise_is_no_gap_but_a_tiny_weight_is():
    noisy = Reference(GOAL.points([(42.599999999999994, 795)]), "proven")
    found = measure(GOAL.points([(42.6, 795)]), GOAL, noisy)
    assert (found["gap_pct"], found["coverage"]) == (0, 1)
    goal = Goal(("time", "cost"), (1e-6, 1.0))
    assert measure(goal.points([(31, 100)]), goal, REFERENCE)["gap_pct"] > 0


fronts = st.lists(st.tuples(*[st.integers(0, 10)] * 3), min_size=3, max_size=12, unique=True)


@given(fronts, fronts)
def test_agreement_with_pymoo_scipy_and_counting_cells(ours, theirs):
    goal = Goal(("a", "b", "c"))
    # The corners make the reference span 0 to 10, so that a cell of the grid is 0.1 a side.
    reference = Reference(goal.points([*theirs, (0, 10, 10), (10, 0, 10), (10, 10, 0)]), "pooled")
    points = goal.points(ours)
    found = measure(points, goal, reference)
    cells = np.indices((11, 11, 11)).reshape(3, -1).T
    assert found["hypervolume"] == pytest.approx((points[:, None] <= cells).all(axis=2).any(axis=0).sum() / 1000)
    assert found["igd_plus"] == pytest.approx(IGDPlus(reference.points / 10)(points / 10))
    assert (found["rpd_pct"] <= 0) == (found["coverage"] == 1)
    best = non_dominated(reference.points)
    assert measure(best, goal, Reference(best, "proven"))["gap_pct"] == 0
    assert measure(best[1:], goal, Reference(best, "proven")).get("gap_pct", 1) > 0
    distances = squareform(pdist(points))
    assert found["spacing_raw"] == pytest.approx(np.sort(distances)[:, 1].std(ddof=1))
    assert found["diversification_raw"] == pytest.approx(math.sqrt(distances.max(axis=1).sum()))
    kept = {p for p in ours if not any(q != p and all(map(int.__le__, q, p)) for q in ours)}
    assert set(map(tuple, non_dominated(points))) == kept

from decimal import Decimal, localcontext
from fractions import Fraction
from math import ceil, prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import alb
from alb.core.errors import InputError
from alb.core.load import Load
from alb.line.solvers.fast.margin_rule import MarginRule
from alb.line.solvers.fast.margins import Margins
from alb.report.shown import Shown
from tests.support import instance

TOGETHER = {"stations": [{"tasks": ["1", "2"]}]}


def pair(**settings):
    """Together they take 10 with an sd of 5."""
    return instance({"time": [4, 6]}, amounts={"sd": [3, 4]}, **settings)


@pytest.mark.parametrize("algo", ["auto", "mip", "rkga"])
@pytest.mark.parametrize(("cycle_time", "stations"), [("20", 1), ("19.999999999", 2)])
def test_a_load_that_meets_the_takt_exactly_fits_and_no_longer_one(algo, cycle_time, stations):
    budget = {"generations": 5} if algo == "rkga" else {}
    assert alb.solve(pair(z=2, cycle_time=cycle_time), algo, **budget).points == [(stations,)]


def test_z_has_six_decimals_and_a_cycle_time_is_rounded_up():
    assert pair(reliability=0.95).check(TOGETHER).objectives["cycle_time"] == 10 + 5 * Fraction("1.644854")
    root = instance({"time": [4, 6]}, amounts={"variance": [1, 1]}, z=1)
    assert root.check(TOGETHER).objectives["cycle_time"] == Fraction("11.414214")


def test_the_spread_changes_nothing_until_it_is_asked_for():
    problem = pair(cycle_time=10)
    assert alb.solve(problem).points == [(1,)]
    assert "reliability=0.95" in " ".join(alb.problems.offers(problem))
    assert (
        problem.fingerprint()
        == instance({"time": [4, 6]}, cycle_time=10).fingerprint()
        != pair(cycle_time=10, z=0).fingerprint()
    )


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"reliability": 0.4}, "at least 0.5"),
        ({"reliability": 95}, "as in 0.95"),
        ({"reliability": 0.9, "z": 1}, "either reliability or z"),
        ({"z": 1, "load": "average"}, "load=average"),
    ],
)
def test_refusals(settings, words):
    with pytest.raises(InputError, match=words):
        pair(**settings)


def test_it_needs_spreads_for_every_model_and_a_problem_that_honours_it():
    with pytest.raises(InputError, match="needs a column sd or variance"):
        instance({"time": [4, 6]}, reliability=0.9)
    with pytest.raises(InputError, match="no sd:B"):
        instance({"time:A": [4], "time:B": [4]}, amounts={"sd:A": [1]}, reliability=0.9)
    with pytest.raises(InputError, match="reliability has no meaning for problem=uline; it belongs to line"):
        alb.read("uline5", reliability=0.9)


@pytest.mark.parametrize(
    "settings", [{}, {"reliability": 0.8}, {"reliability": 0.9, "max_parallel": 2, "parallel": "any"}]
)
def test_the_chances_agree_with_a_simulation(settings):
    rng = np.random.default_rng(1)
    means, spreads, cycles = rng.integers(10, 40, 14), rng.integers(1, 7, 14), 200_000
    problem = instance({"time": means.tolist()}, amounts={"sd": spreads.tolist()}, cycle_time=62, **settings)
    chosen, times = alb.solve(problem).chosen, rng.normal(means, spreads, (cycles, 14))
    in_time = np.array(
        [
            times[:, [int(task) - 1 for task in station["tasks"]]].sum(axis=1) <= 62 * station.get("operators", 1)
            for station in chosen.plan["stations"]
        ]
    )
    chances = Shown.of(problem, chosen).figures.chances
    assert chances == pytest.approx(in_time.mean(axis=1), abs=0.005) and min(chances) < 0.99
    assert prod(chances) == pytest.approx(in_time.all(axis=0).mean(), abs=0.005)
    if settings:
        assert min(chances) >= settings["reliability"] and chosen.figures["line_chance"] == pytest.approx(prod(chances))


@given(st.integers(0, 10**9), st.integers(-1, 1), st.fractions(0, 10**5, max_denominator=10**6))
def test_margins_are_exact_next_to_a_square(root, offset, factor):
    variance = max(0, root**2 + offset)
    with localcontext(prec=90):
        true = ceil(Fraction(Decimal(variance).sqrt()) * factor)
    margins = Margins(np.array([[variance]]), (factor**2,))
    assert Load(Fraction(), variance * factor**2).steps(Fraction(1)) == true
    if variance * margins.ratios[0].numerator < 1 << 110:
        assert MarginRule.of(margins).of_each(margins.variances, np.zeros(1, int)).item() == true


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 400)), min_size=1, max_size=7), st.integers(1, 90))
def test_the_sizes_of_a_load_that_fits_fit_too(tasks, capacity):
    times, variances = np.array(tasks).T * [[1000], [1000**2]]
    margins = Margins(variances[:, None], (Fraction(3),))
    sizes = margins.sizes(times[None, :, None], 1000 * capacity).ravel()
    for members in range(1 << len(tasks)):
        inside = [task for task in range(len(tasks)) if members >> task & 1]
        if (load := times[inside].sum() + margins.ticks(variances[inside].sum(), 0)) <= 1000 * capacity:
            assert sizes[inside].sum() <= load

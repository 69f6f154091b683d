import pytest

import alb
from alb.core.errors import InputError


def test_it_finds_the_proved_front_of_a_small_uline():
    problem = alb.read("uline7")
    assert alb.solve(problem, "sa", generations=700).points == alb.solve(problem, time_limit=600).points


def test_cooling_beats_a_walk_that_stays_hot():
    def cost(**heat):
        return alb.solve(alb.read("conveyor16b"), "sa", population=4, generations=1500, exchange=None, **heat).points[0]

    assert cost() < cost(first_heat=1000, last_heat=1000)


def test_a_counted_run_is_the_same_whatever_the_time_limit():
    first, second = (
        alb.solve(alb.read("conveyor16"), "sa", generations=90, exchange=10, time_limit=limit) for limit in (None, 500)
    )
    assert first.solutions == second.solutions != []
    assert first.evaluations == 32 * 91


@pytest.mark.parametrize(
    ("parameters", "words"),
    [({"generations": None, "stall": 5}, "cools over its budget"), ({"encoding": "stations"}, "no single moves")],
)
def test_refusals(parameters, words):
    with pytest.raises(InputError, match=words):
        alb.solve(alb.read("uline5"), "sa", **parameters)

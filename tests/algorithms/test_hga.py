import pytest

import alb
from alb.core.errors import InputError


def test_the_defaults_reach_the_optimum_of_conveyor6():
    assert alb.solve(alb.read("conveyor6"), "hga").points == [(829.5,)]


def test_the_embedded_lp_gives_the_same_run_as_the_closed_form():
    small = {"population": 10, "generations": 8, "phase_stall": [1, 1, 1]}
    closed, embedded = (
        alb.solve(alb.read("conveyor6"), "hga", encoding=name, **small) for name in ("segments", "segments-lp")
    )
    assert closed.solutions == embedded.solutions != []


def test_each_phase_ends_after_its_own_stall():
    frozen = {"population": 10, "crossover_rate": 0, "mutation_rate": 0, "phase_stall": [2, 3, 4]}
    assert alb.solve(alb.read("conveyor4"), "hga", starts=1, **frozen).evaluations == 10 * (1 + 2 + 3 + 4)
    assert alb.solve(alb.read("conveyor4"), "hga", starts=2, **frozen).evaluations == 100 + 10 * (1 + 3 + 4)


@pytest.mark.parametrize(
    ("case", "parameters", "words"),
    [
        ("uline5", {}, "does not run on problem=uline"),
        ("conveyor4", {"encoding": "keys"}, "no phases"),
        ("conveyor4", {"phase_stall": [5]}, "each of the 3 phases"),
        ("conveyor4", {"starts": None}, "nothing would end this run"),
    ],
)
def test_refusals(case, parameters, words):
    with pytest.raises(InputError, match=words):
        alb.solve(alb.read(case), "hga", **parameters)

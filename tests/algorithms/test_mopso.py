import numpy as np
import pytest

import alb
from alb import algorithms
from alb.algorithms.population import Population
from alb.core.encoding import Scores
from alb.core.errors import InputError

# With two divisions, the first three points share a cell and the last has one to itself.
FRONT = np.array([[0.0, 10], [1, 9], [2, 8], [10, 0]])


def swarm(**parameters):
    return algorithms.build(algorithms.defaults("mopso") | {"divisions": 2} | parameters)


def test_the_repository_is_thinned_in_its_fullest_cell():
    points = np.vstack((FRONT, [[10, 0], [11, 1], [-5, -5]]))  # a copy, a dominated point and an invalid one
    candidates = Population(np.arange(7)[:, None], Scores(points, np.array([0, 0, 0, 0, 0, 0, 1.0])))
    for seed in range(10):
        rng = np.random.default_rng(seed)
        assert sorted(swarm(repository=9).stocked(candidates, rng).genomes.ravel()) == [0, 1, 2, 3]
        crowded, lone = sorted(swarm(repository=2).stocked(candidates, rng).genomes.ravel())
        assert (crowded < 3, lone) == (True, 3)


def test_a_cell_leads_in_inverse_proportion_to_its_members():
    guides = swarm(population=20_000).guides(FRONT, np.random.default_rng(1))
    assert np.bincount(guides) / 20_000 == pytest.approx([1 / 12, 1 / 12, 1 / 12, 3 / 4], abs=0.01)


def test_it_finds_the_proved_front_of_a_small_uline():
    problem = alb.read("uline7")
    assert alb.solve(problem, "mopso", generations=100).points == alb.solve(problem, time_limit=600).points


def test_flying_beats_standing_still():
    still = {"personal_learning": 0, "global_learning": 0}
    flown, stood = (alb.solve(alb.read("conveyor48"), "mopso", generations=60, **pulls) for pulls in ({}, still))
    assert flown.points < stood.points


def test_an_encoding_without_keys_is_refused():
    with pytest.raises(InputError, match=r"algo\.encoding=keys"):
        alb.solve(alb.read("uline5"), "mopso", encoding="stations")

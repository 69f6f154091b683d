"""`alb.toolbox`, in DEAP's own loops."""

import random

import pytest
from deap import algorithms, tools

import alb
from alb import problems
from tests.support import instance
from tests.test_matrix import proved_front, small


def evolved(problem, **options):
    with alb.toolbox(problem, **options) as run:
        population, _ = algorithms.eaMuPlusLambda(
            run.toolbox.population(n=30), run.toolbox, 30, 30, 0.6, 0.4, 25, verbose=False
        )
    return population, run.result


@pytest.mark.parametrize("encoding", [None, "keys"])
@pytest.mark.parametrize("kind", problems.names())
def test_deaps_loop_finds_a_proved_point_of_every_problem(kind, encoding):
    state = random.getstate()
    population, result = evolved(small(kind), encoding=encoding)
    assert random.getstate() == state
    assert set(result.points) & set(proved_front(kind))
    assert (result.status, result.evaluations) == ("feasible", 30 * 26)
    assert evolved(small(kind), encoding=encoding)[0] == population


def test_easimple_with_a_hall_of_fame_and_weights():
    best = tools.HallOfFame(1)
    with alb.toolbox(alb.read("case1", stations=2, weights={"cycle_time": 1, "cost": 2})) as run:
        algorithms.eaSimple(run.toolbox.population(n=40), run.toolbox, 0.7, 0.3, 20, halloffame=best, verbose=False)
    assert (best[0].fitness.values, run.result.points) == ((600 + 2 * 700,), [(600, 700)])


def test_a_solve_inside_the_block_leaves_its_stream_alone():
    def draw(interrupt, seed=1):
        with alb.toolbox(alb.read("case1"), seed=seed):
            if interrupt:
                alb.solve(alb.read("case1"), "nsga2", generations=2)
            return random.random()

    assert draw(True) == draw(False) != draw(False, seed=2)


def test_the_plans_outlive_a_fault_in_the_users_loop():
    with pytest.raises(KeyError), alb.toolbox(alb.read("case1")) as run:
        values = run.toolbox.evaluate(run.toolbox.individual())
        with pytest.raises(alb.InputError, match="once the"):
            _ = run.result
        raise KeyError
    assert (run.result.points, run.result.interrupted) == ([values], True)


def test_a_line_with_no_plan_is_refused():
    with pytest.raises(alb.InputError, match="no plan exists"), alb.toolbox(instance({"time": [9]}, cycle_time=5)):
        pass

import _thread
import subprocess
import sys
import time
from dataclasses import dataclass
from fractions import Fraction

import pytest

import alb
from alb.core.front import InvalidPlanError
from alb.core.run import Limits
from alb.solve import solve_with
from tests.support import ROOT, instance, plan_of

TYPES = {"I": [4, 4], "II": [6, 6]}
COSTS = {"I": 5, "II": 2}


@dataclass
class Offering:
    """Offers a plan for each crew, with task 1 at the first station and task 2 at `second`."""

    crews: list
    second: int = 1
    interrupt: bool = False

    def solve(self, problem, run):
        for crew in self.crews:
            run.offer(plan_of(problem, [0, self.second], crew))
        if self.interrupt:
            _thread.interrupt_main()
            while not run.should_stop():
                time.sleep(0.01)


def offered(algorithm, **settings):
    return solve_with(
        instance(TYPES, worker_cost=COSTS, stations=2, **settings), "offering", algorithm, Limits(time_limit=60)
    )


def test_only_distinct_non_dominated_plans_are_reported():
    result = offered(Offering([[0, 1], [0, 0], [1, 1], [1, 1]]))
    assert (result.status, result.points) == ("feasible", [(4, 10), (6, 4)])


def test_prefer_chooses_from_the_front_and_weights_leave_one_plan():
    both = Offering([[0, 0], [1, 1]])
    assert offered(both, prefer={"cost": 2, "cycle_time": 1}).chosen.objectives["cost"] == 4
    assert offered(both, prefer={"cost": 1, "cycle_time": 2}).chosen.objectives["cost"] == 10
    assert offered(both, weights={"cost": 1e-20, "cycle_time": 1}).points == [(4, 10)]


def test_an_invalid_plan_is_never_reported():
    with pytest.raises(InvalidPlanError, match="takes 8, more than the cycle time of 7"):
        offered(Offering([[0, 0]], second=0), cycle_time=7)


def test_finding_nothing_proves_nothing():
    assert offered(Offering([])).status == "unknown"


def test_ctrl_c_keeps_the_plans_so_far():
    result = offered(Offering([[0, 0]], interrupt=True))
    assert (result.interrupted, result.status, result.points) == (True, "feasible", [(4, 10)])


def test_decimals_are_exact():
    result = alb.solve(instance({"time": [0.1, 0.2]}, cycle_time=0.3))
    assert result.chosen.objectives == {"stations": 1, "cycle_time": Fraction(3, 10)}


def test_a_cycle_time_from_available_time_is_not_rounded():
    assert alb.solve(instance({"time": ["10/3", "10/3"]}, available_time=20, units=3)).points == [(1,)]


def test_average_load_lets_a_rare_model_run_over():
    times = {"time:A": [2, 2], "time:B": [6, 6]}
    assert alb.solve(instance(times, cycle_time=6)).points == [(2,)]
    assert alb.solve(instance(times, cycle_time=6, load="average", demand={"A": 3, "B": 1})).points == [(1,)]


def test_loads_are_evened_out_after_the_search():
    # Filling stations in turn gives 10 and 2.
    chosen = alb.solve(instance({"time": [2] * 6}, cycle_time=10)).chosen
    assert (chosen.objectives["cycle_time"], chosen.figures["smoothness"]) == (6, 0)


def test_a_mistyped_parameter_is_refused():
    with pytest.raises(alb.InputError, match=r"Did you mean algo\.population"):
        alb.solve(alb.read("case1"), "nsga2", populaton=10)


def test_the_python_interface_loads_neither_hydra_nor_mlflow():
    script = (
        "import alb, sys; print(alb.solve(alb.read('case1')).points, {'hydra', 'mlflow', 'pandas'} & set(sys.modules))"
    )
    printed = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert printed.stdout == "[(420.0, 1050.0), (480.0, 1000.0), (600.0, 950.0)] set()\n"

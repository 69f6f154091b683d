import shlex
from pathlib import Path

import numpy as np
import pytest

import alb
from alb.core.result import Result, Solution
from experiments.papers.anova import two_way
from experiments.papers.conveyor import TABLE_6
from experiments.papers.other_readings import READINGS, written
from experiments.papers.protocol import Protocol, Reproduction, control
from experiments.papers.verdicts import judge, published


def test_the_anova_of_table_6_gives_the_papers_p_values():
    assert [p for _, p in two_way(TABLE_6)] == pytest.approx([0.776, 0.349, 0.95], abs=0.005)


def test_an_additive_effect_is_found_and_no_other():
    data = np.arange(3)[:, None, None] + np.zeros((3, 2, 1)) + np.array([-0.1, 0.1])
    (share, p), *others = two_way(data)
    assert (share, p < 1e-5) == (pytest.approx(8 / 8.12), True)
    assert [p for _, p in others] == pytest.approx([1, 1])


def test_the_published_rows():
    rows = published()
    assert (sum(row.is_comparable for row in rows), sum(not row.is_comparable for row in rows)) == (157, 62 + 12)


def run(status, points=(), bounds=None, **settings):
    solutions = [Solution({"cycle_time": cycle_time, "cost": cost}, {}) for cycle_time, cost in points]
    return Result(alb.read("case1", **settings), "auto", 1, 0.0, 0, status, bounds or {}, solutions)


@pytest.mark.parametrize(
    ("evidence", "verdict"),
    [
        (run("feasible", [(500, 1000)]), "matched"),
        (run("feasible", [(500, 1000), (480, 1000)]), "improved"),
        (run("feasible", [(510, 1000)]), "open"),
        (run("optimal", [(510, 1000)]), "inconsistent"),
        (run("optimal", [(600, 950)], weights={"cost": 1}), "open"),
        (run("feasible", [(510, 1000)], {"cycle_time": 500}), "open"),
        (run("feasible", [(510, 1000)], {"cycle_time": 501}), "inconsistent"),
        (run("feasible", [(500, 1050)], {"cost": 1001}, cycle_time=500), "inconsistent"),
        (run("infeasible", cycle_time=500), "inconsistent"),
        (run("infeasible", cycle_time=499), "open"),
    ],
)
def test_a_verdict_needs_a_plan_or_a_proof(evidence, verdict):
    assert judge((500, 1000), [evidence])[0] == verdict


def test_a_plan_that_contradicts_a_proof_is_no_verdict():
    with pytest.raises(RuntimeError, match="and yet"):
        judge((500, 1000), [run("infeasible"), run("feasible", [(500, 1000)])])


@pytest.fixture
def reproduction(tmp_path):
    return Reproduction("test", Protocol(out=str(tmp_path / "with space"), track=False))


def test_a_doubt_makes_a_failed_claim_undecided_and_leaves_one_that_holds(reproduction):
    reproduction.claim("first", False, "seen")
    reproduction.claim("second", False, "seen", doubt="our data")
    reproduction.claim("third", True, "seen", doubt="our data")
    reproduction.write()
    rows = [
        line.split(" | ") for line in Path(reproduction.folder, "report.md").read_text().splitlines() if "seen" in line
    ]
    assert [(verdict, "our data" in rest) for _, verdict, rest in rows] == [
        ("does not hold", False),
        ("undecided", True),
        ("holds", False),
    ]


def test_the_model_has_no_start_and_the_control_has_the_same_budget(reproduction):
    jobs = {"model": (f"case=case1 {reproduction.model}", 1), "moga": ("experiment=hierarchical-moga-case1", 3)}
    runs = reproduction.run(jobs, first_seed=7)
    (sampled,) = reproduction.run({"": (f"case=case1 {control(runs['moga'])}", 1)})[""]
    assert (runs["model"][0].status, runs["model"][0].settings["algo"]["start_evaluations"]) == ("optimal", 0)
    assert [(run.seed, run.evaluations) for run in runs["moga"]] == [(7, 1010), (8, 1010), (9, 1010)]
    assert (sampled.algo, sampled.evaluations, sampled.settings["algo"]["encoding"]) == ("random", 1010, "stations")


def test_a_row_of_case2_is_feasible_only_without_one_arc(reproduction):
    (changed,) = shlex.split(written(reproduction, READINGS[0]))
    without, transcribed = (alb.solve(alb.read(case, stations=4), time_limit=600) for case in (changed, "case2"))
    assert judge((465, 1250), [without])[0] in ("matched", "improved")
    assert judge((465, 1250), [transcribed])[0] == "inconsistent"

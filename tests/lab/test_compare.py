import csv
from pathlib import Path

import pytest

import alb as package
from alb.core.result import Result, Solution
from alb.io.results import result_as_json
from alb.lab import comparison_tables as tables
from alb.lab.document import Best, Grid, as_csv
from alb.lab.records import grouped
from tests.lab.toys import alb, toy, tracked


def test_an_experiment_from_the_store_to_its_report_and_back(capsys, real_figures):
    words = toy("case=case1", "objectives=[cycle_time]", "experiment_name=a/b")
    alb("-m", *words, "stations=6,7", "algo.care=0.0,1.0", "seed=1,2")
    alb(*words, "stations=6", "algo.care=1.0", "seed=2")
    assert alb("compare", "a/b", "out=seen") == 0
    assert "1 runs are left out: each repeats" in capsys.readouterr().err
    runs = {run.info.run_id: run.data for run in tracked("a/b")}
    rows = [
        row for row in csv.DictReader(Path("seen/runs.csv").read_text().splitlines()) if row["indicator"] == "rpd_pct"
    ]
    assert len(rows) == 8
    assert {row["instance"] for row in rows} == {"case1 stations=6", "case1 stations=7"}
    for row in rows:
        logged = runs[row["run_id"]]
        best = min(run.metrics["cycle_time"] for run in runs.values() if run.params["stations"] == row["instance"][-1])
        assert (
            float(row["value"])
            == logged.metrics["rpd_pct"]
            == pytest.approx(100 * (logged.metrics["cycle_time"] / best - 1))
        )
        assert (logged.tags["alb.reference"], logged.tags["method"]) == ("pooled", row["method"])
    assert "| cuts care=1.0 | 2 | **0 (0)** |" in Path("seen/report.md").read_text()
    assert r"\textbf{0 (0)}" in Path("seen/tables.tex").read_text()
    assert Path("seen/report.html").read_text().count("<img") == 5
    assert len(list(Path("seen").glob("*convergence-evaluations.pdf"))) == 2
    with pytest.raises(package.InputError, match="Did you mean a/b"):
        alb("compare", "a/bb")


def test_without_a_store_none_is_made():
    with pytest.raises(package.InputError, match="no runs are tracked here"):
        alb("compare", "alb")
    assert not list(Path().iterdir())


def groups_of(*runs, stations=7):
    """From (algo, seed, points, changes) on an instance with no known front."""
    instance = package.read("case1", stations=stations)

    def document(algo, seed, points, evaluations=100, seconds=1.0, status="feasible", **settings):
        solutions = [Solution(dict(zip(instance.objectives, point, strict=True)), {}) for point in points]
        return result_as_json(Result(instance, algo, seed, seconds, evaluations, status, {}, solutions, [], settings))

    return grouped(("", document(*run[:3], **(run[3] if len(run) > 3 else {}))) for run in runs)


def test_the_pooled_front_the_coverage_matrix_and_the_tests():
    good, poor = [(1, 4), (2, 2), (4, 1)], [(1, 4), (3, 3)]
    (group,) = groups_of(*((algo, seed, front) for seed in range(5) for algo, front in (("a", good), ("b", poor))))
    assert group.reference.points.tolist() == [[1, 4], [2, 2], [4, 1]]
    assert tables.coverage_matrix(group).rows == [["a", "–", "1"], ["b", "0.3333", "–"]]
    assert [(row[0], row[5]) for row in tables.pair_tests(group).rows] == [(n, "a") for n in tables.tested(group)]
    assert [isinstance(row[2], Best) for row in tables.medians(group).rows] == [True, False]
    assert tables.cautions([group]) == []


def test_a_report_on_fronts_with_a_method_that_finds_nothing(real_figures):
    from alb.lab.compare import report

    groups = groups_of(("$a$ <b>", 1, [(1, 2), (2, 1)]), ("b", 1, []))
    files = report("<script>", groups, tables.cautions(groups))
    page = files["report.html"].decode()
    assert "1 runs have no plan" in page
    assert "too few seeds" in page
    assert "<script>" not in page
    assert "$a$ &lt;b&gt;" in page
    assert any(name.endswith("fronts.pdf") for name in files)


@pytest.mark.parametrize(
    ("first", "second", "differ"),
    [
        ({}, {"evaluations": 105}, False),
        ({}, {"evaluations": 200}, True),
        ({"time_limit": 1}, {"time_limit": 1, "evaluations": 0}, False),
        ({"time_limit": 1}, {"time_limit": 1, "evaluations": 0, "seconds": 0.1, "status": "optimal"}, False),
        ({"time_limit": 1}, {"time_limit": 1, "evaluations": 5, "seconds": 0.1}, True),
        ({"time_limit": 1}, {"time_limit": 2, "evaluations": 0, "seconds": 2}, True),
    ],
)
def test_the_budget_warning(first, second, differ):
    groups = groups_of(("a", 1, [(1, 1)], first), ("b", 1, [(1, 1)], second))
    assert any("budgets differ" in warning for warning in tables.cautions(groups)) == differ


def test_names_stay_text():
    grid = Grid("50% & more", ["a|b"], [["x_1 {*}"]])
    assert r"50\% \& more" in grid.latex()
    assert r"x\_1 \{{*}\}" in grid.latex()
    assert r"| a\|b |" in grid.markdown()
    assert as_csv(["name", "value"], [["=1+1", -1.5]]) == b"name,value\n'=1+1,-1.5\n"

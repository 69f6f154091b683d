import csv
import math
import re
from pathlib import Path

import numpy as np
import pytest

import alb as package
from alb.core.result import Moment, Result, Solution
from alb.io.results import result_as_json
from alb.lab import comparison_tables as tables
from alb.lab.answer import answer
from alb.lab.compare import report
from alb.lab.comparison_plots import hypervolumes_at, seed_quartiles
from alb.lab.document import Best, Document, Grid, as_csv
from alb.lab.records import grouped
from alb.lab.standings import target_seconds
from alb.lab.store import open_store
from tests.lab.toys import alb, toy, tracked


def test_an_experiment_from_the_store_to_its_report_and_back(capsys):
    words = toy("case=case1", "objectives=[cycle_time]", "experiment_name=a/b")
    alb("-m", *words, "stations=6,7", "algo.care=0.0,1.0", "seed=1,2")
    alb(*words, "stations=6", "algo.care=1.0", "seed=2")
    open_store().amend(tracked("a/b")[0].info.run_id, {"rpd_pct": 77})  # as another definition left it
    capsys.readouterr()
    assert alb("compare", "a/b", "out=seen") == 0
    out, err = capsys.readouterr()
    assert out.startswith("No method is shown to be the best on the 2 instances: there are too few instances and seeds")
    assert "1 runs are left out: each repeats" in err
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
    assert Path("seen/report.html").read_text().count("<img") == 8
    assert len(list(Path("seen").glob("*convergence-evaluations.pdf"))) == 2
    assert Path("seen/effect-care.pdf").exists()
    with pytest.raises(package.InputError, match="Did you mean a/b"):
        alb("compare", "a/bb")


def test_the_current_version_of_a_table_is_the_files_and_not_the_last_that_ran(capsys, monkeypatch):
    monkeypatch.setattr("alb.lab.compare.report", lambda *_: {})
    for time in (5, 6):
        Path("line.csv").write_text(f"task,time,predecessors\na,{time}\nb,4,a\n")
        alb(*toy("line.csv", "stations=2"))
    Path("line.csv").write_text("task,time,predecessors\na,5\nb,4,a\n")
    alb("compare", "alb")
    assert [run.data.tags["instance"].split()[-1] for run in tracked()] == ["(outdated)", "(current)"]
    assert "(current) is what" in capsys.readouterr().err
    Path("line.csv").unlink()
    alb("compare", "alb")
    assert capsys.readouterr().err.count("was last run at") == 2


def test_without_a_store_none_is_made():
    with pytest.raises(package.InputError, match="no runs are tracked here"):
        alb("compare", "alb")
    assert not list(Path().iterdir())


def document(instance, algo, seed, points, evaluations=100, seconds=1.0, status="feasible", growth=(), **settings):
    solutions = [Solution(dict(zip(instance.objectives, point, strict=True)), {}) for point in points]
    history = [Moment(0.1, 1, each.objectives) for each in solutions[:1]]
    result = Result(instance, algo, seed, seconds, evaluations, status, {}, solutions, history, settings, growth=growth)
    return "", result_as_json(result)


def groups_of(*runs):
    """From (algo, seed, points, changes) on an instance with no known front."""
    instance = package.read("case1", stations=7)
    return grouped(document(instance, *run[:3], **(run[3] if len(run) > 3 else {})) for run in runs)


def groups_with(*instances, changes=lambda place, algo: {}):
    """From each instance's cycle times, by algorithm and seed. None is a run without a plan."""
    lines = [package.read("case1", stations=7 + place, objectives=["cycle_time"]) for place in range(len(instances))]
    return grouped(
        document(lines[place], algo, seed, [[value]] if value else [], **changes(place, algo))
        for place, values in enumerate(instances)
        for algo in values
        for seed, value in enumerate(values[algo])
    )


LOW, HIGH = [100, 101, 102, 103, 104], [105, 106, 107, 108, 109]


@pytest.mark.parametrize(
    ("instances", "words"),
    [
        # Two of the 252 ways to split ten runs are so extreme.
        (
            [{"a": HIGH, "b": LOW}],
            "b is the best of the 2 methods on case1. b is better than a (p = 0.0079): "
            "its median rpd_pct is 2 against 7.",
        ),
        ([{"a": LOW[:3], "b": HIGH[:3]}], "shown to be the best on case1: there are too few seeds to tell."),
        ([{"a": LOW, "b": LOW}], "a cannot be told apart from b (p = 1, not below 0.05)"),
        ([{"a": [7], "b": [7]}] * 2, "It is a tie on the 2 instances."),
        ([{"a": [7, 7, 7], "b": [7, 7, None]}] * 2, "No method is shown to be the best"),
        ([{"a": [7] * 5, "b": [7] * 5, "c": [8] * 5}], "On case1, a is better than c; it ties with b."),
        ([{"a": [1, *[None] * 9], "b": HIGH * 2}], "b is better than a"),
        ([{"a": [None], "b": [None]}], "No run found a plan on case1."),
        ([{"a": LOW}], "Only a ran"),
        ([{"a": LOW}, {"b": LOW}], "No instance was run by every method"),
        ([{"a": LOW, "b": HIGH}, {"a": LOW}], "on case1 stations=7, the one instance that every method ran."),
        ([{"a": LOW, "b": HIGH}] * 2, "a is better than b (p ≤ 0.0079 on each instance; they are too few"),
        ([{"a": LOW, "b": HIGH}, {"a": HIGH, "b": LOW}], "single instances, it wins 1 and loses 1."),
        # Two of the 64 ways to sign six differences.
        (
            [{"a": [100 + miss], "b": [100]} for miss in range(1, 7)],
            "b is better than a (p = 0.031): its median rpd_pct is better on 6 of the instances and worse on 0, "
            "and its median gap averages 0% against 3.5%.",
        ),
    ],
)
def test_the_answer(instances, words):
    said = " ".join(answer(groups_with(*instances)))
    assert words in said
    assert "budgets" not in said


def test_the_headline_names_the_rival_with_another_budget():
    runs = {"a": LOW, "b": HIGH, "c": HIGH}
    groups = groups_with(runs, changes=lambda _, algo: {"evaluations": 10 if algo == "c" else 100})
    assert answer(groups)[0].endswith("the budgets were unequal between a and c.")


def test_fronts_too_poor_for_any_hypervolume_are_no_tie():
    fronts = {"a": [(10, 11), (11, 10)], "b": [(20, 20)], "c": [(30, 30)]}
    (group,) = groups_of(*((algo, seed, front) for algo, front in fronts.items() for seed in range(5)))
    assert [each.winner for each in group.contrasts] == ["a", "a", "b"]


def test_the_table_of_instances_by_methods():
    (grid,) = tables.by_instance(groups_with({"a": [10, 12, 17], "b": [9, None], "c": [None]}, {"a": [5]}))
    assert [row[3:] for row in grid.rows] == [
        ["10", "13", "3.61", "9", "9 (1/2)", "–", "–", "0/1", "–"],  # the variance of a is (9 + 1 + 16) / 2
        ["5", "5", *["–"] * 7],
    ]
    assert [cell for cell in grid.rows[0] if isinstance(cell, Best)] == ["13"]
    assert r"\cmidrule(lr){4-6}\cmidrule(lr){7-9}\cmidrule(lr){10-12}" in grid.latex("any")


def test_a_setting_that_follows_the_instance_is_named():
    groups = groups_with({"a": [1]}, {"a": [1]}, changes=lambda place, _: {"population": 20 + place})
    (warning,) = tables.cautions(groups)
    assert warning.endswith("population differs between the instances: 20 on case1 stations=7; 21 on case1 stations=8")


def test_the_effect_of_a_parameter_is_averaged_over_the_instances_seed_by_seed():
    groups = groups_with({"a": [100, 110, 120]}, {"a": [100, 130, None]})
    assert seed_quartiles(groups, "a") == pytest.approx([0, 20, math.nan], nan_ok=True)


def test_a_fronts_hypervolume_over_time_and_its_time_to_the_reference():
    whole, growth = [(1, 3), (2, 2), (3, 1)], [[0.1, 10, 1, 3], [0.2, 20, 3, 1], [0.4, 30, 2, 2]]
    (group,) = groups_of(("a", 1, whole, {"growth": growth}), ("a", 2, whole[:1]), ("old", 1, whole))
    # Scaled, the points are (0, 1), (1, 0) and (0.5, 0.5).
    volumes = hypervolumes_at(np.array([5, 10, 25, 30]), group.records[0], "evaluations", group.reference)
    assert volumes == pytest.approx([0, 0.11, 0.21, 0.46])
    assert [target_seconds(group, each) for each in group.methods.values()] == [0.4 + 1, 1]


def test_the_pooled_front_the_coverage_matrix_and_the_tests():
    good, poor = [(1, 4), (2, 2), (4, 1)], [(1, 4), (3, 3)]
    (group,) = groups_of(*((algo, seed, front) for seed in range(5) for algo, front in (("a", good), ("b", poor))))
    assert group.reference.points.tolist() == [[1, 4], [2, 2], [4, 1]]
    assert next(tables.coverage_matrix(group)).rows == [["a", "–", "1"], ["b", "0.3333", "–"]]
    assert [(row[0], row[5]) for row in tables.pair_tests(group).rows] == [(n, "a") for n in tables.tested(group)]
    assert [isinstance(row[2], Best) for row in tables.medians(group).rows] == [True, False]
    assert tables.cautions([group]) == []


def test_a_report_on_fronts_with_a_method_that_finds_nothing(real_figures):
    front, growth = [(1, 2), (2, 1)], [[0.1, 1, 1, 2], [0.2, 2, 2, 1]]
    groups = groups_of(("$a$ <b>", 1, front, {"growth": growth}), ("b", 1, []), ("old", 1, front))
    files = report("<script>", groups, tables.cautions(groups))
    page = files["report.html"].decode()
    assert "1 runs have no plan" in page
    assert "too few seeds" in page
    assert "Convergence leaves out old:" in page
    assert page.count("<dt>hypervolume<dd>") == 1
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
    assert r"50\% \& more" in grid.latex("any")
    assert r"x\_1 \{{*}\}" in grid.latex("any")
    assert r"| a\|b |" in grid.markdown()
    assert as_csv(["name", "value"], [["=1+1", -1.5]]) == b"name,value\n'=1+1,-1.5\n"


def test_each_latex_table_fits_a_page_and_has_a_label_of_its_own():
    paper = Document("")
    for rows, label in ((41, "medians max:é}"), (1, "medians max"), (1, "medians max 2")):
        paper.grid(Grid("", ["a"], [["1"]] * rows, label))
    labels = re.findall(r"label{tab:(.*)}", paper.files()["tables.tex"].decode())
    assert labels == ["medians-max", "medians-max:2", "medians-max:3", "medians-max-2"]

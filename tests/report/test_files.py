import csv
import dataclasses

import openpyxl
import pytest

import alb
from alb.report import page_data
from alb.report.audit import audit
from alb.report.files import write_reports
from alb.report.today import Changes
from tests.report.results import EXAMPLE, KINDS, cut, hostile, result_of, sample
from tests.support import instance


@pytest.mark.parametrize("kind", KINDS)
def test_a_written_plan_checks_to_the_figures_of_its_run(tmp_path, kind):
    result = sample(kind)
    write_reports(result, tmp_path)
    for name, settings in (("plan.xlsx", {}), ("plan.csv", result.instance.stated_settings())):
        setups = {"setups": tmp_path / "plan.xlsx"} if settings and kind == "setups" else {}
        found = audit(str(tmp_path / name), settings | setups)
        assert found.violations == []
        assert found.instance.stated_settings() == result.instance.stated_settings()
        assert found.shown.objectives == result.chosen.objectives
        assert found.shown.figures == pytest.approx(result.chosen.figures)


def test_names_stay_text(tmp_path):
    result = hostile(tmp_path)
    write_reports(result, tmp_path)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert [cell.value for cell in book["Plan"]["C"]][1:] == list(result.instance.case.table.names)
    with (tmp_path / "plan.csv").open(newline="") as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell.startswith(("=", "@"))]
    for name in ("plan.xlsx", "plan.csv"):
        assert alb.read(tmp_path / name).case.table == result.instance.case.table


def test_empty_stations_fractions_and_long_settings_survive(tmp_path):
    count = 3000
    apart = [[str(task), str(count)] for task in range(1, count)]
    problem = instance({"time": ["1/7"] * count}, stations=3, apart=apart, pinned={str(count): 3})
    stations = [{"tasks": list(problem.line.tasks[:-1])}, {"tasks": []}, {"tasks": [str(count)]}]
    result = result_of(problem, [{"stations": stations}])
    write_reports(result, tmp_path)
    found = audit(str(tmp_path / "plan.xlsx"), {})
    assert (found.instance.fingerprint(), found.shown.plan) == (problem.fingerprint(), result.chosen.plan)


def test_without_a_plan_the_report_says_why(tmp_path):
    result = dataclasses.replace(sample("simple"), status="infeasible", solutions=[], reasons=["task 12 takes 75"])
    (path,) = write_reports(result, tmp_path)
    assert "No plan exists" in path.read_text() and "task 12 takes 75" in path.read_text()


def test_the_tasks_that_move():
    problem = alb.read(EXAMPLE, cycle_time=70)
    plan = problem.plan_from(problem.case.today)
    plan["stations"][2]["tasks"].insert(0, plan["stations"][1]["tasks"].pop())
    assert Changes.of(problem, plan, problem.view(plan)).moves.rows == (("7", "Place motor in base", "2", "3"),)


def test_a_large_front_keeps_every_point_and_its_ends_in_full(monkeypatch):
    monkeypatch.setattr(page_data, "MOST_MARKS", 3000)
    result = sample("workers")
    data = page_data.page_data(result)
    assert len(data["plans"]) < len(data["points"]) == len(result.solutions)
    assert data["chosen"] in data["plans"]
    drawn = [data["points"][number] for number in data["plans"]]
    assert list(map(min, zip(*drawn, strict=True))) == list(map(min, zip(*result.points, strict=True)))


def test_an_unusable_station_column_does_not_cost_the_report(tmp_path):
    (tmp_path / "t.csv").write_text("task,time,station\n1,5,1\n2,5,tbd\n")
    problem = alb.read(tmp_path / "t.csv", cycle_time=10, precedence="none")
    assert "'tbd'" in page_data.page_data(result_of(problem, [cut(problem, 1)]))["today"]["unreadable"]


@pytest.mark.parametrize("name", ["operation_{}", "fit the part with the number {} to the left of the frame"])
def test_thousands_of_predecessors_survive_the_workbook_and_the_csv(name, tmp_path):
    ids = [name.format(number) for number in range(1, 2501)]
    rows = [*({"task": task, "time": 1} for task in ids), {"task": "close", "time": 1, "predecessors": ids}]
    line = alb.read(rows, cycle_time=5000, apart=[[task, "close"] for task in ids[:1500]])
    alb.solve(line, "lcr").save(tmp_path)
    for found in (audit(str(tmp_path / "plan.xlsx"), {}), audit(str(tmp_path / "plan.csv"), line.stated_settings())):
        assert (found.violations, len(found.instance.line.arcs)) == ([], len(ids))
        assert found.instance.stated_settings() == line.stated_settings()

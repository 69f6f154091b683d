import dataclasses
from fractions import Fraction
from math import sqrt

import alb
from alb.report.figures import Figures, assurance, headline
from alb.report.terminal import summary
from tests.report.results import cut, result_of
from tests.support import instance


def figures_of(problem, stations):
    plan = cut(problem, stations)
    return Figures.of(problem.view(plan), problem.check(plan).objectives)


def test_figures_worked_by_hand():
    figures = figures_of(instance({"time": [6, 9, 5]}, cycle_time=10), 3)
    assert (figures.efficiency, figures.idle) == (Fraction(20, 30), 10)
    assert (figures.smoothness, figures.bottlenecks) == (sqrt(3**2 + 4**2), [2])
    assert headline(figures) == "3 stations can finish a unit every 9, within the takt time of 10."


def test_models_are_weighted_by_demand():
    figures = figures_of(instance({"time:A": [8, 4], "time:B": [4, 0]}, stations=2, demand={"A": 3, "B": 1}), 2)
    assert (figures.means, figures.efficiency) == ([7, 3], Fraction(10, 16))


def test_a_line_that_misses_the_takt_is_rated_at_its_own_pace():
    figures = figures_of(instance({"time": [12, 6]}, cycle_time=10), 2)
    assert figures.efficiency == Fraction(18, 24)
    assert "misses the takt" in headline(figures)


def test_only_a_proof_is_called_one():
    problem = instance({"time": [6, 9, 5]}, stations=2)
    result = result_of(problem, [cut(problem, 2)], bounds={"cycle_time": 10})
    assert "not proved best. Cycle time: no plan gets below 10, so 14 is at most 40.0% above" in summary(result)
    assert "no bound" in assurance(dataclasses.replace(result, bounds={}))
    assert assurance(dataclasses.replace(result, status="optimal")).startswith("Proved best")


def test_a_proof_on_a_table_with_no_precedence_says_so():
    for arcs, said in (((), True), ([(1, 2)], False)):
        problem = instance({"time": [6, 9, 5]}, arcs, stations=2)
        words = assurance(result_of(problem, [cut(problem, 2)], "optimal"))
        assert words.startswith("Proved best") and ("no precedence" in words) == said


def test_with_no_question_the_headline_is_the_trade_off():
    def printed(**settings):
        problem = instance({"time": [6, 9, 5]}, [(1, 2)], **settings)
        return summary(result_of(problem, [cut(problem, count) for count in (1, 2, 3)]))

    assert "from 1 station at a unit every 20 to 3 stations at a unit every 9" in printed()
    assert "cycle_time=14 or stations=2" in printed()
    assert "can finish" not in printed() and "chosen" not in printed()
    assert "3 stations can finish a unit every 9" in printed(prefer={"cycle_time": 1})


def test_a_headline_rounds_its_times_unless_that_would_hide_a_miss():
    assert "every 67.73, within" in headline(figures_of(instance({"time": ["67.7313"]}, cycle_time=68), 1))
    missed = headline(figures_of(instance({"time": ["68.0004"]}, cycle_time=68), 1))
    assert missed.endswith("every 68.0004, which misses the takt time of 68.")


def test_a_wait_names_the_task_that_ends_it_or_the_partner_of_a_joint_task():
    def awaited(problem, sequences):
        (station,) = problem.view({"stations": [{"tasks": ["1", "2", "3"], "sequences": sequences}]}).stations
        return [span.awaited for lane in station.lanes for span in lane.spans[0] if span.kind == "wait"]

    crew = instance({"time": [3, 5, 1]}, [(1, 3), (2, 3)], max_operators=3)
    assert awaited(crew, {"1": ["1"], "2": ["2"], "3": ["3"]}) == [("2", "2")]
    pair = instance({"time": [3, 5, 1], "cobot_time": [9, 9, 9], "joint_time": [1, 1, 1]}, cobots=1)
    assert awaited(pair, {"1": ["1", "3"], "cobot": ["2", "3"]}) == [("3", "cobot")]


def test_the_floor_is_told_where_the_number_of_operators_changes():
    def told(**today):
        rows = [{"task": "a", "time": 20, "predecessors": "", "station": 1, **today}]
        result = alb.solve(alb.read(rows, cycle_time=10, max_parallel=2))
        return [line for line in summary(result).splitlines() if line.startswith("Station 1")]

    assert told(operators=1) == told(worker="Ana") == ["Station 1 goes from 1 operator to 2."]
    assert told(operators=2) == []
    assert told() == ["Station 1 has 2 operators."]

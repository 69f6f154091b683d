import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import alb
from alb.core.errors import InputError
from alb.line.solvers.matching import matched
from alb.line.today import TodaysLine
from alb.report.audit import audit
from alb.report.choices import choice
from alb.report.shown import Shown
from tests.rules.plant_lines import fewest_moves
from tests.support import ROOT

SEWING = ROOT / "examples" / "sewing.csv"
RULES = {"cycle_time": 60, "max_parallel": 2, "max_equipment": 2, "reliability": 0.9, "rebalance": True}


def read(folder, today, times=(3, 3, 3, 3, 3), **settings):
    rows = zip("abcde", times, today.split(","), ["", *"abcd"], strict=True)
    (path := folder / "line.csv").write_text(
        "task,time,station,predecessors\n" + "\n".join(",".join(map(str, row)) for row in rows)
    )
    return alb.read(path, **settings)


def moves(problem, plan):
    return problem.check({"stations": [{"tasks": list(tasks)} for tasks in plan.split("|")]}).objectives["moves"]


@pytest.mark.parametrize(
    ("today", "plan", "count"),
    [("1,1,2,3,3", "abc|de", 1), ("1,1,2,3,3", "a|b|c|de", 1), ("1,1,2,3,3", "abcde", 3), ("1,,,2,2", "a|bcde", 0)],
)
def test_moves_worked_by_hand(tmp_path, today, plan, count):
    assert moves(read(tmp_path, today, rebalance=True), plan) == count


@given(st.lists(st.tuples(st.integers(-1, 5), st.integers(0, 6)), min_size=1, max_size=14))
def test_both_matchings_leave_most_tasks_where_they_are(tasks):
    homes, station_of = np.array([(0, 0), *tasks]).T
    today = tuple(None if home < 0 else home for home in homes.tolist())
    stations = [np.flatnonzero(station_of == station).tolist() for station in range(7)]
    matching = TodaysLine(today, tuple("abcdef")[: homes.max() + 1], (), (), [1] * len(homes)).matched(stations)
    assert len(matching.moves) == matched(homes, station_of[None], 7)[0][0] == fewest_moves(today, stations)
    was = [home for home in matching.was if home is not None]
    assert was == sorted(set(was)) and len(set(matching.labels)) == 7


def test_the_three_questions(tmp_path):
    def answer(**settings):
        result = alb.solve(read(tmp_path, "1,1,2,3,3", rebalance=True, **settings))
        return result.points, choice(result)

    assert answer(cycle_time=9) == (
        [(2, 1), (3, 0)],
        "Moving nothing meets the takt on today's 3 stations; 1 move saves a station.",
    )
    assert answer(stations=5) == ([(3, 2), (6, 0)], "Moving nothing gives a unit every 6; 2 moves bring that to 3.")
    assert answer(stations=5, cycle_time=3) == ([(2,)], "2 moves meet the takt on 5 stations, 2 more than today.")


def test_max_moves_is_a_limit_and_says_what_would_do(tmp_path):
    assert alb.solve(read(tmp_path, "1,1,2,3,3", cycle_time=15, max_moves=2)).points == [(2,)]
    result = alb.solve(read(tmp_path, "1,1,2,3,3", cycle_time=3, max_moves=1))
    assert result.status == "infeasible" and "max_moves=2" in " ".join(result.reasons)


def test_stations_keep_todays_labels(tmp_path):
    problem = read(tmp_path, "OP10,OP10,OP20,OP30,OP30", (9, 9, 1, 3, 3), cycle_time=9, stations=3, rebalance=True)
    chosen = alb.solve(problem).chosen
    changes = Shown.of(problem, chosen).changes
    assert (changes.labels, changes.moves.rows) == (
        ["OP10", "OP20", "OP30"],
        (("b", "", "OP10", "OP20"), ("c", "", "OP20", "OP30")),
    )
    problem = read(tmp_path, "10,10,20,30,", (9, 9, 1, 9, 9), cycle_time=9, rebalance=True)
    changes = Shown.of(problem, alb.solve(problem).chosen).changes
    assert changes.new == ["new 1", "new 2"] and "e goes to new 2" in changes.sentences[-1]


def test_todays_line_counts_only_where_it_changes_the_answer(tmp_path):
    def prints(**settings):
        return {
            read(tmp_path, today, **settings).fingerprint() for today in ("1,1,2,3,3", "10,10,20,30,30", "1,2,2,3,3")
        }

    assert (len(prints()), len(prints(rebalance=False)), len(prints(rebalance=True)), len(prints(max_moves=0))) == (
        1,
        1,
        2,
        2,
    )


def test_it_needs_todays_line(tmp_path):
    with pytest.raises(InputError, match="rebalance needs a column station"):
        read(tmp_path, ",,,,", rebalance=True)


def test_every_file_holds_the_rules_and_todays_line(tmp_path):
    result = alb.solve(alb.read(SEWING, **RULES))
    result.save(tmp_path)
    loaded = alb.load(tmp_path)
    assert loaded.solutions == result.solutions and loaded.instance.fingerprint() == result.instance.fingerprint()
    for name, settings in (("plan.xlsx", {}), ("plan.csv", RULES)):
        found = audit(str(tmp_path / name), settings)
        assert found.violations == [] and found.shown.objectives == result.chosen.objectives
        assert (
            Shown.of(found.instance, found.shown).changes.labels
            == Shown.of(result.instance, result.chosen).changes.labels
        )
    assert "more than max_moves=0" in audit(str(tmp_path / "plan.xlsx"), {"max_moves": 0}).violations[0]

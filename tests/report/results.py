"""Results to report on, made without a solver: the stored reference plans, and plans cut from the task order."""

import json

import alb
from alb.core.front import Front
from alb.core.paths import CONF
from alb.core.result import Moment, Result
from tests.support import ROOT
from tests.support import instance as small

EXAMPLE = ROOT / "examples" / "line.csv"
KINDS = ("simple", "hierarchical", "workers", "uline", "conveyor", "helpers", "setups", "multi_manned")
_CASES = {"workers": "workers10", "uline": "uline5", "conveyor": "conveyor6", "helpers": "helpers9"}


def result_of(instance, plans, status="feasible", bounds=None):
    front = Front(instance)
    for plan in plans:
        front.add(front.check(instance.polish(plan) if "sequence" in plan else plan))
    solutions = front.solutions()
    best = {name: float(min(each.objectives[name] for each in solutions)) for name in instance.objectives}
    history = [Moment(0.1, 1, {name: 2 * value for name, value in best.items()}), Moment(0.4, 9, best)]
    return Result(instance, "auto", 1, 1.0, 9, status, bounds or {}, solutions, history)


def cut(instance, count, workers=None):
    tasks = [instance.line.tasks[task] for task in instance.line.order]
    stations = [{"tasks": tasks[n * len(tasks) // count : (n + 1) * len(tasks) // count]} for n in range(count)]
    return {"stations": [each | ({"worker": workers[n]} if workers else {}) for n, each in enumerate(stations)]}


def sample(kind):
    if kind == "simple":
        instance = alb.read(EXAMPLE, cycle_time=60)
        return result_of(instance, [cut(instance, 13)], bounds={"stations": 9})
    if kind == "hierarchical":
        instance = alb.read("case1")
        plans = [cut(instance, 3, [a, b, c]) for a in ("I", "II") for b in ("I", "II") for c in ("I", "II")]
        return result_of(instance, [plan for plan in plans if not instance.check(plan).violations])
    if kind == "setups":
        instance = alb.read("setups12")
        return result_of(instance, [cut(instance, 6)])
    if kind == "multi_manned":  # the second task of the left operator waits for the right one
        line = small({"time:A": [2, 5, 3], "time:B": [1, 2, 0]}, [(2, 3)], layout="two_sided", cycle_time=10)
        both = {"tasks": ["1", "2", "3"], "sequences": {"L": ["1", "3"], "R": ["2"]}}
        return result_of(line, [{"stations": [both]}])
    stored = json.loads((CONF / "reference" / f"{_CASES[kind]}.json").read_text())["solutions"]
    plans = [{key: value for key, value in each.items() if key != "objectives"} for each in stored]
    return result_of(alb.read(_CASES[kind]), plans, "optimal")


def hostile(folder):
    """A line whose every name tries to be a formula or markup."""
    path = folder / "<i>line.csv"
    path.write_text(
        "task,name,time:<b>A,time:B,predecessors\n"
        "=1+1,<b>bold</b>,5,1,\n"
        "<u>2,</script><img src=x onerror=alert(1)>,6,1,=1+1\n"
        "@3,<r>&</r>,7,1,<u>2\n"
        "4,=HYPERLINK(A1),7,1,@3\n"
    )
    instance = alb.read(path, cycle_time=14)
    return result_of(instance, [cut(instance, 2)])

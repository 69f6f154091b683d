"""`read` from memory, `solve` with an object, and what a result can do."""

import io
import json
import subprocess
import sys
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import alb
from alb.algorithms.nsga2 import Nsga2
from alb.cli.main import dispatch
from alb.io.sources import CASES
from tests.support import plan_of

TEXT = "task,time,predecessors\n1,0.1,\n2,0.2,1\n3,0.3,1\n4,0.4,2\n"
COLUMNS = {"task": [1, 2, 3, 4], "time": [0.1, 0.2, 0.3, 0.4], "predecessors": [None, 1, 1, 2]}


def frame(**changes):
    return pd.DataFrame(COLUMNS | changes)


SOURCES = {
    "frame, whose gaps make ids floats": frame,
    "float32": lambda: frame().astype({"time": "float32"}),
    "nullable": lambda: frame().convert_dtypes(),
    "categories": lambda: frame().astype({"task": "category"}),
    "lists": lambda: frame(predecessors=[[], (1,), {1}, np.array([2])]),
    "exact": lambda: frame(time=[Decimal("0.1"), Fraction(1, 5), "0.3", 0.4]),
    "durations": lambda: frame(time=pd.to_timedelta([100, 200, 300, 400], "ms")),
    "named index": lambda: frame().set_index("task"),
    "index kept as a column": lambda: frame().set_index("task", drop=False),
    "filtered": lambda: frame().set_axis([9, 4, 7, 1]),
    "read by pandas": lambda: pd.read_csv(io.StringIO(TEXT)),
    "records": lambda: frame().to_dict("records"),
    "generator": lambda: frame().itertuples(index=False),
    "columns": lambda: COLUMNS,
    "text file": lambda: io.StringIO("\ufeff" + TEXT),
    "binary file": lambda: io.BytesIO(TEXT.encode("utf-16")),
}


@pytest.mark.parametrize("form", SOURCES)
def test_a_table_in_memory_is_the_same_instance_as_its_file(form, tmp_path):
    (tmp_path / "line.csv").write_text(TEXT)
    line = alb.read(SOURCES[form](), cycle_time=0.5)
    assert line.fingerprint() == alb.read(tmp_path / "line.csv", cycle_time=0.5).fingerprint()
    assert line.case.table.numbers["time"] == tuple(Fraction(tenths, 10) for tenths in (1, 2, 3, 4))


@given(st.data())
def test_random_frames_are_read_exactly(data):
    ids = data.draw(st.permutations(range(1, data.draw(st.integers(2, 12)) + 1)))
    times = [data.draw(st.integers(1, 10**5)) for _ in ids]
    before = [data.draw(st.sets(st.sampled_from(ids[:at]), min_size=1)) if at else () for at in range(len(ids))]
    line = alb.read(pd.DataFrame({"task": ids, "time": [time / 1000 for time in times], "predecessors": before}))
    assert line.case.table.numbers["time"] == tuple(Fraction(time, 1000) for time in times)
    assert [set(map(int, each)) for each in line.case.table.lists["predecessors"]] == list(map(set, before))


def test_models_from_two_levels_of_columns_and_names_from_the_index():
    table = pd.DataFrame(
        {("time", "A"): [1, 2], ("time", "B"): [3, 4], ("predecessors", ""): ["", "cut"]}, ["cut", "weld"]
    )
    line = alb.read(table)
    assert (line.line.tasks, line.line.arcs, line.times.models) == (("cut", "weld"), ((0, 1),), ("A", "B"))


def test_a_series_keeps_its_index():
    assert alb.read(pd.Series({"cut": 3, "weld": 4}), precedence="none").line.tasks == ("cut", "weld")


def test_open_files_of_every_kind(tmp_path):
    result = alb.solve(alb.read(frame(), cycle_time=0.5))
    result.save(tmp_path)
    for name, mode in (("plan.xlsx", "rb"), ("result.json", "r")):
        with (tmp_path / name).open(mode) as file:
            assert alb.read(file).fingerprint() == result.instance.fingerprint()
    with (CASES / "case1.yaml").open() as file:
        assert alb.read(file).fingerprint() == alb.read("case1").fingerprint()
    assert alb.read(io.StringIO("3\n4\n5\n6\n1,2\n-1,-1\n")).line.arcs == ((0, 1),)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (lambda: frame().drop(columns="task").set_axis([4, 3, 2, 1]), "the index may be ids"),
        (lambda: frame().set_axis(["task", "time", "time"], axis=1), "time comes twice"),
        (lambda: frame(time=[1, None, 3, 4]), "DataFrame.*record 2"),
        (lambda: frame().iloc[:0], "no tasks"),
        (lambda: io.StringIO(), "nothing to read"),
        (lambda: 7, "cannot read a int"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(alb.InputError, match=message):
        alb.read(source())


@dataclass(frozen=True)
class Alone:
    spare: int = 0

    def solve(self, problem, run):
        tasks = len(problem.line.tasks)
        run.offer(plan_of(problem, range(tasks), tasks + self.spare))


class Plain:
    def __init__(self):
        self.table = np.arange(2)

    def solve(self, problem, run):
        run.offer({"stations": [{"tasks": ["4", "3", "2", "1"]}]})


def test_solve_takes_an_object_and_checks_it_as_any_other():
    line = alb.read(frame(), cycle_time=0.5)
    for result in (alb.solve(line, Alone(1)), alb.solve(line, Alone(), spare=1), alb.solve(line, Alone, spare=1)):
        assert (result.algo, result.settings["algo"], result.points) == ("Alone", {"spare": 1}, [(5,)])
    with pytest.raises(RuntimeError, match="failed its check"):
        alb.solve(line, Plain())
    for algo, more, message in (
        (len, {}, "a method solve"),
        (Alone(), {"spar": 1}, "spare"),
        (Plain(), {"x": 1}, "dataclass"),
    ):
        with pytest.raises(alb.InputError, match=message):
            alb.solve(line, algo, **more)


def test_one_of_ours_as_an_object_equals_its_name():
    settings = alb.algorithms.defaults("nsga2") | {"generations": 3, "mate": "cxOnePoint"}
    del settings["_target_"]
    line = alb.read("case1")
    assert alb.solve(line, Nsga2(**settings)).solutions == alb.solve(line, "nsga2", **settings).solutions


def test_a_result_as_a_frame_as_files_and_back(tmp_path):
    result = alb.solve(alb.read("case1"))
    plan = result.to_frame()
    assert plan.groupby("station")["task"].agg(list).tolist() == [
        each["tasks"] for each in result.chosen.plan["stations"]
    ]
    assert alb.read(plan, **result.instance.stated_settings()).case.today
    path = result.save(tmp_path / "new" / "run")
    dispatch(["case=case1", f"out={tmp_path / 'command'}", "track=false"])
    assert {each.name for each in path.parent.iterdir()} == {each.name for each in (tmp_path / "command").iterdir()}
    assert alb.load(path).solutions == alb.load(path.parent).solutions == result.solutions

    document = json.loads(path.read_bytes())
    document["solutions"][0]["objectives"]["cost"] -= 1
    path.write_text(json.dumps(document))
    with pytest.raises(alb.InputError, match="does not pass its check"):
        alb.load(path)


def test_the_notebook_view_keeps_text_as_text():
    line = alb.read([{"task": "<img src=x>", "time": 3}, {"task": "b", "time": 1}], cycle_time=5, precedence="none")
    page = alb.solve(line)._repr_html_()
    assert (page.count("<rect"), page.count("<svg"), "<img" in page) == (2, 1, False)
    assert "<th>Efficiency</th><th>Balance delay</th>" in page
    assert "<td>80.0%</td><td>20.0%</td>" in page
    none = alb.solve(alb.read(line, cycle_time=2))
    assert "No plan exists" in none._repr_html_()
    with pytest.raises(alb.InputError, match="no plan"):
        none.to_frame()


def test_importing_alb_stays_light():
    heavy = "{'pandas', 'hydra', 'mlflow', 'optuna', 'numba', 'matplotlib', 'scipy', 'deap', 'pyscipopt'}"
    subprocess.run([sys.executable, "-c", f"import alb, sys; assert not {heavy} & set(sys.modules)"], check=True)

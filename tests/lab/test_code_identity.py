"""A job is known by the code that it runs."""

import importlib
import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

import alb as package
from alb import algorithms
from alb.algorithms import provenance
from alb.algorithms.provenance import code_of
from alb.cli.config import overrides_from
from alb.cli.grid import tasks_of
from alb.lab.task import Outcome
from tests.lab.toys import alb, tracked

MINE = """
from dataclasses import dataclass


@dataclass(frozen=True)
class Mine:
    care: float
    evaluations: int

    def solve(self, problem, run):
        from alb.line.solvers.fast.lowered import lowered
        from parts.cuts import SECOND

        order = problem.line.order
        station_of = [int(order.index(task) >= len(order) - SECOND) for task in range(len(order))]
        run.evaluations += 1
        run.offer(lowered(problem).plan_of(station_of, [0] * problem.settings.stations))
"""
WORDS = ("--config-dir", ".", "algo=mine", "case=case1", "report=false")


@pytest.fixture
def mine(monkeypatch):
    files = {
        "mine.py": MINE,
        "parts/__init__.py": "",
        "parts/cuts.py": "SECOND = 1\n",
        "unrelated.py": "",
        "algo/mine.yaml": "{_target_: mine.Mine, care: 0.5, evaluations: 1}",
        "tune/mine.yaml": "care: {low: 0.0, high: 1.0}",
    }
    for name, content in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(content)
    monkeypatch.syspath_prepend(Path.cwd())
    yield
    restart()


def restart():
    """The user's modules are imported anew, as they are by the next command."""
    for module in ("mine", "parts", "parts.cuts", "flips"):
        sys.modules.pop(module, None)


def edit(name, content):
    """Python tells its bytecode from a newer source by whole seconds."""
    Path(name).write_text(content)
    os.utime(name, (later := time.time() + 5, later))


def second_station(run):
    result = json.loads(Path(run.data.tags["alb.folder"], "result.json").read_bytes())
    assert result["code"] == run.data.tags["alb.code"]
    return len(result["solutions"][0]["stations"][1]["tasks"])


def test_edited_code_runs_is_tracked_as_itself_and_is_not_pooled(mine, capsys):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init", "-q"], ["commit", "-q", "--allow-empty", "-m", "Begin"]):
        subprocess.run([*git, *words], check=True)
    assert alb("-m", *WORDS, "out=runs", "experiment_name=before") == 0
    edit("parts/cuts.py", "SECOND = 2\n")  # it is imported only inside `solve`
    restart()
    assert alb("-m", *WORDS, "out=runs", "experiment_name=after") == 0
    (before,), (after,) = tracked("before"), tracked("after")
    assert (second_station(before), second_station(after)) == (1, 2)
    commit = subprocess.run(["git", "rev-parse", "HEAD"], capture_output=True, text=True).stdout.strip()
    assert after.data.tags["mlflow.source.git.commit"] == commit

    assert alb("compare", "before", "after") == 0
    out, err = capsys.readouterr()
    assert "mine ran in 2 versions of its code" in err
    assert all(f"mine code={run.data.tags['alb.code']}" in out for run in (before, after))


def test_edited_code_is_another_study(mine, capsys):
    words = ["tune", *WORDS, "trials=1", "seeds=1", "test_seeds=1", "out=study", "track=false"]
    losses = []
    for second in (1, 5):
        edit("parts/cuts.py", f"SECOND = {second}" + "\n" * second)
        restart()
        assert alb(*words) == 0
        assert "[1/1] trial 0" in capsys.readouterr().out
        losses.append(Path("study/trials.csv").read_text())
    assert losses[0] != losses[1]


def test_only_what_the_code_imports_counts_and_line_ends_do_not(mine):
    algorithm = algorithms.build({"_target_": "mine.Mine", "care": 0, "evaluations": 1})
    first = code_of(algorithm)
    assert set(first.sources) == {"mine", "parts", "parts.cuts"}
    Path("unrelated.py").write_text("x = 1")
    Path("parts/cuts.py").write_bytes(b"SECOND = 1\r\n")
    assert str(code_of(algorithm)) == str(first)


def test_an_operator_is_code_too_also_among_a_studys_choices(mine):
    from alb.cli.tune import tuning_from

    def keys():
        words = ["algo=nsga2", "case=case1"]
        (task,) = tasks_of([overrides_from([*words, "algo.mutate=flips.flip"])])
        return task.job.key, tuning_from([*words, "tune.mutate=[flips.flip,null]"]).key

    Path("flips.py").write_text("def flip(individual):\n    return individual,\n")
    before = keys()
    edit("flips.py", "def flip(individual):\n    return individual[::-1],\n")
    importlib.reload(sys.modules["flips"])
    assert all(old != new for old, new in zip(before, keys(), strict=True))


def test_our_own_code_counts_but_not_how_results_are_shown(monkeypatch, tmp_path):
    copy = shutil.copytree(provenance.PACKAGE, tmp_path / "alb", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(provenance, "PACKAGE", copy)
    assert provenance._ours.__wrapped__() == provenance._ours()
    (copy / "report/terminal.py").write_text("")
    assert provenance._ours.__wrapped__() == provenance._ours()
    (copy / "algorithms/nsga2.py").write_text("")
    assert provenance._ours.__wrapped__() != provenance._ours()


@pytest.mark.parametrize("met_before", [True, False])
def test_a_module_that_was_edited_and_not_reloaded_is_refused(mine, monkeypatch, met_before):
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    algorithm = importlib.import_module("mine").Mine(0, 1)
    if met_before:
        code_of(algorithm)
    edit("mine.py", MINE + "# edited\n")
    with pytest.raises(package.InputError, match=r"mine\.py changed after Python had loaded it"):
        package.sweep("case1", algorithm, track=False)


@pytest.mark.parametrize("changed", ["parts/cuts.py", "line.csv"])
def test_a_job_that_waited_in_a_queue_fails_if_its_code_or_table_has_changed(mine, changed):
    import pickle

    shutil.copy(package.io.sources.CASES / "case1.csv", "line.csv")
    words = [*WORDS[:3], "line.csv", "stations=3", "worker_cost={I:2,II:1}", "track=false"]
    (task,) = tasks_of([overrides_from(words)])
    task.reset()
    packed = task.packed()
    edit(changed, Path(changed).read_text().replace("270", "280").replace("SECOND = 1", "SECOND = 2"))
    pickle.loads(packed).execute()
    assert task.outcome == Outcome("failed", task.outcome.detail)
    assert f"{Path(changed).name} changed after" in task.outcome.detail
    assert task.result() is None


def in_notebook(source):
    cells = {"__name__": "__main__", "dataclass": dataclass}
    exec(source, cells)
    return str(code_of(cells["algorithm"]))


NOTEBOOK = """
RATE, runs = 0.5, []
def helper(x, step=1): return x * RATE + step
def scaled(factor): return lambda x: factor * x
@dataclass
class Mine:
    size: int
    shape: object
    def solve(self, problem, run): return helper(run.runs)
algorithm = Mine(3, scaled(2))
"""


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("0.5", "0.6", False),
        ("step=1", "step=2", False),
        ("+ step", "- step", False),
        ("scaled(2)", "scaled(3)", False),
        ("Mine(3", "Mine(4", True),  # a parameter, which names the method
        ("[]", "[1]", True),  # only an attribute has this name
        ("\nRATE", "\n# a comment\n\nRATE", True),
    ],
)
def test_a_notebooks_code_is_known_by_what_it_does(old, new, same):
    assert (in_notebook(NOTEBOOK) == in_notebook(NOTEBOOK.replace(old, new))) == same

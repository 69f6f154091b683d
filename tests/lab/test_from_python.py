import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

import alb
from tests.lab.toys import Cuts, notes, solved, toy, tracked
from tests.support import ROOT

QUIET = {"track": False, "report": False}


def test_a_sweep_over_names_instances_and_objects_resumes_and_compares():
    line = alb.read("case1", stations=7)
    words = {"algos": [Cuts(0.0, 1, "none"), Cuts(1.0, 1, "none")], "experiment_name": "mine", "report": False}
    runs = alb.sweep(cases=["case2", line], seeds=range(5), **words)
    assert len(runs) == len(solved()) == len(tracked("mine")) == 20
    for run in runs.itertuples():
        assert alb.load(run.folder).points[0] == (run.cycle_time, run.cost)
    assert runs.groupby("case")["hypervolume"].count().to_dict() == {"case1": 0, "case2": 10}
    assert alb.sweep(cases=["case2", line], seeds=range(5), **words).equals(runs)
    assert len(solved()) == 20

    table = alb.compare("mine").set_index(["instance", "method"])
    poor = table.loc["case2", "Cuts care=0.0"]
    assert (poor["runs"], poor["best"]) == (5, "Cuts care=1.0")
    assert poor["hypervolume"] == runs[(runs["case"] == "case2") & (runs["algo.care"] == 0)]["hypervolume"].median()
    assert poor["p_holm"] < 0.05
    assert poor["a12"] == 0
    assert Path("outputs/mine/comparison/report.html").exists()


def test_it_shares_its_jobs_with_the_command():
    from alb.cli.main import dispatch

    dispatch(["-m", *toy("case=case1", "stations=4", "algo.care=0.3", "seed=1,2", "track=false")])
    alb.sweep("case1", "cuts", [1, 2, 3], config_dir="own", care=0.3, stations=4, **QUIET)
    assert solved() == [1, 2, 3]
    note = "hydra.job.env_set.ALB_NOTE=${case}-${seed}-${hydra:job.num}"
    alb.sweep("case1", "cuts", [2, 3], config_dir="own", care=0.3, stations=4, rerun=True, overrides=[note], **QUIET)
    assert (solved()[3:], notes()) == ([2, 3], ["case1-2-0", "case1-3-1"])


def test_a_parameter_goes_to_the_algorithms_that_have_it():
    from alb.cli.main import dispatch

    words = ["-m", *toy("algo=cuts,auto", "case=case1", "track=false")]
    assert dispatch([*words, "algo.care=0.2,0.4"]) == 0
    results = [json.loads(path.read_bytes()) for path in Path("outputs/alb").glob("*/result.json")]
    assert sorted((each["algo"], each["settings"]["algo"].get("care")) for each in results) == [
        ("auto", None),
        ("cuts", 0.2),
        ("cuts", 0.4),
    ]
    with pytest.raises(alb.InputError, match=r"algo\.cure"):
        dispatch([*words, "algo.cure=0.2"])
    with pytest.raises(alb.InputError, match=r"algo\.cure"):
        alb.sweep("case1", ["cuts", "auto"], config_dir="own", cure=0.2)


class Counting:
    """Not a dataclass, and it changes itself."""

    def __init__(self):
        self.runs = 0

    def solve(self, problem, run):
        self.runs += 1
        run.evaluations = self.runs


def test_each_job_gets_a_fresh_copy_of_an_object():
    assert list(alb.sweep("case1", Counting(), range(3), **QUIET)["evaluations"]) == [1, 1, 1]


def test_a_scripts_own_code_goes_to_parallel_workers_and_gives_the_same_plans():
    script = """
import dataclasses, random, alb
from alb.algorithms.sampling import Sampling
from alb.core.schema import Count
@dataclasses.dataclass(frozen=True, kw_only=True)
class Mine(Sampling):
    population: Count = 5
STEP = 1
def nudge(individual):
    individual[random.randrange(len(individual))] = STEP / 2
    return individual,
line = alb.read([{"task": task, "time": task % 7 + 1} for task in range(1, 20)], stations=4, precedence="none")
algos = {"name": "nsga2", "mutate": nudge, "encoding": "keys", "generations": 3, "population": 8}
algos = [algos, Mine(generations=2, stall=None, evaluations=None, encoding=None)]
one, two = (alb.sweep(line, algos, range(3), jobs=jobs, out=f"by{jobs}", track=False, report=False) for jobs in (1, 2))
assert list(one["code"]) == list(two["code"]) and "+" in one["code"][0]
assert [alb.load(each).solutions for each in one["folder"]] == [alb.load(each).solutions for each in two["folder"]]
"""
    exec(script, {"__name__": "__main__"})


def test_tuning_an_object():
    space = {"care": {"low": 0.0, "high": 1.0}}
    trials = alb.tune(Cuts(0.1, 2, "none"), "case1", space=space, trials=4, seeds=2, test_seeds=3, track=False)
    assert list(trials["trial"]) == [0, 1, 2, 3]
    assert trials["care"][0] == 0.1
    assert trials.attrs["best"]["care"] == trials["care"][trials["loss"].idxmin()]
    assert "on 3 unseen seeds at 2 evaluations" in trials.attrs["verdict"]
    again = alb.sweep("case1", "Cuts-tuned", config_dir=trials.attrs["folder"], **QUIET)
    assert alb.load(again["folder"][0]).settings["algo"]["care"] == trials.attrs["best"]["care"]


def test_tuning_by_name_keeps_what_is_given():
    trials = alb.tune("nsga2", ["case1"], trials=2, seeds=[4], test_seeds=1, evaluations=50, tournament=3, track=False)
    assert {"population", "tournament"} & set(trials) == {"population"}


def test_it_works_inside_the_users_own_hydra_program():
    from hydra import compose, initialize

    with initialize(version_base="1.2"):
        assert len(alb.sweep("case1", Cuts(0.5, 1, "none"), **QUIET)) == 1
        assert compose(overrides=["+mine=1"]).mine == 1


@dataclass(frozen=True)
class Failing:
    def solve(self, problem, run):
        raise ZeroDivisionError("no luck")


def test_a_failed_job_is_a_row_that_says_so():
    (run,) = alb.sweep("case1", Failing(), **QUIET).itertuples()
    assert (run.status, run.error.partition(" (")[0]) == ("failed", "ZeroDivisionError: no luck")


def test_the_notebook_runs_from_a_dataframe_to_statistics(monkeypatch):
    import nbformat
    from nbclient import NotebookClient

    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    notebook = nbformat.reads((ROOT / "examples/own_operator.ipynb").read_text().replace("range(10)", "range(2)"), 4)
    check = (
        "from alb.kernels.jit import kernel\n@kernel\ndef twice(x):\n    return 2 * x\nassert twice(2) == 4\n"
        "assert len(runs) == 6 and set(runs['status']) == {'feasible'}\n"
        "assert len(table) == 3 and table['p_holm'].notna().sum() == 2\n"
        "assert any('slide' in method for method in table['method'])"
    )
    haste = (  # collecting garbage slows the imports, and other tests see to the figures
        "import gc; gc.disable()\n"
        "import alb.lab.plots; alb.lab.plots.run_plot = alb.lab.plots.rendered = lambda *_: b''"
    )
    notebook.cells.insert(0, nbformat.v4.new_code_cell(haste))
    notebook.cells.append(nbformat.v4.new_code_cell(check))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": "."}}).execute()
    shown = "".join(
        each.get("data", {}).get("text/html", "") for cell in notebook.cells for each in cell.get("outputs", ())
    )
    assert "Yamazumi" in shown
    assert len(tracked("own-operator")) == 6

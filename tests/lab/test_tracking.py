import importlib
import json
import multiprocessing
import os
import sys
from pathlib import Path

import pytest

from alb.cli.config import load, overrides_from
from alb.lab.job import Job
from alb.lab.store import open_store, prepare, tracking_uri
from alb.lab.store.client import set_environment
from tests.lab.toys import alb, toy, tracked


def test_what_a_run_leaves_in_mlflow(real_figures):
    assert alb(*toy("case=case1", "seed=4", "algo.evaluations=20", "out=here", "experiment_name=it's mine")) == 0
    (run,) = tracked("it's mine")
    saved, store = json.loads(Path("here/result.json").read_bytes()), open_store()
    assert run.info.status == "FINISHED"
    wanted = {"seed": "4", "algo.care": "0.1", "stations": "3", "instance_hash": saved["instance"]["hash"]}
    assert wanted.items() <= run.data.params.items()
    assert {"version.alb", "version.deap", "version.pyscipopt"} <= set(run.data.tags)
    best = saved["solutions"][0]["objectives"]["cycle_time"]
    shortfalls = [max(best / time, 1050 / cost) - 1 for time, cost in ((420, 1050), (480, 1000), (600, 950))]
    assert run.data.metrics["gap_pct"] == pytest.approx(100 * sum(shortfalls) / 3)
    history = sorted(store.client.get_metric_history(run.info.run_id, "convergence.cycle_time"), key=lambda m: m.step)
    assert [each.value for each in history] == [moment["best"]["cycle_time"] for moment in saved["history"]]
    assert json.loads(store.fetch(run, "result.json")) == saved
    assert store.fetch(run, "front.png").startswith(b"\x89PNG")


def test_without_a_reference_only_what_needs_none(real_figures):
    alb(*toy("case=case1", "stations=7", "objectives=[cycle_time]"))
    assert not {"gap_pct", "hypervolume"} & set(tracked()[0].data.metrics)


@pytest.mark.parametrize(
    ("variable", "words", "name"), [("a, b", [], "a, b"), ("", [], "alb"), ("theirs", ["experiment_name=0"], "0")]
)
def test_mlflows_variable_names_the_experiment_unless_the_command_does(variable, words, name, monkeypatch):
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", variable)
    assert Job.of(load(overrides_from(["case=case1", *words]))).outputs.experiment_name == name


def test_a_ruined_store_warns_and_keeps_the_result(capsys):
    Path("mlflow.db").write_text("not a database")
    assert alb(*toy("case=case1", "out=here")) == 0
    assert "warning: tracking failed" in capsys.readouterr().err
    assert json.loads(Path("here/result.json").read_bytes())["solutions"]
    assert Path("mlflow.db").read_text() == "not a database"


def test_telemetry_is_off_unless_the_user_chose(monkeypatch):
    Path("mlflow.db").write_text("there already, so that MLflow is not loaded")
    monkeypatch.setenv("MLFLOW_DISABLE_TELEMETRY", "false")
    prepare(tracking_uri())
    assert os.environ.pop("MLFLOW_DISABLE_TELEMETRY") == "false"
    prepare(tracking_uri())
    assert os.environ["MLFLOW_DISABLE_TELEMETRY"] == "true"


def test_four_processes_on_a_new_store_give_four_finished_runs():
    """They are forked with MLflow loaded, so that all reach the store at once."""
    set_environment()
    importlib.import_module("mlflow.store.tracking.sqlalchemy_store")
    words, forking = toy("case=case1"), multiprocessing.get_context("fork")

    def command(seed):
        sys.exit(alb(*words, f"seed={seed}"))

    processes = [forking.Process(target=command, args=[seed], daemon=True) for seed in range(4)]
    for process in processes:
        process.start()
    for process in processes:
        process.join(300)
    assert [process.exitcode for process in processes] == [0] * 4
    assert sorted((run.data.params["seed"], run.info.status) for run in tracked()) == [(s, "FINISHED") for s in "0123"]
    assert sorted(open_store().experiment_names()) == ["Default", "alb"]

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from alb import InputError
from alb.lab.store import Dataset, Entry, file, open_store, standby
from alb.lab.tracking import amend
from tests.lab.toys import alb, solved, toy, tracked
from tests.support import ROOT

ENTRY = Entry(
    name="a 'run' %s",
    tags={"alb.kind": "run", "odd": "'; DROP TABLE runs; --"},
    parameters={"algo.x": 1.5, "long": "é" * 7000},
    metrics={"cost": 3, "gap_pct.cost": -0.5},
    series=[("best", 9.0, 0, 0.0), ("best", 7.0, 5, 0.5), ("best", 8.0, 2, 0.2), ("best", 8.0, 2, 0.2)],
    files={"result.json": b"{}"},
    dataset=Dataset.of("line's.csv", "abc"),
    seconds=1.0,
)


def test_a_run_with_odd_texts_is_logged_whole():
    open_store().log("it's mine", ENTRY)
    (run,) = tracked("it's mine")
    assert (run.info.run_name, run.data.tags["odd"]) == (ENTRY.name, ENTRY.tags["odd"])
    assert run.data.metrics == {"cost": 3, "gap_pct.cost": -0.5, "best": 7}
    assert open_store().fetch(run, "result.json") == b"{}"


def test_any_objective_is_a_metric_of_its_own_on_windows_too(monkeypatch):
    names = ["max:strain", "max:Lift (kg)", "max:Lift [kg]", "max:a/../b", "..", "max:Größe €", "max:" + "x" * 300]
    store = open_store()
    monkeypatch.setattr("mlflow.utils.validation.is_windows", lambda: True)
    series = [(f"convergence.{name}", 1.0, 0, 0.0) for name in names]
    store.log("alb", replace(ENTRY, metrics=dict.fromkeys(names, 1.0), series=series))
    for gap in (1.0, 2.0):
        amend(store, tracked()[0], {f"gap_pct.{name}": gap for name in names}, {})
    metrics = tracked()[0].data.metrics
    assert sorted(metrics.values()) == [1.0] * 2 * len(names) + [2.0] * len(names)
    assert {"max_strain", "convergence.max_strain", "gap_pct.max_strain"} <= metrics.keys()


def test_a_run_that_ctrl_c_stops_is_logged_by_the_process_that_stood_by():
    open_store()
    script = (
        "import sys, psutil, alb.lab.processes; alb.lab.processes.free_cores = lambda: 2; "
        "from alb.cli.main import dispatch; "
        "assert dispatch(sys.argv[1:]) == 130; assert not ('mlflow' in sys.modules or psutil.Process().children())"
    )
    command = [sys.executable, "-c", script, *toy("case=case1", "algo.trouble=interrupt1")]
    subprocess.run(command, check=True, env={**os.environ, "PYTHONPATH": str(ROOT)})
    (run,) = tracked()
    (used,) = run.inputs.dataset_inputs
    assert (run.info.status, used.dataset.name) == ("KILLED", "case1")
    assert used.dataset.digest == run.data.params["instance_hash"]


def test_a_failure_in_the_process_that_stood_by_is_one_warning(monkeypatch, capfd):
    Path("mlflow.db").write_bytes(b"no database" * 100)
    monkeypatch.setattr(standby, "free_cores", lambda: 2)
    monkeypatch.setattr(standby, "log_here", None)
    monkeypatch.delitem(sys.modules, "mlflow", raising=False)
    assert alb("case=case1", "report=false") == 0
    (warning,) = (line for line in capfd.readouterr().err.splitlines() if not line.startswith("Compiling"))
    assert "tracking failed" in warning and "not a database" in warning


@pytest.mark.parametrize("carry", [shutil.move, shutil.copytree])
def test_a_store_survives_being_moved_or_copied(carry, monkeypatch, capsys):
    old, new = Path("old").resolve(), Path("new 100% #1?").resolve()
    old.mkdir()
    monkeypatch.chdir(old)
    alb("-m", *toy("case=case1", "seed=1,2"))
    before = sorted(old.rglob("*"))
    monkeypatch.chdir(old.parent)
    carry(old, new)
    monkeypatch.chdir(new)
    alb("-m", *toy("case=case1", "seed=1,2,3"))
    assert solved() == [1, 2, 3]
    assert sorted(old.rglob("*")) == (before if carry is shutil.copytree else [])
    shutil.rmtree(old, ignore_errors=True)
    for run in tracked():
        assert Path(run.data.tags["alb.folder"]).is_relative_to(new)
        assert "result.json" in [each.path for each in open_store().client.list_artifacts(run.info.run_id)]
    capsys.readouterr()
    assert alb("compare", "alb") == 0
    assert "left out" not in capsys.readouterr().err


def test_a_store_from_windows_is_found():
    alb(*toy("case=case1"))
    with closing(sqlite3.connect("mlflow.db")) as database, database:
        database.execute("UPDATE experiments SET artifact_location = 'file:///C:/My%20Lab/mlruns/' || experiment_id")
        database.execute("UPDATE runs SET artifact_uri = 'file:///C:/My%20Lab/mlruns/1/' || run_uuid || '/artifacts'")
    (run,) = tracked()
    assert (file.local_path(run.info.artifact_uri) / "result.json").is_file()


def test_files_that_are_kept_elsewhere_on_purpose_stay_there(monkeypatch):
    alb(*toy("case=case1"))
    Path("stores").mkdir()
    shutil.move("mlflow.db", "stores/shared.db")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///stores/shared.db")
    alb(*toy("case=case1", "seed=2"))
    assert len(list(Path("mlruns/1").iterdir())) == len(tracked()) == 2


@pytest.mark.parametrize("sweep", [[], ["-m"]])
def test_a_deleted_experiment_begins_anew_and_can_still_be_restored(sweep, capsys):
    alb(*sweep, *toy("case=case1"))
    client = open_store().client
    client.delete_experiment(old := client.get_experiment_by_name("alb").experiment_id)
    with pytest.raises(InputError, match="was deleted in MLflow"):
        alb("compare", "alb")
    assert alb(*sweep, *toy("case=case1", "seed=2")) == 0
    assert "tracking failed" not in capsys.readouterr().err
    assert [run.data.params["seed"] for run in tracked()] == ["2"]
    client.restore_experiment(old)
    assert [run.data.params["seed"] for run in tracked(f"alb (deleted {old})")] == ["1"]


def test_a_damaged_copy_of_the_empty_store_is_made_again(monkeypatch):
    monkeypatch.setattr(file, "user_cache_dir", lambda _: "cache")
    Path("cache").mkdir()
    Path("cache", f"mlflow-{file.version('mlflow')}.db").write_bytes(b"SQLite format 3\0torn")
    alb(*toy("case=case1"))
    assert len(tracked()) == 1

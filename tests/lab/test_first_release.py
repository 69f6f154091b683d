"""first_release/ is what commit 1f909e3 left in a working folder, with its store's rows as SQL. That folder is gone."""

import csv
import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from alb.lab.store import file, open_store
from tests.lab.toys import alb, tracked

SAMPLE = Path(__file__).with_name("first_release")
SWEEP = ["-m", "algo=nsga2", "case=case1", "stations=7", "objectives=[cycle_time]", "algo.generations=2"]
SWEEP += ["algo.population=4", "report=false"]
OWN = ["-m", "--config-dir", ".", "algo=mine", "case=case1", "stations=7", "experiment_name=own", "report=false"]
STUDY = ["tune", "algo=nsga2", "case=case1", "algo.evaluations=40", "seeds=1", "test_seeds=2"]


@pytest.fixture(autouse=True)
def sample(own_folder):
    shutil.copytree(SAMPLE, ".", dirs_exist_ok=True, copy_function=shutil.copy)
    os.utime("mine.py", (0, 0))
    file.create(Path("mlflow.db"))
    with closing(sqlite3.connect("mlflow.db")) as database:
        database.executescript(Path("rows.sql").read_text())
    yield
    sys.modules.pop("mine", None)


def test_its_sweep_goes_on_and_the_two_versions_are_kept_apart(capsys):
    assert alb(*SWEEP, "seed=1,2,3", "experiment_name=first") == 0
    assert "2 jobs were finished by an earlier release" in capsys.readouterr().out
    assert sorted(run.data.params["seed"] for run in tracked("first")) == ["1", "2", "3"]
    assert alb("compare", "first", "out=seen") == 0
    assert "2 versions of its code" in capsys.readouterr().err
    rows = list(csv.DictReader(Path("seen/runs.csv").read_text().splitlines()))
    assert {row["seed"] for row in rows if row["method"] == "nsga2 code=unrecorded"} == {"1", "2"}
    for run in tracked("first"):
        assert file.local_path(run.info.artifact_uri).is_relative_to(Path.cwd().resolve())
        assert not run.data.metrics.get("gap_pct", float("nan")) >= 0  # it was against the pooled runs
    assert not Path("/elsewhere").exists()


def test_its_results_are_never_tracked_as_another_experiments():
    assert alb(*SWEEP, "seed=1,2", "experiment_name=second", "out=outputs/first") == 0
    assert all(run.data.tags["alb.code"] != "unrecorded" for run in tracked("second"))
    assert len(list(Path("outputs/first").glob("*/result.json"))) == 4


@pytest.mark.parametrize("edited", [False, True])
def test_its_outside_algorithm_runs_again_if_it_was_edited_since(edited):
    if edited:
        newer = next(Path("outputs/own").glob("*/result.json")).stat().st_mtime + 1
        os.utime("mine.py", (newer, newer))
    assert alb(*OWN) == 0
    assert len(tracked("own")) == 1 + edited


def test_its_study_goes_on_and_is_judged_by_todays_code(capsys):
    assert alb(*STUDY, "trials=3") == 0
    out, err = capsys.readouterr()
    assert "[3/3] trial 2" in out
    assert "trial 1:" not in out
    assert "Running baseline on 2 unseen seeds" in out
    assert "2 trials are from an earlier release" in err
    assert len(list(Path("studies").iterdir())) == 1
    codes = {run.data.params["trial"]: run.data.tags["alb.code"] for run in tracked(kind="trial")}
    assert codes["0"] == codes["1"] == "unrecorded" != codes["2"]


def test_its_files_are_found_through_mlflow_itself():
    run = tracked("first")[0]
    assert Path(open_store().client.download_artifacts(run.info.run_id, "result.json")).read_bytes()

"""What commits 1f909e3 and 651c4ec each left in a working folder that is gone, with its store's rows as SQL."""

import csv
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import optuna
import pytest

from alb.lab.store import file, open_store
from alb.lab.tuning.journal import open_journal
from alb.report.folder import replace_files
from tests.lab.toys import alb, tracked

SWEEP = ["-m", "algo=nsga2", "case=case1", "stations=7", "algo.generations=2", "algo.population=4", "report=false"]
STUDY = ["tune", "algo=nsga2", "case=case1", "algo.evaluations=40", "seeds=1", "test_seeds=1", "track=false"]


def unpack(release):
    shutil.copytree(Path(__file__).with_name(release), ".", dirs_exist_ok=True, copy_function=shutil.copy)
    file.create(Path("mlflow.db"))
    with closing(sqlite3.connect("mlflow.db")) as database:
        database.executescript(Path("rows.sql").read_text())


def compared(experiment):
    assert alb("compare", experiment, "out=seen") == 0
    return {(row["method"], row["seed"]) for row in csv.DictReader(Path("seen/runs.csv").read_text().splitlines())}


def test_the_first_releases_sweep_runs_again_and_is_told_apart_only_by_its_code():
    unpack("first_release")
    assert alb(*SWEEP, "objectives=[cycle_time]", "experiment_name=first") == 0
    code = tracked("first")[0].data.tags["alb.code"]
    old = {("nsga2 code=unrecorded", seed) for seed in "12"}
    assert compared("first") == {*old, (f"nsga2 code={code}", "1")}
    assert len(list(Path("outputs/first").glob("*/result.json"))) == 3
    for run in tracked("first"):
        assert Path(open_store().client.download_artifacts(run.info.run_id, "result.json")).read_bytes()
        assert file.local_path(run.info.artifact_uri).is_relative_to(Path.cwd().resolve())
        assert not run.data.metrics.get("gap_pct", float("nan")) >= 0  # it was against the pooled runs
    assert not Path("/elsewhere").exists()


def test_the_second_releases_two_selections_compare_as_two_survivals_in_place_of_an_earlier_comparison():
    unpack("second_release")
    replace_files(Path("seen"), {"2-earlier-boxes.png": b"of an instance that is no longer compared"})
    Path("seen/mine.png").touch()
    assert compared("old") == {("nsga2 survive=null", "1"), ("nsga2 survive=selNSGA2", "1")}
    assert Path("seen/mine.png").exists() and not list(Path("seen").glob("2-*"))


@pytest.mark.parametrize("release", ["first_release", "second_release"])
def test_its_study_stays_whole_beside_a_new_one(release):
    unpack(release)
    folder = next(Path().rglob("journal.log")).parent
    assert alb(*STUDY, "trials=1", f"out={folder}") == 0
    assert [study.n_trials for study in optuna.get_all_study_summaries(open_journal(folder))] == [2, 1]

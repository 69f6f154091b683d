import json
import re
import shutil
import time
from pathlib import Path

import pytest

from alb import InputError
from alb.cli.config import load, overrides_from
from alb.cli.grid import tasks_of
from alb.io.sources import CASES
from alb.lab.compare import CompareSettings, compare
from alb.lab.job import Job
from alb.lab.processes import fresh_workers
from alb.lab.store import open_store
from tests.lab.toys import alb, notes, solved, toy, tracked
from tests.support import forked_alb

JOBLIB = ("hydra/launcher=joblib", "hydra.launcher.n_jobs=2")


def solutions(folder):
    return {path.parent.name: json.loads(path.read_bytes())["solutions"] for path in Path(folder).glob("*/result.json")}


def test_each_job_gets_the_config_that_a_single_run_would():
    rest = ["case=case2", "weights={cost:1}", "algo.population=12", "out=runs/${seed}"]
    grid = ["experiment=hierarchical-moga-case1,hierarchical-nsga2-case3", "seed=range(2)", *rest]
    singles = [
        load(overrides_from([f"experiment=hierarchical-{name}", f"seed={seed}", *rest]))
        for name in ("moga-case1", "nsga2-case3")
        for seed in (0, 1)
    ]
    assert [task.config for task in tasks_of([overrides_from(grid, sweep=True)])] == singles


def test_jobs_share_an_instance_only_where_their_settings_agree():
    tasks = tasks_of([overrides_from(["case=case1,case2", "stations=2,3", "seed=range(3)"], sweep=True)])
    instances = [task.job.instance for task in tasks]
    assert len({id(instance) for instance in instances}) == 4
    assert [each.fingerprint() for each in instances] == [Job.of(task.config).instance.fingerprint() for task in tasks]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["case=case1,caes2"], "unknown case 'caes2'"),
        (["case=case1", "stations=3,0"], "stations=0"),
        (["case=case1", "seed=range(0)"], "no jobs"),
        (["case=case1", "hydra/launcher=jobilb"], "joblib"),
    ],
)
def test_a_mistake_in_any_job_is_refused_before_the_first(words, message):
    with pytest.raises(InputError, match=message):
        alb("-m", *toy(*words))
    assert solved() == []


def test_a_failing_job_stops_no_other_and_is_tried_again(capsys):
    words = ["-m", *toy("case=case1", "seed=1,2,3", "algo.trouble=raise2")]
    assert alb(*words) == 1
    out = capsys.readouterr().out
    assert "[3/3]" in out
    assert "failed: seed=2: ZeroDivisionError: no luck" in out
    assert sorted(run.info.status for run in tracked()) == ["FAILED", "FINISHED", "FINISHED"]
    assert alb(*words) == 1
    assert solved() == [1, 2, 3, 2]


def test_ctrl_c_saves_the_job_under_way_but_does_not_count_it_as_finished():
    words = ["-m", *toy("case=case1", "seed=1,2,3", "algo.trouble=interrupt2", "track=false")]
    assert alb(*words) == 130
    assert [len(plans) for plans in solutions("outputs/alb").values()] == [1, 1]
    Path("release").touch()
    assert alb(*words) == 0
    assert solved() == [1, 2, 2, 3]


def test_a_job_without_a_plan_is_listed(capsys):
    assert alb("-m", *toy("case=case1", "cycle_time=10,2000", "track=false")) == 3
    assert "no plan: cycle_time=10: " in capsys.readouterr().out


def test_only_what_is_missing_is_done_again_and_the_sweep_says_what(capsys):
    words = ["-m", *toy("case=case1", "seed=1,2")]
    alb(*words, "track=false")
    before = solutions("outputs/alb")
    alb(*words)
    assert "2 jobs, 0 to run, 2 to be taken from a saved result." in capsys.readouterr().out
    half_logged = tracked()[0].info.run_id
    open_store().client.update_run(half_logged, "RUNNING")
    alb(*words)
    shutil.rmtree("outputs")
    alb(*words, "report=true")
    out = capsys.readouterr().out
    assert "2 jobs, 0 to run, 2 to be fetched from the MLflow store." in out
    assert "(0 run, 2 fetched from the MLflow store, 0 skipped as done before)" in out
    assert solved() == [1, 2]
    assert solutions("outputs/alb") == before
    assert len(list(Path("outputs/alb").glob("*/report.html"))) == 2
    assert [run.info.status for run in tracked()] == ["FINISHED"] * 2
    assert open_store().client.get_run(half_logged).info.status == "KILLED"
    alb(*words, "algo.care=0.2")
    assert solved() == [1, 2, 1, 2]


def test_a_rerun_replaces_the_old_results_even_if_it_is_interrupted_and_tracked_later(capsys):
    words = ["-m", *toy("case=case1", "seed=1,2", "algo.trouble=interrupt2")]
    Path("release").touch()
    alb(*words)
    old = {run.info.run_id for run in tracked()}
    Path("release").unlink()
    assert alb(*words, "rerun=true", "track=false") == 130
    assert "The same command, without rerun=true, goes on" in capsys.readouterr().out
    Path("release").touch()
    alb(*words)
    alb(*words)
    assert solved() == [1, 2, 1, 2, 2]
    new = {run.info.run_id for run in tracked()} - old
    alb(*words, "seed=1", "rerun=true", "experiment_name=later")
    (group,) = compare(["alb", "later"], CompareSettings()).groups
    used = {record.seed: record.run_id for record in group.records}
    assert len(new) == 2 and used[2] in new and used[1] == tracked("later")[0].info.run_id


def test_a_changed_table_is_a_new_job_and_its_name_is_only_text():
    table = Path("a ${seed} (1).csv")
    words = ["-m", *toy(str(table), "stations=3", "worker_cost={I:350,II:300}", "track=false")]
    for old, new in (("", ""), ("", ""), ("270", "280")):
        table.write_text((CASES / "case1.csv").read_text().replace(old, new))
        assert alb(*words) == 0
    assert solved() == [1, 1]


def test_joblib_equals_serial_and_survives_a_job_that_kills_its_worker(capsys):
    words = ["-m", *toy("case=case2", "seed=range(5)", "algo.care=0.5", "track=false")]
    note = "hydra.job.env_set.ALB_NOTE=${seed}-${hydra:job.num}-${hydra:job.override_dirname}"
    with fresh_workers(True):
        assert alb(*words, "algo.trouble=die1", "out=parallel", note, *JOBLIB) == 1
    assert [re.sub("-algo.*,seed", " seed", each) for each in notes()] == [
        f"{seed}-{seed} seed={seed},track=False" for seed in range(5)
    ]
    assert "failed: seed=1: its process died" in capsys.readouterr().out
    alb(*words, "seed=0,2,3,4", "algo.trouble=die1", "out=serial")
    assert len(solutions("serial")) == 4
    assert solutions("parallel") == solutions("serial")


def test_an_experiments_launcher_is_used_and_one_dead_submitit_job_leaves_the_others_alone():
    words = ["-m", *toy("case=case1", "seed=1,2", "algo.trouble=die1 hang2", "track=false", "experiment=queued")]
    Path("own/experiment").mkdir()
    Path("own/experiment/queued.yaml").write_text(
        "# @package _global_\ndefaults: [override /hydra/launcher: submitit_local]"
    )
    with forked_alb(*words) as (process, output):
        while sorted(solved()) != [1, 2]:
            assert process.is_alive()
            time.sleep(0.05)
        assert any("seed=1" in line for line in output)  # until the sweep has reported on the dead job
        Path("release").touch()
        out = output.read()
    assert "failed: seed=1: its process died" in out
    assert "1 of 2 jobs finished" in out
    assert len(list(Path("outputs/alb/.submitit").rglob("*_submitted.pkl"))) == 2


def test_the_next_command_is_one_that_cmd_exe_can_run(capsys):
    alb("-m", *toy("case=case1", "experiment_name=my runs"))
    assert 'Next: alb compare "my runs"' in capsys.readouterr().out


def test_after_kill_9_the_workers_end_and_the_sweep_goes_on():
    words = ["-m", *toy("case=case1", "seed=1,2,3", "algo.trouble=hang3")]
    with forked_alb(*words, *JOBLIB) as (process, output):
        assert any(line.startswith("[2/3]") for line in output)
        while 3 not in solved():
            time.sleep(0.05)
        process.kill()
        output.read()  # returns once the workers, who share the pipe, have gone too
    Path("release").touch()
    assert alb(*words) == 0
    assert sorted(solved()) == [1, 2, 3, 3]
    assert [run.info.status for run in tracked()] == ["FINISHED"] * 3

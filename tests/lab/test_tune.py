import csv
import json
from pathlib import Path

import optuna
import pytest

from alb import InputError, algorithms
from alb.cli.config import load
from alb.cli.tune import tuning_from
from alb.core.paths import CONF
from alb.lab.indicators import Goal, Reference
from alb.lab.job import Job
from alb.lab.processes import Workers
from alb.lab.tuning import bench, findings
from alb.lab.tuning.trials import lags_behind
from tests.lab.toys import alb, solved, toy, tracked


def rows(name):
    return list(csv.DictReader(Path("study", name).read_text().splitlines()))


def test_a_study_is_interrupted_resumed_tracked_and_used(monkeypatch, capsys):
    words = ["tune", *toy("case=case1,case2", "algo.trouble=careless", "seeds=3", "out=study", "test_seeds=20")]
    Path("own/algo/cuts.yaml").write_text(Path("own/algo/cuts.yaml").read_text().replace("0.1", "0.3"))
    real = bench.attempts

    def interrupted(*arguments):
        if len(solved()) >= 8:
            raise KeyboardInterrupt
        return real(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(bench, "attempts", interrupted)
        alb(*words, "trials=5")
    assert tracked(kind="study")[0].info.status == "KILLED"
    assert alb(*words, "trials=14") == 0

    trials = rows("trials.csv")
    assert [int(trial["trial"]) for trial in trials] == list(range(14))
    assert {trial["state"] for trial in trials} == {"complete", "pruned", "fail"}
    assert all((trial["state"] == "fail") == (float(trial["care"]) < 0.3) for trial in trials)
    assert {int(row["seed"]) for row in rows("unseen.csv")} == set(range(4, 24))
    assert set(solved()[: -2 * 2 * 20]) == {1, 2, 3}
    assert "Tuned is better on 20 unseen seeds" in capsys.readouterr().out
    (parent,) = tracked(kind="study")
    assert parent.info.status == "FINISHED"
    assert [run.data.tags["mlflow.parentRunId"] for run in tracked(kind="trial")] == [parent.info.run_id] * 14

    alb("--config-dir", "study", "algo=cuts-tuned", "case=case1", "out=used", "track=false", "report=false")
    best = min((trial for trial in trials if trial["state"] == "complete"), key=lambda trial: float(trial["loss"]))
    assert json.loads(Path("used/result.json").read_bytes())["settings"]["algo"]["care"] == float(best["care"])


@pytest.mark.parametrize("tail", [b"", b'{"op_code":0,"worker_id":"w","study_name":"x"}\n{"op_code":2}\n'])
def test_a_torn_journal_goes_on_from_its_last_whole_line(tail, capsys):
    """The tail is what the first release added to a torn line, each time that it failed on it."""
    words = ["tune", *toy("case=case1", "seeds=1", "test_seeds=1", "out=study", "track=false")]
    alb(*words, "trials=2")
    journal = Path("study/journal.log")
    journal.write_bytes(torn := journal.read_bytes()[:-9] + tail)
    for trials in (3, 4):
        assert alb(*words, f"trials={trials}") == 0
        assert [trial["state"] for trial in rows("trials.csv")] == ["complete"] * trials
    assert capsys.readouterr().err.count("torn line") == 1
    assert Path("study/journal.log.torn1").read_bytes() == torn


def test_a_small_space_is_tried_in_full_without_a_repeat_also_when_it_is_resumed(capsys):
    words = ["tune", *toy("case=case1", "seeds=1", "test_seeds=1", "out=study", "track=false")]
    Path("own/tune/cuts.yaml").write_text("{care: [0.1, 0.5, 0.9, 0.5], trouble: [a, b, c, d, e]}")
    alb(*words, "trials=12")
    alb(*words, "trials=40")
    assert "room for only 15 trials" in capsys.readouterr().out
    assert len({(trial["care"], trial["trouble"]) for trial in rows("trials.csv")}) == len(rows("trials.csv")) == 15


@pytest.mark.parametrize(
    ("number", "means", "pruned"),
    [(5, [3.0], False), (5, [3.1], True), (5, [0.0, 13.1], True), (5, [9.0, 13.0], False), (4, [99.0], False)],
)
def test_a_trial_is_pruned_if_its_loss_so_far_is_above_the_median_of_five_earlier_ones(number, means, pruned):
    study = optuna.create_study()
    for loss in (1, 2, 3, 4, 5):
        study.add_trial(optuna.trial.create_trial(value=loss + 10, intermediate_values={0: loss, 1: loss + 10}))
    assert lags_behind(study, number, means) == pruned


def test_trials_in_parallel_all_of_which_fail():
    assert alb("tune", *toy("case=case1", "algo.trouble=raise2", "trials=3", "jobs=2", "track=false")) == 1
    assert sorted(solved()) == [1, 1, 1, 2, 2, 2]


def test_every_trial_gets_what_the_baseline_spends():
    tuning = tuning_from(["experiment=hierarchical-nsga2-case1", "algo.generations=19", "algo.tournament=2"])
    assert "tournament" not in tuning.space
    measured = bench.Bench.calibrated(tuning.cases, tuning.seeds, tuning.by_time, Workers(1))
    spent = [measured.start(Workers(1), {"population": size}, 1).result()[0].evaluations for size in (5, 30, 50)]
    assert spent == [100, 90, 100]


def test_a_time_limit_replaces_the_other_stop_rules():
    tuning = tuning_from(["algo=nsga2", "case=case1", "time_limit=2", "seed=4,9"])
    measured = bench.Bench.calibrated(tuning.cases, tuning.seeds, tuning.by_time, Workers(1))
    assert (measured.budget, set(measured.stop_rules.values()), tuning.seeds) == ("2 s", {None}, [4, 9])


@pytest.mark.parametrize(
    "algo", [name for name in algorithms.names() if "population" in algorithms.defaults(name) and name != "random"]
)
def test_every_metaheuristic_has_a_valid_space(algo):
    assert "population" in tuning_from([f"algo={algo}", "case=conveyor4"]).space


@pytest.mark.parametrize("path", sorted((CONF / "experiment").glob("*.yaml")), ids=lambda path: path.stem)
def test_every_experiment_is_a_valid_job_of_its_paper(path):
    job = Job.of(load([f"experiment={path.stem}"]))
    assert path.stem.startswith(f"{job.instance.kind}-{job.algo_name}")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["algo=mip"], "unknown tune 'mip'"),
        (["algo=hga"], "cannot be tuned on case1"),
        (["algo=moga,nsga2"], "one algorithm"),
        (["algo=moga", "trials=0"], "trials=0"),
        (["algo=moga", "tune.elite.high=2.0"], "tune.elite"),
        (["algo=moga", "tune.generations=[5,9]"], "part of the budget"),
    ],
)
def test_refusals(words, message):
    with pytest.raises(InputError, match=message):
        tuning_from(["case=case1", *words])


def test_the_loss_by_hand():
    front, one = Goal(("a", "b")), Goal(("a",))
    reference = Reference(front.points([(0, 10), (10, 0)]), "proven")  # its hypervolume is 0.21
    assert bench.loss(front.points([(0, 10)]), front, reference) == pytest.approx(100 * (1 - 0.11 / 0.21))
    assert bench.loss(front.points([(20, 0)]), front, reference) == pytest.approx(100 + (2 + 1) / 2)
    assert bench.loss(one.points([55]), one, Reference(one.points([50]), "pooled")) == pytest.approx(10)
    assert bench.loss(front.points([]), front, reference) == bench.NO_PLAN


def test_importances_find_the_parameter_that_matters():
    space = tuning_from(["algo=nsga2", "case=case1", "tune.population=null", "tune.mutation_rate=null"]).space
    scored = [({"tournament": size, "crossover_rate": rate / 4}, rate**2.0) for size in (1, 4, 8) for rate in range(5)]
    assert findings.importances(scored, space)["crossover_rate"] > 0.9
    assert findings.importances([(parameters, 1.0) for parameters, _ in scored], space) == {}

"""Each of Hydra's settings and flags is honoured, or refused by name."""

import os
from pathlib import Path

import pytest
import yaml

from alb import InputError
from alb.cli.completion import suggestions
from tests.lab.toys import alb, notes, solved, toy
from tests.support import forked_alb

ONE = ("case=case1", "track=false")


def config(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def experiment(text):
    config("more/experiment/mine.yaml", f"# @package _global_\n{text}")
    return ["--config-dir", "more", "experiment=mine"]


def test_an_experiments_sweeper_params_are_swept_unless_the_command_gives_the_key():
    words = experiment("hydra:\n  sweeper:\n    params:\n      seed: range(3)\n      +stations: 3,4\n")
    assert alb("-m", *toy(*ONE, *words)) == 0
    assert solved() == [0, 0, 1, 1, 2, 2]
    assert alb("-m", *toy(*ONE, *words, "seed=7")) == 0
    assert solved()[6:] == [7, 7]
    with pytest.raises(InputError, match=r"hydra\.sweeper\.params is for a sweep; add -m"):
        alb(*toy(*ONE, *words))


@pytest.mark.parametrize(
    ("words", "pattern"),
    [
        (["hydra.run.dir=a b"], "a b/result.json"),
        (["hydra.run.dir=runs/${hydra:runtime.choices.algo}-${seed}", "seed=4"], "runs/cuts-4/result.json"),
        (["-m", "hydra.sweep.dir=swept", "seed=1"], "swept/*/result.json"),
        (["hydra.mode=MULTIRUN", "hydra.sweep.dir=swept", "seed=1,2"], "swept/*seed_2*/result.json"),
        (
            ["-m", "+hydra.sweeper.params.seed=1,2", "hydra.sweeper.max_batch_size=1"],
            "outputs/alb/*seed_2*/result.json",
        ),
        (["hydra.job.chdir=false", "hydra/job_logging=disabled", "--run", "out=x"], "x/result.json"),
        (["'out=x'"], "x/result.json"),  # as cmd.exe passes it on
    ],
)
def test_where_the_files_go(words, pattern):
    assert alb(*toy(*ONE, *words)) == 0
    assert list(Path().glob(pattern))


def test_a_config_may_name_both_folders_and_the_command_line_wins():
    words = experiment("hydra: {run: {dir: one}, sweep: {dir: many}}")
    for more in ([], ["-m"], ["out=typed"]):
        alb(*toy(*ONE, *words, *more))
    assert {path.parts[0] for path in Path().rglob("result.json")} == {"one", "many", "typed"}


def test_a_second_config_dir_and_a_primary_config(monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    config("more/main.yaml", "defaults: [config, _self_]\nseed: 9\nhydra: {job: {env_set: {ALB_TEST: set}}}\n")
    assert alb(*toy(*ONE), "--config-dir=more", "--config-name", "main") == 0
    assert (solved(), os.environ["ALB_TEST"]) == ([9], "set")


def test_each_job_has_its_own_values_number_and_overrides_also_when_others_are_skipped():
    note = "hydra.job.env_set.ALB_NOTE=${hydra:job.name}-${hydra:job.num}-${hydra:runtime.choices.algo}"
    words = [
        "-m",
        *toy(*ONE, note, "hydra.job.name=${seed}", "out=runs/${hydra:job.num}/${hydra:job.override_dirname}"),
    ]
    words.append("hydra.job.config.override_dirname.exclude_keys=[track,report]")
    alb(*words, "seed=5")
    alb(*words, "seed=5,6,7")
    assert (solved(), notes()) == ([5, 6, 7], ["5-0-cuts", "6-1-cuts", "7-2-cuts"])
    assert list(Path("runs/2/algo=cuts,case=case1,seed=7").glob("*/result.json"))
    assert "ALB_NOTE" not in os.environ


def test_a_config_that_ours_hides_is_named(capsys):
    config("more/algo/lcr.yaml", "_target_: nowhere.Nothing")
    alb("--config-dir", "more", "algo=lcr", "--cfg", "job")
    assert "lcr.yaml is not used" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["hydra/launcher=joblib"], "hydra/launcher=joblib is for a sweep"),
        (["hydra.sweep.dir=x"], "hydra.sweep.dir is for a sweep"),
        (["-m", "hydra.run.dir=x"], "hydra.run.dir is not supported"),
        (["hydra.run.dir=x", "out=y"], "hydra.run.dir and out"),
        (["hydra.job.chdir=true"], "hydra.job.chdir"),
        (["-m", "hydra.job.chdir=true"], "hydra.job.chdir"),
        (["-m", "hydra.sweep.subdir=${hydra.job.num}"], "hydra.sweep.subdir"),
        (["+hydra.callbacks.mine._target_=a.b"], "hydra.callbacks"),
        (["hydra.sweeper.params={seed:1}"], "hydra.sweeper.params"),
        (["tune", "algo=nsga2", "rerun=true"], "rerun=true is for a sweep"),
        (["-m", "track=false", "hydra.job.env_set.A=${sede}"], "sede"),
        (["tune", "hydra/launcher=joblib"], "no launcher"),
        (["--config-dir", "nowhere"], "no such folder"),
        (["--config-name", "algo/cuts"], "must build on ours"),
        (["--config-name", "absent"], "no absent.yaml"),
        (["--config-path", "own"], "--config-path"),
        (["--resolve"], "--resolve"),
        (["-m", "--cfg", "job"], "--cfg"),
        (["--experimental-rerun"], "--experimental-rerun"),
    ],
)
def test_refusals(words, message):
    with pytest.raises(InputError, match=message):
        alb(*words, "--config-dir", toy()[1], "case=case1")
    assert not list(Path().rglob("result.json"))


def test_what_cfg_and_info_show(capsys):
    def shown(*words):
        assert alb(*words) == 0
        return yaml.safe_load(capsys.readouterr().out)

    assert shown("--cfg", "job", "--resolve", "seed=3", "out=runs/${seed}")["out"] == "runs/3"
    assert shown("--cfg", "hydra", "hydra/launcher=joblib")["hydra"]["launcher"]["n_jobs"] == -1
    assert "${now" in shown("--cfg", "hydra", "-p", "hydra.run.dir")
    assert "${now" not in shown("--cfg=all", "--resolve")["hydra"]["run"]["dir"]
    with forked_alb("--info", "defaults-tree", "algo=nsga2") as (_, output):  # it takes over the root logger
        assert "algo: nsga2" in output.read()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("alb comp", ["compare"]),
        ("alb stations=3 algo=ns", ["algo=nsga2", "algo=nsga3"]),
        ("python run.py -m algo=moga,r", ["algo=moga,random", "algo=moga,rkga", "algo=moga,rpw"]),
        ("alb --config-dir own algo=cuts algo.c", ["algo.care="]),
        ("alb case=uline2", ["case=uline20"]),
        ("alb cycle", ["cycle_time="]),
    ],
)
def test_tab_completion(line, words, monkeypatch, capsys):
    toy()
    monkeypatch.setenv("COMP_LINE", line)
    alb("-sc", "query=bash")
    assert capsys.readouterr().out.split() == suggestions(line) == words

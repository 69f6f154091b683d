"""Operators on the command line: swept, tuned, tracked and replayed."""

import json
import shlex
import sys
from pathlib import Path

import pytest
import yaml

from alb import InputError
from alb.lab.store import open_store
from tests.lab.toys import alb, tracked

SMALL = ("algo=nsga2", "case=case3", "algo.population=8", "algo.generations=5", "report=false")
MINE = """
open("imported", "w").close()
def flip(individual, step=0):
    from beside import BACKWARDS
    return individual[::BACKWARDS],
"""


def saved(folder):
    return json.loads(Path(folder, "result.json").read_bytes())


@pytest.fixture
def mine(monkeypatch):
    monkeypatch.setattr(sys, "path", [folder for folder in sys.path if folder])  # as in the installed command
    Path("mine.py").write_text(MINE)
    Path("beside.py").write_text("BACKWARDS = -1")
    yield
    for module in ("mine", "beside"):
        sys.modules.pop(module, None)


def test_a_sweep_over_operators_is_tracked_with_its_logbooks(mine):
    mates = "algo.mate=cxOnePoint,{name: cxUniform, indpb: 0.2}"
    assert alb("-m", *SMALL, mates, "algo.mutate=mine.flip", "out=swept") == 0
    store, runs = open_store(), tracked()
    documents = [json.loads(store.fetch(run, "result.json")) for run in runs]
    assert {str(each["settings"]["algo"]["mate"]) for each in documents} == {
        "cxOnePoint",
        "{'name': 'cxUniform', 'indpb': 0.2}",
    }
    for run, document in zip(runs, documents, strict=True):
        history = store.client.get_metric_history(run.info.run_id, "logbook.cost.avg")
        assert sorted((each.step, each.value) for each in history) == [
            (generation, record["cost.avg"]) for generation, record in enumerate(document["logbook"])
        ]
        assert len(history) == 6


def test_operators_with_arguments_are_tuned_and_the_tuned_config_runs(real_figures):
    choices = [{"name": "cxUniform", "indpb": 0.1}, {"name": "cxUniform", "indpb": 0.4}]
    space = "tune.mate=[{name: cxUniform, indpb: 0.1}, {name: cxUniform, indpb: 0.4}]"
    assert alb("tune", *SMALL, space, "trials=3", "seeds=1", "test_seeds=2", "out=study", "track=false") == 0
    tuned = yaml.safe_load(Path("study/algo/nsga2-tuned.yaml").read_text())["algo"]["mate"]
    assert tuned in choices
    assert alb("--config-dir", "study", "algo=nsga2-tuned", "case=case3", "out=used", "track=false") == 0
    assert saved("used")["settings"]["algo"]["mate"] == tuned


def test_a_replay_loads_an_outside_operator_only_when_the_command_names_it(mine):
    quiet = ("track=false", "report=false")
    alb(*SMALL, "algo.mutate={name: mine.flip, step: 2}", "algo.mate=cxUniform", "out=first", "track=false")
    del sys.modules["mine"]
    Path("imported").unlink()
    with pytest.raises(InputError, match="a file never loads code") as refusal:
        alb("first/result.json", "algo.mutate.step=2", *quiet)
    assert not Path("imported").exists()
    setting = shlex.split(str(refusal.value).partition(" add ")[2])
    assert alb("first/result.json", *setting, "out=again", *quiet) == 0
    assert [saved("again")[key] for key in ("logbook", "settings")] == [
        saved("first")[key] for key in ("logbook", "settings")
    ]
    assert alb("first/result.json", *setting, "algo.mate.indpb=0.1", "out=other", *quiet) == 0
    assert saved("other")["settings"]["algo"]["mate"] == {"name": "cxUniform", "indpb": 0.1}

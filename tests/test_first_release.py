"""What commit 1f909e3 offered and wrote. It made the files in first_release/; tests/lab has its store and its study."""

import importlib
import json
from pathlib import Path
from pkgutil import resolve_name

import pytest

import alb
from alb import algorithms, problems
from alb.cli.main import dispatch

SAMPLES = Path(__file__).with_name("first_release")
KEYS = json.loads((SAMPLES / "keys.json").read_text())


@pytest.mark.parametrize("kind", KEYS["settings"])
def test_its_result_opens_as_the_same_instance_and_replays_to_the_same_answer(kind, tmp_path):
    stored = json.loads((SAMPLES / kind / "result.json").read_text())
    result = alb.load(SAMPLES / kind)
    assert (result.instance.fingerprint(), result.status) == (stored["instance"]["hash"], "optimal")
    assert dispatch([str(SAMPLES / kind / "result.json"), f"out={tmp_path}", "track=false", "report=false"]) == 0
    assert alb.load(tmp_path).points == result.points


@pytest.mark.parametrize("kind", KEYS["settings"])
def test_its_workbook_passes_the_check_and_holds_the_same_settings(kind):
    assert dispatch(["check", str(SAMPLES / kind / "plan.xlsx")]) == 0
    stated = alb.read(SAMPLES / kind / "plan.xlsx").stated_settings()
    assert stated == json.loads((SAMPLES / kind / "result.json").read_text())["instance"]["settings"]


def test_its_case_file_is_the_same_instance_though_rules_could_now_use_two_of_its_columns():
    stored = json.loads((SAMPLES / "simple" / "result.json").read_text())
    assert alb.read(SAMPLES / "simple" / "line.yaml").fingerprint() == stored["instance"]["hash"]


def test_its_tuned_config_runs(tmp_path):
    words = ["algo=nsga2-tuned", "case=case1", f"out={tmp_path}", "track=false", "report=false"]
    assert dispatch(["--config-dir", str(SAMPLES / "study"), *words]) == 0
    assert alb.load(tmp_path).settings["algo"]["mutation_rate"] == 0.01999971215926698


@pytest.mark.parametrize(("kind", "keys"), KEYS["settings"].items())
def test_its_settings_are_still_keys(kind, keys):
    assert set(keys) <= set(problems.setting_names([kind]))


@pytest.mark.parametrize(("name", "config"), KEYS["algo"].items())
def test_its_algorithm_configs_still_build(name, config):
    assert type(algorithms.build(config)) is type(algorithms.build(algorithms.defaults(name)))
    assert set(config) <= set(algorithms.defaults(name))


@pytest.mark.parametrize(
    "name",
    [
        *(f"alb:{name}" for name in ("InputError", "Result", "Solution", "read", "solve")),
        "alb.algorithms.evaluator:PopulationMethod",
        "alb.algorithms.evaluator:evaluating",
        "alb.core.lazy:deferred",
        "alb.core.problem:Problem",
        "alb.core.run:Run",
        "alb.core.schema:Count",
        "alb.io.case_writer:write_case",
        "alb.problems.simple.generator:generate",
    ],
)
def test_what_its_manual_imports_is_there(name):
    assert resolve_name(name) is not None


@pytest.mark.parametrize(
    "name", ["lab", "limits", "startup", "workers.crews", "workers.fronts", "workers.reach", "workers.throughput"]
)
def test_the_benchmarks_that_its_manual_runs_are_there(name):
    assert Path(importlib.import_module(f"experiments.{name}").__file__).is_file()

"""What the releases offered and wrote: commit 1f909e3 made first_release/, and 651c4ec made second_release/.

tests/lab has their stores and their studies.
"""

import json
from pathlib import Path
from pkgutil import resolve_name

import pytest

import alb
from alb import algorithms, problems
from alb.cli.config import load, overrides_from
from alb.cli.grid import tasks_of
from alb.cli.main import dispatch
from alb.io.migration import migrated
from alb.lab.job import Job
from alb.lab.records import grouped

SAMPLES = Path(__file__).with_name("first_release")
KEYS = json.loads((SAMPLES / "keys.json").read_text())
SECOND = SAMPLES.with_name("second_release")
RUNS = [*(SAMPLES / kind for kind in KEYS["settings"]), *(path.parent for path in sorted(SECOND.glob("*/plan.xlsx")))]

both = pytest.mark.parametrize("release", [SAMPLES, SECOND], ids=lambda path: path.name)


@pytest.mark.parametrize("kind", KEYS["settings"])
def test_its_result_opens_as_the_same_instance_and_replays_to_the_same_answer(kind, tmp_path):
    stored = json.loads((SAMPLES / kind / "result.json").read_text())
    result = alb.load(SAMPLES / kind)
    assert (result.instance.fingerprint(), result.status) == (stored["instance"]["hash"], "optimal")
    assert dispatch([str(SAMPLES / kind / "result.json"), f"out={tmp_path}", "track=false", "report=false"]) == 0
    assert alb.load(tmp_path).points == result.points


@pytest.mark.parametrize("run", RUNS, ids=lambda path: path.name)
def test_its_workbook_passes_the_check_and_holds_the_same_settings(run):
    assert dispatch(["check", str(run / "plan.xlsx")]) == 0
    stored = json.loads((run / "result.json").read_text())["instance"]
    assert alb.read(run / "plan.xlsx").stated_settings() == stored["settings"]
    assert alb.load(run).instance.fingerprint() == stored["hash"]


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
    config = migrated(config)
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


@both
def test_a_result_with_deaps_selection_replays_and_compares_as_selnsga2(release, tmp_path):
    path = release / "deap" / "result.json"
    assert dispatch([str(path), f"out={tmp_path}", "track=false", "report=false"]) == 0
    old, new = (json.loads(each.read_text()) for each in (path, tmp_path / "result.json"))
    assert old["settings"]["algo"]["selection"] == "deap"
    assert new["settings"]["algo"]["survive"] == alb.load(path).settings["algo"]["survive"] == "selNSGA2"
    (group,) = grouped([("old", old | {"code": new["code"]}), ("new", new)])
    assert list(group.methods) == ["nsga2"]
    if release is SECOND:  # the first drew its random numbers in another order
        assert new["solutions"] == old["solutions"]


@both
def test_a_tuned_config_with_deaps_selection_gets_selnsga2_in_a_run_and_in_a_sweep(release):
    overrides = overrides_from(["--config-dir", str(release / "deap"), "algo=nsga2-tuned", "case=case1"])
    for job in (Job.of(load(overrides)), tasks_of([overrides])[0].job):
        assert job.algorithm.survive.name == "selNSGA2"


@pytest.mark.parametrize(
    ("base", "selection", "survive"),
    [("nsga2", "deap", "selNSGA2"), ("nsga2", "compiled", None), ("spea2", "deap", "selSPEA2"), ("moga", "deap", None)],
)
def test_a_users_config_or_suite_keeps_the_survival_that_it_had(base, selection, survive, tmp_path):
    (tmp_path / "algo").mkdir()
    (tmp_path / "algo" / "mine.yaml").write_text(f"defaults: [{base}, _self_]\nselection: {selection}\n")
    (tmp_path / "suite.csv").write_text(f"file,set:algo.selection\ncase1,{selection}\n")
    for words in (["algo=mine", "case=case1"], [f"algo={base}", f"suite={tmp_path / 'suite.csv'}"]):
        (task,) = tasks_of([overrides_from(["--config-dir", str(tmp_path), *words], sweep=True)])
        assert algorithms.parameters(task.job.algorithm)["survive"] == survive


@pytest.mark.parametrize("words", [["case=case1"], ["-m", "case=case1"], [str(SECOND / "deap" / "result.json")]])
def test_a_typed_selection_is_refused_with_the_key_to_use(words):
    with pytest.raises(alb.InputError, match=r"algo\.survive=selNSGA2"):
        dispatch([*words, "algo=nsga2", "algo.selection=compiled"])

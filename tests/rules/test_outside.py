"""Rules and problems that live outside the package, as docs/extending.md shows them."""

import dataclasses
import json
import shutil
import subprocess
import sys
from fractions import Fraction
from importlib import metadata

import pytest

import alb
from alb import algorithms, problems, rules
from alb.cli.main import dispatch
from alb.core.primitives import StationTest
from alb.core.registry import RESERVED_KEYS, Registry
from alb.core.rule import Rule
from alb.io.tables.options import TABLE_KEYS
from tests.support import EXAMPLES, ROOT, example, instance, registered, run_alb

GEARBOX = EXAMPLES / "gearbox.csv"
QUICK = {"population": 20, "generations": 30, "evaluations": 600}


@pytest.fixture
def mean_strain():
    with registered(example("mean_strain").MeanStrain) as (kind,):
        yield kind


@pytest.fixture
def power_supply():
    with registered(example("power_supply").PowerSupply) as (kind,):
        yield kind


def strained(**settings):
    """By time, tasks 1 and 2 fill one station and the rest another. But each heavy task needs a light one with it."""
    amounts = {"strain": [6, 6, 0, 0]}
    return instance({"time": [5, 5, 7, 3]}, amounts=amounts, **{"stations": 2, "max_mean_strain": 3} | settings)


@pytest.mark.parametrize("algo", ["auto", "mip"])
def test_the_example_rule_is_kept_and_its_optimum_proved(mean_strain, algo):
    assert alb.solve(strained(max_mean_strain=None), algo).chosen.objectives["cycle_time"] == 10
    result = alb.solve(strained(), algo)
    assert (result.status, result.chosen.objectives["cycle_time"]) == ("optimal", 12)


def test_the_example_rule_compiles_none_of_our_kernels():
    script = f"""
import sys
sys.path.append({str(EXAMPLES)!r})
import alb, mean_strain
from numba.core import event

def solve(**rule):
    line = alb.read({str(GEARBOX)!r}, cycle_time=60, **rule)
    return alb.solve(line).status, alb.solve(line, "nsga2", generations=2, local_search=1).status

solve(max_equipment=2)
with event.install_recorder("numba:compile") as record:
    print(*solve(max_mean_strain=5))
print(*{{each.data["dispatcher"].py_func.__module__ for _, each in record.buffer}})
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    statuses, compiled = map(str.split, done.stdout.splitlines())
    assert statuses == ["optimal", "feasible"]
    assert [module for module in compiled if not module.startswith("numba.")] == ["mean_strain"]


def test_mip_refuses_a_test_that_brings_no_constraints(mean_strain):
    rules.REGISTRY.by_name["mean_strain"] = type("Bare", (mean_strain,), {"constrain": Rule.constrain})
    with pytest.raises(alb.InputError, match="constrain"):
        alb.solve(strained(), "mip")


def past_the_end(tasks, values, limit):
    return values[tasks[0] + 100] <= limit


def plain_python(tasks, values, limit):
    return Fraction(limit) > 0


@pytest.mark.parametrize(("holds", "message"), [(past_the_end, "raised an error"), (plain_python, "cannot compile")])
def test_a_faulty_test_is_an_error_and_never_a_proof(mean_strain, holds, message):
    lowered = {"lower": lambda self: [StationTest(holds, self.table.column("strain"), 3)]}
    rules.REGISTRY.by_name["mean_strain"] = type("Faulty", (mean_strain,), lowered)
    with pytest.raises(alb.InputError, match=message):
        alb.solve(strained())


def powered(**settings):
    """Two stations must each have a task of 9 kW. With three, one takes both of those, and the others need 1 kW."""
    line = {"time": [6, 6, 4, 4]}
    return instance(line, amounts={"power": [1, 1, 9, 9]}, problem="power_supply", cycle_time=10, **settings)


@pytest.mark.parametrize("algo", ["nsga2", "moga", "spea2", "nsga3", "gp-siff", "rkga", "mopso", "sa", "random"])
def test_the_example_problem_gets_every_metaheuristic(power_supply, algo):
    budget = {key: value for key, value in QUICK.items() if key in algorithms.defaults(algo)}
    assert alb.solve(powered(), algo, **budget).points == [(2, 18), (3, 11)]


def test_the_example_problem_takes_rules_and_its_own_setting(power_supply):
    assert alb.solve(powered(apart=[[3, 4]], least_supply=10), "nsga2", **QUICK).points == [(2, 20)]


@pytest.mark.parametrize("algo", ["auto", "mip"])
def test_it_is_refused_by_the_algorithms_that_need_more(power_supply, algo):
    with pytest.raises(alb.InputError, match=f"algo={algo} does not run on problem=power_supply"):
        alb.solve(powered(), algo)


def test_its_files_are_written_and_checked(power_supply, tmp_path):
    alb.solve(powered(), "nsga2", **QUICK).save(tmp_path)
    assert [dispatch(["check", str(tmp_path / file)]) for file in ("result.json", "plan.xlsx")] == [0, 0]


@pytest.mark.parametrize("file", ["result.json", "plan.xlsx"])
def test_a_file_that_was_made_with_an_outside_rule_is_refused_without_it(tmp_path, file):
    with registered(example("mean_strain").MeanStrain):
        alb.solve(strained()).save(tmp_path)
    with pytest.raises(alb.InputError, match="plugins="):
        dispatch(["check", str(tmp_path / file)])


def test_a_case_file_cannot_name_a_plugin(tmp_path):
    (tmp_path / "mine.py").write_text("raise SystemExit('imported')")
    (tmp_path / "case.yaml").write_text(f"tasks: '{GEARBOX}'\ncycle_time: 60\nplugins: '{tmp_path / 'mine.py'}'\n")
    with pytest.raises(alb.InputError, match="plugins"):
        dispatch([str(tmp_path / "case.yaml"), "track=false", f"out={tmp_path}"])


def test_a_sweep_takes_the_plugin_to_its_workers_and_runs_again_after_an_edit(tmp_path):
    plugin = shutil.copy(EXAMPLES / "mean_strain.py", tmp_path / "mine.py")
    sweep = ["-m", f"case={GEARBOX}", "cycle_time=60", "plugins=mine.py", "track=false", "report=false", "out=runs"]
    done = run_alb(*sweep, "max_mean_strain=5,6", "hydra/launcher=joblib", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    plugin.write_text(plugin.read_text() + "\nEDITED = True\n")
    assert run_alb(*sweep, "max_mean_strain=5", cwd=tmp_path).returncode == 0
    results = [json.loads(path.read_text()) for path in tmp_path.glob("runs/*/result.json")]
    assert [result["instance"]["settings"]["rules"] for result in results] == [["allowed_stations", "mean_strain"]] * 3
    assert len({result["code"] for result in results}) == 2


def installed(monkeypatch, value):
    point = metadata.EntryPoint("mine", value, "alb.rules")
    monkeypatch.setattr(metadata, "entry_points", lambda group: [point] if group == "alb.rules" else [])
    monkeypatch.setattr(rules, "REGISTRY", Registry("rule", Rule, "name", rules._own))


def test_an_installed_package_registers_by_entry_point(monkeypatch):
    example("mean_strain")
    installed(monkeypatch, "mean_strain:MeanStrain")
    assert [rule.name for rule in strained().rules] == ["mean_strain"]


def test_an_entry_point_that_cannot_be_loaded_stops_the_run(monkeypatch):
    installed(monkeypatch, "no_such_module:Rule")
    with pytest.raises(alb.InputError, match="the installed rule mine"):
        alb.read("case1")


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"name": "zoning"}, "the rule zoning exists already"),
        ({"name": None}, "needs a name"),
        ({"violations": Rule.violations}, "needs the method violations"),
        ({"Settings": dict}, "must be a dataclass"),
        ({"Settings": dataclasses.make_dataclass("Settings", ["seed"])}, "cannot have the setting seed"),
        ({"Settings": dataclasses.make_dataclass("Settings", ["layout"])}, "needs another name for layout"),
    ],
)
def test_a_rule_that_cannot_work_is_refused(members, message):
    kind = type("Mine", (example("mean_strain").MeanStrain,), {"name": "mine", "__module__": __name__} | members)
    with pytest.raises(alb.InputError, match=message), registered(kind):
        instance({"time": [1]})


def test_every_key_that_never_reaches_a_rule_is_reserved():
    run_keys = [line.partition(":")[0] for line in (ROOT / "conf/config.yaml").read_text().splitlines()]
    assert {*filter(str.isidentifier, run_keys), *TABLE_KEYS} - {"defaults"} <= RESERVED_KEYS
    assert not RESERVED_KEYS & {*problems.setting_names()} - {"problem"}

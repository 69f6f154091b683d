import json
import sys

import pytest

from alb.cli.main import main

TABLE = "task,predecessors,time\n1.1,,3\n1.10,1.1,3\nc,1.10,3\n"


@pytest.fixture
def alb(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, and gives its exit status, its output and its result."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, quiet=("track=false", "report=false")):
        out = tmp_path / f"run{len(list(tmp_path.glob('run*')))}"
        monkeypatch.setattr(sys, "argv", ["alb", *arguments, *([*quiet, f"out={out.name}"] if quiet else [])])
        with pytest.raises(SystemExit) as exit:
            main()
        printed, path = capsys.readouterr(), out / "result.json"
        return exit.value.code, printed.out + printed.err, json.loads(path.read_text()) if path.exists() else None

    return run


def points(result):
    return [tuple(each["objectives"].values()) for each in result["solutions"]]


def test_a_run_prints_the_front_and_saves_it(alb):
    status, printed, result = alb("case=case1", "stations=2")
    assert (status, result["status"], result["algo"], points(result)) == (
        0,
        "optimal",
        "auto",
        [(600, 700), (750, 650)],
    )
    assert "750" in printed and "result.json" in printed


def test_null_removes_a_setting_and_a_mapping_merges(alb):
    _, _, result = alb("case=case1", "stations=null", "cycle_time=600", "worker_cost.I=400")
    settings = {"problem": "hierarchical", "worker_cost": {"I": 400, "II": 300}, "cycle_time": 600}
    assert (result["instance"]["settings"], points(result)) == (settings, [(600, 800)])


@pytest.mark.parametrize("name", ["Line 3 (new).csv", "a=b [é], 'x'.csv", "${oc.env:HOME}.csv", "-1.csv"])
def test_any_file_name_works(alb, tmp_path, name):
    (tmp_path / name).write_text(TABLE)
    assert points(alb(name, "cycle_time=6")[2]) == [(2, 6)]


def test_ids_on_the_command_line_keep_their_spelling(alb, tmp_path):
    (tmp_path / "line.csv").write_text(TABLE)
    result = alb("line.csv", "cycle_time=6", "together=[[1.10, c]]")[2]
    assert [station["tasks"] for station in result["solutions"][0]["stations"]] == [["1.1"], ["1.10", "c"]]
    assert alb("line.csv", "cycle_time=6", "pinned={1.10: 2}")[0] == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["case=cse1"], "Did you mean case1"),
        (["case=case1", "workstations=3"], "Did you mean stations"),
        (["case=case1", "ct=3"], "Did you mean cycle_time"),
        (["case=case1", "workers=3"], "use stations=3"),
        (["case=case1", "takt=3", "cycle_time=4"], "takt is another name for cycle_time"),
        (["case=case1", "time_limt=3"], "Did you mean time_limit"),
        (["case=case1", "algo=nsga"], "Did you mean nsga2"),
        (["case=case1", "algo=nsga2", "algo.crossover_rate=1.5"], "algo.crossover_rate=1.5: expected a number <= 1"),
        (["case=case1", "algo=hga"], "does not run on problem=hierarchical"),
        (["case=case1", "time_limit=-1"], "time_limit=-1"),
        (["case=case1", "seed=1,2"], "Add -m"),
        (["case=case1", "together=[[1"], "cannot read 'together="),
        (["case=case1", "--stations", "3"], "unknown option --stations"),
        (["missing.xlsx"], "missing.xlsx: no such file"),
        (["a.csv", "b.csv"], "one case at a time"),
        (["seed=1"], "which line?"),
    ],
)
def test_bad_settings_get_one_message_and_status_2(alb, arguments, message):
    status, printed, result = alb(*arguments)
    assert (status, result) == (2, None)
    assert message in printed


def test_no_plan_is_status_3(alb):
    status, printed, result = alb("case=case1", "together=[[1,3]]", "apart=[[2,3]]")
    assert (status, result["status"], result["solutions"]) == (3, "infeasible", [])
    assert "zoning contradicts itself" in printed


def test_a_result_replays_alone_and_names_no_code(alb, tmp_path):
    first = alb("case=case2", "algo=nsga2", "algo.generations=3", "algo.population=8", "seed=5")[2]
    first["settings"]["algo"]["_target_"] = "no.such.Code"
    (tmp_path / "kept.json").write_text(json.dumps(first))
    again = alb("kept.json")[2]
    assert (again["solutions"], again["evaluations"]) == (first["solutions"], first["evaluations"])
    assert alb("kept.json", "algo=auto", "stations=2")[2]["bounds"] == {"cycle_time": 675, "cost": 650}


def test_list_shows_cases_and_the_matrix(alb):
    status, printed, _ = alb("list", quiet=())
    rows = {line.split()[0]: line.split()[1:] for line in printed.splitlines() if line.strip()}
    assert (status, rows["case4"][:2], rows["auto"]) == (0, ["hierarchical", "70"], ["yes"] * 9)
    assert [kind for kind, runs in zip(rows["algo"], rows["hga"], strict=True) if runs == "yes"] == ["conveyor"]


def test_a_run_never_overwrites_its_input(alb, tmp_path):
    (tmp_path / "plan.csv").write_text(TABLE)
    status, printed, _ = alb("plan.csv", "cycle_time=6", "out=.", "track=false", quiet=())
    assert (status, (tmp_path / "plan.csv").read_text()) == (2, TABLE)
    assert "would overwrite plan.csv" in printed

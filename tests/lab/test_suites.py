"""Suites of tiny lines whose optima are worked by hand."""

import csv
import json
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import alb as package
from alb import InputError
from alb.io.suites import read_suite
from alb.lab.comparison_plots import performance_ratios
from tests.lab.toys import alb, tracked
from tests.support import plan_of

# At a cycle time of 10, lcr packs 5+4, 4+3+2 and 2, where 5+3+2 and 4+4+2 do.
TRAP = "task,time,predecessors\na,5\nb,4\nc,4\nd,3\ne,2\nf,2\n"
EASY = "task,time,predecessors\na,5\nb,5\nc,7\n"
ALB = "<number of tasks>\n3\n<cycle time>\n20\n<task times>\n1 6\n2 5\n3 4\n<precedence relations>\n1,2\n<end>\n"
ODD = ["a, b (1) [x].csv", "n=2 ${seed} it's.csv", "é;*.alb"]
QUIET = ("report=false", "algo=lcr")


def suite(text, name="set/bounds.csv"):
    Path("set").mkdir(exist_ok=True)
    for file, content in zip(["trap.csv", "easy.csv", "three.alb", *ODD], [TRAP, EASY, ALB] * 2, strict=True):
        Path("set", file).write_text(content if file not in ODD else content.replace("5", "6"))
    Path(name).write_text(text)
    return f"suite={name}"


def rows(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def results():
    found = (json.loads(path.read_bytes()) for path in Path("outputs").glob("*/*/result.json"))
    return {each["instance"]["name"]: each for each in found}


BOUNDS = """file,cycle_time,stations,lb,ub,family
trap.csv,10,,2,2,hard
easy.csv,10,,2,2,soft
easy.csv,17,,1,2,soft
three.alb,,2,,,soft
"""


def test_the_table_of_a_suite_by_hand(capsys, monkeypatch):
    monkeypatch.setattr("alb.lab.compare._MOST_DRAWN", 3)
    assert alb("-m", suite(BOUNDS), "algo=auto,lcr", "report=false") == 0
    gaps = {(run.data.params["algo"], run.data.metrics.get("gap_pct")) for run in tracked()}
    assert gaps == {("auto", 0), ("auto", -50), ("auto", None), ("lcr", 50), ("lcr", 0), ("lcr", -50), ("lcr", None)}
    assert all("ub" not in json.dumps(each["settings"]) + json.dumps(each["instance"]) for each in results().values())
    assert results()["three.alb"]["solutions"][0]["objectives"]["cycle_time"] == 9  # not the file's own question
    assert alb("compare", "alb", "out=seen") == 0
    columns = ("instances", "reached", "proved", "improved", "mean gap_pct")
    assert {
        (row["group"], row["method"]): [float(row[name]) for name in columns] for row in rows("seen/suite.csv")
    } == {
        ("family=hard", "auto"): [1, 1, 1, 0, 0],
        ("family=hard", "lcr"): [1, 0, 0, 0, 50],
        ("family=soft", "auto"): [3, 2, 3, 1, -50 / 3],  # the line without a ub has auto's proof to be measured by
        ("family=soft", "lcr"): [3, 2, 0, 1, -50 / 3],
        ("all", "auto"): [4, 3, 4, 1, -12.5],
        ("all", "lcr"): [4, 2, 0, 1, 0],
    }
    assert "reached  proved  improved" in capsys.readouterr().out
    assert "lcr did not reach trap.csv" in Path("seen/report.md").read_text()
    assert {path.stem for path in Path("seen").glob("*.pdf")} == {
        "performance-profile",
        "performance-profile-proofs",
        "critical-difference",
    }
    assert list(package.compare("alb", by="suite")["group"]) == ["set/bounds.csv"] * 2


def test_performance_ratios_by_hand():
    seconds = np.array([[1, 4], [6, 2], [math.inf, 3], [math.inf, math.inf]])
    assert performance_ratios(seconds).tolist() == [[1, 4], [3, 1], [math.inf, 1], [math.inf, math.inf]]


@dataclass(frozen=True)
class Boaster:
    def solve(self, problem, run):
        run.offer(plan_of(problem, range(len(problem.line.tasks)), len(problem.line.tasks)))
        run.prove()


def test_contradictions_are_flagged(capsys):
    suite("file,cycle_time,lb,ub\neasy.csv,17,2,2\n")
    package.sweep(suite="set/bounds.csv", algos=["lcr", Boaster()], report=False)
    package.compare("alb")
    warnings = capsys.readouterr().err
    assert "lcr has a checked plan of 1, below the suite's lb of 2" in warnings
    assert "Boaster claims a lower bound of 3, above the suite's ub of 2" in warnings
    assert "Boaster claims a lower bound of 3, but lcr has a plan of 1" in warnings


def test_without_a_reference_there_is_no_gap_and_the_terminal_says_so(capsys):
    suite("")
    alb("set/trap.csv", "cycle_time=10", "algo=nsga2", "algo.generations=1", "report=false")
    alb("compare", "alb")
    out = capsys.readouterr().out
    assert "reference: pooled" in out
    assert "0 does not mean optimal" in out
    (run,) = tracked()
    assert ("gap_pct" in run.data.metrics, run.data.metrics["rpd_pct"]) == (False, 0)


def test_new_bounds_measure_the_runs_again_without_solving():
    for ub, gap in (("2", 50), ("3", 0), ("", math.nan)):
        alb("-m", suite(f"file,cycle_time,ub\ntrap.csv,10,{ub}\n"), *QUIET)
        (run,) = tracked()
        assert run.data.metrics["gap_pct"] == pytest.approx(gap, nan_ok=True)


def test_a_ub_bounds_the_weighted_sum_and_guides_tuning():
    from alb.cli.tune import tuning_from

    words = suite('file,set:weights,ub\neasy.csv,"{stations: 10, cycle_time: 1}",20\n')
    alb("-m", words, "report=false")
    assert tracked()[0].data.metrics["gap_pct"] == pytest.approx(35)  # one station of 17
    assert tuning_from([words, "algo=nsga2"]).cases[0].reference.value == 20


@pytest.mark.parametrize("form", ["csv", "folder", "pattern", "case", "shell"])
def test_any_file_names(form):
    suite("file\n" + "".join(f'"{name}"\n' for name in ODD))
    Path("odd").mkdir()
    Path("odd/README.md").write_text("About these")
    for name in ODD:
        Path("odd", name).write_bytes(Path("set", name).read_bytes())
    words = {
        "csv": ["suite=set/bounds.csv"],
        "folder": ["suite=odd"],
        "pattern": ["suite=odd/*.[ac]*"],
        "case": ["case=odd/*.csv,odd/*.alb"],
        "shell": [f"odd/{name}" for name in ODD],
    }
    assert alb("-m", *words[form], "cycle_time=12", "track=false", *QUIET) == 0
    assert set(results()) == set(ODD)


def test_filters_and_settings(capsys):
    text = 'file,cycle_time,size,set:apart,set:time_limit,set:algo.evaluations\ntrap.csv,10,6,"[[a, b]]",3,7\n'
    words = [suite(text + "easy.csv,10,3,,,\nthree.alb,,4,,,\n"), "track=false", "report=false"]
    assert alb("-m", *words, "algo=comsoal", "where.size=6,3") == 0
    assert set(results()) == {"trap.csv", "easy.csv"}
    trap = results()["trap.csv"]
    assert trap["instance"]["settings"]["apart"] == [["a", "b"]]
    assert (trap["settings"]["time_limit"], trap["settings"]["algo"]["evaluations"]) == (3, 7)
    assert alb("-m", *words, "algo=lcr", "where.size=6", "time_limit=5", "out=outputs/other") == 0
    assert json.loads(next(Path("outputs/other").glob("*/result.json")).read_bytes())["settings"]["time_limit"] == 5


def test_null_drops_the_files_own_cycle_time():
    """Two operators share the tasks of 6, 5 and 4, and the second comes after the first."""
    rows = "file,cycle_time,stations,set:max_operators\nthree.alb,null,1,2\n"
    assert alb("-m", suite(rows), "track=false", "report=false") == 0
    assert results()["three.alb"]["solutions"][0]["objectives"]["cycle_time"] == 11


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbfFile;Cycle Time;UB\r\ntrap.csv;10,5;2\r\n;;\r\n",
        "sep=\t\nBest known\nfile\ttakt\tub\n.\\trap.csv\t10.5\t2,0\n".encode("utf-16"),
        b'"ub", "cycle_time" ,"file"\n2,10.5, trap.csv\n'.replace(b', "', b',"').replace(b'" ,', b'",'),
    ],
)
def test_a_suite_as_a_spreadsheet_saves_it(content):
    suite("")
    Path("set/bounds.csv").write_bytes(content)
    (member,) = read_suite("set/bounds.csv").members
    assert (Path(member.source), member.settings, member.listing.ub) == (
        Path("set/trap.csv"),
        {"cycle_time": "10.5"},
        2,
    )


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        ("name,ub\ntrap.csv,2", [], "a column headed file"),
        ("file,ub\n", [], "no instance"),
        ("file,ub,UB\ntrap.csv,2,3", [], "ub comes twice"),
        ("file,ub\ntrap.csv,2\nabsent.csv,2", [], "row 3.*absent.csv: no such file"),
        ("file,ub\ntrap.csv,two", [], "row 2: ub: 'two' is not a number"),
        ("file;ub\ntrap.csv;1,250", [], "thousands or decimals"),
        ("file;ub\ntrap.csv;1.250", [], "thousands or decimals"),
        ("file,ub\ntrap.csv,2,5", [], "more cells than the header"),
        ("file,ub\ntrap.csv,2", [], "row 2: lb and ub bound one value"),
        ("file,cycle_time\ntrap.csv,soon", [], "row 2.*soon"),
        ("file,cycle_time,ub\ntrap.csv,10,2", ["cycle_time=11"], "its bounds are for cycle_time=10"),
        ("file,ub\nthree.alb,1", ["takt=10"], "the file's own cycle_time=20"),
        ("file,ub\nthree.alb,1", ["stations=2"], "any plan will do"),
        ("file,ub\ntrap.csv,2", ["cycle_time=10,11"], "several values of cycle_time"),
        ("file,set:algo._target_\ntrap.csv,os.system", [], "a suite can set"),
        ("file,set:algo\ntrap.csv,mip", [], "a suite can set"),
        ("file,set:out\ntrap.csv,elsewhere", [], "a suite can set"),
        ("file,set:algo.mutate\ntrap.csv,os.system", [], "a file never loads code"),
        ("file,set:algo.mutate\ntrap.csv,{name: os.system}", [], "a file never loads code"),
        ("file,set:layout\ntrap.csv,${oc.env:HOME}", [], "oc.env:HOME"),
        ("file,size\ntrap.csv,6", ["where.sise=6"], "Did you mean size"),
        ("file,size\ntrap.csv,6", ["where.size=7"], "matches no instance"),
        ("file\ntrap.csv", ["case=case1"], "either case= or suite="),
    ],
)
def test_refusals(text, words, message):
    with pytest.raises(InputError, match=message):
        alb("-m", suite(text), *QUIET, *words)
    assert not Path("outputs").exists()


@pytest.mark.parametrize("word", ["suite=set/bounds.csv", "case=set", "case=set/*.csv"])
def test_many_instances_need_a_sweep(word):
    suite(BOUNDS)
    with pytest.raises(InputError, match="add -m"):
        alb(word)


def test_a_folder_leaves_out_its_suite_and_the_tables_of_its_cases():
    suite(BOUNDS)
    Path("set/named.yaml").write_text("tasks: trap.csv\ncycle_time: 10")
    found = read_suite("set")
    assert {Path(member.source).name for member in found.members} == {"named.yaml", "easy.csv", "three.alb", *ODD}
    assert "bounds.csv is a suite" in " ".join(found.notes)

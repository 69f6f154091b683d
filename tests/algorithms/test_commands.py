"""The algorithms through the command: seeds, Ctrl-C and plain messages."""

import dataclasses
import json
import os
import signal
import time

import pytest

import alb
from alb.cli.main import dispatch
from tests.support import forked_alb, run_alb

QUIET = ("track=false", "report=false", "out=.")


@pytest.mark.parametrize(
    ("settings", "sign"),
    [
        (("algo=nsga2", "algo.generations=100000000"), "generation"),
        (("algo=moga", "algo.generations=100000000"), "generation"),
        (("algo=mip", "algo.start_evaluations=50", "time_limit=100000"), "presolving"),
    ],
)
def test_ctrl_c_saves_the_best_plans_and_exits_130(tmp_path, monkeypatch, settings, sign):
    monkeypatch.chdir(tmp_path)
    with forked_alb("case=case5", "algo.verbose=true", *settings, *QUIET) as (process, output):
        assert any(sign in line for line in output)
        os.kill(process.pid, signal.SIGINT)
        output.read()
        process.join()
    assert process.exitcode == 130
    saved = json.loads((tmp_path / "result.json").read_text())
    assert saved["status"] == "feasible"
    assert saved["solutions"]


def test_another_process_finds_the_same_plans(tmp_path):
    assert run_alb("case=case4", "algo=nsga2", "algo.generations=20", "seed=7", *QUIET, cwd=tmp_path).returncode == 0
    there = json.loads((tmp_path / "result.json").read_text())["solutions"]
    here = alb.solve(alb.read("case4"), "nsga2", seed=7, generations=20).solutions
    assert [each["stations"] for each in there] == [each.plan["stations"] for each in here]


def write_line(folder, rows, extra=""):
    (folder / "line.csv").write_text("task,predecessors,I,II\n" + rows)
    (folder / "line.yaml").write_text("tasks: line.csv\nstations: 2\nworker_cost: {I: 3, II: 2}\n" + extra)
    return [str(folder / "line.yaml"), "algo=nsga2", "track=false", "report=false", f"out={folder}"]


@pytest.mark.parametrize(("rows", "words"), [("a,b,1,2\nb,a,1,2\n", "cycle"), ("a,,1,2\nb,zz,1,2\n", "zz")])
def test_broken_precedence_is_named(tmp_path, rows, words):
    with pytest.raises(alb.InputError, match=words):
        dispatch(write_line(tmp_path, rows))


@pytest.mark.parametrize(
    ("rows", "extra", "words"),
    [
        ("a,,1,2\nb,a,inf,inf\n", "", "nobody can do task b"),
        ("a,,1,2\nb,a,1,2\nc,b,1,2\n", "together: [[a, c]]\napart: [[a, b]]\n", "zoning contradicts itself"),
    ],
)
def test_an_impossible_line_is_named_and_exits_3(tmp_path, capsys, rows, extra, words):
    assert dispatch(write_line(tmp_path, rows, extra)) == 3
    assert words in capsys.readouterr().err


def test_ctrl_c_waits_for_the_kernels_that_hand_over_plans_already_found(monkeypatch):
    line = alb.read("case1")
    plan = alb.solve(line).solutions[0].plan
    monkeypatch.setattr("alb.supervise._GRACE", 0.5)

    @dataclasses.dataclass
    class CompilesLate:
        def solve(self, problem, run):
            run.note([[1] * len(problem.objectives)])
            run.compiling = True
            with run.clock.paused():
                os.kill(os.getpid(), signal.SIGINT)
                time.sleep(1)
                run.offer(plan)

    result = alb.solve(line, CompilesLate())
    assert result.interrupted
    assert len(result.solutions) == 1

"""A doubt on the command line: whole commands to paste, or questions in a terminal."""

import io
import shlex
import sys
from pathlib import Path

import pytest

import alb
from alb.cli.main import dispatch
from alb.core.errors import InputError

NAME = "Line 3 $(new).csv"
TABLE = "Task,Manual time,Walk time,Predecessors\nA,15,5,\nB,40,5,A\nC,20,5,B\nPallets,48,,\n"
QUIET = ["track=false", "report=false", "out=run"]


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(NAME).write_text(TABLE)


@pytest.fixture
def typed(monkeypatch, capsys):
    def type_in(text):
        monkeypatch.setattr(sys, "stdin", io.StringIO(text))
        for stream in (sys.stdin, sys.stdout, sys.stderr):
            monkeypatch.setattr(stream, "isatty", lambda: True, raising=False)

    return type_in


def commands(arguments):
    with pytest.raises(InputError) as refusal:
        dispatch(arguments)
    return [shlex.split(line)[1:] for line in str(refusal.value).splitlines() if line.startswith("  alb ")]


def times(path):
    return alb.read(path).case.table.numbers["time"]


def test_each_printed_command_settles_every_doubt():
    printed = commands([NAME, "takt=70", *QUIET])
    assert printed[0] == [NAME, "takt=70", *QUIET, "columns.time=B+C", "ignore=Pallets"]
    found = []
    for command in printed[:4]:
        assert dispatch(command) == 0
        found.append(times("run/result.json"))
    assert found == [(20, 45, 25), (20, 45, 25, 48), (15, 40, 20), (15, 40, 20, 48)]


@pytest.mark.parametrize("start", [["check"], ["-m", "seed=1,2"], ["tune", "algo=nsga2"]])
def test_other_commands_keep_their_own_words(start):
    assert commands([*start, NAME, "takt=70"])[0][: len(start) + 1] == [*start, NAME]


def test_lists_and_means_make_no_sweep(capsys):
    keys = ["columns.time=mean(B,C)", "ignore=[Pallets,4]", "takt=70"]
    assert dispatch(["-m", NAME, *keys, *QUIET]) == 0
    assert "1 jobs" in capsys.readouterr().out


def test_a_terminal_asks_and_saves_a_case_file_that_outlives_a_new_column(typed):
    Path(NAME).with_suffix(".yaml").write_text("mine")
    typed("9\n1\n1\ny\n")
    assert dispatch([NAME, "takt=70", *QUIET]) == 0
    assert times("run/result.json") == (20, 45, 25)
    assert Path(NAME).with_suffix(".yaml").read_text() == "mine"
    Path(NAME).write_text("".join(line.replace(",", ",x,", 1) for line in TABLE.splitlines(keepends=True)))
    again = alb.read("Line 3 $(new)-2.yaml")
    assert (again.case.table.numbers["time"], again.cycle_time) == ((20, 45, 25), 70)


def test_no_answer_gives_the_commands_and_writes_nothing(typed):
    typed("1\n")
    assert [command[-1] for command in commands([NAME, *QUIET])] == ["ignore=Pallets", "keep=Pallets"]
    assert [path.name for path in Path().iterdir()] == [NAME]

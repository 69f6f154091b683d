"""A work from its file to its export, without a browser."""

import json
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Annotated, Literal

import msgspec
import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import alb
from alb.cli.config import as_keys, load, overrides_from
from alb.cli.main import dispatch
from alb.core.errors import InputError
from alb.core.rule import Rule
from alb.core.run import Limits
from alb.editor import actions
from alb.editor.form import Field, typed, value_of
from alb.editor.session import OutdatedError, Tools
from alb.editor.shelf import Shelf
from alb.editor.solver import Search
from alb.io.sources import READING_KEYS
from alb.io.tables.options import TABLE_KEYS
from alb.line.settings import LineSettings
from alb.report.audit import audit
from tests.editor.served import EXAMPLES
from tests.support import ROOT, registered

CHAIN = "task,time,predecessors,station\na,6,,1\nb,4,a,1\nc,5,b,2\nd,3,c,3\n"


class AtOnce:
    """The solver, in this process."""

    def wake(self):
        pass

    def stop(self, search):
        pass

    def start(self, task, case, board, limits):
        return Search(outcome=task(case, board, limits, lambda _: None))


def shelf_in(folder):
    return Shelf(folder / "works", Tools(AtOnce(), Limits(time_limit=300), lambda path, keys: " ".join(as_keys(keys))))


class Tab:
    def __init__(self, shelf, work):
        self.session = shelf.session(work)
        self.state = self.session.state()

    def do(self, do, **values):
        request = {"revision": self.state["revision"], "action": {"do": do, **values}}
        self.state = self.session.act(msgspec.convert(request, actions.Request))
        return self

    def look(self):
        self.state = self.session.state()
        return self

    def solved(self, task):
        return self.do("solve", task=task).state["search"]

    @property
    def stations(self):
        ids = self.state["line"]["tasks"]
        return {each["label"]: "".join(ids[task] for task in each["tasks"]) for each in self.state["board"]["stations"]}

    @property
    def violations(self):
        return [each["text"] for each in self.state["board"]["violations"]]

    def value(self, key):
        return next(field["value"] for field in self.state["form"] if field["key"] == key)


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Each call is a new `alb edit` in the same folder."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "chain.csv").write_text(CHAIN)

    def opened(source="chain.csv", **keys):
        return Tab(shelf := shelf_in(tmp_path), shelf.open_file(str(source), keys))

    return opened


def test_the_same_command_goes_on_with_the_work_and_other_keys_replace_its_own(edit):
    edit(takt=10, layout="u").do("move", tasks=["d"], place=1).do("set", key="cycle_time", entry="12")
    for tab in (edit(takt=10, layout="u"), edit()):
        assert (tab.stations["2"], tab.value("cycle_time"), tab.value("layout")) == ("cd", "12", "u")
    tab = edit(takt=9)
    assert (tab.stations["2"], tab.value("cycle_time"), tab.value("layout")) == ("cd", "9", "")
    assert tab.do("undo").value("cycle_time") == "12"


def test_a_second_server_cannot_overwrite_the_first(edit):
    one, other = edit(takt=10), edit(takt=10)
    one.do("move", tasks=["d"], place=1)
    for late in (
        lambda: other.do("move", tasks=["a"], place=None),
        lambda: other.session.exported("plan.xlsx", other.state["revision"]),
    ):
        with pytest.raises(OutdatedError, match="another tab"):
            late()
    assert other.look().stations == {"1": "ab", "2": "cd", "3": ""}


def test_a_changed_file_is_read_again_and_no_plan_is_lost(edit, tmp_path):
    tab = edit(takt=10).do("move", tasks=["d"], place=1)
    (tmp_path / "chain.csv").write_text(CHAIN.replace("d,3", "d,7.5"))
    with pytest.raises(OutdatedError, match="has changed"):
        tab.do("undo")
    assert tab.look().violations == ["station 2 takes 12.5, more than the cycle time of 10"]
    (tmp_path / "chain.csv").write_text(CHAIN + "e,1,d,\n")
    assert tab.look().violations == ["1 task in the tray"] and tab.stations["2"] == "cd"
    (tmp_path / "chain.csv").write_text(CHAIN.replace("b,4,a,1", "b,4,a,2"))
    tab = edit(takt=10)
    assert tab.stations == {"1": "a", "2": "bc", "3": "d"}
    assert tab.do("scenario", how="open", name="Before the file changed").stations["2"] == "cd"
    (tmp_path / "chain.csv").unlink()
    assert "no such file" in tab.look().state["reading"]["error"]


def test_the_board_outlives_settings_that_it_does_not_fit(edit):
    tab = edit(takt=10).do("move", tasks=["d"], place=1).do("set", key="available_time", entry="100")
    assert tab.state["board"] is None and "go together" in tab.state["reading"]["error"]
    tab.do("set", key="units", entry="20").do("set", key="cycle_time", entry="").do(
        "set", key="layout", entry="two_sided"
    )
    assert (
        tab.stations["2"] == "cd"
        and tab.state["board"]["limit"] == 5
        and tab.state["board"]["stations"][0]["posts"] == ["L", "R"]
    )


def test_a_new_setting_brings_in_what_the_file_says_of_all_that_the_user_has_not_changed(edit):
    tab = (
        edit(EXAMPLES / "sewing.csv", takt=68).do("move", tasks=["8"], place=0).do("set", key="max_parallel", entry="2")
    )
    tab.do(
        "set", key="skills", entry=tab.session.folder.keep_file("s.csv", (EXAMPLES / "sewing_skills.csv").read_bytes())
    )
    stations = tab.state["board"]["stations"]
    assert tab.violations == [] and (stations[0]["staff"], stations[6]["operators"], tab.stations["10"]) == (
        "Ana",
        2,
        "128",
    )
    tab = edit(ROOT / "docs/examples/door.csv", takt=50).do("lock", tasks=["a"], locked=True)
    tab.do("set", key="layout", entry="two_sided")
    assert tab.session.compared("today", "board")["moves"] == [] and tab.state["board"]["locks"] == [0]


def test_a_wrong_takt_on_the_board_is_refused_and_changes_nothing(edit):
    with pytest.raises(InputError, match="cycle_time=abc"):
        (tab := edit(takt=10)).do("set", key="cycle_time", entry="abc", strict=True)
    assert not tab.look().state["canUndo"]


def test_a_move_is_listed_even_if_the_stations_numbers_shift_with_it(edit, tmp_path):
    (tmp_path / "new.csv").write_text("task,time,predecessors\nA,10,\nB,25,A\nC,25,B\nD,25,C\nE,25,D\n")
    tab = edit("new.csv", takt=60).do("addstation", place=0)
    for place, tasks in enumerate(("A", "BC", "DE")):
        tab.do("move", tasks=list(tasks), place=place)
    tab.do("lock", tasks=list("ABCDE"), locked=False).solved("optimise")
    compared = tab.session.compared("board", "choice:0")
    assert (compared["moves"], compared["sentences"]) == ([(0, "old 1", "1")], ["Station old 1 closes."])
    (tmp_path / "new.csv").write_text("task,time,predecessors\nA,60,\nB,25,A\nC,25,B\nD,25,C\nE,25,D\n")
    assert list(tab.look().stations.values()) == ["A", "BC", "DE"]  # the file has no plan to take its place


def test_a_repair_says_whom_it_gives_a_station_that_had_nobody(edit):
    tab = edit(ROOT / "docs/examples/people.csv", workers=["Ana", "Bo", "Cy"]).do("move", tasks=list("abcdef"), place=0)
    tab.solved("repair")
    assert {"Bo", "Cy"} == {
        each.split()[0] for each in tab.session.compared("board", "choice:0")["sentences"] if "joins" in each
    }


def test_what_is_taken_out_of_a_case_files_settings_is_gone(edit, tmp_path):
    (tmp_path / "case.yaml").write_text(
        "tasks: chain.csv\ntakt: 10\npinned: {a: 2, d: 1}\napart: [[a, b]]\nprefer: {stations: 1}\n"
    )
    tab = edit("case.yaml")
    assert (tab.value("pinned"), tab.value("apart"), len(tab.violations)) == ("a: 2, d: 1", "[a, b]", 3)
    tab.do("set", key="pinned", entry="d:3").do("set", key="apart", entry="")
    assert tab.violations == [] and tab.state["command"] == "pinned={a: null, d: 3} apart=null"
    tab.do("set", key="cycle_time", entry="").do("set", key="prefer", entry="cycle_time: 1")
    assert "trade-offs" in tab.state["reading"]["question"] and tab.value("prefer") == "cycle_time: 1"


def test_a_repair_adds_the_station_that_it_needs_and_a_built_line_gets_it_as_a_place(edit):
    for keys, command in (({}, "cycle_time=6"), ({"places": "today"}, "cycle_time=6 places=[1, new 1, 2, 3]")):
        shutil.rmtree("works", ignore_errors=True)
        tab = edit(takt=6, **keys).do("lock", tasks=["a", "c", "d"], locked=True)
        assert tab.solved("repair")["sentences"][0].startswith("No plan exists with these stations and locks. So this")
        assert tab.session.compared("board", "choice:0")["moves"] == [(1, "1", "new 1")]
        assert tab.do("settle", choice=0).stations == {"1": "a", "new 1": "b", "2": "c", "3": "d"}
        assert sorted(tab.state["command"].split()) == sorted(command.split()) and tab.violations == []


def test_optimise_closes_a_station_before_a_lock_and_offers_nothing_that_is_no_better(edit):
    tab = edit(takt=10).do("lock", tasks=["d"], locked=True)
    assert tab.solved("optimise")["choices"] == ["2 stations, cycle time 10"]
    assert list(tab.do("settle", choice=0).stations.items())[-1] == ("3", "cd")
    search = tab.do("lock", tasks=["d"], locked=False).solved("optimise")
    assert search["choices"] == [] and search["sentences"][-1] == "Proved best: no plan has fewer stations."
    assert (
        tab.do("set", key="cycle_time", entry="18").state["search"]["sentences"][0].startswith("The line has changed")
    )
    assert tab.do("undo").state["search"]["sentences"] == search["sentences"]


def test_a_lock_keeps_its_worker_on_a_preset(edit):
    tab = edit(ROOT / "docs/examples/people.csv", workers=["Ana", "Bo", "Cy"])
    assert tab.solved("optimise")["choices"][0].startswith("cycle time 40")  # Bo has a, c and d
    tab.do("staff", place=0, operator="", people=["Cy"]).do("move", tasks=["a"], place=0)
    assert tab.solved("optimise")["choices"][0].startswith("cycle time 44")
    assert tab.do("settle", choice=0).state["board"]["stations"][0]["staff"] == "Cy"
    with pytest.raises(InputError, match="exactly 3 stations"):
        tab.do("addstation", place=0)


def test_a_result_and_an_edited_workbook_open_with_their_plans(edit, tmp_path):
    alb.solve(alb.read("chain.csv", takt=10)).save("run")
    for name in ("result.json", "plan.csv", "plan.xlsx"):
        assert (
            list(edit(f"run/{name}").stations.values()) == ["ab", "cd"]
            and edit(f"run/{name}").value("cycle_time") == "10"
        )
    book = openpyxl.load_workbook("run/plan.xlsx")
    book["Plan"]["A3"] = 2
    book.save("run/plan.xlsx")
    tab = edit("run/plan.xlsx")
    assert tab.stations["2"] == "bcd" and tab.state["board"]["locks"] == [1] and tab.state["command"] == "edits=ignore"
    with pytest.raises(InputError, match="only a valid plan"):
        tab.session.exported("plan.xlsx", tab.state["revision"])


def test_the_stations_of_a_numbered_line_are_exported_as_the_board_calls_them(edit, tmp_path):
    tab = edit(takt=9, rebalance=True).do("addstation", place=0).do("move", tasks=["a"], place=0)
    (tmp_path / "out.xlsx").write_bytes(tab.session.exported("plan.xlsx", tab.state["revision"]))
    found = audit("out.xlsx", {})
    assert found.instance.labels(found.shown.plan) == list(tab.stations) == ["new 1", "1", "2", "3"]
    assert (found.violations, found.shown.objectives["moves"]) == ([], 1)


def test_stations_whose_tasks_all_shift_keep_their_numbers_in_the_workbook(edit, tmp_path):
    tab = edit(takt=10, rebalance=True).do("move", tasks=["c"], place=2).do("move", tasks=["a", "b"], place=1)
    (tmp_path / "out.xlsx").write_bytes(tab.session.exported("plan.xlsx", tab.state["revision"]))
    assert edit("out.xlsx").stations == tab.stations == {"1": "", "2": "ab", "3": "cd"}
    assert tab.state["board"]["couldBeFewer"] and len(tab.state["board"]["notes"]) == 3


def test_the_page_can_name_no_file_but_those_that_were_dropped_or_given(edit, tmp_path):
    skills = shutil.copy(EXAMPLES / "sewing_skills.csv", tmp_path / "private.csv")
    tab = edit(EXAMPLES / "sewing.csv", takt=68, machines=str(EXAMPLES / "sewing_machines.csv"))
    for name in (str(skills), "private.csv", "sewing_skills.csv", "dropped/../../../private.csv"):
        assert "no such file" in tab.do("set", key="skills", entry=name).state["reading"]["error"]
    key = tab.session.folder.keep_file("../../skills.csv", skills.read_bytes())
    assert "Nia" in tab.do("set", key="skills", entry=key).state["line"]["people"]
    assert "no such file" in tab.do("set", key="precedence", entry="[chain.csv, A]").state["reading"]["error"]

    shelf = shelf_in(tmp_path)
    alb.solve(alb.read("chain.csv", takt=10)).save("run")
    book = openpyxl.load_workbook("run/plan.xlsx")
    book["Settings"].append(["skills", str(skills)])
    book.save("run/plan.xlsx")
    drops = {"a.yaml": f"tasks: {tmp_path / 'chain.csv'}".encode(), "b.yaml": b"tasks: ../../../chain.csv"}
    for name, content in (drops | {"c.xlsx": (tmp_path / "run/plan.xlsx").read_bytes()}).items():
        error = Tab(shelf, shelf.open_dropped(name, content)).state["reading"]["error"]
        assert "not among the files that came with it" in error or "no such file" in error
    assert {each["name"] for each in shelf_in(tmp_path).listed()} == {"sewing.csv", "a.yaml", "b.yaml", "c.xlsx"}
    edit()
    assert "chain.csv" not in {each["name"] for each in shelf_in(tmp_path).listed()}


def test_stored_work_opens_and_a_damaged_one_is_left_alone(tmp_path):
    shutil.copytree(ROOT / "tests/editor/format_1", tmp_path / "works/chain")
    tab = Tab(shelf_in(tmp_path), "chain")
    assert (tab.stations, tab.state["board"]["locks"], tab.state["scenarios"]) == (
        {"1": "ab", "2": "cd", "3": ""},
        [3],
        ["Two"],
    )
    assert tab.do("undo").stations["3"] == "d"
    (stored := tmp_path / "works/chain/work.json").write_text("{")
    with pytest.raises(InputError, match="move that file away"):
        tab.look()
    assert stored.read_text() == "{"


def test_every_setting_has_an_explained_field_and_so_has_a_users_rule(edit):
    class Tidy(Rule):
        """Keeps the benches tidy."""

        @dataclass(frozen=True)
        class Settings:
            most_tools: int
            drawers: Sequence[str]
            bench: Annotated[Literal["steel", "wood"], "What it is made of."] = "wood"

        name = "tidy"
        violations = lower = lambda *_: ()

    with registered(Tidy):
        form = {field["key"]: field for field in edit().state["form"]}
    assert form.keys() >= {*(field.name for field in fields(LineSettings)), *READING_KEYS, "budgets", "pinned"} - {
        "edits"
    }
    assert all(field["explanation"] and field["heading"] for field in form.values())
    assert form["most_tools"]["explanation"] == "Keeps the benches tidy." and set(TABLE_KEYS) < form.keys()
    assert [form[key]["kind"] for key in ("drawers", "apart", "pinned", "rebalance")] == [
        "list",
        "lists",
        "mapping",
        "flag",
    ]
    assert [form["bench"][key] for key in ("kind", "choices", "default")] == ["choice", ["steel", "wood"], "wood"]


names = st.one_of(
    st.sampled_from(["010", "1.10", "null", "true", "José", "O'Neil", "${oc.env:HOME}", "a, b", "x: y"]),
    st.from_regex(r"[a-zé1]([a-z0-9é_ ,:'\"\[\]{}$\\#-]{0,5}[a-z])?", fullmatch=True),
)


@settings(max_examples=10)
@example(["a, b", "c,d,e"])
@given(st.lists(names, min_size=1, max_size=3, unique=True))
def test_any_name_comes_back_from_the_form_and_from_the_command(words):
    keys = {"demand": dict.fromkeys(words, "2"), "apart": [words], "workers": words, "sheet": words[0]}
    for (key, value), kind in zip(keys.items(), ("mapping", "lists", "list", "text"), strict=True):
        assert value_of(Field(key, "", "", kind), typed(value)) == value
    config = load(overrides_from(as_keys(keys)))
    demand = json.loads(config["demand"]) if isinstance(config["demand"], str) else config["demand"]
    assert [list(map(str, own)) for own in (demand, config["apart"][0], config["workers"])] == [words] * 3
    assert config["sheet"] == words[0]


def test_a_mapping_with_an_accent_can_be_given_on_the_command_line(tmp_path, capsys):
    (table := tmp_path / "two.csv").write_text("task,time:Coupé,time:Van,predecessors,station\na,8,4,,1\n", "utf-8")
    keys = as_keys({"demand": {"Coupé": 3, "Van": 1}, "load": "average"})
    assert dispatch(["check", str(table), *keys]) == 0 and "cycle_time 7" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["nowhere.csv"], "no such file"),
        (["takt=60"], "give its file too"),
        (["case1", "prot=1"], "mean port"),
        (["algo=sa"], "no other"),
    ],
)
def test_a_wrong_command_is_refused_before_anything_is_served(words, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=cause):
        dispatch(["edit", "open=false", *words])
    assert list(tmp_path.iterdir()) == []


def test_smoothness_can_be_asked_for_in_the_form(edit):
    """At a takt of 12, the times 6, 4, 5, 3 give the loads 10 and 8, or 6, 4, 8 and the like."""
    tab = edit(takt=12).do("set", key="objectives", entry=["stations", "smoothness"])
    assert "smoothness" in next(field["choices"] for field in tab.state["form"] if field["key"] == "objectives")
    assert tab.solved("optimise")["choices"] == ["2 stations, smoothness 2, cycle time 10"]

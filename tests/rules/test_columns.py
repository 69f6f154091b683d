"""How the rules' columns are read, and that they come back from every file that alb writes."""

import dataclasses
import datetime
import json
from fractions import Fraction

import openpyxl
import pytest

import alb
from alb import problems
from alb.cli.main import dispatch
from alb.io.case_writer import write_case
from tests.io.tables.samples import text, xlsx
from tests.support import EXAMPLES

GEARBOX = EXAMPLES / "gearbox.csv"
RULES = {"cycle_time": 60, "max_equipment": 2, "budgets": {"strain": 12, "floor": 2.5}}


def with_column(tmp_path, header, cells, suffix="csv", adjust=None, **settings):
    rows = [
        ["task", "time", "predecessors", header],
        *([task, 5, "", cell] for task, cell in zip("abc", cells, strict=True)),
    ]
    path = tmp_path / f"line.{suffix}"
    path.write_bytes(text(rows).encode() if suffix == "csv" else xlsx({"Line": rows}, adjust))
    return alb.read(path, cycle_time=20, **settings)


@pytest.mark.parametrize(
    ("cell", "stations"),
    [
        ("1-3 5", [1, 2, 3, 5]),
        ("1 – 3; 5", [1, 2, 3, 5]),
        ("2,4", [2, 4]),
        ("2 to 4", [2, 3, 4]),
        ("3", [3]),
        ("3.0", [3]),
        ("1 5+", [1, 5, 6, 7]),
        ("any", [1, 2, 3, 4, 5, 6, 7]),
    ],
)
def test_a_list_of_stations_means_the_same_to_the_check_and_to_the_solvers(tmp_path, cell, stations):
    line = with_column(tmp_path, "Allowed stations", [cell, "", "1-7"])
    (rule,), mask = line.rules, line.restrictions.allowed.get(0, -1)
    assert [at for at in range(1, 8) if not list(rule.violations([*[[]] * (at - 1), [0]]))] == stations
    assert [at for at in range(1, 8) if mask >> (at - 1) & 1] == stations


@pytest.mark.parametrize("cell", ["0", "3-1", "1.3", "first", "2-", "-2", "1-99999999", "1/3", "not 2"])
def test_any_other_list_is_refused_with_its_task(tmp_path, cell):
    with pytest.raises(alb.InputError, match="task b: allowed_stations is"):
        with_column(tmp_path, "allowed_stations", ["", cell, ""])


@pytest.mark.parametrize(("cell", "cause"), [(datetime.date(2026, 1, 3), "date"), (1.3, "made it the number 1.3")])
def test_a_list_that_a_spreadsheet_has_changed_is_refused(tmp_path, cell, cause):
    with pytest.raises(alb.InputError, match=cause):
        with_column(tmp_path, "allowed_stations", ["", cell, ""], "xlsx")


def test_kinds_are_split_at_commas_and_semicolons_and_keep_their_spaces(tmp_path):
    line = with_column(tmp_path, "Equipment", ["Drill press, saw", "drill  press; Glue gun", "-"], max_equipment=2)
    assert line.rules[0].describe([0, 1, 2]) == {"equipment (at most 2)": "Drill press, Glue gun, saw"}


def test_a_merged_cell_gives_its_equipment_to_each_task_but_its_amount_to_none(tmp_path):
    def merge(book):
        book["Line"].merge_cells("D2:D3")

    line = with_column(tmp_path, "equipment", ["saw", "", "drill"], "xlsx", merge, max_equipment=1)
    assert line.case.table.column("equipment") == ("saw", "saw", "drill")
    with pytest.raises(alb.InputError, match="merged"):
        with_column(tmp_path, "strain", [4, "", 1], "xlsx", merge, budgets={"strain": 5})


def test_amounts_are_exact_and_a_blank_is_zero(tmp_path):
    line = with_column(tmp_path, "Floor (m2)", ["0.1", "", "0.2"], budgets={"floor": 0.3})
    assert line.case.table.column("floor") == (Fraction(1, 10), 0, Fraction(1, 5))
    assert alb.solve(line).chosen.objectives["stations"] == 1


@pytest.mark.parametrize("cell", ["-1", "high", "inf", "3 min"])
def test_an_amount_that_is_no_number_from_zero_up_is_refused(tmp_path, cell):
    with pytest.raises(alb.InputError, match=r"cell D3 \(strain\)"):
        with_column(tmp_path, "strain", ["1", cell, "2"], budgets={"strain": 5})


@pytest.mark.parametrize(
    ("settings", "column"), [({"max_equipment": 2}, "equipment"), ({"budgets": {"strain": 5}}, "strain")]
)
def test_a_rule_without_its_column_is_refused(tmp_path, settings, column):
    with pytest.raises(alb.InputError, match=column):
        with_column(tmp_path, "Remark", ["x", "y", "z"], **settings)


def test_a_column_under_another_header_is_offered_and_then_taken(tmp_path):
    cells = ["saw", "drill", "saw"]
    (offer,) = problems.offers(with_column(tmp_path, "Machine type", cells))
    assert 'max_equipment=N "columns.equipment=Machine type"' in offer
    line = with_column(tmp_path, "Machine type", cells, max_equipment=1, columns={"equipment": "Machine type"})
    assert alb.solve(line).chosen.objectives["stations"] == 2


def test_columns_whose_rules_are_off_leave_the_instance_as_it_was(tmp_path):
    bare = [row.split(",")[:4] for row in GEARBOX.read_text().splitlines()]
    (tmp_path / "bare.csv").write_text(text(bare))
    line = alb.read(GEARBOX, cycle_time=60, columns={"allowed_stations": "none"})
    assert (line.rules, line.fingerprint()) == ((), alb.read(tmp_path / "bare.csv", cycle_time=60).fingerprint())
    keys = ["budgets={strain: N}", "max_equipment=N"]
    assert all(key in offer for key, offer in zip(keys, problems.offers(line), strict=True))


def test_a_cell_of_a_rule_that_is_on_is_part_of_the_instance(tmp_path):
    hashes = {with_column(tmp_path, "strain", [1, 2, last], budgets={"strain": 5}).fingerprint() for last in (3, 4)}
    assert len(hashes) == 2


def test_a_problem_that_cannot_honour_a_rule_refuses_it():
    settings = {"launch_interval": 20, "station_cost": 1}
    with pytest.raises(alb.InputError, match="cannot honour the column allowed_stations"):
        alb.read(GEARBOX, **settings)
    with pytest.raises(alb.InputError, match="max_equipment has no meaning for problem=conveyor"):
        alb.read(GEARBOX, **settings, max_equipment=2, columns={"allowed_stations": "none"})


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder, line = tmp_path_factory.mktemp("run"), alb.read(GEARBOX, **RULES)
    alb.solve(line).save(folder)
    write_case(dataclasses.replace(line.case, name="gearbox"), folder)
    return folder, line


def by_task(line):
    columns = map(line.case.table.column, ("allowed_stations", "equipment", "strain", "floor"))
    return sorted(zip(line.line.tasks, *columns, strict=True))


@pytest.mark.parametrize("file", ["result.json", "plan.xlsx", "gearbox.yaml"])
def test_the_rules_come_back_from_a_file(saved, file):
    folder, line = saved
    again = alb.load(folder / file).instance if file.endswith("json") else alb.read(folder / file)
    assert [rule.name for rule in again.rules] == ["allowed_stations", "budgets", "equipment"]
    assert (again.stated_settings(), by_task(again)) == (line.stated_settings(), by_task(line))


@pytest.mark.parametrize(
    ("header", "value", "violation"),
    [
        ("strain", 13, "of strain, more than its budget of 12"),
        ("equipment", "x; y; z", "kinds of equipment"),
        ("allowed_stations", "2-3", "task a (station 1) is allowed only at stations 2-3"),
    ],
)
def test_check_sees_an_edit_to_a_rules_column(saved, tmp_path, capsys, header, value, violation):
    book = openpyxl.load_workbook(saved[0] / "plan.xlsx")
    book["Plan"].cell(2, [cell.value for cell in book["Plan"][1]].index(header) + 1, value)
    book.save(tmp_path / "edited.xlsx")
    assert dispatch(["check", str(saved[0] / "plan.xlsx")]) == 0
    assert dispatch(["check", str(tmp_path / "edited.xlsx")]) == 3
    assert violation in capsys.readouterr().out


def test_the_workbook_and_the_page_show_what_each_station_uses(saved):
    folder, line = saved
    header, *rows = openpyxl.load_workbook(folder / "plan.xlsx")["Rules at each station"].values
    strain = dict(zip(line.line.tasks, line.case.table.column("strain"), strict=True))
    stations = json.loads((folder / "result.json").read_text())["solutions"][0]["stations"]
    used = [row[header.index("strain (at most 12)")] for row in rows]
    assert used == [sum(strain[task] for task in station["tasks"]) for station in stations]
    assert "equipment (at most 2)" in (folder / "report.html").read_text(encoding="utf-8")


def test_a_kind_that_looks_like_a_formula_stays_text(tmp_path):
    line = with_column(tmp_path, "equipment", ["=1+1", "</script><b>", ""], max_equipment=1)
    alb.solve(line).save(tmp_path / "run")
    book = openpyxl.load_workbook(tmp_path / "run" / "plan.xlsx")
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert "</script><b>" not in (tmp_path / "run" / "report.html").read_text(encoding="utf-8")
    for file in ("plan.xlsx", "plan.csv"):
        again = alb.read(tmp_path / "run" / file, cycle_time=20, max_equipment=1)
        assert sorted(again.case.table.column("equipment")) == ["", "</script><b>", "=1+1"]

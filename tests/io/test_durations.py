"""Settings with a unit are converted to the table's, which stays with the instance."""

import json
from fractions import Fraction

import openpyxl
import pytest

import alb
from alb.io.results import result_as_bytes
from alb.report.files import write_reports
from alb.report.terminal import summary
from tests.report.results import cut, result_of

SHORT, LONG = (0.4, 0.9, 0.5, 0.8), (20, 45, 25, 40)


@pytest.fixture
def line(tmp_path):
    def read(header, times, **settings):
        path = tmp_path / "line.csv"
        path.write_text(f"task,{header}\n" + "".join(f"t{task},{time}\n" for task, time in enumerate(times)))
        return alb.read(path, precedence="none", **settings)

    return read


@pytest.mark.parametrize(
    ("header", "times", "settings", "cycle_time", "unit"),
    [
        ("Time (s)", LONG, {"cycle_time": "1.5min"}, 90, "s"),
        ("Time (s)", LONG, {"takt": "1:30"}, 90, "s"),
        ("Time (s)", LONG, {"takt_time": "1min 5 s"}, 65, "s"),
        ("Time (s)", LONG, {"available_time": "7.5h", "units": 450}, 60, "s"),
        ("Time (s)", LONG, {"available_time": "7:30", "units": 450}, 60, "s"),
        ("Time (min)", SHORT, {"cycle_time": "1:30"}, Fraction(3, 2), "min"),
        ("Time (min)", SHORT, {"cycle_time": "0:01:30"}, Fraction(3, 2), "min"),
        ("Time (min)", SHORT, {"cycle_time": "0:30"}, Fraction(1, 2), "min"),
        ("Time (min)", LONG, {"cycle_time": "1:30"}, 90, "min"),
        ("Time (min)", SHORT, {"available_time": "7:30", "units": 300}, Fraction(3, 2), "min"),
        ("SAM", SHORT, {"cycle_time": "70s"}, Fraction(7, 6), "min"),
        ("Time (TMU)", (500, 800), {"cycle_time": "36s"}, 1000, "TMU"),
        ("Time", LONG, {"cycle_time": "1:30"}, 90, ""),
        ("Time", LONG, {"cycle_time": "60s"}, 60, "s"),
        ("Time", SHORT, {"cycle_time": "60s", "time_unit": "minutes"}, 1, "min"),
        ("Time", ("30 s", "1.5 min"), {"cycle_time": 2, "time_unit": "min"}, 2, "min"),
    ],
)
def test_a_setting_is_converted(line, header, times, settings, cycle_time, unit):
    found = line(header, times, **settings)
    assert (found.cycle_time, found.case.table.unit) == (cycle_time, unit)


@pytest.mark.parametrize(
    ("header", "times", "settings", "message"),
    [
        ("Time", SHORT, {"cycle_time": "1:30"}, "(?s)does not say what unit.*time_unit=min.*time_unit=s"),
        ("Time", SHORT, {"cycle_time": "72s"}, "does not say what unit"),
        ("Time", LONG, {"cycle_time": "1min"}, "(?s)time_unit=s.*time_unit=min"),
        ("Time", LONG, {"available_time": "7.5h", "units": 450}, "does not say what unit"),
        ("Time (min)", [0.4] * 99 + [0.9], {"cycle_time": "0:30"}, "(?s)cycle_time=30s.*cycle_time=30min"),
        ("Time (min)", SHORT, {"cycle_time": 60, "time_unit": "s"}, "the table says that its times are in minutes"),
        ("Time (s)", LONG, {"cycle_time": "2days"}, "the unit is not known"),
    ],
)
def test_a_unit_that_matters_is_never_guessed(line, header, times, settings, message):
    with pytest.raises(alb.InputError, match=message):
        line(header, times, **settings)


def test_a_plain_takt_that_is_likelier_in_seconds_is_asked_about(line, tmp_path):
    with pytest.raises(alb.InputError, match=r"(?s)cycle_time=60s.*cycle_time=60min"):
        line("SAM", SHORT, cycle_time=60)
    assert line("SAM", SHORT, cycle_time=3).cycle_time == 3
    (tmp_path / "case.yaml").write_text("tasks: line.csv\ncycle_time: 60\n")
    assert alb.read(tmp_path / "case.yaml").cycle_time == 60


def test_takt_overrides_a_case_files_cycle_time(line, tmp_path):
    line("Time (s)", LONG)
    (tmp_path / "case.yaml").write_text("tasks: line.csv\ncycle_time: 1min\n")
    assert [alb.read(tmp_path / "case.yaml", **keys).cycle_time for keys in ({}, {"takt": 50})] == [60, 50]


def test_the_unit_is_printed_and_saved_and_is_no_part_of_the_hash(line, tmp_path):
    problem = line("Time (min)", SHORT, cycle_time="1:30")
    result = result_of(problem, [cut(problem, 2)])
    (tmp_path / "result.json").write_bytes(result_as_bytes(result))
    page, book, *_ = write_reports(result, tmp_path)
    sentence = "every 1.3 min, within the takt time of 1.5 min"
    assert sentence in summary(result) and sentence in page.read_text()
    assert sentence in str(list(openpyxl.load_workbook(book)["Summary"].values))
    assert json.loads((tmp_path / "result.json").read_text())["instance"]["unit"] == "min"
    for name in ("result.json", "plan.xlsx", "plan.csv"):
        assert alb.read(tmp_path / name, cycle_time="120s").cycle_time == 2
    assert problem.fingerprint() == line("Time", SHORT, cycle_time=1.5).fingerprint()

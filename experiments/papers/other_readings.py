"""Rows that are inconsistent with our transcription, tried on other readings of the paper's tables."""

import csv
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from alb.core.paths import CONF
from alb.lab.document import Grid, as_csv
from alb.lab.task import slug
from alb.report.folder import replace_files
from experiments.papers.protocol import Reproduction
from experiments.papers.verdicts import IMPROVED, INCONSISTENT, MATCHED, OPEN, Row, judge, shown

Tasks = dict[int, dict[str, str]]


@dataclass(frozen=True)
class Reading:
    case: str
    name: str
    change: Callable[[Tasks], None]


def _without_arc(before: int, after: int, tasks: Tasks) -> None:
    tasks[after]["predecessors"] = " ".join(
        each for each in tasks[after]["predecessors"].split() if each != str(before)
    )


def _open_to_type_two(slowness: Fraction, tasks: Tasks) -> None:
    for task in range(1, 11):
        for model in "ABC":
            tasks[task][f"II:{model}"] = str(int(tasks[task][f"I:{model}"]) * slowness)


def _uncorrected(tasks: Tasks) -> None:
    for task in range(24, 35):
        for column in ("II:A", "II:B"):
            tasks[task][column] = tasks[task][column].removesuffix("0")
    tasks[35] |= {"predecessors": "26 27 28", "I:C": "300"}


READINGS = (
    *(
        Reading("case2", f"without the arc from {before} to {after}", partial(_without_arc, before, after))
        for before, after in ((4, 5), (8, 25), (25, 9))
    ),
    Reading("case3", "type II does tasks 1 to 10 at its usual pace", partial(_open_to_type_two, Fraction(5, 3))),
    Reading("case3", "type II does tasks 1 to 10 at type I's pace", partial(_open_to_type_two, Fraction(1))),
    Reading("case4", "Table A2 without our corrections", _uncorrected),
)


def try_other_readings(reproduction: Reproduction, inconsistent: Sequence[Row]) -> None:
    lines = []
    for reading in READINGS:
        rows, case = [row for row in inconsistent if row.case == reading.case], written(reproduction, reading)
        questions = {row: f"case={case} stations={row.stations} cycle_time={row.point[0]:g}" for row in rows}
        runs = reproduction.run({row: (f"{words} {reproduction.auto}", 1) for row, words in questions.items()})
        verdicts = {row: judge(row.point, runs[row])[0] for row in rows}
        feasible = sum(verdict in (MATCHED, IMPROVED) for verdict in verdicts.values())
        others = (
            " ".join(f"K={row.stations} {shown(row.point)}" for row in rows if verdicts[row] == verdict) or "–"
            for verdict in (INCONSISTENT, OPEN)
        )
        lines.append([reading.case, reading.name, f"{feasible} of {len(rows)}", *others])
    header = ["case", "reading", "feasible", "still inconsistent", "open"]
    reproduction.document.grid(Grid("The inconsistent rows on other readings of the data", header, lines))
    _note_the_cause_in_case3(reproduction, [row for row in inconsistent if row.case == "case3"])


def _note_the_cause_in_case3(reproduction: Reproduction, rows: Sequence[Row]) -> None:
    """Type I costs 350 and type II 300, so a row's cost says how many of each it has."""
    work = sum(int(task["I:A"]) for task in _tasks("case3").values() if task["II:A"] == "inf")
    explained = sum(row.point[1] == 300 * row.stations + 50 and row.point[0] < work for row in rows)
    reproduction.document.note(
        f"In case3 only type I can do tasks 1 to 10, which take {work} for model A. Of its {len(rows)} inconsistent "
        f"rows, {explained} pay for one such worker and yet have a shorter cycle time."
    )


def _tasks(case: str) -> Tasks:
    lines = (CONF / "cases" / f"{case}.csv").read_text(encoding="utf-8").splitlines()
    return {int(row["task"]): row for row in csv.DictReader(lines)}


def written(reproduction: Reproduction, reading: Reading) -> str:
    """The path of a case file with the changed table, as a word of a command."""
    settings, tasks = CONF / "cases" / f"{reading.case}.yaml", _tasks(reading.case)
    reading.change(tasks)
    folder = reproduction.folder / "readings" / slug(f"{reading.case} {reading.name}")
    table = as_csv(list(tasks[1]), (list(row.values()) for row in tasks.values()))
    replace_files(folder, {settings.name: settings.read_bytes(), f"{reading.case}.csv": table})
    return shlex.quote(str(folder / settings.name))

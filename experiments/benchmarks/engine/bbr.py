"""A peer for SALBP-1: the branch, bound and remember program of Álvarez-Miranda, Pereira and Vilà.

It prints no plan, so it cannot go through the checker like the other peers, and its results are taken on trust.
"""

import hashlib
import re
import subprocess
import tempfile
import time
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from math import ceil
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import alb
from alb.report.terminal import say
from experiments.benchmarks.engine.journal import measured
from experiments.benchmarks.engine.peer import Data
from experiments.benchmarks.engine.sets import Row, instance_of

SETS = ("salbp1", "otto100", "otto1000")

_SLOW = 0.5  # seconds. What its table costs varies from run to run, by up to half of this
_RESOLUTION = 0.01  # of its clock. Neither solver's time counts as less
_SUMMARY = re.compile(r"UB: (\d+) verified_optimality (\d) nodes: -?\d+ cpu: *([\d.]+)")
_HEURISTIC = re.compile(r"MHH upper bound: \d+ \(([\d.]+)s\)")
_SECOND_PHASE = re.compile(r"bfs_bbr cpu = *([\d.]+)")


@dataclass(frozen=True)
class Answer:
    stations: int
    proved: bool
    seconds: float


@dataclass(frozen=True)
class Overhead:
    """The seconds that it takes to clear its hash table and to free it again."""

    whole: float
    on_its_clock: float


@dataclass(frozen=True)
class Bbr:
    binary: Path

    @cached_property
    def overhead(self) -> Overhead:
        """On a line whose search is over at once. The first run also waits for fresh memory, so it does not count."""
        runs = []
        for _ in range(4):
            began, output = time.perf_counter(), self._run(line_as_text([6, 6, 6], [], 10), 3600)
            runs.append((time.perf_counter() - began, answer_in(output, Overhead(0, 0), 0).seconds))
        return Overhead(*map(median, zip(*runs[1:], strict=True)))

    def solve(self, problem: Any, limit: float) -> Answer:
        """Its limit counts the clearing, which it does before each of its two phases, so it gets that time on top."""
        data = Data.of(problem)
        number = {task: place for place, task in enumerate(data.order, 1)}
        arcs = sorted((number[before], number[after]) for before, after in problem.line.arcs)
        text = line_as_text(data.times[0, list(data.order)].tolist(), arcs, data.horizon)
        return answer_in(self._run(text, ceil(limit + 2 * self.overhead.whole)), self.overhead, limit)

    def _run(self, line: str, seconds: int) -> str:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "line.alb").write_text(line)
            command = [str(self.binary), "-b", "1", "-t", str(seconds), "line.alb"]
            return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout


def line_as_text(times: list[int], arcs: list[tuple[int, int]], cycle_time: int) -> str:
    sections: dict[str, list[Any]] = {
        "number of tasks": [len(times)],
        "cycle time": [f"{cycle_time:02}"],  # it skips a line of one character
        "order strength": ["0.0"],
        "task times": [f"{task} {time}" for task, time in enumerate(times, 1)],
        "precedence relations": [f"{before},{after}" for before, after in arcs],
        "end": [],
    }
    return "".join(f"{line}\n" for name, lines in sections.items() for line in (f"<{name}>", *lines))


def answer_in(output: str, overhead: Overhead, limit: float) -> Answer:
    """Its clock starts after the opening heuristic and the first clearing, and runs on through the second."""
    if not (summary := _SUMMARY.search(output)):
        raise alb.InputError(f"BBR printed no result. Its output ended with: {output[-200:]!r}")
    heuristic, second = (
        float(found[1]) if (found := each.search(output)) else 0.0 for each in (_HEURISTIC, _SECOND_PHASE)
    )
    seconds = heuristic + max(0.0, float(summary[3]) - overhead.on_its_clock - min(second, overhead.whole))
    return Answer(int(summary[1]), summary[2] == "1" and seconds <= limit, seconds)


def compare_with(bbr: Bbr, name: str, rows: list[Row], ours: Any) -> None:
    """`ours` is the sweep's table of `auto`, with a row for each of the rows."""
    build = hashlib.sha256(bbr.binary.read_bytes()).hexdigest()
    pairs = []
    for row, run in zip(rows, ours.to_dict("records"), strict=True):
        both = measured("bbr", [row, run["code"], build], partial(_side_by_side, bbr, row, run))
        pairs.append((Answer(**both["auto"]), Answer(**both["bbr"])))
    for solver, answers in zip(("auto", "BBR"), zip(*pairs, strict=True), strict=True):
        reached = sum(each.stations <= float(row["ub"]) for each, row in zip(answers, rows, strict=True))
        proved, stations = sum(each.proved for each in answers), sum(each.stations for each in answers)
        say(f"{name}, {solver}: {reached} of {len(rows)} reached, {proved} proved, {stations} stations in all")
    better, worse = (sum(pair[side].stations < pair[1 - side].stations for pair in pairs) for side in range(2))
    say(f"{name}: auto's plan is better on {better} and worse on {worse}")
    for row, pair in zip(rows, pairs, strict=True):
        if any(pair[side].proved and pair[1 - side].stations < pair[side].stations for side in range(2)):
            say(f"{name}: the two contradict each other on {row['file']}: {pair}")
    times = [[max(each.seconds, _RESOLUTION) for each in pair] for pair in pairs if pair[0].proved and pair[1].proved]
    own, theirs = (sum(each[side] for each in times) for side in range(2))
    say(f"{name}: the {len(times)} proofs of both take auto {own:.1f} s and BBR {theirs:.1f} s")
    if ratios := [theirs / own for own, theirs in times if max(own, theirs) > _SLOW]:
        say(f"{name}: auto is {geometric_mean(ratios):.1f} times as fast on the {len(ratios)} slower proofs of both")


def _side_by_side(bbr: Bbr, row: Row, run: dict[str, Any]) -> dict[str, Any]:
    problem, limit = instance_of(row), float(row["set:time_limit"])
    own = Answer(int(run["stations"]), run["status"] == "optimal", run["seconds"])
    if own.proved:  # timed again, so that both find the computer in the same state
        result = alb.solve(problem, time_limit=limit)
        own = Answer(int(result.points[0][0]), result.status == "optimal", result.seconds)
    return {"auto": asdict(own), "bbr": asdict(bbr.solve(problem, limit))}

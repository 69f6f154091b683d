"""python -m experiments.benchmarks.release COMMIT: this tree and a release, taking turns on one core."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from operator import le
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

from experiments.benchmarks.engine.sets import SETS, settings_of
from experiments.benchmarks.startup import wall_time

ROOT = Path(__file__).resolve().parents[2]
MAIN_JOB = ["algo=nsga2", "case=case4"]
OWN_TABLE = [str(ROOT / "examples" / "line.csv"), "cycle_time=60"]
LEAST_SECONDS = 0.1  # a quicker proof is mostly noise

# It uses only what every release offers.
_SOLVER = """
import json, sys, alb
for line in sys.stdin:
    file, settings, seconds = json.loads(line)
    result = alb.solve(alb.read(file, **settings), time_limit=seconds)
    print(json.dumps([result.points, result.status, result.seconds, result.evaluations], default=float), flush=True)
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--data", type=Path, help="as for make bench; without it, only the commands are timed")
    parser.add_argument("--sets", nargs="*", choices=list(SETS), default=list(SETS))
    parser.add_argument("--sample", type=int, default=12, help="instances of each set, evenly spread")
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--turns", type=int, default=3, help="on each instance, of which the quickest counts")
    parser.add_argument("--repeats", type=int, default=3, help="of each command; 0 leaves them out")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        archive, release = Path(folder, "release.zip"), Path(folder, "release")
        subprocess.run(["git", "archive", f"--output={archive}", options.commit], cwd=ROOT, check=True)
        with zipfile.ZipFile(archive) as files:
            files.extractall(release)
        for words in (MAIN_JOB, OWN_TABLE) if options.repeats else ():
            _time_command(words, [ROOT, release], folder, options.repeats)
        with _solver(ROOT) as here, _solver(release) as there:
            for name in options.sets if options.data else ():
                rows = list(SETS[name](options.data.resolve()))
                sample = rows[:: max(1, len(rows) // options.sample)][: options.sample]
                _summarise(name, list(_solved(sample, [here, there], options.seconds, options.turns)))


def _time_command(words: list[str], trees: Sequence[Path], folder: str, repeats: int) -> None:
    def both(tree: Path) -> tuple[float, float]:
        with tempfile.TemporaryDirectory() as cache:
            command = [str(tree / "run.py"), *words, "out=run"]
            return wall_time(command, folder, NUMBA_CACHE_DIR=cache), wall_time(command, folder, NUMBA_CACHE_DIR=cache)

    for tree in trees:  # for Python's bytecode, and the store
        wall_time([str(tree / "run.py"), *words, "out=run"], folder)
    turns = [list(map(both, trees)) for _ in range(repeats)]
    for part, title in enumerate(("on an empty cache", "again")):
        here, there = (median(turn[tree][part] for turn in turns) for tree in range(2))
        print(
            f"{Path(words[0]).name} {words[1]}, {title}: {here:.1f} s against {there:.1f} s, {here / there:.2f} times"
        )


def _solver(tree: Path) -> subprocess.Popen[str]:
    environment, pipe = os.environ | {"PYTHONPATH": str(tree)}, subprocess.PIPE
    return subprocess.Popen(
        [sys.executable, "-c", _SOLVER], cwd=tree, env=environment, stdin=pipe, stdout=pipe, text=True
    )


def _solved(rows: list[dict[str, str]], solvers: list[Any], seconds: float, turns: int) -> Iterator[list[Any]]:
    for row in rows:
        answers: list[list[Any]] = [[] for _ in solvers]
        for solver, own in list(zip(solvers, answers, strict=True)) * turns:
            print(json.dumps([row["file"], settings_of(row), seconds]), file=solver.stdin, flush=True)
            own.append(json.loads(solver.stdout.readline()))
        # Whatever else the machine does can only slow a run down.
        yield [min(own, key=lambda answer: answer[2] / max(1, answer[3])) for own in answers]


def _summarise(name: str, pairs: list[list[Any]]) -> None:
    def adds_to(points: list[list[float]], others: list[list[float]]) -> bool:
        return not all(any(all(map(le, other, point)) for other in others) for point in points)

    better = sum(adds_to(here[0], there[0]) for here, there in pairs)
    worse = sum(adds_to(there[0], here[0]) for here, there in pairs)
    proved = [sum(pair[side][1] == "optimal" for pair in pairs) for side in range(2)]
    # Where both prove, this is the time to the proof. Elsewhere it is the time for equally many evaluations.
    ratios = [
        here[2] / there[2] * (1 if here[1] == there[1] == "optimal" else there[3] / here[3])
        for here, there in pairs
        if max(here[2], there[2]) > LEAST_SECONDS and here[3] and there[3]
    ]
    pace = f"{geometric_mean(ratios):.2f} times as long on the {len(ratios)} slower ones" if ratios else "all at once"
    print(
        f"{name}: {len(pairs)} lines, {better} better, {worse} worse, {proved[0]} proved against {proved[1]}, {pace}",
        flush=True,
    )


if __name__ == "__main__":
    main()

"""What a second thread gains on the longer proofs, beside what the computer's second core is worth at all."""

from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from statistics import geometric_mean
from typing import Any

import alb
from alb.report.terminal import say
from experiments.benchmarks.engine.journal import measured
from experiments.benchmarks.engine.sets import Row, instance_of

_SECONDS = 120


def compare_threads(rows: list[Row], code: str) -> None:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        timings = [measured("threads", [row, code], partial(_timed, pool, row)) for row in rows]
    gains = [each["one"] / each["two"] for each in timings]
    cores = geometric_mean(2 * each["one"] / each["pair"] for each in timings)
    spread = f"{min(gains):.2f} to {max(gains):.2f}"
    say(f"threads=2 is {geometric_mean(gains):.2f} times as fast on {len(rows)} proofs ({spread})")
    say(f"Two separate runs at once do {cores:.2f} times the work of one")


def _timed(pool: Executor, row: Row) -> dict[str, Any]:
    pair = sum(pool.map(_seconds, [row, row], [1, 1])) / 2
    return {"pair": pair, "one": _seconds(row, 1), "two": _seconds(row, 2)}


def _seconds(row: Row, threads: int) -> float:
    return alb.solve(instance_of(row), time_limit=_SECONDS, threads=threads).seconds

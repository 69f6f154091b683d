"""Small builders that many tests share."""

import os
import subprocess
import sys
from pathlib import Path

from alb import problems
from alb.core.case import Case, Table
from alb.core.exact import exact

ROOT = Path(__file__).resolve().parents[1]


def instance(numbers, arcs=(), lists=None, **settings):
    """An instance with tasks 1..n. `numbers` maps headers to columns (None is inf); arcs count from 1."""
    count = len(next(iter(numbers.values())))
    tasks = tuple(str(task) for task in range(1, count + 1))
    predecessors = tuple(tuple(str(a) for a, b in arcs if str(b) == task) for task in tasks)
    columns = {name: tuple(None if cell is None else exact(cell) for cell in cells) for name, cells in numbers.items()}
    return problems.build(
        Case("test", Table(tasks, {"predecessors": predecessors, **(lists or {})}, columns), settings)
    )


def start_alb(*arguments, cwd):
    """The real command, in a process of its own."""
    environment = {key: value for key, value in os.environ.items() if key != "MLFLOW_TRACKING_URI"}
    command = [sys.executable, str(ROOT / "run.py"), *map(str, arguments)]
    return subprocess.Popen(
        command, cwd=cwd, env=environment, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )


def run_alb(*arguments, cwd):
    process = start_alb(*arguments, cwd=cwd)
    out, err = process.communicate(timeout=500)
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)

"""Small builders that many tests share."""

import multiprocessing
import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

from alb import plugins, problems, rules
from alb.cli.main import main
from alb.core.case import Case, Setup, Table
from alb.core.exact import exact
from alb.line import objectives
from alb.line.solvers.fast.lowered import lowered

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "docs" / "examples"


def instance(numbers, arcs=(), lists=None, texts=None, amounts=None, setups=None, **settings):
    """An instance with tasks 1..n. `numbers` maps headers to columns (None is inf); arcs count from 1."""
    count = len(next(iter(numbers.values())))
    tasks = tuple(str(task) for task in range(1, count + 1))
    predecessors = tuple(tuple(str(a) for a, b in arcs if str(b) == task) for task in tasks)
    columns = {name: tuple(None if cell is None else exact(cell) for cell in cells) for name, cells in numbers.items()}
    further = {name: tuple(map(exact, cells)) for name, cells in (amounts or {}).items()}
    texts = {name: tuple(cells) for name, cells in (texts or {}).items()}
    table = Table(tasks, {"predecessors": predecessors, **(lists or {})}, columns, texts=texts, amounts=further)
    if setups is not None:  # (forward, backward) by pair
        listed = (Setup(str(a), str(b), exact(forth), exact(back)) for (a, b), (forth, back) in setups.items())
        table = replace(table, setups=table.setups_of(listed))
    return problems.build(Case("test", table, settings))


def plan_of(problem, station_of, workers):
    """For a preset with one worker a station. If the workers are alike, their number will do."""
    return lowered(problem).plan_of(station_of, [0] * workers if isinstance(workers, int) else workers)


@contextmanager
def registered(*kinds):
    """Inside, these rules, objectives and problems are known. Whatever is registered there is forgotten afterwards."""
    books = (rules.REGISTRY.by_name, objectives.REGISTRY.by_name, problems.REGISTRY.by_name, plugins._registered)
    before = [dict(book) for book in books]
    try:
        yield list(map(plugins.register, kinds))
    finally:
        for book, old in zip(books, before, strict=True):
            book.clear()
            book.update(old)


@cache
def example(name):
    """A module of docs/examples, with nothing left registered."""
    spec = spec_from_file_location(name, EXAMPLES / f"{name}.py")
    with registered():
        spec.loader.exec_module(sys.modules.setdefault(name, module_from_spec(spec)))
    return sys.modules[name]


def start_alb(*arguments, cwd):
    """The real command, in a process of its own."""
    environment = {key: value for key, value in os.environ.items() if key != "MLFLOW_TRACKING_URI"}
    command = [sys.executable, str(ROOT / "run.py"), *map(str, arguments)]
    return subprocess.Popen(
        command, cwd=cwd, env=environment, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )


@contextmanager
def forked_alb(*arguments):
    """The command in a copy of this process, which has its imports behind it. Gives that, and all that it prints."""
    reading, writing = os.pipe()

    def command():
        for stream in (1, 2):
            os.dup2(writing, stream)
        sys.stdout = sys.stderr = os.fdopen(writing, "w", buffering=1)
        sys.argv = ["alb", *arguments]
        main()

    process = multiprocessing.get_context("fork").Process(target=command)
    process.start()
    os.close(writing)
    with os.fdopen(reading) as output:
        try:
            yield process, output
        finally:
            process.kill()
            process.join()


def run_alb(*arguments, cwd):
    process = start_alb(*arguments, cwd=cwd)
    out, err = process.communicate(timeout=500)
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)

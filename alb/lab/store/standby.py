"""A process that imports MLflow while a run is solved, and then logs that run.

A thread would not do: it would take Python's lock from the solver, and share the random numbers that DEAP draws from.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib import import_module

from alb.core.errors import first_line
from alb.lab.processes import end_with, free_cores
from alb.lab.store.client import open_store, set_environment
from alb.lab.store.entry import Entry

Log = Callable[[str, Entry], object]
"""Adds a run to the experiment of that name."""


def drawn(entry: Entry) -> Entry:
    """With its sketch as one of its files."""
    if entry.sketch is None:
        return entry
    from alb.lab.plots import run_plot

    return replace(entry, files={**entry.files, "front.png": run_plot(entry.sketch)}, sketch=None)


def log_here(experiment: str, entry: Entry) -> None:
    open_store().log(experiment, drawn(entry))


@contextmanager
def standing_by(busy_cores: int, draws: bool = False) -> Iterator[Log]:
    """What logs one run. Unless the solver leaves a core free, MLflow is imported afterwards, in this process.

    The other process `draws` the figure too, which pays only if the run leaves it the time to import Matplotlib.
    """
    process = None if "mlflow" in sys.modules or free_cores() <= busy_cores else _started(["alb.lab.plots"] * draws)
    if process is None:
        yield log_here
        return

    def log(experiment: str, entry: Entry) -> None:
        if process.poll() is not None:
            log_here(experiment, entry)
            return
        failure, _ = process.communicate(pickle.dumps((experiment, entry if draws else drawn(entry))))
        if process.returncode:
            raise RuntimeError(failure.decode(errors="replace") or f"its process ended with {process.returncode}")

    with process:
        try:
            yield log
        finally:
            process.kill()


def _started(modules: list[str]) -> subprocess.Popen[bytes] | None:
    """In a process group of its own, because a run that Ctrl-C stops is logged too."""
    with suppress(OSError):
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(os.getpid()), *modules],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    return None


def _serve(parent: int, modules: list[str]) -> int:
    gc.disable()  # the process is short-lived, and all that it imports stays alive
    end_with(parent)
    set_environment()
    try:
        for module in ("mlflow.store.tracking.sqlalchemy_store", *modules):  # the slow part of opening a store
            import_module(module)
        if request := sys.stdin.buffer.read():
            log_here(*pickle.loads(request))
    except Exception as error:
        os.write(sys.stdout.fileno(), first_line(error).encode(errors="replace"))
        return 1
    return 0


if __name__ == "__main__":
    os._exit(_serve(int(sys.argv[1]), sys.argv[2:]))  # the command waits for this, and unloading MLflow takes long

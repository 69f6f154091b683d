"""Worker processes."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import cache
from typing import Annotated, Any

import msgspec

Jobs = Annotated[int, msgspec.Meta(ge=1, le=256)]


def free_cores() -> int:
    """How many of the cores that this process may use are idle now."""
    import psutil
    from joblib import cpu_count

    idle = sum(1 - busy / 100 for busy in psutil.cpu_percent(interval=0.05, percpu=True))
    return min(cpu_count(), round(idle))


@contextmanager
def working() -> Iterator[None]:
    """Around each job. It does nothing unless this process is one of joblib's workers."""
    parent = multiprocessing.parent_process()
    if parent is None or not type(multiprocessing.current_process()).__name__.startswith("Loky"):
        yield
        return
    end_with(parent.pid)
    gc.set_threshold(50_000)  # as in the command's own process
    yield
    _freeze_imports()


@cache
def _freeze_imports() -> None:
    """joblib collects garbage between jobs and at exit, and would go through all of MLflow's objects each time."""
    gc.freeze()


@cache
def end_with(parent: int | None) -> None:
    """After `kill -9` of their parent, workers would hold the cores and the terminal for minutes."""

    def watch() -> None:
        import psutil

        # On Windows a process keeps its parent's number for ever, so the parent itself is asked.
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, name="alb-orphan", daemon=True).start()


@contextmanager
def fresh_workers(used: bool) -> Iterator[None]:
    """joblib keeps its workers for the next call, with the modules and the working folder that they had then."""

    def dismiss() -> None:
        from joblib.externals.loky import reusable_executor

        if used and reusable_executor._executor is not None:
            reusable_executor._executor.shutdown()

    dismiss()
    try:
        yield
    finally:
        dismiss()


class Workers:
    """A pool that replaces itself when a worker dies. With one worker, the work is done in this process."""

    def __init__(self, count: int) -> None:
        self.count = count

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if self.count > 1:
            return self._pool().submit(function, *arguments)
        future: Future[Any] = Future()
        try:
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)
        return future

    def close(self) -> None:
        if self.count > 1:
            self._pool().shutdown(kill_workers=True)

    def _pool(self) -> Any:
        from joblib.externals.loky import get_reusable_executor

        return get_reusable_executor(self.count, timeout=300, initializer=_start_worker, initargs=(os.getpid(),))


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    end_with(parent)

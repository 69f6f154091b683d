"""The solver in a process of its own, so that neither a search nor its compiling holds up the page."""

import multiprocessing
import os
import queue
import signal
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

import cloudpickle

from alb import plugins
from alb.core.case import Case
from alb.core.errors import InputError, first_line
from alb.core.run import Limits, Run
from alb.editor.board import Board
from alb.editor.solving import Outcome, Watch
from alb.report.figures import label, rounded

_STOP = b"stop"
_TELLING_EVERY = 0.2  # seconds

Task = Callable[[Case, Any, Limits, Watch], Outcome]


@dataclass
class Search:
    """The page polls it."""

    progress: str = "Starting the solver."
    share: float | None = None  # of the time limit that has passed
    is_stopping: bool = False
    outcome: Outcome | None = None


class Solver:
    """It runs one search at a time, so a new one stops the one before, which keeps its best plans.

    Its process ends with the pipe, and so also when the server is killed.
    """

    def __init__(self) -> None:
        self._pipe: Any = None
        self._searches = deque[Search]()  # those without an outcome
        self._lock = threading.Lock()

    def wake(self) -> None:
        """The process takes seconds to load, so it is started before it is needed."""
        with self._lock:
            if self._pipe is None:
                self._pipe, theirs = (context := multiprocessing.get_context("spawn")).Pipe()
                context.Process(target=_serve, args=(theirs,), daemon=True).start()
                theirs.close()
                threading.Thread(target=self._listen, args=(self._pipe,), daemon=True).start()

    def start(self, task: Task, case: Case, board: Board | None, limits: Limits) -> Search:
        request = cloudpickle.dumps((plugins.Registered(), task, case, board, limits))
        self.wake()
        with self._lock:
            for earlier in self._searches:
                earlier.is_stopping = True
            self._searches.append(search := Search())
            self._send(request)
            return search

    def stop(self, search: Search) -> None:
        with self._lock:
            if not (search.outcome or search.is_stopping):
                search.is_stopping = True
                self._send(_STOP)

    def _send(self, message: bytes) -> None:
        with suppress(OSError, AttributeError):  # the process is gone, which `_listen` reports
            self._pipe.send_bytes(message)

    def _listen(self, pipe: Connection) -> None:
        with suppress(EOFError, OSError):
            while True:
                if isinstance(message := pipe.recv(), Outcome):
                    with self._lock:
                        self._searches.popleft().outcome = message
                else:
                    self._searches[0].progress, self._searches[0].share = message
        with self._lock:
            self._pipe = None
            while self._searches:
                self._searches.pop().outcome = Outcome(["The solver's process has ended. Your plan is as it was."])


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C in the terminal is for the server
    requests = queue.Queue[tuple[bytes, threading.Event]]()

    def listen() -> None:
        stop = threading.Event()
        with suppress(EOFError, OSError):
            while True:
                message = pipe.recv_bytes()
                stop.set()
                if message != _STOP:
                    requests.put((message, stop := threading.Event()))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    import alb.diagnosis  # noqa: F401 (it loads Numba while the user looks at the board)

    while True:
        request, stop = requests.get()
        pipe.send(_outcome(request, _watch(pipe, stop)))


def _outcome(request: bytes, watch: Watch) -> Outcome:
    try:
        _, task, *arguments = cloudpickle.loads(request)
        return task(*arguments, watch)
    except InputError as error:
        return Outcome([f"The solver cannot take this line: {error}"])
    except Exception as error:
        traceback.print_exc()
        return Outcome([f"The solver failed: {first_line(error)}. The terminal has the details."])


def _watch(pipe: Connection, stop: threading.Event) -> Watch:
    told = 0.0

    def watch(run: Run) -> None:
        nonlocal told
        run.is_cut_short = stop.is_set()
        if time.monotonic() > told + _TELLING_EVERY:
            told = time.monotonic()
            pipe.send(_progress(run))

    return watch


def _progress(run: Run) -> tuple[str, float | None]:
    if run.compiling and run.clock.is_paused:
        return "Compiling for first use, which happens once.", None
    best = run.history[-1].best if run.history else {}
    values = ", ".join(f"{label(name).lower()} {rounded(value)}" for name, value in best.items())
    found = f"Best so far: {values}." if best else "No valid plan yet."
    return f"{round(run.clock.seconds)} s. {found}", min(run.clock.seconds / (run.limits.time_limit or 1), 1)

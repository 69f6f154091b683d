"""Runs an algorithm in a thread, so that the clock, progress and Ctrl-C work while kernels or SCIP do."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from numba.core import event

from alb.core.run import Run

_TICK = 0.02
# After Ctrl-C an algorithm gets this long to hand over its plans. Then we go on with those already offered.
_GRACE = 5.0


def supervise(run: Run, work: Callable[[], None], progress: Callable[[Run], None] | None) -> bool:
    """Return whether Ctrl-C cut the work short."""
    failures: list[BaseException] = []
    done = threading.Event()

    def guarded() -> None:
        try:
            work()
        except BaseException as error:
            failures.append(error)
        finally:
            done.set()

    with (
        not_timing_compilation(run),
        event.install_listener("numba:compile", _Span(lambda: setattr(run, "compiling", True), lambda: None)),
        noting_interrupts() as interrupts,
    ):
        threading.Thread(target=guarded, name="alb-solve", daemon=True).start()
        try:
            waited = 0.0  # when plans were last seen waiting for the compiler
            while not done.wait(_TICK):
                if run.is_cut_short and not interrupts:
                    interrupts.append(time.monotonic())
                if interrupts or run.should_stop():
                    run.stop()
                    for callback in list(run.on_stop):
                        callback()
                if progress:
                    progress(run)
                if interrupts:
                    compiling = run.compiling and run.clock.is_paused
                    # On a first run, plans that were found may wait for the kernels that decode them.
                    if compiling and not run.front and len(interrupts) == 1:
                        waited = time.monotonic()
                    if (compiling and not run.history) or time.monotonic() > max(interrupts[0], waited) + _GRACE:
                        break
        finally:
            run.stop()
    if failures:
        raise failures[0]
    return bool(interrupts)


def not_timing_compilation(run: Run) -> AbstractContextManager[None]:
    return event.install_listener("numba:compiler_lock", _Span(run.clock.pause, run.clock.resume))


@contextmanager
def noting_interrupts() -> Iterator[list[float]]:
    """Inside, Ctrl-C only adds its time to the list. An exception could strike anywhere, and lose the plans."""
    times: list[float] = []
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield times
        return
    signal.signal(signal.SIGINT, lambda *_: times.append(time.monotonic()))
    try:
        yield times
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


class _Span(event.Listener):
    def __init__(self, start: Callable[[], None], end: Callable[[], None]) -> None:
        self._start, self._end = start, end

    def on_start(self, _: Any) -> None:
        self._start()

    def on_end(self, _: Any) -> None:
        self._end()

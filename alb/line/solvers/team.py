"""Threads that share a job. Kernels run without the interpreter's lock, so they really work side by side."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")


class Team:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._helpers = ThreadPoolExecutor(max(1, threads - 1))  # it starts no thread until one is needed

    def share(self, job: Callable[[int], Result], parts: int) -> list[Result]:
        """Do `job(0)` to `job(parts - 1)` at once, the first of them on this thread."""
        others = [self._helpers.submit(job, part) for part in range(1, parts)]
        return [job(0), *(other.result() for other in others)]

    def close(self) -> None:
        self._helpers.shutdown()

"""`alb warm`: compile ahead, for a cluster or a demonstration."""

import time
from dataclasses import dataclass

from joblib import cpu_count

from alb.cli import status
from alb.cli.options import options_from
from alb.core.errors import InputError
from alb.kernels.cache import FOLDER, writable_folder
from alb.lab.processes import Jobs
from alb.lab.warming import warm
from alb.report.terminal import say


@dataclass(frozen=True)
class WarmSettings:
    jobs: Jobs | None = None  # None: one for each core


def main(arguments: list[str]) -> int:
    jobs, began = options_from(arguments, WarmSettings).jobs or cpu_count(), time.monotonic()
    if writable_folder() != FOLDER:
        raise InputError(f"{FOLDER} cannot be written; set NUMBA_CACHE_DIR to a folder that can")
    say(f"Compiling into {FOLDER}, {jobs} at a time. The first time, this takes a few minutes.")
    for part in warm(jobs):
        say(f"  {part} ({time.monotonic() - began:.0f} s)")
    say("Ready.")
    return status.OK

"""Exit statuses."""

from alb.core.result import Result

OK = 0
BAD_INPUT = 2
NO_PLAN = 3
INTERRUPTED = 130


def status_of(result: Result) -> int:
    if result.interrupted:
        return INTERRUPTED
    return OK if result.solutions else NO_PLAN

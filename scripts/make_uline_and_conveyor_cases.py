"""Rebuilds the generated U-lines and conveyors in conf/cases: `python -m scripts.make_uline_and_conveyor_cases`."""

from alb.core.case import Case
from alb.io.case_writer import write_case
from alb.io.sources import CASES
from alb.problems.conveyor import generator as conveyor
from alb.problems.uline import generator as uline

ULINE_SIZES = (6, 7, 8, 10, 16, 17, 18, 19, 20, 70)


def cases() -> list[Case]:
    """A case's seed is its number of tasks."""
    return [
        *(uline.generate(tasks, seed=tasks) for tasks in ULINE_SIZES),
        conveyor.generate(48, {"A": 1, "B": 1, "C": 1, "D": 1}, seed=48, max_stations=28),
        conveyor.generate(
            72, {"A": 3, "B": 1, "C": 2, "D": 1}, seed=72, times=(4, 8), launch_interval=18, max_stations=28
        ),
    ]


if __name__ == "__main__":
    for case in cases():
        print(write_case(case, CASES))

"""Rebuilds the cases with setup times and with two sides: `python -m scripts.make_ordered_cases`."""

from dataclasses import replace

from alb.core.case import Case
from alb.io.case_writer import write_case
from alb.io.sources import CASES
from alb.problems.multi_manned import generator as multi_manned
from alb.problems.setups import generator as setups


def cases() -> list[Case]:
    two_sided = multi_manned.generate(16, seed=6, width=4, cycle_time=180)
    return [setups.generate(12, seed=2, width=5, cycle_time=200), replace(two_sided, name="two_sided16")]


if __name__ == "__main__":
    for each in cases():
        print(write_case(each, CASES))

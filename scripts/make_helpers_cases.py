"""Rebuilds the generated cases of the helpers problem: `python -m scripts.make_helpers_cases`."""

import dataclasses
from collections.abc import Iterator

from alb.core.case import Case
from alb.io.case_writer import write_case
from alb.io.sources import CASES
from alb.problems.helpers.generator import generate

# The paper's Table 2 has three examples of each size: tasks, then workers and which examples are made here.
# helpers9, helpers21 and helpers32 are the first of theirs.
SIZES = {9: (8, (2, 3)), 11: (8, (1, 2, 3)), 12: (8, (1, 2, 3)), 21: (15, (2, 3)), 32: (15, (2, 3))}


def cases() -> Iterator[Case]:
    for tasks, (workers, examples) in SIZES.items():
        for example in examples:
            seed = 10 * tasks + example
            case = generate(tasks=tasks, workers=workers, seed=seed, name=f"helpers{tasks}_{example}")
            note = (
                f"Generated from seed {seed}. The paper on skilled workers and helpers prints this example's size "
                "(Table 2) but no data, so its costs are not comparable."
            )
            yield dataclasses.replace(case, notes=(note,))


if __name__ == "__main__":
    for each in cases():
        print(write_case(each, CASES))

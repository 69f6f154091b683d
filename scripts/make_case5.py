"""Rebuilds conf/cases/case5 from its printed precedence: `python -m scripts.make_case5`."""

import csv
import dataclasses

from alb.core.case import Case
from alb.io.case_writer import write_case
from alb.io.sources import CASES
from alb.problems.hierarchical.generator import generate

NOTE = (
    "Reconstructed. The paper on hierarchical workers prints this case's precedence (Table A3) but no times. They are "
    "generated from seed 5 by the rules of its section 4.5, so its Tables 13 and 14 are not comparable."
)


def case5() -> Case:
    with (CASES / "case5_precedence.csv").open(encoding="utf-8", newline="") as file:
        successors = {row["task"]: row["successors"].split() for row in csv.DictReader(file)}
    predecessors = {task: [other for other in successors if task in successors[other]] for task in successors}
    case = generate(predecessors, total=28_140, stations=10, seed=5, name="case5")
    return dataclasses.replace(case, notes=(NOTE,))


if __name__ == "__main__":
    print(write_case(case5(), CASES))

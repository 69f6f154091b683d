"""The crossover and mutation that suit an encoding, where an algorithm names none."""

import random
from collections.abc import MutableSequence
from typing import Any

from alb.core.encoding import Chromosome, Keys
from alb.solvers.mutation import struck


def usual_operators(encoding: Keys | Chromosome) -> dict[str, Any]:
    if isinstance(encoding, Chromosome):
        return {"mate": encoding.mate, "mutate": encoding.mutate}
    return {"mate": "cxUniform", "mutate": redraw_keys}


def redraw_keys(individual: MutableSequence[float], indpb: float) -> tuple[MutableSequence[float]]:
    for place in struck(len(individual), indpb):
        individual[place] = random.random()
    return (individual,)

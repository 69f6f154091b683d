"""The chance that a station keeps a pace, for the model that is least likely to."""

from dataclasses import replace
from fractions import Fraction
from math import erfc, sqrt

import numpy as np

from alb.core.exact import exact_sum
from alb.line.timing import Timing, Work

_SAMPLES = 20_000


def chance_of(timing: Timing, pace: Fraction) -> float:
    if len({turn.position for turn in timing.turns}) > 1:
        return min(_simulated(timing, work, pace) for work in timing.work[0])
    chances = []
    for by_model, loads in zip(timing.work, timing.loads, strict=True):
        for work, load, own_pace in zip(by_model, loads, timing.paces, strict=True):
            # The members of a team take the units in the ratio of their speeds.
            turn = load.value / own_pace.mean if len(timing.work) > 1 and own_pace.mean else timing.copies
            spare, variance = turn * pace - load.mean, exact_sum(list(work.variances.values()))
            chances.append(erfc(-spare / sqrt(2 * variance)) / 2 if variance else float(spare >= 0))
    return min(chances, default=1.0)


def _simulated(timing: Timing, work: Work, pace: Fraction) -> float:
    """Where operators wait for each other, the load is no sum. The seed is fixed, so that a report repeats."""
    if not any(work.variances.values()):
        return float(timing.run_through(work)[1] <= pace)
    rng = np.random.default_rng(0)
    times = {task: rng.normal(float(mean), work.variances[task] ** 0.5, _SAMPLES) for task, mean in work.times.items()}
    return float(
        np.mean(timing.run_through(replace(work, times=times), np.maximum, float)[1] <= float(pace) * (1 + 1e-12))
    )

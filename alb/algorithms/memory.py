"""Keeps a population within `memory_limit`."""

import numpy as np

from alb.core.encoding import Encoding
from alb.core.errors import InputError
from alb.core.run import Run

_BYTES_PER_GENE = 100  # several copies of the population, and the decoder's arrays


def refuse_if_too_large(encoding: Encoding, population: int, run: Run) -> None:
    genes = encoding.sample(1, np.random.default_rng(0)).shape[1]
    if population * genes * _BYTES_PER_GENE > run.limits.memory_limit * 1e9:
        raise InputError(f"algo.population={population} with {genes} genes each would pass memory_limit")

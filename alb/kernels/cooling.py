"""What every annealer is given beside its problem and its state."""

from typing import NamedTuple

from alb.kernels.bit_sets import Ints
from alb.kernels.random_numbers import Stream


class Cooling(NamedTuple):
    hot: float
    cold: float
    steps: int
    stream: Stream
    halt: Ints  # see `Run.halt`

"""Random numbers inside kernels: SplitMix64, whose whole state is one word that the caller owns."""

import numpy as np
from numpy.typing import NDArray

from alb.kernels.jit import inline

Stream = NDArray[np.uint64]


def stream_from(rng: np.random.Generator) -> Stream:
    return rng.integers(0, 2**64, 1, np.uint64)


@inline
def scrambled(word: int) -> np.uint64:
    """A hash: every bit of the word affects every bit of the result."""
    mixed = np.uint64(word)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@inline
def _half_word(stream: Stream) -> np.int64:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    return np.int64(scrambled(stream[0]) >> np.uint64(32))


@inline
def below(stream: Stream, count: int) -> int:
    """A whole number from 0 to count - 1, for a count under 2**31."""
    return (_half_word(stream) * count) >> 32  # type: ignore[return-value]


@inline
def uniform(stream: Stream) -> float:
    """Strictly between 0 and 1."""
    return (_half_word(stream) + 0.5) / 4294967296.0

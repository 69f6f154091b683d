"""The margin that uncertain times add to a station's load, exactly, inside kernels."""

from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import Floats, Ints
from alb.kernels.jit import bare_kernel, inline
from alb.line.solvers.fast.margins import Margins

_ROUNDING = 1e-15  # more than the relative error of the root


class MarginRule(NamedTuple):
    active: bool
    variances: Ints  # [item, model]. The last row is of zeros, and stands for no item
    ratios: Floats  # [worker], as in `Margins`
    fractions: NDArray[np.uint64]  # [worker]: the lowest word of that ratio's numerator, and of its denominator

    @classmethod
    def of(cls, margins: Margins | None) -> "MarginRule":
        if margins is None:
            return cls(False, np.zeros((0, 0), np.int64), np.zeros(0), np.zeros((0, 2), np.uint64))
        words = [[part % 2**64 for part in ratio.as_integer_ratio()] for ratio in margins.ratios]
        variances = np.vstack([margins.variances, np.zeros_like(margins.variances[:1])])
        return cls(True, variances, np.array(margins.ratios, float), np.array(words, np.uint64))

    def of_each(self, variances: Ints, workers: Ints) -> Ints:
        """The margins for variances given as [row, model], with a worker for each row."""
        margins = variances.copy()
        _take_roots(self, margins, np.ascontiguousarray(workers, np.int64))
        return margins


@inline
def margin(rule: MarginRule, variance: int, worker: int) -> int:
    """In ticks, rounded up."""
    root = sqrt(variance * rule.ratios[worker])
    nearest = np.int64(root + 0.5)
    if abs(root - nearest) > _ROUNDING * root:
        return int(nearest + (root > nearest))
    # Too close to call, so compare the squares. They overflow, but their difference is small and comes out right.
    room = np.uint64(nearest) * np.uint64(nearest) * rule.fractions[worker, 1]
    return int(nearest + (np.int64(room - np.uint64(variance) * rule.fractions[worker, 0]) < 0))


@bare_kernel
def _take_roots(rule: MarginRule, values: Ints, workers: Ints) -> None:
    for row in range(len(values)):
        for model in range(values.shape[1]):
            values[row, model] = margin(rule, values[row, model], workers[row])

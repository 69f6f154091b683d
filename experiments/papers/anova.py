"""Analysis of variance for a balanced design with two factors and replications."""

from numpy import asarray
from numpy.typing import ArrayLike
from scipy import stats


def two_way(values: ArrayLike) -> list[tuple[float, float]]:
    """(share of the sum of squares, p) for the first factor, the second and their interaction.

    `values` is [level of the first, level of the second, replication].
    """
    data = asarray(values, float)
    data = data - data.mean()
    firsts, seconds, replications = data.shape
    first, second, cell = (data.mean(axis=axes, keepdims=True) for axes in ((1, 2), (0, 2), 2))
    freedom = firsts * seconds * (replications - 1)
    noise = ((data - cell) ** 2).sum() / freedom
    effects = ((first, firsts - 1), (second, seconds - 1), (cell - first - second, (firsts - 1) * (seconds - 1)))
    squares = [((effect**2).mean() * data.size, own) for effect, own in effects]
    return [
        (float(each / (data**2).sum()), float(stats.f.sf(each / own / noise, own, freedom))) for each, own in squares
    ]

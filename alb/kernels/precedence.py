"""Precedence as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

from alb.core.exact import Ints
from alb.core.precedence import Arc, neighbours, packed, reverse
from alb.kernels.jit import inline


class Precedence(NamedTuple):
    """Row `side * size + task` lists the task's predecessors for side 0, and its successors for side 1.

    The list of a row is `links[starts[row]:starts[row + 1]]`.
    """

    starts: Ints
    links: Ints
    size: int

    @classmethod
    def of(cls, tasks: int, *graphs: Sequence[Arc]) -> "Precedence":
        """With several graphs over the same tasks, a task is looked up as `graph * tasks + task`."""
        sides = [*map(reverse, graphs), *graphs]
        return cls(*packed([each for arcs in sides for each in neighbours(tasks, arcs)]), tasks * len(graphs))


@inline
def links_before(graph: Precedence, task: int) -> range:
    """Where the task's predecessors stand in `links`. A kernel without reference counting cannot return a slice."""
    return range(graph.starts[task], graph.starts[task + 1])


@inline
def links_after(graph: Precedence, task: int) -> range:
    return range(graph.starts[graph.size + task], graph.starts[graph.size + task + 1])

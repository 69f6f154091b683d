"""How `algo=mip` sees a problem: a SCIP model whose objectives are expressions."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from alb.core.checks import Plan


@dataclass(frozen=True)
class Term:
    """An objective: its value is `unit` times the linear `expression`."""

    expression: Any
    unit: Fraction = Fraction(1)
    whole: bool = True  # every plan's value is a whole number of units, so "better" means "by at least 1"
    # The expression is only a lower bound on the value, so the `Staged` formulation keeps the ceiling by other means.
    rough: bool = False


class Formulation(ABC):
    """Constraints only; the algorithm sets the objective and the limits."""

    model: Any  # pyscipopt.Model
    terms: Mapping[str, Term]  # an objective that is left out is reported but not optimised, so nothing is proved

    @abstractmethod
    def plan(self, value: Callable[[Any], float]) -> Plan:
        """The plan in a solution, given the value of each variable. Binaries may come as 0.999."""

    @abstractmethod
    def start(self, plan: Plan) -> Iterable[tuple[Any, float]]:
        """(variable, value) for a valid plan. Variables that are left out are zero."""


class Staged(Formulation):
    """A formulation that is built only once the objectives' ceilings are known, and is the tighter for it.

    At first the model holds only the variables of `terms`, with their bounds.
    """

    @abstractmethod
    def complete(self, ceilings: Mapping[str, int], checkpoint: Callable[[], None]) -> None:
        """Add the rest. Plans in which a term passes its ceiling, given in the term's units, may be left out.

        `checkpoint` is to be called often; it raises when the run should stop.
        """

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

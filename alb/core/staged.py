"""A formulation that is built only once the objectives' ceilings are known, and is the tighter for it."""

from abc import abstractmethod
from collections.abc import Callable, Mapping

from alb.core.formulation import Formulation


class Staged(Formulation):
    """At first the model holds only the variables of `terms`, with their bounds."""

    @abstractmethod
    def complete(self, ceilings: Mapping[str, int], checkpoint: Callable[[], None]) -> None:
        """Add the rest. Plans in which a term passes its ceiling, given in the term's units, may be left out.

        `checkpoint` is to be called often; it raises when the run should stop.
        """

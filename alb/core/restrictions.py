"""A line's rules, lowered to primitives and taken together: all that a solver needs to know of them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, pairwise
from typing import TypeVar

from alb.core.errors import InputError
from alb.core.line import Line
from alb.core.precedence import Arc
from alb.core.primitives import ANYWHERE, Allowed, Apart, Primitive, StationTest, Together
from alb.core.rule import Rule, Shortcut

Form = TypeVar("Form")


class Restrictions:
    def __init__(self, line: Line, rules: Sequence[Rule] = ()) -> None:
        self.line, self.rules = line, tuple(rules)
        self._lowered = [(rule, each) for rule in rules for each in rule.lower()]
        for rule, each in self._lowered:
            if not isinstance(each, Primitive):
                raise InputError(f"the rule {rule.name} lowers to a {type(each).__name__}, which is no primitive")
        self.shortcuts = frozenset(Shortcut).intersection(*(rule.shortcuts for rule in rules))
        self.has_conditions = bool(self._lowered)
        self.together: list[Arc] = [pair for each in self.all(Together) for pair in pairwise(each.tasks)]
        self.tests = [(rule, each) for rule, each in self._lowered if isinstance(each, StationTest)]
        self.allowed: dict[int, int] = {}
        """The stations of each task that may not be everywhere, as bits."""
        for each in self.all(Allowed):
            self.allowed[each.task] = self.allowed.get(each.task, ANYWHERE) & each.mask

    def all(self, form: type[Form]) -> list[Form]:
        """The primitives of one form."""
        return [each for _, each in self._lowered if isinstance(each, form)]

    @cached_property
    def apart(self) -> list[Arc]:
        """Every pair of tasks that must not share a station."""
        return [pair for each in self.all(Apart) for pair in combinations(each.tasks, 2)]

    @cached_property
    def pinned(self) -> dict[int, int]:
        """The station of each task that has only one."""
        return {task: first_of(mask) for task, mask in self.allowed.items() if mask > 0 and mask.bit_count() == 1}

    @cached_property
    def least_stations(self) -> int:
        """A plan with fewer would have no place for some task."""
        return 1 + max(map(first_of, self.allowed.values()), default=0)

    @cached_property
    def last_opening(self) -> int:
        """The last station that may take what the one before it may not, or -1 if the rules ignore all numbers.

        Only an earlier station is ever worth leaving empty: from here on, the stations after an empty one can move up.
        """
        openings = [(mask & ~(mask << 1)).bit_length() - 1 for mask in self.allowed.values()]
        return max([-1, *openings, *(test.numbered for _, test in self.tests if test.numbered)])

    def dominance_class(self, task: int) -> tuple[object, ...]:
        return tuple(rule.dominance_class(task) for rule in self.rules)

    def raise_failures(self) -> None:
        """After a search. A test that raised an error has refused stations for no reason, so nothing is proved."""
        for rule, test in self.tests:
            if test.failed[0]:
                raise InputError(
                    f"the rule {rule.name}: {test.holds.__name__} raised an error for some station, "
                    "such as an index out of range or a division by zero"
                )


def first_of(mask: int) -> int:
    """The first station in a set; 0 if it is empty."""
    return max(0, (mask & -mask).bit_length() - 1)

"""The classic line: identical workers, straight or U-shaped."""

from alb.core.lazy import deferred, deferred_search
from alb.core.rule import Rule
from alb.problems.simple.check import check_plan
from alb.problems.simple.instance import SimpleInstance
from alb.problems.simple.obstacles import obstacles
from alb.problems.simple.view import view_plan


class Simple(SimpleInstance):
    encodings = {  # noqa: RUF012
        "keys": deferred("alb.problems.simple.encodings", "PriorityKeys"),
        "stations": deferred("alb.problems.simple.encodings", "StationChromosome"),
    }
    check = check_plan
    obstacles = obstacles
    view = view_plan
    formulate = deferred("alb.problems.simple.mip", "OneWorkerModel")
    search = deferred_search("alb.problems.simple.auto")
    polish = deferred("alb.problems.simple.polish", "polished")

    def adopt(self, rules: tuple[Rule, ...]) -> None:
        super().adopt(rules)
        if self.rebalancing:  # the others fill every station, and so cannot leave a line as it is
            self.encodings = {"keys": deferred("alb.problems.simple.encodings", "MoveKeys")}  # type: ignore[misc]


PROBLEM = Simple

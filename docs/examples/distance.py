from collections.abc import Iterator
from dataclasses import dataclass

import alb


@alb.register
class Distance(alb.Rule):
    @dataclass(frozen=True)
    class Settings:
        distance: tuple[str, str, int]

    name = "distance"

    def violations(self, stations: list[list[int]]) -> Iterator[str]:
        one, other, least = self.settings.distance
        at = [n for n, tasks in enumerate(stations) for each in (one, other) if self.table.index[each] in tasks]
        if len(at) == 2 and at[1] - at[0] < least:
            yield f"tasks {one} and {other} are fewer than {least} stations apart"

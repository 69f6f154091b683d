"""A plan that may break any rule or leave tasks out: today's line, or one that is to be repaired."""

from collections.abc import Sequence
from dataclasses import replace

from alb.core.case import Row, Table
from alb.core.primitives import Allowed
from alb.core.rows import by_order, station_numbers
from alb.line.cobots import PERSON
from alb.line.model import EITHER, NOBODY, LineModel, Station, Turn
from alb.line.plan_rows import on_places
from alb.line.today import TodaysLine

COST = "cost"
"""With this key, a draft's row says itself what the move of its task counts."""


def repairing(model: LineModel, table: Table, rows: Sequence[Row]) -> LineModel:
    """The same line with the draft's stations, and with the moves counted from the draft."""
    rows = on_places(model.places, rows)
    draft = TodaysLine.of(table, rows).for_line(positions=len(model.positions) > 1, workers=not model.staff.identical)
    own = {table.index[row["task"]]: row for _, row in station_numbers(rows) if row["task"] in table.index}
    costs = [int(own[task][COST]) if COST in own.get(task, ()) else cost for task, cost in enumerate(draft.costs)]
    places = model.places or draft.labels
    today = replace(draft.on(places), costs=costs)
    return replace(model, today=today, places=places, most_moves=None, unrepaired=model)


def locking(model: LineModel, table: Table, rows: Sequence[Row]) -> tuple[LineModel, list[Allowed]]:
    """The line in which these rows' tasks keep their operators and workers, and what holds them at their stations."""
    locked = TodaysLine.of(table, on_places(model.as_it_runs.places, rows))
    homes = {task: home for task, home in enumerate(locked.homes) if home is not None}
    names = model.places or locked.labels
    posts = model.posts_today if model.unrepaired else model.posts_in(locked)
    return model.locking(homes, posts), [
        Allowed(task, [at], None, f"locked to {names[at]}") for task, at in homes.items()
    ]


def standing(model: LineModel, rows: Sequence[Row]) -> list[Station]:
    """The line that the moves count from, as far as its rows tell it. A search finds a place for the other tasks."""
    assert model.today
    homes, index = model.today.numbers, model.line.index
    own = {index[row["task"]]: row for row in by_order(rows) if row["task"] in index and homes[index[row["task"]]] >= 0}
    back = model.line.return_leg(homes) if model.u_shaped else [False] * len(homes)
    turns: list[list[Turn]] = [[] for _ in model.today.labels]
    copies = [1] * len(turns)
    for task, row in own.items():
        (post, people), fixed, home = model.posts_today[task], model.fixed_positions[task], homes[task]
        usual = PERSON if model.has_cobots else len(turns[home]) % len(model.positions)
        if (position := fixed if fixed != EITHER else post if post != EITHER else usual) < len(model.modes):
            is_back = model.u_shaped and row["leg"].lower() == "back" if row.get("leg") else back[task]
            turns[home].append(Turn(task, position, is_back))
        count = row.get("operators", "")
        copies[home] = max(copies[home], int(count[:4]) if count.isdecimal() else len(people or ()))
    crews = [(NOBODY,) * (min(count, model.hands) if model.most_copies else len(model.modes)) for count in copies]
    return [Station(in_one_order(model, each), crew) for each, crew in zip(turns, crews, strict=True)]


def in_one_order(model: LineModel, turns: Sequence[Turn]) -> tuple[Turn, ...]:
    """As near to the given order as precedence allows, and with each operator's own order kept where it can be."""
    left, found = {turn.task: turn for turn in turns}, []

    def is_free(turn: Turn) -> bool:
        return not any(each in left and left[each].back == turn.back for each in model.line.predecessors[turn.task])

    while left:
        heads = (next((turn for turn in left.values() if turn.position == at), None) for at in range(len(model.modes)))
        free = {turn.task for turn in heads if turn and is_free(turn)}
        found.append(left.pop(next(task for task, turn in left.items() if (task in free if free else is_free(turn)))))
    return tuple(found)

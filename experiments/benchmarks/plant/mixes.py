"""Generated lines that mix several features, around a hidden plan whose operators are each 95% loaded.

As a rule nothing is drawn in that plan's favour, so a good search beats it by far. On a `tight` line its people are the
quickest at their tasks and every model fills them, so that hardly any other plan is as good.
"""

import random
from collections.abc import Collection
from copy import deepcopy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any

from alb.core.case import Case, Row, Setup, Table
from alb.core.problem import Problem
from experiments.benchmarks.plant.hidden_plan import TAKT, ZONES, HiddenPlan, Mix, Station, Z, walk

_TWO_SIDED = Mix({"layout": "two_sided", "changeover": 15, "rebalance": True}, (1, 2, 2, 2, 2), "ABC")
_TYPES = {"junior": 3, "fitter": 4, "senior": 5}
_BUDGETS = {"strain": 100, "floor": 100}
_MIXES = {
    "two_sided_displaced": _TWO_SIDED,
    "two_sided_loose": _TWO_SIDED,
    "named_uncertain_u": Mix({"layout": "u", "z": Z, "max_equipment": 2}, (1,), named=True),
    "types_parallel_setups": Mix(
        {"worker_cost": _TYPES, "max_parallel": 3, "budgets": _BUDGETS, "objectives": ["operators"]},
        (1, 1, 1, 1, 2, 2, 3),
        setups=True,
    ),
    "named_multi_manned": Mix({"max_operators": 3}, (1, 2, 2, 3, 3, 3), "AB", named=True, zoning=True),
    "teams_u": Mix({"layout": "u", "max_parallel": 3, "changeover": 15}, (1, 1, 1, 1, 2, 2, 3), "ABC", named=True),
}
MIXES = tuple(_MIXES)
_shared = cache(Fraction)  # a table of named people has millions of cells, and few values


@dataclass(frozen=True)
class HiddenMix:
    case: Case
    plan: dict[str, Any]
    operators: int


def hidden_mix(name: str, tasks: int, seed: int, width: int = 20, *, tight: bool = False) -> HiddenMix:
    """A task follows up to three of the `width` tasks before it. The rows are shuffled, and so give nothing away."""
    rng, mix = random.Random(f"{name} {seed}"), replace(_MIXES[name], tight=tight)
    hidden = HiddenPlan(mix, tasks, width, rng)
    rows = rng.sample(range(tasks), tasks)
    ids = {task: str(row) for row, task in enumerate(rows, 1)}
    settings = {"cycle_time": TAKT, **mix.settings} | ({"workers": sorted(hidden.workers)} if mix.named else {})
    settings |= _zoning(hidden, ids, width, rng) if mix.zoning else {}
    today = (
        _displaced(hidden, rng, tasks // 10)
        if name.endswith("displaced")
        else _loosened(hidden)
        if "loose" in name
        else {}
    )
    rows_today: tuple[Row, ...] = tuple(
        {"task": ids[task], "station": str(today[task] + 1), "operator": hidden.tasks[task].post}
        for task in rows
        if today
    )
    case = Case(name, _table(hidden, ids, rng), settings, today=rows_today)
    return HiddenMix(case, {"stations": [_written(mix, each, ids) for each in hidden.stations]}, hidden.operators)


def built_line(tasks: int, seed: int, width: int, displaced: int, *, tight: bool, **loads: Any) -> HiddenMix:
    """Two sides, three models, options, walking, and a tenth of the tasks locked. The table gives no order of work."""
    rng, mix = (
        random.Random(f"built {seed}"),
        Mix({"layout": "two_sided", **loads}, (2,), "ABC", tight=tight, built=True),
    )
    hidden = HiddenPlan(mix, tasks, width, rng)
    ids = {task: str(row) for row, task in enumerate(rng.sample(range(tasks), tasks), 1)}
    locked = rng.sample(range(tasks), tasks // 10)
    today, table = _displaced(hidden, rng, displaced, locked), _table(hidden, ids, rng)
    texts = {
        "zone": tuple(str(hidden.tasks[task].zone) for task in ids),
        "locked": tuple("x" * (task in locked) for task in ids),
    }
    rates = {"take_rate": tuple(Fraction(str(hidden.tasks[task].rate)) for task in ids)}
    walking = {str(start): {str(end): walk(start, end) for end in range(ZONES)} for start in range(ZONES)}
    rows: tuple[Row, ...] = tuple(
        {
            "task": ids[task],
            "station": str(today[task] + 1),
            "label": f"{10 * today[task] + 10:03}",
            "operator": hidden.tasks[task].post,
        }
        for task in ids
    )
    settings = {"cycle_time": TAKT, "rebalance": True, "walking": walking, **mix.settings}
    case = Case("built", replace(table, texts={**table.texts, **texts}, amounts=rates), settings, today=rows)
    return HiddenMix(case, {"stations": [_written(mix, each, ids) for each in hidden.stations]}, hidden.operators)


def moved_by_hand(
    instance: Problem, plan: dict[str, Any], count: int, rng: random.Random
) -> tuple[dict[str, Any], list[str]]:
    """So many free tasks go to the end of a neighbouring station's work, where precedence allows. Also their ids."""
    line, moved, stations = instance.line, list[str](), deepcopy(plan["stations"])
    for task in rng.sample(range(len(line.tasks)), len(line.tasks)):
        at = {line.index[each]: number for number, station in enumerate(stations) for each in station["tasks"]}
        name, home, away = line.tasks[task], at[task], at[task] + rng.choice([-1, 1])
        at[task] = away
        is_free = not instance.case.table.texts["locked"][task] and 0 <= away < len(stations)
        if len(moved) < count and is_free and all(at[first] <= at[then] for first, then in line.arcs):
            side = next(side for side, own in stations[home]["sequences"].items() if name in own)
            for own in (stations[home]["tasks"], stations[home]["sequences"][side]):
                own.remove(name)
            for own in (stations[away]["tasks"], stations[away]["sequences"][side]):
                own.append(name)
            moved.append(name)
    return {"stations": stations}, moved


def _table(hidden: HiddenPlan, ids: dict[int, str], rng: random.Random) -> Table:
    mix, tasks = hidden.mix, [hidden.tasks[task] for task in ids]
    numbers = {}
    for worker in sorted(hidden.workers):
        # The hidden plan's own people have their speeds already, from the same range.
        speeds = [task.speeds.get(worker) or (0 if rng.random() < 0.03 else hidden.speed()) for task in tasks]
        for number, model in enumerate(mix.models):
            cells = zip(tasks, speeds, strict=True)
            column = tuple(_shared(task.time(speed, number)) if speed else None for task, speed in cells)
            numbers[f"{worker}:{model}" if model else worker] = column
    texts, amounts = {}, {}
    if mix.settings.keys() & {"changeover", "max_equipment"}:
        texts["equipment"] = tuple(task.equipment for task in tasks)
    if mix.two_sided:
        texts["side"] = tuple(rng.choice([task.post, "E"]) for task in tasks)
    if "z" in mix.settings:
        amounts["sd"] = tuple(Fraction(task.sd) for task in tasks)
    for header, limit in mix.settings.get("budgets", {}).items():
        shares: dict[int, int] = {}
        for station in hidden.stations:
            drawn = {task: rng.randint(0, 30) for task in station.tasks}
            shares |= {task: share * limit // max(limit, sum(drawn.values())) for task, share in drawn.items()}
        amounts[header] = tuple(Fraction(shares[task]) for task in ids)
    predecessors = tuple(tuple(ids[other] for other in task.predecessors) for task in tasks)
    pairs = ((first, then) for first in ids for then in sorted(hidden.setups[first], key=lambda task: int(ids[task])))
    setups = tuple(Setup(ids[a], ids[b], *map(_shared, hidden.setups[a][b])) for a, b in pairs) if mix.setups else None
    return Table(tuple(ids.values()), {"predecessors": predecessors}, numbers, (), "", texts, amounts, setups)


def _written(mix: Mix, station: Station, ids: dict[int, str]) -> dict[str, Any]:
    written: dict[str, Any] = {"tasks": [ids[task] for task in station.tasks]}
    if mix.u_shaped:
        written["back"] = [ids[task] for task in station.back]
    if mix.posts != ("",):
        written["sequences"] = {post: [ids[task] for task in own] for post, own in station.sequences.items()}
        return written | ({"workers": {post: crew[0] for post, crew in station.crews.items()}} if mix.named else {})
    crew = station.crews[""]
    if "max_parallel" not in mix.settings:
        return written | {"worker": crew[0]}
    return written | ({"team": crew} if mix.named else {"worker": crew[0]}) | {"operators": len(crew)}


def _zoning(hidden: HiddenPlan, ids: dict[int, str], width: int, rng: random.Random) -> dict[str, Any]:
    """Tasks that must be apart are near each other in the precedence, where a search might well join them."""
    count, tasks = len(ids), hidden.tasks
    together = [rng.sample(station.tasks, 2) for station in rng.sample(hidden.stations, count // 40)]
    near = [(a, b) for b in range(count) for a in range(max(0, b - width), b) if tasks[a].station != tasks[b].station]
    apart = [rng.sample(pair, 2) for pair in rng.sample(near, min(len(near), count // 20))]
    groups = {"together": together, "apart": apart}
    return {key: [[ids[task] for task in pair] for pair in pairs] for key, pairs in groups.items()}


def _displaced(hidden: HiddenPlan, rng: random.Random, left: int, locked: Collection[int] = ()) -> dict[int, int]:
    """So many tasks stand up to two stations away, where precedence allows. They keep their sides."""
    tasks = hidden.tasks
    at = {number: task.station for number, task in enumerate(tasks)}
    for task in rng.sample(range(len(tasks)), len(tasks)):
        later = (at[other] for other in range(task, len(tasks)) if task in tasks[other].predecessors)
        first = max([0, at[task] - 2, *(at[other] for other in tasks[task].predecessors)])
        last = min([len(hidden.stations) - 1, at[task] + 2, *later])
        if first < last and task not in locked:
            at[task], left = rng.choice([each for each in range(first, last + 1) if each != at[task]]), left - 1
        if not left:
            break
    return at


def _loosened(hidden: HiddenPlan) -> dict[int, int]:
    """A valid line with 20% more stations: the hidden order, cut anew into parts of about equally many tasks."""
    count, wanted = len(hidden.tasks), round(1.2 * len(hidden.stations))
    at: dict[int, int] = {}
    for station in range(count):
        start = end = len(at)
        even = start + (count - start) / max(1, wanted - station)
        while end < round(even) and max(hidden.paces(range(start, end + 1)).values()) <= TAKT:
            end += 1
        at |= dict.fromkeys(range(start, end), station)
    return at

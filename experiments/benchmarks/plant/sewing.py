"""Sewing lines with a skill matrix, a stock of machines and absences, around a hidden plan whose teams are all full."""

import random
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from alb.core.case import Case, Table

_PACE, _MOST_IN_A_TEAM = 30, 3
_KINDS = {"lockstitch": 8, "overlock": 4, "flatlock": 2, "press": 2, "bartack": 1, "buttonholer": 1, "": 1}


@dataclass(frozen=True)
class HiddenSewing:
    case: Case
    plan: dict[str, Any]


def hidden_sewing(seed: int, operations: int, people: int, absent: int, *, by_kind: bool, spare: int) -> HiddenSewing:
    """Everybody who is there works in the hidden plan, and each is at their best there.

    The matrix is `by_kind` of machine, or by operation. The stock has `spare` more of each kind than that plan needs.
    """
    rng = random.Random(f"sewing {seed}")
    names = [f"P{number:02}" for number in range(1, people + 1)]
    free, teams = rng.sample(names, people), list[list[str]]()
    away = [free.pop() for _ in range(absent)]
    while free:
        teams.append([free.pop() for _ in range(min(len(free), rng.choice((1, 1, 1, 2, 2, _MOST_IN_A_TEAM))))])
    homes = sorted([*range(len(teams)), *rng.choices(range(len(teams)), k=operations - len(teams))])
    machines = [rng.choices(list(_KINDS), list(_KINDS.values()), k=2) for _ in teams]
    kinds = [machines[home][rng.random() < 0.2] for home in homes]
    rows = rng.sample(range(operations), operations)  # shuffled, so that they give nothing away
    ids = {task: str(row) for row, task in enumerate(rows, 1)}
    entries = kinds if by_kind else list(map(ids.__getitem__, range(operations)))
    edge = sorted(set(filter(None, entries)))
    skills = {name: {work: rng.randint(50, 95) * (rng.random() < 0.4) for work in edge} for name in names}
    times, stock, stations = [Fraction()] * operations, Counter[str](), []
    for number, team in enumerate(teams):
        tasks = [task for task, home in enumerate(homes) if home == number]
        sizes = {task: rng.uniform(0.3, 1) for task in tasks}
        for name in team:
            skills[name] |= {entries[task]: rng.randint(90, 115) for task in tasks if entries[task]}
        loads = (
            sum(100 * size / skills[name].get(entries[task], 100) for task, size in sizes.items()) for name in team
        )
        scale = _PACE * sum(1 / load for load in loads)
        for task, size in sizes.items():
            times[task] = Fraction(round(10 * size * scale), 10)
        stock.update(dict.fromkeys({kinds[task] for task in tasks} - {""}, len(team)))
        stations.append({"tasks": [ids[task] for task in tasks], "team": team, "operators": len(team)})
    before = [rng.sample(near := range(max(0, task - 8), task), min(len(near), rng.randint(1, 2))) for task in rows]
    table = Table(
        tuple(ids[task] for task in rows),
        {"predecessors": tuple(tuple(ids[each] for each in own) for own in before)},
        {"time": tuple(times[task] for task in rows)},
        texts={"equipment": tuple(kinds[task] for task in rows)},
    )
    settings = {
        "skills": {name: {work: f"{percent}%" for work, percent in own.items()} for name, own in skills.items()},
        "absent": away,
        "machines": {kind: count + spare for kind, count in stock.items()},
        "max_parallel": _MOST_IN_A_TEAM,
    }
    return HiddenSewing(Case(f"sewing{seed}", table, settings), {"stations": stations})

"""Bounds for any line: from its work alone, and from the beam search on a preset that asks less of a plan."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from math import ceil
from typing import Any

from alb.core.case import Case, Column, Table
from alb.core.exact import NEVER, Number
from alb.core.restrictions import Restrictions
from alb.core.run import Run
from alb.line.instance import LineInstance
from alb.line.model import EITHER, NOBODY, LineModel, Station
from alb.line.plans import stations_in
from alb.line.presets import HIERARCHICAL, MULTI_MANNED, SETUPS, SIMPLE, WORKERS, Preset
from alb.line.settings import LineSettings
from alb.line.solvers.fast.beam import engine
from alb.line.solvers.fast.lowered import is_fast
from alb.line.solvers.ledger import UNLIMITED, Ledger
from alb.line.solvers.windows import reach_of


class WorkBounds:
    """Each task takes its least time at least, and no operator has more than a cycle."""

    def __init__(self, problem: LineInstance) -> None:
        self._model = model = problem.model
        restrictions, tasks = problem.restrictions, model.line.order
        self._least_stations = len(set(restrictions.pinned.values())) if model.is_built else restrictions.least_stations
        self._least_moves = _least_moves(model, restrictions)
        self._work = max(load.value for load in model.best_hands.least_loads(tasks))
        longest = max(load.value for task in tasks for load in model.best_hands.least_loads([task]))
        self._longest = longest / (model.hands if model.most_copies else 1)
        for kind, stock in enumerate(model.machines.stock):  # and no machine has either
            self._longest = max(
                self._longest, max(model.best_hands.times.loads(model.machines.needing(kind))) / max(stock, 1)
            )
        wages = model.staff.wages or [Fraction()]
        self._lowest_wage = min(wages)
        self._paid_work = Fraction() if model.has_cobots else min(wages) * self._work
        for variant in range(len(model.times.models) if len(set(wages)) > 1 and not model.has_cobots else 0):
            cells = zip(*(own[variant] for own in model.times.columns), strict=True)
            paid = ([wage * time for wage, time in zip(wages, own, strict=True) if time is not None] for own in cells)
            self._paid_work = max(self._paid_work, sum(map(min, paid), Fraction()))

    def within(self, ceilings: Mapping[str, Number]) -> dict[str, Number]:
        model = self._model
        cycle = min(ceilings.get("cycle_time", UNLIMITED), model.takt or UNLIMITED)
        stations = min(ceilings.get("stations", UNLIMITED), model.most_stations or UNLIMITED)
        paid = ceilings.get("cost", UNLIMITED) // self._lowest_wage if self._lowest_wage else UNLIMITED
        people = min(ceilings.get("operators", UNLIMITED), model.most_people or UNLIMITED, stations * model.hands, paid)
        cobots = min(ceilings.get("cobots", UNLIMITED), model.most_cobots or 0, stations)
        least = max(1, ceil(self._work / cycle)) if cycle > 0 else 1  # of the people and the cobots together
        hired = max(least - cobots, 0)
        return {
            "cycle_time": max(self._longest, self._work / max(people + cobots, 1)),
            "stations": max(self._least_stations, -(-least // model.lanes)),
            "operators": hired,
            "cost": max(hired * self._lowest_wage, self._paid_work / cycle if 0 < cycle < UNLIMITED else 0),
            "cobots": max(least - people, 0),
            "moves": self._least_moves,
        }


def _least_moves(model: LineModel, restrictions: Restrictions) -> Number:
    """The tasks that cannot be where they are, and then those that each operator has to shed to fit the takt."""
    if not (today := model.today):
        return 0
    reach, forced = reach_of(model, restrictions).tolist(), list[Number]()
    shares: dict[int, dict[int, list[int]]] = {}  # by station and position
    for task, (home, (post, keepers)) in enumerate(zip(today.homes, model.posts_today, strict=True)):
        fixed = model.fixed_positions[task]
        if home is not None:
            is_ousted = (EITHER not in (post, fixed) and post != fixed) or (
                keepers and not model.can_keep(task, keepers)
            )
            if is_ousted or not reach[task][0] <= home <= reach[task][1]:
                forced.append(today.costs[task])
            else:
                shares.setdefault(home, {}).setdefault(max(post, fixed), []).append(task)

    def shed(tasks: list[int], hands: int) -> Number:
        """So many must go even if they are the longest, and they cannot count less than the cheapest."""
        count = 0
        for column in model.best_hands.times.columns[0] if model.takt else ():
            times = sorted(column[task] or 0 for task in tasks)
            count = max(count, sum(load > hands * (model.takt or 0) for load in accumulate(times)))
        return sum(sorted(today.costs[task] for task in tasks)[:count])

    for own in shares.values():
        each = sum(shed(tasks, model.most_copies or 1) for post, tasks in own.items() if post != EITHER)
        forced.append(max(each, shed([task for tasks in own.values() for task in tasks], model.lanes)))
    return sum(forced)


def solve_relaxed(problem: LineInstance, ledger: Ledger, run: Run, seconds: float) -> tuple[list[list[Station]], bool]:
    """Give the ledger the relaxed line's bounds. Return its plans, and whether more time would be in vain.

    A line with cobots is solved without them, which gives a start and no bound.
    """
    model, empties = problem.model, max(problem.restrictions.last_opening, 0)
    if (relaxed := _relaxed(problem, empties)) is None:
        return [], True
    inner = Run(relaxed, replace(run.limits, time_limit=run.clock.seconds + seconds))
    inner.clock, inner.halt = run.clock, run.halt
    inner.expect = lambda _: None  # type: ignore[method-assign,assignment]
    engine.search(relaxed, inner)
    run.evaluations += inner.evaluations
    solutions, top = inner.front.solutions(), ledger.frontier.top
    plans = [stations_in(relaxed.model, each.plan) for each in solutions]
    if model.has_cobots:
        person = [0 if model.staff.identical else NOBODY]
        return [[Station(turns, model.crew_for(turns, person)) for turns, _ in plan] for plan in plans], True
    if inner.proved and not solutions:
        ledger.frontier.learn(top)
    least = dict(inner.bounds)
    if inner.proved and solutions:
        least = {name: min(each.objectives[name] for each in solutions) for name in relaxed.objectives}
    if "cycle_time" in least:  # it may have been rounded up
        least["cycle_time"] -= relaxed.model.resolution or 0
    else:  # only `multi_manned` does not count the stations that a rule leaves empty
        counted = least.get("operators", least.get("stations", 1))
        people = counted - (0 if model.has_sequences and "operators" in least else empties)
        least |= {"operators": people, "cost": people * min(model.staff.wages or [Fraction()])}
        if least.get("stations", 0) > (model.longest_line or NEVER):
            ledger.frontier.learn(top)
        if model.is_built or "stations" not in least:  # an empty place does not count
            least["stations"] = max(least.get("stations", 0) - empties, -(-people // model.hands))
    for name in least.keys() & ledger.names:
        ledger.learn(top, name, max(least[name], 0))
    if not relaxed.model.staff.identical:
        present = model.staff.present
        plans = [[Station(turns, (present[crew[0]],)) for turns, crew in plan if turns] for plan in plans]
    elif not model.staff.identical:
        plans = [[Station(turns, (NOBODY,) * len(crew)) for turns, crew in plan] for plan in plans]
    return plans, inner.proved


def _relaxed(problem: LineInstance, empties: int) -> LineInstance | None:
    """With the same rules, the best hands and no regard for today. Of the features it keeps what one preset takes."""
    model, given, table = problem.model, problem.settings, problem.case.table
    best = model.best_person if model.has_cobots else model.best_hands
    times = best.times if model.ticks.exact else best.times.rounded_down(model.ticks)
    numbers = {f"time:{variant}": column for variant, column in enumerate(times.columns[0])}
    people = (model.most_people or NEVER) + empties
    working = (model.most_stations or NEVER) + empties * model.is_built
    stations = min(model.longest_line or NEVER, working, people)
    settings: dict[str, Any] = {"cycle_time": model.takt, "layout": given.layout}
    texts = {header: table.texts[header] for header in ("side", "equipment", "zone") if header in table.texts}
    plain, preset = Table(table.tasks, table.lists, numbers, texts=texts), SIMPLE
    if model.has_sequences and not model.has_cobots:
        preset, settings["max_operators"] = MULTI_MANNED, len(model.positions)
    elif model.most_copies:
        settings |= {"max_parallel": model.hands, "parallel": "needed" if model.needs and model.ticks.exact else "any"}
    elif (
        model.setups
        and len(numbers) == 1
        and model.ticks.exact
        and not (model.u_shaped or any(map(any, model.skipped)))
    ):
        preset, plain = SETUPS, replace(plain, setups=table.setups)
        settings |= {"changeover": given.changeover, "walking": given.walking}
    if model.takt is None:
        if stations >= NEVER:
            return None
        settings |= {"stations": stations} | (
            {"operators": min(people, stations * model.hands)} if model.most_copies else {}
        )
        if (
            preset is SIMPLE
            and not empties
            and (staffed := _with_own_workers(model, min(stations, model.most_working)))
        ):
            preset, settings, plain = staffed[0], staffed[1], replace(plain, numbers=staffed[2])
    if preset is SIMPLE and model.z:
        variances = {
            f"variance:{variant}": tuple(best.variance(task, 0, variant) for task in range(len(table.tasks)))
            for variant in range(len(numbers))
        }
        plain, settings["z"] = replace(plain, amounts=variances), model.z
    relaxed = LineInstance(Case(problem.case.name, plain, {}), LineSettings(**settings), preset)
    relaxed.rules, relaxed.restrictions = problem.rules, problem.restrictions
    return relaxed if not (model.has_cobots and relaxed.obstacles()) and is_fast(relaxed) else None


def _with_own_workers(model: LineModel, stations: int) -> tuple[Preset, dict[str, Any], dict[str, Column]] | None:
    """For the shortest cycle time, a preset in which the workers keep their times, with its settings and columns."""
    staff, variants = model.staff, range(len(model.times.models))
    if (
        len(staff.present) < 2
        or model.has_cobots
        or model.u_shaped
        or model.most_copies
        or model.z
        or model.setups
        or not model.ticks.exact
    ):
        return None
    names = {f"w{worker}": model.times.columns[worker] for worker in staff.present}
    numbers = {f"{name}:{variant}": own[variant] for name, own in names.items() for variant in variants}
    if staff.headcount == len(names) and min(len(names), len(model.line.tasks)) <= stations and len(variants) == 1:
        return WORKERS, {"workers": list(names), "objectives": ["cycle_time"]}, numbers
    free = {"worker_cost": dict.fromkeys(names, Fraction()), "stations": stations, "objectives": ["cycle_time"]}
    return None if staff.named else (HIERARCHICAL, free, numbers)

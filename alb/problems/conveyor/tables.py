"""A conveyor plan as a table with a row for each unit and task, and back."""

from collections.abc import Sequence

from alb.core.case import Row
from alb.core.checks import Plan
from alb.core.errors import InputError, unknown_name
from alb.core.exact import task_id
from alb.core.rows import group_by_station
from alb.problems.conveyor.instance import ConveyorInstance, even_sequence


def rows_of(_: ConveyorInstance, plan: Plan) -> list[Row]:
    """A row with no task keeps an empty station, or a unit with no work, in the table."""
    found: list[Row] = []
    for number, station in enumerate(plan["stations"], 1):
        for unit, (model, tasks) in enumerate(zip(plan["sequence"], station["units"], strict=True)):
            idle = number == 1 and not any(each["units"][unit] for each in plan["stations"])
            shown = tasks or ([""] if idle or not any(station["units"]) else [])
            found += [{"station": str(number), "unit": str(unit + 1), "model": model, "task": task} for task in shown]
    return found


def plan_from_rows(problem: ConveyorInstance, rows: Sequence[Row]) -> Plan:
    """A row with no unit holds for every unit (of its model, if it names one) that needs the task."""
    line, sequence = problem.line, _sequence(problem, rows)
    ranks = [{line.tasks[task]: rank for rank, task in enumerate(route.order)} for route in problem.routes]
    stations = []
    for station in group_by_station(line, rows):
        units: list[list[str]] = [[] for _ in sequence]
        for row in station:
            if not (task := row.get("task")):
                continue
            if (unit := _unit(problem, row)) is not None:
                units[unit].append(task)
                continue
            for tasks, model in zip(units, sequence, strict=True):
                skips = task in line.index and problem.times.columns[0][model][line.index[task]] == 0
                if _model(problem, row) in (None, model) and not skips:
                    tasks.append(task)
        for tasks, model in zip(units, sequence, strict=True):
            tasks.sort(key=lambda task, rank=ranks[model]: rank.get(task, -1))  # type: ignore[misc]
        stations.append({"units": units})
    return {"sequence": [problem.models[model] for model in sequence], "stations": stations}


def _sequence(problem: ConveyorInstance, rows: Sequence[Row]) -> list[int]:
    if all(_unit(problem, row) is None for row in rows):
        return even_sequence(problem.part_set)
    models: dict[int, int] = {}
    for row in rows:
        unit, model = _unit(problem, row), _model(problem, row)
        if unit is not None and model is not None and models.setdefault(unit, model) != model:
            raise InputError(f"unit {unit + 1} is model {problem.models[models[unit]]} and also {row['model']}")
    for unit in range(len(problem.units)):
        if unit not in models:
            raise InputError(f"no row gives the model of unit {unit + 1}; the sequence has {len(problem.units)} units")
    return [model for _, model in sorted(models.items())]


def _unit(problem: ConveyorInstance, row: Row) -> int | None:
    text, count = task_id(row.get("unit", "")), len(problem.units)
    if text and not (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= count):
        raise InputError(f"task {row.get('task', '')}: unit '{text}' is not a whole number from 1 to {count}")
    return int(text) - 1 if text else None


def _model(problem: ConveyorInstance, row: Row) -> int | None:
    name = row.get("model", "").strip()
    if name and name not in problem.models:
        raise InputError(f"task {row.get('task', '')}: {unknown_name('model', name, problem.models)}")
    if name:
        return problem.models.index(name)
    return 0 if len(problem.models) == 1 else None

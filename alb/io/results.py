"""result.json: everything needed to check a run and to replay it."""

import dataclasses
import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import msgspec

from alb import problems
from alb.core.case import Case, Setup, Table
from alb.core.errors import InputError
from alb.core.exact import Number, exact, plain
from alb.core.problem import Problem
from alb.core.result import Moment, Result, Solution, Status
from alb.core.schema import as_json
from alb.core.version import VERSION
from alb.io.held import MOST_BYTES, File
from alb.io.migration import migrated_settings, with_finer_margins, with_plan_as_chosen
from alb.io.units import SECONDS
from alb.line.places import POSITIONS
from alb.line.problems import KINDS

FORMAT = 1
RESULT_FILE = "result.json"

_RESULT_KEYS = re.compile(rb'"(solutions|algo)"\s*:|^\s*\{\s*"format"\s*:\s*[0-9]')


def is_result(path: File) -> bool:
    """A JSON file may also be a list of tasks. What cannot be opened is left to `read_result` to explain."""
    if path.suffix.lower() != ".json":
        return False
    try:
        with (path.expanduser() if isinstance(path, Path) else path).open("rb") as file:
            start = file.read(MOST_BYTES)
    except (OSError, ValueError):
        return True
    return bool(_RESULT_KEYS.search(start))


def result_as_bytes(result: Result) -> bytes:
    # A line for each key and for each solution: readable, without a line for every number.
    document = result_as_json(result)
    solutions = ",\n  ".join(map(_dump, document.pop("solutions")))
    instance = _dump(document.pop("instance"))
    head = "".join(f" {_dump(key)}: {_dump(value)},\n" for key, value in document.items())
    return f'{{\n{head} "solutions": [\n  {solutions}\n ],\n "instance": {instance}\n}}\n'.encode()


def result_as_json(result: Result) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        **({"code": result.code} if result.code else {}),
        "problem": result.instance.kind,
        "algo": result.algo,
        "seed": result.seed,
        "seconds": round(result.seconds, 6),
        "evaluations": result.evaluations,
        "status": result.status,
        "interrupted": result.interrupted,
        "reasons": result.reasons,
        **({"chosen": result.solutions.index(result.chosen)} if result.chosen else {}),
        "bounds": _plain(result.bounds),
        "settings": result.settings,
        "history": [dataclasses.asdict(moment) for moment in result.history],
        **({"growth": result.growth} if result.growth else {}),
        **({"logbook": result.logbook} if result.logbook else {}),
        "solutions": [
            {"objectives": _plain(each.objectives), **each.plan, "figures": _plain(each.figures)}
            for each in result.solutions
        ],
        "instance": instance_as_json(result.instance),
    }


def instance_as_json(instance: Problem) -> dict[str, Any]:
    table = instance.case.table
    return {
        "name": instance.case.name,
        "hash": instance.fingerprint(),
        "settings": instance.stated_settings(),
        "tasks": list(table.tasks),
        "names": list(table.names),
        **({"unit": table.unit} if table.unit else {}),
        "lists": as_json(table.lists),
        "numbers": as_json(table.numbers),
        **({"texts": as_json(table.texts)} if table.texts else {}),
        **({"amounts": as_json(table.amounts)} if table.amounts else {}),
        **({} if table.setups is None else {"setups": as_json(table.setups)}),
        **({"carried": as_json(table.carried)} if table.carried else {}),
        **{
            key: as_json(rows) for key, rows in (("today", instance.case.today), ("draft", instance.case.draft)) if rows
        },
    }


@dataclass
class _StoredInstance:
    name: str
    settings: dict[str, Any]
    tasks: tuple[str, ...]
    lists: dict[str, tuple[tuple[str, ...], ...]]
    numbers: dict[str, list[int | float | str | None]]
    names: tuple[str, ...] = ()
    unit: str = ""
    texts: dict[str, tuple[str, ...]] = field(default_factory=dict)
    amounts: dict[str, list[int | float | str]] = field(default_factory=dict)
    setups: list[tuple[str, str, int | float | str, int | float | str]] | None = None
    carried: dict[str, tuple[str, ...]] = field(default_factory=dict)
    today: tuple[dict[str, str], ...] = ()
    draft: tuple[dict[str, str], ...] = ()


@dataclass
class _StoredResult:
    algo: str
    seed: int
    seconds: float
    evaluations: int
    status: Status
    bounds: dict[str, int | float]
    solutions: list[dict[str, Any]]
    instance: dict[str, Any]
    history: list[Moment] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)
    interrupted: bool = False
    logbook: list[dict[str, int | float]] = field(default_factory=list)
    code: str = ""
    growth: list[list[int | float]] = field(default_factory=list)


def instance_from_json(document: Any) -> Problem:
    try:
        stored = msgspec.convert(document, _StoredInstance)
        numbers = {
            header: tuple(None if cell is None else exact(cell) for cell in column)
            for header, column in stored.numbers.items()
        }
        amounts = {header: tuple(map(exact, column)) for header, column in stored.amounts.items()}
        setups = [Setup(first, then, exact(forth), exact(back)) for first, then, forth, back in stored.setups or ()]
    except (msgspec.ValidationError, ValueError) as error:
        raise InputError(f"the stored instance is damaged: {error}") from None
    figures = [*numbers.values(), *amounts.values()]
    columns: list[Any] = [*stored.lists.values(), *stored.texts.values(), *figures, stored.names or stored.tasks]
    columns += stored.carried.values()
    if not all({"task", "station"} <= row.keys() for row in (*stored.today, *stored.draft)):
        raise InputError("the stored instance is damaged: a row of a plan has no task or no station")
    if any(len(column) != len(stored.tasks) for column in columns):
        raise InputError("the stored instance is damaged: its columns differ in length")
    if any(cell is not None and cell < 0 for column in (*figures, *(each[2:] for each in setups)) for cell in column):
        raise InputError("the stored instance is damaged: it holds a negative number")
    if stored.unit and stored.unit not in SECONDS:
        raise InputError(f"the stored instance is damaged: {stored.unit!r} is no unit of time")
    table = Table(
        stored.tasks, stored.lists, numbers, stored.names, stored.unit, stored.texts, amounts, carried=stored.carried
    )
    if stored.setups is not None:
        if not {task for each in setups for task in each[:2]} <= table.index.keys():
            raise InputError("the stored instance is damaged: a setup names a task that it does not have")
        table = dataclasses.replace(table, setups=table.setups_of(setups))
    # A result states its places if it has any, so none may be inferred from its pins.
    settings = ({"places": POSITIONS} if stored.settings.get("problem") in KINDS else {}) | stored.settings
    return problems.build(Case(stored.name, table, settings, today=stored.today, draft=stored.draft))


def read_result(path: File) -> Result:
    """The result as the file states it. Its plans are not checked again here; `alb check` does that."""
    try:
        document = json.loads(path.read_bytes())
        version = document.get("format") if isinstance(document, dict) else None
        if version != FORMAT:
            raise InputError(f"its format is {version!r}, and this version of alb reads format {FORMAT}")
        stored = msgspec.convert(document, _StoredResult)
        fields: dict[str, Any] = vars(stored) | {
            "instance": instance_from_json(stored.instance),
            "settings": migrated_settings(stored.settings),
            "solutions": [_solution(each) for each in stored.solutions],
        }
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (ValueError, RecursionError, msgspec.ValidationError) as error:
        raise InputError(f"{path}: not a usable result file: {error}") from None
    result = with_finer_margins(Result(**fields))
    return with_plan_as_chosen(result, document.get("chosen"))


def _solution(stored: dict[str, Any]) -> Solution:
    plan = dict(stored)
    objectives: Any = msgspec.convert(plan.pop("objectives", None), dict[str, int | float])
    figures: Any = msgspec.convert(plan.pop("figures", {}), dict[str, int | float])
    return Solution(objectives, plan, figures)


def _plain(values: dict[str, Number]) -> dict[str, int | float]:
    return {name: plain(value) for name, value in values.items()}


def _dump(value: Any) -> str:
    return json.dumps(value, allow_nan=False)

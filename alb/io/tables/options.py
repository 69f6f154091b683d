"""The settings that bear on reading a table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal

from alb.core.errors import InputError, unknown_name
from alb.core.problem import Problem
from alb.core.rule import Rule
from alb.core.schema import Natural, convert, merged
from alb.io.tables.declared import Declared, declared_columns, possible_problems
from alb.io.tables.headers import EXTRAS
from alb.rules import kinds
from alb.rules.uncertain_times import UncertainTimes

TABLE_KEYS = (
    *("sheet", "encoding", "decimal", "transpose", "header", "rows", "ignore", "keep", "columns"),
    *("precedence", "direction", "positions", "words", "rating", "allowance"),
)

FILE_KEYS = ("precedence", "setups")
"""The settings that name a further file, or a sheet."""


@dataclass(frozen=True)
class Options:
    sheet: str | None
    encoding: str | None
    mark: str  # of decimals; empty leaves it to the table
    transpose: bool | None
    header: int | None  # its row, or 0 if there is none
    rows: list[range]
    ignore: list[str]
    keep: list[str]
    columns: dict[str, str | list[str]]
    precedence: str | None
    setups: str  # a sheet or a file, or empty
    direction: int  # 1 if in a table of arcs the row's task comes first, -1 if it comes second, 0 if not said
    positions: str | None
    words: dict[str, list[str]]
    factors: dict[str, str]  # rating and allowance
    time_unit: str | None
    workers: list[str]  # those whose times have a column each
    models: list[str]
    staff: list[str]  # those whom a `skilled` cell may name
    declared: dict[str, Declared]  # by header
    rules: list[type[Rule]]  # those that the settings switch on
    problems: list[type[Problem]]  # those whose plans the table may hold, the likeliest first

    @classmethod
    def of(cls, *layers: Mapping[str, Any]) -> "Options":
        """Later layers of settings override earlier ones."""
        settings = {key: value for layer in layers for key, value in layer.items()}

        def text(key: str) -> str | None:
            return convert(settings.get(key), str | None, key)

        def choice(key: str, kind: Any) -> Any:
            return None if settings.get(key) is None else convert(settings[key], kind, key)

        def names(*keys: str) -> list[str]:
            found = [layer.get(key) for layer in layers for key in keys if settings.get(key)]
            return list(
                dict.fromkeys(str(name) for each in found if isinstance(each, Mapping | list | tuple) for name in each)
            )

        whole: dict[str, Any] = reduce(merged, layers, {})
        words = _mapping(settings, "words", "words.none=Start")
        for kind in words.keys() - {"none", "and"}:
            raise unknown_name("key", f"words.{kind}", ["words.none", "words.and"])
        return cls(
            sheet=text("sheet"),
            encoding=text("encoding"),
            mark={"point": ".", "comma": ","}.get(choice("decimal", Literal["point", "comma"]), ""),
            transpose=choice("transpose", bool),
            header=0 if str(settings.get("header")) == "none" else choice("header", Natural),
            rows=[_row_range(each) for each in items(choice("rows", str | list[str]))],
            ignore=items(choice("ignore", str | list[str])),
            keep=items(choice("keep", str | list[str])),
            columns=_mapping(settings, "columns", "columns.task=ID columns.time=Seconds"),
            precedence=text("precedence"),
            setups=named if isinstance(named := settings.get("setups"), str) else "",
            direction={"forward": 1, "backward": -1}.get(choice("direction", Literal["forward", "backward"]), 0),
            positions=choice("positions", Literal["0", "1", "rows"]),
            words={kind: items(each) for kind, each in words.items()},
            factors={key: value for key in ("rating", "allowance") if (value := text(key)) is not None},
            time_unit=text("time_unit"),
            workers=names("worker_cost", "workers"),
            models=names("demand", "period_demand"),
            staff=names("salary"),
            declared=declared_columns(whole),
            rules=[rule for rule in kinds() if rule.given(whole)],
            problems=possible_problems(whole),
        )

    @property
    def wants_spreads(self) -> bool:
        return UncertainTimes in self.rules

    @property
    def named(self) -> set[str]:
        """Headers that the user has spoken of."""
        chosen = [name for each in self.columns.values() for name in ([each] if isinstance(each, str) else each)]
        return {name.casefold() for name in (*chosen, *self.workers, *self.models, *self.urgent) if len(name) > 2}

    @property
    def urgent(self) -> list[str]:
        """The declared headers that are claimed first. A budget on a column such as `level` shares it instead."""
        standard = ("time", "cost", *EXTRAS, *self.workers)
        urgent = (header for header, each in self.declared.items() if each.urgent)
        return [header for header in urgent if header not in standard and header.partition(":")[0] not in standard]

    def ignoring(self, *names: str) -> dict[str, str]:
        return {"ignore": as_list([*self.ignore, *names])}

    def keeping(self, *names: str) -> dict[str, str]:
        return {"keep": as_list([*self.keep, *names])}


def items(value: str | list[str] | None) -> list[str]:
    """`a,b` or `[a,b]`. A comma inside round brackets belongs to its item."""
    if not isinstance(value, str):
        return value or []
    inner = value[1:-1] if value[:1] + value[-1:] == "[]" else value
    pieces = re.findall(r"(?:\((?:[^()]|\([^()]*\))*\)|[^,])+", inner[:100_000])
    return [item for piece in pieces if (item := piece.strip(" '\""))]


def as_list(names: list[str]) -> str:
    """In brackets, since bare commas would make a sweep of it."""
    return names[0] if len(names) == 1 else f"[{','.join(names)}]"


def row_range(text: str) -> range | None:
    """`8`, `5:40`, `5:` or `:40`, as row numbers."""
    match = re.fullmatch(r"([0-9]{1,7})?\s*([:-])?\s*([0-9]{1,7})?", text)
    if not match or not (match[1] or match[3]) or (not match[2] and match[3]):
        return None
    return range(int(match[1] or 1), int(match[3] or (10**7 if match[2] else match[1])) + 1)


def _row_range(text: str) -> range:
    if not (rows := row_range(text)):
        raise InputError(f"rows={text}: expected the first and last row of the tasks, as in rows=5:40")
    return rows


def _mapping(settings: Mapping[str, Any], key: str, example: str) -> dict[str, str | list[str]]:
    given = settings.get(key) or {}
    if not isinstance(given, Mapping):
        raise InputError(f"{key} is set one part at a time, as in {example}")
    return {
        str(part): convert(each, str | list[str], f"{key}.{part}") for part, each in given.items() if each is not None
    }

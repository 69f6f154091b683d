"""The settings that bear on reading a table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import reduce
from typing import Annotated, Any, Literal

from alb.core.errors import InputError, unknown_name
from alb.core.schema import Heading, Natural, convert, merged
from alb.io.tables.declared import declared_columns, is_given, plan_columns
from alb.io.tables.headers import EXTRAS
from alb.line.cobots import HEADERS


@dataclass(frozen=True)
class TableSettings:
    """It declares the keys that say how to read a table. `Options` reads them, from several layers."""

    sheet: Annotated[str, Heading("Reading the table"), "The name or the number of the sheet with the tasks."]
    columns: Annotated[dict[str, str], "Which column has which role, as in task: A, time: B+C, station: none."]
    precedence: Annotated[str, "A file, sheet or range that has it; or listed, for the table's order; or none."]
    header: Annotated[str, "The number of the row with the headers, or none."]
    rows: Annotated[str, "The rows that are tasks, as in 5:40."]
    ignore: Annotated[str, "Rows, columns or sheets to leave out, as in Remarks, 8:12."]
    keep: Annotated[str, "Rows that are tasks, although they look like totals or are hidden."]
    rating: Annotated[str, "The pace rating of observed times, as in 110%, or its column."]
    allowance: Annotated[str, "What is added to observed times, as in 15%, or its column."]
    decimal: Annotated[Literal["point", "comma"], "The decimal mark, where the table does not show it."]
    encoding: Annotated[str, "The code page of a text file, as in cp1250."]
    transpose: Annotated[Literal["true", "false"], "Whether the table has a column for each task."]
    direction: Annotated[Literal["forward", "backward"], "Whether a row's task comes first in a precedence matrix."]
    positions: Annotated[Literal["0", "1", "rows"], "Predecessors are positions from 0 or 1, or row numbers."]
    words: Annotated[dict[str, str], "The table's words for no predecessor and for and, as in none: Start."]


TABLE_KEYS = tuple(field.name for field in fields(TableSettings))
MAPPED_KEYS = ("walking", "skills", "machines")
"""The settings that are a mapping, or name a table from which the reader makes one."""
FILE_KEYS = ("precedence", "setups", *MAPPED_KEYS)
"""The settings that name a further file, or a sheet."""


class Options:
    def __init__(self, *layers: Mapping[str, Any]) -> None:
        """Later layers of settings override earlier ones."""
        settings = {key: value for layer in layers for key, value in layer.items()}
        whole: dict[str, Any] = reduce(merged, layers, {})

        def given(key: str, kind: Any = str) -> Any:
            return None if settings.get(key) is None else convert(settings[key], kind, key)

        def names(*keys: str) -> list[str]:
            found = [layer.get(key) for layer in layers for key in keys if settings.get(key)]
            listed = (name for each in found if isinstance(each, Mapping | list | tuple) for name in each)
            return list(dict.fromkeys(map(str, listed)))

        self.sheet, self.encoding, self.time_unit = map(given, ("sheet", "encoding", "time_unit"))
        self.mark = {"point": ".", "comma": ","}.get(given("decimal", Literal["point", "comma"]), "")
        self.transpose: bool | None = given("transpose", bool)
        self.header: int | None = 0 if str(settings.get("header")) == "none" else given("header", Natural)
        self.rows = list(map(_row_range, items(given("rows", str | list[str]))))
        self.ignore, self.keep = (items(given(key, str | list[str])) for key in ("ignore", "keep"))
        self.columns = _mapping(settings, "columns", "columns.task=ID columns.time=Seconds")
        self.order = word if (word := (given("precedence") or "").lower()) in ("listed", "none") else ""
        self.precedence: str | None = None if self.order else given("precedence")  # where it is kept
        self.beside = [named for key in FILE_KEYS[1:] if isinstance(named := settings.get(key), str)]
        self.has_pins = bool(settings.get("pinned"))
        self.layout = None if settings.get("layout") is None else str(settings["layout"])
        self.places = list(map(str, places)) if isinstance(places := settings.get("places"), list | tuple) else []
        self.direction = {"forward": 1, "backward": -1}.get(given("direction", Literal["forward", "backward"]), 0)
        self.positions: str | None = given("positions", Literal["0", "1", "rows"])
        self.words = {kind: items(each) for kind, each in _mapping(settings, "words", "words.none=Start").items()}
        for kind in self.words.keys() - {"none", "and"}:
            raise unknown_name("key", f"words.{kind}", ["words.none", "words.and"])
        self.factors = {key: value for key in ("rating", "allowance") if (value := given(key)) is not None}
        self.has_skills, self.has_cobots = is_given(whole, "skills"), whole.get("cobots") is not None
        self.workers = [] if self.has_skills else names("worker_cost", "workers", "available")
        """Those who have columns of their own."""
        self.has_unlisted_types = bool(self.workers) and not names("worker_cost", "workers")
        self.models = names("demand", "period_demand")
        self.staff = names("salary")  # those whom a `skilled` cell may name
        self.declared = declared_columns(whole)
        self.wants_spreads = any(whole.get(key) is not None for key in ("reliability", "z"))
        self.plan_columns = plan_columns(whole)

    @property
    def named(self) -> set[str]:
        """Headers that the user has spoken of."""
        chosen = [name for each in self.columns.values() for name in ([each] if isinstance(each, str) else each)]
        return {name.casefold() for name in (*chosen, *self.workers, *self.models, *self.urgent) if len(name) > 2}

    @property
    def asked_for(self) -> list[str]:
        """The columns that a setting names or cannot do without."""
        chosen = [name for each in self.columns.values() for name in (*items(each), str(each))]
        required = (header for header, each in self.declared.items() if each.required_by or each.alias)
        return [*chosen, *self.workers, *self.models, *required, *HEADERS * self.has_cobots]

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
    parts = {str(part): each for part, each in given.items() if each is not None}
    return {part: convert(each, str | list[str], f"{key}.{part}") for part, each in parts.items()}

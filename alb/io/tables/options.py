"""The settings that bear on reading a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from alb.core.errors import InputError
from alb.core.schema import convert


@dataclass(frozen=True)
class Options:
    sheet: str | None
    precedence: str | None
    encoding: str | None
    mark: str  # of decimals; empty leaves it to the table
    columns: dict[str, str | list[str]]
    workers: list[str]  # those whose times have a column each
    models: list[str]
    staff: list[str]  # those whom a `skilled` cell may name

    @classmethod
    def of(cls, *layers: Mapping[str, Any]) -> "Options":
        """Later layers of settings override earlier ones."""
        settings = {key: value for layer in layers for key, value in layer.items()}

        def text(key: str) -> str | None:
            return convert(settings.get(key), str | None, key)

        def names(*keys: str) -> list[str]:
            found = [layer.get(key) for layer in layers for key in keys if settings.get(key)]
            return list(
                dict.fromkeys(str(name) for each in found if isinstance(each, Mapping | list | tuple) for name in each)
            )

        columns = settings.get("columns") or {}
        if not isinstance(columns, Mapping):
            raise InputError("columns is set one column at a time, as in columns.task=ID columns.time=Seconds")
        decimal = settings.get("decimal") and convert(settings["decimal"], Literal["point", "comma"], "decimal")
        return cls(
            text("sheet"),
            text("precedence"),
            text("encoding"),
            {"point": ".", "comma": ","}.get(decimal or "", ""),
            {
                str(key): convert(each, str | list[str], f"columns.{key}")
                for key, each in columns.items()
                if each is not None
            },
            names("worker_cost", "workers"),
            names("demand", "period_demand"),
            names("salary"),
        )

    @property
    def named(self) -> set[str]:
        """Headers that the user has spoken of."""
        chosen = [name for each in self.columns.values() for name in ([each] if isinstance(each, str) else each)]
        return {name.casefold() for name in (*chosen, *self.workers, *self.models) if len(name) > 2}

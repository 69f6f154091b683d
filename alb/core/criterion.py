"""What a rule and an objective share: a name, settings, and columns of the table."""

from abc import ABC
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar

from alb.core.case import Table
from alb.core.exact import Number
from alb.core.schema import as_json

Stations = Sequence[Sequence[int]]
"""Each station's tasks, by their rows in the table."""


class Criterion(ABC):
    @dataclass(frozen=True)
    class NoSettings:
        pass

    name: ClassVar[str]
    Settings: ClassVar[type] = NoSettings  # a dataclass; each field is a key of the command line and of a case file
    columns: ClassVar[Mapping[str, type]] = {}  # by header: `str` for text, `Fraction` for numbers from 0 up

    def __init__(self, table: Table, settings: Any) -> None:
        self.table, self.settings = table, settings

    @classmethod
    def setting_names(cls) -> list[str]:
        """The names of the settings."""
        return [field.name for field in fields(cls.Settings)]

    @classmethod
    def given(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Its own part of a case's settings. What is null or empty counts as not given."""
        own = {key: settings[key] for key in cls.setting_names() if settings.get(key) is not None}
        for key, value in own.items():
            if isinstance(value, Mapping):
                own[key] = {name: item for name, item in value.items() if item is not None}
        return {key: value for key, value in own.items() if not isinstance(value, Mapping | list | tuple) or value}

    @classmethod
    def columns_for(cls, given: Mapping[str, Any]) -> Mapping[str, type]:
        """The columns to read, where the settings name them. The settings have not been checked yet."""
        return cls.columns

    def columns_read(self) -> Collection[str]:
        """The columns on which the answer depends."""
        return self.columns_for(self.stated())

    def describe(self, tasks: Sequence[int]) -> Mapping[str, str | Number]:
        """What reports show of a station with these tasks: a cell for each heading."""
        return {}

    def stated(self) -> dict[str, Any]:
        """The settings, as JSON data."""
        return self.given({key: as_json(getattr(self.settings, key)) for key in self.setting_names()})

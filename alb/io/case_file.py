"""A case YAML, read as plain data. No tag, `${...}` or `_target_` in it is ever evaluated."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from alb.core.errors import InputError
from alb.io.decoding import decode
from alb.io.gate import may_read
from alb.io.held import File
from alb.io.tables.grid import tidy
from alb.io.tables.options import FILE_KEYS

MOST_BYTES = 2_000_000
MOST_VALUES = 200_000  # with each alias counted as what it stands for
MOST_CHARACTERS = 10_000_000
MOST_DEPTH = 20

_NULLS = ("", "~", "null", "Null", "NULL")


def read_case_file(path: File) -> tuple[Path, dict[str, Any], tuple[str, ...]]:
    """The table that the file names, its settings, and its note."""
    try:
        settings = _load(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        hint = (
            "; indent with spaces, not tabs, and put odd text in quotes"
            if "cannot start any token" in str(error.problem)
            else ""
        )
        raise InputError(f"{path}: {line}{error.problem} {error.context or ''}".rstrip() + hint) from None
    except (yaml.YAMLError, InputError) as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(settings, dict) or not isinstance(settings.get("tasks"), str):
        raise InputError(f"{path}: a case file names its table with a line such as 'tasks: line.csv'")
    note = settings.pop("note", None)
    # What is no file beside the case may be a sheet of the table's workbook.
    for key in FILE_KEYS:
        if isinstance(name := settings.get(key), str) and ("." in name or _beside(path, name).is_file()):
            settings[key] = str(_beside(path, name).absolute())
    return _beside(path, settings.pop("tasks")), settings, (str(note),) if note else ()


def _beside(path: File, name: str) -> Path:
    if "\0" in name or len(name) > 1000:
        raise InputError(f"{path}: {name[:50]!r} is not a file's name")
    if not may_read(name, named := path.parent / Path(name.replace("\\", "/")).expanduser()):
        raise InputError(f"{path}: {name} is not among the files that came with it")
    return named


def _load(path: File) -> Any:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise InputError(f"larger than the limit of {MOST_BYTES // 10**6} MB for a case file")
    return _value_of(decode(data)[0])


def setting_from(text: str) -> Any:
    """One setting's value, written as in a case file."""
    try:
        return _value_of(text) if text[:1] in ("[", "{") else None if text in _NULLS else text
    except yaml.YAMLError:
        raise InputError(f"cannot read {text[:50]}") from None


def _value_of(text: str) -> Any:
    events = yaml.parse(text.replace("\u00a0", " "), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    builder = _Builder(events)
    documents = [builder.value(next(events)) for event in events if isinstance(event, yaml.DocumentStartEvent)]
    documents = [document for document in documents if document is not None]
    if len(documents) > 1:
        raise InputError("it holds several documents; keep one case in a file")
    return documents[0] if documents else None


class _Builder:
    """Builds values from the parser's events, counting as it goes, so that a swollen file stops early.

    Scalars stay text, so that the id 010 is not octal and the model NO is not false.
    """

    def __init__(self, events: Iterator[Any]) -> None:
        self.events = events
        self.values = self.characters = 0
        self.anchors: dict[str, tuple[Any, int, int]] = {}

    def value(self, event: Any, depth: int = 0) -> Any:
        values, characters = self.values, self.characters
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise _at(event, f"the alias *{event.anchor} comes before its anchor is complete")
            value, values, characters = self.anchors[event.anchor]
            self._count(event, values, characters, depth + _depth(value))
            return value
        self._count(event, 1, len(getattr(event, "value", "")), depth)
        if event.tag and not event.tag.endswith((":str", ":int", ":float", ":bool", ":map", ":seq", ":null")):
            raise _at(event, f"the tag {event.tag} is not read; a case file is plain data")
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else tidy(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.value(item, depth + 1) for item in self._items()]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.values - values, self.characters - characters)
        return value

    def _items(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def _mapping(self, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for event in self._items():
            key = self.value(event, depth)
            if not isinstance(key, str):
                raise _at(event, "a key must be a name")
            if key in mapping:
                raise _at(event, f"{key} is given twice")
            mapping[key] = self.value(next(self.events), depth)
        base = mapping.pop("<<", {})
        for each in base if isinstance(base, list) else [base]:
            if not isinstance(each, dict):
                raise InputError("<< merges mappings only")
            mapping = each | mapping
        return mapping

    def _count(self, event: Any, values: int, characters: int, depth: int) -> None:
        self.values += values
        self.characters += characters
        if depth > MOST_DEPTH:
            raise _at(event, f"nested deeper than the limit of {MOST_DEPTH} levels")
        if self.values > MOST_VALUES or self.characters > MOST_CHARACTERS:
            raise _at(event, f"larger than the limit of {MOST_VALUES:,} values, with its aliases written out")


def _depth(value: Any) -> int:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return max((1 + _depth(item) for item in items), default=0)


def _at(event: Any, cause: str) -> InputError:
    return InputError(f"line {event.start_mark.line + 1}: {cause}")

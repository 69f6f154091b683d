"""Typed settings: a dataclass is the schema, and plain data is checked against it."""

import dataclasses
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Annotated, Any, TypeVar, get_type_hints

import msgspec

from alb.core.errors import InputError, raise_all, unknown_name
from alb.core.exact import exact, lossless

Schema = TypeVar("Schema")

Count = Annotated[int, msgspec.Meta(ge=1, le=10**12)]
Natural = Annotated[int, msgspec.Meta(ge=0, le=2**63 - 1)]
Probability = Annotated[float, msgspec.Meta(ge=0, le=1)]
Seconds = Annotated[float, msgspec.Meta(gt=0, le=1e9)]
Stations = Annotated[int, msgspec.Meta(ge=1, le=20_000)]


class Amount(Fraction):
    """An exact number, zero or more."""


class Positive(Fraction):
    """An exact number above zero."""


@dataclasses.dataclass(frozen=True)
class ReadBy:
    """Annotates a setting that has a reader of its own, which gets the value and the key.

    What the reader returns has a method `as_json`.
    """

    read: Callable[[Any, str], Any]


ADDED_LATER = "added later"


def added_later() -> Any:
    """A field that stored configs may lack. While it is None, it leaves a job's identity as it was without it."""
    return dataclasses.field(default=None, metadata={ADDED_LATER: True})


def parse(schema: type[Schema], values: Mapping[str, Any], prefix: str = "") -> Schema:
    """Build the dataclass, naming every unknown key, missing key and bad value at once."""
    hints = get_type_hints(schema, include_extras=True)
    fields = {field.name: field for field in dataclasses.fields(schema)}  # type: ignore[arg-type]
    faults, parsed = [], {}
    for key, value in values.items():
        if key not in fields:
            faults.append(str(unknown_name("key", prefix + key, [prefix + name for name in fields])))
            continue
        try:
            parsed[key] = convert(value, hints[key], prefix + key)
        except InputError as error:
            faults.append(str(error))
    for name, field in fields.items():
        required = field.default is field.default_factory is dataclasses.MISSING
        if required and name not in values:
            faults.append(f"{prefix}{name} is missing; add {prefix}{name}=...")
    raise_all(faults)
    return schema(**parsed)


def convert(value: Any, kind: Any, key: str) -> Any:
    for annotation in getattr(kind, "__metadata__", ()):
        if isinstance(annotation, ReadBy):
            return annotation.read(value, key)
    # Going through text lets the schema decide whether 7 is a number or a task's id.
    try:
        return msgspec.convert(_as_text(value), kind, strict=False, dec_hook=_exact_number)
    except msgspec.ValidationError as error:
        if "Invalid enum value" in str(error) and (choices := getattr(kind, "__args__", None)):
            raise unknown_name(key, str(value), map(str, choices)) from None
        reason = str(error).replace("`", "").replace(", got str", "").replace("$", key)
        for term, words in _PLAIN_WORDS.items():
            reason = reason.replace(term, words)
        raise InputError(f"{key}={value}: {reason[0].lower()}{reason[1:]}") from None


_PLAIN_WORDS = {
    " | null": "",
    "Expected int": "Expected a whole number",
    "Expected float": "Expected a number",
    "Expected bool": "Expected true or false",
    "Expected object": "Expected a mapping such as {A: 1}",
    "Expected array": "Expected a list such as [a, b]",
    "Expected str": "Expected text",
}


def as_json(value: Any) -> Any:
    """Settings as JSON data that `parse` reads back to the same values."""
    if isinstance(value, Mapping):
        return {str(key): as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if isinstance(value, Fraction):
        return lossless(value)
    return value.as_json() if hasattr(value, "as_json") else value


def _as_text(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {_as_text(key): _as_text(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_text(item) for item in value]
    if isinstance(value, bool):
        return str(value).lower()
    return None if value is None else str(value)


def _exact_number(kind: type, value: Any) -> Fraction:
    number = exact(value)
    if number < 0 or (kind is Positive and number == 0):
        raise ValueError("Expected a number above zero" if kind is Positive else "Expected zero or more")
    return kind(number)

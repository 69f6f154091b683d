"""Typed settings: a dataclass is the schema, and plain data is checked against it."""

import copyreg
import dataclasses
import functools
import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import msgspec
import numpy as np

from alb.core.errors import InputError, raise_all, unknown_name
from alb.core.exact import exact, lossless

Schema = TypeVar("Schema")

Count = Annotated[int, msgspec.Meta(ge=1, le=10**12)]
Natural = Annotated[int, msgspec.Meta(ge=0, le=2**63 - 1)]
Probability = Annotated[float, msgspec.Meta(ge=0, le=1)]
Seconds = Annotated[float, msgspec.Meta(gt=0, le=1e9)]
Stations = Annotated[int, msgspec.Meta(ge=1, le=20_000)]


def _reduced(limits: msgspec.Meta) -> tuple[Any, ...]:
    return functools.partial(msgspec.Meta, **dict(limits.__rich_repr__())), ()


# A class from a notebook goes to worker processes whole, with its annotations, and msgspec's cannot be pickled.
copyreg.pickle(msgspec.Meta, _reduced)


class Amount(Fraction):
    """An exact number, zero or more."""


class Positive(Fraction):
    """An exact number above zero."""


@dataclasses.dataclass(frozen=True)
class ReadBy:
    """Annotates a setting that has a reader of its own, which gets the value and the key.

    What the reader returns is a number, or has a method `as_json`.
    """

    read: Callable[[Any, str], Any]


@dataclasses.dataclass(frozen=True)
class Heading:
    """Annotates the first setting of a group in the editor's form. A plain text that annotates one explains it."""

    text: str


def share_from(value: Any, key: str, least: float, most: float, example: str) -> Fraction | None:
    """85%, 0.85 and 85 are the same. A share lies above `least`, and up to `most`."""
    if value is None:
        return None
    text = str(value).strip().replace(",", ".")
    with suppress(ValueError):
        number = exact(text.removesuffix("%"))
        if least < (share := number / 100 if text.endswith("%") or number > 10 else number) <= most:
            return share
    raise InputError(f"{key}={value}: expected {example}")


def parse(schema: type[Schema], values: Mapping[str, Any], prefix: str = "", base: Any = None) -> Schema:
    """Build the dataclass, naming every unknown key, missing key and bad value at once. `base` supplies the rest."""
    hints = get_type_hints(schema, include_extras=True)
    fields = {field.name: field for field in dataclasses.fields(schema)}  # type: ignore[arg-type]
    faults, parsed = [], {}
    kept = {name: getattr(base, name) for name, field in fields.items() if base is not None and field.init}
    values = {name: value for name, value in kept.items() if _reader_of(hints[name])} | dict(values)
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
        if required and field.init and name not in values and name not in kept:
            faults.append(f"{prefix}{name} is missing; add {prefix}{name}=...")
    raise_all(faults)
    return schema(**kept | parsed)


def convert(value: Any, kind: Any, key: str) -> Any:
    if reader := _reader_of(kind):
        return reader.read(value, key)
    # Going through text lets the schema decide whether 7 is a number or a task's id.
    try:
        return msgspec.convert(_as_text(value), kind, strict=False, dec_hook=_exact_number)
    except msgspec.ValidationError as error:
        if "Invalid enum value" in str(error) and (choices := choices_of(kind)):
            raise unknown_name(key, str(value), map(str, choices)) from None
        reason = str(error).replace("`", "").replace(", got str", "").replace("$", key)
        for term, words in _PLAIN_WORDS.items():
            reason = reason.replace(term, words)
        raise InputError(f"{key}={value}: {reason[0].lower()}{reason[1:]}") from None


def alternatives_of(kind: Any) -> list[Any]:
    """The types that a declaration allows, without their annotations and without None."""
    if get_origin(kind) is Annotated:
        return alternatives_of(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        return [each for part in get_args(kind) for each in alternatives_of(part)]
    return [] if kind is NoneType else [kind]


def choices_of(kind: Any) -> list[Any]:
    return [choice for each in alternatives_of(kind) if get_origin(each) is Literal for choice in get_args(each)]


def _reader_of(kind: Any) -> ReadBy | None:
    return next((each for each in getattr(kind, "__metadata__", ()) if isinstance(each, ReadBy)), None)


_PLAIN_WORDS = {
    " | null": "",
    "Expected int": "Expected a whole number",
    "Expected float": "Expected a number",
    "Expected bool": "Expected true or false",
    "Expected object": "Expected a mapping such as {A: 1}",
    "Expected array": "Expected a list such as [a, b]",
    "Expected str": "Expected text",
}


def merged(settings: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The settings under the overrides. Mappings merge key by key."""
    result = dict(settings)
    for key, value in overrides.items():
        old = result.get(str(key))
        result[str(key)] = merged(old, value) if isinstance(old, Mapping) and isinstance(value, Mapping) else value
    return result


def as_json(value: Any) -> Any:
    """Settings as JSON data that `parse` reads back to the same values."""
    if isinstance(value, Mapping):
        return {str(key): as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if isinstance(value, Fraction):
        return lossless(value)
    return value.as_json() if hasattr(value, "as_json") else value


def as_data(value: Any) -> Any:
    """From Python a parameter can be any object, and the result must still be written, the same in every process."""
    if isinstance(value, np.ndarray | np.generic):
        return as_data(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): as_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [as_data(item) for item in (value if isinstance(value, list | tuple) else sorted(value, key=repr))]
    if isinstance(value, str | int | None) or (isinstance(value, float) and math.isfinite(value)):
        return value
    if callable(value):
        return dotted_name(value)
    if isinstance(value, Fraction) or hasattr(value, "as_json"):
        return as_json(value)
    if dataclasses.is_dataclass(value):
        return {field.name: as_data(getattr(value, field.name)) for field in dataclasses.fields(value)}
    return re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value))


def dotted_name(code: Any) -> str:
    named = code if hasattr(code, "__qualname__") else type(code)
    return f"{getattr(named, '__module__', '')}.{named.__qualname__}"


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

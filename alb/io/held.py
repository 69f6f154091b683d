"""What Python hands over in place of a file: a DataFrame, records or an open file."""

import datetime
import io
import json
import math
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Number
from pathlib import Path, PurePath
from types import SimpleNamespace
from typing import Any, BinaryIO

import numpy as np

from alb.core.errors import InputError
from alb.core.exact import lossless

MOST_BYTES = 50_000_000


@dataclass(frozen=True)
class Held:
    """Content in memory, with as much of a `Path` as the readers use. So it is read by the same rules as a file."""

    place: Path  # it gives the name, and the folder in which other files are looked for
    content: bytes
    encoding: str | None = None  # known, where we made the bytes from text
    unused_index: bool = False  # a DataFrame's index that is not its rows' positions was left out

    def __str__(self) -> str:
        return str(self.place)

    @property
    def name(self) -> str:
        return self.place.name

    @property
    def suffix(self) -> str:
        return self.place.suffix

    @property
    def parent(self) -> Path:
        return self.place.parent

    def open(self, _: str) -> BinaryIO:
        return io.BytesIO(self.content)

    def read_bytes(self) -> bytes:
        return self.content

    def stat(self) -> SimpleNamespace:
        return SimpleNamespace(st_size=len(self.content))


File = Path | Held


def held(source: Any) -> Held:
    if is_frame(source):
        return _of_frame(source if source.ndim == 2 else source.to_frame(source.name or "time"))
    if callable(getattr(source, "read", None)):
        return _of_file(source)
    if isinstance(source, Mapping) or (isinstance(source, Iterable) and not isinstance(source, bytes | bytearray)):
        return Held(Path("records"), _as_json(source), "utf-8")
    raise InputError(
        f"cannot read a {type(source).__name__}; give a path, a DataFrame, a list of dicts or an open file"
    )


def is_frame(source: Any) -> bool:
    """Or a Series, which is a frame of one column."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame | pandas.Series)


def _of_file(file: Any) -> Held:
    name = getattr(file, "name", None)
    place = Path(name if isinstance(name, str | PurePath) and name else "table")
    try:
        content = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        advice = "; open it in binary mode, and alb finds the encoding" * isinstance(error, UnicodeError)
        raise InputError(f"{place}: cannot be read: {error}{advice}") from None
    if not content:
        raise InputError(f"{place}: there is nothing to read; if the file was read before, call its seek(0)")
    if isinstance(content, str):
        return Held(place, content.removeprefix("\ufeff").encode(errors="replace"), "utf-8")
    return Held(place, bytes(content))


def _of_frame(frame: Any) -> Held:
    """An index is a column if it has a name, or holds anything but whole numbers."""
    index = frame.index
    is_column = any(name is not None for name in index.names) or index.inferred_type not in ("integer", "empty")
    if is_column and not set(index.names) <= set(frame.columns):
        frame = frame.reset_index(allow_duplicates=True)
    titles = [
        ":".join(filter(None, map(str, each))) if isinstance(each, tuple) else str(each) for each in frame.columns
    ]
    if twice := [title for title in titles if titles.count(title) > 1]:
        raise InputError(f"DataFrame: the column {twice[0]} comes twice")
    columns = [list(frame.iloc[:, place].array) for place in range(len(titles))]
    rows = [list(row) for row in zip(*columns, strict=True)]
    unnamed = titles == [str(place) for place in range(len(titles))]
    content = _as_json(rows if unnamed else [dict(zip(titles, row, strict=True)) for row in rows])
    positions = (list(range(start, start + len(index))) for start in (0, 1))
    return Held(Path("DataFrame"), content, "utf-8", not is_column and list(index) not in positions)


def _as_json(records: Any) -> bytes:
    if not (data := _plain(records)):
        raise InputError("the table has no tasks")
    return json.dumps(data).encode()


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | bool):
        return value
    if str(type(value).__name__) in ("NAType", "NaTType"):
        return None
    if isinstance(value, np.timedelta64 | datetime.timedelta):
        seconds = value / np.timedelta64(1, "s") if isinstance(value, np.timedelta64) else value.total_seconds()
        return None if math.isnan(seconds) else f"{_plain(seconds)} s"
    if isinstance(value, Number):
        return _number(value)
    if isinstance(value, Mapping):
        return {str(_plain(key)): _plain(item) for key, item in value.items()}
    if hasattr(value, "_asdict"):
        return _plain(value._asdict())
    if isinstance(value, Iterable):
        return list(map(_plain, sorted(value, key=str) if isinstance(value, set | frozenset) else value))
    return str(value)


def _number(value: Any) -> int | float | str | None:
    """As it prints, so that a float32's 0.1 is one tenth, and the 3.0 in a column with gaps is the id 3."""
    if math.isnan(value):
        return None
    return str(float(value)) if math.isinf(value) else lossless(Fraction(str(value)))

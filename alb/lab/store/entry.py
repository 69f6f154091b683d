"""All that one MLflow run holds."""

import json
import re
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from alb.core.encoding import Floats
from alb.core.result import Moment
from alb.lab.indicators import Goal, Reference

# Makes the UI open an experiment at its runs, not at the traces of language models.
EXPERIMENT_TAGS = {"mlflow.experimentKind": "custom_model_development"}

_LONGEST_VALUE = 6000  # of a parameter, in MLflow
_LONGEST_WORDS = 60  # between two dots of a metric's key, which MLflow limits to 250 characters


def metric_key(name: str) -> str:
    """The name as MLflow accepts it, on Windows too. An objective may be called anything, as `max:Lift (kg)` is."""
    return ".".join(map(_accepted, name.replace(":", "_").split(".")))


def _accepted(words: str) -> str:
    """Where something is left out, a checksum keeps `cost $` apart from `cost €`."""
    kept = " ".join(re.findall(r"[\w-]+", words))
    if words == kept and 0 < len(words) <= _LONGEST_WORDS:
        return words
    return " ".join([*kept[: _LONGEST_WORDS - 5].split(), f"{zlib.crc32(words.encode()):08x}"[:4]])


class Dataset(NamedTuple):
    """An instance, as the fields of MLflow's class of this name."""

    name: str
    digest: str
    source_type: str
    source: str

    @classmethod
    def of(cls, name: str, digest: str) -> "Dataset":
        return cls(name, digest, "local", json.dumps({"uri": name}))


class Sketch(NamedTuple):
    """What a run's figure shows. It is plain data, so that another process can draw it."""

    title: str
    goal: Goal
    points: Floats
    reference: Reference | None
    history: Sequence[Moment]
    seconds: float


@dataclass(frozen=True, kw_only=True)
class Entry:
    name: str
    tags: Mapping[str, str]
    parameters: Mapping[str, Any] = field(default_factory=dict)
    metrics: Mapping[str, float] = field(default_factory=dict)
    series: Sequence[tuple[str, float, int, float]] = ()  # name, value, step, seconds from the start
    files: Mapping[str, bytes] = field(default_factory=dict)
    sketch: Sketch | None = None
    dataset: Dataset | None = None
    seconds: float = 0.0
    status: str = "FINISHED"

    @property
    def texts(self) -> dict[str, str]:
        """The parameters as MLflow holds them."""
        return {name: str(value)[:_LONGEST_VALUE] for name, value in self.parameters.items()}

    def start(self, end: int) -> int:
        """Times are milliseconds since 1970."""
        return end - int(self.seconds * 1000)

    def measurements(self, end: int) -> list[tuple[str, float, int, int]]:
        """Each metric's key, value, time and step."""
        start = self.start(end)
        found = [(name, value, end, 0) for name, value in self.metrics.items()]
        found += [(name, value, start + int(at * 1000), step) for name, value, step, at in self.series]
        return [(metric_key(name), float(value), time, step) for name, value, time, step in found]

"""One run from start to finish: configuration, instance, algorithm, checked result, files."""

import dataclasses
import hashlib
import json
import os
import tempfile
from collections import OrderedDict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from alb import __version__, algorithms, problems
from alb.core.errors import InputError, raise_all
from alb.core.problem import Problem
from alb.core.result import Result
from alb.core.run import Algorithm, Limits, Run
from alb.core.schema import parse
from alb.io.results import write_result
from alb.io.sources import ALIASES, READING_KEYS, read_case
from alb.solve import solve_with

RESULT_FILE = "result.json"
_MOST_KEPT = 32  # instances

Reader = Callable[[str, Mapping[str, Any]], Problem]
"""From a case's name or path, and the settings that override its own, to the instance."""


def read_anew(source: str, settings: Mapping[str, Any]) -> Problem:
    return problems.build(read_case(source, settings))


def shared_reader() -> Reader:
    """For the jobs of one command: reading a large table costs more than a short run on it."""
    recent: OrderedDict[str, Problem] = OrderedDict()

    def read(source: str, settings: Mapping[str, Any]) -> Problem:
        key = repr((source, settings))
        recent[key] = recent.pop(key) if key in recent else read_anew(source, settings)
        if len(recent) > _MOST_KEPT:
            recent.popitem(last=False)
        return recent[key]

    return read


@dataclass(frozen=True)
class Outputs:
    out: str | None = None
    experiment_name: str = "alb"
    track: bool = True
    report: bool = True


@dataclass(frozen=True)
class Job:
    """Building one checks every key, so a mistake is refused before any work."""

    instance: Problem
    algo_name: str
    algorithm: Algorithm
    limits: Limits
    outputs: Outputs

    @classmethod
    def of(cls, config: Mapping[str, Any], read: Reader = read_anew) -> "Job":
        settings = dict(config)
        source, algo_name, algo = settings.pop("case", None), settings.pop("algo_name"), settings.pop("algo")
        limits = parse(Limits, _take(settings, Limits))
        outputs = parse(Outputs, _take(settings, Outputs))
        _refuse_unknown(settings)
        algorithm = algorithms.build(algo)
        if source is None:
            raise InputError("which line? Give a file, or case=NAME (alb list shows the names)")
        return cls(read(str(source), settings), algo_name, algorithm, limits, outputs)

    @cached_property
    def key(self) -> str:
        """Equal for jobs with the same instance, settings, seed and version."""
        kind = type(self.algorithm)
        method = [self.algo_name, kind.__module__, kind.__name__, algorithms.identity(self.algorithm)]
        question = [self.instance.fingerprint(), self.instance.stated_settings().get("prefer")]
        content = json.dumps([question, method, dataclasses.asdict(self.limits), __version__], sort_keys=True)
        return hashlib.sha256(content.encode()).hexdigest()[:16]

    @property
    def title(self) -> str:
        return f"{self.algo_name} {self.instance.case.name} seed {self.limits.seed}"

    def solve(self, progress: Callable[[Run], None] | None = None) -> Result:
        return solve_with(self.instance, self.algo_name, self.algorithm, self.limits, progress)

    def make_folder(self) -> Path:
        """Made before solving, so that a result is never lost for want of a place to put it."""
        try:
            if self.outputs.out is not None:
                folder = Path(self.outputs.out).expanduser()
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
            stamp = f"{datetime.now():%Y-%m-%d_%H-%M-%S}_{self.algo_name.replace('/', '-')}_{os.urandom(3).hex()}"
            folder = Path("outputs", stamp)
            folder.mkdir(parents=True)
            return folder
        except OSError as error:
            raise InputError(f"out={self.outputs.out or 'outputs'}: cannot write there: {error.strerror}") from None


def save(result: Result, folder: Path) -> Path:
    path = folder / RESULT_FILE
    write_result(result, path)
    return path


def _take(settings: dict[str, Any], schema: type) -> dict[str, Any]:
    return {field.name: settings.pop(field.name) for field in dataclasses.fields(schema) if field.name in settings}


def _refuse_unknown(settings: Mapping[str, Any]) -> None:
    if settings:
        own = [field.name for schema in (Limits, Outputs) for field in dataclasses.fields(schema)]
        valid = ["case", "algo", "experiment", *own, *READING_KEYS, *ALIASES, *problems.setting_names()]
        raise_all([str(problems.unknown_key(key, valid)) for key in settings if key not in valid])

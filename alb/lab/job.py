"""One run from start to finish: configuration, instance, algorithm, checked result, files."""

import copy
import dataclasses
import hashlib
import json
import os
import tempfile
from collections import OrderedDict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from alb import algorithms, problems
from alb.algorithms.provenance import Code, code_of
from alb.core.case import Case
from alb.core.errors import InputError, raise_all
from alb.core.problem import Problem
from alb.core.result import Result
from alb.core.run import Algorithm, Limits, Run
from alb.core.schema import parse
from alb.io.atomic import writing_to
from alb.io.sources import ALIASES, READING_KEYS, read_case
from alb.solve import solve_with

_MOST_KEPT = 32  # instances
_LONGEST_TAG = 5000

Reader = Callable[[Any, Mapping[str, Any]], Problem]
"""From a case or its name or path, and the settings that override its own, to the instance."""


def read_anew(source: Any, settings: Mapping[str, Any]) -> Problem:
    return problems.build(read_case(source, settings))


def shared_reader() -> Reader:
    """For the jobs of one command: reading a large table costs more than a short run on it."""
    recent: OrderedDict[str, tuple[Problem, Any]] = OrderedDict()

    def read(source: Any, settings: Mapping[str, Any]) -> Problem:
        key = repr((source if isinstance(source, str) else id(source), settings))
        recent[key] = (
            recent.pop(key) if key in recent else (read_anew(source, settings), source)
        )  # held, to keep its id
        if len(recent) > _MOST_KEPT:
            recent.popitem(last=False)
        return recent[key][0]

    return read


def usual_experiment() -> str:
    return os.environ.get("MLFLOW_EXPERIMENT_NAME") or "alb"


@dataclass(frozen=True)
class Outputs:
    experiment_name: str
    out: str | None = None
    track: bool = True
    report: bool = True
    rerun: bool = False  # a sweep solves the job even if it has a result; a single run always does


@dataclass(frozen=True)
class Job:
    """Building one checks every key, so a mistake is refused before any work."""

    instance: Problem
    algo_name: str
    algorithm: Algorithm
    code: Code
    limits: Limits
    outputs: Outputs
    source: str = ""  # the instance's file and the settings that it was read with, as JSON

    @classmethod
    def of(cls, config: Mapping[str, Any], read: Reader = read_anew, code: Code | None = None) -> "Job":
        """`code` is what the command that planned this job found. The job is refused if that has changed since."""
        settings = dict(config)
        source, algo_name, algo = settings.pop("case", None), settings.pop("algo_name"), settings.pop("algo")
        limits = parse(Limits, take(settings, Limits))
        if settings.get("experiment_name") in (None, ""):
            settings["experiment_name"] = usual_experiment()
        outputs = parse(Outputs, take(settings, Outputs))
        _refuse_unknown(settings)
        algorithm = algorithms.build(algo)
        if source is None:
            raise InputError("which line? Give a file, or case=NAME (alb list shows the names)")
        if code:
            code.verify()
        instance = read(source if isinstance(source, Case) else str(source), settings)
        code = code or code_of(algorithm, instance.outside_code)
        return cls(instance, algo_name, algorithm, code, limits, outputs, _source_text(source, settings))

    @cached_property
    def key(self) -> str:
        """Equal for jobs with the same instance, settings, seed and code."""
        kind = type(self.algorithm)
        method = [self.algo_name, kind.__module__, kind.__name__, algorithms.parameters(self.algorithm)]
        question = [self.instance.fingerprint(), self.instance.stated_settings().get("prefer")]
        return short_hash([question, method, dataclasses.asdict(self.limits), str(self.code)])

    @property
    def title(self) -> str:
        return f"{self.algo_name} {self.instance.case.name} seed {self.limits.seed}"

    def solve(self, progress: Callable[[Run], None] | None = None) -> Result:
        algorithm = self.algorithm
        with suppress(TypeError):  # an object that serves many jobs must not carry what it learns from one to the next
            algorithm = copy.deepcopy(algorithm)
        return solve_with(self.instance, self.algo_name, algorithm, self.limits, progress, self.code)

    def make_folder(self) -> Path:
        """Made before solving, so that a result is never lost for want of a place to put it."""
        if self.outputs.out is None:
            return self.new_folder_in(Path("outputs"))
        folder = Path(self.outputs.out).expanduser()
        with writing_to(f"out={self.outputs.out}"):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        return folder

    def new_folder_in(self, parent: Path) -> Path:
        stamp = f"{datetime.now():%Y-%m-%d_%H-%M-%S}_{self.algo_name.replace('/', '-')}_{os.urandom(3).hex()}"
        with writing_to(f"out={parent}"):
            (parent / stamp).mkdir(parents=True)
        return parent / stamp


def _source_text(source: Any, settings: Mapping[str, Any]) -> str:
    """Empty for what is no file, or has settings that JSON or a tag cannot hold."""
    with suppress(TypeError, OSError):
        if (path := Path(source).expanduser()).is_file():
            text = json.dumps([str(path.absolute()), settings])
            return text if len(text) <= _LONGEST_TAG else ""
    return ""


def short_hash(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def case_keys() -> tuple[str, ...]:
    """The keys that bear on the instance."""
    return (*READING_KEYS, *ALIASES, *problems.setting_names())


def run_keys() -> list[str]:
    return [field.name for schema in (Limits, Outputs) for field in dataclasses.fields(schema)]


def take(settings: dict[str, Any], schema: type) -> dict[str, Any]:
    return {field.name: settings.pop(field.name) for field in dataclasses.fields(schema) if field.name in settings}


def _refuse_unknown(settings: Mapping[str, Any]) -> None:
    if "suite" in settings:
        raise InputError("a suite is many runs; add -m for a sweep")
    if settings:
        valid = ["case", "suite", "algo", "experiment", *run_keys(), *case_keys()]
        raise_all([str(problems.unknown_key(key, valid)) for key in settings if key not in valid])

"""From the points of a sweep's grid to its tasks: suites are expanded, and parameters go where they belong."""

import dataclasses
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from alb import algorithms
from alb.algorithms.evolution.settings import ROLES, code_named_by
from alb.core.errors import InputError, listing, located
from alb.core.problem import Problem
from alb.core.run import Limits
from alb.core.schema import merged
from alb.io.migration import migrated
from alb.io.sources import ALIASES, READING_KEYS, is_collection, nested
from alb.io.suites import QUESTIONS, Member, Suite, read_suite
from alb.lab.job import Reader, case_keys, shared_reader
from alb.lab.task import Task
from alb.report.terminal import say

_LIMITS = tuple(field.name for field in dataclasses.fields(Limits))


@dataclass(frozen=True)
class Point:
    config: Mapping[str, Any]  # what `Job.of` takes, and perhaps `suite` and `where`
    words: tuple[str, ...]  # the user's settings that led to it, each KEY=VALUE
    member: Member | None = None

    @property
    def given(self) -> set[str]:
        return {ALIASES.get(key := word.partition("=")[0], key) for word in self.words}


def tasks_from(grids: Sequence[Sequence[Point]]) -> list[Task]:
    read = shared_reader()
    points = [point for grid in grids for point in _expanded(_with_own_parameters(grid), read)]
    shared = set.intersection(*(set(point.words) for point in points)) if len(points) > 1 else set()
    labels = [" ".join(word for word in point.words if word not in shared) or "job" for point in points]
    return [
        Task(point.config, labels[number], read, point.member, point.words, number)
        for number, point in enumerate(points)
    ]


def _with_own_parameters(points: Sequence[Point]) -> list[Point]:
    """A parameter that only some of the algorithms have goes to those. One that none has stays, to be refused."""
    keys_of = cache(lambda target: algorithms.keys_of({algorithms.TARGET: target}))

    def own(point: Point) -> set[str]:
        target = point.config["algo"].get(algorithms.TARGET, "")
        return keys_of(target if isinstance(target, str | type) else type(target))

    known: set[str] = set().union(*map(own, points))
    spared: dict[str, dict[str, None]] = {}

    def trimmed(point: Point) -> Point:
        foreign = (point.config["algo"].keys() & known) - own(point)
        for key in sorted(foreign):
            spared.setdefault(key, {})[point.config["algo_name"]] = None
        algo = {key: value for key, value in point.config["algo"].items() if key not in foreign}
        prefixes = tuple(f"algo.{key}{sign}" for key in foreign for sign in "=.")
        return Point({**point.config, "algo": algo}, tuple(w for w in point.words if not w.startswith(prefixes)))

    points = list(map(trimmed, points))
    for key, names in spared.items():
        say(f"algo.{key} is left out for {listing(names)}, where there is no such parameter.")
    return points


def _expanded(points: Sequence[Point], read: Reader) -> Iterator[Point]:
    """An instance's runs follow each other, so that its rivals meet the machine in the same state."""

    @cache
    def suite_at(source: str) -> Suite:
        say("\n".join((suite := read_suite(source)).notes))
        return suite

    by_suite: dict[tuple[str, str], list[Point]] = {}
    for point in points:
        case, suite, where = (point.config.get(key) for key in ("case", "suite", "where"))
        if suite is not None and "case" in point.given:
            raise InputError("give either case= or suite=")
        if suite is None and isinstance(case, str) and is_collection(case):
            suite = case
        if where is not None and (suite is None or not isinstance(where, Mapping)):
            raise InputError("where picks instances of a suite by their labels, as in suite=bounds.csv where.tasks=100")
        if suite is None:
            yield point
        else:
            by_suite.setdefault((str(suite), repr(where)), []).append(point)
    for (source, _), alike in by_suite.items():
        suite = suite_at(source).where(alike[0].config.get("where") or {})
        if any(member.listing.has_bounds for member in suite.members):
            _mind_the_bounds(source, alike)
        for member in suite.members:
            with located(member.place or member.source):
                yield from (_of_member(point, member, read) for point in alike)


def _mind_the_bounds(source: str, points: list[Point]) -> None:
    """A bound is of one instance, and a setting makes another."""
    changing = set(case_keys()) - {*READING_KEYS, "prefer"}
    stated = [{key: value for key, value in point.config.items() if key in changing} for point in points]
    if varied := [key for each in stated for key in each if any(other.get(key) != each[key] for other in stated)]:
        raise InputError(f"the bounds in {source} cannot hold for several values of {varied[0]}; give one")
    if stated[0]:
        say(f"The bounds are taken to hold with {listing(f'{key}={value}' for key, value in stated[0].items())}.")


def _of_member(point: Point, member: Member, read: Reader) -> Point:
    config = {key: value for key, value in point.config.items() if key not in ("suite", "where")}
    config["case"], words = member.source, [f"case={os.path.normpath(member.source)}"]
    for key, value in member.settings.items():
        _refuse_unless_data(key, value)
        if key in point.given and member.listing.has_bounds and key not in _LIMITS and not key.startswith("algo."):
            raise InputError(f"its bounds are for {key}={value}, so the command cannot set {key} too")
        foreign = key.startswith("algo.") and key.split(".")[1] not in algorithms.keys_of(config["algo"])
        if foreign and key == "algo.selection" and key not in point.given:
            current = migrated(config["algo"] | {"selection": value})
            config["algo"] = config["algo"] if "selection" in current else current
        if foreign and key.split(".")[1] in _stock_parameters():
            continue
        if key not in point.given:
            config = merged(config, nested({key: value}))
            words.append(f"{key}={value}")
    config |= _question(config, point, member, read)
    kept = (word for word in point.words if not word.startswith("case="))
    return Point(config, (*words, *kept), member)


def _question(config: Mapping[str, Any], point: Point, member: Member, read: Reader) -> dict[str, None]:
    """What a row's question takes away of the file's own. With both, any plan that fits would do."""
    asked, typed = {*QUESTIONS} & member.settings.keys(), {*QUESTIONS} & point.given

    def instance(without: set[str]) -> Problem | None:
        settings = {key: config[key] for key in config if key in case_keys() and ALIASES.get(key, key) not in without}
        with suppress(InputError):  # it is reported when the job is built
            return read(member.source, settings)
        return None

    if typed and not asked and member.listing.has_bounds and (own := instance(typed)) and (meant := instance(set())):
        for key in typed & own.stated_settings().keys():
            if (value := own.stated_settings()[key]) != meant.stated_settings().get(key):
                raise InputError(f"its bounds are for the file's own {key}={value}, so the command cannot change that")
    replaces = len(asked) == 1 and typed <= asked and (both := instance(set())) and both.any_plan_will_do
    return dict.fromkeys({*QUESTIONS} - asked) if replaces else {}


def _refuse_unless_data(key: str, value: Any) -> None:
    head, _, parameter = key.partition(".")
    if head == "algo" and parameter and "." not in parameter and not parameter.startswith("_"):
        if parameter in ROLES and (code := code_named_by(value)):
            raise InputError(f"set:{key} names {code}, and a file never loads code; give it on the command line")
    elif head not in (*case_keys(), *_LIMITS):
        raise InputError(f"set:{key}: a suite can set an instance's settings, the limits and algo.PARAMETER")


@cache
def _stock_parameters() -> set[str]:
    return {key for name in algorithms.names() for key in algorithms.defaults(name)}

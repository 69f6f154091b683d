"""Finished runs as a comparison sees them, grouped by instance and named by what tells them apart."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from alb.core.encoding import Floats
from alb.core.problem import Problem
from alb.io.results import instance_from_json
from alb.lab.indicators import Goal, Reference, measure
from alb.lab.references import known_reference


@dataclass
class Record:
    run_id: str
    algo: str
    settings: dict[str, Any]  # all that defines the method: limits, parameters and version, but not the seed
    seed: int
    seconds: float
    evaluations: int
    status: str
    points: Floats
    history: list[dict[str, Any]]
    method: str = ""
    figures: dict[str, float] = field(default_factory=dict)


@dataclass
class Group:
    """The runs on one instance."""

    instance: Problem
    label: str = ""
    records: list[Record] = field(default_factory=list)

    @cached_property
    def goal(self) -> Goal:
        return Goal.of(self.instance)

    @cached_property
    def reference(self) -> Reference | None:
        return known_reference(self.instance) or Reference.pooled([record.points for record in self.records])

    @cached_property
    def methods(self) -> dict[str, list[Record]]:
        """Each method's runs, by seed."""
        found = defaultdict(list)
        for record in sorted(self.records, key=lambda record: (record.method, record.seed)):
            found[record.method].append(record)
        return dict(found)


def grouped(documents: Iterable[tuple[str, Mapping[str, Any]]]) -> list[Group]:
    """From (run id, result.json) pairs to named groups whose runs are named and measured."""
    by_hash: dict[str, Group] = {}
    for run_id, document in documents:
        stored = document["instance"]
        if stored["hash"] not in by_hash:
            by_hash[stored["hash"]] = Group(instance_from_json(stored))
        group = by_hash[stored["hash"]]
        group.records.append(_record(run_id, document, group.goal))
    groups = list(by_hash.values())
    _name_instances(groups)
    _name_methods(groups)
    for group in groups:
        for record in group.records:
            record.figures = measure(record.points, group.goal, group.reference)
    return sorted(groups, key=lambda group: (len(group.instance.line.tasks), len(group.label), group.label))


def _record(run_id: str, document: Mapping[str, Any], goal: Goal) -> Record:
    settings = dict(document["settings"])
    parameters = settings.pop("algo", {})
    settings.pop("seed", None)
    points = [[solution["objectives"][name] for name in goal.objectives] for solution in document["solutions"]]
    return Record(
        run_id=run_id,
        algo=document["algo"],
        settings=parameters | settings | {"version": document["version"]},
        seed=document["seed"],
        seconds=document["seconds"],
        evaluations=document["evaluations"],
        status=document["status"],
        points=goal.points(points),
        history=document["history"],
    )


def _name_instances(groups: list[Group]) -> None:
    namesakes = defaultdict(list)
    for group in groups:
        namesakes[group.instance.case.name].append(group)
    for name, alike in namesakes.items():
        settings = [group.instance.stated_settings() for group in alike]
        keys = _varying(settings)
        labels = [_label(name, each, keys) for each in settings]
        for group, label in zip(alike, labels, strict=True):
            group.label = label if labels.count(label) == 1 else f"{label} #{group.instance.fingerprint()[:6]}"


def _name_methods(groups: list[Group]) -> None:
    """A setting joins the name only if it varies on one instance: one that follows the instance is no rival."""
    keys: dict[str, set[str]] = defaultdict(set)
    for group in groups:
        for algo in {record.algo for record in group.records}:
            keys[algo] |= _varying([record.settings for record in group.records if record.algo == algo])
    for group in groups:
        for record in group.records:
            record.method = _label(record.algo, record.settings, keys[record.algo])


def _varying(settings: Sequence[Mapping[str, Any]]) -> set[str]:
    keys = {key for each in settings for key in each}
    return {key for key in keys if any(each.get(key) != settings[0].get(key) for each in settings)}


def _label(name: str, settings: Mapping[str, Any], keys: set[str]) -> str:
    shown = [f"{key}={json.dumps(settings.get(key), ensure_ascii=False)}".replace('"', "") for key in sorted(keys)]
    return " ".join([name, *shown])

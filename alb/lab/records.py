"""Finished runs as a comparison sees them, grouped by instance and named by what tells them apart."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import median
from typing import Any

import numpy as np

from alb.algorithms.provenance import UNRECORDED
from alb.core.encoding import Floats
from alb.core.problem import Problem
from alb.io.migration import migrated_settings
from alb.io.results import instance_from_json
from alb.io.suites import Listing, natural
from alb.lab.indicators import GAP, Goal, Reference, measure, sign_of
from alb.lab.references import reference_for
from alb.lab.statistics import Contrast, rank_sum_tests

CODE = " code="
"""Comes before the hash in the name of a method that has several versions."""


@dataclass
class Record:
    run_id: str
    algo: str
    settings: dict[str, Any]  # all that defines the method: limits and parameters, but not the seed
    code: str
    seed: int
    seconds: float
    evaluations: int
    status: str
    points: Floats
    bounds: dict[str, float]
    history: list[dict[str, Any]]
    growth: Floats  # as in a result; empty for one from an earlier release
    varied: dict[str, Any] = field(default_factory=dict)  # the settings that are in the method's name
    method: str = ""
    figures: dict[str, float] = field(default_factory=dict)


@dataclass
class Group:
    """The runs on one instance."""

    instance: Problem
    listing: Listing | None = None
    label: str = ""
    records: list[Record] = field(default_factory=list)

    @cached_property
    def goal(self) -> Goal:
        return Goal.of(self.instance)

    @cached_property
    def known(self) -> Reference | None:
        return reference_for(self.instance, self.listing)

    @cached_property
    def reference(self) -> Reference | None:
        """Without a known one, the best of the runs. That is proven if a run proved it, and no other did better."""
        if self.known or (pooled := Reference.pooled([record.points for record in self.records])) is None:
            return self.known
        proved = (record.points for record in self.records if record.status == "optimal")
        holds = any(pooled.is_reached_by(points, self.goal) for points in proved)
        return Reference(pooled.points, "proven") if holds else pooled

    @property
    def gap_name(self) -> str:
        return self.reference.gap_name if self.reference else GAP

    @cached_property
    def decisive(self) -> str:
        """The indicator that methods are ranked by. Poor fronts all have a hypervolume of 0, which is no true tie."""
        far_off = {record.method for record in self.records if record.figures.get("hypervolume") == 0}
        return "hypervolume" if self.goal.is_front and len(far_off) < 2 else self.gap_name

    @cached_property
    def methods(self) -> dict[str, list[Record]]:
        """Each method's runs, by seed."""
        found = defaultdict(list)
        for record in sorted(self.records, key=lambda record: (natural(record.method), record.seed)):
            found[record.method].append(record)
        return dict(found)

    @cached_property
    def contrasts(self) -> list[Contrast]:
        return rank_sum_tests({method: losses(records, self.decisive) for method, records in self.methods.items()})

    def value_of(self, record: Record) -> float:
        """The one objective or the weighted sum; infinite without a plan."""
        return float(self.goal.sums(record.points).min(initial=np.inf))

    def median_loss(self, method: str, indicator: str | None = None) -> float:
        return round(median(losses(self.methods[method], indicator or self.decisive)), 12)


def losses(records: Sequence[Record], indicator: str) -> list[float]:
    """A run without a plan ranks last: leaving it out would reward a method for failing."""
    sign = sign_of(indicator)
    # Rounded, so that the noise of float sums does not break ties.
    return [round(sign * record.figures.get(indicator, sign * np.inf), 12) for record in records]


def grouped(documents: Iterable[tuple[str, Mapping[str, Any]]], listings: Mapping[str, Listing] = {}) -> list[Group]:
    """From (run id, result.json) pairs to named groups whose runs are named and measured. Listings go by hash."""
    by_hash: dict[str, Group] = {}
    for run_id, document in documents:
        stored = document["instance"]
        if stored["hash"] not in by_hash:
            by_hash[stored["hash"]] = Group(instance_from_json(stored), listings.get(stored["hash"]))
        group = by_hash[stored["hash"]]
        group.records.append(_record(run_id, document, group.goal))
    groups = list(by_hash.values())
    _name_instances(groups)
    _name_methods(groups)
    for group in groups:
        for record in group.records:
            record.figures = measure(record.points, group.goal, group.reference)
    return sorted(groups, key=lambda group: (len(group.instance.line.tasks), natural(group.label)))


def methods_of(groups: Sequence[Group]) -> list[str]:
    return sorted({method for group in groups for method in group.methods}, key=natural)


def run_by_all(groups: Sequence[Group]) -> list[Group]:
    """The instances on which every method ran."""
    count = len(methods_of(groups))
    return [group for group in groups if len(group.methods) == count]


def _record(run_id: str, document: Mapping[str, Any], goal: Goal) -> Record:
    settings = migrated_settings(document["settings"])
    parameters = settings.pop("algo", {})
    settings.pop("seed", None)
    points = [[solution["objectives"][name] for name in goal.objectives] for solution in document["solutions"]]
    return Record(
        run_id=run_id,
        algo=document["algo"],
        settings=parameters | settings,
        code=document.get("code") or UNRECORDED,
        seed=document["seed"],
        seconds=document["seconds"],
        evaluations=document["evaluations"],
        status=document["status"],
        points=goal.points(points),
        bounds=document["bounds"],
        history=document["history"],
        growth=np.array(document.get("growth", [])).reshape(-1, 2 + len(goal.objectives)),
    )


def _name_instances(groups: list[Group]) -> None:
    namesakes = defaultdict(list)
    for group in groups:
        namesakes[group.instance.case.name].append(group)
    for name, alike in namesakes.items():
        settings = [group.instance.stated_settings() for group in alike]
        keys = varying(settings)
        labels = [label_of(name, {key: each.get(key) for key in keys}) for each in settings]
        for group, label in zip(alike, labels, strict=True):
            group.label = label if labels.count(label) == 1 else f"{label} #{group.instance.fingerprint()[:6]}"


def _name_methods(groups: list[Group]) -> None:
    """A setting joins the name only if it varies on one instance: one that follows the instance is no rival."""
    keys: dict[str, set[str]] = defaultdict(set)
    for group in groups:
        for algo in {record.algo for record in group.records}:
            keys[algo] |= varying([record.settings for record in group.records if record.algo == algo])
    for group in groups:
        for record in group.records:
            record.varied = {key: record.settings.get(key) for key in keys[record.algo]}
            record.method = label_of(record.algo, record.varied)
    # Code never follows the instance: two versions are two methods, wherever each ran.
    records = [record for group in groups for record in group.records]
    codes = defaultdict(set)
    for record in records:
        codes[record.method].add(record.code)
    for record in records:
        record.method += f"{CODE}{record.code}" * (len(codes[record.method]) > 1)


def varying(settings: Sequence[Mapping[str, Any]]) -> set[str]:
    keys = {key for each in settings for key in each}
    return {key for key in keys if any(each.get(key) != settings[0].get(key) for each in settings)}


def label_of(name: str, settings: Mapping[str, Any]) -> str:
    return " ".join([name, *(f"{key}={as_text(settings[key])}" for key in sorted(settings))])


def as_text(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace('"', "")

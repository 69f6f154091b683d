"""Sweeps, comparisons and studies as DataFrames."""

from typing import Any

import numpy as np
import pandas

from alb import algorithms
from alb.lab import comparison_tables as tables
from alb.lab.indicators import Goal, measure
from alb.lab.records import Group
from alb.lab.task import Task
from alb.lab.tracking import best_floats


def of_sweep(tasks: list[Task]) -> pandas.DataFrame:
    """A row for each job. Of the algorithms' parameters, it has those that vary."""
    parameters = [algorithms.parameters(task.job.algorithm) for task in tasks]
    seen: dict[tuple[str, str], set[str]] = {}
    for task, values in zip(tasks, parameters, strict=True):
        for name, value in values.items():
            seen.setdefault((task.job.algo_name, name), set()).add(repr(value))
    varying = dict.fromkeys(name for (_, name), values in seen.items() if len(values) > 1)
    return pandas.DataFrame(
        _of_task(task, {f"algo.{name}": values.get(name) for name in varying})
        for task, values in zip(tasks, parameters, strict=True)
    )


def _of_task(task: Task, parameters: dict[str, Any]) -> dict[str, Any]:
    job, outcome = task.job, task.outcome
    row = {"case": job.instance.case.name, "algo": job.algo_name, **parameters, "seed": job.limits.seed}
    if outcome and outcome.is_finished and (result := task.result()):
        goal = Goal.of(job.instance)
        row |= {"status": result.status, **best_floats(result)}
        indicators = measure(goal.points(result.points), goal, task.reference)
        row |= {name: indicators[name] for name in tables.SHOWN if name in indicators}
        row |= {"seconds": result.seconds, "evaluations": result.evaluations, "code": result.code}
    else:
        row |= {"status": "failed", "error": outcome.detail if outcome else ""}
    if listing := task.listing:
        row |= {name: value for name, value in (("lb", listing.lb), ("ub", listing.ub)) if value is not None}
        row |= {f"label.{name}" if name in row else name: value for name, value in listing.labels.items()}
    return row | {"instance_hash": job.instance.fingerprint(), "folder": str(task.folder)}


def of_comparison(groups: list[Group]) -> pandas.DataFrame:
    """A row for each instance and method: its medians, and its test against the method with the best median."""
    return pandas.DataFrame(row for group in groups for row in _of_group(group))


def _of_group(group: Group) -> list[dict[str, Any]]:
    best = min(group.methods, key=group.median_loss)
    tests = {frozenset((each.first, each.second)): each for each in group.contrasts}
    rows = []
    for method, records in group.methods.items():
        samples = {name: tables.sample(records, name) for name in (*tables.SHOWN, "seconds", "evaluations")}
        row = {"instance": group.label, "method": method, "runs": len(records)}
        row |= {name: float(np.median(values)) for name, values in samples.items() if values}
        row |= {"reference": group.reference.source if group.reference else None, "best": best}
        test = tests.get(frozenset((method, best)))
        effect = test and (test.effect if test.first == method else 1 - test.effect)
        rows.append(row | {"p_holm": test.p_holm if test else np.nan, "a12": np.nan if effect is None else effect})
    return rows


def of_study(trials: Any) -> pandas.DataFrame:
    return pandas.DataFrame(
        {"trial": trial.number, "state": trial.state.name.lower(), "loss": trial.value, **trial.params}
        for trial in trials
    )

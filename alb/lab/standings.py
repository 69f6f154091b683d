"""Runs against published values, as the field's papers count them: instances reached, proved and improved."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from statistics import fmean, geometric_mean
from typing import Any

from alb.core.errors import InputError, listing, unknown_name
from alb.io.suites import natural
from alb.lab.document import Grid, number
from alb.lab.indicators import DEVIATION, GAP, Reference, coverage, covers, is_below
from alb.lab.records import Group, Record, methods_of

Row = dict[str, Any]

_MOST_GROUPS = 20
_SELF_EVIDENT = ("group", "suite", "instance")
_QUICK = 0.1  # seconds, under which two times say more about overheads than about the methods


def reaches(group: Group, record: Record) -> bool:
    return group.known is not None and group.known.is_reached_by(record.points, group.goal)


def improves(group: Group, record: Record) -> bool:
    if (known := group.known) is None:
        return False
    if group.goal.is_front:
        return coverage(known.points, record.points) not in (1, None)
    return is_below(group.value_of(record), known.best(group.goal))


def grouping(groups: Sequence[Group], by: str | None) -> list[str]:
    """The labels to group by: those asked for, else `group`, else the first that instances share in a few values."""
    listings = [group.listing for group in groups if group.listing]
    labels = list(dict.fromkeys(label for each in listings for label in each.labels))
    if by is not None:
        wanted = [by] if by in labels else [part.strip() for part in by.strip("[]").split(",")]
        for label in set(wanted) - {*labels, "suite", "instance"}:
            if not listings:
                raise InputError(f"by={by}: these runs are of no suite, so they have no labels")
            raise unknown_name("label", label, [*labels, "suite", "instance"]).at("by")
        return wanted
    suites = ["suite"] if len({each.suite for each in listings}) > 1 else []
    counts = {label: len({each.labels.get(label) for each in listings}) for label in labels}
    shared = [label for label, count in counts.items() if 1 < count <= min(_MOST_GROUPS, len(listings) - 1)]
    return [*suites, *(["group"] if "group" in labels else shared[:1])]


def standings(groups: Sequence[Group], by: Sequence[str]) -> list[Row]:
    """A row for each method in each class of instances, and then over them all."""
    classes: dict[str, list[Group]] = defaultdict(list)
    for group in groups:
        classes[_class_of(group, by)].append(group)
    parts = [(name or "other", classes[name]) for name in sorted(classes, key=natural)]
    parts = [*parts, ("all", list(groups))] if len(parts) > 1 else [(next(iter(classes)) or "all", list(groups))]
    return [
        {"group": name, "method": method, **_standing([group for group in part if method in group.methods], method)}
        for name, part in parts
        for method in methods_of(part)
    ]


def _class_of(group: Group, by: Sequence[str]) -> str:
    labels = {"instance": group.label} | (
        {"suite": group.listing.suite, **group.listing.labels} if group.listing else {}
    )
    named = (("" if label in _SELF_EVIDENT else f"{label}=", labels.get(label)) for label in by)
    return ", ".join(prefix + value for prefix, value in named if value)


def _standing(groups: Sequence[Group], method: str) -> Row:
    runs = [(group, group.methods[method]) for group in groups]
    known = sum(group.known is not None for group in groups)

    def mean_of(name: str) -> float | None:
        values = ([each.figures[name] for each in records if name in each.figures] for _, records in runs)
        means = [fmean(each) for each in values if each]
        return fmean(means) if means else None

    return {
        "instances": len(groups),
        "with ub": known,
        "runs": sum(len(records) for _, records in runs),
        "reached": sum(any(reaches(group, each) for each in records) for group, records in runs) if known else None,
        "proved": sum(any(each.status == "optimal" for each in records) for _, records in runs),
        "improved": sum(any(improves(group, each) for each in records) for group, records in runs) if known else None,
        "no plan": sum(not len(each.points) for _, records in runs for each in records),
        f"mean {GAP}": mean_of(GAP),
        f"mean {DEVIATION}": mean_of(DEVIATION),
        "mean seconds": fmean(fmean(each.seconds for each in records) for _, records in runs),
    }


def standings_table(rows: Sequence[Row]) -> Grid:
    def says_nothing(row: Row, name: str) -> bool:
        return row[name] == {"with ub": row["instances"], "runs": row["instances"], "no plan": 0}.get(name)

    shown = [name for name in rows[0] if not all(says_nothing(row, name) for row in rows)]
    cells = [[row[name] if isinstance(row[name], str) else number(row[name]) for name in shown] for row in rows]
    caption = "Instances on which a run reached the ub, proved its result, or improved on the ub; means over the runs"
    return Grid(caption, shown, cells, "suite")


def head_to_head(groups: Sequence[Group]) -> Grid:
    rows = []
    for first, second in combinations(methods_of(groups), 2):
        common = [group for group in groups if {first, second} <= group.methods.keys()]
        pairs = [[group.median_loss(each) for each in (first, second)] for group in common]
        proofs = [[proof_seconds(group.methods[each]) for each in (first, second)] for group in common]
        ratios = [other / one for one, other in proofs if _QUICK < max(one, other) < math.inf]
        counts = [len(common), sum(a < b for a, b in pairs), sum(b < a for a, b in pairs), len(ratios)]
        rows += [[first, second, *map(str, counts), number(geometric_mean(ratios) if ratios else None)]] * bool(common)
    caption = f"Head to head, by medians. Times are of the proofs that both found, and that took either over {_QUICK} s"
    return Grid(
        caption, ["A", "B", "instances", "A better", "B better", "proofs", "B's time / A's"], rows, "head-to-head"
    )


def proof_seconds(records: Sequence[Record]) -> float:
    proofs = sum(each.status == "optimal" for each in records)
    return _per_success(sum(each.seconds for each in records), proofs)


def target_seconds(group: Group, records: Sequence[Record]) -> float:
    """To plans as good as the known ones, or as the best of the runs where none are known."""
    if (reference := group.reference) is None:
        return math.inf
    reached = [reference.is_reached_by(each.points, group.goal) for each in records]
    spent = (
        min(_first_seen(group, reference, each), each.seconds) if success else each.seconds
        for each, success in zip(records, reached, strict=True)
    )
    return _per_success(sum(spent), sum(reached))


def _per_success(seconds: float, successes: int) -> float:
    """The expected running time. It is finite if any seed succeeds, which is how the table counts an instance."""
    return max(1e-6, seconds / successes) if successes else math.inf


def _first_seen(group: Group, reference: Reference, record: Record) -> float:
    if group.goal.is_front:
        seconds, points = record.growth[:, 0], record.growth[:, 2:]
        return float(max(seconds[covers(points, target)].min(initial=math.inf) for target in reference.points))
    target, name = reference.best(group.goal), group.goal.measure
    early = (each["seconds"] for each in record.history if not is_below(target, each["best"].get(name, math.inf)))
    return float(min(early, default=math.inf))


def misses(groups: Sequence[Group]) -> Iterator[str]:
    for method in methods_of(groups):
        known = [(group, group.methods[method]) for group in groups if group.known and method in group.methods]
        if better := [group.label for group, runs in known if any(improves(group, each) for each in runs)]:
            yield f"{method} improved on {listing(better)}."
        if missed := [group.label for group, runs in known if not any(reaches(group, each) for each in runs)]:
            yield f"{method} did not reach {listing(missed)}."


def contradictions(groups: Sequence[Group]) -> Iterator[str]:
    """Between a run and the suite, or between two runs. One of the two is wrong."""
    for group in groups:
        found = (each for record in group.records for each in _contradictions(group, record))
        yield from (f"{group.label}: {each}" for each in dict.fromkeys(found))


def _contradictions(group: Group, record: Record) -> Iterator[str]:
    lb, ub = (group.listing.lb, group.listing.ub) if group.listing else (None, None)
    rivals = [each for each in group.records if len(each.points)]
    if record.status == "infeasible" and (rivals or ub is not None):
        other = f"{rivals[0].method} has one" if rivals else f"the suite's ub is {ub:.10g}"
        yield f"{record.method} claims that no plan exists, but {other}"
    if group.goal.is_front:
        beyond = [each for each in rivals if record.status == "optimal" and coverage(record.points, each.points) != 1]
        yield from (f"{record.method} claims a complete front, but {each.method} adds to it" for each in beyond[:1])
        return
    value, bound = group.value_of(record), record.bounds.get(group.goal.measure, -math.inf)
    if lb is not None and is_below(value, lb):
        yield f"{record.method} has a checked plan of {value:.10g}, below the suite's lb of {lb:.10g}"
    if ub is not None and is_below(ub, bound):
        yield f"{record.method} claims a lower bound of {bound:.10g}, above the suite's ub of {ub:.10g}"
    rival = min(rivals, key=lambda each: group.value_of(each), default=None)
    if rival and is_below(best := group.value_of(rival), bound):
        yield f"{record.method} claims a lower bound of {bound:.10g}, but {rival.method} has a plan of {best:.10g}"

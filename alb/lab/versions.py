"""Tells apart the tables that share a name, such as a file before and after an edit."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from alb.core.errors import InputError, listing
from alb.lab.job import read_anew
from alb.lab.records import Group
from alb.lab.tracking import SOURCE


def mark_versions(groups: Sequence[Group], runs: Mapping[str, Any]) -> list[str]:
    """Adds to their labels, and returns the warnings. The file is read again, as an edit may have been undone since."""
    namesakes = defaultdict(list)
    for group in groups:
        namesakes[group.instance.case.name].append(group)
    warnings = []
    for name, alike in namesakes.items():
        if len(alike) == 1:
            continue
        latest = [max((runs[each.run_id] for each in g.records), key=lambda run: run.info.end_time) for g in alike]
        states = [_state(group, run) for group, run in zip(alike, latest, strict=True)]
        if any(mark == "outdated" for mark, _ in states):
            for group, (mark, _) in zip(alike, states, strict=True):
                group.label += f" ({mark})" if mark else ""
        elif not any(group.label.endswith(f"#{group.instance.fingerprint()[:6]}") for group in alike):
            continue  # their settings tell them apart
        said = listing((f"{group.label} {words}" for group, (_, words) in zip(alike, states, strict=True)), 6, "; ")
        warnings.append(f"different tables are called {name}, and each counts as an instance: {said}")
    return warnings


def _state(group: Group, run: Any) -> tuple[str, str]:
    unknown = "", f"was last run at {datetime.fromtimestamp(run.info.end_time / 1000):%Y-%m-%d %H:%M:%S}"
    try:
        path, settings = json.loads(run.data.tags.get(SOURCE, ""))
        is_current = read_anew(path, settings).fingerprint() == group.instance.fingerprint()
    except (InputError, ValueError):
        return unknown
    return ("current", f"is what {path} holds now") if is_current else ("outdated", f"is what {path} once held")

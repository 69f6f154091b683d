"""For the lines on which the order matters: each algorithm's totals, and how often a peer beats us on one line."""

from pathlib import Path
from typing import Any

import pandas

import alb
from alb.report.terminal import say

_REFERENCES = ("published", "ub", "lb_stations", "lb_operators")


def say_totals(runs: Any) -> None:
    """Of a front, the end with the fewest stations counts, and the fewest operators of any of its plans."""
    results = [alb.load(Path(folder, "result.json")) for folder in runs["folder"]]
    runs = runs.assign(
        best=[min(each.points, default=None) for each in results],
        least=[min((point[-1] for point in each.points), default=None) for each in results],
    )
    ours = runs[runs["algo"] == "auto"].set_index("row")
    for algo, rows in runs.groupby("algo"):
        solved = rows.dropna(subset="best").set_index("row")
        totals = " and ".join(f"{sum(values):,g}" for values in zip(*solved["best"], strict=True))
        proved, seconds = (rows["status"] == "optimal").sum(), rows["seconds"].sum()
        say(f"{algo}: {len(solved)} of {len(rows)} solved, {proved} proved, {totals} in all, {seconds:.0f} s")
        for name in (name for name in _REFERENCES if name in solved and solved[name].notna().all()):
            values = solved["best"].str[0] if name == "lb_stations" else solved["least"]
            if name != "lb_operators" or len(solved["best"].iloc[0]) > 1:
                over = values - pandas.to_numeric(solved[name])
                say(f"  against {name}: {(over <= 0).sum()} at or under it, and {(over < 0).sum()} under")
        if algo != "auto":
            own = ours["best"][solved.index]
            say(f"  better than auto on {(solved['best'] < own).sum()}, worse on {(solved['best'] > own).sum()}")

"""python -m experiments.benchmarks.engine DATA: sweep each set as a suite, beside the peers, and compare."""

import argparse
import math
import os
from contextlib import chdir
from itertools import compress
from pathlib import Path
from typing import Any

import pandas

import alb
from alb.cli import status
from alb.cli.main import dispatch
from alb.report.terminal import say, warn
from experiments.benchmarks.engine import bbr
from experiments.benchmarks.engine.records import write_records
from experiments.benchmarks.engine.sets import SETS, Row, write_suite
from experiments.benchmarks.engine.threads import compare_threads
from experiments.benchmarks.engine.totals import say_totals

PEERS = ["cabs", "cpsat"]
_EXACT_FOR = {"uncertain": "mip", "robots": "cpsat", "robots_free": "cpsat"}
"""The sets without published plans. They are held against an exact model that gets more time."""
_PEERS_OF: dict[str, list[str]] = {name: [] for name in ("fronts", "cobots20", "cobots50", "cobots100", *_EXACT_FOR)}
_PEERS_OF |= {"setups1": ["cabs"], "setups2": ["cabs"]} | {
    name + question: ["cpsat"] for name in ("two_sided", "operators") for question in ("", "_front")
}

_LONGEST_PROOF, _MOST_PROOFS = 15, 40  # in seconds and in number, for the comparison of threads
_EXACT_SECONDS = 60
_HERE = Path(__file__).resolve().parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds scholl, otto, albhw and so on")
    parser.add_argument("--out", type=Path, default=Path("outputs/bench"))
    parser.add_argument("--sets", nargs="*", choices=list(SETS), default=list(SETS))
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    parser.add_argument("--every", type=int, default=1, help="the peers get every Nth instance")
    parser.add_argument("--bbr", type=Path, help="the path of a built BBR, to compare with on SALBP-1")
    parser.add_argument("--again", type=int, metavar="SECONDS", help="run what stays unproved again, for so long")
    parser.add_argument("--threads", action=argparse.BooleanOptionalAction, default=True, help="compare one with two")
    options = parser.parse_args()
    if not (data := options.data.resolve()).joinpath("scholl").is_dir():
        parser.error(f"{options.data} has no scholl folder; see docs/benchmarks.md")
    if options.bbr and not (options.bbr.is_file() and os.access(options.bbr, os.X_OK)):
        parser.error(f"{options.bbr} is not a program that can be run")
    peer = options.bbr and bbr.Bbr(options.bbr.resolve())
    options.out.mkdir(parents=True, exist_ok=True)
    hard: list[Row] = []
    with chdir(options.out):  # so the store is there too, and deleting the folder starts afresh
        for name in options.sets:
            rows = list(SETS[name](data))
            peers = [peer for peer in options.peers if peer in _PEERS_OF.get(name, PEERS)]
            ours = _run_set(name, rows, peers, options.every)
            write_records(Path("records", name), rows, ours)
            proved = (ours["status"] == "optimal").to_numpy()
            hard += compress(rows, proved & (ours["seconds"] >= 1) & (ours["seconds"] <= _LONGEST_PROOF))
            if peer and name in bbr.SETS:
                bbr.compare_with(peer, name, rows[:: options.every], ours[:: options.every])
            if name in _EXACT_FOR:
                _beside_exact(name, rows, ours, options.every if options.peers else None)
            if options.again and not proved.all():
                rest = [row | {"set:time_limit": str(options.again)} for row in compress(rows, ~proved)]
                write_records(Path("records", f"{name}-again"), rest, _run_set(f"{name}-again", rest, [], 1))
        if options.threads and hard:
            compare_threads(hard[:: len(hard) // _MOST_PROOFS + 1], ours["code"].iloc[0])


def _run_set(name: str, rows: list[Row], peers: list[str], every: int) -> Any:
    """Sweep and compare, and return the table of `auto` in the order of the rows."""
    rows = [row | {"row": str(at), "peers": "no" if at % every else "yes"} for at, row in enumerate(rows)]
    suite = write_suite(name, rows)
    runs = pandas.concat(
        _sweep(suite, ["auto", *(peers if part == "yes" else ())], name, where={"peers": part})
        for part in sorted({row["peers"] for row in rows})
    )
    say(f"\n{name}")
    dispatch(["compare", name])
    ours = runs[runs["algo"] == "auto"].sort_values("row", key=lambda labels: labels.astype(int))
    if "vnd" in ours and len(large := ours[ours["tasks"].astype(int) >= 100]):
        say(f"From 100 tasks, against vnd: {100 * (large['cost'] / large['vnd'].astype(float) - 1).mean():+.2f}%")
    if "ub" in ours and ours["ub"].notna().any():
        _say_gaps(ours)
    if "best_mean" in ours:
        _say_means(ours)
    if name.startswith(("setups", "two_sided", "operators")):
        say_totals(runs)
    return ours


def _beside_exact(name: str, rows: list[Row], ours: Any, every: int | None) -> None:
    results, algo = [alb.load(Path(folder, "result.json")) for folder in ours["folder"]], _EXACT_FOR[name]
    (objective,) = results[0].instance.objectives
    gaps = pandas.Series([each.points[0][0] / float(each.bounds[objective]) - 1 for each in results])
    say(f"Over its own bound: {gaps.mean():.2%} on average, and at most {gaps.max():.1%}")
    if every:
        sample = [row | {"row": str(at), "set:time_limit": str(_EXACT_SECONDS)} for at, row in enumerate(rows)][::every]
        theirs = _sweep(write_suite(f"{name}-{algo}", sample), [algo], f"{name}-{algo}")
        own = ours[objective].to_numpy()[theirs["row"].astype(int)]
        more = theirs[objective].fillna(math.inf).to_numpy() / own - 1
        say(
            f"{algo} with {_EXACT_SECONDS} s on {len(sample)} lines: better on {(more < 0).sum()}, worse on "
            f"{(more > 0).sum()}, {more.mean():+.1%} on average, and {(theirs['status'] == 'optimal').sum()} proved"
        )


def _say_means(ours: Any) -> None:
    for group, part in ours.groupby("group"):
        say(
            f"{group}: a mean of {part['cycle_time'].mean():.2f} with {(part['status'] == 'optimal').sum()} proved, in "
            f"{part['seconds'].mean():.1f} s a line. Published: {part['best_mean'].iloc[0]} with "
            f"{part['most_proved'].iloc[0]} proved"
        )


def _say_gaps(ours: Any) -> None:
    """How far the plans lie over `ub`, and the bounds under it."""
    known = ours[ours["ub"].notna()]
    results = [alb.load(Path(folder, "result.json")) for folder in known["folder"]]
    values = known.assign(
        over=[float(result.points[0][0]) for result in results] - known["ub"],
        under=100 - [100 * float(min(result.bounds.values())) for result in results] / known["ub"],
    )
    for group, part in values.groupby(values["group"].fillna("") if "group" in values else lambda _: ""):
        say(
            f"{group or 'All'}: plans at most {part['over'].max():+g} and in all {part['over'].sum():+g} against ub; "
            f"bounds {part['under'].mean():.1f}% under it on average and at most {part['under'].max():.1f}%"
        )


def _sweep(suite: Path, algos: list[str], experiment: str, **more: Any) -> Any:
    runs = alb.sweep(suite=suite, algos=algos, config_dir=_HERE, experiment_name=experiment, report=False, **more)
    if (runs["status"] == "failed").any():
        raise SystemExit(1)
    return runs


if __name__ == "__main__":
    try:
        main()
    except alb.InputError as error:
        warn(f"error: {error}")
        raise SystemExit(status.BAD_INPUT) from None

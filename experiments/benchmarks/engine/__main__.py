"""python -m experiments.benchmarks.engine DATA: sweep each set as a suite, beside the peers, and compare."""

import argparse
from contextlib import chdir
from pathlib import Path
from typing import Any

import pandas

import alb
from alb.cli import status
from alb.cli.main import dispatch
from alb.report.terminal import say, warn
from experiments.benchmarks.engine.sets import SETS, write_suite

PEERS = ["cabs", "cpsat"]
THREADS = "threads"

_HERE = Path(__file__).resolve().parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds scholl, otto, albhw and alwabp")
    parser.add_argument("--out", type=Path, default=Path("outputs/bench"))
    parser.add_argument("--sets", nargs="*", choices=list(SETS), default=list(SETS))
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    parser.add_argument("--every", type=int, default=1, help="outside SALBP-1, peers get every Nth instance")
    parser.add_argument("--threads", action=argparse.BooleanOptionalAction, default=True, help="compare one with two")
    options = parser.parse_args()
    if not (data := options.data.resolve()).joinpath("scholl").is_dir():
        parser.error(f"{options.data} has no scholl folder; see docs/benchmarks.md")
    options.out.mkdir(parents=True, exist_ok=True)
    experiments = list(options.sets)
    with chdir(options.out):  # so the store is there too, and deleting the folder starts afresh
        for name in options.sets:
            rows = list(SETS[name](data))
            every = 1 if name == "salbp1" else options.every
            hard = _run_set(name, rows, [] if name == "fronts" else options.peers, every)
            if options.threads and hard:
                _sweep(write_suite(f"{name}-hard", hard), ["auto"], THREADS, overrides=["threads=1,2"])
                experiments = [*options.sets, THREADS]
        for experiment in experiments:
            say(f"\n{experiment}")
            dispatch(["compare", experiment])


def _run_set(name: str, rows: list[dict[str, str]], peers: list[str], every: int) -> list[dict[str, str]]:
    """Returns the instances that one thread proves, but needs a second or more for."""
    rows = [row | {"row": str(at), "peers": "no" if at % every else "yes"} for at, row in enumerate(rows)]
    suite = write_suite(name, rows)
    runs = pandas.concat(
        _sweep(suite, ["auto", *(peers if part == "yes" else ())], name, where={"peers": part})
        for part in sorted({row["peers"] for row in rows})
    )
    ours = runs[runs["algo"] == "auto"]
    if "vnd" in ours and len(large := ours[ours["tasks"].astype(int) >= 100]):
        say(f"From 100 tasks, against vnd: {100 * (large['cost'] / large['vnd'].astype(float) - 1).mean():+.2f}%")
    return [rows[int(at)] for at in ours[(ours["status"] == "optimal") & (ours["seconds"] >= 1)]["row"]]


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

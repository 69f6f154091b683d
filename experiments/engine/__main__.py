"""python -m experiments.engine DATA: run what is not yet recorded, then print the table."""

import argparse
import importlib
import json
from pathlib import Path
from typing import Any

import alb
from alb.core.exact import plain
from experiments.engine.peer import Data
from experiments.engine.sets import SETS, Entry
from experiments.engine.table import ONE_THREAD, PEERS, TWO_THREADS, Records, hard_names, tables


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds scholl, otto, albhw and alwabp")
    parser.add_argument("--out", type=Path, default=Path("outputs/bench"))
    parser.add_argument("--sets", nargs="*", choices=list(SETS), default=list(SETS))
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    parser.add_argument("--every", type=int, default=1, help="outside SALBP-1, peers get every Nth instance")
    parser.add_argument("--threads", action=argparse.BooleanOptionalAction, default=True, help="compare one with two")
    options = parser.parse_args()
    if not (options.data / "scholl").is_dir():
        parser.error(f"{options.data} has no scholl folder; see docs/benchmarks.md")
    options.out.mkdir(parents=True, exist_ok=True)
    for name in options.sets:
        entries, records = list(SETS[name](options.data)), _load(options.out, name)
        for number, entry in enumerate(entries):
            compared = name == "salbp1" or (name != "fronts" and number % options.every == 0)
            for solver in ("auto", *(options.peers if compared else ())):
                _record(options.out, name, records, entry, solver)
        hard = hard_names(records) if options.threads else set()
        for entry in (entry for entry in entries if entry.name in hard):
            for solver in (ONE_THREAD, TWO_THREADS):
                _record(options.out, name, records, entry, solver)
    print(tables({name: _load(options.out, name) for name in SETS}))


def _load(out: Path, name: str) -> Records:
    path = out / f"{name}.jsonl"
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    # A line that a kill cut short is run again.
    records = (json.loads(line) for line in lines if line.endswith('"whole": true}'))
    return {(record["solver"], record["name"]): record for record in records}


def _record(out: Path, name: str, records: Records, entry: Entry, solver: str) -> None:
    if (solver, entry.name) in records:
        return
    record = {"solver": solver, "name": entry.name, **_solve(entry, solver), "known": entry.known, "whole": True}
    records[solver, entry.name] = record
    with (out / f"{name}.jsonl").open("a", encoding="utf-8") as file:
        file.write("\n" + json.dumps(record))
    print(name, entry.name, solver, record["points"][:1], record["proved"], f"{record['seconds']:.2f} s", flush=True)


def _solve(entry: Entry, solver: str) -> dict[str, Any]:
    instance = alb.read(entry.source, **entry.settings)
    if solver not in PEERS:
        result = alb.solve(instance, time_limit=entry.seconds, threads=2 if solver == TWO_THREADS else 1)
        if result.interrupted:
            raise KeyboardInterrupt
        return {"points": result.points, "proved": result.status == "optimal", "seconds": result.seconds}
    answer = importlib.import_module(f"experiments.engine.{solver}").solve(Data.of(instance), entry.seconds)
    points = []
    if answer.station_of is not None:
        verdict = instance.check(answer.plan(instance))
        if verdict.violations:
            raise RuntimeError(f"{solver} gave an invalid plan for {entry.name}: {verdict.violations[0]}")
        points = [[plain(verdict.objectives[name]) for name in instance.objectives]]
    return {"points": points, "proved": answer.proved, "seconds": answer.seconds}


if __name__ == "__main__":
    main()

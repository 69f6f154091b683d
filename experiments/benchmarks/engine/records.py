"""Writes out the plans that beat a table's `ub`, so that others can check them."""

import shutil
from pathlib import Path
from typing import Any

import pandas

import alb
from alb.io.atomic import write_atomically
from alb.report.plan_table import as_csv, plan_sheet
from alb.report.terminal import say
from experiments.benchmarks.engine.sets import Row, settings_of


def write_records(folder: Path, rows: list[Row], ours: Any) -> None:
    """`ours` is the sweep's table, with a row for each of the rows. The folder is written afresh."""
    shutil.rmtree(folder, ignore_errors=True)
    index = []
    for row, run in zip(rows, ours.to_dict("records"), strict=True):
        if not row.get("ub") or not (result := alb.load(Path(run["folder"], "result.json"))).solutions:
            continue
        if (value := float(result.points[0][0])) < float(row["ub"]):
            file, settings = Path(row["file"]), {key: cell for key, cell in settings_of(row).items() if cell}
            name = "_".join([file.stem, *settings.values()])
            folder.mkdir(parents=True, exist_ok=True)
            write_atomically(folder / f"{name}.csv", as_csv(plan_sheet(result.instance, result.solutions[0].plan)))
            shutil.copyfile(Path(run["folder"], "result.json"), folder / f"{name}.json")
            found = {"ub": row["ub"], "value": f"{value:g}", "status": result.status}
            index.append({"plan": f"{name}.csv", "file": file.name, **settings, **found})
    if index:
        pandas.DataFrame(index).to_csv(folder / "index.csv", index=False)
        say(f"{len(index)} plans beat the table's ub. They are in {folder.resolve()}")

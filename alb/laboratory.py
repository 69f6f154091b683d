"""`alb.sweep`, `alb.tune` and `alb.compare`: the commands, from Python. Hydra and MLflow load on the first call."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from alb.core.errors import InputError
from alb.core.schema import as_data, parse

if TYPE_CHECKING:
    from pandas import DataFrame


def sweep(
    cases: Any = None,
    algos: Any = None,
    seeds: Iterable[int] | None = None,
    *,
    jobs: int = 1,
    overrides: Sequence[str] = (),
    **settings: Any,
) -> "DataFrame":
    """Run every algorithm on every case with every seed, as `alb -m` does. Returns a row for each run.

    A case is a name, a path, a folder, a pattern or an instance; `suite=` may take their place. An algorithm is a
    name, an object, or a mapping of `name` and parameters. Other keywords are the command's keys, each with one value,
    or parameters for the algorithms that have them. `overrides` are further words of the command line, and `jobs` is
    the number of runs at a time. A job that has a result already is solved again only with `rerun=True`.
    """
    from alb.cli.grid import Grid
    from alb.cli.keywords import Keywords, each
    from alb.cli.sweep import swept
    from alb.lab.frames import of_sweep
    from alb.lab.processes import fresh_workers

    if seeds is not None and not isinstance(seeds, Iterable):
        raise InputError(f"seeds lists them: write seeds=range({seeds}) for so many, or seed={seeds} for that one")
    words = [*each(overrides), *(["hydra/launcher=joblib", f"hydra.launcher.n_jobs={jobs}"] if jobs != 1 else [])]
    tasks = Keywords.of(cases, algos, seeds, words, settings).tasks(grid := Grid())
    with fresh_workers(grid.master.hydra.runtime.choices["hydra/launcher"] == "joblib"):
        summary = swept(tasks, grid)
    if summary.interrupted:
        raise KeyboardInterrupt
    return of_sweep(summary.tasks)


def tune(
    algo: Any = None,
    cases: Any = None,
    *,
    space: Mapping[str, Any] | None = None,
    trials: int = 50,
    seeds: int | Iterable[int] = 3,
    test_seeds: int = 10,
    jobs: int = 1,
    overrides: Sequence[str] = (),
    **settings: Any,
) -> "DataFrame":
    """Tune one algorithm, as `alb tune` does. Returns a row for each trial.

    `space` takes the place of conf/tune/NAME.yaml. `seeds` is how many each trial runs on, or lists them. The frame's
    `attrs` hold the `best` parameters, the `verdict` on unseen seeds, and the study's `folder`.
    """
    from alb.cli.grid import Grid
    from alb.cli.keywords import Keywords
    from alb.cli.tune import space_from, tuned
    from alb.lab.frames import of_study
    from alb.lab.processes import fresh_workers
    from alb.lab.tuning.study import TuneSettings, Tuning

    listed = list(seeds) if isinstance(seeds, Iterable) else None
    effort = {"trials": trials, "seeds": len(listed) if listed else seeds, "test_seeds": test_seeds, "jobs": jobs}
    keywords = Keywords.of(cases, algo, listed, overrides, settings)
    tasks = keywords.tasks(Grid("tune"))
    space = space_from(keywords.overrides, tasks[0].config["algo_name"]) if space is None else as_data(space)
    with fresh_workers(jobs != 1):
        findings = tuned(Tuning.of(tasks, space, keywords.fixed, parse(TuneSettings, effort)))
    if findings is None:
        raise InputError("every trial failed")
    frame = of_study(findings.trials)
    frame.attrs |= {"best": findings.best_settings, "verdict": findings.verdict, "folder": str(findings.folder)}
    return frame


def compare(
    *experiments: str | Iterable[str], out: str | os.PathLike[str] | None = None, by: str | Sequence[str] | None = None
) -> "DataFrame":
    """Compare the runs of one or more experiments and write the report, as `alb compare` does.

    Returns a row for each instance and method, with its medians and its test against the best method. With `by`, a
    label of the suite or "suite", it returns the instances reached, proved and improved in each group.
    """
    import pandas

    from alb.cli.compare import conclude
    from alb.cli.keywords import each
    from alb.lab import compare as comparing
    from alb.lab.frames import of_comparison
    from alb.lab.job import usual_experiment

    names = [name for given in experiments for name in each(given)] or [usual_experiment()]
    settings = comparing.CompareSettings(
        None if out is None else os.fspath(out), None if by is None else ",".join(each(by))
    )
    conclude(comparison := comparing.compare(names, settings))
    return of_comparison(comparison.groups) if by is None else pandas.DataFrame(comparison.standings)

"""`alb.sweep`, `alb.tune` and `alb.compare`: the commands, from Python. Hydra and MLflow load on the first call."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from alb import algorithms
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.schema import as_data, parse
from alb.io.held import is_frame
from alb.io.sources import READING_KEYS, merged, read_case

if TYPE_CHECKING:
    from pandas import DataFrame

    from alb.cli.grid import Grid
    from alb.lab.task import Task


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
    the number of runs at a time.
    """
    from alb.cli.grid import Grid
    from alb.cli.sweep import swept
    from alb.lab.frames import of_sweep

    if seeds is not None and not isinstance(seeds, Iterable):
        raise InputError(f"seeds lists them: write seeds=range({seeds}) for so many, or seed={seeds} for that one")
    words = [*_each(overrides), *(["hydra/launcher=joblib", f"hydra.launcher.n_jobs={jobs}"] if jobs != 1 else [])]
    with _own_workers():
        summary = swept(_tasks(grid := Grid(), words, cases, algos, seeds, settings), grid)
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
    from alb.cli.config import overrides_from
    from alb.cli.grid import Grid
    from alb.cli.tune import space_from, tuned
    from alb.lab.frames import of_study
    from alb.lab.job import case_keys, run_keys
    from alb.lab.tuning.study import TuneSettings, Tuning

    listed = None if isinstance(seeds, int) else list(seeds)
    effort = {"trials": trials, "seeds": len(listed) if listed else seeds, "test_seeds": test_seeds, "jobs": jobs}
    words = _each(overrides)
    tasks = _tasks(Grid("tune"), words, cases, algo, listed, settings)
    if space is None:
        space = space_from(overrides_from([*_config_dirs(settings), *words], sweep=True), tasks[0].config["algo_name"])
    fixed = {
        key.removeprefix("algo.") for key in settings if key not in (*run_keys(), *case_keys()) or key == "encoding"
    }
    fixed |= {*algo} if isinstance(algo, Mapping) else set()
    fixed |= {word.partition("=")[0].removeprefix("algo.") for word in words if word.startswith("algo.")}
    with _own_workers():
        findings = tuned(Tuning.of(tasks, as_data(space), fixed, parse(TuneSettings, effort)))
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
    from alb.lab import compare as comparing
    from alb.lab.frames import of_comparison
    from alb.lab.job import Outputs

    names = [name for each in experiments for name in _each(each)] or [Outputs.experiment_name]
    settings = comparing.CompareSettings(
        None if out is None else os.fspath(out), None if by is None else ",".join(_each(by))
    )
    conclude(comparison := comparing.compare(names, settings))
    return of_comparison(comparison.groups) if by is None else pandas.DataFrame(comparison.standings)


def _tasks(grid: "Grid", words: list[str], cases: Any, algos: Any, seeds: Any, given: dict[str, Any]) -> list["Task"]:
    """Hydra composes the configs, and Python's values are laid over them as they are."""
    from alb.cli.config import overrides_from
    from alb.lab.job import case_keys, run_keys
    from alb.lab.points import Point, tasks_from

    settings = {key: os.fspath(each) if isinstance(each, os.PathLike) else each for key, each in given.items()}
    words = [*_config_dirs(settings), *words, *([f"experiment={name}"] if (name := settings.get("experiment")) else [])]
    for one, many in (("case", cases), ("algo", algos), ("seed", seeds)):
        if one in settings and many is not None:
            raise InputError(f"give either {one} or {one}s")
    cases, algos = settings.pop("case", cases), settings.pop("algo", algos)
    own = {"suite", "where", *run_keys(), *case_keys()} - {"encoding"}  # which is a parameter, as in `solve`
    shared = {key.removeprefix("algo."): settings[key] for key in settings.keys() - {*own, "experiment", "config_dir"}}
    settings = {key: value for key, value in settings.items() if key in own}
    varied = [
        {**case, **seed}
        for case in ([{"case": _case(each, settings)} for each in _each(cases)] if cases is not None else [{}])
        for seed in ([{"seed": each} for each in _each(seeds)] if seeds is not None else [{}])
    ]
    points = []
    for algo in _each(algos) if algos is not None else [None]:
        parameters = dict(algo) if isinstance(algo, Mapping) else {}
        algo = parameters.pop("name", None) if isinstance(algo, Mapping) else algo
        for point in grid.points(overrides_from([*words, *[f"algo={algo}"] * isinstance(algo, str)], sweep=True)):
            config = dict(point.config)
            if not isinstance(algo, str | None):
                config["algo_name"], config["algo"] = algorithms.configured(algo)
            config = merged(config, settings) | {"algo": config["algo"] | shared | parameters}
            stated = {
                "algo": config["algo_name"],
                **{f"algo.{key}": each for key, each in (shared | parameters).items()},
            }
            for values in varied:
                shown = (f"{key}={_shown(each)}" for key, each in (stated | settings | values).items())
                whole = config | values
                if not isinstance(whole.get("case"), str | None):  # it has been read already
                    whole = {key: each for key, each in whole.items() if key not in READING_KEYS}
                points.append(Point(whole, tuple(dict.fromkeys([*point.words, *shown]))))
    if not points:
        raise InputError("the sweep has no jobs: cases, algos or seeds is empty")
    return tasks_from([points])


def _case(source: Any, settings: Mapping[str, Any]) -> Any:
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    return read_case(source, {key: value for key, value in settings.items() if key in READING_KEYS})


def _each(values: Any) -> list[Any]:
    """One value may stand for a list of it."""
    single = (
        isinstance(values, str | Mapping | Problem)
        or (is_frame(values) and values.ndim == 2)
        or hasattr(values, "read")
    )
    return list(values) if isinstance(values, Iterable) and not single else [values]


def _config_dirs(settings: Mapping[str, Any]) -> list[str]:
    return [f"--config-dir={os.fspath(folder)}" for folder in _each(settings.get("config_dir") or [])]


def _shown(value: Any) -> Any:
    return value.name if hasattr(value, "table") else as_data(value)


@contextmanager
def _own_workers() -> Iterator[None]:
    """joblib keeps its workers for the next call, with the modules and the working folder that they have now."""
    try:
        yield
    finally:
        from joblib.externals.loky import reusable_executor

        if reusable_executor._executor is not None:
            reusable_executor._executor.shutdown(kill_workers=True)

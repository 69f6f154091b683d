"""What a study found: the best parameters, which of them matter, and whether they hold on unseen seeds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
import optuna
import yaml

from alb.algorithms import TARGET
from alb.core.schema import as_data, dotted_name
from alb.lab.comparison_plots import draw_boxes
from alb.lab.document import Best, Document, Grid, as_csv, number
from alb.lab.plots import drawing, logarithmic
from alb.lab.statistics import Contrast, rank_sum_tests
from alb.lab.tuning.bench import Bench
from alb.lab.tuning.space import Space


def importances(scored: Sequence[tuple[Mapping[str, Any], float]], space: Space) -> dict[str, float]:
    """Each parameter's share of the variance of the loss (fANOVA). Empty where the losses do not vary."""
    if len({value for _, value in scored}) < 2 or all(parameters == scored[0][0] for parameters, _ in scored):
        return {}
    study = optuna.create_study()
    study.add_trials(
        optuna.trial.create_trial(params=dict(parameters), distributions=space, value=value)
        for parameters, value in scored
    )
    evaluator = optuna.importance.FanovaImportanceEvaluator(seed=0)
    return {
        name: float(share)
        for name, share in optuna.importance.get_param_importances(study, evaluator=evaluator).items()
    }


@dataclass(frozen=True)
class Findings:
    title: str
    folder: Path
    bench: Bench
    space: Space
    trials: Sequence[Any]
    best: Any
    unseen: Sequence[int]
    held_out: Mapping[str, list[list[float]]]  # "baseline" and "tuned": a loss for each unseen seed and case

    @cached_property
    def importances(self) -> dict[str, float]:
        # Pruned trials count, with their mean so far: they are the ones that show what does harm.
        return importances(
            [(trial.params, trial.value) for trial in self.trials if trial.value is not None], self.space
        )

    @cached_property
    def means(self) -> dict[str, list[float]]:
        return {name: [round(fmean(losses), 10) for losses in self.held_out[name]] for name in ("tuned", "baseline")}

    @cached_property
    def contrast(self) -> Contrast:
        return rank_sum_tests(self.means)[0]

    @property
    def verdict(self) -> str:
        tuned, baseline = (number(float(np.median(losses))) for losses in self.means.values())
        outcome = {"tuned": "Tuned is better", "baseline": "The baseline is better", None: "No significant difference"}
        return (
            f"{outcome[self.contrast.winner]} on {len(self.unseen)} unseen seeds at {self.bench.budget}: median loss "
            f"{tuned}% tuned, {baseline}% baseline "
            f"(p = {number(self.contrast.p)}, A12 = {number(self.contrast.effect)})."
        )

    @property
    def best_settings(self) -> dict[str, Any]:
        """The tuned parameters, with the budget that they were tuned for."""
        settings = self.bench.on_budget(self.best.params)
        return {name: settings[name] for name in (*self.best.params, *self.bench.stop_rules)}

    @property
    def metrics(self) -> dict[str, float]:
        found = {"loss": self.best.value, "unseen.p": self.contrast.p}
        found |= {f"unseen.{name}_loss": float(np.median(losses)) for name, losses in self.means.items()}
        return found | {f"importance.{name}": share for name, share in self.importances.items()}

    @property
    def parameters(self) -> Grid:
        baseline = self.bench.cases[0].config["algo"]
        rows = [
            [name, _shown(baseline.get(name)), _shown(self.best.params[name]), number(self.importances.get(name))]
            for name in self.space
        ]
        return Grid(f"Trial {self.best.number} is the best", ["parameter", "baseline", "tuned", "importance"], rows)

    @property
    def config(self) -> bytes:
        """It keeps the budget: with another population, the baseline's generations would be another budget."""
        case = self.bench.cases[0]
        settings = self.bench.on_budget(self.best.params)
        if not isinstance(settings[TARGET], str):
            settings[TARGET] = dotted_name(settings[TARGET])
        content: dict[str, Any] = {"algo": as_data(settings)}
        if case.job.limits.time_limit is not None:
            content["time_limit"] = case.job.limits.time_limit
        return f"# @package _global_\n# {self.verdict}\n{yaml.safe_dump(content, sort_keys=False)}".encode()

    def files(self) -> dict[str, bytes]:
        document = Document(self.title)
        document.note(self.verdict)
        document.note("The loss is the hypervolume missing from the reference's, or the gap to the best value, in %.")
        document.grid(self.parameters)
        document.grid(self._by_case())
        self._draw(document)
        trials = (
            [trial.number, trial.state.name.lower(), trial.value, *map(trial.params.get, self.space)]
            for trial in self.trials
        )
        unseen = (
            [name, seed, label, value]
            for name, by_seed in self.held_out.items()
            for seed, losses in zip(self.unseen, by_seed, strict=True)
            for label, value in zip(self._labels, losses, strict=True)
        )
        return document.files() | {
            "trials.csv": as_csv(["trial", "state", "loss", *self.space], trials),
            "unseen.csv": as_csv(["settings", "seed", "case", "loss"], unseen),
            "importances.csv": as_csv(["parameter", "importance"], self.importances.items()),
        }

    @property
    def _labels(self) -> list[str]:
        cases = self.bench.cases
        return [case.label for case in cases] if len(cases) > 1 else [cases[0].job.instance.case.name]

    def _by_case(self) -> Grid:
        rows = []
        for place, label in enumerate(self._labels):
            medians = [float(np.median(np.array(self.held_out[name])[:, place])) for name in ("baseline", "tuned")]
            rows.append([label, *((Best if each < max(medians) else str)(number(each)) for each in medians)])
        return Grid("Median loss on unseen seeds", ["case", "baseline", "tuned"], rows)

    def _draw(self, document: Document) -> None:
        scored = [trial for trial in self.trials if trial.value is not None]
        with drawing(11, 3.2) as figure:
            history, shares, unseen = figure.subplots(1, 3)
            for state, marker in (("COMPLETE", "o"), ("PRUNED", "x")):
                shown = [trial for trial in scored if trial.state.name == state]
                history.plot([t.number for t in shown], [t.value for t in shown], marker, label=state.lower())
            history.set(xlabel="trial", ylabel="loss, %")
            history.legend()
            shares.barh(list(self.importances)[::-1], list(self.importances.values())[::-1])
            shares.set_xlabel("importance (fANOVA)")
            draw_boxes(unseen, self.means)
            unseen.set_xlabel("loss on unseen seeds, %")
            document.figure("importances", figure)
        with drawing(11, 2.8) as figure:
            panels = figure.subplots(1, len(self.space), sharey=True, squeeze=False)[0]
            for axes, (name, distribution) in zip(panels, self.space.items(), strict=True):
                read = str if hasattr(distribution, "choices") else float
                axes.plot([read(trial.params[name]) for trial in scored], [trial.value for trial in scored], ".")
                axes.set_xlabel(name)
                if getattr(distribution, "log", False):
                    logarithmic(axes)
            panels[0].set_ylabel("loss, %")
            document.figure("slices", figure)


def _shown(value: Any) -> str:
    return number(value) if isinstance(value, float) else "null" if value is None else str(value)

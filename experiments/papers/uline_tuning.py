"""The U-line paper's tuning experiment (Table 12), with Optuna in place of Taguchi's design."""

from alb.cli.tune import tuning_from
from alb.core.errors import InputError
from alb.lab.document import Grid
from alb.lab.tuning.study import tune
from experiments.papers.protocol import OUR_DATA, Reproduction

# The paper also tunes the generations. Here the evaluations stay at Table 12's, so the population decides them.
_NOT_TUNED = {"nsga2": ("tournament",), "mopso": ("divisions", "mutation_rate")}


def reproduce_tuning(reproduction: Reproduction) -> None:
    reproduction.document.heading("Table 12: tuning on the largest problem")
    effort = ["trials=3", "seeds=1", "test_seeds=3"] if reproduction.quick else ["trials=40"]
    for algo, kept in _NOT_TUNED.items():
        words = [f"experiment=uline-{algo}", "case=uline20", *effort, *(f"tune.{name}=null" for name in kept)]
        if algo == "nsga2":
            words.append("tune.mutation_rate={low: 0.0, high: 1.0, log: false}")  # here it is each individual's chance
        folder = reproduction.folder / f"tuning-{algo}{'-quick' * reproduction.quick}"
        words += [f"out={folder}", "experiment_name=reproduce-uline-tuning", f"track={reproduction.protocol.track}"]
        findings = tune(tuning_from(words))
        if findings is None:
            raise InputError(f"every trial of {algo} failed; see {folder}")
        table = findings.parameters
        header = ["parameter", "Table 12", "Optuna", "importance"]
        reproduction.document.grid(Grid(f"{algo}; the study's own report is in {folder.name}", header, table.rows))
        reproduction.claim(
            f"Optuna finds no significantly better settings for {algo} than Table 12's, at their budget",
            findings.contrast.winner != "tuned",
            f"Table 12 is the baseline. {findings.verdict.removesuffix('.')}",
            doubt=f"{OUR_DATA}, and it does not say which measure it tuned for",
        )

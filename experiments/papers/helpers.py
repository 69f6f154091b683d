"""Skilled workers and unskilled helpers: the model against the random-key genetic algorithm (Table 2)."""

from statistics import fmean

from alb.lab.document import Grid
from experiments.papers.protocol import (
    NOT_COMPARABLE,
    OUR_DATA,
    OUR_SPEED,
    Reproduction,
    control,
    cost,
    outcome,
    spread,
)

# For the paper's example of each case's size: the model's seconds (None: unsolved), the cost, the GA's seconds.
_PUBLISHED = {
    "helpers9": (105, 390_000, 30),
    "helpers9_2": (110, 406_000, 33),
    "helpers9_3": (201, 358_000, 25),
    "helpers11_1": (190, 523_000, 21),
    "helpers11_2": (85, 473_000, 63),
    "helpers11_3": (187, 476_000, 52),
    "helpers12_1": (153, 578_000, 68),
    "helpers12_2": (221, 509_000, 96),
    "helpers12_3": (427, 572_000, 111),
    "helpers21": (2807, 746_000, 155),
    "helpers21_2": (3848, 746_000, 109),
    "helpers21_3": (None, 756_000, 91),
    "helpers32": (None, 1_191_000, 434),
    "helpers32_2": (None, 1_118_000, 598),
    "helpers32_3": (None, 1_148_000, 572),
    "helpers61": (None, 3_188_000, 1533),
}
_QUICK = ("helpers9", "helpers11_1", "helpers12_1", "helpers21", "helpers32", "helpers61")


def reproduce(reproduction: Reproduction) -> None:
    cases = _QUICK if reproduction.quick else tuple(_PUBLISHED)
    count = reproduction.runs(10, quick=2)
    methods = {"rkga": ("experiment=helpers-rkga", count), **reproduction.exact_methods}
    runs = reproduction.run(
        {(case, algo): (f"case={case} {words}", n) for case in cases for algo, (words, n) in methods.items()}
    )
    runs |= reproduction.run(
        {(case, "random"): (f"case={case} {control(runs[case, 'rkga'])}", count) for case in cases}
    )
    exact = {case: runs[case, "model"][0] for case in cases}
    reproduction.document.note(
        f"The paper prints no data. Ours are generated at its sizes, so its costs are {NOT_COMPARABLE} with ours.",
        warning=True,
    )
    rows = [
        [
            case,
            *_published(case),
            outcome(exact[case]),
            *(spread(runs[case, algo]) for algo in ("rkga", "random")),
            *(outcome(runs[case, algo][0]) for algo in ("mip", "auto")),
        ]
        for case in cases
    ]
    header = ["case", "published MIP", "published GA", "model", "rkga", "random", "our mip", "auto"]
    caption = f"Table 2: cost; best / mean of {count} runs (published: {NOT_COMPARABLE})"
    reproduction.document.grid(Grid(caption, header, rows))

    best = {case: min(cost(result) for result in runs[case, "rkga"]) for case in cases}
    solved = [case for case in cases if exact[case].status == "optimal"]
    gaps = [100 * (best[case] / cost(exact[case]) - 1) for case in solved]
    sampled = sum(min(map(cost, runs[case, "random"])) == cost(exact[case]) for case in solved)
    reproduction.claim(
        "The genetic algorithm finds the optimum wherever the model does",
        not any(gaps) if gaps else None,
        f"its best of {count} runs does on {gaps.count(0)} of {len(gaps)} cases, with a worst gap of "
        f"{max(gaps, default=0):.2f}%; random sampling does on {sampled}",
        doubt=f"{OUR_DATA}, and the rule that completes a crew is ours",
    )
    faster = sum(fmean(result.seconds for result in runs[case, "rkga"]) < exact[case].seconds for case in solved)
    reproduction.claim(
        "The genetic algorithm is faster than the model",
        faster == len(solved) if solved else None,
        f"so on {faster} of the {len(solved)} cases that the model proves",
        doubt=OUR_SPEED,
    )
    large = [case for case in cases if len(exact[case].instance.line.tasks) >= 32]
    reproduction.claim(
        "The model cannot solve 32 tasks or more",
        None,
        f"it proves {sum(case in solved for case in large)} of {len(large)}; the genetic algorithm's best is cheaper "
        f"than its plan on {sum(best[case] < cost(exact[case]) for case in large)}",
        doubt="our model is tighter and our solver newer, and a time limit cannot show that no proof would come",
    )


def _published(case: str) -> tuple[str, str]:
    model_seconds, value, genetic_seconds = _PUBLISHED[case]
    return "unsolved" if model_seconds is None else f"{value} ({model_seconds} s)", f"{value} ({genetic_seconds} s)"

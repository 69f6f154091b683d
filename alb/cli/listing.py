"""`alb list`: the built-in cases, and which algorithms and rules each problem takes."""

from alb import algorithms, problems, rules
from alb.cli import status
from alb.core.errors import InputError
from alb.io.sources import case_names, read
from alb.report.terminal import say, table


def main(arguments: list[str]) -> int:
    if arguments:
        raise InputError(f"alb list takes no arguments, but got {arguments[0]}")
    cases = [
        [name, case.kind, str(len(case.line.tasks)), ", ".join(case.objectives)]
        for name, case in ((name, read(name)) for name in case_names())
    ]
    say(
        "Cases\n"
        + table(["case", "problem", "tasks", "objectives"], sorted(cases, key=lambda row: (row[1], int(row[2]))), None)
    )
    kinds = [problems.kind_of(name) for name in problems.names()]
    matrix = []
    for name in algorithms.names():
        algorithm = algorithms.build(algorithms.defaults(name))
        matrix.append([name, *("-" if algorithms.refusal(algorithm, kind) else "yes" for kind in kinds)])
    say("\nAlgorithms\n" + table(["algo", *problems.names()], matrix, None))
    taken = [
        [rule.name, *("yes" if problems.takes(kind, rule) else "-" for kind in kinds), ", ".join(rule.setting_names())]
        for rule in rules.kinds()
    ]
    say("\nRules\n" + table(["rule", *problems.names(), "keys"], taken, None))
    return status.OK

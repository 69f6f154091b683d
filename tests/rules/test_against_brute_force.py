"""Every rule, alone and in pairs, with every solver, against one brute force. `make fuzz` runs many more lines."""

import os
import random
from functools import cache
from itertools import combinations, count, islice

import pytest

import alb
from alb import algorithms, problems, rules
from alb.core.errors import InputError
from alb.core.rule import Shortcut
from alb.rules.equipment import Equipment
from tests.beam.variety import vary_the_engine
from tests.rules.lines import QUESTIONS, covers, outside_rules, random_line, true_front, value_of
from tests.support import registered

LINES = int(os.environ.get("ALB_FUZZ_RULE_LINES", len(QUESTIONS)))  # for `auto`, under each choice of rules
NAMES = [rule.name for rule in (*rules.kinds(), *outside_rules()) if rule.name != "locks"]  # tests/line has those
CHOICES = [*combinations(NAMES, 1), *combinations(NAMES, 2)]
EXACT = ("auto", "mip", "cpsat")
TEXTBOOK = ("rpw", "lcr", "kilbridge-wester", "comsoal")
BUDGET = {"population": 16, "generations": 8, "evaluations": 200, "start_evaluations": 40}
SOLVERS = [
    name
    for name in algorithms.names()
    if not algorithms.refusal(algorithms.build(algorithms.defaults(name)), problems.kind_of("simple"))
]


@pytest.fixture(autouse=True)
def with_outside_rules(monkeypatch):
    monkeypatch.setattr("alb.diagnosis.diagnose", lambda *_: [])  # it has tests of its own, and takes time
    with registered(*outside_rules()):
        yield


@cache
def answered(seed, names, question=None):
    problem = random_line(seed, names, question)
    assert sorted(rule.name for rule in problem.rules) == sorted(names)
    return problem, true_front(problem)


def solved(problem, algo, **parameters):
    budget = {key: value for key, value in BUDGET.items() if key in algorithms.defaults(algo)}
    result = alb.solve(problem, algo, time_limit=600, **budget | parameters)
    return result, [value_of(problem, each.objectives) for each in result.solutions]


def assert_proves(problem, truth, algo, **parameters):
    result, found = solved(problem, algo, **parameters)
    status = "infeasible" if not truth else "feasible" if problem.any_plan_will_do else "optimal"
    assert (result.status, found) == (status, truth)


@pytest.mark.parametrize("algo", SOLVERS)
@pytest.mark.parametrize("names", CHOICES, ids="+".join)
def test_a_solver_keeps_the_rules_and_claims_only_what_is_true(names, algo, monkeypatch):
    first = CHOICES.index(names)  # so that the solvers that get few lines meet every question under some rules
    if algo in EXACT:
        for seed in range(first, first + (LINES if algo == "auto" else LINES // 4)):
            vary_the_engine(monkeypatch, random.Random(seed))
            assert_proves(
                *answered(seed, names), algo, **({"start_evaluations": seed % 2 * 40} if algo != "auto" else {})
            )
        return
    lines = (answered(seed, names, "fewest" if algo in TEXTBOOK else None) for seed in count(first))
    solvable = (
        (problem, truth) for problem, truth in lines if truth and not (algo in TEXTBOOK and problem.model.u_shaped)
    )
    plans = 0
    for tried, (problem, truth) in enumerate(islice(solvable, LINES), 1):
        if algo in TEXTBOOK and (problem.restrictions.together or problem.restrictions.tests):
            with pytest.raises(InputError, match="do not cover"):
                solved(problem, algo)
            return
        result, found = solved(problem, algo)
        assert result.status == ("feasible" if found else "unknown")
        assert all(problem.check(each.plan).violations == [] for each in result.solutions)
        assert all(any(covers(best, point) for best in truth) for point in found)
        if (plans := plans + bool(found)) and tried >= LINES // len(QUESTIONS):
            break
    assert plans


def test_a_parity_row_of_an_outside_rule_does_not_lead_scip_to_a_false_proof():
    problem, truth = answered(25, ("budgets", "awkward"))
    assert truth == [(8,)]
    assert_proves(problem, truth, "mip", start_evaluations=40)


def false_proofs(wrong, names, monkeypatch):
    with registered():
        rules.REGISTRY.by_name[wrong.name] = wrong
        for seed in range(400):
            problem = random_line(seed, names, "fewest")
            vary_the_engine(monkeypatch, random.Random(seed))
            try:
                assert_proves(problem, true_front(problem), "auto")
            except AssertionError:
                yield seed


def test_the_comparison_fails_when_a_rule_wrongly_declares_dominance_safe(monkeypatch):
    class Careless(Equipment):
        def dominance_class(self, task):
            return None  # as if any task could take any other's place

    assert next(false_proofs(Careless, ("equipment",), monkeypatch), None) is not None


@pytest.mark.parametrize(
    ("name", "shortcut"), [("mean_strain", Shortcut.MAXIMAL_LOADS), ("awkward", Shortcut.DOMINANCE)]
)
def test_it_also_fails_for_an_outside_rule_that_declares_too_much(name, shortcut, monkeypatch):
    honest = rules.REGISTRY.by_name[name]
    careless = type("Careless", (honest,), {"shortcuts": (*honest.shortcuts, shortcut)})
    assert next(false_proofs(careless, (name,), monkeypatch), None) is not None


def test_branch_and_bound_for_named_workers_needs_no_annealer_to_find_its_plans(monkeypatch):
    monkeypatch.setattr("alb.line.solvers.fast.workers.auto.anneal", lambda *_: 0)
    for seed in range(LINES // len(QUESTIONS)):
        for names in CHOICES:
            assert_proves(*answered(seed, names, "models"), "auto")

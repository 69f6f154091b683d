"""`algo.select`, `algo.mate`, `algo.mutate` and `algo.survive`."""

import random
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from deap import base, tools
from hypothesis import given
from hypothesis import strategies as st

import alb
from alb.algorithms.evolution.fitting import fitted
from alb.algorithms.evolution.individuals import Species
from alb.algorithms.evolution.operators import Operator
from alb.cli.config import load, overrides_from
from alb.lab.job import Job
from alb.line.solvers.fast.first_fit.encodings import PriorityKeys, StationChromosome
from tests.algorithms import own_operators

FOUR = ["moga", "nsga2", "gp-siff", "rkga"]
STOCK = {
    "select": {"name": "selTournament", "tournsize": 4},
    "mate": {"name": "cxUniform", "indpb": 0.5},
    "mutate": "mutShuffleIndexes",
    "survive": "selSPEA2",
}
NEEDED = {
    "cxBlend": {"alpha": 0.5},
    "cxSimulatedBinary": {"eta": 2},
    "cxSimulatedBinaryBounded": {"eta": 2},
    "mutPolynomialBounded": {"eta": 2},
    "mutGaussian": {"mu": 0, "sigma": 3},
    "selEpsilonLexicase": {"epsilon": 0.1},
    "selDoubleTournament": {"fitness_size": 2, "parsimony_size": 1.2, "fitness_first": True},
}

read = cache(alb.read)


def solved(algo, seed=1, case="case3", **parameters):
    return alb.solve(read(case), algo, seed=seed, **{"population": 12, "generations": 8, **parameters})


def outcome(result):
    return result.solutions, result.logbook


def global_states():
    return random.getstate(), repr(np.random.get_state())


@pytest.mark.parametrize("source", ["stock", "outside"])
@pytest.mark.parametrize("role", STOCK)
@pytest.mark.parametrize("algo", FOUR)
def test_each_operator_can_be_swapped_and_the_seed_decides(algo, role, source):
    swap = {role: STOCK[role] if source == "stock" else f"{own_operators.__name__}.{role}"}
    own_operators.CALLS.clear()
    np.random.standard_normal()  # leaves half of a pair of normal draws in the generator's state
    before = global_states()
    result = solved(algo, **swap)
    assert global_states() == before
    assert set(own_operators.CALLS) == ({role} if source == "outside" else set())
    assert result.settings["algo"][role] == swap[role]
    random.random(), np.random.random()
    assert outcome(result) == outcome(solved(algo, **swap))
    assert outcome(result) != outcome(solved(algo, 2, **swap))
    assert outcome(result) != outcome(solved(algo))


@pytest.mark.parametrize("algo", FOUR)
def test_operators_get_deaps_individuals_with_their_true_fitness(algo):
    problem, seen = read("case3"), []
    solved(algo, survive=lambda pool, k: (seen.extend(pool), pool[:k])[1])
    encoding = problem.encodings["stations" if algo in ("moga", "nsga2") else "keys"](problem)
    assert all(isinstance(each, list) and isinstance(each.fitness, base.Fitness) for each in seen)
    for each in seen[::5]:
        values = problem.check(encoding.decode(np.array(each))).objectives
        assert each.objectives == (values["cycle_time"], values["cost"])
        assert algo == "moga" or each.fitness.values == each.objectives


@pytest.mark.filterwarnings("ignore:.*has been renamed")
@pytest.mark.parametrize(("algo", "encoding"), [("nsga2", "stations"), ("moga", "stations"), ("gp-siff", "keys")])
def test_every_operator_of_deap_runs_or_is_refused_by_name(algo, encoding):
    refused = set()
    for role, prefix in (("select", "sel"), ("survive", "sel"), ("mate", "cx"), ("mutate", "mut")):
        for name in (name for name in dir(tools) if name.startswith(prefix) and callable(getattr(tools, name))):
            setting = {role: {"name": name, **NEEDED.get(name, {})}}
            try:
                assert solved(algo, case="case1", encoding=encoding, generations=3, **setting).solutions
            except alb.InputError as error:
                assert f"algo.{role}={name} " in str(error)
                refused.add(name)
    never = "cxOrdered cxPartialyMatched cxUniformPartialyMatched cxMessyOnePoint mutFlipBit"
    never += " cxESBlend cxESTwoPoint cxESTwoPoints mutESLogNormal"
    reals = "cxBlend cxSimulatedBinary cxSimulatedBinaryBounded mutGaussian mutPolynomialBounded"
    assert refused == {*never.split(), *(reals.split() if encoding == "stations" else ["mutUniformInt"])}


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"mate": "cxUnifrom"}, "cxUniform"),
        ({"mate": "selBest"}, "another kind of operator"),
        ({"mate": {"indpb": 0.5}}, "expected a name"),
        ({"mate": {"name": "cxUniform", "indbp": 0.5}}, "indpb"),
        ({"mate": {"name": "cxUniform", "indpb": 5}}, "algo.mate.indpb"),
        ({"mutate": "mutGaussian"}, "needs mu and sigma"),
        ({"mutate": "no_such_module.flip"}, "cannot be loaded"),
        ({"mutate": lambda: None}, r"must take \(individual\)"),
        ({"mutate": lambda genes: genes}, r"return \(individual,\)"),
        ({"mutate": lambda genes: (genes[1:],)}, "it must keep 47"),
        ({"mutate": lambda genes: ([float("nan"), *genes[1:]],)}, "not a number"),
        ({"mutate": lambda genes: (["1", *genes[1:]],)}, "not a number"),
        ({"select": lambda pool, k: pool[:2]}, "asked for 12 individuals"),
        ({"survive": lambda pool, k: range(k)}, "a list of the individuals"),
        ({"survive": {"name": "selRoulette", "fit_attr": "fitness"}}, "favour the worst"),
    ],
)
def test_a_bad_operator_is_refused_with_its_cause(setting, message):
    with pytest.raises(alb.InputError, match=message):
        solved("nsga2", **setting)


@pytest.mark.parametrize("kind", [StationChromosome, PriorityKeys])
@given(gene=st.integers() | st.floats(allow_nan=False) | st.sampled_from([10**400, 2**63, -1, 1.5]))
def test_no_gene_out_of_range_reaches_a_kernel(kind, gene):
    evaluate, reached = kind.evaluate, []

    def watched(encoding, genomes):
        reached.append(((genomes >= 0) & (genomes <= getattr(encoding, "highest", 1))).all())
        return evaluate(encoding, genomes)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kind, "evaluate", watched)
        encoding = "keys" if kind is PriorityKeys else "stations"
        solved("nsga2", case="case1", generations=2, encoding=encoding, mutate=lambda own: ([gene] * len(own),))
    assert reached == [True] * 3


def test_hga_takes_selections_and_refuses_variation():
    assert outcome(solved("hga", case="conveyor16b", select="selRank")) != outcome(solved("hga", case="conveyor16b"))
    with pytest.raises(alb.InputError, match=r"algo\.mate=cxUniform does not suit"):
        solved("hga", case="conveyor16b", mate="cxUniform")


def test_runs_in_threads_keep_their_own_streams():
    def run(seed):
        return outcome(solved("nsga2", seed, generations=60))

    before = global_states()
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(run, range(3))) == list(map(run, range(3)))
    assert global_states() == before


def test_the_generators_are_given_back_after_a_fault():
    before = global_states()
    with pytest.raises(ZeroDivisionError):
        solved("rkga", mutate=lambda genes: 1 / 0)
    assert global_states() == before


def job(*words):
    return Job.of(load(overrides_from(list(words))))


def test_another_operator_makes_another_job():
    usual = job("algo=nsga2", "case=conveyor4").key
    assert usual == job("algo=nsga2", "case=conveyor4", "algo.select=null").key
    assert usual != job("algo=nsga2", "case=conveyor4", "algo.select=selBest").key


@pytest.mark.parametrize(
    ("words", "role", "name"),
    [
        ("experiment=hierarchical-moga-case1", "mutate", "mutUniformInt"),
        ("experiment=hierarchical-moga-case1 algo.encoding=keys", "mutate", None),
        ("experiment=hierarchical-moga-case1 algo.encoding=null", "mutate", None),
        ("experiment=hierarchical-moga-case1 algo.mutate={name:mutInversion}", "mutate", "mutInversion"),
        ("experiment=workers-rkga", "survive", "selRoulette"),
        ("experiment=workers-rkga algo.selection=rank", "survive", None),
    ],
)
def test_a_papers_operator_gives_way_to_the_keys_that_it_depends_on(words, role, name):
    operator = getattr(job(*words.split()).algorithm, role)
    assert (operator and operator.name) == name


@pytest.mark.parametrize("name", ["selNSGA3", "selNSGA3WithMemory"])
@pytest.mark.parametrize("shift", [(0, 0), (700, 3), (-40, 2500)])
def test_nsga3_keeps_the_plan_on_each_reference_line_wherever_the_front_lies(name, shift):
    """Five reference lines meet a straight front of 21 plans at every fifth. The second front moves the ideal point."""
    species = Species(SimpleNamespace(sample=lambda *_: np.zeros((1, 1))), 2)
    survive = fitted(Operator("survive", name), species, 5)
    for gain in (0, 30):
        pool = species.individuals(np.zeros((21, 1)))
        for step, individual in enumerate(pool):
            individual.fitness.values = (shift[0] - gain + 10 * step, shift[1] - gain + 20 - step)
            individual.step = step
        assert sorted(each.step for each in survive(pool, 5)) == [0, 5, 10, 15, 20]

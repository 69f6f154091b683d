"""Fits an operator to a run: it gets the arguments that the run knows, and what it returns is checked."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import comb
from typing import Any

import numpy as np
from deap import tools

from alb.algorithms.evolution.ideal_point import FromIdealPoint
from alb.algorithms.evolution.individuals import Individual, PackedIndividual, Species
from alb.algorithms.evolution.operators import Operator
from alb.core.errors import InputError

Function = Callable[..., Any]

_MUTATED_GENES = 2  # in a genome, on average, where no rate is given

_FOR_REALS = ("cxBlend", "cxSimulatedBinary", "cxSimulatedBinaryBounded", "mutGaussian", "mutPolynomialBounded")
_NEEDING_TWO_GENES = ("cxOnePoint", "cxTwoPoint", "cxTwoPoints", "mutShuffleIndexes")
_BY_WHEEL = ("selRoulette", "selRouletteBisect", "selStochasticUniversalSampling")


def fitted(operator: Operator, species: Species, population: int, **offered: Any) -> Function:
    """`offered` holds the algorithm's values for arguments that the setting leaves out."""
    _refuse_if_unfit(operator, species)
    arguments = _supplied(operator, species, population, offered) | operator.arguments
    if operator.stock_name is None and operator.function.__module__.startswith("alb."):
        return partial(operator.function, **arguments)
    if operator.stock_name is None:
        function = _bound(operator.function, arguments)
    else:
        function = _stock(operator, arguments, species)
    if operator.role in ("select", "survive"):
        return partial(_checked_selection, operator, function)
    # Evaluation mends what a stock mutation leaves out of range, but a mutation expects its genes in range.
    if operator.stock_name is None or (operator.role == "mate" and operator.stock_name in _FOR_REALS):
        return partial(_checked_variation, operator, function, species)
    return function


def usual_gene_rate(species: Species) -> float:
    return min(0.5, _MUTATED_GENES / species.genes)


def _refuse_if_unfit(operator: Operator, species: Species) -> None:
    name = operator.stock_name
    if species.is_whole and name in _FOR_REALS:
        raise InputError(f"{operator} needs real genes, and this encoding's are whole numbers; add algo.encoding=keys")
    if not species.is_whole and name == "mutUniformInt":
        raise InputError(f"{operator} needs whole genes, and this encoding's are keys from 0 to 1; try mutGaussian")
    if name in _BY_WHEEL and operator.arguments.get("fit_attr") == "fitness":
        raise InputError(f"{operator} would favour the worst plans, as fitness is minimised; leave out fit_attr")


def _supplied(operator: Operator, species: Species, population: int, offered: Mapping[str, Any]) -> dict[str, Any]:
    objectives = len(species.weights)
    known = {
        "indpb": 0.5 if operator.role == "mate" else usual_gene_rate(species),
        "tournsize": 2,
        "low": 0,
        "up": species.highest.tolist(),
        **offered,
    }
    supplied = {name: value for name, value in known.items() if operator.lacks(name)}
    if operator.lacks("ref_points"):
        supplied["ref_points"] = _reference_points(objectives, population)
    if "fit_attr" in operator.parameters:
        supplied["fit_attr"] = "merit"  # a fitness compares its objectives in order, and so favours the first
    if operator.stock_name == "selRank" and "pressure" in offered:
        supplied["pressure"] = offered["pressure"]
    if operator.stock_name and "nd" in operator.parameters:
        supplied["nd"] = "log" if objectives > 1 else "standard"  # the same fronts; "log" is far faster, but needs two
    return supplied


def _reference_points(objectives: int, population: int) -> Any:
    """Das and Dennis's finest grid that has no more points than the population has individuals."""
    divisions = 1
    while objectives > 1 and comb(divisions + objectives, objectives - 1) <= population:
        divisions += 1
    return tools.uniform_reference_points(objectives, divisions)


def _bound(function: Function, arguments: Mapping[str, Any]) -> Function:
    """A class, such as `selNSGA3WithMemory`, gives each run an operator of its own."""
    bound = partial(function, **arguments)
    return bound() if inspect.isclass(function) else bound


def _stock(operator: Operator, arguments: dict[str, Any], species: Species) -> Function:
    """A fault in one of DEAP's operators comes from its arguments, so the user gets a message, not a traceback."""

    def refusal(error: Exception) -> InputError:
        return InputError(f"{operator} fails with {operator.arguments or 'this encoding and population'}: {error}")

    faults = (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError)
    try:
        if "ref_points" in arguments:
            arguments["ref_points"] = np.array(arguments["ref_points"], np.float64)
        function = _bound(operator.function, arguments)
    except faults as error:
        raise refusal(error) from None
    if operator.stock_name == "selTournamentDCD":
        function = _dominance_tournaments
    if operator.stock_name in ("selNSGA3", "selNSGA3WithMemory"):
        function = FromIdealPoint(function)
    if species.genes == 1 and operator.stock_name in _NEEDING_TWO_GENES:
        return lambda *individuals: individuals

    def guarded(*given: Any) -> Any:
        try:
            return function(*given)
        except faults as error:
            raise refusal(error) from None

    return guarded


def _dominance_tournaments(individuals: Sequence[Individual], k: int) -> list[Individual]:
    """`selTournamentDCD` needs crowding distances, and chooses in fours."""
    for front in tools.sortNondominated(individuals, len(individuals)):
        tools.emo.assignCrowdingDist(front)
    entrants = list(individuals) * (1 if len(individuals) >= 4 else 4)
    chosen: list[Individual] = []
    while len(chosen) < k:
        chosen += tools.selTournamentDCD(entrants, min(k + 3, len(entrants)) // 4 * 4)
    return chosen[:k]


def _checked_selection(operator: Operator, function: Function, individuals: Sequence[Individual], k: int) -> Any:
    chosen = function(individuals, k)
    if not isinstance(chosen, list | tuple) or not {Individual, PackedIndividual}.issuperset(map(type, chosen)):
        raise InputError(f"{operator} must return a list of the individuals that it is given")
    if len(chosen) != k:
        raise InputError(f"{operator} was asked for {k} individuals, and returned {len(chosen)}")
    return list(chosen)


def _checked_variation(operator: Operator, function: Function, species: Species, *parents: Individual) -> Any:
    """The children may be new lists or arrays. Their genes go into the parents, which are clones."""
    children = function(*parents)
    try:
        genes = [list(child) for child in children]
    except TypeError:
        genes = []
    if len(genes) != len(parents):
        shape = "return first, second" if len(parents) == 2 else "return (individual,)"
        raise InputError(f"{operator} must end in `{shape}`, as DEAP's do")
    species.genomes(genes, str(operator))
    for parent, own in zip(parents, genes, strict=True):
        parent[:] = own
    return parents

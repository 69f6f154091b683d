"""An algorithm's parameters as a file may hold them, in today's keys."""

from collections.abc import Mapping
from typing import Any

# A result names no class, so NSGA-II, MOGA and the hybrid GA are known by the parameters that they share.
_GENETIC = {"population", "tournament", "crossover_rate", "mutation_rate", "local_search", "verbose"}


def migrated(parameters: Any) -> Any:
    """`selection: deap` becomes the `survive` that it chose, and `selection: compiled` is dropped."""
    is_genetic = isinstance(parameters, Mapping) and parameters.keys() >= _GENETIC
    if not is_genetic or parameters.get("selection") not in ("compiled", "deap"):
        return parameters
    current = {key: value for key, value in parameters.items() if key != "selection"}
    sorts_fronts = "elite" not in parameters  # the others ignored the key
    if parameters["selection"] == "deap" and sorts_fronts and parameters.get("survive") is None:
        current["survive"] = "selNSGA2"
    return current


def migrated_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Of a run, which has its algorithm's parameters under `algo`."""
    return {key: migrated(value) if key == "algo" else value for key, value in settings.items()}

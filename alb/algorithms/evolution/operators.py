"""What `algo.select`, `algo.mate`, `algo.mutate` and `algo.survive` name."""

import inspect
from collections.abc import Callable
from functools import partial
from importlib.metadata import entry_points
from typing import Annotated, Any

import msgspec
from deap import tools

from alb.algorithms.evolution import selection
from alb.algorithms.evolution.settings import ROLES, taken_apart
from alb.core.errors import InputError, unknown_name
from alb.core.lazy import imported
from alb.core.schema import Count, Probability, ReadBy, as_data, convert, dotted_name

ENTRY_POINTS = "alb.operators"

Pressure = Annotated[float, msgspec.Meta(ge=1, le=100)]

_STOCK = {
    name: value
    for module in (tools, selection)
    for name, value in vars(module).items()
    if name.startswith(tuple(ROLES.values())) and callable(value)
}
_POSITIONAL = {"sel": ("individuals", "k"), "cx": ("first", "second"), "mut": ("individual",)}
_SUPPLIED = {"indpb", "tournsize", "low", "up", "ref_points"}  # by the run, if the setting leaves them out
_CHECKED = {"indpb": Probability, "tournsize": Count, "pressure": Pressure}
_PERMUTATIONS = "it needs a permutation of 0 to n - 1, and these genes are stations or keys"
_STRATEGIES = "it needs the step sizes of an evolution strategy"
_NEVER_FITTING = {
    **dict.fromkeys(("cxOrdered", "cxPartialyMatched", "cxUniformPartialyMatched"), _PERMUTATIONS),
    **dict.fromkeys(("cxESBlend", "cxESTwoPoint", "cxESTwoPoints", "mutESLogNormal"), _STRATEGIES),
    "cxMessyOnePoint": "it changes the number of genes",
    "mutFlipBit": "it needs bits, and these genes are stations or keys",
}


class Operator:
    """A function with DEAP's signature for its role, and the keyword arguments that the setting gives it."""

    def __init__(self, role: str, setting: Any) -> None:
        """The setting is a name, a function, or a mapping of `name` and keyword arguments."""
        named, arguments = taken_apart(setting)
        self.role, self.arguments = role, arguments
        if callable(named):
            self.function, self.name = named, _name_of(named)
        elif isinstance(named, str):
            self.function, self.name = self._loaded(named), named
        else:
            example = '"algo.mate={name: cxUniform, indpb: 0.5}"'
            raise InputError(f"algo.{role}={setting}: expected a name, or a mapping with one, as in {example}")
        self.stock_name = _stock_name(self.function)
        self._check()

    def __str__(self) -> str:
        return f"algo.{self.role}={self.name}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Operator) and self.as_json() == other.as_json()

    def __hash__(self) -> int:
        return hash(self.name)

    def __deepcopy__(self, _: Any) -> "Operator":
        return self

    def as_json(self) -> Any:
        return {"name": self.name, **as_data(self.arguments)} if self.arguments else self.name

    @property
    def parameters(self) -> dict[str, inspect.Parameter]:
        """Those that come after the individuals."""
        given = 0 if inspect.isclass(self.function) else len(_POSITIONAL[ROLES[self.role]])
        return dict(inspect.signature(partial(self.function, *range(given))).parameters)

    def lacks(self, name: str) -> bool:
        """Whether the function needs this argument, and the setting does not give it."""
        parameter = self.parameters.get(name)
        if parameter is None or parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            return False
        return parameter.default is parameter.empty and name not in self.arguments

    def _loaded(self, name: str) -> Callable[..., Any]:
        if name in _STOCK:
            return _STOCK[name]
        if "." not in name:
            installed = entry_points(group=ENTRY_POINTS)
            if name in installed.names:
                return installed[name].load()
            fitting = [each for each in _STOCK if each.startswith(ROLES[self.role]) and each not in _NEVER_FITTING]
            nearest = unknown_name("operator", name, [*fitting, *installed.names])
            raise InputError(f"algo.{self.role}: {nearest}\nYour own is written module.function")
        function = imported(name, f"algo.{self.role}")
        if not callable(function):
            raise InputError(f"algo.{self.role}={name} is not a function")
        return function

    def _check(self) -> None:
        prefix = ROLES[self.role]
        if self.stock_name and not self.stock_name.startswith(prefix):
            raise InputError(f"{self} is another kind of operator; DEAP's names for this one begin with {prefix}")
        if self.stock_name in _NEVER_FITTING:
            raise InputError(f"{self} suits no encoding: {_NEVER_FITTING[self.stock_name]}")
        try:
            parameters = self.parameters
        except (TypeError, ValueError):
            raise InputError(f"{self} must take ({', '.join(_POSITIONAL[prefix])}), as DEAP's do") from None
        if not any(each.kind is each.VAR_KEYWORD for each in parameters.values()):
            for name in self.arguments.keys() - parameters.keys():
                raise InputError(f"{self}: {unknown_name('argument', name, parameters)}")
        if missing := [name for name in parameters if self.lacks(name) and name not in _SUPPLIED]:
            blanks = "".join(f", {name}: ..." for name in missing)
            setting = f'"algo.{self.role}={{name: {self.name}{blanks}}}"'
            raise InputError(f"{self} needs {' and '.join(missing)}: {setting}")
        for name in self.arguments.keys() & _CHECKED.keys() if self.stock_name else ():
            self.arguments[name] = convert(self.arguments[name], _CHECKED[name], f"algo.{self.role}.{name}")


def _read(value: Any, key: str) -> Operator | None:
    return value if isinstance(value, Operator | None) else Operator(key.rpartition(".")[2], value)


OperatorSetting = Annotated[Operator | None, ReadBy(_read)]
"""None is the algorithm's own."""


def _stock_name(function: Any) -> str | None:
    return next((name for name, value in _STOCK.items() if value is function), None)


def _name_of(function: Any) -> str:
    return _stock_name(function) or dotted_name(function)

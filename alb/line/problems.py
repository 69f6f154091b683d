"""The line and its presets as problems, each joined to the solvers that are right for it."""

from dataclasses import fields
from functools import partial
from typing import Any

from alb.core.case import Case
from alb.core.checks import Plan
from alb.core.encoding import Encoding
from alb.core.errors import InputError, listing, located
from alb.core.formulation import Formulation
from alb.core.lazy import deferred, deferred_search
from alb.core.problem import Problem
from alb.core.rule import Rule
from alb.core.schema import parse
from alb.line.instance import LineInstance
from alb.line.places import with_places
from alb.line.presets import LINE, SIMPLE, WORKERS, preset_for
from alb.line.settings import LineSettings
from alb.line.solvers.fast.lowered import is_fast
from alb.line.staff import named_in_headers

_SCIP_MODELS = {
    "setups": deferred("alb.line.solvers.mip.setups", "SetupsModel"),
    "multi_manned": deferred("alb.line.solvers.mip.multi_manned", "MultiMannedModel"),
    "workers": deferred("alb.line.solvers.mip.workers", "WorkersModel"),
}


def _encoding(module: str, name: str, *arguments: Any) -> Encoding:
    """An instance holds partial calls of this, which unlike closures can be pickled."""
    return deferred(f"alb.line.solvers.{module}", name)(*arguments)


_LINE_KEYS = partial(_encoding, "encodings", "LineKeys")
_BREAKPOINT_KEYS = partial(_encoding, "fast.workers.encodings", "BreakpointKeys")


def _first_fit(name: str, problem: LineInstance) -> Encoding:
    return _encoding("fast.first_fit.encodings", name, problem) if is_fast(problem) else _LINE_KEYS(problem)


class Line(LineInstance):
    kind = LINE.name
    encodings = {"keys": _LINE_KEYS}  # noqa: RUF012

    @classmethod
    def claim(cls, case: Case) -> int:
        return 2 if "worker_cost" in case.settings or "workers" in case.settings or named_in_headers(case.table) else 1

    @classmethod
    def suited_to(cls, case: Case) -> type[Problem]:
        own = {field.name: case.settings[field.name] for field in fields(LineSettings) if field.name in case.settings}
        try:
            settings = parse(LineSettings, own)
        except InputError:  # it is raised again once every key has been looked at
            return cls
        with located(case.name):
            return KINDS[preset_for(with_places(case).table, settings, case.settings.get("problem")).name]

    def adopt(self, rules: tuple[Rule, ...]) -> None:
        super().adopt(rules)
        encodings = dict(type(self).encodings)
        # The presets' own encodings fill every station, and so can neither leave a line as it is nor spread its work.
        if self.model.today or (self.opaque and self.model.preset is not WORKERS):
            encodings = dict(Line.encodings)
        elif self._suits_loads():
            encodings["loads"] = partial(_encoding, "fast.hoffmann.encodings", "LoadKeys")
        for name, make in encodings.items() if self.opaque else ():
            encodings[name] = partial(_encoding, "opaque.encodings", "JudgedKeys", make)
        self.encodings = encodings  # type: ignore[misc]

    def _suits_loads(self) -> bool:
        """That decoder packs stations, and knows only times and precedence."""
        model = self.model
        if self.rules or model.most_copies or model.z is not None:
            return False
        if model.preset is WORKERS:
            return self.objectives == ("cycle_time",) and is_fast(self)
        return model.preset is SIMPLE and bool(model.takt or model.most_stations) and is_fast(self)

    def search(self, run: Any) -> None:
        model = self.model
        has_front = len(model.times.models) > 1 or self.objectives != ("cycle_time",)
        if self.opaque:
            deferred_search("alb.line.solvers.opaque.auto")(self, run)
        elif model.preset is WORKERS and has_front and not model.is_repair_or_locked:
            deferred_search("alb.line.solvers.fast.workers.auto")(self, run)
        elif is_fast(self):
            deferred_search("alb.line.solvers.fast.beam.engine")(self, run)
        else:
            deferred_search("alb.line.solvers.auto")(self, run)

    def formulate(self) -> Formulation:
        if self.model.unrepaired:
            raise InputError("algo=mip does not repair a plan. Try algo=cpsat, which is exact too")
        if self.opaque:
            raise InputError(f"algo=mip has no SCIP model of {listing(self.opaque)}. Try algo=auto or algo=nsga2")
        if not is_fast(self):
            raise InputError("these numbers have too many digits for algo=mip. Try algo=cpsat, which is exact too")
        return _SCIP_MODELS.get(self.kind, deferred("alb.line.solvers.mip.one_worker", "OneWorkerModel"))(self)

    def polish(self, plan: Plan) -> Plan:
        # It would not know what an opaque objective wants, and could only hide what an algorithm made of that.
        if self.model.preset.fixed_length or set(self.opaque_objectives) & set(self.objectives):
            return plan
        if self.model.preset is SIMPLE and is_fast(self):
            return deferred("alb.line.solvers.fast.polish", "polished")(self, plan)
        return deferred("alb.line.solvers.polish", "polished")(self, plan)


class Hierarchical(Line):
    kind = "hierarchical"
    encodings = {  # noqa: RUF012
        "keys": partial(_first_fit, "PriorityKeys"),
        "stations": partial(_first_fit, "StationChromosome"),
    }


class Simple(Line):
    kind = "simple"
    encodings = Hierarchical.encodings


class Workers(Line):
    kind = "workers"
    encodings = {  # noqa: RUF012
        "keys": _BREAKPOINT_KEYS,
        "bisection": partial(_encoding, "fast.workers.encodings", "BisectionKeys"),
        "breakpoints": _BREAKPOINT_KEYS,
    }


class Setups(Line):
    kind = "setups"


class MultiManned(Line):
    kind = "multi_manned"


KINDS = {kind.kind: kind for kind in (Line, Simple, Hierarchical, Workers, Setups, MultiManned)}

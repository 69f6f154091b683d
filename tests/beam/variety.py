"""A toy line would be settled by the beam's first pass. These settings make the rest of the engine work on it too."""

from dataclasses import replace
from itertools import islice

from alb.core.rule import Shortcut
from alb.line.solvers.fast.beam import beam, bound_store, explorer, layers, proof, prover, turns
from alb.line.solvers.fast.beam.configurations import configurations
from alb.line.solvers.fast.beam.graph import BACK, FRONT

_PASS = beam.Beam.run


def vary_the_engine(monkeypatch, rng):
    """Half of the lines get one of the later passes. The others get passes that prove nothing, and so need a proof."""
    side, skipped, by_proof = rng.choice([FRONT, BACK, beam.NARROWER]), rng.randrange(12), rng.random() < 0.5

    def later(arrays, start):
        free = arrays.allows(Shortcut.REVERSAL) and not arrays.u_shaped
        for configuration in islice(configurations(arrays, start), skipped, None):
            yield replace(configuration, side=side) if free else configuration

    def narrow(self, guide, side, budget, width, effort):
        return replace(_PASS(self, guide, side, budget, 1, 1), exhaustive=False)

    monkeypatch.setattr(explorer, "configurations", later)
    monkeypatch.setattr(beam.Beam, "run", narrow if by_proof else _PASS)
    for module, name, value in [
        (bound_store, "_STEPS_BEFORE_LP", rng.choice([-1, -1, 10])),
        (layers, "_FEWEST_TO_SIFT", 2),
        (turns, "_FEWEST_STEPS_BEFORE_PROOFS", 0),
        (turns, "_FIRST_MOVES_PER_TASK", rng.choice([1, 1000])),
        (proof, "_FIRST_WIDTH", 1),  # so that pools overflow
        (proof, "_DESCENDANTS", rng.choice([4, 1e9])),  # so that every cut seems to pay
        (prover, "_LEAST_SLICE", rng.choice([1, 30_000])),  # so that it pauses within a parent
    ]:
        monkeypatch.setattr(module, name, value)

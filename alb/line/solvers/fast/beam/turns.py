"""How the time is shared between the beam, the proofs and the local search.

Work is counted in steps and not in seconds, so that a seed gives the same search on every machine.
A move of the local search takes about as long as a step of the beam.
"""

from alb.core.run import Run

_FIRST_MOVES_PER_TASK = 1000
_LEAST_SHARE, _MOST_SHARE = 0.1, 10.0  # of the local search, against the beam
_IDLE_SHARE = 0.3
_GROWTH = 1.5
_LEAST_PROOF_SHARE, _PROOF_SHARE = 0.25, 2.2  # against the beam
_STEPS_BEFORE_PROOFS = 20  # that a corner's passes take in one round, times the square of the task count
_FEWEST_STEPS_BEFORE_PROOFS = 100_000


class Turns:
    def __init__(self, tasks: int, run: Run) -> None:
        self._run = run
        self._spent = self._last_gain = 0  # steps of the beam and the local search
        self._gains = {"beam": 1.0, "local search": 0.0}  # each counts by how late it came
        self._credit = 0.0
        self._least_moves = _FIRST_MOVES_PER_TASK * tasks
        self._moves_a_second = 0.0
        self._steps_before_proofs = max(_STEPS_BEFORE_PROOFS * tasks**2, _FEWEST_STEPS_BEFORE_PROOFS)

    def proof_steps_due(self, beam_steps: int) -> int:
        """The longer the plans have stood, the more. Most of what further threads add goes to the proofs too."""
        if beam_steps < self._steps_before_proofs:
            return 0
        stale = 1 - self._last_gain / (self._spent + beam_steps)
        return int(max(_PROOF_SHARE * stale**3, _LEAST_PROOF_SHARE) * self._run.limits.threads * beam_steps)

    def beam_took(self, steps: int, *, gained: bool) -> None:
        """The local search earns steps in the ratio of what the two have lately gained."""
        self._took("beam", steps, gained)
        share = self._gains["local search"] / self._gains["beam"]
        # While neither gains, nothing speaks for the beam either.
        idle = 1 - sum(self._gains.values()) / max(self._spent, 1)
        self._credit += steps * min(max(share, _LEAST_SHARE, _IDLE_SHARE * idle), _MOST_SHARE)

    def moves_due(self, runs: int) -> int:
        """The length of each of so many runs of the local search, or 0 if it is not its turn."""
        moves = self._credit / (runs * self._run.limits.threads)  # each thread makes a run of its own
        if moves < self._least_moves:
            return 0
        self._credit, self._least_moves = 0.0, int(_GROWTH * moves)
        # A run gains only once it is cold, so the last one is fitted to the time that is left.
        left = 0.95 * self._moves_a_second * self._run.remaining / runs if self._moves_a_second else float("inf")
        return int(left if left < 1.6 * moves else moves)

    def search_took(self, moves: int, seconds: float, *, gained: bool) -> None:
        self._took("local search", moves, gained)
        if not gained or seconds > 0.5:  # a short run that gained may have ended early
            self._moves_a_second = moves / max(seconds, 1e-6)

    def _took(self, who: str, steps: int, gained: bool) -> None:
        self._spent += steps
        if gained:
            self._gains[who] += self._spent
            self._last_gain = self._spent

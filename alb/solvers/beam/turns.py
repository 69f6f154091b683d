"""How the time is shared between the beam and the local search: by what each has lately gained.

Work is counted in steps and not in seconds, so that a seed gives the same search on every machine.
A move of the local search takes about as long as a step of the beam.
"""

from alb.core.run import Run

_FIRST_MOVES_PER_TASK = 1000
_LEAST_SHARE, _MOST_SHARE = 0.1, 10.0  # of the local search, against the beam
_IDLE_SHARE = 0.3
_GROWTH = 1.5


class Turns:
    def __init__(self, tasks: int, run: Run) -> None:
        self._run = run
        self._spent = 0  # by both
        self._gains = {"beam": 1.0, "local search": 0.0}  # each counts by how late it came
        self._credit = 0.0
        self._least_moves = _FIRST_MOVES_PER_TASK * tasks
        self._moves_a_second = 0.0

    def beam_took(self, steps: int, *, gained: bool) -> None:
        self._took("beam", steps, gained)
        share = self._gains["local search"] / self._gains["beam"]
        # While neither gains, nothing speaks for the beam either.
        idle = 1 - sum(self._gains.values()) / max(self._spent, 1)
        self._credit += steps * min(max(share, _LEAST_SHARE, _IDLE_SHARE * idle), _MOST_SHARE)

    def moves_due(self, runs: int) -> int:
        """The length of each of so many runs of the local search, or 0 if it is not its turn."""
        if self._credit < runs * self._least_moves:
            return 0
        moves = self._credit / runs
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
        self._gains[who] += gained * self._spent

"""How long the next round of anneals may be, in a search that lengthens them until its time is up."""

_LEAST_STEPS = 1000
_SAFETY = 0.95


def next_steps(steps: int, took: float, left: float, growth: float, rounds_ahead: float) -> int:
    """Grow by `growth` while the seconds left hold `rounds_ahead` such rounds. Otherwise, fill them with one.

    An anneal that is cut off while hot is wasted, so the last round is sized to be cold when the time is up.
    """
    affordable = _SAFETY * left / max(took, 1e-3)
    return max(_LEAST_STEPS, int(steps * (growth if affordable > rounds_ahead * growth else affordable)))

from itertools import combinations

import numpy as np
import pytest

from alb.solvers.sequence import Sequencer


@pytest.mark.parametrize("u_shaped", [False, True])
def test_it_always_takes_the_available_task_with_the_highest_key(u_shaped):
    rng = np.random.default_rng(1)
    for _ in range(100):
        count = int(rng.integers(1, 12))
        arcs = [pair for pair in combinations(rng.permutation(count).tolist(), 2) if rng.random() < 0.3]
        keys = rng.integers(5, size=(1, count)) / 4
        orders, back = Sequencer(count, arcs, u_shaped=u_shaped).with_legs(keys)
        left = set(range(count))
        for task in orders[0]:
            out = left - {b for a, b in arcs if a in left}
            returning = left - {a for a, b in arcs if b in left} if u_shaped else set()
            assert task == max(sorted(out | returning), key=keys[0].__getitem__)
            assert back[0, task] == (task not in out)
            left.remove(task)

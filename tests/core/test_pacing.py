from alb.solvers.driver import next_steps


def test_rounds_grow_while_there_is_time():
    assert next_steps(10_000, took=1, left=100, growth=1.5, rounds_ahead=2) == 15_000


def test_rounds_grow_without_a_time_limit():
    assert next_steps(10_000, took=0, left=float("inf"), growth=2, rounds_ahead=2) == 20_000


def test_the_last_round_just_fits_the_time_left():
    assert next_steps(10_000, took=1, left=2, growth=1.5, rounds_ahead=2) == 19_000


def test_a_round_is_never_empty():
    assert next_steps(10_000, took=1, left=0, growth=1.5, rounds_ahead=2) == 1000

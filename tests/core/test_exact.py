from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from alb.core.errors import InputError
from alb.core.exact import NEVER, Ticks, exact, exact_sum, lossless, task_id

amounts = st.fractions(min_value=0, max_value=1000, max_denominator=30)


@pytest.mark.parametrize(
    ("written", "value"),
    [
        (0.1, Fraction(1, 10)),
        ("1e-6", Fraction(1, 10**6)),
        ("2/3", Fraction(2, 3)),
        ("1:30", 90),
        ("1:00:02.5", 3602.5),
    ],
)
def test_a_number_is_what_was_written(written, value):
    assert exact(written) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1,5", "1_000", "1/0", "1:75", "1e999999999", "٣", True])
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        exact(text)


@given(amounts)
def test_stored_numbers_come_back_exactly(value):
    assert exact(lossless(value)) == value


@given(st.lists(amounts, max_size=5), amounts)
def test_ticks_decide_what_fits_just_as_fractions_do(times, capacity):
    ticks = Ticks.fitting(times)
    assert exact_sum(times) == sum(times) == ticks.value(sum(map(ticks.count, times)))
    assert (sum(map(ticks.count, times)) <= ticks.count(capacity)) == (sum(times) <= capacity)


def test_times_that_cannot_be_added_exactly_are_refused_rather_than_rounded():
    assert Ticks.fitting([None, Fraction(3)]).count(None) == NEVER
    with pytest.raises(InputError, match="too many digits"):
        Ticks.fitting([Fraction(1, 10**18), Fraction(1)])


def test_ids_keep_their_spelling_except_for_a_whole_number():
    assert [task_id(each) for each in (7.0, "7.00", "07", "1.10", " OP01 ")] == ["7", "7", "07", "1.10", "OP01"]

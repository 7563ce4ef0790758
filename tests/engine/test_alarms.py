"""Limits, deadbands, delays and rates, against cases worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipewarden.engine.alarms import Condition, Standing, follow, rates_per_minute


@pytest.mark.parametrize(
    ("settings", "values", "expected"),
    [
        ({}, [9, 10, 11, 12, 10, 11], [2, 4, 5]),
        ({"deadband": 2}, [11, 9, 11, 8.1, 8, 10], [0, 4]),
        ({"is_low": True, "deadband": 1}, [10, 9, 10.5, 11], [1, 3]),
        ({"on_delay_s": 2}, [11, 11, 9, 11, 11, 11, 9], [5, 6]),
        ({"off_delay_s": 2}, [11, 9, 9, 11, 9, 9, 9], [0, 6]),
    ],
)
def test_when_an_alarm_comes_and_goes(settings, values, expected):
    _, changes = follow(Condition(limit=10, **settings), Standing(), range(len(values)), values)
    assert [change.time_s for change in changes] == expected
    assert [change.is_active for change in changes] == [True, False, True][: len(expected)]


@given(st.lists(st.integers(5, 15), max_size=40), st.integers(0, 40), *[st.integers(0, 3)] * 3)
def test_the_split_into_batches_changes_nothing(values, cut, deadband, on_delay_s, off_delay_s):
    condition = Condition(limit=10, deadband=deadband, on_delay_s=on_delay_s, off_delay_s=off_delay_s)
    times_s = list(range(len(values)))
    middle, first = follow(condition, Standing(), times_s[:cut], values[:cut])
    end, second = follow(condition, middle, times_s[cut:], values[cut:])
    assert (end, first + second) == follow(condition, Standing(), times_s, values)


def test_a_rate_looks_back_at_least_its_window():
    rates = rates_per_minute([0, 30, 60, 90, 300], [10, 50, 13, 44, 30], 60)
    assert rates == pytest.approx([np.nan, np.nan, 3, 6, 4], nan_ok=True)

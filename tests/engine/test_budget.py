"""Time limits, on the real clock and on the one that counts steps."""

import subprocess
import sys

import pytest

from faxp.budget import UNLIMITED, Budget, given_up_after
from faxp.errors import OutOfTime


def steps_before_giving_up(seconds):
    steps = 0
    with given_up_after(seconds):
        while True:
            UNLIMITED.check()
            steps += 1
    return steps


def test_limits_count_steps(ticking_clock):
    budget = Budget(10.5 * ticking_clock)
    budget.spend(10)
    with pytest.raises(OutOfTime):
        budget.check()
    assert steps_before_giving_up(10.5 * ticking_clock) == 10


def test_limits_go_by_real_time_for_users(busy_machine):
    with pytest.raises(OutOfTime):
        Budget(60).check()
    assert steps_before_giving_up(2.5 * 3600) == 2


@pytest.mark.parametrize("value", ["10e-6", None, "", "0", "-1", "nan", "inf", "yes"])
def test_only_a_positive_number_makes_a_process_count_steps(value, monkeypatch):
    monkeypatch.delenv("FAXP_SECONDS_PER_STEP")
    if value is not None:
        monkeypatch.setenv("FAXP_SECONDS_PER_STEP", value)
    code = "from faxp.budget import is_counting_steps; print(is_counting_steps())"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.strip() == str(value == "10e-6")

import os
from itertools import count
from pathlib import Path

import pytest

# Every time limit counts steps, here and in each process that a test starts, so that no test
# depends on the machine's speed. faxp reads this when it is imported.
os.environ["FAXP_SECONDS_PER_STEP"] = "10e-6"

from faxp import budget
from support.any_text import let_faults_through


def pytest_addoption(parser):
    parser.addoption(
        "--data",
        type=Path,
        help="a folder with patterns/regexeval.json and patterns/cpython-re-tests.json",
    )
    parser.addoption("--engine-cases", type=Path, help="a folder with the engines' own test files")
    parser.addoption("--rounds", type=int, default=1, help="multiplies the random cases")
    parser.addoption("--theme", default="Dark+", help="VS Code's, for tests/editors")


@pytest.fixture(autouse=True)
def _no_fault_is_hidden():
    let_faults_through()


@pytest.fixture(autouse=True)
def _own_clock():
    """A clock that starts at 0, so that the rounding of its times is the same in every run."""
    with budget.counting_steps():
        yield


@pytest.fixture
def busy_machine(_own_clock, monkeypatch):
    """Budgets go by real time, as they do for users, and an hour passes at each look at it."""
    hours = staticmethod(count(0, 3600).__next__)
    monkeypatch.setattr(budget._Clock, "now", hours)
    monkeypatch.setattr(budget._Clock, "tick", hours)
    token = budget._clock.set(budget._REAL_TIME)
    yield
    budget._clock.reset(token)


@pytest.fixture
def data(request):
    folder = request.config.getoption("--data")
    if folder is None or not folder.is_dir():
        pytest.skip("the public data sets are not part of the project: pass --data=FOLDER")
    return folder


@pytest.fixture
def rounds(request):
    return request.config.getoption("--rounds")


@pytest.fixture
def ticking_clock(monkeypatch):
    """Makes each step of the clock this many seconds."""
    step = 0.001
    monkeypatch.setattr("faxp.budget._SECONDS_PER_STEP", step)
    return step

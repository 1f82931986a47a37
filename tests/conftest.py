from pathlib import Path

import pytest

from faxp.budget import counting_steps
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
    """The engine's time moves on by the given step at each check of a budget, and only then."""
    step = 0.001
    monkeypatch.setattr("faxp.budget._SECONDS_PER_STEP", step)
    with counting_steps():
        yield step

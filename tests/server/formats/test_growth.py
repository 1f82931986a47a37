"""Reading a file takes work in proportion to its size. Calls are counted, and not seconds."""

import cProfile

import pytest
from benchmarks.growth import ONE_PATTERN, SAME_LOCAL, SAME_MEMBER

from support.hosts import read

INPUTS = {"local": SAME_LOCAL, "member": SAME_MEMBER, "calls": ONE_PATTERN}


def calls_to_read(template, size):
    profile = cProfile.Profile()
    assert profile.runcall(read, template.name, template.text(size)).rules
    return sum(entry.callcount for entry in profile.getstats())


@pytest.mark.parametrize(
    ("kind", "language"), [(kind, language) for kind in INPUTS for language in INPUTS[kind]]
)
def test_ten_times_the_code_takes_about_ten_times_the_calls(kind, language):
    template = INPUTS[kind][language]
    calls_to_read(template, 1)
    # Only the larger file is worth an index of its words.
    assert calls_to_read(template, 200) < 13 * calls_to_read(template, 20)

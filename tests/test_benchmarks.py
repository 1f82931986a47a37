"""The benchmarks' instances are what they are said to be. Nothing here is timed."""

from random import Random

import pytest

pytest.importorskip("resource", reason="the benchmarks need a Unix")

from benchmarks import families
from benchmarks.harness import run_capped


@pytest.mark.parametrize("matching", [False, True])
def test_the_corpus(matching):
    instances = list(families.corpus(Random(0), 1, matching=matching))
    assert len(instances) == 64
    assert {instance.compile().matches(instance.text) for instance in instances} == {matching}


def test_each_maze_path_is_rejected_and_near_a_way_out():
    for instance in families.mazes(Random(0), 3):
        found = instance.compile().explain(instance.text, instance.wildcard)
        assert (found.matches, found.exact) == (False, True)
        assert 1 <= found.fixes[0].distance <= 5


def test_an_unfinished_run_counts_as_its_cap():
    def endless():
        while True:
            pass

    assert run_capped("", [lambda: endless], 0.05, 1) == [(0.05, 0, None)]
    assert run_capped("", [lambda: lambda: 7], 60, 1)[0].result == 7

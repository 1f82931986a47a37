"""Ranges of numbers as patterns, against every number."""

import re
from random import Random

import pytest

from faxp.editing.number_ranges import gap_around, number_range
from faxp.settings import Mode
from faxp.syntax import flavor_named, parse


def test_a_range_matches_its_numbers_and_no_others(rounds):
    rng = Random(0)
    for _ in range(150 * rounds):
        low = rng.choice([0, 1, rng.randrange(300)])
        high = low + rng.randrange(1, 900)
        shortest = rng.randint(1, len(str(high)))
        longest = rng.randint(shortest, len(str(high)))
        written = re.compile("|".join(number_range(low, high, shortest=shortest, longest=longest)))
        for number in range(1300):
            found = written.fullmatch(str(number).zfill(shortest))
            assert bool(found) == (low <= number <= high), (low, high, shortest, longest, number)


@pytest.mark.parametrize(
    ("pattern", "number", "gap"),
    [
        ("0[1-9]|2[0-9]|3[0-6]", "14", (10, 19, True)),
        (r"0[1-9]|[12]\d", "31", (30, 31, False)),
        ("0[1-9]|1[0-2]", "05", None),
        ("200|301|404|500|503", "302", None),
        ("a|b", "1", None),
    ],
)
def test_the_gap_around_a_number(pattern, number, gap):
    found = gap_around(parse(pattern, flavor_named("python"), Mode.SEARCH).tree, number)
    assert (found and (found.low, found.high, found.is_between)) == gap

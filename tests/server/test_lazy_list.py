"""The list that keeps a failing test's repairs between requests."""

import pytest

from faxp.budget import Abandoned
from faxp.errors import LimitError
from faxp_ls.analysis.lazy_list import LazyList


def test_an_item_is_worked_out_once_and_only_when_it_is_needed():
    done = []
    items = LazyList(lambda: (done.append(at) or at for at in range(3)))
    assert (next(iter(items)), done) == (0, [0])
    assert list(items) == list(items) == done == [0, 1, 2]


def test_the_work_goes_on_after_a_request_is_cancelled():
    interruptions = [Abandoned]

    def produce():
        yield 0
        if interruptions:
            raise interruptions.pop()
        yield 1

    items = LazyList(produce)
    with pytest.raises(Abandoned):
        list(items)
    assert list(items) == [0, 1]


def test_every_reader_learns_of_a_limit():
    def produce():
        yield 0
        raise LimitError("too long")

    items = LazyList(produce)
    for _ in range(2):
        reader = iter(items)
        assert next(reader) == 0
        with pytest.raises(LimitError, match="too long"):
            next(reader)

"""A sequence whose items are worked out when they are first asked for, and then kept."""

from collections.abc import Callable, Iterator
from itertools import count, islice
from threading import Lock
from typing import Generic, TypeVar

from faxp.budget import UNLIMITED
from faxp.errors import LimitError

Item = TypeVar("Item")


class LazyList(Generic[Item]):
    """Threads may share it. `produce` must yield the same items each time that it is called.

    If a limit ends the work, every iteration raises that `LimitError` after the last item. If
    anything else interrupts it, such as a cancelled request, it starts again when next needed.
    """

    def __init__(self, produce: Callable[[], Iterator[Item]]) -> None:
        self._produce, self._lock = produce, Lock()
        self._items: list[Item] = []
        self._rest: Iterator[Item] | None = None
        self._is_complete = False
        self._limit = ""

    def __iter__(self) -> Iterator[Item]:
        for at in count():
            if at == len(self._items) and not self._is_complete:
                with UNLIMITED.holding(self._lock):
                    if at == len(self._items) and not self._is_complete:
                        self._add_one()
            if at >= len(self._items):
                break
            yield self._items[at]
        if self._limit:
            raise LimitError(self._limit)

    def _add_one(self) -> None:
        rest = self._rest or islice(self._produce(), len(self._items), None)
        self._rest = None
        try:
            self._items.append(next(rest))
            self._rest = rest
        except StopIteration:
            self._is_complete = True
        except LimitError as error:
            self._limit, self._is_complete = str(error), True

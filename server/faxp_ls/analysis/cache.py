"""A bounded cache that threads can share."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from threading import Lock
from typing import Generic, TypeVar
from weakref import WeakValueDictionary

from faxp.budget import UNLIMITED

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

# However large an entry is, this many fit, so it is not worked out over and over.
_SHARE_OF_ONE = 3


class Cache(Generic[Key, Value]):
    """Drops the least recently used. `weigh` gives an entry's bytes, which may grow with use."""

    def __init__(self, capacity: int, weigh: Callable[[Key, Value], int]) -> None:
        self._capacity, self._weigh = capacity, weigh
        self._entries: OrderedDict[Key, tuple[Value, int]] = OrderedDict()
        self._at_work: WeakValueDictionary[Key, Lock] = WeakValueDictionary()
        self._lock = Lock()
        self.bytes_held = 0

    def ensure(
        self,
        key: Key,
        compute: Callable[[], Value],
        will_do: Callable[[Value], bool] = lambda _: True,
    ) -> Value:
        """While one thread computes a value, the others that want it wait."""
        if (entry := self._used(key)) and will_do(entry[0]):
            return entry[0]
        with self._lock:
            turn = self._at_work.setdefault(key, Lock())
        with UNLIMITED.holding(turn):
            if (entry := self._used(key)) and will_do(entry[0]):
                return entry[0]
            value = compute()
            with self._lock:
                self._store(key, value)
            return value

    def __call__(self, function: Callable[[Key], Value]) -> Callable[[Key], Value]:
        """As a decorator."""
        return wraps(function)(lambda key: self.ensure(key, lambda: function(key)))

    def _used(self, key: Key) -> tuple[Value, int] | None:
        with self._lock:
            if self._entries:  # The last one has been in use since it was weighed.
                last = next(reversed(self._entries))
                self._store(last, self._entries[last][0])
            if entry := self._entries.get(key):
                self._entries.move_to_end(key)
            return entry

    def _store(self, key: Key, value: Value) -> None:
        weight = min(self._weigh(key, value), self._capacity // _SHARE_OF_ONE)
        self.bytes_held += weight - self._entries.pop(key, (value, 0))[1]
        self._entries[key] = value, weight
        while self.bytes_held > self._capacity:
            self.bytes_held -= self._entries.popitem(last=False)[1][1]

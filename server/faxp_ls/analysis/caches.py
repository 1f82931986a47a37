"""The owner of all that the server keeps between requests: `CACHES`, whose pools are bounded."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import partial
from threading import Lock
from typing import Any, NamedTuple, TypeVar, cast

from faxp import limits
from faxp.budget import UNLIMITED

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

# However large an entry is, this many fit, so it is not worked out over and over.
_SHARE_OF_ONE = 3


class _Entry(NamedTuple):
    value: Any
    weigh: Callable[[Any], int]
    weight: int


class Cache:
    """A least-recently-used cache that threads can share. With `grows`, entries are reweighed."""

    def __init__(self, capacity: int, *, grows: bool = False) -> None:
        self._grows = grows
        self._capacity, self.bytes_held = capacity, 0
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._at_work: dict[Hashable, Lock] = {}
        self._lock = Lock()

    def ensure(
        self,
        key: Hashable,
        compute: Callable[[], Value],
        weigh: Callable[[Value], int] = lambda _: 1,
        will_do: Callable[[Value], bool] = lambda _: True,
    ) -> Value:
        """The value for `key`, computed and stored unless one that `will_do` is there.

        While one thread computes it, the others that want it wait.
        """
        if not ((entry := self._look_up(key)) and will_do(entry.value)):
            (own := Lock()).acquire()
            while (turn := self._claim(key, own)) is not own:
                with UNLIMITED.holding(turn):
                    pass
            try:
                if not ((entry := self._look_up(key)) and will_do(entry.value)):
                    value = compute()
                    with self._lock:
                        entry = self._store(key, value, weigh)
            finally:
                with self._lock:
                    del self._at_work[key]
                own.release()
        return cast("Value", entry.value)

    def peek(self, key: Hashable) -> Any:
        """The value for `key`, or None, without waiting for a thread that computes it."""
        return entry.value if (entry := self._look_up(key)) else None

    def put(self, key: Hashable, value: Value, weight: int) -> Value:
        with self._lock:
            self._store(key, value, lambda _: weight)
        return value

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.bytes_held = 0

    def memoize(
        self, weigh: Callable[[Any, Any], int]
    ) -> Callable[[Callable[[Key], Value]], Callable[[Key], Value]]:
        """A decorator that caches a function of one argument. `weigh` takes that and its value."""
        return lambda function: (
            lambda key: self.ensure((function, key), lambda: function(key), partial(weigh, key))
        )

    def _claim(self, key: Hashable, own: Lock) -> Lock:
        """Claims the work on a key. Returns the lock of whoever has it: `own` if it was free."""
        with self._lock:
            return self._at_work.setdefault(key, own)

    def _look_up(self, key: Hashable) -> _Entry | None:
        """A key's entry, which now counts as the most recently used; None if there is none."""
        with self._lock:
            if self._grows and self._entries:  # The last has been in use since it was weighed.
                last, (value, weigh, weight) = next(reversed(self._entries.items()))
                if weigh(value) != weight:
                    self._store(last, value, weigh)
            if entry := self._entries.get(key):
                self._entries.move_to_end(key)
            return entry

    def _store(self, key: Hashable, value: Any, weigh: Callable[[Any], int]) -> _Entry:
        """Stores a value, and evicts the least recently used until all fits. Needs the lock."""
        entry = _Entry(value, weigh, min(weigh(value), self._capacity // _SHARE_OF_ONE))
        if replaced := self._entries.pop(key, None):
            self.bytes_held -= replaced.weight
        self.bytes_held += entry.weight
        self._entries[key] = entry
        while self.bytes_held > self._capacity:
            self.bytes_held -= self._entries.popitem(last=False)[1].weight
        return entry


class Caches(NamedTuple):
    automata: Cache = Cache(limits.RULE_CACHE_BYTES, grows=True)
    explanations: Cache = Cache(limits.EXPLANATION_CACHE_BYTES)
    answers: Cache = Cache(limits.ANSWER_CACHE_BYTES)  # Verdicts, errors and other small things.


CACHES = Caches()

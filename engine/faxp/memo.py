"""Memoisation: a bounded table, and a cached property that does not block other threads."""

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, TypeVar

from faxp import limits

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class Memo(dict[Key, Value]):
    """A table that fills itself from a function, and starts afresh when it is full."""

    def __init__(self, compute: Callable[[Key], Value], entry_bits: int = 0) -> None:
        self._compute = compute
        self._entry_bytes = 128 + entry_bits // 8
        self._capacity = limits.STEP_CACHE_BYTES // self._entry_bytes

    def __missing__(self, key: Key) -> Value:
        if len(self) > self._capacity:
            self.clear()
        value = self[key] = self._compute(key)
        return value

    @property
    def bytes_held(self) -> int:
        return len(self) * self._entry_bytes


class _CachedProperty:
    """`functools.cached_property` without Python 3.11's lock, which all instances share."""

    def __init__(self, compute: Callable[[Any], object]) -> None:
        self._compute, self._name = compute, compute.__name__
        self.__doc__ = compute.__doc__

    def __get__(self, instance: object, _: type) -> object:
        if instance is None:
            return self
        return instance.__dict__.setdefault(self._name, self._compute(instance))


if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:
    cached_property = _CachedProperty

"""Reading the parameters of our own requests, which no library checks for us."""

from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

Value = TypeVar("Value")


def member(holder: Any, name: str, kind: type[Value]) -> Value | None:
    """A checked member of an object, which pygls hands over as a dictionary or with attributes."""
    value = holder.get(name) if isinstance(holder, dict) else getattr(holder, name, None)
    if value is not None and (not isinstance(value, kind) or (kind is int and value < 0)):  # type: ignore[operator]
        raise JsonRpcInvalidParams(f"{name} cannot be {value!r}")
    return value


def required(holder: Any, name: str, kind: type[Value]) -> Value:
    value = member(holder, name, kind)
    if value is None:
        raise JsonRpcInvalidParams(f"{name} is missing")
    return value


def document_uri(holder: Any) -> str:
    return required(required(holder, "textDocument", object), "uri", str)


def range_of(holder: Any) -> types.Range | None:
    given = member(holder, "range", object)
    if given is None:
        return None
    ends = (required(given, end, object) for end in ("start", "end"))
    return types.Range(*(_position(end) for end in ends))


def _position(given: object) -> types.Position:
    line, character = (min(required(given, n, int), 2**31 - 1) for n in ("line", "character"))
    return types.Position(line, character)

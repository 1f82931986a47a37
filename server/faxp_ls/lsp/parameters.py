"""Reading the parameters of our own requests, which no library checks for us."""

from typing import Any, TypeVar, cast

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

Value = TypeVar("Value")
_LARGEST = 2**31 - 1  # Of the protocol's integers. A larger one is as far past the end.


def member(holder: Any, name: str, kind: type[Value]) -> Value | None:
    """A checked member of an object, which pygls hands over as a dictionary or with attributes."""
    value = holder.get(name) if isinstance(holder, dict) else getattr(holder, name, None)
    if value is not None and (not isinstance(value, kind) or (kind is int and value < 0)):  # type: ignore[operator]
        raise JsonRpcInvalidParams(f"{name} cannot be {value!r}")
    return cast("Value", min(value, _LARGEST)) if type(value) is int and kind is int else value


def required(holder: Any, name: str, kind: type[Value]) -> Value:
    """A checked member of an object. Refuses the request if it is missing."""
    value = member(holder, name, kind)
    if value is None:
        raise JsonRpcInvalidParams(f"{name} is missing")
    return value


def document_uri(holder: Any) -> str:
    """The `textDocument.uri` of a request's parameters."""
    return required(required(holder, "textDocument", object), "uri", str)


def range_of(holder: Any) -> types.Range | None:
    """The `range` member of a request's parameters; None if it has none."""
    given = member(holder, "range", object)
    if given is None:
        return None
    ends = (required(given, end, object) for end in ("start", "end"))
    return types.Range(*(_read_position(end) for end in ends))


def _read_position(given: object) -> types.Position:
    return types.Position(required(given, "line", int), required(given, "character", int))

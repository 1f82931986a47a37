"""What pygls's protocol lacks: long answers that are ready to send, and quiet refusals."""

import logging
from dataclasses import dataclass
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol, default_converter

from faxp.budget import watched

_CONVERTER = default_converter()  # type: ignore[no-untyped-call]


@dataclass
class Ready:
    """A result that is JSON already, so that pygls does not walk it on the protocol loop."""

    value: object


def as_json(value: object) -> Any:
    """A protocol object, or a list of them, as plain JSON data."""
    if isinstance(value, list):
        return [as_json(item) for item in watched(value)]
    return _CONVERTER.unstructure(value) if hasattr(value, "__attrs_attrs__") else value


def converter() -> Any:
    """pygls's JSON converter, taught to pass a `Ready` value through."""
    _CONVERTER.register_unstructure_hook(Ready, lambda ready: ready.value)
    return _CONVERTER


class Protocol(LanguageServerProtocol):
    """pygls's protocol, with the life cycle that LSP specifies."""

    is_initialized = is_shut_down = False

    def handle_message(self, message: Any) -> None:
        """Passes a message on, or refuses it if it comes at the wrong stage of the life cycle."""
        method, error = getattr(message, "method", None), None
        if self.is_shut_down:
            error = JsonRpcException("the server is shut down", types.ErrorCodes.InvalidRequest)
        elif self.is_initialized and method == types.INITIALIZE:
            error = JsonRpcException("the server is initialized", types.ErrorCodes.InvalidRequest)
        elif not self.is_initialized and method != types.INITIALIZE:
            error = JsonRpcException(
                "initialize comes first", types.ErrorCodes.ServerNotInitialized
            )
        if error is None or method in (None, types.EXIT):
            self.is_initialized |= method == types.INITIALIZE
            self.is_shut_down |= method == types.SHUTDOWN
            super().handle_message(message)
        elif hasattr(message, "id"):
            self._send_response(message.id, error=error.to_response_error())

    def notify_in_json(self, method: str, params: object) -> None:
        """Sends a notification whose parameters are JSON already."""
        self._send_data({"jsonrpc": self.VERSION, "method": method, "params": params})

    def structure_message(self, data: dict[str, Any]) -> Any:
        """Parses a message, and answers a malformed request with its error."""
        try:
            return super().structure_message(data)
        except JsonRpcException as error:
            if "id" in data and "method" in data:  # pygls would leave the client waiting.
                self._send_response(data["id"], error=error.to_response_error())
            raise


def outdated() -> JsonRpcException:
    """The error for a request whose file changed before it was answered."""
    return JsonRpcException("the file has changed", types.LSPErrorCodes.ContentModified.value)


def is_a_fault(record: logging.LogRecord) -> bool:
    """Whether to log a record. A request that is refused on purpose has its answer already."""
    return not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException))

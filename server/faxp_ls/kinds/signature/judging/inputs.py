"""What a test gives a signature: named buffers, a raw request, or a capture."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, cast

from faxp import limits
from faxp.errors import InputError
from faxp_ls.analysis.caches import CACHES
from faxp_ls.document.model import Test
from faxp_ls.document.project_settings import project_settings
from faxp_ls.kinds.signature.reading.keywords import Signature
from faxp_ls.kinds.signature.reading.variables import NO_VARIABLES, Variables, read_variables
from faxp_ls.kinds.signature.reading.vocabulary import (
    PAYLOAD,
    TO_CLIENT,
    TO_SERVER,
    Dialect,
    buffer_named,
)
from faxp_ls.kinds.signature.spec import NO_BUFFER
from faxp_ls.kinds.signature.traffic import uri
from faxp_ls.kinds.signature.traffic.bodies import with_limit
from faxp_ls.kinds.signature.traffic.model import BadTraffic, Traffic, Value, joined
from faxp_ls.kinds.signature.traffic.raw import is_a_request, read_request

HTTP, PCAP = "http", "pcap"
_BODIES = {"http.request_body": TO_SERVER, "file.data": TO_CLIENT}
_BYTES_HELD = 12  # For each byte of a capture.


class NamedBuffers(NamedTuple):
    values: dict[str, list[Value]]
    changed: list[str]  # Those that Suricata would not see as they are given.


def texts_of(test: Test) -> list[bytes]:
    """The bytes of each of a test's strings."""
    return [cast("bytes", literal.value(is_bytes=True)) for literal in test.strings]


def traffic_of(test: Test, signature: Signature | None) -> Traffic | None:
    """The request or capture of a test; None if it names buffers. Raises `InputError`."""
    target, data = (test.target or "").lower(), b"".join(texts_of(test))
    try:
        if target == PCAP:
            return _captured_traffic(test, data)
        # A request that is pasted in place of one of its buffers can only be meant whole.
        heads = (
            [each for each in signature.buffers if each.startswith("http.") and each not in _BODIES]
            if signature
            else []
        )
        is_pasted = (
            heads
            and not test.more
            and (not target or buffer_named(target) in heads)
            and is_a_request(data)
        )
        if target == HTTP or (is_pasted and (b"\n" in data or "http.request_line" not in heads)):
            return CACHES.answers.ensure(
                (read_request, data), lambda: read_request(data), lambda _: 100 * len(data)
            )
    except BadTraffic as error:
        raise InputError(str(error)) from None
    return None


def _captured_traffic(test: Test, written: bytes) -> Traffic:
    """Reads the capture at a path that a test gives, relative to the test's file."""
    from faxp_ls.kinds.signature.traffic.capture import read_capture

    name, home = written.decode(errors="replace"), test.home
    if not (home and home.path):
        raise InputError("save this file first: a capture's path is relative to it")
    path = home.path.parent / Path(name)

    def read() -> tuple[Traffic, int]:
        data = home.workspace.data(path, limits.MAX_CAPTURE)
        return read_capture(data), _BYTES_HELD * len(data)

    try:
        key = read_capture, path, home.note(path), home.workspace.roots
        return CACHES.explanations.ensure(key, read, lambda found: found[1])[0]
    except (OSError, BadTraffic) as error:
        raise InputError(
            f"{name} cannot be read: {getattr(error, 'strerror', None) or error}"
        ) from None


def variables_of(test: Test) -> Variables:
    """The variables in the file that the setting `suricata-vars` names. Raises `InputError`."""
    home = test.home
    if not home or (test.target or "").lower() != PCAP:
        return NO_VARIABLES
    settings = project_settings(home)
    if fault := settings.faults.get("suricata-vars"):
        raise InputError(fault)
    if not (settings.path and settings.variables):
        return NO_VARIABLES
    # The settings may lie above the folder that is checked.
    folder, path = settings.path.parent, settings.path.parent / settings.variables
    workspace = replace(home.workspace, roots=(*home.workspace.roots, folder, folder.resolve()))
    wider = replace(home, workspace=workspace)

    def variables_and_their_files() -> tuple[Variables, dict[Path, object]]:
        versions = {}

        def read(file: Path) -> bytes:
            versions[file] = wider.note(file)
            return workspace.data(file, limits.MAX_IMPORTED_FILE)

        return read_variables(path, read), versions

    try:
        variables, _ = CACHES.answers.ensure(
            (read_variables, path, workspace.roots),
            variables_and_their_files,
            lambda _: 10_000,
            lambda known: all(wider.note(file) == was for file, was in known[1].items()),
        )
    except InputError as error:
        raise InputError(f"suricata-vars names {settings.variables}, and {error}") from None
    return variables


def buffers_of(test: Test, signature: Signature, default: str | None) -> NamedBuffers:
    """The buffers that a test names. Raises `InputError` for one that the rule lacks."""
    found, start = NamedBuffers({}, []), 0
    for target, data in zip(
        [test.target, *(each for each, _ in test.more)], texts_of(test), strict=True
    ):
        buffer = _buffer_meant(signature, target or default)
        given = Value(data, range(start, start := start + len(data)))
        seen = as_seen(signature, buffer, given) if signature.dialect is Dialect.SURICATA else given
        if seen.data != data:
            found.changed.append(buffer)
        values = found.values.setdefault(buffer, [])
        # An empty string stands for a header or a body that is not there.
        if seen.data or buffer == PAYLOAD:
            values.append(seen)
    return found


def _buffer_meant(signature: Signature, named: str | None) -> str:
    """The rule's buffer that a test names, or its only one."""
    buffers = signature.buffers
    wanted = buffer_named(named.lower()) if named else buffers[0] if len(buffers) == 1 else None
    if not buffers:
        raise InputError(NO_BUFFER)
    if wanted is None or wanted not in buffers:
        advice = f"name one, as in match {buffers[0]}:"
        raise InputError(f"the rule inspects {', '.join(buffers)}: {advice}")
    return wanted


def as_seen(signature: Signature, buffer: str, given: Value) -> Value:
    """A buffer without what Suricata would take out of it. One that has none of that is kept."""
    data = given.data
    if buffer == "http.uri" and re.search(
        rb"%[0-9a-fA-Fu]{2}|\A[^?#]*(?:/\.\.?(?:/|\Z)|//|\\)", data
    ):
        return uri.normalised(given)
    if buffer == "http.host":
        host = given.part(0, len(re.sub(rb"(?<!:):\d*\Z", b"", data)))
        return host if b":" in data else host._replace(data=host.data.lower())
    if buffer == "http.header":
        name = b"set-cookie:" if signature.direction == TO_CLIENT else b"cookie:"
        lines = (given.part(*found.span()) for found in re.finditer(rb".*\n|.+", data))
        return joined(line for line in lines if not line.data.lower().startswith(name))
    return with_limit(given, _BODIES[buffer]) if buffer in _BODIES else given

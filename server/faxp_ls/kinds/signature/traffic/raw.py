"""A raw HTTP request as it is typed or saved, perhaps followed by its response."""

import re
from contextlib import suppress

from faxp_ls.kinds.signature.reading.vocabulary import TO_CLIENT, TO_SERVER
from faxp_ls.kinds.signature.traffic.http import STARTS, HttpReader, Unsure, read_http
from faxp_ls.kinds.signature.traffic.model import BadTraffic, Flow, Traffic, Value

_REQUEST = re.compile(rb"[A-Za-z-]+ +[^\r\n]+ HTTP/\d\.\d(?:\r?\n|\Z)")
_RESPONSE = re.compile(rb"HTTP/1\.\d \d{3}")
_LONGEST_MAPPED = 1 << 20


def is_a_request(data: bytes) -> bool:
    return bool(_REQUEST.match(data))


def read_request(data: bytes) -> Traffic:
    """Reads a raw request as one flow.

    Raises `BadTraffic`. Headers that just stop are taken to end there.
    """
    if not is_a_request(data):
        raise BadTraffic("a raw request starts with a line such as GET / HTTP/1.1")
    whole = Value(data, range(len(data)) if len(data) <= _LONGEST_MAPPED else ())
    if not re.search(rb"\n\r?\n", data):
        ending = b"\r\n" if data.endswith(b"\n") else b"\r\n\r\n"
        whole = Value(data + ending, [*whole.origins, *[-1] * len(ending)] if whole.origins else ())
    reader, end = HttpReader(whole, TO_SERVER, is_closed=True), len(whole.data)
    with suppress(Unsure):
        while not (reader.is_done or whole.data.startswith(b"HTTP/", reader.at)):
            reader.message()
        end = len(whole.data) if reader.is_done else reader.at
    flow, sent, received = Flow("tcp", protocol="http"), whole.part(0, end), whole.part(end)
    flow.payloads = {TO_SERVER: [sent], TO_CLIENT: [received] if received.data else []}
    if not reader.is_done and not received.data and _RESPONSE.search(data):
        unsure = Value(whole.data, doubt="where the response starts is not sure")
        flow.payloads = {TO_SERVER: [unsure], TO_CLIENT: [unsure]}
    if STARTS.match(data):
        read_http(flow, sent, received, is_closed=True)
    else:
        flow.doubt = "Suricata may not take a request with this method for HTTP"
    if flow.doubt and flow.messages and not reader.is_done:
        flow.doubt += "; a body needs a Content-Length"
    return Traffic([flow])

"""A raw HTTP request as it is typed or saved, perhaps followed by its response."""

import codecs
import re
from contextlib import suppress

from faxp_ls.kinds.signature.reading.vocabulary import TO_CLIENT, TO_SERVER
from faxp_ls.kinds.signature.traffic.http import STARTS, HttpReader, Unsure, read_http
from faxp_ls.kinds.signature.traffic.model import BadTraffic, Flow, Moment, Segment, Traffic, Value
from faxp_ls.kinds.signature.traffic.words import Words

_REQUEST = re.compile(rb"[A-Za-z-]+ +[^\r\n]+ HTTP/\d\.\d[ \t]*(?:\r?\n|\Z)")
_RESPONSE = re.compile(rb"HTTP/1\.\d \d{3}")
_LONGEST_MAPPED = 1 << 20


def is_a_request(data: bytes) -> bool:
    return bool(_REQUEST.match(data))


def saved_request(data: bytes) -> bytes | None:
    """The request in a file as an editor may have saved it; None if it starts with no word."""
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16", "replace").encode() if is_wide else data
    text = text.removeprefix(codecs.BOM_UTF8).lstrip()
    if not re.match(rb"[A-Za-z-]+ ", text):
        return None
    if re.match(rb"[^\r\n]*\r(?!\n)", text):
        head, blank, body = text.partition(b"\r\r")
        text = (head + blank).replace(b"\r", b"\r\n") + body
    # Spaces are not seen at the end of the first line, or on the empty one after the headers.
    text = re.sub(rb"\A([^\r\n]*[^\s])[ \t]+(?=[\r\n]|\Z)", rb"\1", text)
    return re.sub(rb"\n[ \t]*+(\r?\n|\Z)", rb"\n\1", text, count=1)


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
    sent, received = whole.part(0, end), whole.part(end)
    flow = Flow("tcp", protocol="http", possible=frozenset({"http"}))
    streams = {TO_SERVER: sent, TO_CLIENT: received}
    if not reader.is_done and not received.data and _RESPONSE.search(data):
        unsure = Value(whole.data, doubt="where the response starts is not sure")
        streams = dict.fromkeys(streams, unsure)
    flow.unread = {way: Words(each.data) for way, each in streams.items()}
    if STARTS.match(data):
        read = read_http(sent, received, is_closed=True)
        flow.messages, flow.doubt = read.messages, read.doubt
    else:
        flow.doubt = "Suricata may not take a request with this method for HTTP"
    if flow.doubt and flow.messages and not reader.is_done:
        flow.doubt += "; a body needs a Content-Length"
    for at, message in enumerate(flow.messages, 1):
        message.moments = (Moment(at, 0),) * 3
    flow.end = Moment(len(flow.messages) + 1, 0)
    flow.streams = {
        way: [Segment(each, Moment(0, 0))] if each.data or way == TO_SERVER else []
        for way, each in streams.items()
    }
    return Traffic([flow])

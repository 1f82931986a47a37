"""HTTP/1 messages and their buffers. What libhtp would have to guess at ends the reading."""

import re
from typing import NamedTuple

from faxp.budget import UNLIMITED
from faxp_ls.kinds.signature.reading.vocabulary import TO_CLIENT, TO_SERVER
from faxp_ls.kinds.signature.traffic import uri
from faxp_ls.kinds.signature.traffic.bodies import decompressed, with_limit
from faxp_ls.kinds.signature.traffic.model import Message, Value, joined
from faxp_ls.kinds.signature.traffic.words import Words

# Suricata tells HTTP by these.
METHODS = rb"""GET|PUT|POST|HEAD|TRACE|OPTIONS|CONNECT|DELETE|PATCH|PROPFIND|PROPPATCH|MKCOL|COPY
    |MOVE|LOCK|UNLOCK|CHECKOUT|UNCHECKOUT|CHECKIN|UPDATE|LABEL|REPORT|MKWORKSPACE|MKACTIVITY|MERGE
    |INVALID|VERSION-CONTROL|BASELINE-CONTROL"""
STARTS = re.compile(rb"(?:%s)[ \t]" % METHODS, re.VERBOSE | re.IGNORECASE)
_REQUEST_LINE = re.compile(rb"(([A-Za-z-]+) +([^\s\0]+) +(HTTP/1\.[01][ \t]*))\r?\n")
_STATUS_LINE = re.compile(rb"((HTTP/1\.[01]) +(\d{3})(?: +([^\r\n]*))?)\r?\n")
_HEADER = re.compile(
    # A line that goes on in the next. With a colon there, libhtp may take it for a header.
    rb"([!-9;-~]++(?:[ \t]++[!-9;-~]++)*+)[ \t]*+:[ \t]*+"
    rb"([^\r\n\0]*+(?:\r?\n[ \t]++[^\s:\0][^:\r\n\0]*+)*)\r?\n(?![ \t])"
)
_LINE = re.compile(rb"[^\r\n]+")
_BLANK = re.compile(rb"\r?\n")
_CHUNK = re.compile(rb"0*([0-9a-fA-F]{1,7})(?:[; \t][^\r\n]*)?\r?\n")
_HOST = re.compile(rb"(\[[^\]]*\]|[\w.-]+)(?::\d*)?")
_LENGTH = re.compile(rb"0*\d{1,18}")
_CONTINUE = re.compile(rb"HTTP/1\.1 100 [^\r\n]*\r?\n\r?\n")
_LONGEST_LINE, _MOST_HEADERS = 9000, 1000
_TRAILER = "Suricata adds the end of a chunked body to the raw header, once that has come"
_REST = "the rest of the request is irregular or cut short"
_CUT_SHORT = "the body is cut short"
_OF_HEADERS = {
    TO_SERVER: {
        b"user-agent": "user_agent",
        b"accept": "accept",
        b"accept-language": "accept_lang",
        b"accept-encoding": "accept_enc",
        b"referer": "referer",
        b"cookie": "cookie",
    },
    TO_CLIENT: {b"location": "location", b"server": "server", b"set-cookie": "cookie"},
}
_OF_BOTH = {
    b"connection": "connection",
    b"content-length": "content_len",
    b"content-type": "content_type",
}


class Unsure(Exception):
    """From here on, libhtp's reading is not modelled."""


class _Header(NamedTuple):
    name: Value
    value: Value


class HttpReader:
    """Reads one direction of a stream. `at` is where the next message starts."""

    def __init__(self, stream: Value, direction: str, *, is_closed: bool) -> None:
        self._stream, self._direction, self._is_closed, self.at = stream, direction, is_closed, 0
        self._headers: dict[bytes, _Header] = {}
        self.start, self.status, self.method = 0, 0, b""
        self.is_tunnel = False
        self.begun: Message | None = None  # What is sure of a request that is not read to its end.

    @property
    def is_done(self) -> bool:
        return not self._stream.data[self.at :][:100].strip(b"\r\n")

    def message(self, method: bytes = b"") -> Message:
        """Reads the next message. A response needs the `method` of its request."""
        UNLIMITED.check()
        is_request = self._direction == TO_SERVER
        if not is_request and (interim := _CONTINUE.match(self._stream.data, self.at)):
            self.at = interim.end()  # libhtp drops it.
        self.start = self.at
        line = self._take(_REQUEST_LINE if is_request else _STATUS_LINE, "first line")
        whole, one, two, three = (self._stream.part(*line.span(n)) for n in range(1, 5))
        title = whole.data.decode("latin-1")
        if is_request:
            self.method = one.data
            buffers = {"request_line": whole, "method": one, "protocol": three, "uri.raw": two}
            buffers["uri"] = uri.normalised(two)
        else:
            self.status = int(two.data)
            buffers = {"response_line": whole, "protocol": one, "stat_code": two}
            buffers |= {"stat_msg": three} if three.data else {}
        if 0 < self.status < 200:
            raise Unsure("an upgrade or an interim response is not modelled")
        named = {f"http.{name}": [value] for name, value in buffers.items()}
        message = Message(title, "http", self._direction, named, doubt=_REST)
        message.offsets = self.start + 1, self.at, len(self._stream.data)
        self.begun = message if is_request else None
        buffers = self._read_headers(whole) | (self._host_buffers(two) if is_request else {})
        if self.method == b"CONNECT":
            buffers |= self._tunnel_buffers(two, named)
        if is_request:
            self._check_length()  # libhtp gives up before the headers are inspected.
        named |= {f"http.{name}": [value] for name, value in buffers.items()}
        named[f"http.{'request' if is_request else 'response'}_header"] = [
            joined([each.name, b": ", each.value]) for each in self._headers.values()
        ]
        head_end = self.at
        self.is_tunnel = method == b"CONNECT" and 200 <= self.status < 300
        if method != b"HEAD" and not self.is_tunnel and (body := self._read_body()).data:
            named |= self._body_buffers(body)
        self.begun, message.doubt = None, ""
        message.raw = self._stream.data[self.start : self.at]
        message.offsets = self.start + 1, head_end, self.at
        return message

    def _tunnel_buffers(self, target: Value, named: dict[str, list[Value]]) -> dict[str, Value]:
        """The hosts of a CONNECT request, whose target is a host and a port, and no URI."""
        del named["http.uri"]
        if not (found := _HOST.fullmatch(target.data)):
            raise Unsure("such a host name is not modelled")
        host = target.part(0, found.end(1))
        host = host._replace(data=host.data.lower())
        return {"host": host, "host.raw": host}

    def _take(self, pattern: re.Pattern[bytes], what: str) -> re.Match[bytes]:
        """Reads past a pattern. Raises `Unsure` if it is not next."""
        if not (found := pattern.match(self._stream.data, self.at, self.at + _LONGEST_LINE)):
            raise Unsure(f"an HTTP message's {what} is irregular or cut short")
        self.at = found.end()
        return found

    def _read_headers(self, line: Value) -> dict[str, Value]:
        """Reads a message's headers, and gives the buffers that are made of them."""
        start, self._headers = self.at, {}
        for _ in range(_MOST_HEADERS):
            if _BLANK.match(self._stream.data, self.at):
                break
            found = self._take(_HEADER, "header")
            name, value = self._stream.part(*found.span(1)), self._unfolded(*found.span(2))
            if earlier := self._headers.get(key := name.data.lower()):
                if key == b"content-length":
                    continue
                if earlier.value.data.count(b", ") > 50:
                    raise Unsure("a header that is repeated so is not modelled")
                name, value = earlier.name, joined([earlier.value, b", ", value])
            self._headers[key] = _Header(name, value)
        if self._take(_BLANK, "header")[0] == b"\n" and self._stream.data.startswith(
            b"\r", self.at
        ):
            raise Unsure("a line that ends in LF and then CR is not modelled")
        names = _OF_HEADERS[self._direction] | _OF_BOTH
        lines = {
            key: joined([name, b": ", value, b"\r\n"])
            for key, (name, value) in self._headers.items()
        }
        buffers = {names[key]: each.value for key, each in self._headers.items() if key in names}
        buffers["header.raw"] = self._stream.part(start, self.at)
        if b"transfer-encoding" in self._headers:
            raw = buffers["header.raw"]
            buffers["header.raw"] = joined([raw, b"\r\n"])._replace(
                whole_to=len(raw.data), cut=_TRAILER
            )
        if lines:
            buffers["start"] = joined([line, b"\r\n", *lines.values(), b"\r\n"])
            listed = (piece for each in self._headers.values() for piece in (each.name, b"\r\n"))
            buffers["header_names"] = joined([b"\r\n", *listed, b"\r\n"])
        else:
            buffers["start"] = joined([line, b"\r\n"])
        header = joined(each for key, each in lines.items() if names.get(key) != "cookie")
        return buffers | ({"header": header} if header.data else {})

    def _unfolded(self, start: int, end: int) -> Value:
        """A header's value, with its continuation lines joined."""
        lines = _LINE.finditer(self._stream.data, start, end)
        value = joined(self._stream.part(*line.span()) for line in lines)
        return value.part(
            len(value.data) - len(value.data.lstrip(b" \t")), len(value.data.rstrip(b" \t"))
        )

    def _host_buffers(self, target: Value) -> dict[str, Value]:
        """The host and the raw host of a request, from its target or its header."""
        stated, header = uri.authority(target), self._headers.get(b"host")
        if not (raw := stated or (header.value if header else None)):
            return {}
        found = _HOST.fullmatch(raw.data)
        doubt = "" if found else "such a host name is not modelled"
        host = raw.part(0, found.end(1)) if found else raw
        # libhtp keeps the capitals of a Host that has a port.
        name = host.data if b":" in raw.data else host.data.lower()
        name = name.lower().rstrip(b".") if stated else name
        host = host._replace(data=name, origins=host.origins[: len(name)], doubt=doubt)
        return {"host": host, "host.raw": host if stated else raw}

    def _header_value(self, name: bytes) -> bytes:
        """A header's value in small letters; empty if there is none."""
        return self._headers[name].value.data.lower() if name in self._headers else b""

    @property
    def _is_chunked(self) -> bool:
        coding = self._header_value(b"transfer-encoding")
        is_listed = b"chunked" in (each.strip() for each in coding.split(b","))
        return is_listed or bool(self.status and b"chunked" in coding.replace(b"\0", b""))

    def _check_length(self) -> None:
        """Raises `Unsure` unless it is plain where the body ends."""
        is_odd = b"content-length" in self._headers
        is_odd &= not _LENGTH.fullmatch(self._header_value(b"content-length"))
        is_odd |= bool(self._header_value(b"transfer-encoding")) and not self.status
        if is_odd and not self._is_chunked:
            raise Unsure("this way of giving a body's length is not modelled")

    def _read_body(self) -> Value:
        if self._is_chunked:
            return self._read_chunks()
        self._check_length()
        length = self._header_value(b"content-length")
        has_length = b"content-length" in self._headers
        if self.status in (204, 304) and not (has_length or b"transfer-encoding" in self._headers):
            return Value(b"")
        start, size = self.at, len(self._stream.data)
        wanted = start + int(length) if length else size if self.status else start
        self.at = min(wanted, size)
        is_cut = wanted > size or (self.status and not length and not self._is_closed)
        return self._stream.part(start, self.at)._replace(cut=_CUT_SHORT if is_cut else "")

    def _read_chunks(self) -> Value:
        """A chunked body, or as much of it as the stream has."""
        chunks, data = list[Value](), self._stream.data
        while self.at < len(data):
            UNLIMITED.check()
            if not (size := int(self._take(_CHUNK, "chunk")[1], 16)):
                self._take(_BLANK, "trailer")
                return joined(chunks)
            chunks.append(self._stream.part(self.at, self.at + size))
            self.at = min(self.at + size, len(data))
            if self.at < len(data):
                self._take(_BLANK, "chunk")
        return joined(chunks)._replace(cut=_CUT_SHORT)

    def _body_buffers(self, body: Value) -> dict[str, list[Value]]:
        body = decompressed(body, self._header_value(b"content-encoding"))
        body = with_limit(body, self._direction)
        if not body.data:
            return {}
        is_a_file = self.status != 206 if self.status else self.method in (b"POST", b"PUT")
        is_plain = is_a_file and not self._header_value(b"content-type").startswith(b"multipart")
        doubt = "the files in such a body are not modelled"
        words = Words(body.data) if self.status != 206 and not body.doubt else None
        file = body if is_plain else body._replace(doubt=doubt, words=words)
        return (
            {"file.data": [file]}
            if self.status
            else {"file.data": [file], "http.request_body": [body]}
        )


class Exchange(NamedTuple):
    """The messages of a stream's two directions, and why the reading ended early if it did."""

    messages: list[Message]
    ends: dict[str, int]  # For each direction: where its last whole message ends.
    is_tunnel: bool = False
    doubt: str = ""
    place: tuple[str, int] = (TO_SERVER, 0)  # Of the doubt.


def read_http(requests: Value, responses: Value, *, is_closed: bool) -> Exchange:
    """Reads requests and their responses in turn, up to a tunnel."""
    asking = HttpReader(requests, TO_SERVER, is_closed=is_closed)
    answering = HttpReader(responses, TO_CLIENT, is_closed=is_closed)
    messages, ends, way = [], {TO_SERVER: 0, TO_CLIENT: 0}, TO_SERVER
    try:
        while not (asking.is_done or answering.is_tunnel):
            way = TO_SERVER
            messages.append(asking.message())
            ends[way], way = asking.at, TO_CLIENT
            if not answering.is_done:
                messages.append(answering.message(asking.method))
                ends[way] = answering.at
            elif asking.method == b"CONNECT" and not asking.is_done:
                raise Unsure("a tunnel that is used before it is granted is not modelled")
        if not (answering.is_done or answering.is_tunnel):
            way = TO_CLIENT
            raise Unsure("a response with no request is not modelled")
    except Unsure as unsure:
        messages += [asking.begun] if asking.begun else []
        # Where the stream ends inside a request's head, no other message can follow.
        is_last = not (responses.data or re.search(rb"\n\s*\n", requests.data[asking.start :]))
        if not (asking.begun and is_last):
            at = (asking if way == TO_SERVER else answering).at
            return Exchange(messages, ends, doubt=str(unsure), place=(way, at))
    return Exchange(messages, ends, answering.is_tunnel)

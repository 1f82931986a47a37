"""The normalised URI, as libhtp makes it under the settings that Suricata ships with."""

import re
from collections.abc import Iterator

from faxp_ls.kinds.signature.traffic.model import Value, joined
from faxp_ls.kinds.signature.traffic.words import Words

_PARTS = re.compile(
    rb"(?:[A-Za-z][\w+.-]*://(?P<host>[^/?#]*))?(?P<path>[^?#]*)(?P<query>\?[^#]*)?(?P<fragment>#.*)?",
    re.S,
)
_ESCAPE = re.compile(rb"%([0-9a-fA-F]{2})|[^%]+|%", re.S)
_PATH_ESCAPE = re.compile(rb"%(?:[uU]00)?([0-9a-fA-F]{2})|[^%]+|%", re.S)
_WIDE = re.compile(rb"%[uU](?!00)[0-9a-fA-F]{4}")
# UTF-8 that is too long, or of a block in which that table has letters or digits.
_NEAR_ASCII = re.compile(rb"[\xc0\xc1\xc4-\xcf\xd2-\xe2\xef\xf0][\x80-\xbf]")
_BEST_FIT = "libhtp maps characters past ASCII in a path by a table that is not modelled"


def normalised(target: Value) -> Value:
    """A request's target as the buffer `http.uri` has it."""
    parts = _PARTS.fullmatch(target.data)
    assert parts is not None
    raw, query, fragment = (
        target.part(*parts.span(name)) if parts[name] else Value(b"")
        for name in ("path", "query", "fragment")
    )
    path = _decoded(raw, _PATH_ESCAPE)
    path = path._replace(data=path.data.replace(b"\\", b"/"))
    whole = joined(
        [_without_dots(path), _decoded(query, _ESCAPE), _decoded(fragment, _PATH_ESCAPE)]
    )
    if not path.data.isascii() or _WIDE.search(raw.data + fragment.data):
        may_be_letters = _WIDE.search(raw.data + fragment.data) or _NEAR_ASCII.search(path.data)
        return whole._replace(doubt=_BEST_FIT, words=None if may_be_letters else Words(whole.data))
    is_odd = not whole.data or (
        not parts["host"] and not raw.data.startswith(b"/") and b":" in target.data
    )
    return whole._replace(doubt="such a request target is not modelled" if is_odd else "")


def authority(target: Value) -> Value | None:
    """The host and the port of an absolute URI."""
    parts = _PARTS.fullmatch(target.data)
    return target.part(*parts.span("host")) if parts and parts["host"] is not None else None


def _decoded(value: Value, escapes: re.Pattern[bytes]) -> Value:
    """A value with its percent escapes decoded."""

    def pieces() -> Iterator[Value]:
        for found in escapes.finditer(value.data):
            piece = value.part(*found.span())
            yield Value(bytes.fromhex(found[1].decode()), piece.origins[:1]) if found[1] else piece

    return joined(pieces()) if b"%" in value.data else value


def _without_dots(path: Value) -> Value:
    """A path with one slash for several, and with `.` and `..` resolved."""
    kept: list[Value] = []
    is_dots = False
    for found in re.finditer(rb"/*?(/?[^/]+)|/*(/)", path.data):
        segment = path.part(*found.span(1 if found[1] else 2))
        if is_dots and not found[1]:
            break  # libhtp loses the slash after the last dots.
        if segment.data == b"/..":
            del kept[-1:]
        if not (is_dots := segment.data.lstrip(b"/") in (b".", b"..")):
            has_slash = kept or path.data.startswith(b"/") or not found.start()
            kept.append(segment if has_slash else segment.part(1))
    return joined(kept)

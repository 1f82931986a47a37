"""Suricata's transforms of a buffer."""

import hashlib
import re
from collections.abc import Callable
from urllib.parse import unquote_to_bytes

from faxp_ls.kinds.signature.reading.keywords import Instance
from faxp_ls.kinds.signature.traffic.model import Value

_TRANSFORMS: dict[str, Callable[[bytes], bytes]] = {
    "dotprefix": lambda data: b"." + data,
    "to_lowercase": bytes.lower,
    "to_uppercase": bytes.upper,
    "strip_whitespace": lambda data: b"".join(data.split()),
    "compress_whitespace": lambda data: re.sub(rb"(\s)\s+", rb"\1", data),
    "url_decode": lambda data: unquote_to_bytes(data.replace(b"+", b" ")),
    "header_lowercase": lambda data: re.sub(
        rb"([^:]*)(:[^\n]*\n?)?", lambda f: f[1].lower() + (f[2] or b""), data
    ),
    "strip_pseudo_headers": lambda data: re.sub(rb"(?m)^:.*\n?", b"", data),
    "to_md5": lambda data: hashlib.md5(data, usedforsecurity=False).digest(),
    "to_sha1": lambda data: hashlib.sha1(data, usedforsecurity=False).digest(),
    "to_sha256": lambda data: hashlib.sha256(data).digest(),
}


def transform_obstacle(instance: Instance) -> str:
    """Names a buffer's first transform that is not modelled; empty if all are."""
    names = (each.name for each in instance.transforms if each.name not in _TRANSFORMS)
    return next((f"the transform {name} is not modelled" for name in names), "")


def transformed(instance: Instance, value: Value) -> Value:
    """The value after those of its transforms that are modelled. None touches an empty one."""
    for name in (
        each.name for each in instance.transforms if each.name in _TRANSFORMS and value.data
    ):
        data = _TRANSFORMS[name](value.data)
        is_kept = len(data) == len(value.data) and not name.startswith(("to_md", "to_sha"))
        origins = value.origins if is_kept else ()
        if name == "dotprefix" and value.origins:
            origins = [-1, *value.origins]
        value = value._replace(data=data, origins=origins)
    return value

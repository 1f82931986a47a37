"""What else Suricata 7 checks as it loads a rule: options that do not inspect, and the whole."""

import re
from collections import Counter

from faxp_ls.kinds.signature.reading import vocabulary as words
from faxp_ls.kinds.signature.reading.header import Header
from faxp_ls.kinds.signature.reading.keywords import (
    Instance,
    Keyword,
    Option,
    OptionEdit,
    Refusal,
    Signature,
)
from faxp_ls.kinds.signature.reading.modifiers import removal
from faxp_ls.kinds.signature.reading.vocabulary import TO_CLIENT, TO_SERVER, Dialect

_DIRECTIONS = {
    TO_SERVER: TO_SERVER,
    "from_client": TO_SERVER,
    TO_CLIENT: TO_CLIENT,
    "from_server": TO_CLIENT,
}
_STATES = (
    {"established", "not_established", "stateless"},
    {"only_stream", "no_stream"},
    {"only_frag", "no_frag"},
)
_ONCE = ("msg", "sid", "rev", "gid", "flow", "dsize", "threshold", "detection_filter")
_NAME = r"[^,\s|]+(?:\s*\|\s*[^,\s|]+)*"
_BYTE = r"(?:25[0-5]|2[0-4]\d|[01]?\d?\d|0x[0-9a-fA-F]{1,2})"
_COUNTS = r"(?:\s*(?:track\s+by_[a-z]+|(?:count|seconds|multiplier)\s+\d+%s)\s*(?:,|\Z)){%s}"
_FORMS = {
    "msg": r'"(?s:.*)"',
    **dict.fromkeys(("sid", "rev"), r'"?0*[1-9]\d{0,9}"?'),
    **dict.fromkeys(("gid", "priority"), r'"?\d{1,10}"?'),
    "classtype": r"[A-Za-z][\w-]*",
    "reference": r'"?[A-Za-z0-9]+"?\s*,\s*\S.*',
    "flowbits": rf"noalert|(?:set|isset|isnotset|unset|toggle)\s*,\s*{_NAME}",
    "threshold": _COUNTS % (r"|type\s+(?:limit|both|threshold|backoff)", "4"),
    "detection_filter": r"(?!.*by_(?:both|rule))" + _COUNTS % ("", "3"),
    **dict.fromkeys(
        ("ttl", "itype", "icode"),
        rf"(?:[<>!]?=?\s*{_BYTE}|({_BYTE})\s*(?:-|<>)\s*(?!\1\Z){_BYTE})",
    ),
    "id": r'"?\d{1,5}"?',
    "flowint": r"[A-Za-z][\w./]+\s*,.*",
}
_VALUES = {name: re.compile(form) for name, form in _FORMS.items()}
_SAME_PROTOCOL = (
    {"http", "http1"},
    {"http", "http2"},
    {"smb", "dcerpc"},
    {"tls", "quic"},
    {"ike", "ikev2"},
    {"dns", "doh2"},
)
_HEXADECIMAL = {
    "tls.cert_serial": (bytes.upper, rb".{1,2}|(?:..:)+.{0,3}", "pairs of digits, with colons"),
    "tls.cert_fingerprint": (bytes.lower, rb"(?:..:){19}..", "20 pairs of digits, with colons"),
    **dict.fromkeys(("ja3.hash", "ja3s.hash"), (bytes.lower, rb".{32}", "a hash of 32 digits")),
}
_WITH_FILES = ("", "http", "http1", "http2", "smtp", "smb", "nfs", "ftp-data")
_BARE = (
    words.WITHOUT_A_VALUE
    | words.CONTENT_BUFFERS.keys()
    | words.STICKY_BUFFERS.keys()
    | words.TRANSFORMS
)
_VALUED = words.MODELLED | words.MODIFIERS | words.OF_THE_TRAFFIC | words.DESCRIPTIVE
_VALUED_TRANSFORMS = ("pcrexform", "xor", "from_base64", "luaxform", "gunzip", "zlib_deflate")


def check_option(signature: Signature, option: Option) -> None:
    """Raises `Refusal` for an option whose value Suricata would not load."""
    name, value = option.name, option.value
    if name in words.WITH_OR_WITHOUT or name in _VALUED_TRANSFORMS:
        pass
    elif name in _BARE:
        if value and not (name in words.STICKY_BUFFERS and value in (TO_SERVER, TO_CLIENT)):
            raise Refusal(f"{name} takes no value", option.span)
    elif name in _VALUED and not value:
        raise Refusal(f"{name} needs a value", option.span)
    if name in _VALUES and not _VALUES[name].fullmatch(value):
        if name == "reference" and not re.match(r'"?\w+"?\s*,', value):
            raise _untyped_reference(signature, option)
        raise Refusal(f"Suricata cannot read this value of {name}", option.span)
    if name in _ONCE and any(other.name == name for other in signature.options[:-1]):
        raise Refusal(f"a rule takes only one {name}", option.span, removal(option))
    if name == "flow":
        given = signature.values("flow")
        groups = (_DIRECTIONS.keys(), *_STATES)
        counts = [sum(word in group for word in given) for group in groups]
        if sum(counts) < len(given) or max(counts) > 1 or len(given) > 3:
            raise Refusal(
                "flow takes one direction, such as to_server, and one state, such as established",
                option.span,
            )


def _untyped_reference(signature: Signature, option: Option) -> Refusal:
    """The error for a reference that does not say what sort it is."""
    written = signature.written(option.value_span)
    number = re.fullmatch(r"(?i)(?:cve[-\s]?)?(\d{4}-\d{4,})", written)
    address = re.sub(r"^(?:url\W)?\s*(?:\w+://)?", "", written)
    typed = f"cve,{number[1]}" if number else f"url,{address}"
    message = f"a reference starts with its type and a comma, and this lacks {typed[:4]}"
    return Refusal(message, option.span, OptionEdit(written, typed, option.value_span, typed))


def protocol_of_condition(option: Option) -> str | None:
    """The protocol whose messages an option tests, perhaps empty; None if it tests no message."""
    if option.name == "app-layer-event" and "." in option.value:
        protocol = option.value.partition(".")[0].strip()
        return protocol if protocol in words.PROTOCOLS else ""
    return words.OF_A_MESSAGE.get(option.name)


def set_protocol(signature: Signature, protocol: str, option: Option) -> None:
    """Notes the protocol that an option implies. Raises `Refusal` if the rule has another."""
    own = signature.protocol
    if (
        protocol
        and own
        and protocol != own
        and {own, protocol} not in _SAME_PROTOCOL
        and signature.dialect is Dialect.SURICATA
    ):
        raise Refusal(f"{option.name} belongs to {protocol}, and the rule to {own}", option.span)
    signature.protocol = own or protocol


def check_signature(signature: Signature, header: Header) -> None:
    """Settles the rule's direction. Raises `Refusal` if its options conflict."""
    stated = (_DIRECTIONS[word] for word in signature.values("flow") if word in _DIRECTIONS)
    signature.direction = next(stated, "")
    if any(each.name in ("http.response_body", "http_server_body") for each in signature.options):
        signature.direction = signature.direction or TO_CLIENT
    _check_variables(signature)
    if signature.dialect is not Dialect.SURICATA:
        return
    options = {option.name: option for option in signature.options}
    if "threshold" in options and "detection_filter" in options:
        raise Refusal("threshold cannot stand with detection_filter", options["threshold"].span)
    if "http.header.raw" in signature.buffers and not signature.direction:
        raise Refusal(
            "http.header.raw needs a direction: add flow:to_server or flow:to_client", None
        )
    carrier = "udp" if header.protocol == "udp" else signature.protocol
    if "file.data" in signature.buffers and carrier not in _WITH_FILES:
        raise Refusal(f"{carrier} has no files for file.data to inspect", None)
    if "ip_proto" in options and not header.protocol.startswith(("ip", "pkthdr")):
        raise Refusal("ip_proto needs the protocol ip in the header", options["ip_proto"].span)
    _check_packet_keywords(signature, header)
    for instance in signature.instances:
        if header.arrow != "=>":
            _check_direction(signature, instance)
        _check_size(instance)
        for keyword in instance.keywords:
            _check_case(signature, instance, keyword)
            if keyword.content and instance.buffer in _HEXADECIMAL and not instance.transforms:
                _read_hexadecimal(instance.buffer, keyword)


def is_of_packets(signature: Signature, header: Header) -> bool:
    """Whether Suricata tries a signature only on single packets."""
    has_own = any(
        option.name in words.OF_A_PACKET or option.name == "dsize" for option in signature.options
    )
    return has_own or header.protocol == "tcp-pkt" or "no_stream" in signature.values("flow")


def _check_packet_keywords(signature: Signature, header: Header) -> None:
    """Raises `Refusal` for a test of single packets beside a buffer or a stream."""
    buffer = next(
        (each for each in signature.buffers if each in words.BUFFERS and each != "base64_data"),
        None,
    )
    of_messages = (o.name for o in signature.conditions if protocol_of_condition(o) is not None)
    buffer = buffer or next(of_messages, None)
    of_a_stream = header.protocol == "tcp-stream" or "only_stream" in signature.values("flow")
    if (buffer or of_a_stream) and is_of_packets(signature, header):
        option = next(
            (o for o in signature.options if o.name in words.OF_A_PACKET | {"dsize"}), None
        )
        own = option.name if option else "a test of single packets"
        raise Refusal(
            f"{own} cannot stand with {buffer or 'a test of the stream'}",
            option.span if option else None,
        )


def _check_direction(signature: Signature, instance: Instance) -> None:
    """Raises `Refusal` for a buffer that the rule's direction does not have."""
    own = words.BUFFERS[instance.buffer].direction if instance.buffer in words.BUFFERS else ""
    if own and signature.direction not in ("", own):
        message = f"{instance.buffer} is only seen {own}, and the rule is {signature.direction}"
        raise Refusal(message, instance.keywords[0].span)
    signature.direction = signature.direction or own


def _check_variables(signature: Signature) -> None:
    """Raises `Refusal` for a variable that is used before it is set."""
    known: set[object] = set()
    for keyword in sorted(signature.keywords, key=lambda each: each.span):
        read = keyword.byte_field
        used = [*keyword.numbers.values(), *((read.size, read.offset, read.value) if read else ())]
        if name := next(
            (each for each in used if isinstance(each, str) and each not in known), None
        ):
            raise Refusal(f"no byte_extract before this sets the variable {name}", keyword.span)
        known.add(read and read.variable)


def _check_size(instance: Instance) -> None:
    """Raises `Refusal` if the contents of the first chain cannot fit the stated size."""
    contents = [keyword for keyword in instance.keywords if keyword.name == "content"]
    for size in [keyword for keyword in instance.keywords if keyword.sizes][:1]:
        if size.sizes[1:] and size.name != "dsize":
            continue
        if "=" in size.option.value.lstrip("=") and size.name != "urilen":
            continue
        # Suricata counts the bound in.
        most = size.sizes[0].stop - 1 + bool(re.search("<(?!=)|[-!]", size.option.value))
        longest = max((len(each.content) for each in contents), default=0)
        if (needed := longest if size.name == "urilen" else _bytes_needed(contents)) > most:
            message = f"the contents need {needed} bytes, more than {size.name}:{size.option.value}"
            raise Refusal(message, size.span)


def _bytes_needed(contents: list[Keyword]) -> int:
    """The least length of a buffer for these contents, as Suricata counts it."""
    total = offset = reach = 0
    for keyword in contents[:1] + [each for each in contents[1:] if each.is_relative]:
        given = Counter({name: n for name, n in keyword.numbers.items() if isinstance(n, int)})
        if keyword.negated and keyword is not contents[0]:
            reach = max(reach, total + given["distance"] + given["within"])
        else:
            total += len(keyword.content) + given["distance"]
            offset = max(offset, given["offset"])
    return max(total + offset, reach)


def _read_hexadecimal(buffer: str, keyword: Keyword) -> None:
    """Puts a content in its buffer's case, as Suricata does. Raises `Refusal` for a wrong form."""
    in_its_case, form, wanted = _HEXADECIMAL[buffer]
    if not re.fullmatch(form, keyword.content, re.DOTALL):
        raise Refusal(f"a content of {buffer} is {wanted}", keyword.span)
    keyword.content = in_its_case(keyword.content)


def _check_case(signature: Signature, instance: Instance, keyword: Keyword) -> None:
    """Raises `Refusal` for a content that its buffer cannot hold, by case or by spaces."""
    content, value = keyword.content, keyword.option.value_span
    transforms = {each.name for each in instance.transforms}
    if instance.buffer == "http.host" and not transforms:
        if nocase := keyword.modifiers.get("nocase"):
            raise Refusal(
                "http.host is in small letters, and takes no nocase", nocase.span, removal(nocase)
            )
        if content != content.lower():
            small = signature.written(value).lower()
            fix = (
                OptionEdit(signature.written(value), small, value, small)
                if "|" not in small
                else None
            )
            raise Refusal(
                "http.host is in small letters, so its content can have no capitals",
                keyword.span,
                fix,
            )
        body = re.sub(r"\\[xu]\w\w|\\Q|\\.", "", signature.text[slice(*keyword.body)])
        if "W" in keyword.flags and "i" not in keyword.flags and body != body.lower():
            raise Refusal(
                "http.host is in small letters, so its pcre can have no capitals", keyword.span
            )
    if instance.buffer == "http.method" and content != content.strip(b" \t"):
        raise Refusal("a content of http.method cannot start or end with a space", keyword.span)
    impossible = {
        "to_lowercase": content.lower(),
        "to_uppercase": content.upper(),
        "strip_whitespace": b"".join(content.split()),
    }
    for name in transforms & impossible.keys():
        if impossible[name] != content:
            raise Refusal(f"after {name} the buffer cannot hold this content", keyword.span)

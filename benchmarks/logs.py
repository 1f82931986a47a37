"""Log patterns of the sort that grok expands to, with lines for them."""

from collections.abc import Iterator

_OCTET, _HEX = r"(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)", "[0-9A-Fa-f]{1,4}"
_V4 = rf"{_OCTET}(?:\.{_OCTET}){{3}}"
_V6 = "|".join(
    rf"(?:{_HEX}:){{{n}}}(?:(?::{_HEX}){{1,{7 - n}}}|(?::{_HEX}){{0,{6 - n}}}:{_V4}|:)"
    for n in range(6, 0, -1)
)
_HOST = rf"(?:{_V6}|(?<!\d){_V4}(?!\d)|\b[0-9A-Za-z][\w-]{{0,62}}(?:\.[0-9A-Za-z][\w-]{{0,62}})*\b)"
_NUMBER, _QUOTED = r"[+-]?(?:\d+(?:\.\d+)?|\.\d+)", r'"(?:\\.|[^\\"])*"'
LOG_PATTERN = (
    rf"{_HOST} [\w.-]+ [\w.-]+ \[\d\d?/(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)/\d{{4}}"
    rf':[0-2]\d:[0-5]\d:[0-6]\d [+-]\d+\] "(?:(\w+) (\S+)(?: HTTP/{_NUMBER})?|(.*?))" {_NUMBER} '
    rf"(?:{_NUMBER}|-) {_QUOTED} {_QUOTED} upstream={_HOST}:\d+ via={_HOST} rt={_NUMBER}"
)
LOG_LINE = (
    '192.0.2.44 - guest [10/Oct/2023:13:55:36 -0700] "GET /shop/garden-tools/offer/long-handled-'
    'rake?utm_source=newsletter&utm_medium=email&id=123456789 HTTP/1.1" 200 2326 "https://www.'
    'example.com/start/page/index.html?from=searches" "Mozilla/5.0 (Windows NT 10.0; Win64; x64) '
    'AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120.0.0.0 Safari/537.36" '
    "upstream=2001:db8::1:8080 via=edge-7.example.net rt=0.1234"
)
LOG_DAMAGE = (
    ("Oct", "Okt"),
    ("upstream", "backend"),
    (" 200 ", " OK "),
    ("guest", "gu@st"),
    ("rt=0.1234", "rt=-"),
    (" via=edge-7.example.net", ""),
    ("13:55", "13.55"),
    ('" upstream', '" cache=HIT upstream'),
)

_NAME = r"[0-9A-Za-z][\w-]*(?:\.[0-9A-Za-z][\w-]*)*"
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_SYSLOG = rf"^{_MONTH} +\d\d? [0-2]\d:[0-5]\d:[0-6]\d {_NAME} "
_LOGIN = (
    "Oct 10 13:55:36 edge-7.example.net sshd[2326]: Failed password for invalid user guest "
    "from 192.0.2.44 port 50122 ssh2"
)
_FIREWALL = (
    "Oct 10 13:55:36 edge-7.example.net kernel: [UFW BLOCK] IN=eth0 OUT= SRC=192.0.2.44 "
    "DST=198.51.100.7 LEN=60 TOS=0x00 TTL=52 ID=2326 PROTO=TCP SPT=50122 DPT=8080 USER=guest"
)


def log_cases() -> Iterator[tuple[str, str]]:
    """Patterns of 300 to 3,000 characters, each with its line: whole, and damaged in each way."""
    one_host = LOG_PATTERN.partition(" upstream=")[0]
    for pattern, line in (
        (
            rf"{_SYSLOG}sshd\[\d+\]: (?:Failed|Accepted) (?:password|publickey) for "
            rf"(?:invalid user )?[\w.-]+ from {_V4} port \d+ ssh2$",
            _LOGIN,
        ),
        (
            rf"{_SYSLOG}kernel: \[UFW \w+\] IN=\w* OUT=\w* SRC={_V4} DST={_V4} LEN=\d+ "
            r"TOS=0x[0-9A-F]{2} TTL=\d+ ID=\d+ PROTO=(?:TCP|UDP) SPT=\d+ DPT=\d+ USER=\w+$",
            _FIREWALL,
        ),
        ("^" + LOG_PATTERN.replace(_HOST, rf"(?:{_V4}|[\w.:-]+)") + "$", LOG_LINE[:-1]),
        (one_host, LOG_LINE.partition(" upstream=")[0]),
    ):
        lines = [line, *(line.replace(*damage) for damage in LOG_DAMAGE)]
        yield from ((pattern, each) for each in dict.fromkeys(lines) if len(each) <= 400)

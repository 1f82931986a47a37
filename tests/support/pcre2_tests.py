"""Reads the output of `pcre2test`, which holds each pattern and subject with its result."""

import re

_ESCAPES = dict(zip(b"abefnrtv", b"\a\b\x1b\f\n\r\t\v", strict=True))
_PATTERN = re.compile(rb"/((?:\\.|[^\\/])*)/(\\?)([^\n]*)\n", re.S)
_ESCAPE = re.compile(rb"\\(?:x\{(\w+)\}|x([0-9a-fA-F]{1,2})|o\{(\d+)\}|([0-7]{1,3})|(.?))", re.S)


def cases(output):
    """Each pattern, its flags, and its subjects with their verdicts."""
    at = 0
    while (at := output.find(b"\n/", at) + 1) > 0:
        written = _PATTERN.match(output, at)
        lines = re.split(rb"\n[ \t]*\n", output[written.end() - 1 :], maxsplit=1)[0]
        at = written.end() - 1 + len(lines)
        pattern, modifiers = written[1] + written[2], written[3].decode().strip().split(",")
        if "hex" in modifiers:
            pattern = bytes.fromhex(pattern.decode())
        flags = "".join(each for each in modifiers if re.fullmatch("[imsxg]+", each))
        flags = flags.replace("g", "") + "J" * ("dupnames" in modifiers)
        results = re.findall(rb"\n(?!\\= )([^\n]*)\n( 0:|No match)", lines)
        subjects = [(line.strip(), result == b" 0:") for line, result in results]
        yield (
            pattern,
            flags,
            [(_subject(s), v) for s, v in subjects if not re.match(rb"\d+[:+]", s)],
        )


def _subject(line):
    def character(escape):
        if escape[5] is not None:
            return bytes(_ESCAPES.get(byte, byte) for byte in escape[5])
        hexadecimal = escape[1] or escape[2]
        return bytes([int(hexadecimal, 16) if hexadecimal else int(escape[3] or escape[4], 8)])

    repeated = re.sub(rb"\\\[(.*?)\]\{(\d+)\}", lambda run: run[1] * int(run[2]), line)
    return _ESCAPE.sub(character, repeated)

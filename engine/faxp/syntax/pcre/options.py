"""Reading `(?i)` and its kin, and the settings at the start of a pattern."""

import re

from faxp.syntax.pcre.sets import Flags
from faxp.syntax.release_marks import Mark
from faxp.syntax.scanner import Scanner

LETTERS = "imsxnJUADu"

_OPTION = r"a[DSWPT]?|xx?|[iJmnrsU]"
_INLINE = re.compile(rf"(\^?)((?:{_OPTION})*+)(?:(-)((?:{_OPTION})*+))?([:)])")
_IMPLIED = {"a": "aD aS aW aP aT", "aP": "aP aT", "xx": "x xx"}
_AT_START = re.compile(r"\(\*(?:([A-Z_]+)|LIMIT_(?:DEPTH|HEAP|MATCH|RECURSION)=[0-9]+)\)")
_AS_FLAGS = {"UCP": "u", "CASELESS_RESTRICT": "r", "BSR_ANYCRLF": "crlf"}
_HARMLESS = "LF BSR_UNICODE NO_AUTO_POSSESS NO_DOTSTAR_ANCHOR NO_JIT NO_START_OPT"
_NOT_MODELLED = "CR CRLF ANY ANYCRLF NUL NOTEMPTY NOTEMPTY_ATSTART TURKISH_CASING"


def read_inline_options(scanner: Scanner, flags: Flags, start: int) -> tuple[Flags, bool]:
    """The flags after `(?i)` or `(?i-s:`, and whether they are for a group."""
    written = scanner.match(_INLINE)
    if not written or (written[1] and written[3]):
        scanner.take()
        raise scanner.error("PCRE has no group that starts like this", start)
    if Mark.PCRE_BEFORE_10_43 in flags and re.search("[ar]", written[0]):
        raise scanner.error("the options a and r need PCRE2 10.43", start)
    on, off = _options(written[2]), _options(written[4] or "")
    if written[1]:
        flags -= {*"imnrsx", "xx"}
    if "x" in off or ("x" in on and "xx" not in on):
        off.add("xx")
    return (flags | on) - off, written[5] == ":"


def read_start_setting(scanner: Scanner, flags: Flags, *, is_bytes: bool) -> Flags | str | None:
    """The new flags; or a setting that is not modelled; or None if none comes next."""
    start = scanner.at
    written = scanner.match(_AT_START)
    name = written and (written[1] or "LIMIT")
    if name in _AS_FLAGS:
        return flags | {_AS_FLAGS[name]}
    if name in _HARMLESS.split() or (name == "UTF" and not is_bytes):
        return flags - {"crlf"} if name == "BSR_UNICODE" else flags
    if written and name in (*_NOT_MODELLED.split(), "UTF", "LIMIT"):
        return written[0] + (" in a byte rule" if name == "UTF" else "")
    scanner.at = start
    return None


def _options(letters: str) -> set[str]:
    written = re.findall(_OPTION, letters)
    return {flag for option in written for flag in _IMPLIED.get(option, option).split()}

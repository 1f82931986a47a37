"""Whose rules a file holds: as it says above its first rule, or else as they look."""

import re
from collections.abc import Iterator

from faxp.errors import Span
from faxp_ls.document.diagnostic import Diagnostic, syntax_error
from faxp_ls.document.lines import Lines
from faxp_ls.formats.comments import A_TEST
from faxp_ls.kinds.signature.reading.vocabulary import ACTIONS, PROTOCOLS, TRANSPORTS, Dialect

_STATED = re.compile(
    r"(?:\A|(?<=[\r\n]))[ \t\ufeff]*#[ \t]*dialect[ \t]*:[ \t]*([\w-]+(?: \d)?)[ \t]*(?![^\r\n])",
    re.IGNORECASE,
)
_ABOVE = re.compile(r"(?:[\s\ufeff]++|#[^\r\n]*+)*+")
# One rule that only this engine would take settles it for the file.
_SIGNS = {
    Dialect.SNORT3: (
        r'content:\s*!?"(?:\\.|[^"\\\r\n])*+",\s*(?:nocase|offset|depth|distance|within|fast_pattern)\b',
        r"; (?:service|bufferlen|http_param|http_(?:raw_)?(?:uri|header)):",
        r"\n(?:alert|drop|block) \w+\s*\(",
    ),
    Dialect.SNORT2: (
        r"; (?:sd_pattern|protected_content|resp|react|logto|session|file_type|http_encode):",
    ),
}
# The start of a rule, or what only a rule or its test has. A comment may start as a rule does.
_SIGNATURE = re.compile(
    rf"(?:\A|[\r\n])[ \t\ufeff]*+(?:{'|'.join(sorted(ACTIONS))}|block|log|sdrop)[ \t]++"
    rf"(?:(?:{'|'.join(sorted(TRANSPORTS | PROTOCOLS))})(?![\w.:-])|\w*+\s*+\(\s*+\w++\s*+[:;])"
    r"|[ \t](?:->|<>)[ \t]++[^\s(]++[ \t]++[^\s(]++\s*+\("
    r'|[(;]\s*+(?:sid\s*+:\s*+\d++|(?:msg|content|pcre)\s*+:\s*+"[^"\r\n]*+")\s*+[;)]'
    rf"|#[ \t]*+{A_TEST}"
)
_SAMPLED = 1_000_000


def _dialect_comment(text: str) -> re.Match[str] | None:
    """The `# dialect:` comment above a file's first rule, if there is one."""
    above = _ABOVE.match(text)
    return _STATED.search(text, 0, above.end() if above else 0)


def _dialect_name(found: re.Match[str]) -> str:
    return re.sub(r"[ -]", "", found[1].lower())


def dialect_of(lines: Lines) -> Dialect:
    if (stated := _dialect_comment(lines.text)) and _dialect_name(stated) in list(Dialect):
        return Dialect(_dialect_name(stated))
    # The signs show early in a file, and searching all of a large one would be felt.
    sample = "\n" + lines.text[:_SAMPLED]
    for dialect, signs in _SIGNS.items():
        for found in (found for sign in signs for found in re.finditer(sign, sample)):
            start = lines[lines.locate(found.end() - 2)[0]].start
            if not lines.text[start : start + 80].lstrip().startswith("#"):
                return dialect
    return Dialect.SURICATA


def has_signatures(text: str) -> bool:
    """Whether a `.rules` file is for Suricata or Snort, and not for Firebase, udev or their like.

    One with only comments may yet become so.
    """
    sample = text[:_SAMPLED]
    return bool(_ABOVE.fullmatch(sample) or _SIGNATURE.search(sample) or _dialect_comment(sample))


def unknown_dialect(lines: Lines) -> Iterator[Diagnostic]:
    """The error for a `# dialect:` comment that names none."""
    if (stated := _dialect_comment(lines.text)) and _dialect_name(stated) not in list(Dialect):
        yield syntax_error(Span(*stated.span(1)), f"the dialect is one of {', '.join(Dialect)}")

"""The rules of a `.rules` file. Their options are read only when something asks."""

import re
from bisect import bisect_right

from faxp.errors import Span
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.lines import Lines
from faxp_ls.formats.literals import Literal, Part
from faxp_ls.formats.model import SIGNATURE, SNORT3, Document, Problem, Rule, RuleSpec, Section
from faxp_ls.formats.signatures.strings import PAYLOAD_STRINGS
from faxp_ls.formats.traced import VERBATIM, Traced

_START = re.compile(r"[\s\ufeff]*+(?P<header>\w+\b[^(#\r\n]*)")
_DIRECTIVE = re.compile(r"(?:include|config|var|ipvar|portvar|preprocessor|threshold|suppress)\b")
_CONTINUATION = re.compile(r"(\\[ \t]*(?:\r\n?|\n))")
_SID = re.compile(r"\bsid\s*:\s*(\d+)")
# One rule that only Snort 3 would take settles it for the file.
_SNORT3_SIGNS = [
    re.compile(r'",\s*(?:nocase|offset|depth|distance|within|fast_pattern)\b'),
    re.compile(r"; (?:service|bufferlen|http_(?:raw_)?(?:uri|header)):"),
    re.compile(r"\n(?:alert|drop|block) \w+\s*\("),
]


def read_signatures(lines: Lines) -> Document:
    text, section = lines.text, Section(None, Span(0, 0))
    signs = (found.end() - 1 for sign in _SNORT3_SIGNS for found in sign.finditer("\n" + text))
    in_rules = (at for at in signs if _START.match(text, lines[lines.locate(at)[0]].start))
    flavor = SNORT3 if any(in_rules) else SIGNATURE
    comments = CommentTests(lines, "#", PAYLOAD_STRINGS, buffers=True)
    line = 0
    while line < len(lines):
        start = _START.match(text, *lines[line])
        if start and not _DIRECTIVE.match(start["header"]):
            line = _last_line(lines, line)
            span = Span(start.start("header"), lines[line].end)
            section.rules.append(_rule(text, span, flavor, comments.problems))
        line += 1

    starts = [rule.span.start for rule in section.rules]
    for found in re.finditer(rf"(?m)^[ \t]*({comments.opening})", text):
        span = Span(found.start(1), lines[lines.locate(found.start(1))[0]].end)
        index, above = bisect_right(starts, span.start) - 1, comments.code_line_above(span)
        owner: Rule | Section = section.rules[index] if index >= 0 else section
        between = text[owner.span.end : span.start]
        if index >= 0 and re.search(
            r"(?m)^[ \t]*#+[ \t]*(?:alert|drop|pass|reject\w*|block) \w+ ", between
        ):
            continue  # Its rule is commented out.
        is_below = index < 0 or above == lines.locate(owner.span.end)[0]
        comments.read(span, above, [(owner, None)] * is_below)
    return Document(
        [section], comments.problems, is_guest=True, comment=("# ", ""), strings=PAYLOAD_STRINGS
    )


def _last_line(lines: Lines, first: int) -> int:
    """A backslash continues a rule; in Snort 3 an open parenthesis does too."""
    line = first
    while line + 1 < len(lines):
        written, following = (lines.text[slice(*lines[at])].strip() for at in (line, line + 1))
        starts_another = re.match(r"(?:alert|drop|pass|reject\w*|block|log) |#|$", following)
        if not written.endswith("\\") and (written.endswith(")") or starts_another):
            break
        line += 1
    return line


def _rule(text: str, span: Span, flavor: str, problems: list[Problem]) -> Rule:
    opener, closer = text.find("(", *span), text.rfind(")", *span)
    sid = _SID.search(text, *span)
    name_span = Span(*sid.span()) if sid else Span(span.start, max(opener, span.start + 1))
    rule = Rule(
        f"sid:{sid[1]}" if sid else "(no sid)", span, name_span, flaw="the rule is malformed"
    )
    if not 0 <= opener < closer or text[closer + 1 : span.end].strip()[:1] not in ("", "#"):
        problems.append(
            Problem(span, "syntax", "a rule is a header, and then its options in parentheses")
        )
        return rule
    written = text[opener + 1 : closer]
    split = _CONTINUATION.split(written) if "\n" in written or "\r" in written else [written]
    parts = tuple(Part(each, "" if at % 2 else each) for at, each in enumerate(split))
    rule.pattern = Traced.of(Literal(Span(opener + 1, closer), "", "", parts, VERBATIM))
    rule.spec = RuleSpec(rule.pattern.text, flavor, "", "b", None)
    return rule

"""The rules of a `.rules` file. Their options are read only when something asks."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Hashable

from faxp.budget import UNLIMITED, watched
from faxp.errors import Span
from faxp_ls.document.diagnostic import Diagnostic, syntax_error
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Document, RuleDef, Section
from faxp_ls.document.workspace import Home
from faxp_ls.formats.chunks import Chunk, ChunkBoundaries, chunks_from
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.signatures.dialects import dialect_of, has_signatures, unknown_dialect
from faxp_ls.formats.signatures.strings import PAYLOAD_STRINGS
from faxp_ls.kinds.signature.kind import SIGNATURE
from faxp_ls.kinds.signature.reading.vocabulary import Dialect
from faxp_ls.kinds.signature.spec import SignatureRule

_START = re.compile(r"[\s\ufeff]*+(?P<header>\w+\b[^(#\r\n]*)")
_ACTION = r"(?:alert|drop|pass|reject\w*|block|log) "
_RULE = re.compile(rf"{_ACTION}[ \t]*\w[^\r\n]*")
_NEXT_RULE = re.compile(rf"\n({_RULE.pattern})")
_DISABLED = re.compile(rf"[\r\n][ \t]*+#++[ \t]*+(?={_ACTION}\w+ [^\r\n]*?(?:[(\\]|->|<>))")
_OF_A_CAPTURE = re.compile(r"""pcap[ \t]*:[ \t]*\w*["']""", re.IGNORECASE)
_DEPENDS = re.compile(r"bits\s*:\s*is|bypass\s*;|^[ \t\ufeff]*(?:pass|drop|reject)", re.MULTILINE)
_DIRECTIVE = re.compile(r"(?:include|config|var|ipvar|portvar|preprocessor|threshold|suppress)\b")


def split_signatures(lines: Lines) -> list[Chunk]:
    """Cuts a `.rules` file into chunks that can be read alone."""
    if not has_signatures(lines.text):
        return [Chunk(Span(0, len(lines.text)), None)]
    text, dialect, boundaries = lines.text, dialect_of(lines), ChunkBoundaries()
    rules = (
        found
        for found in watched(_NEXT_RULE.finditer(text))
        if not _is_continued(lines, lines.locate(found.start())[0])
    )
    starts: list[tuple[int, Hashable]] = [(0, dialect)]
    # A test above the first rule is one of all of them.
    top = _RULE.match(text) or next(rules, None)
    is_whole = top and re.compile(_comments(lines).opening).search(text, 0, top.start())
    # In a capture, one rule may set a flowbit for another, or pass or drop a flow.
    is_whole = is_whole or (_OF_A_CAPTURE.search(text) and _DEPENDS.search(text))
    if top and not is_whole:
        starts += ((each.start(1), dialect) for each in rules if boundaries.cuts_before(each[1]))
    return chunks_from(starts, len(text))


def read_signatures(lines: Lines, chunk: Chunk | None = None, home: Home | None = None) -> Document:
    """The rules and the tests of a chunk, or else of the whole file."""
    text, section, comments = lines.text, Section(SIGNATURE, None, Span(0, 0)), _comments(lines)
    whole, dialect = chunk or (
        Span(0, len(text)),
        dialect_of(lines) if has_signatures(text) else None,
    )
    if not isinstance(dialect, Dialect):
        return Document([], is_guest=True, passed_over="it holds no Suricata or Snort rules")
    comments.home = home
    if whole.start == 0:
        comments.diagnostics += unknown_dialect(lines)
    line, last = lines.locate(whole.start)[0], lines.locate(max(whole.end - 1, 0))[0]
    while line <= last:
        UNLIMITED.check()
        start = _START.match(text, *lines[line])
        if start and not _DIRECTIVE.match(start["header"]):
            line = _last_line(lines, line)
            span = Span(start.start("header"), lines[line].end)
            section.rules.append(_rule_at(text, span, dialect, comments.diagnostics))
        line += 1

    for rule in section.rules:
        if isinstance(rule, SignatureRule):
            rule.neighbours = section.rules
    starts = [rule.span.start for rule in section.rules]
    openings = list(watched(re.compile(comments.opening).finditer(text, *whole)))
    end = openings[-1].start() if openings else whole.start
    disabled = [found.end() for found in watched(_DISABLED.finditer(text, whole.start, end))]
    for found in watched(openings):
        own_line = lines[lines.locate(found.start())[0]]
        span = Span(found.start(), own_line.end)
        if text[own_line.start : span.start].strip():
            continue
        index, above = bisect_right(starts, span.start) - 1, comments.code_line_above(span)
        owner: RuleDef | Section = section.rules[index] if index >= 0 else section
        # A rule that is commented out may stand between the test and the rule above.
        if index >= 0 and bisect_left(disabled, owner.span.end) < bisect_left(disabled, span.start):
            continue
        is_below = index < 0 or above == lines.locate(owner.span.end)[0]
        comments.read(span, above, [(owner, None)] if is_below else [])
    return Document(
        [section], comments.diagnostics, is_guest=True, comment=("# ", ""), strings=PAYLOAD_STRINGS
    )


def read_rules(lines: Lines, dialect: str | None) -> list[RuleDef]:
    """All the rules of a file, in the named dialect or else in the file's own."""
    chosen = Dialect(dialect) if dialect else dialect_of(lines)
    return read_signatures(lines, Chunk(Span(0, len(lines.text)), chosen)).rules


def _comments(lines: Lines) -> CommentTests:
    return CommentTests(lines, "#", PAYLOAD_STRINGS, targets=True)


def _is_continued(lines: Lines, line: int) -> bool:
    return lines.text[slice(*lines[line])].rstrip().endswith("\\")


def _last_line(lines: Lines, first: int) -> int:
    """The line on which a rule ends. A backslash continues it, as does an open parenthesis."""
    line = first
    while line + 1 < len(lines) and lines.text[lines[line].end - 1] != ")":
        written, following = (lines.text[slice(*lines[at])].strip() for at in (line, line + 1))
        starts_another = re.match(f"{_ACTION}|#|$", following)
        if not _is_continued(lines, line) and (written.endswith(")") or starts_another):
            break
        line += 1
    return line


def _rule_at(text: str, span: Span, dialect: Dialect, diagnostics: list[Diagnostic]) -> RuleDef:
    """The rule in a span. A malformed one also adds its error to `diagnostics`."""
    opener, closer = text.find("(", *span), text.rfind(")", *span)
    if 0 <= opener < closer and text[closer + 1 : span.end].strip()[:1] in ("", "#"):
        return SignatureRule(SIGNATURE, text, span, Span(opener + 1, closer), dialect)
    diagnostics.append(
        syntax_error(span, "a rule is a header, and then its options in parentheses")
    )
    return RuleDef(SIGNATURE, "(malformed)", span, span, flaw="the rule is malformed")

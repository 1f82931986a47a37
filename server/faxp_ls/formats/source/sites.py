"""The places where code makes or uses a regex."""

import re
from typing import NamedTuple

from tree_sitter import Node

from faxp.errors import Span
from faxp_ls.document.literals import Literal
from faxp_ls.document.model import OPEN_COUNT, OpenCounts, RuleDef, RuleSpec, Use
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.syntax import Syntax

_LONGEST_EXCERPT = 30
_LONGEST_NAME = 30
_COUNT = re.compile(rf"(?<!\\)(?<!\\[pPNux])\{{(?:\d*|{OPEN_COUNT})(?:,(?:\d*|{OPEN_COUNT}))?\}}")


class Site(NamedTuple):
    """Where a rule is made or used, in this mode, and perhaps on a literal."""

    node: Node
    rule: RuleDef
    mode: str
    subject: Literal | None = None
    call: Span | None = None  # The name of the function, where another would give another mode.
    passed: Span | None = None  # Where the subject is passed.
    use: Use | None = None
    is_use: bool = True  # It is matched here, and not only compiled.
    is_mode_assumed: bool = False


def run_time_flaw(syntax: Syntax, unknown: Unknown, why: str = "is only known at run time") -> str:
    """Says why a pattern cannot be worked out."""
    if syntax.is_damaged(unknown.node):
        return "the pattern's line is malformed"
    written = " ".join(syntax.written(unknown.node).split())
    excerpt = written if len(written) <= _LONGEST_EXCERPT else written[:_LONGEST_EXCERPT] + "…"
    return f"the pattern depends on {excerpt}, which {why}"


def rule_name(syntax: Syntax, named: Node) -> tuple[str, Span]:
    """The start of a node's text as the name of a rule, and where that stands."""
    whole = syntax.span(named)
    span = Span(whole.start, min(whole.end, whole.start + _LONGEST_NAME))
    name = syntax.text[slice(*span)]
    return (name if span == whole else name + "…"), span


def open_counts(pattern: MappedText, spec: RuleSpec) -> OpenCounts | None:
    """A pattern that was read with its run-time parts left open, if each is a number in a count."""
    rest = _COUNT.sub("", pattern.text)
    return (
        OpenCounts(pattern, spec) if OPEN_COUNT in pattern.text and OPEN_COUNT not in rest else None
    )

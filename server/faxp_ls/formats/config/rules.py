"""A rule that has no name but its pattern."""

from faxp.errors import Span
from faxp_ls.document.model import RuleDef, RuleSpec
from faxp_ls.document.source_map import MappedText
from faxp_ls.kinds.regex.kind import REGEX

_LONGEST_NAME = 30


def pattern_rule(pattern: MappedText, spec: RuleSpec, span: Span) -> RuleDef:
    text = pattern.text
    name = text if len(text) <= _LONGEST_NAME else text[:_LONGEST_NAME] + "…"
    name_span = Span(span.start, min(span.end, span.start + _LONGEST_NAME))
    return RuleDef(REGEX, name, span, name_span, spec, pattern=pattern)

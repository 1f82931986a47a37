"""Any stretch of any text, taken for a regex."""

from faxp.errors import Span
from faxp_ls.document.model import RuleDef
from faxp_ls.document.source_map import MappedText
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.spec import RegexSpec


def lone_rule(
    pattern: MappedText, span: Span, flavor: str, mode: str, flags: str, alphabet: str | None = None
) -> RuleDef:
    """A rule for a pattern that is selected in a text, or given on the command line."""
    spec = RegexSpec(pattern.text, flags, alphabet, flavor=flavor, mode=mode)
    return RuleDef(REGEX, "the pattern", span, span, spec, pattern=pattern)

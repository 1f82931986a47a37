"""Any stretch of any text, taken for a regex."""

from faxp.errors import Span
from faxp_ls.document.model import RuleDef
from faxp_ls.document.source_map import MappedText, as_written
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.spec import RegexSpec


def lone_rule(
    text: str, span: Span, flavor: str, mode: str, flags: str, alphabet: str | None = None
) -> RuleDef:
    """A rule for a pattern that is selected in a text, or given on the command line."""
    pattern = MappedText.of(as_written(text, span))
    spec = RegexSpec(pattern.text, flags, alphabet, flavor=flavor, mode=mode)
    return RuleDef(REGEX, "the pattern", span, span, spec, pattern=pattern)

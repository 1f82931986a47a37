"""The rules of nginx and Apache, whose tests are URLs."""

import re
from collections.abc import Iterator
from dataclasses import replace

from faxp.errors import Span
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, QuickFix, Severity
from faxp_ls.document.model import RuleDef
from faxp_ls.document.source_map import Replacement
from faxp_ls.formats.config.apache import Sections
from faxp_ls.formats.config.nginx import directives
from faxp_ls.formats.config.rules import pattern_rule
from faxp_ls.kinds.regex.request_paths import RequestPath
from faxp_ls.kinds.regex.tool_spec import ToolSpec

_KEEPS_SLASHES = re.compile(r"(?m)^[ \t]*+merge_slashes[ \t]+off\b")
_CUT = "nginx ends a word at {, so it refuses this directive: put the pattern in quotes"


def nginx_rules(text: str) -> Iterator[tuple[RuleDef, Diagnostic | None]]:
    """Each rule, with the fault that keeps nginx from reading it."""
    request = RequestPath("nginx", is_rooted=True, merges_slashes=not _KEEPS_SLASHES.search(text))
    for pattern, flags, span, end, cut_word in directives(text):
        spec = ToolSpec(pattern.text, "b" + flags, flavor="pcre", request=request)
        rule = pattern_rule(pattern, spec, span)
        # Tests follow a directive's last line, unless that is only the brace of its block.
        rest = text[span.end : end]
        if re.search(r"[\r\n]", rest) and rest.endswith(";") and "#" not in rest:
            rule.span = Span(span.start, end)
        if cut_word:
            rule.spec, rule.pattern, rule.flaw = None, None, _CUT
        yield rule, _cut_at_a_brace(text, cut_word) if cut_word else None


def _cut_at_a_brace(text: str, word: Span) -> Diagnostic:
    written = text[word.start : word.end]
    edits = (Replacement(word, f'"{written}"'),)
    fix = None if '"' in written else QuickFix("Put the pattern in quotes", edits)
    return Diagnostic(word, DiagnosticCode.SYNTAX, _CUT, Severity.WARNING, fix=fix)


def place_in_sections(rules: list[RuleDef], text: str, *, is_htaccess: bool) -> None:
    """Gives each of Apache's rules the subject of the section that it stands in."""
    sections = Sections(text, is_htaccess=is_htaccess)
    for rule in rules:
        assert isinstance(rule.spec, ToolSpec)
        request = sections.request_at(rule.span.start)
        if isinstance(request, str):
            rule.spec = replace(rule.spec, undecided=(("", request),))
        else:
            rule.spec = replace(rule.spec, request=request)


def read_tests_as_urls(rule: RuleDef) -> None:
    if isinstance(rule.spec, ToolSpec) and (request := rule.spec.request):
        rule.tests = [replace(test, string=request.seen(test.string)) for test in rule.tests]

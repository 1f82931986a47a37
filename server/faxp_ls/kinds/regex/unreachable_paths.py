"""The warning that a web server's pattern asks for what the server takes out of every path."""

import re
from collections.abc import Iterator

from faxp import Rule, compare
from faxp.budget import Budget
from faxp.errors import Error, Span
from faxp.text import as_text
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.compiling import compiled
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, warning
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.regex.request_paths import RequestPath
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.tool_spec import ToolSpec

_SECONDS = 0.5  # Far more than a path's pattern needs; a harder one gets no warning.


def path_warnings(rule: RuleDef, budget: Budget | None) -> Iterator[Diagnostic]:
    spec = rule.spec
    if not (isinstance(spec, ToolSpec) and spec.request and rule.pattern):
        return
    for sign, needed, code, message in _mistakes(spec.request):
        found = re.search(sign, as_text(spec.pattern))
        if found and _always_has(spec, needed, budget):
            [place, *_] = rule.pattern.places(Span(*found.span()))
            yield warning(place, code, message)
            return


def _mistakes(request: RequestPath) -> Iterator[tuple[str, str, DiagnosticCode, str]]:
    """For each: its sign in a pattern, what all matches must have to prove it, and its words."""
    server = request.server
    if request.folder:
        yield (
            r"(?:\^|\\A)[(?:]*\\?/(?![?*])",
            "^/",
            DiagnosticCode.NEVER_MATCHES,
            "This pattern needs a leading slash, which Apache takes off in .htaccess and in "
            "<Directory>: it matches no request's path. Remove the slash.",
        )
    if request.is_rooted:
        yield (
            r"^\^[(?:]*\w",
            "^[^/]",
            DiagnosticCode.NEVER_MATCHES,
            f"This pattern cannot start with a slash, and in {server} a request's path does here: "
            "it matches no request's path. Add the slash.",
        )
    query = "RewriteCond %{QUERY_STRING}" if server == "Apache" else "$args"
    yield (
        r"\\\?|\[\?\]",
        r"\?",
        DiagnosticCode.PITFALL,
        f"This pattern needs a ?, but {server} matches the path without its query: only a URL "
        f"with %3F can match. Test the query with {query}.",
    )
    yield (
        "%[0-9a-fA-F]{2}",
        "%[0-9a-fA-F]{2}",
        DiagnosticCode.PITFALL,
        f"This pattern needs a percent escape, but {server} matches the decoded path: only a URL "
        "that is encoded twice can match. Write the character itself, or its bytes as \\xHH.",
    )


def _always_has(spec: ToolSpec, needed: str, budget: Budget | None) -> bool:
    """Whether it is proved that `needed` is found in every string that a spec matches."""

    def is_proved() -> bool:
        other = RegexSpec(needed, "b", flavor=spec.flavor)
        try:
            found = compare(Rule(compiled((spec,))), Rule(compiled((other,))), _SECONDS)
        except Error:
            return False
        return found.complete and not found.only_first

    key = (_always_has, spec, needed)
    if budget is None:
        return bool(CACHES.answers.peek(key))
    budget.check()
    return CACHES.answers.ensure(key, is_proved, lambda _: spec.bytes_held)

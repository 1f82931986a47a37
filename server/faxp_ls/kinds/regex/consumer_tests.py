"""Tests of a pattern whose tool does something to the string, or has versions that differ."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import accumulate, pairwise

from faxp.budget import watched
from faxp.errors import Error
from faxp.text import Text, as_text
from faxp_ls.analysis.judging import matches
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity
from faxp_ls.document.literals import Literal, LiteralPart
from faxp_ls.document.model import Case, RuleDef
from faxp_ls.document.strings import TEST_STRINGS
from faxp_ls.kinds.regex.request_paths import RequestPath, as_requested
from faxp_ls.kinds.regex.tool_spec import Field, ToolSpec
from faxp_ls.render.prose import Code, Prose, listed

_SPACES = " \t\f"
_CHANGED = {
    Field.TEXT: r"[\r\n]",
    Field.TRIMMED: r"[\r\n]|\A[ \t\f]|[ \t\f]\Z",
    Field.LIST: r"[\r\n,]|\A[ \t\f]|[ \t\f]\Z",
}


def judge_for_tool(case: Case, spec: ToolSpec, judge: Callable[[Case], Verdict]) -> Verdict:
    """A test's verdict in the tool. `judge` gives that of the regex alone."""
    string = case.test.string
    if spec.request and (doubt := spec.request.doubt(string)):
        return Verdict(case, None, why_undecided=doubt)
    if spec.field and re.search(_CHANGED[spec.field], as_text(string.value(is_bytes=False))):
        for item in _items(string, spec.field):
            verdict = judge(case._replace(test=replace(case.test, string=item)))
            if not verdict.matches:
                break
        return verdict
    verdict = judge(case)
    if spec.newer and verdict.query and _differs(verdict, spec.newer[1]):
        outcome = "does not match" if verdict.matches else "matches"
        note = f"In {spec.newer[0]}, the pattern {outcome} this string."
        verdict.diagnostic = Diagnostic(string.span, DiagnosticCode.PITFALL, note, Severity.NOTE)
    return verdict


def what_the_server_sees(verdict: Verdict) -> Prose:
    """A sentence on what a web server does to a test's string; empty if it does nothing."""
    request, string = _request_of(verdict.case.subject), verdict.case.test.string
    if not (request and verdict.query and (changes := request.changes(string))):
        return []
    seen = verdict.query.text
    shown = seen.decode(errors="backslashreplace") if isinstance(seen, bytes) else seen
    steps = listed([[each] for each in changes])
    subject = Code(shown) if shown else "an empty string"
    return [f"{request.server} ", *steps, ", so the pattern is given ", subject, "."]


def is_decided_by_the_server(verdict: Verdict) -> bool:
    """Whether the pattern would give the other verdict on a test's string as it is written."""
    if not (verdict.query and what_the_server_sees(verdict)):
        return False
    written = as_requested(verdict.case.test.string).value(is_bytes=verdict.is_bytes)
    try:
        return matches(verdict.query.specs[0], written) != verdict.matches
    except Error:
        return False


def fails_for_its_query(verdict: Verdict) -> bool:
    written = as_requested(verdict.case.test.string) if is_decided_by_the_server(verdict) else None
    return written is not None and "?" in as_text(written.value(is_bytes=False))


def reaches_the_pattern(rule: RuleDef, text: Text) -> bool:
    """Whether a test with this string would give the pattern just that."""
    if not isinstance(spec := rule.spec, ToolSpec):
        return True
    if spec.field:
        return not re.search(_CHANGED[spec.field], as_text(text))
    if not (spec.request and (written := TEST_STRINGS.written(text))):
        return True
    url = TEST_STRINGS.read(written, 0, len(written))
    return not (spec.request.changes(url) or spec.request.doubt(url))


def _request_of(subject: object) -> RequestPath | None:
    spec = subject.spec if isinstance(subject, RuleDef) else None
    return spec.request if isinstance(spec, ToolSpec) else None


def _differs(verdict: Verdict, flags: str) -> bool:
    assert verdict.query is not None
    spec = replace(verdict.query.specs[0], flags=flags)
    try:
        return matches(spec, verdict.query.text) != verdict.matches
    except Error:
        return False


def _items(string: Literal, field: Field) -> Iterator[Literal]:
    """What a browser holds to the pattern, each item in its place in the string."""
    units = [u._replace(value="") if u.value in ("\r", "\n") else u for u in string.units()]
    written = "".join(unit.written for unit in units)
    offsets = [0, *accumulate(len(unit.written) for unit in units)]
    commas = [at for at, unit in enumerate(units) if field is Field.LIST and unit.value == ","]
    for comma, following in watched(pairwise([-1, *commas, len(units)])):
        first, end = comma + 1, following
        if field is not Field.TEXT:
            filled = [at for at in range(first, end) if units[at].value.strip(_SPACES)]
            first, end = (filled[0], filled[-1] + 1) if filled else (first, first)
        before, after = written[: offsets[first]], written[offsets[end] :]
        parts = (LiteralPart(before, ""), *units[first:end], LiteralPart(after, ""))
        yield replace(string, parts=tuple(part for part in parts if part.written))

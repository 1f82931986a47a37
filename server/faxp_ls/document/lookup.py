"""Finding the tests of a document."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from faxp.errors import Span
from faxp_ls.document.model import Case, Document, RuleDef, Section


def subjects(document: Document) -> Iterator[RuleDef | Section]:
    """Every rule, and every section that has tests of its own, in the order of the file."""
    for section in document.sections:
        if section.tests:
            yield section
        yield from section.rules


def cases(document: Document, within: Span | None = None) -> list[Case]:
    """The tests whose lines touch `within`."""
    tests = document.tests
    if within:
        first = bisect_left(tests, within.start, key=lambda case: case.test.span.end)
        tests = tests[first : bisect_right(tests, within.end, key=lambda c: c.test.span.start)]
    return tests


def case_at(document: Document, offset: int) -> Case | None:
    """The test whose string, quotes included, is at `offset`."""
    for case in cases(document, Span(offset, offset)):
        if any(each.span.start <= offset <= each.span.end for each in case.test.strings):
            return case
    return None


def rules_within(document: Document, within: Span) -> list[RuleDef]:
    return [rule for rule in document.rules if touch(rule.span, within)]


def touch(one: Span, other: Span) -> bool:
    return one.start <= other.end and other.start <= one.end


def name_of(subject: RuleDef | Section) -> str:
    return subject.name if isinstance(subject, RuleDef) else f"[{subject.name or 'top of file'}]"


def rule_at(document: Document, offset: int) -> RuleDef | None:
    """The rule whose pattern is written at an offset, or else the one that is named there."""

    def writes(rule: RuleDef) -> bool:
        segments = rule.pattern.segments if rule.pattern else ()
        return any(each.span.start <= offset < each.span.end for each in segments)

    def is_named(rule: RuleDef) -> bool:
        if document.is_quiet:  # The language's own hover is enough on a name.
            return False
        span = rule.name_span if document.is_guest else rule.span
        return span.start <= offset <= span.end

    # A constant may be a piece of several patterns: the shortest is nearest to it.
    writing = filter(writes, document.rules)
    found = min(
        writing, key=lambda r: (len(r.spec.pattern) if r.spec else 0, not r.is_tested), default=None
    )
    return found or next(filter(is_named, document.rules), None)


def case_passed_at(document: Document, offset: int) -> Case | None:
    """The test whose string the code passes by its name at an offset."""
    passed = (case for case in document.tests if case.test.passed)
    return next((case for case in passed if offset in range(*case.test.passed or (0,))), None)

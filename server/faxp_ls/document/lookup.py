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
        if case.test.string.span.start <= offset <= case.test.string.span.end:
            return case
    return None


def rules_within(document: Document, within: Span) -> list[RuleDef]:
    return [r for r in document.rules if r.span.start <= within.end and within.start <= r.span.end]


def name_of(subject: RuleDef | Section) -> str:
    return subject.name if isinstance(subject, RuleDef) else f"[{subject.name or 'top of file'}]"

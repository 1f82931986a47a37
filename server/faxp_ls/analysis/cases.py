"""Finding the tests of a document."""

from collections.abc import Iterator

from faxp.errors import Span
from faxp_ls.analysis.results import Case
from faxp_ls.formats.model import Document, Rule, Section


def subjects(document: Document) -> Iterator[Rule | Section]:
    """Every rule, and every section that has tests of its own, in the order of the file."""
    for section in document.sections:
        if section.tests:
            yield section
        yield from section.rules


def cases(document: Document, within: Span | None = None) -> list[Case]:
    """The tests whose lines touch `within`."""
    return [
        Case(test, subject)
        for subject in subjects(document)
        for test in subject.tests
        if within is None or (test.span.start <= within.end and within.start <= test.span.end)
    ]


def case_at(document: Document, offset: int) -> Case | None:
    """The test whose string, quotes included, is at `offset`."""
    for case in cases(document, Span(offset, offset)):
        if case.test.string.span.start <= offset <= case.test.string.span.end:
            return case
    return None


def position_at(spans: list[Span], offset: int) -> int | None:
    """The position in a test string of the character that is written at `offset`."""
    return next((at for at, span in enumerate(spans) if span.start <= offset < span.end), None)


def name_of(subject: Rule | Section) -> str:
    return subject.name if isinstance(subject, Rule) else f"[{subject.name or 'top of file'}]"

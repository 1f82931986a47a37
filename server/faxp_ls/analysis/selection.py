"""Any stretch of any file, as a test of a rule."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from faxp.budget import watched
from faxp.errors import InputError, Span
from faxp.settings import Wildcard
from faxp_ls.document.expected_results import ExpectedResults
from faxp_ls.document.lookup import case_at, name_of
from faxp_ls.document.model import Case, Document, Expect, RuleDef, Section, Test
from faxp_ls.document.source_map import as_written

_MOST_NAMED = 10


def choices(document: Document) -> Iterator[RuleDef | Section]:
    """The rules and named sections that a selection can be explained against."""
    for section in document.sections:
        if section.name and section.rules:
            yield section
        yield from (rule for rule in watched(section.rules) if rule.spec)


def selected_case(
    document: Document,
    text: str,
    span: Span,
    subject: RuleDef | Section | None,
    wildcard: str | None,
) -> Case:
    """The test to explain for a selection in a file.

    It is a test's own string if the span is that, or a cursor in it; else the text as it stands.
    """
    case = case_at(document, span.start)
    inside = case and Span(
        case.test.string.span.start + len(case.test.string.opener),
        case.test.string.span.end - len(case.test.string.closer),
    )
    if case and (span.start == span.end or span in (inside, case.test.string.span)):
        if subject not in (None, case.subject):
            case = Case(Test(Expect.TRY, case.test.span, case.test.string), subject or case.subject)
    else:
        subject = subject or (case.subject if case else None)
        if subject is None:
            raise InputError("say which rule to explain it against")
        alphabet = subject.spec.alphabet if isinstance(subject, RuleDef) and subject.spec else None
        case = Case(Test(Expect.TRY, span, as_written(text, span), alphabet=alphabet), subject)
    if wildcard is None:
        return case
    return case._replace(test=replace(case.test, wildcard=str(Wildcard.parse(wildcard))))


def named(subjects: Iterable[RuleDef | Section], name: str) -> RuleDef | Section:
    """The rule or section with this name. Raises `InputError` if there is none."""
    listed = list(subjects)
    for subject in listed:
        if name in (name_of(subject), subject.name):
            return subject
    known = ", ".join(map(name_of, listed[:_MOST_NAMED])) or "none"
    raise InputError(f"no open file has a rule named {name}: they have {known}")


def trial_case(
    rule: RuleDef,
    text: str,
    mode: str | None,
    expect: Expect = Expect.TRY,
    *,
    selected: Span | None = None,
    group: int | None = None,
) -> Case:
    """A text that stands in no file, as a test of a rule.

    What is `selected` in it should keep it out, or else be what `group` captures.
    """
    span, alphabet = Span(0, len(text)), rule.spec.alphabet if rule.spec else None
    test = Test(expect, span, as_written(text, span), alphabet=alphabet, mode=mode)
    if selected and group is not None:
        results = ExpectedResults(span, ((group, as_written(text, selected)),))
        return Case(replace(test, results=results), rule)
    if selected and rule.spec and rule.spec.is_bytes:
        selected = Span(*(len(text[:at].encode(errors="surrogatepass")) for at in selected))
    return Case(replace(test, selected=selected), rule)

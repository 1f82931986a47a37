"""Finds the test comments that a file's reader did not run, so that none passes in silence.

The search is in the plain text, and does not depend on what the reader understood. Only if it
finds a test that no rule has is the file parsed again, to leave out strings and prose.
"""

from faxp.budget import watched
from faxp.errors import Span
from faxp_ls.document.diagnostic import DiagnosticCode, Severity, warning
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Document
from faxp_ls.formats.comment_places import CommentPlaces
from faxp_ls.formats.comments import STRAY, well_formed_tests

_NOT_RUN = "this test is not run"
_NO_PATTERN = "this test is not run: faxp finds no pattern that it stands directly below"
_MARKERS = r"#|//|/\*|<!--"


def note_unrun_tests(document: Document, lines: Lines, within: Span, language: str) -> None:
    """Lists a document's tests that are not run, and sees to it that each has a diagnostic."""
    strays = {each.span for each in document.diagnostics if each.message == STRAY}
    errors = {each.span for each in document.diagnostics if each.severity is Severity.ERROR}
    tests = [test for section in document.sections for test in section.tests]
    tests += (test for each in document.sections for rule in each.rules for test in rule.tests)
    run = {test.string.span.start for test in tests}
    has_rules = bool(run or document.skipped or any(each.rules for each in document.sections))
    unread_from = len(lines.text) if document.unread_from is None else document.unread_from
    # The reader of workflows says itself why a test in a script is not run.
    told = {
        each.span for each in document.diagnostics if each.message.startswith(_NOT_RUN)
    } - strays
    places, unrun = CommentPlaces(lines, language), strays | told
    # A file of no known language, such as Markdown, may only quote a test.
    is_searched = language or document.unread_from is not None
    found = well_formed_tests(lines, _MARKERS, within, run) if is_searched else ()
    for start, string in watched(found):
        if string in strays:
            # The reader of markup takes `<!--` for a comment in a script's string too.
            if language in ("html", "svelte") and not places.is_comment(start):
                unrun.remove(string)
        elif start >= unread_from:
            if places.is_comment_by_its_line(start):
                unrun.add(string)
        elif string in errors or (
            places.is_comment(start)
            and not places.is_under_a_disabled_signature(start)
            and (has_rules or not places.is_a_disabled_key(start))
        ):
            unrun.add(string)

    document.unrun = sorted(unrun)
    document.diagnostics = [each for each in document.diagnostics if each.message != STRAY]
    for string in document.unrun:
        if string.start < unread_from and string not in errors and string not in told:
            message = STRAY if string in strays else _NO_PATTERN
            document.diagnostics.append(warning(string, DiagnosticCode.UNDECIDED, message))

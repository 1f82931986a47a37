"""From the places where code makes or uses a regex to a document of rules and tests."""

import re
from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace

from tree_sitter import Node

from faxp.errors import Span
from faxp_ls.document.model import Assumption, Document, Expect, RuleDef, Section, Test
from faxp_ls.document.workspace import Home
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.source.sites import Site
from faxp_ls.formats.source.syntax import Syntax, ancestors
from faxp_ls.formats.source.tested_strings import TestedStrings
from faxp_ls.kinds.regex.assumptions import ASSUMING
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.longest import LONGEST, LongestSpec

_MOST_ON_A_LINE = 20
_BODIES = ("program", "body_statement", "then", "block_body", "compound_statement", "do_group")
_ASSERTION = re.compile(r"[ \t]*(?:(?:self\.)?assert|expect\()")
_TEST_FOLDERS = {"test", "tests", "__tests__", "testing", "spec"}
_TEST_FILE = re.compile(
    r"test_.*|.*(?:Tests?|Fixture)\.(?:java|cs|php)|.*[_.-](?:tests?|spec)\.\w+|(?:conftest|tests?)\.\w+"
)
_OTHER_ERRORS = re.compile(
    r"except[ (]+(?:(?:Key|Index|Attribute|Type|OS|IO|Import|FileNotFound)Error[ ,)]*)+(?:as |:)"
)
_EXPECTS_AN_ERROR = re.compile(r"(?:with\b[^\n]*(?:[rR]aises|suppress)|expect\(|assert\.throws\()")


def document_of(
    syntax: Syntax,
    sites: list[Site],
    comments: CommentTests,
    marker: str,
    strings: TestedStrings,
    home: Home,
) -> Document:
    """The document of a source file: a rule for each pattern, with its tests and its modes."""
    sites.sort(key=lambda site: site.node.start_byte)
    modes: defaultdict[RuleDef, set[str]] = defaultdict(set)
    for site in sites:
        used = modes[site.rule]  # A rule that is only compiled is listed too.
        if site.is_use:
            used.add(site.mode)
        if site.use and not site.subject:
            site.rule.in_code.uses.append(site.use)
        if subject := site.subject:
            test = Test(
                Expect.TRY, subject.span, subject, mode=site.mode, passed=site.passed, use=site.use
            )
            site.rule.tests.append(test)
    plain = [_noting_its_mode(site, modes[site.rule]) for site in sites if not site.subject]
    starts = [syntax.span(site.node).start for site in plain]
    for comment in syntax.nodes(comments.opening, "comment", "line_comment", "block_comment"):
        span = syntax.span(comment)
        line = comments.code_line_above(span)
        if line not in syntax.blanked and span.start not in comments.taken:
            end = bisect_right(starts, span.start)
            above = _sites_on_line(syntax, plain[max(end - _MOST_ON_A_LINE, 0) : end], line)
            is_test = comments.is_test(span)
            _read_comment(comments, span, line, above or (strings.on(line) if is_test else []))
    for site in strings.sites:
        modes[site.rule].add(site.mode)

    path, nodes = home.within_project, {site.rule: site.node for site in reversed(sites)}
    is_in_tests = bool(_TEST_FILE.fullmatch(path.name) or _TEST_FOLDERS & {*path.parts[:-1]})
    every = sorted(modes, key=lambda rule: rule.span.start)
    rules = [rule for rule in every if rule.spec or rule.is_tested]
    for rule in every:
        rule.in_code.may_fail |= rule in nodes and _may_fail(syntax, nodes[rule])
        rule.tests.sort(key=lambda test: test.span)
        own_line = syntax.lines[syntax.lines.locate(rule.span.start)[0]]
        rule.in_code.is_asserted = bool(_ASSERTION.match(syntax.text, *own_line))
        rule.in_code.is_in_tests = is_in_tests
        rule.used_modes = tuple(sorted(modes[rule]))
        if isinstance(rule.spec, LongestSpec):
            rule.kind = LONGEST
        elif rule.in_code.assumption:
            rule.kind = ASSUMING
    return Document(
        [Section(REGEX, None, Span(0, 0), rules)],
        comments.diagnostics,
        skipped=[rule for rule in every if rule.is_computed and not rule.is_tested],
        is_guest=True,
        is_quiet=True,
        comment=(marker + " ", ""),
    )


def _noting_its_mode(site: Site, used: set[str]) -> Site:
    """A site that only compiles a pattern, marked if the code may not match it in that mode."""
    code = site.rule.in_code
    if site.is_use or site.mode in used or not (used or code.is_piece or code.lacks_a_mode):
        return site
    reason = "this call only compiles the pattern"
    code.assumption = (code.assumption or Assumption(reason))._replace(mode=True)
    return site._replace(is_mode_assumed=True)


def _may_fail(syntax: Syntax, call: Node) -> bool:
    """Whether a call that compiles a pattern stands where an error is caught or expected."""
    return call.type != "regex" and any(
        _catches_it(syntax, holder) or _EXPECTS_AN_ERROR.match(syntax.text, *syntax.span(holder))
        for holder in ancestors(call)
        if holder.type.endswith("statement")
    )


def _catches_it(syntax: Syntax, statement: Node) -> bool:
    """Whether a statement is a `try` with a handler that may take a pattern's error."""
    handlers = (n for n in statement.children if n.type in ("except_clause", "catch_clause"))
    return any(not _OTHER_ERRORS.match(syntax.text, *syntax.span(each)) for each in handlers)


def _sites_on_line(syntax: Syntax, nearby: list[Site], line: int) -> list[Site]:
    """One site for each rule that is on a line, or else in the statement that ends there."""
    above = {site.rule: site for site in nearby if line in _lines_of(syntax, site, exact=True)}
    above = above or {s.rule: s for s in nearby if line in _lines_of(syntax, s, exact=False)}
    return list(above.values())


def _read_comment(comments: CommentTests, comment: Span, line: int, above: list[Site]) -> None:
    """Reads a comment as a test or a setting of the sites above it."""
    candidates = [(site.rule, None if site.is_mode_assumed else site.mode) for site in above]
    comments.read(comment, line, candidates)
    for site in above:
        tests = site.rule.tests
        if (
            site.call
            and tests
            and (tests[-1].span.start, tests[-1].mode) == (comment.start, site.mode)
        ):
            tests[-1] = replace(tests[-1], call=site.call)


def _lines_of(syntax: Syntax, site: Site, *, exact: bool) -> range:
    """A site's own lines; unless `exact`, on to the end of its statement or that one's head."""
    start, end = syntax.span(site.node)
    if not exact:
        end = _statement_end(syntax, site.node)
    return range(syntax.lines.locate(start)[0], syntax.lines.locate(end)[0] + 1)


def _statement_end(syntax: Syntax, inner: Node) -> int:
    """Where the statement around a node ends, or its head if it has a block."""
    for node in ancestors(inner):
        body = next((c for c in node.children if c.type in ("block", "statement_block")), None)
        if body and body.start_byte > inner.start_byte and body.prev_sibling:
            return syntax.span(body).start if body.type != "block" else _head_end(syntax, body)
        if node.type.endswith(("statement", "declaration", "_item")) or _is_a_statement(node):
            return syntax.span(node).end
    return syntax.span(inner).end


def _is_a_statement(node: Node) -> bool:
    """Whether a node is one in Ruby or the shell, whose grammars have no type for that."""
    return node.parent is not None and node.parent.type in _BODIES


def _head_end(syntax: Syntax, block: Node) -> int:
    """Where the colon before a Python block ends."""
    colon = block.prev_sibling
    while colon and colon.type == "comment":
        colon = colon.prev_sibling
    return syntax.span(colon or block).end

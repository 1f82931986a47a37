"""The lexers in a file of Python, with their tests."""

from collections.abc import Iterator
from dataclasses import replace

from faxp.errors import Span
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Case, RuleDef, Section
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.lexers.building import Read
from faxp_ls.formats.lexers.lark_strings import lark_strings
from faxp_ls.formats.lexers.ply import ply_lexers
from faxp_ls.formats.lexers.pygments import pygments_lexers
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.sites import Site
from faxp_ls.formats.source.tested_strings import TestedStrings
from faxp_ls.kinds.lexer.ordered.rules import OrderedRule


def read_lexers(
    values: PythonEvaluator, comments: CommentTests, strings: TestedStrings
) -> list[Section]:
    """A file's lexers. The comments that they take are no longer open to other patterns."""
    syntax, lexers = values.syntax, list[Read]()
    if "pygments" in syntax.text:
        lexers += pygments_lexers(values)
    if "t_" in syntax.text:
        lexers += ply_lexers(values)
    owners = dict(_owners(lexers, syntax.lines))
    for node in syntax.nodes(comments.opening, "comment") if owners else ():
        comment = syntax.span(node)
        owner = owners.get(line := comments.code_line_above(comment))
        if owner and not _is_in_its_body(syntax.lines, comment, line, owner):
            count = len(owner.tests)
            comments.read(comment, line, [(owner, None)])
            comments.taken.add(comment.start)
            if isinstance(owner, OrderedRule) and owner.tests[count:]:
                _keep_plain_test(owner, strings.on(line))
    grammars = lark_strings(values, comments.diagnostics) if "Lark" in syntax.text else ()
    return [*(each.section for each in lexers), *grammars]


def _owners(lexers: list[Read], lines: Lines) -> Iterator[tuple[int, RuleDef | Section]]:
    """What a test under each line is about."""
    for section, headers in lexers:
        yield from ((lines.locate(offset)[0], section) for offset in headers)
        for rule in section.rules:
            ends = (rule.span.end, _pattern_end(rule))
            yield from ((lines.locate(end)[0], rule) for end in ends)


def _pattern_end(rule: RuleDef) -> int:
    """Where a rule's pattern ends, if that is written within it, or else its name."""
    written = (each.span.end for each in rule.pattern.segments) if rule.pattern else ()
    return max(
        (at for at in written if rule.span.start < at <= rule.span.end), default=rule.name_span.end
    )


def _is_in_its_body(lines: Lines, comment: Span, line: int, owner: RuleDef | Section) -> bool:
    """Whether a comment is about the last statement of a rule's function."""
    if isinstance(owner, Section) or not lines.text.startswith(("def", "@"), owner.span.start):
        return False
    is_indented = lines.locate(comment.start)[1] > lines.locate(owner.span.start)[1]
    return is_indented and line != lines.locate(_pattern_end(owner))[0]


def _keep_plain_test(rule: OrderedRule, sites: list[Site]) -> None:
    """Notes what a rule's last test means under a string that is in no lexer."""
    if len(sites) == 1:
        test, alone = rule.tests[-1], sites[0].rule
        if rule.spec and alone.spec and alone.in_code.assumption:
            alone.spec = replace(alone.spec, flags=rule.spec.flags)
        rule.alone[test.span] = Case(replace(test, mode=test.mode or sites[0].mode), alone)

"""The lexers in a file of Python, with their tests."""

from collections.abc import Iterator, Mapping

from faxp.errors import Span
from faxp_ls.document.model import RuleDef, Section
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.lexers.building import Read
from faxp_ls.formats.lexers.lark_strings import lark_strings
from faxp_ls.formats.lexers.ply import ply_lexers
from faxp_ls.formats.lexers.pygments import pygments_lexers
from faxp_ls.formats.source.python.values import PythonEvaluator


def read_lexers(values: PythonEvaluator, comments: CommentTests) -> list[Section]:
    """A file's lexers. The comments that they take are no longer open to other patterns."""
    syntax, lexers = values.syntax, list[Read]()
    if "pygments" in syntax.text:
        lexers += pygments_lexers(values)
    if "t_" in syntax.text:
        lexers += ply_lexers(values)
    owners = dict(_owners(lexers, values))
    for node in syntax.nodes(comments.opening, "comment") if owners else ():
        _take(comments, syntax.span(node), owners)
    grammars = lark_strings(values, comments.diagnostics) if "Lark" in syntax.text else ()
    return [*(each.section for each in lexers), *grammars]


def _owners(lexers: list[Read], values: PythonEvaluator) -> Iterator[tuple[int, RuleDef | Section]]:
    """What a test under each line is about."""
    locate = values.syntax.lines.locate
    for section, headers in lexers:
        yield from ((locate(offset)[0], section) for offset in headers)
        for rule in section.rules:
            first, last = (locate(offset)[0] for offset in rule.span)
            yield from (
                (line, rule) for line in range(first, last + 1) if rule.spec or line == last
            )


def _take(comments: CommentTests, comment: Span, owners: Mapping[int, RuleDef | Section]) -> None:
    if (line := comments.code_line_above(comment)) in owners:
        comments.read(comment, line, [(owners[line], None)])
        comments.taken.add(comment.start)

"""HTML, Vue and Svelte: the attribute `pattern`, and the code in `<script>`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import tree_sitter_html
from tree_sitter import Language, Node

from faxp import limits
from faxp.errors import LimitError, Span
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Document, RuleDef, Section
from faxp_ls.document.workspace import Home
from faxp_ls.formats.comments import CommentTests, read_line_comments
from faxp_ls.formats.source.attributes import HTML_STRINGS, SVELTE_STRINGS, attribute_rule
from faxp_ls.formats.source.javascript.reader import read_javascript
from faxp_ls.formats.source.syntax import Syntax, operands
from faxp_ls.formats.templates import skip_if_templated
from faxp_ls.kinds.regex.kind import REGEX

_ATTRIBUTE, _SCRIPT = r"(?i)pattern\s*=", r"(?i)<script\b"
# A start tag whose end tag cannot be left out.
_OPENING = re.compile(
    r"(?i)<(?!(?:[bh]r|img|input|meta|link|area|col|source|wbr|p|li|t[drh]|d[dt]|option)\b)[a-z]"
)
_OTHER_TYPE = re.compile(
    r"""(?i)\stype\s*=\s*["']?+(?!module|\w+/(?:java|type)script|text/babel)"""
)
_TYPESCRIPT = re.compile(r"""(?i)\slang\s*=\s*["']?t(?:s|ypescript)""")
_OF_ANGULAR = re.compile(r"ngModel|ng-model|formControl")  # Its validator has rules of its own.


def read_markup(lines: Lines, home: Home, *, is_svelte: bool = False) -> Document:
    if not (re.search(_ATTRIBUTE, lines.text) or re.search(_SCRIPT, lines.text)):
        return Document([], is_guest=True, is_quiet=True)
    closed = lines.text.count("</") + lines.text.count("/>")
    if len(_OPENING.findall(lines.text)) - closed > limits.MAX_OPEN_ELEMENTS:
        most = f"{limits.MAX_OPEN_ELEMENTS:,} elements"
        raise LimitError(f"the file leaves more than the limit of {most} open, and is not read")
    syntax = Syntax(lines, _language(), mends=False)  # Browsers take what the grammar does not.
    document = _scripts(syntax, home)
    attributes = list(_attributes(syntax, is_svelte=is_svelte))
    comments = CommentTests(lines, "<!--")
    read_line_comments(comments, lines, attributes, [])
    rules = sorted([*document.rules, *attributes], key=lambda rule: rule.span)
    for rule in rules:
        skip_if_templated(rule)
    return replace(
        document,
        sections=[Section(REGEX, None, Span(0, 0), [r for r in rules if r.spec or r.is_tested])],
        diagnostics=document.diagnostics + comments.diagnostics if rules else [],
        skipped=document.skipped + [rule for rule in rules if not (rule.spec or rule.is_tested)],
    )


def _scripts(syntax: Syntax, home: Home) -> Document:
    """The document of the file's scripts."""
    lines, grammar = scripts_of(syntax)
    return read_javascript(lines, home, grammar)


def scripts_of(syntax: Syntax) -> tuple[Lines, str]:
    """The file's scripts, with all around them blanked out, and the name of their grammar."""
    pieces, done, grammar = list[str](), 0, "javascript"
    for tag in syntax.nodes(_SCRIPT, "start_tag"):
        code = tag.next_named_sibling
        if code and code.type == "raw_text" and not _OTHER_TYPE.search(syntax.written(tag)):
            start, end = syntax.span(code)
            # A semicolon keeps one script's last statement from the next one's first.
            pieces += (re.sub(r"[^\r\n]", " ", syntax.text[done : start - 1]), ";")
            pieces.append(syntax.text[start:end])
            done = end
            grammar = "typescript" if _TYPESCRIPT.search(syntax.written(tag)) else grammar
    return Lines("".join(pieces)), grammar


def _attributes(syntax: Syntax, *, is_svelte: bool) -> Iterator[RuleDef]:
    for name in syntax.nodes(_ATTRIBUTE, "attribute_name"):
        value, tag = name.next_named_sibling, name.parent and name.parent.parent
        if value and tag and _is_an_input(syntax, tag):
            strings = SVELTE_STRINGS if is_svelte else HTML_STRINGS
            rule = attribute_rule(syntax, name, value, strings)
            # No comment can stand within a tag.
            rule.span = Span(rule.span.start, syntax.span(tag).end)
            rule.comment = "<!-- ", " -->"
            yield rule


def _is_an_input(syntax: Syntax, tag: Node) -> bool:
    is_input = syntax.written(operands(tag)[0]).lower() == "input"
    return is_input and not _OF_ANGULAR.search(syntax.written(tag))


@cache
def _language() -> Language:
    return Language(tree_sitter_html.language())

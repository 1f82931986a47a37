"""Compares the syntax tree of a file with that of an edited copy.

Subtrees with the same text are passed over, so the work grows with the edit and not with the file.
"""

import re
from collections.abc import Sequence
from functools import cache
from importlib import import_module

from tree_sitter import Language, Node

from faxp.budget import UNLIMITED
from faxp.errors import Span
from faxp.memo import cached_property
from faxp_ls.document.host_syntax import EditedCopy, HostSyntax
from faxp_ls.document.lines import Lines
from faxp_ls.document.lookup import touch
from faxp_ls.formats.languages import HOSTS
from faxp_ls.formats.source.syntax import Syntax, ancestors

_GRAMMARS = {
    "typescript": ("typescript", "language_typescript"),
    "tsx": ("typescript", "language_tsx"),
    "json": ("javascript", "language"),
    "svelte": ("html", "language"),
}
_COMMENTS = ("comment", "line_comment", "block_comment")
_HOLDS_TEXT = re.compile(
    r"^jsx_(?:element|fragment)$|(?<!concatenated_)string$|heredoc_body|^text|_tag$|attribute_value"
)
_STRING = re.compile(r"(?<!concatenated_)string(?:_literal|_expression)?$|^regex$|doc_body$")
_PHP_TAG = re.compile(r"<\?|\?>")
_SHOWS_ITS_TEXT = re.compile(r"(?i)<(?:pre|textarea|title|xmp)\b")


class TreeSyntax(HostSyntax):
    """A file in a language that has a tree-sitter grammar."""

    @cached_property
    def _syntax(self) -> Syntax:
        return self._parsed(self.lines)

    def _parsed(self, lines: Lines) -> Syntax:
        return Syntax(lines, _grammar(self.language), mends=False)

    def keeps_the_rest(self, copy: EditedCopy) -> bool:
        old, new = self._syntax, self._parsed(copy.lines)
        return _errors(new) <= _errors(old) and _same_tokens(old, new, copy)

    def adds_only_comments(self, copy: EditedCopy) -> bool:
        old, new = self._syntax, self._parsed(copy.lines)
        return _errors(new) <= _errors(old) and _are_comments(new, copy) and _same_code(old, new)

    def ends_after(self, offset: int) -> list[int]:
        inner = self._syntax.at(offset)
        return [self._syntax.span(node).end for node in ancestors(inner)] if inner else []


class PhpSyntax(TreeSyntax):
    """All that follows `?>` is the page, though the grammar finds comments there too."""

    def adds_only_comments(self, copy: EditedCopy) -> bool:
        syntax, end = self._syntax, copy.old_spans[0].start
        for tag in reversed([*_PHP_TAG.finditer(syntax.text, 0, end)]):
            node = syntax.at(tag.start())
            if node and node.type == "php_tag":
                return super().adds_only_comments(copy)
            # `?>` ends a line comment too.
            if tag[0] == "?>" and node and not _is_quoted_in_php(syntax, node):
                break
        return False


def _is_quoted_in_php(syntax: Syntax, node: Node) -> bool:
    return "string" in node.type or syntax.text.startswith("/*", syntax.span(node).start)


class JsonSyntax(TreeSyntax):
    """JSON has no comments. A file takes them only if its suffix says so, or it has one."""

    def __init__(self, lines: Lines, *, takes_comments: bool) -> None:
        super().__init__(lines, "json")
        self._takes_comments = takes_comments

    def adds_only_comments(self, copy: EditedCopy) -> bool:
        takes_them = self._takes_comments or any(self._syntax.nodes("/[/*]", "comment"))
        return takes_them and super().adds_only_comments(copy)


class PageSyntax(TreeSyntax):
    """HTML, Vue or Svelte. An edit in a script is compared as code too."""

    @cached_property
    def _scripts(self) -> TreeSyntax:
        return _scripts_of(self._syntax)

    def keeps_the_rest(self, copy: EditedCopy) -> bool:
        if not super().keeps_the_rest(copy):
            return False
        scripts = _scripts_of(self._parsed(copy.lines)).lines
        return self._scripts.keeps_the_rest(copy._replace(lines=scripts))

    def adds_only_comments(self, copy: EditedCopy) -> bool:
        new = self._parsed(copy.lines)
        holder = new.at(copy.new_spans[0].end - 1)
        if holder is None or _errors(new) > _errors(self._syntax):
            return False
        if holder.type == "raw_text":
            return self._scripts.adds_only_comments(copy._replace(lines=_scripts_of(new).lines))
        # A comment may split a run of text in two, so the trees are not compared.
        around = (new.span(node).start for node in ancestors(holder) if node.type == "element")
        is_shown = any(_SHOWS_ITS_TEXT.match(new.text, start) for start in around)
        return _are_comments(new, copy) and not is_shown

    def ends_after(self, offset: int) -> list[int]:
        holder = self._syntax.at(offset)
        return self._scripts.ends_after(offset) if holder and holder.type == "raw_text" else []


def _scripts_of(page: Syntax) -> TreeSyntax:
    from faxp_ls.formats.source.markup import scripts_of

    return TreeSyntax(*scripts_of(page))


@cache
def _grammar(language: str) -> Language:
    if language in HOSTS:
        from faxp_ls.formats.source.hosts.reader import host_named

        return Language(host_named(language).grammar())
    package, function = _GRAMMARS.get(language, (language, "language"))
    return Language(getattr(import_module(f"tree_sitter_{package}"), function)())


def _errors(syntax: Syntax) -> int:
    count = 0
    pending = [syntax.root]
    while pending:
        UNLIMITED.check()
        if (node := pending.pop()).has_error:
            count += node.is_error or node.is_missing
            pending += node.children
    return count + syntax.root.has_error


def _are_comments(new: Syntax, copy: EditedCopy) -> bool:
    """Whether each line that was added is one comment, from its start to its end."""
    for line in re.compile(r"\S[^\r\n]*").finditer(new.text, *copy.new_spans[0]):
        node = new.at(line.start())
        if not (node and node.type in _COMMENTS and new.span(node).start == line.start()):
            return False
        if new.written(node).rstrip() != line[0]:
            return False
        # A grammar takes a comment between any two tokens, even where only text can stand.
        if node.parent and _HOLDS_TEXT.search(node.parent.type):
            return False
    return True


def _same_code(old: Syntax, new: Syntax) -> bool:
    """Whether two trees are the same but for their comments."""
    pending = [(old.root, new.root)]
    while pending:
        UNLIMITED.check()
        before, after = pending.pop()
        if _is_unchanged(old, before, new, after):
            continue
        ours, theirs = (
            [child for child in node.children if child.type not in _COMMENTS]
            for node in (before, after)
        )
        if before.type != after.type or len(ours) != len(theirs):
            return False
        # Some grammars count the line break before a token as part of it.
        if not ours and old.written(before).strip() != new.written(after).strip():
            return False
        pending += zip(ours, theirs, strict=True)
    return True


def _same_tokens(old: Syntax, new: Syntax, copy: EditedCopy) -> bool:
    """Whether two trees have the same tokens, apart from those that an edit touches."""
    ours, theirs = [old.root], [new.root]
    while ours or theirs:
        UNLIMITED.check()
        if _opens_edited(old, ours, copy.old_spans) or _opens_edited(new, theirs, copy.new_spans):
            continue
        if not (ours and theirs):
            return False
        before, after = ours.pop(), theirs.pop()
        if not _is_unchanged(old, before, new, after):
            if not (before.child_count or after.child_count):
                return False
            ours += before.children[::-1] or [before]
            theirs += after.children[::-1] or [after]
    return True


def _opens_edited(syntax: Syntax, pending: list[Node], edited: Sequence[Span]) -> bool:
    """Puts its children in the place of the next node, if an edit touches that."""
    if not (pending and any(touch(syntax.span(pending[-1]), span) for span in edited)):
        return False
    node = pending.pop()
    # A string is one token, however the grammar splits it at its escapes.
    if not _STRING.search(node.type):
        pending += node.children[::-1]
    return True


def _is_unchanged(old: Syntax, before: Node, new: Syntax, after: Node) -> bool:
    return (
        before.type == after.type
        and before.descendant_count == after.descendant_count
        and old.written(before) == new.written(after)
    )

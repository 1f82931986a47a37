"""Compares a YAML file, or a web server's configuration, with an edited copy."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from faxp.budget import UNLIMITED, watched
from faxp.errors import Span
from faxp.memo import cached_property
from faxp_ls.document.host_syntax import EditedCopy, HostSyntax
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Malformed
from faxp_ls.document.lookup import touch
from faxp_ls.formats.config.tree import Parsed, Scalar, Table

_OPENS_A_SCRIPT = re.compile(r"[ \t-]*run:[ \t]+\|")
# A comment, or else a word in quotes, a word without them, or the end of a directive.
_WORD = re.compile(
    r"""#[^\r\n]*|((?s:"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|(?:[^\s;\\]|\\.)++|\S))"""
)


class YamlSyntax(HostSyntax):
    @cached_property
    def _parsed(self) -> Parsed:
        return _yaml(self.lines)

    def keeps_the_rest(self, copy: EditedCopy) -> bool:
        return self._has_the_same_values(
            copy, lambda old, _: any(touch(old.span, span) for span in copy.old_spans)
        )

    def adds_only_comments(self, copy: EditedCopy) -> bool:
        return self._has_the_same_values(copy, partial(self._is_a_commented_script, copy))

    def _is_a_commented_script(self, copy: EditedCopy, old: Scalar, new: Scalar) -> bool:
        """Whether a scalar is the block of a `run:` key, and gains only comments of the shell."""
        from faxp_ls.formats.source.edited import TreeSyntax

        first = self.lines.locate(old.span.start)[0]
        if not _OPENS_A_SCRIPT.match(self.lines.text, *self.lines[first]):
            return False
        with suppress(Malformed):
            before, after = (Lines(str(each.read().value(is_bytes=False))) for each in (old, new))
            line = self.lines.locate(copy.old_spans[0].start)[0] - first - 1
            if 0 <= line < len(before):
                at = before[line].end
                added = Span(at, at + len(after.text) - len(before.text))
                script = EditedCopy(after, [Span(at, at)], [added])
                return TreeSyntax(before, "shell").adds_only_comments(script)
        return False

    def _has_the_same_values(
        self, copy: EditedCopy, may_change: Callable[[Scalar, Scalar], bool]
    ) -> bool:
        """Whether the copy has the same structure and scalars, but for those that may change."""

        def is_kept(old: Scalar, new: Scalar) -> bool:
            if self.lines.text[slice(*old.span)] == copy.lines.text[slice(*new.span)]:
                return True
            with suppress(Malformed):
                if old.read().value(is_bytes=False) == new.read().value(is_bytes=False):
                    return True
            return may_change(old, new)

        before, after = self._parsed, _yaml(copy.lines)
        if (after.error and not before.error) or len(before.documents) != len(after.documents):
            return False
        pending: list[tuple[object, object]] = [
            *zip(before.documents, after.documents, strict=True)
        ]
        seen: set[Table] = set()  # An alias repeats a table.
        while pending:
            UNLIMITED.check()
            old, new = pending.pop()
            if isinstance(old, Table) and isinstance(new, Table):
                if len(old.members) != len(new.members):
                    return False
                if old not in seen:
                    seen.add(old)
                    for ours, theirs in zip(old.members, new.members, strict=True):
                        pending += ((ours.key, theirs.key), (ours.value, theirs.value))
            elif isinstance(old, Scalar) and isinstance(new, Scalar):
                if not is_kept(old, new):
                    return False
            elif old is not new:
                return False
        return True


class ServerConfigSyntax(HostSyntax):
    """nginx's and Apache's files, as a list of words."""

    def keeps_the_rest(self, copy: EditedCopy) -> bool:
        def others(lines: Lines, edited: Sequence[Span]) -> list[str | None]:
            return [
                None if any(touch(Span(*word.span()), span) for span in edited) else word[0]
                for word in _words(lines)
            ]

        return others(self.lines, copy.old_spans) == others(copy.lines, copy.new_spans)

    def adds_only_comments(self, copy: EditedCopy) -> bool:
        return [word[0] for word in _words(self.lines)] == [word[0] for word in _words(copy.lines)]


def _words(lines: Lines) -> list[re.Match[str]]:
    return [found for found in watched(_WORD.finditer(lines.text)) if found[1]]


def _yaml(lines: Lines) -> Parsed:
    from faxp_ls.formats.config.yaml import parse_yaml

    return parse_yaml(lines)

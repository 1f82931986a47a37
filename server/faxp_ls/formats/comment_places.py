"""Whether text that reads like a test is a comment, and not part of a string or of prose."""

import re
from bisect import bisect_right
from importlib import import_module
from typing import TYPE_CHECKING

from faxp import limits
from faxp.errors import LimitError, Span
from faxp.memo import cached_property
from faxp_ls.document.lines import Lines
from faxp_ls.formats.config.tree import Parsed

if TYPE_CHECKING:
    from faxp_ls.formats.source.syntax import Syntax

# Those whose package or function is not named after the language.
_GRAMMARS = {
    "typescript": ("typescript", "language_typescript"),
    "tsx": ("typescript", "language_tsx"),
    "csharp": ("c_sharp", "language"),
    "php": ("php", "language_php"),
    "shell": ("bash", "language"),
    "svelte": ("html", "language"),
    "json": ("javascript", "language"),
}
_WITHOUT_GRAMMAR = ("", "conf", "flex", "lark", "signatures")
_TEXT = re.compile("string|heredoc|nowdoc|text|regex|comment|uninterpreted|attribute_value")
_CODE = re.compile(r"""(?:"(?:\\.|[^"\\])*+"|'[^']*+'|\\.|/(?![/*])|<(?!!--)|[^"'#/<\\])*+""")
_LIKE_A_PATTERN = re.compile(
    r"(?i)(?:regex|pattern|match|\bre\b)[\w-]*[\"']?[ \t]*:[ \t]*\S"
    r"|\^|\\[\w.\\]|\.[*+]|[\])][*+?{]|\[\w-\w|\w\+|\w\|\w|\$[\"']?[ \t]*$"
)
_MOST_LINES_BACK = 200
_LONGEST_LINE = 10_000


class CommentPlaces:
    """The comments of one file. It is parsed at the first question that needs it."""

    def __init__(self, lines: Lines, language: str) -> None:
        self._lines, self._language = lines, language
        self._scripts: dict[int, CommentPlaces] = {}

    def is_comment(self, start: int) -> bool:
        """Whether a comment starts at an offset. In damaged code, its line alone decides."""
        if self._language == "yaml":
            return self._is_yaml_comment(start)
        syntax = self._syntax
        if not (syntax and (node := syntax.at(start))):
            return self.is_comment_by_its_line(start)
        span, parent = syntax.span(node), node.parent
        if "comment" in node.type:
            return span.start == start
        if node.type == "raw_text" and parent and parent.type == "script_element":
            if span.start not in self._scripts:
                self._scripts[span.start] = CommentPlaces(Lines(syntax.written(node)), "typescript")
            return self._scripts[span.start].is_comment(start - span.start)
        if self._language == "php" and node.type == "text":
            return self._lines.text.startswith("<!--", start)
        is_unclosed = parent and parent.is_error and node.type.endswith(("content", "fragment"))
        if _TEXT.search(node.type) and not is_unclosed:
            return False
        return self.is_comment_by_its_line(start)

    def is_comment_by_its_line(self, start: int) -> bool:
        """Whether no quote is open at an offset, and no comment starts earlier on its line."""
        line_start = self._line_at(start).start
        if start - line_start > _LONGEST_LINE:
            return True
        return bool(_CODE.fullmatch(self._lines.text, line_start, start))

    def is_under_a_disabled_signature(self, start: int) -> bool:
        """The reader of signatures leaves a line's test out only if its rule is commented out."""
        return self._language == "signatures" and not self._before(start).strip()

    def is_a_disabled_key(self, start: int) -> bool:
        """Whether this is YAML's key `match` commented out: nothing like a pattern is above it."""
        if self._language != "yaml" or self._yaml is None:
            return False
        error = self._yaml.error
        if error and error.span.start < start and not self._is_a_template:
            return False
        if "reject" in self._lines.text[start : start + 10].lower():
            return False
        line, code = self._lines.locate(start)[0], self._before(start)
        for above in range(line - 1, max(line - _MOST_LINES_BACK, -1), -1):
            if code.strip() and not code.lstrip().startswith("#"):
                break
            code = self._lines.text[slice(*self._lines[above])]
        return code.lstrip().startswith("#") or not _LIKE_A_PATTERN.search(code[-_LONGEST_LINE:])

    def _line_at(self, offset: int) -> Span:
        return self._lines[self._lines.locate(offset)[0]]

    def _before(self, start: int) -> str:
        return self._lines.text[max(self._line_at(start).start, start - _LONGEST_LINE) : start]

    def _is_yaml_comment(self, start: int) -> bool:
        strings = self._yaml.strings if self._yaml else []
        at = bisect_right(strings, start, key=lambda span: span.start)
        last = strings[at - 1] if at else Span(0, 0)
        if start < last.end:
            # Only the first line of a block, after its `|` or `>`, can have a comment.
            return self._lines.text[last.start] in "|>" and last.start >= self._line_at(start).start
        return "#" not in self._lines.text[max(last.end, self._line_at(start).start) : start]

    @cached_property
    def _is_a_template(self) -> bool:
        """Helm's charts and their like are no YAML until they are filled in."""
        return bool(re.search(r"\{\{[- ]*+[.$\w]|\{%", self._lines.text))

    @cached_property
    def _yaml(self) -> Parsed | None:
        """None if the file is past a limit."""
        from faxp_ls.formats.config.yaml import parse_yaml

        if len(self._lines.text) > limits.MAX_CONFIG_FILE:
            return None
        try:
            return parse_yaml(self._lines)
        except LimitError:
            return None

    @cached_property
    def _syntax(self) -> "Syntax | None":
        """None if there is no grammar, or the file is past a limit."""
        if self._language in _WITHOUT_GRAMMAR or len(self._lines.text) > limits.MAX_FILE:
            return None
        if self._language in ("html", "svelte") and self._has_too_many_open_elements():
            return None
        package, function = _GRAMMARS.get(self._language, (self._language, "language"))
        try:
            from tree_sitter import Language

            from faxp_ls.formats.source.syntax import Syntax

            grammar = getattr(import_module(f"tree_sitter_{package}"), function)()
            return Syntax(self._lines, Language(grammar), mends=False)
        except (LimitError, ModuleNotFoundError):
            return None

    def _has_too_many_open_elements(self) -> bool:
        text = self._lines.text
        closed = text.count("</") + text.count("/>")
        return len(re.findall("<[a-zA-Z]", text)) - closed > limits.MAX_OPEN_ELEMENTS

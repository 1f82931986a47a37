"""The rules of a flex file. Their actions are passed over, and never run."""

import re
from itertools import chain

from faxp.budget import UNLIMITED, watched
from faxp.errors import Error, Span
from faxp_ls.document.diagnostic import Diagnostic, syntax_error
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Document, Section
from faxp_ls.document.source_map import MappedText, as_written
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.flex.definitions import Definitions, read_definitions
from faxp_ls.kinds.lexer.flex_pattern import CLASS, QUOTED
from faxp_ls.kinds.lexer.kind import LEXER
from faxp_ls.kinds.lexer.rules import FlexSpec, LexerRule

_PROLOGUE = re.compile(r"(?:\n|[ \t].*|%\{(?s:.*?)(?:\n%\}.*|\Z))*+")
_BETWEEN = re.compile(r"(?:\s+|/\*(?s:.*?)\*/.*|%\{(?s:.*?)(?:%\}.*|\Z))*+")
_CONDITIONS = re.compile(r"<(?!<EOF>>)([^>]*)>")
_SCOPE = re.compile(r"\{(?![\w-]+\}|\d)")
_PATTERN_PART = re.compile(
    rf"\\.|{QUOTED}|{CLASS}|\(\?#[^)]*\)|\(\?[a-z]*x[a-z]*(?:-[a-z]*)?:|[\s\S]"
)
_CONTINUED = re.compile(r"[ \t]+\|.*")
_BRACED_ACTION = re.compile(r"[ \t]+%\{(?s:.*?)(?:%\}.*|\Z)")
_NOT_CODE = r"""/\*(?s:.*?)\*/|"(?:\\(?s:.)|[^"\\\n])*+"?|'(?:\\(?s:.)|[^'\\\n])*+'?"""
_ACTION_PART = re.compile(rf"{_NOT_CODE}|[{{}}\n]")
_EFFECT = re.compile(
    rf"{_NOT_CODE}|//.*|\b(BEGIN|REJECT|yyless|yymore|unput|yyinput|input(?=\s*\()|yy_p\w+_state)\b"
)
_LONGEST_NAME = 30


def read_flex(lines: Lines) -> Document:
    """The rules of a flex file, with their tests."""
    # Offsets stay the same, and only one kind of line end is left.
    text = re.sub(r"\r(\n?)", lambda end: " \n" if end[1] else "\n", lines.text)
    definitions, section = read_definitions(text), Section(LEXER, None, Span(0, 0))
    comments = CommentTests(lines, r"/\*")
    if definitions.end is not None:
        _Rules(text, definitions, section, comments.diagnostics).read(definitions.end)
    by_last_line = {lines.locate(rule.span.end)[0]: rule for rule in section.rules}
    first_rule = section.rules[0].span.start if section.rules else 0
    for found in watched(re.finditer(comments.opening, text)):
        span = Span(found.start(), lines[lines.locate(found.start())[0]].end)
        line = comments.code_line_above(span)
        owner = section if span.start < first_rule else by_last_line.get(line)
        comments.read(span, line, [(owner, None)] if owner else [])
    return Document([section], comments.diagnostics, is_guest=True, comment=("    /* ", " */"))


class _Rules:
    def __init__(
        self, text: str, definitions: Definitions, section: Section, diagnostics: list[Diagnostic]
    ) -> None:
        self._text = text
        self._definitions = definitions
        self._section = section
        self._diagnostics = diagnostics
        self._sharing: list[LexerRule] = []  # Those whose action is `|`.
        self._may_reject = "reject" in definitions.options

    def read(self, start: int) -> None:
        """Reads the rules section, with its scopes of start conditions."""
        text, scopes, named = self._text, list[list[str]](), list[str]()
        at = _end_of(_PROLOGUE, text, start)
        while (at := _end_of(_BETWEEN, text, at)) < len(text):
            UNLIMITED.check()
            if text.startswith("\n%%", at - 1):
                break
            start = start if named else at
            if not named and (conditions := _CONDITIONS.match(text, at)):
                at, named = conditions.end(), re.findall(r"[\w*-]+", conditions[1])
            elif named and _SCOPE.match(text, at):
                at, scopes, named = at + 1, [*scopes, named], []
            elif scopes and text[at] == "}":
                at, scopes = at + 1, scopes[:-1]
            else:
                at = self._read_rule(start, at, [*chain(*scopes), *named])
                named = []
                continue
            # flex takes whatever follows white space here for an action, and drops it.
            at = self._action_end(at) if text[at : at + 1] in (" ", "\t") else at
        for rule in self._section.rules[:1]:
            assert isinstance(rule, LexerRule)
            rule.may_reject = self._may_reject

    def _read_rule(self, start: int, pattern_start: int, named: list[str]) -> int:
        text, definitions = self._text, self._definitions
        written = Span(pattern_start, self._pattern_end(pattern_start))
        end, every = self._action_end(written.end), definitions.inclusive + definitions.exclusive
        conditions = every if "*" in named else list(dict.fromkeys(named)) or definitions.inclusive
        name = text[slice(*written)]
        name = name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME] + "…"
        rule = LexerRule(LEXER, name, Span(start, end), written, section=self._section)
        rule.flaw, rule.conditions = "the rule is malformed", tuple(conditions)
        rule.shares_action = bool(self._sharing)
        self._sharing.append(rule)
        if _CONTINUED.match(text, written.end):
            rule.shares_action = True
        else:
            effects = tuple(dict.fromkeys(filter(None, _EFFECT.findall(text, written.end, end))))
            self._may_reject |= "REJECT" in effects
            for each in self._sharing:
                each.effects = effects
            self._sharing = []
        if name != "<<EOF>>":
            self._section.rules.append(rule)
            self._read_pattern(rule, [name for name in conditions if name not in every])
        return max(end, start + 1)

    def _read_pattern(self, rule: LexerRule, undeclared: list[str]) -> None:
        """Gives a rule its pattern and its spec, or else its flaw."""
        definitions = self._definitions
        try:
            if undeclared or not rule.name:
                missing = (
                    f"the start condition {undeclared[0]} is not declared" if undeclared else ""
                )
                raise Malformed(missing or "a pattern is missing", rule.span)
            rule.pattern = definitions.written_out(
                MappedText.of(as_written(self._text, rule.name_span))
            )
        except Malformed as error:
            self._diagnostics.append(syntax_error(error.span, error))
            return
        unmodelled = {"lex-compat", "posix-compat", "posix"} & definitions.options
        if unmodelled and (re.search(r"\{\d", rule.pattern.text) or len(rule.pattern.segments) > 1):
            rule.flaw = f"repeats and definitions under {min(unmodelled)} are not modelled"
            rule.is_computed = True
            return
        rule.spec = spec = FlexSpec(rule.pattern.text, "bi" if definitions.ignores_case else "b")
        try:
            parsed = spec.parsed
        except Error:
            return  # It is reported when the rule is compiled.
        rule.at_line_start = parsed.at_line_start
        earlier = self._section.rules[-2:-1]
        after_bar = bool(earlier) and bool(_CONTINUED.match(self._text, earlier[0].name_span.end))
        self._may_reject |= parsed.has_variable_trail or (after_bar and parsed.head is not None)

    def _pattern_end(self, at: int) -> int:
        """Where the pattern that starts at an offset ends."""
        depth, spaced_from = 0, None  # In `(?x:...)` white space does not end it.
        while part := _PATTERN_PART.match(self._text, at):
            if part[0].isspace() and spaced_from is None:
                break
            if part[0][0] == "(" and part[0][-1] != ")":
                spaced_from = depth if spaced_from is None and part[0] != "(" else spaced_from
                depth += 1
            elif part[0] == ")":
                depth -= 1
                spaced_from = None if spaced_from == depth else spaced_from
            at = part.end()
        return at

    def _action_end(self, at: int) -> int:
        """Where the action that starts at an offset ends."""
        if whole := _CONTINUED.match(self._text, at) or _BRACED_ACTION.match(self._text, at):
            return whole.end()
        depth = 0
        for part in _ACTION_PART.finditer(self._text, at):
            depth += {"{": 1, "}": -1}.get(part[0], 0)
            if part[0] == "\n" and depth <= 0:
                return part.start() - (self._text[part.start() - 1] == " " and part.start() > at)
        return len(self._text)


def _end_of(pattern: re.Pattern[str], text: str, at: int) -> int:
    found = pattern.match(text, at)
    return found.end() if found else at

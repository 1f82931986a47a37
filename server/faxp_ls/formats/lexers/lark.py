"""Lark's terminals, in `.lark` files and in strings, as its basic lexer orders them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import combinations, groupby

from faxp import limits
from faxp.errors import Error, Span
from faxp_ls.document.diagnostic import Diagnostic
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Document, RuleDef, Section
from faxp_ls.document.source_map import MappedText, Replacement, Segment, as_written
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.lexers.building import give_pattern, new_rule, note_states
from faxp_ls.formats.lexers.lark_grammar import COMMON, Expression, Terminal, Word, statements
from faxp_ls.kinds.lexer.ordered.kind import ORDERED
from faxp_ls.kinds.lexer.ordered.rules import OrderedRule, OrderedSection, Policy
from faxp_ls.kinds.lexer.ordered.scanner import Scanner
from faxp_ls.kinds.lexer.rules import INITIAL

LARK = Policy(
    "Lark's basic lexer tries terminals by priority, then by their longest match, then by the "
    "length of their pattern; its other lexers may differ."
)
_TERMINAL = re.compile(r"_?[A-Z][_A-Z0-9]*")
_MOST_NESTED = 50


def read_lark(lines: Lines) -> Document:
    diagnostics: list[Diagnostic] = []
    whole = MappedText.of(as_written(lines.text, Span(0, len(lines.text))))
    section = Grammar(whole).read(["start"])
    section.is_only_lexer = False
    read_tests(lines, section, Span(0, len(lines.text)), diagnostics)
    return Document([section], diagnostics, is_guest=True, is_quiet=True, comment=("// ", ""))


def read_tests(lines: Lines, section: Section, within: Span, diagnostics: list[Diagnostic]) -> None:
    """A test under a terminal is its own. One under anything else is of the whole lexer."""
    comments, rules = CommentTests(lines, "//|#"), section.rules
    named: dict[int, RuleDef] = {
        lines.locate(rule.span.end)[0]: rule for rule in rules if _TERMINAL.fullmatch(rule.name)
    }
    for found in re.compile(comments.opening).finditer(lines.text, *within):
        if not any(found.start() in range(*rule.span) for rule in rules):
            span = Span(found.start(), min(lines[lines.locate(found.start())[0]].end, within.end))
            line = comments.code_line_above(span)
            comments.read(span, line, [(named.get(line, section), None)])
    for rule in rules:
        rule.comment = "// ", ""
    diagnostics += comments.diagnostics


@cache
def _common() -> "Grammar":
    return Grammar(MappedText.of(as_written(COMMON, Span(0, len(COMMON)))))


class Grammar:
    def __init__(self, text: MappedText) -> None:
        self._text = text
        start = text.segments[0].span.start
        self._section = OrderedSection(ORDERED, "grammar", Span(start, start), policy=LARK)
        self._definitions: dict[str, list[Word]] = {}  # Of terminals and of rules.
        self._imports: dict[str, tuple[str, list[Word]]] = {}
        self._ignored: list[list[Word]] = []
        self._terminals: dict[str, Terminal | None] = {}
        self._building: list[str] = []
        self._priorities: dict[OrderedRule, int] = {}
        self._patterns: dict[OrderedRule, Terminal] = {}
        for words in statements(text.text):
            self._note(words)

    def _note(self, words: list[Word]) -> None:
        first, names = words[0].text, [each.text for each in words[1:] if each.kind == "name"]
        if first == "%ignore":
            self._ignored.append(words[1:])
        elif first == "%import" and names[:1] == ["common"] and names[1:]:
            is_renamed = any(each.text == "->" for each in words)
            pairs = [(names[-1], names[1])] if is_renamed else [(name, name) for name in names[1:]]
            self._imports |= {name: (known, words) for name, known in pairs}
        elif first.startswith("%") and first != "%declare":
            self._section.doubt = f"{' '.join([first, *names[:1]])} is not followed"
        elif head := next((each for each in words[:3] if each.kind == "name"), None):
            self._definitions[head.text] = words

    def terminal(self, word: Word) -> Terminal:
        """The terminal that a name stands for. Raises `Malformed`."""
        name = word.text
        if name in self._imports:
            return _common().terminal(word._replace(text=self._imports[name][0]))
        is_defined = name in self._definitions and _TERMINAL.fullmatch(name)
        if is_defined and name not in self._terminals and len(self._building) < _MOST_NESTED:
            self._building.append(name)
            self._terminals[name] = None  # So that a cycle ends.
            try:
                found = Expression(_body(self._definitions[name]), self.terminal).read()
            finally:
                self._building.pop()
            self._terminals[name] = found if len(found.value) <= limits.MAX_PATTERN else None
        if not (known := self._terminals.get(name)):
            raise Malformed(f"the terminal {name} is not defined, or cannot be built", word.span)
        return known

    def read(self, starts: list[str]) -> OrderedSection:
        section, used = self._section, list[OrderedRule]()
        named = {
            name: self._named_rule(name)
            for name in (*self._imports, *self._definitions)
            if _TERMINAL.fullmatch(name)
        }
        for words in self._ignored:
            is_named = len(words) == 1 and words[0].text in named
            used += (
                [named[words[0].text] if is_named else self._rule(words, words)] if words else []
            )
        for rule in used:
            rule.is_skipped = True
        # A literal in a rule is the terminal that has its pattern, if there is one.
        by_pattern = {pattern: rule for rule, pattern in self._patterns.items()}
        for words in self._literals_and_names(starts):
            if words[0].kind == "name":
                used += [named[words[0].text]] if words[0].text in named else []
            else:
                with suppress(Malformed):
                    pattern = Expression(words, self.terminal).read()
                    by_pattern[pattern] = by_pattern.get(pattern) or self._rule(words, words)
                    used.append(by_pattern[pattern])
        section.states[INITIAL] = self._in_order(list(dict.fromkeys(used)))
        section.rules.sort(key=lambda rule: rule.span)
        note_states(section, [INITIAL])
        return section

    def _literals_and_names(self, starts: list[str]) -> Iterator[list[Word]]:
        """What the rules that Lark keeps refer to: a name, a literal, or a range."""
        rules = {
            n: _body(words) for n, words in self._definitions.items() if not _TERMINAL.fullmatch(n)
        }
        for body in rules.values():
            body[:] = [w for at, w in enumerate(body) if not at or body[at - 1].text != "->"]
        while all(start in rules for start in starts):
            wanted = {
                word.text for name, body in rules.items() for word in body if word.text != name
            }
            if not (unused := rules.keys() - wanted - set(starts)):
                break
            rules = {name: body for name, body in rules.items() if name not in unused}
        for body in rules.values():
            for at, word in enumerate(body):
                is_range = word.kind == "string" and [w.text for w in body[at + 1 : at + 2]] == [
                    ".."
                ]
                if word.kind in ("name", "string", "regex") and (
                    not at or body[at - 1].text != ".."
                ):
                    yield body[at : at + (3 if is_range else 1)]

    def _place(self, words: Sequence[Word]) -> Span:
        places = self._text.places(Span(words[0].span.start, words[-1].span.end))
        return Span(places[0].start, places[-1].end)

    def _named_rule(self, name: str) -> OrderedRule:
        if name in self._imports:
            words = self._imports[name][1]
            word = next(each for each in reversed(words) if each.text == name)
            rule = self._rule([word], [word], name)
            rule.span = Span(rule.span.start, self._place(words).end)
            return rule
        words = self._definitions[name]
        rule = self._rule(words, words[:1], name)
        has_priority = [each.kind for each in words[1:3]] == ["sign", "number"]
        self._priorities[rule] = int(words[2].text[:9]) if has_priority else 0
        head = self._place(words[: 3 if has_priority else 1])
        rule.promotion = partial(self._with_priority, name, head)
        return rule

    def _rule(self, words: Sequence[Word], value: Sequence[Word], name: str = "") -> OrderedRule:
        """The rule that is written as `words`, for the terminal that `value` stands for."""
        name = name or " ".join(each.text for each in words)
        rule = new_rule(self._section, name, self._place(words), self._place(value))
        self._section.rules.append(rule)
        try:
            self._patterns[rule] = terminal = Expression(value, self.terminal).read()
        except Malformed as error:
            rule.flaw, rule.is_computed = str(error), True
            return rule
        shown = (_body(words) if value != words else None) or words
        written = self._text.cut(
            shown[0].span.start + 1, shown[0].span.start + 1 + len(terminal.value)
        )
        if [each.kind for each in shown] == ["regex"] and written.text == terminal.value:
            give_pattern(rule, replace(written, delimiter="/"), terminal.flags)
        else:
            plain = terminal._replace(flags="").regex
            give_pattern(rule, MappedText((Segment(plain, self._place(shown)),)), terminal.flags)
            rule.is_generated = all(each.kind != "regex" for each in shown)
        return rule

    def _with_priority(
        self, name: str, head: Span, first: OrderedRule
    ) -> tuple[str, list[Replacement]]:
        priority = self._priorities.get(first, 0) + 1
        return f"Give {name} the priority {priority}", [Replacement(head, f"{name}.{priority}")]

    def _rank(self, rule: OrderedRule) -> tuple[float, ...]:
        with suppress(Error, KeyError):
            pattern = self._patterns[rule]
            return -self._priorities.get(rule, 0), -pattern.widths[1], -len(pattern.value)
        return (-float("inf"),)  # One that is not known may come first.

    def _in_order(self, used: list[OrderedRule]) -> list[OrderedRule]:
        """The terminals as they are tried. A string that a regex matches is that one's keyword."""
        ranks = {rule: self._rank(rule) for rule in used}
        used.sort(key=lambda rule: (ranks[rule], not _TERMINAL.fullmatch(rule.name), rule.name))
        modelled = [rule for rule in used if rule.alternative]
        strings = [rule for rule in modelled if self._patterns[rule].is_string]
        embedded = set()
        for string in strings:
            value, flags, _ = self._patterns[string]
            scanner = Scanner(self._section, value)
            for rule in (
                r for r in modelled if r not in strings and ranks[r][0] == ranks[string][0]
            ):
                if (found := scanner.match(rule, 0)) and found.groups[0].end == len(value):
                    rule.keywords += (string,)
                    embedded |= {string} if set(flags) <= set(self._patterns[rule].flags) else set()
        for _, tied in groupby((rule for rule in modelled if rule not in embedded), ranks.get):
            for pair in combinations(tied, 2):
                if self._is_unordered(*pair):
                    self._section.doubt = (
                        f"Lark orders {pair[0].name} and {pair[1].name} by names that it makes up"
                    )
        return [rule for rule in used if rule not in embedded]

    def _is_unordered(self, *pair: OrderedRule) -> bool:
        """Whether two terminals of one rank compete, and their order rests on a made-up name."""
        unnamed = [self._patterns[each] for each in pair if not _TERMINAL.fullmatch(each.name)]
        one, other = (self._patterns[each] for each in pair)
        if one.is_string and other.is_string and one.value.lower() != other.value.lower():
            return False
        first, second = (each.alternative for each in pair)
        is_made_up = len(unnamed) == 2 or any(each.is_string for each in unnamed)
        return bool(is_made_up and first and second and first.first & second.first)


def _body(words: Sequence[Word]) -> list[Word]:
    """A definition's right side."""
    colon = next((at for at, each in enumerate(words) if each.text == ":"), len(words))
    return list(words[colon + 1 :])

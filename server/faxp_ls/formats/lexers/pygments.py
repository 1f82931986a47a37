"""Pygments' `RegexLexer`: its `tokens` and `flags`, with what it inherits."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from tree_sitter import Node

from faxp.budget import watched
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.lexers.building import (
    Read,
    give_pattern,
    new_rule,
    note_states,
)
from faxp_ls.formats.lexers.pygments_words import words_pattern
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.python.flags import letters_of
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.sites import run_time_flaw
from faxp_ls.formats.source.syntax import field, operands
from faxp_ls.formats.source.values import Definition
from faxp_ls.kinds.lexer.ordered.kind import ORDERED
from faxp_ls.kinds.lexer.ordered.rules import POP, OrderedRule, OrderedSection, Policy
from faxp_ls.render.prose import shortened

PYGMENTS = Policy("Pygments takes the first rule that matches, not the longest.", "root", True)
_ROOTS = ("RegexLexer", "ExtendedRegexLexer")
_TOKEN_TYPE = re.compile(r"(?:token\.)?[A-Z]\w*(?:\.[A-Z]\w*)*")
_CHANGED = r"tokens(?:\[[^\n=]*\]\s*(?:\+?=(?!=)|\.(?:insert|append|extend|pop|remove))|\.update)"
_MOST_BASES = 20


class _Written(NamedTuple):
    """A node, in the file that `values` evaluates."""

    node: Node
    values: PythonEvaluator

    @property
    def text(self) -> str:
        return self.values.syntax.written(self.node)

    def called(self) -> str:
        """The last name of the function that it calls; empty if it is no call."""
        function = field(self.node, "function")
        return self.values.syntax.written(function).rpartition(".")[2] if function else ""

    def parts(self) -> list["_Written"]:
        """Its arguments, or its members."""
        inner = operands(field(self.node, "arguments") or self.node)
        return [_Written(each, self.values) for each in inner]

    def resolved(self) -> "_Written":
        """What a name of the file is bound to, or else itself."""
        with suppress(Unknown):
            bound = self.values.names.resolve(self.node) if self.node.type == "identifier" else None
            if isinstance(bound, Node) and not bound.type.endswith("_definition"):
                return _Written(bound, self.values)
        return self

    def holds(self, other: "_Written") -> bool:
        node = self.node
        return (
            self.values is other.values and node.start_byte <= other.node.start_byte < node.end_byte
        )

    def string(self) -> str:
        return self.values.typed(self.node, MappedText).text

    def attribute(self, name: str) -> "_Written | None":
        """What a class's own body binds a name to. Raises `Unknown` if that is not one thing."""
        bound = self.values.names.only(name, self.node)
        if not isinstance(bound, Node) and self.node in self.values.names.bindings(name):
            raise Unknown(self.node)
        return _Written(bound, self.values) if isinstance(bound, Node) else None


def pygments_lexers(values: PythonEvaluator) -> Iterator[Read]:
    originals: dict[Node, OrderedRule] = {}
    for scope in values.names.bindings("tokens"):
        with suppress(Unknown):
            owner = _Written(scope, values)
            if field(scope, "superclasses") and (table := _table_of(owner)):
                section = (lexer := _Lexer(owner)).read()
                for node, rule in lexer.rules.items():
                    if originals.setdefault(node, rule) is not rule:
                        originals[node].heirs.append(rule)
                starts = (field(scope, "name") or scope, table.node)
                yield Read(section, [values.syntax.span(each).start for each in starts])


def _table_of(owner: _Written) -> _Written | None:
    """A class's own table of states, or the one that a loop fills in for each of its variants."""
    bindings = owner.values.names.bindings("tokens").get(owner.node, [])
    bound = bindings[-1].value if bindings else None
    table = _Written(bound, owner.values).resolved() if isinstance(bound, Node) else None
    if table and not table.parts() and owner.attribute("token_variants"):
        start = owner.values.syntax.span(owner.node).start
        filled = re.search(r"\btokens\[\w+\] *= *\{", owner.text)
        node = owner.values.syntax.at(start + filled.end() - 1) if filled else None
        table = _Written(node, owner.values) if node else None
    return table if table and table.node.type == "dictionary" else None


def _lineage(owner: _Written, depth: int = 0) -> list[_Written | str]:
    """A class and its bases up to `RegexLexer`. One that cannot be read is given by its name."""
    found: list[_Written | str] = [owner]
    for base in operands(field(owner.node, "superclasses")):
        name, value = owner.values.syntax.written(base), None
        if name.rpartition(".")[2] not in _ROOTS and base.type != "keyword_argument":
            with suppress(Unknown):
                value = owner.values.value(base) if depth < _MOST_BASES else None
            if isinstance(value, Definition) and isinstance(value.values, PythonEvaluator):
                found += _lineage(_Written(value.node, value.values), depth + 1)
            else:
                found.append(name)
    return list(dict.fromkeys(reversed(found)))[::-1]


class _Lexer:
    def __init__(self, owner: _Written) -> None:
        self._owner, self._lineage = owner, _lineage(owner)
        name = field(owner.node, "name") or owner.node
        title, self._header = owner.values.syntax.written(name), owner.values.syntax.span(name)
        self._section = OrderedSection(ORDERED, title, self._header, policy=PYGMENTS)
        self._items: dict[str, list[_Written]] = {}
        self._own: set[Node] = set()
        self.rules: dict[Node, OrderedRule] = {}
        self._included: list[str] = []
        self._entered = {"root"}
        self._flags: str | None = None

    def read(self) -> OrderedSection:
        section = self._section
        with suppress(Unknown):
            self._flags = self._inherited_flags()
        self._merge_tables()
        for state in list(self._items):
            self._state(state)
        section.rules = sorted(
            (rule for node, rule in self.rules.items() if node in self._own), key=lambda r: r.span
        )
        note_states(section, [state for state in section.states if self._may_be_entered(state)])
        for rule in section.rules:
            assert isinstance(rule, OrderedRule)
            rule.conditions = tuple(sorted(rule.conditions, key="root".__ne__))
        return section

    def _inherited_flags(self) -> str:
        for each in self._lineage:
            if isinstance(each, str):
                raise Unknown(self._owner.node)
            if flags := each.attribute("flags"):
                return letters_of(flags.values.typed(flags.node, int))
        return "m"

    def _merge_tables(self) -> None:
        """Gathers each state's items, with those of the bases in place of `inherit`."""
        section = self._section
        for each in self._lineage:
            if isinstance(each, str):
                return
            changes = len(re.findall(_CHANGED, each.text)) - bool(each.attribute("token_variants"))
            title = each.values.syntax.written(field(each.node, "name") or each.node)
            if changes > 0 or re.search(
                rf"{re.escape(title)}\.{_CHANGED}", each.values.syntax.text
            ):
                section.doubt = "the class changes its table of tokens at run time"
            if each.attribute("get_tokens_unprocessed"):
                section.stream_doubt = "the class has a get_tokens_unprocessed, which is never run"
            table = _table_of(each)
            if not table and each.node in each.values.names.bindings("tokens"):
                return
            for state, items in dict(_states_in(table) if table else ()).items():
                self._own.update(item.node for item in items if self._owner.holds(item))
                known = self._items.setdefault(state, items)
                at = next((at for at, item in enumerate(known) if item.text == "inherit"), None)
                if known is not items and at is not None:
                    known[at : at + 1] = items
        for items in self._items.values():
            items[:] = [item for item in items if item.text != "inherit"]

    def _state(self, state: str) -> list[OrderedRule]:
        states = self._section.states
        if state not in states:
            states[state] = rules = []
            for item in watched(self._items[state]):
                included = ""
                with suppress(Unknown, IndexError):
                    included = item.parts()[0].string() if item.called() == "include" else ""
                if included in self._items:
                    self._included.append(included)
                    rules += self._state(included)
                else:
                    rules.append(self.rules.get(item.node) or self._rule(item))
        return states[state]

    def _may_be_entered(self, state: str) -> bool:
        """Whether a state is more than a list to include. Any other mention of it may enter it."""
        if state in self._entered or state not in self._included:
            return True
        mentions = re.findall(
            rf"""(include\()?["']{re.escape(state)}["'](\s*:)?""", self._owner.text
        )
        included = sum(bool(call) for call, _ in mentions)
        return included > self._included.count(state) or ("", "") in mentions

    def _rule(self, item: _Written) -> OrderedRule:
        """The rule of a tuple or of `default`. For anything else, one that is not known."""
        is_own, parts, syntax = item.node in self._own, item.parts(), item.values.syntax
        is_tuple = item.node.type == "tuple" and len(parts) in (2, 3)
        named = parts[0] if is_tuple else item
        spans = (syntax.span(item.node), syntax.span(named.node)) if is_own else (self._header,) * 2
        rule = new_rule(self._section, shortened(" ".join(named.text.split()), 30), *spans)
        self.rules[item.node] = rule
        try:
            if self._flags is None:
                rule.flaw, rule.is_computed = (
                    "the flags that its class inherits are not known",
                    True,
                )
            elif item.called() == "default" and parts:
                give_pattern(rule, item.values.computed("", item.node), "")
                rule.is_generated = True
                self._follow(rule, parts[0])
            elif is_tuple:
                self._read_tuple(rule, self._flags, *parts)
            else:
                raise Unknown(item.node)
        except Unknown as unknown:
            rule.flaw, rule.is_computed = run_time_flaw(syntax, unknown), True
            if not is_tuple and item.node in self._own:
                rule.flaw = f"{rule.name} gives rules that are only known at run time"
        return rule

    def _read_tuple(
        self, rule: OrderedRule, flags: str, pattern: _Written, token: _Written, *new: _Written
    ) -> None:
        for each in new:
            self._follow(rule, each)
        if (made := pattern.resolved()).called() == "words":
            text = words_pattern(made.values, made.node, ignores_case="i" in flags).text
            give_pattern(rule, pattern.values.computed(text, pattern.node), flags)
            rule.is_generated = True
        else:
            give_pattern(rule, pattern.values.typed(pattern.node, MappedText), flags)
            rule.name = (
                shortened(" ".join(rule.pattern.text.split()) or rule.name, 30)
                if rule.pattern
                else ""
            )
        token = token.resolved()
        labels = [each.text for each in token.parts()] if token.called() == "bygroups" else None
        if not all(_TOKEN_TYPE.fullmatch(each) for each in labels or [token.text]):
            rule.label, rule.doubt = "a callback's tokens", "it has a callback, which is never run"
        elif labels:
            rule.group_labels = tuple("" if each == "None" else each for each in labels)
        else:
            rule.label = token.text

    def _follow(self, rule: OrderedRule, new: _Written) -> None:
        """Gives a rule its changes of state."""
        try:
            if new.called() == "combined":
                rule.moves = (self._combined([each.string() for each in new.parts()]),)
            elif new.node.type == "tuple":
                rule.moves = tuple(each.string() for each in new.parts())
            elif count := re.fullmatch(r"#pop:(\d{1,3})", new.string()):
                rule.moves = (POP,) * int(count[1])
            else:
                rule.moves = (new.string(),)
        except Unknown:
            rule.doubt = "its next state is only known at run time"
        self._entered.update(rule.moves)

    def _combined(self, names: list[str]) -> str:
        """Makes a state of several.

        Of one that is still being made, it has what is there so far.
        """
        state, states = "+".join(names), self._section.states
        if all(name in self._items for name in names):
            rules = [rule for name in names for rule in self._state(name)]
            while states.setdefault(state, rules) != rules:
                state += "'"
        return state


def _states_in(table: _Written) -> Iterator[tuple[str, list[_Written]]]:
    for pair in table.parts():
        parts = pair.parts()
        with suppress(Unknown):
            if pair.node.type == "pair" and len(parts) == 2:
                yield parts[0].string(), list(_items_in(parts[1]))
            elif pair.node.type == "dictionary_splat" and parts:
                other = parts[0].resolved()
                if other.node.type == "dictionary" and other.node.end_byte < pair.node.start_byte:
                    yield from _states_in(other)


def _items_in(written: _Written) -> Iterator[_Written]:
    """The items of a state's list. What is no literal list is one item."""
    if written.node.type == "list":
        yield from written.parts()
    elif (field(written.node, "operator") or written.node).type == "+":
        for term in written.values.terms(written.node):
            yield from _items_in(_Written(term, written.values))
    else:
        yield written

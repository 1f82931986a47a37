"""PLY's lexers: the names `t_…` of a module or a class, as PLY 3.11 takes them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import combinations, takewhile

from tree_sitter import Node

from faxp.errors import Span
from faxp_ls.document.diagnostic import DiagnosticCode, warning
from faxp_ls.document.source_map import MappedText, Replacement
from faxp_ls.formats.lexers.building import (
    Read,
    give_pattern,
    new_rule,
    note_states,
)
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.python.arguments import argument_in, calls_of
from faxp_ls.formats.source.python.flags import letters_of
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.sites import run_time_flaw
from faxp_ls.formats.source.syntax import ancestors, field, operands
from faxp_ls.formats.source.values import Items
from faxp_ls.kinds.lexer.ordered.kind import ORDERED
from faxp_ls.kinds.lexer.ordered.rules import OrderedRule, OrderedSection, Policy
from faxp_ls.kinds.lexer.rules import INITIAL
from faxp_ls.kinds.regex.consumers import ConsumerSpec

PLY = Policy(
    "PLY tries functions in the order written, and then strings, the longest regex first.",
    judges_constants=True,
)
_SKIPPED = "skipped"
_JOINED = (r"\\[1-9]|\(\?[a-z]+\)", "PLY joins all rules into one regex, which changes this")
_MADE_AT_RUN_TIME = re.compile(
    r"\bt_\w+\.(?:__doc__|regex)\s*=|\b(?:globals|locals|vars)\(\)\s*[.\[]|\bsetattr\("
)
_MAY_NOT_RUN = re.compile("(?:if|for|while|try|match)_statement")
_STATE_CHANGE = re.compile(r"\.(?:begin|push_state|pop_state|skip|input)\(|\.lexpos\s*[-+]?=(?!=)")


def ply_lexers(values: PythonEvaluator) -> Iterator[Read]:
    names = dict.fromkeys(re.findall(r"\bt_\w+", values.syntax.text))
    for scope, bindings in values.names.bindings("tokens").items():
        own = [name for name in names if scope in values.names.bindings(name)]
        has_a_sign = "t_error" in own or re.search(r"\bply\b|\blex\.lex\(", values.syntax.text)
        if own and has_a_sign:
            section = _Lexer(values, scope).read(own)
            lists = (each.value for each in bindings if isinstance(each.value, Node))
            yield Read(section, [values.syntax.span(each).end for each in lists])


class _Lexer:
    def __init__(self, values: PythonEvaluator, scope: Node) -> None:
        self._values, self._syntax, self._scope = values, values.syntax, scope
        title = field(scope, "name")
        name = self._syntax.written(title) if title else "lexer"
        header = self._syntax.span(title) if title else Span(0, 0)
        self._section = OrderedSection(ORDERED, name, header, policy=PLY)
        self._inclusive, self._flags = {INITIAL: True}, "x"
        # With `module` or `object`, PLY meets the names in the order of the alphabet.
        self._is_by_name: bool | None = True if title else None

    def read(self, names: list[str]) -> OrderedSection:
        section = self._section
        try:
            self._read_settings()
        except Unknown as unknown:
            section.doubt = run_time_flaw(self._syntax, unknown).replace("the pattern", "the lexer")
        if operands(field(self._scope, "superclasses")) and "(object)" not in self._head():
            section.doubt = "its class may inherit rules"
        ranked: dict[str, list[tuple[tuple[int, int], OrderedRule]]] = {
            s: [] for s in self._inclusive
        }
        ignoring: dict[str, list[OrderedRule]] = {}
        if _MADE_AT_RUN_TIME.search(self._syntax.written(self._scope)):
            section.doubt = "the file may make or change rules at run time"
        names.sort(key=lambda name: name if self._is_by_name else self._new_rule(name).span)
        for name in names:
            states, label = self._states_in(name)
            if label == "ignore":
                ignoring |= dict.fromkeys(states, self._one_of(name, _SKIPPED))
            elif label not in ("error", "eof"):
                rule, rank = self._rule(name, label)
                section.rules.append(rule)
                for state in states:
                    ranked[state].append((rank, rule))
        own = {
            s: [rule for _, rule in sorted(each, key=lambda e: e[0])] for s, each in ranked.items()
        }
        self._check_ties(ranked[INITIAL])
        literals = self._one_of("literals", "a literal")
        for state, is_inclusive in self._inclusive.items():
            usual = own[INITIAL] if is_inclusive and state != INITIAL else []
            skipping = ignoring.get(state, ignoring.get(INITIAL, []) if is_inclusive else [])
            section.states[state] = [*skipping, *own[state], *usual, *literals]
        section.rules.sort(key=lambda rule: rule.span)
        note_states(section, list(section.states))
        return section

    def _check_ties(self, ranked: list[tuple[tuple[int, int], OrderedRule]]) -> None:
        """Notes where only the call of `lex`, which is not in the file, tells the order."""
        for (rank, one), (other_rank, other) in (
            combinations(ranked, 2) if self._is_by_name is None else ()
        ):
            ways = one.alternative, other.alternative
            if (
                rank == other_rank
                and one.name > other.name
                and ways[0]
                and ways[1]
                and ways[0].first & ways[1].first
            ):
                self._section.doubt = (
                    f"the order of {one.name} and {other.name} depends on the call of lex"
                )

    def _head(self) -> str:
        return self._syntax.written(self._scope).partition(":")[0]

    def _bound(self, name: str) -> Node | None:
        """What the lexer binds a name to. Raises `Unknown` if that is not one thing."""
        bindings = self._values.names.bindings(name).get(self._scope, [])
        if bindings and not (len(bindings) == 1 and isinstance(bindings[0].value, Node)):
            raise Unknown(bindings[-1].name or self._scope)
        around = (
            takewhile(self._scope.__ne__, ancestors(bindings[0].name or self._scope))
            if bindings
            else ()
        )
        if branch := next((each for each in around if _MAY_NOT_RUN.match(each.type)), None):
            raise Unknown(operands(branch)[0])
        return bindings[0].value if bindings and isinstance(bindings[0].value, Node) else None

    def _read_settings(self) -> None:
        values = self._values
        for pair in values.typed(states, Items).nodes if (states := self._bound("states")) else ():
            texts = [each.text for each in values.texts(values.typed(pair, Items), pair)]
            self._inclusive |= dict.fromkeys(texts[:1], texts[1:] == ["inclusive"])
        for call in calls_of(self._syntax, "lex"):
            given = argument_in(call, 0, "module") or argument_in(call, 1, "object")
            self._is_by_name = given is not None
            if flags := argument_in(call, 5, "reflags"):
                self._flags = letters_of(values.typed(flags, int))

    def _states_in(self, name: str) -> tuple[list[str], str]:
        """The states that a rule's name starts with, and the rest of it."""
        parts = name.split("_")[1:]
        count = next(
            (at for at, p in enumerate(parts) if p not in (*self._inclusive, "ANY")), len(parts) - 1
        )
        states = list(self._inclusive) if "ANY" in parts[:count] else parts[:count] or [INITIAL]
        return states, "_".join(parts[count:])

    def _new_rule(self, name: str) -> OrderedRule:
        """A rule with the place of the statement that binds a name."""
        named = self._values.names.bindings(name)[self._scope][-1].name or self._scope
        statement = named.parent or named
        if statement.parent and statement.parent.type == "decorated_definition":
            statement = statement.parent
        return new_rule(self._section, name, self._syntax.span(statement), self._syntax.span(named))

    def _one_of(self, name: str, label: str) -> list[OrderedRule]:
        """A rule for one of the characters that `t_ignore` or `literals` lists."""
        if self._scope not in self._values.names.bindings(name):
            return []
        rule, values = self._new_rule(name), self._values
        rule.label, rule.flaw, rule.is_computed = label, f"{name} is only known at run time", True
        with suppress(Unknown):
            found = values.value(node := self._bound(name) or self._scope)
            texts = (
                values.texts(found, node)
                if isinstance(found, Items)
                else [values.typed(node, MappedText)]
            )
            if not (chars := "".join(each.text for each in texts)):
                return []
            give_pattern(rule, values.computed(f"[{re.escape(chars)}]", node), "")
            rule.is_computed = False
        return [rule]

    def _rule(self, name: str, label: str) -> tuple[OrderedRule, tuple[int, int]]:
        """A rule, and a key that sorts it among the others."""
        rule, rank = self._new_rule(name), (0, -1)  # One that is not known may come first.
        rule.label, rule.is_skipped = label, label.startswith("ignore_")
        try:
            bound = self._bound(name) or self._scope
            is_function = bound.type == "function_definition"
            rank = (0, rule.span.start) if is_function else rank
            pattern = self._values.typed(
                self._regex_of(bound) if is_function else bound, MappedText
            )
        except Unknown as unknown:
            rule.flaw, rule.is_computed = run_time_flaw(self._syntax, unknown), True
            return rule, rank
        give_pattern(rule, pattern, self._flags)
        rule.spec = ConsumerSpec(pattern.text, self._flags, mode="match", refused=(_JOINED,))
        own = [
            each.literal
            for each in pattern.segments
            if rule.span.start <= each.span.start < rule.span.end
        ]
        rule.is_pinned = (
            len(own) != len(pattern.segments)
            or not all(own)
            or (not is_function and bound.type != "string")
        )
        if rule.alternative and rule.alternative.pattern.tree.is_optional:
            hint = ". With the flag x, # starts a comment: write \\#" if "#" in pattern.text else ""
            self._section.doubt = f"PLY refuses {name}, as it matches the empty string"
            self._section.faults.append(
                warning(rule.name_span, DiagnosticCode.SYNTAX, f"{self._section.doubt}{hint}.")
            )
        if not is_function:
            rule.promotion = partial(self._as_a_function, rule, bound)
            return rule, (1, -len(pattern.text))
        self._read_action(rule, bound)
        return rule, rank

    def _regex_of(self, function: Node) -> Node:
        """The argument of a function's `@TOKEN`, or else its docstring."""
        holder = function.parent
        if holder and holder.type == "decorated_definition":
            decorators = operands(holder)[:-1]
            call = operands(decorators[0])[0]
            if decorators[1:] or not re.match(
                r"(?:\w+\.)*(?:TOKEN|Token)\(", self._syntax.written(call)
            ):
                raise Unknown(call)
            return argument_in(call, 0, "r") or call
        first = next(iter(operands(field(function, "body"))), function)
        return next(iter(operands(first)), first) if first.type == "expression_statement" else first

    def _read_action(self, rule: OrderedRule, function: Node) -> None:
        parameters = operands(field(function, "parameters"))
        token = (
            re.escape(self._syntax.written(parameters[-1]).partition(":")[0]) if parameters else "t"
        )
        statements = operands(field(function, "body"))
        code = "\n".join(self._syntax.written(each) for each in statements)
        if re.search(rf"\b{token}\.type\s*(?:,[^=\n]*)?=(?!=)", code):
            rule.doubt = "its function may change the token's type, and is never run"
        elif _STATE_CHANGE.search(code) or re.search(rf"[(,]\s*{token}(?:\.lexer)?\s*[,)]", code):
            rule.doubt = "its function may change the lexer's state, and is never run"
        else:
            exits = re.findall(r"(?m)(?:^|[:;])[ \t]*(return|raise)\b[ \t]*(\w*)", code)
            rule.is_skipped = all(each in (("return", ""), ("return", "None")) for each in exits)
            ends_so = len(exits) == 1 and re.search(rf"(?m)^return {token}\s*\Z", code)
            if not (rule.is_skipped or ends_so):
                rule.doubt = "its function may give a token or not, and is never run"

    def _as_a_function(
        self, rule: OrderedRule, string: Node, first: OrderedRule
    ) -> tuple[str, list[Replacement]]:
        """The edits that turn a string into a function, which is tried before another rule."""
        lines = self._syntax.lines
        indent, end = (
            self._syntax.text[lines[lines.locate(rule.span.start)[0]].start : rule.span.start],
            lines.ending,
        )
        parameters = "self, t" if self._scope.type == "class_definition" else "t"
        body = [self._syntax.written(string), *([] if rule.is_skipped else ["return t"])]
        code = f"def {rule.name}({parameters}):" + "".join(
            f"{end}{indent}    {each}" for each in body
        )
        title = f"Make {rule.name} a function, so that it comes before {first.name}"
        if first.promotion or first.span > rule.span:
            return title, [Replacement(rule.span, code)]
        before = Replacement(Span(first.span.start, first.span.start), f"{code}{end}{end}{indent}")
        return title, [before, Replacement(rule.span, "")]

"""The shell: GNU grep and sed, and Bash's `[[ … =~ … ]]`."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import tree_sitter_bash
from tree_sitter import Node

from faxp.budget import watched
from faxp.memo import cached_property
from faxp_ls.document.literals import Literal, Malformed, StringSyntax
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.comments import A_TEST
from faxp_ls.formats.source.hosts import sed
from faxp_ls.formats.source.hosts.host import Host, NotModelled
from faxp_ls.formats.source.hosts.shell_conditions import looks_like_a_regex, without_quotes
from faxp_ls.formats.source.hosts.shell_options import (
    RUN_TIME,
    Argument,
    CommandLine,
    command_line,
    may_run_a_tool,
)
from faxp_ls.formats.source.hosts.shell_script import Script
from faxp_ls.formats.source.hosts.shell_words import CONDITIONS, WORDS, escaped, in_backticks
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.syntax import field
from faxp_ls.kinds.regex.shell_spec import LOCALE_VARIABLES, ShellSpec
from faxp_ls.kinds.regex.spec import RegexSpec

_Reading = Callable[[], tuple[MappedText, ShellSpec]]

_BY_LINE = ("\n", "the tool tries each line of its input alone")
_BARE_CLASS = (r"(?<!\[)\[:[a-z]+:\](?![^\[]*\])", "a class's name goes in two pairs of brackets")
_BY_VERSION = (r"[^\0-\x7f]", "whether grep -P's classes know Unicode depends on its version")
_SED_CONTROLS = dict(zip("afnrtv", "\a\f\n\r\t\v", strict=True))
_EXPANSIONS = ("simple_expansion", "expansion")
_VARIABLE = re.compile(r'"?\$\{?(\w+|[@*])(?:\[[@*]\])?\}?"?')
_NAMED_FOR_OPTIONS = re.compile(
    r"(?i)\A(?!.*(?:file|dir|path|log|test)).*(?:(?:opt(?:s|ions?)?|args)(?![a-z])|flag|(?:no|i|ignore_?)case|case_?(?:in)?sens)"
)
# A value with an option in it. Those of a command such as `$(find -name a)` are its own.
_HAS_AN_OPTION = re.compile(r"""(?s)(?!.*?(?:\$\(|`)(?!echo|printf)).*?[=\s("':]--?[a-zA-Z]""")
_CHANGES_MATCHING = re.compile(r"""\s(?:-[a-zA-Z]*[EFPiwxyr]|--(?!colou?r|excl|incl|line-b)\w)""")
_A_TEST_BELOW = re.compile(rf"[^\n]{{0,2000}}?\s*+#[ \t]*{A_TEST}")
# An interval such as `{2,3}`, well-formed or not, and what can stand before an operator.
_GREP_TOKEN = re.compile(rf"(?s){sed.BRACKETS}|\\.|\{{[0-9]*+(?:,[0-9]*+)?+(?:[,}}]|\\[0-9,])|.")
_STARTS_A_BRANCH = ("", "(", "|", "^", "$", r"\b", r"\B", r"\<", r"\>", "\\`", r"\'")
_WORD_END = re.compile(r"(?:\\\r?\n)*+(?:[\s;&|()<>`]|\Z)")
_MOST_USES_IN_A_FUNCTION = 8


class _Word(NamedTuple):
    node: Node
    value: MappedText  # With `RUN_TIME` for what is not known.
    argument: Argument


class _Found(NamedTuple):
    node: Node
    read: _Reading
    is_a_regex: bool = True  # Else it matters only where a test stands below it.


class Shell(Host):
    grammar = tree_sitter_bash.language
    flavor = "ere"
    strings = WORDS
    sign = r"grep\b|sed\b|=~"
    comment = comment_markers = "#"
    literals = ("raw_string", "string", "ansi_c_string", "word", "number", *_EXPANSIONS)
    scopes = ()
    takers = {}
    query = ""  # `Script` finds the commands and the variables.

    @cached_property
    def _script(self) -> Script:
        return Script(self.syntax)

    # Values.

    def compute(self, node: Node) -> object:
        if node.type == "concatenation":
            return self.joined([self.typed(each, MappedText) for each in node.children], node)
        if node.type in self.literals:
            return self.of_literal(self._literal(WORDS, node), node)
        return self.computed("$", node) if node.type == "$" else None

    def interpolation(self, written: str, node: Node) -> MappedText:
        found = re.fullmatch(r"\\*\$(?:(\w+)|\{(\w+)\})", written)
        value = found and self._script.value_of(found[1] or found[2], node)
        if not value:
            raise Unknown(node)
        try:
            return self.typed(value, MappedText)
        except Unknown:
            raise Unknown(node) from None

    def _literal(self, strings: StringSyntax, node: Node) -> Literal:
        """Raises `Malformed` unless the node is one literal, as the shell reads it there."""
        strings = in_backticks(strings, self._script.context(node).backticks)
        span = self.syntax.span(node)
        literal = strings.read(self.syntax.text, *span)
        if literal.span != span:
            raise Malformed("this word is not modelled", span)
        return literal

    def _known(self, node: Node | None) -> str | None:
        with suppress(Unknown):
            return self.typed(node, MappedText).text if node else None
        return None

    def _with_gaps(self, word: Node) -> MappedText:
        """A word, with a mark for each expansion that is only known at run time."""
        pieces = []
        for piece in word.children if word.type == "concatenation" else [word]:
            try:
                pieces.append(self.typed(piece, MappedText))
            except Unknown:
                pieces += self._between_expansions(piece)
        with suppress(Unknown):
            return self.joined(pieces, word)
        return self.computed(RUN_TIME, word)

    def _between_expansions(self, piece: Node) -> list[MappedText]:
        gap, written = self.computed(RUN_TIME, piece), self.syntax.written(piece)

        def value_of(expansion: str) -> MappedText:
            with suppress(Unknown):
                return self.interpolation(expansion, piece)
            return gap

        if piece.type == "string" and "$(" not in written and "`" not in written:
            with suppress(Malformed):
                return self.pieces_of(self._literal(WORDS, piece), value_of)
        return [gap]

    # Commands.

    def _words(self, nodes: Iterable[Node]) -> list[_Word]:
        """A command's words, after expansion and word splitting."""
        words = []
        for node in nodes:
            value, written = self._with_gaps(node), self.syntax.written(node)
            pieces = node.children if node.type == "concatenation" else [node]
            bare = [p for p in pieces if p.type in (*_EXPANSIONS, "command_substitution")]
            known = [self._known(piece) for piece in bare]
            values = [value]
            if not self._is_whole(node) or self._separators & {*"".join(filter(None, known))}:
                values = [self.computed(RUN_TIME, node)]
            elif bare == [node] and None not in known:
                values = [value.cut(*each.span()) for each in re.finditer(r"[^ \t\n]+", value.text)]
            elif any(re.search(r"[ \t\n]", text or "") for text in known):
                values = [self.computed(RUN_TIME, node)]
            for each in values:
                suggests = each.text.startswith(RUN_TIME) and self._suggests_options(written)
                shown = each.text if values[1:] else " ".join(written.split())[:40]
                words.append(_Word(node, each, Argument(each.text, shown, suggests, None in known)))
        return words

    def _is_whole(self, word: Node) -> bool:
        """Whether a node is all of its word. The grammar takes an escaped space for a space."""
        text, (start, end) = self.syntax.text, self.syntax.span(word)
        return bool(_WORD_END.match(text, end)) and not text.endswith(("\\ ", "\\\t"), 0, start)

    @cached_property
    def _separators(self) -> set[str]:
        """The characters other than whitespace at which the script may split words."""
        values = (self._known(each.value) for each in self._script.assignments.get("IFS", ()))
        return {*"".join(filter(None, values))} - {*" \t\n"}

    def _suggests_options(self, written: str) -> bool:
        if not (variable := _VARIABLE.fullmatch(written)):
            return bool(_HAS_AN_OPTION.match(written))
        return variable[1] in self._option_variables or bool(_NAMED_FOR_OPTIONS.search(variable[1]))

    @cached_property
    def _option_variables(self) -> set[str]:
        return {
            name
            for name, assignments in self._script.assignments.items()
            if any(_HAS_AN_OPTION.match(self.syntax.written(each.node)) for each in assignments)
        }

    def other_patterns(self) -> Iterator[tuple[Node, Callable[[], tuple[MappedText, RegexSpec]]]]:
        found = list(self._every_pattern())
        lines = {self._last_line(each.node) for each in found if each.is_a_regex}
        for node, read, is_a_regex in found:
            is_tested = _A_TEST_BELOW.match(self.syntax.text, self.syntax.span(node).end)
            if is_a_regex:
                yield node, read if is_tested else partial(_refusing_the_unknown, read)
            elif is_tested and (line := self._last_line(node)) not in lines:
                lines.add(line)
                yield node, read

    def _last_line(self, node: Node) -> int:
        return self.syntax.lines.locate(self.syntax.span(node).end)[0]

    def _every_pattern(self) -> Iterator[_Found]:
        inner: dict[Node | None, list[tuple[Node, list[_Word]]]] = {}
        for command, nodes in watched(self._script.commands.items()):
            if may_run_a_tool(self._known(nodes[0]) or self.syntax.written(nodes[0])):
                words = self._words(nodes)
                yield from self._of_command(words, [command])
                if any(self._parameter(word.node) for word in words):
                    function = self._script.context(command).function
                    inner.setdefault(function, []).append((command, words))
        for condition in watched(self._script.conditions):
            if right := field(condition, "right"):
                while (field(right, "operator") or right).type in ("&&", "||"):
                    right = field(right, "left") or right.children[0]
                yield _Found(right, partial(self._of_a_condition, condition, right))
        for command, (name, *arguments) in watched(self._script.commands.items()):
            called = self._script.functions.get(self.syntax.written(name), [])
            if len(called) == 1 and not may_run_a_tool(self.syntax.written(name)):
                uses = inner.get(called[0], [])
                if uses and len(uses) <= _MOST_USES_IN_A_FUNCTION:
                    yield from self._of_a_call(command, self._words(arguments), uses)

    def _of_command(self, words: list[_Word], commands: list[Node]) -> Iterator[_Found]:
        """The patterns of a grep or a sed. `commands` has it, after any call that leads to it."""
        if line := command_line([word.argument for word in words]):
            for at, skipped in line.given:
                node, whole, _ = words[at]
                given = whole.cut(skipped, len(whole.text))
                of_tool = self._of_sed if line.tool == "sed" else self._of_grep
                for each in of_tool(node, given, line):
                    yield each._replace(read=partial(self._in_context, each.read, line, commands))

    def _in_context(
        self, read: _Reading, line: CommandLine, commands: list[Node]
    ) -> tuple[MappedText, ShellSpec]:
        pattern, spec = read()
        settings: dict[str, str | None] = {}
        for command in commands:
            settings |= {name: self._known(value) for name, value in self._script.prefixes(command)}
        settings |= {name: None if RUN_TIME in v else v for name, v in line.environment.items()}
        why = line.why_undecided
        if line.tool in self._redefined:
            why = f"the script has an alias or a function that gives {line.tool} more options"
        strict = "POSIXLY_CORRECT"
        if strict in settings or self._script.may_be_assigned(strict, commands[-1]):
            why = f"{strict} is not modelled"
        return pattern, self._in_locale(spec, commands[-1], settings).not_modelled(why)

    @cached_property
    def _redefined(self) -> set[str]:
        """The tools that an alias or a function of the same name may change."""
        definitions = [
            (name, self.syntax.written(node))
            for name, nodes in self._script.functions.items()
            for node in nodes
        ]
        definitions += re.findall(r"(?m)^[ \t]*alias[ \t]+(\w+)=(.*)", self.syntax.text)
        return {
            "sed" if name.endswith("sed") else "grep"
            for name, text in definitions
            if re.fullmatch("g?sed|e?grep", name) and _CHANGES_MATCHING.search(text)
        }

    def _in_locale(self, spec: ShellSpec, use: Node, own: Mapping[str, str | None]) -> ShellSpec:
        for name in LOCALE_VARIABLES:
            if name in own:
                locale = own[name]
            elif self._script.may_be_assigned(name, use):
                locale = self._known(self._script.value_of(name, use))
            else:
                continue
            spec = spec.in_locale(name, locale)
            if name == "LC_ALL" and locale:  # It overrides the others.
                break
        return spec

    # Functions of the script that pass an argument on as a pattern.

    def _parameter(self, word: Node) -> str:
        """The positional parameter that a word stands for, such as `1` or `@`; else empty."""
        function = self._script.context(word).function
        for _ in range(2):  # As in `local pattern=$1; grep "$pattern"`.
            found = function and _VARIABLE.fullmatch(self.syntax.written(word))
            if not found or function in self._shifting:
                break
            if re.fullmatch("[1-9@]", found[1]):
                return found[1] if self._script.context(word).function == function else ""
            word = self._script.value_of(found[1], word) or self.syntax.root
            if word == self.syntax.root:
                break
        return ""

    @cached_property
    def _shifting(self) -> set[Node | None]:
        """The functions that change their positional parameters."""
        return {
            self._script.context(command).function
            for command in self._script.commands
            if re.match(r"shift\b|set\s+(?:--|[^\s+-])", self.syntax.written(command))
        }

    def _of_a_call(
        self, call: Node, arguments: list[_Word], uses: list[tuple[Node, list[_Word]]]
    ) -> Iterator[_Found]:
        # After a word that may be split, the positions are not known.
        unsure = next((at for at, w in enumerate(arguments) if w.argument.may_be_split), None)
        by_position = {str(at): [word] for at, word in enumerate(arguments[:unsure], 1)}
        given = {word.node for word in arguments if RUN_TIME not in word.argument.text}
        found: list[list[_Found]] = []
        for command, own in uses:
            words: list[_Word] = []
            for word in own:
                parameter = self._parameter(word.node)
                passed = arguments if parameter == "@" else by_position.get(parameter, [word])
                is_split = word.argument.may_be_split and any(
                    re.search(r"\s", each.argument.text) for each in passed
                )
                words += [word] if is_split else passed
            found.append([f for f in self._of_command(words, [call, command]) if f.node in given])
        for first in (each for some in found for each in some if each.node in given):
            users = [some for some in found if any(each.node == first.node for each in some)]
            if users[1:]:
                given.discard(first.node)
                readings = [each.read for some in users for each in some if each.node == first.node]
                yield first._replace(read=partial(_agreed, readings))
            else:
                yield first

    # The tools.

    def _of_grep(self, word: Node, given: MappedText, line: CommandLine) -> Iterator[_Found]:
        letters = line.letters
        syntax = next(iter(re.findall("[EGPF]", letters)), "G")

        def read() -> tuple[MappedText, ShellSpec]:
            if RUN_TIME in given.text or given.text == "{}":  # `xargs` and `find` fill that in.
                self.value(word)  # It blames the very expansion.
                raise Unknown(word)
            if syntax == "F":
                raise NotModelled("grep -F takes plain text, and no regex")
            pattern = self._with_braces_escaped(given, word) if syntax == "E" else given
            is_perl = syntax == "P"
            return pattern, ShellSpec(
                pattern.text,
                "i" * line.ignores_case + "w" * ("w" in letters and "x" not in letters),
                flavor={"E": "ere", "G": "bre", "P": "pcre"}[syntax],
                mode="fullmatch" if "x" in letters else "search",
                refused=(("\n", "grep takes each line of a pattern for a pattern of its own"),),
                invalid=() if is_perl else (_BARE_CLASS,),
                undecided=(_BY_LINE, _BY_VERSION) if is_perl else (_BY_LINE,),
                forgiven="(?!)" if is_perl else "nothing to repeat|brace|POSIX has no groups",
            )

        yield _Found(word, read, is_a_regex=syntax != "F")

    def _with_braces_escaped(self, pattern: MappedText, word: Node) -> MappedText:
        """`grep -E` takes a brace that starts no interval as text, where sed and Bash refuse it."""
        changes, before = [], ""
        for token in _GREP_TOKEN.finditer(pattern.text) if "{" in pattern.text else ():
            if token[0] == "{" and before not in _STARTS_A_BRANCH:
                changes.append((token, r"\{"))
            before = token[0]
        return self._changed(pattern, changes, word)

    def _changed(
        self, text: MappedText, changes: list[tuple[re.Match[str], str]], word: Node
    ) -> MappedText:
        pieces, done = list[MappedText](), 0
        for old, new in watched(changes):
            pieces += (text.cut(done, old.start()), text.cut(*old.span()).standing_for(new))
            done = old.end()
        return self.joined([*pieces, text.cut(done, len(text.text))], word)

    def _of_sed(self, word: Node, script: MappedText, line: CommandLine) -> Iterator[_Found]:
        is_extended = bool(re.search("[Er]", line.letters))
        for (start, end), delimiter, modifiers in sed.regexes_in(script.text):
            regex = script.cut(start, end)
            read = partial(self._sed_spec, word, regex, delimiter, modifiers, is_extended)
            yield _Found(word, read)

        def refuse() -> tuple[MappedText, ShellSpec]:
            self.value(word)
            raise NotModelled("faxp finds no regex in this script of sed")

        yield _Found(word, refuse, is_a_regex=False)

    def _sed_spec(
        self, word: Node, written: MappedText, delimiter: str, modifiers: str, is_extended: bool
    ) -> tuple[MappedText, ShellSpec]:
        if RUN_TIME in written.text + delimiter:
            raise Unknown(word)
        if "m" in modifiers.lower():
            raise NotModelled("sed's modifier M is not modelled")
        changes = []
        brackets = re.finditer(rf"(?s){sed.BRACKETS}|\\.", written.text)
        in_brackets = {at for each in brackets if each[0][0] == "[" for at in range(*each.span())}
        for escape in re.finditer(r"\\(.)", written.text):
            # In brackets, the backslash before a delimiter stays, as one of their characters.
            if escape[1] == delimiter and escape.start() not in in_brackets:
                if delimiter in r"\.^$*+?()[]{}|":
                    why = f"what sed makes of its delimiter in {escape[0]} is not modelled"
                    raise NotModelled(why)
                changes.append((escape, delimiter))
            elif escape[1] in _SED_CONTROLS:
                changes.append((escape, _SED_CONTROLS[escape[1]]))
        pattern = self._changed(written, changes, word)
        spec = ShellSpec(
            pattern.text,
            "i" * ("i" in modifiers.lower()),
            flavor="ere" if is_extended else "bre",
            refused=(
                (r"\\(?:[do][0-9]|x[0-9a-fA-F]|c.)", "sed's escapes by number are not supported"),
            ),
            invalid=(_BARE_CLASS,),
            undecided=(_BY_LINE,),
            tool="sed -E" if is_extended else "sed",
        )
        if RUN_TIME in modifiers:
            spec = spec.not_modelled("the modifiers after this regex are only known at run time")
        return replace(pattern, delimiter=delimiter), spec

    @cached_property
    def _may_ignore_case(self) -> bool:
        return "nocasematch" in self.syntax.text

    def _of_a_condition(self, condition: Node, right: Node) -> tuple[MappedText, ShellSpec]:
        if self._may_ignore_case:
            raise NotModelled("whether nocasematch is on here is only known at run time")
        if not self._is_whole(right):
            raise Unknown(right)
        written = self.syntax.written(right)
        if right.type == "string" and any(each.type in _EXPANSIONS for each in right.children):
            text = self.typed(right, MappedText).text
            pattern = self.computed(escaped(text), right)
            meant = text if looks_like_a_regex(text) else ""
            unquoted = written[1:-1] if meant and _VARIABLE.fullmatch(written) else ""
        else:
            try:
                pattern = self.of_literal(self._literal(CONDITIONS, right), right)
            except Malformed:
                raise Unknown(right) from None
            is_plain = not self._script.context(right).backticks
            meant, unquoted = without_quotes(written) if is_plain else ("", "")
            if re.search(r"\$[\w{]", re.sub("'[^']*'", "", written)):
                meant = ""  # It would lack the value of a variable.
        spec = ShellSpec(pattern.text, flavor="ere", tool="Bash", meant=meant, unquoted=unquoted)
        test = condition
        while test.parent and test.type.endswith("_expression"):
            test = test.parent
        why = "only [[ … ]] has the operator =~" if test.children[0].type == "[" else ""
        return pattern, self._in_locale(spec, right, {}).not_modelled(why)


def _refusing_the_unknown(read: _Reading) -> tuple[MappedText, ShellSpec]:
    """A pattern that is not analysed if its options are not known. A test would say why itself."""
    pattern, spec = read()
    return pattern, replace(spec, refused=((r"\A.+", spec.unknown),)) if spec.unknown else spec


def _agreed(readings: list[_Reading]) -> tuple[MappedText, ShellSpec]:
    """The pattern that several commands of a function are given."""
    (pattern, spec), *others = (read() for read in readings)
    differs = any(other != spec for _, other in others)
    why = "the function uses this pattern in several ways" if differs else ""
    return pattern, spec.not_modelled(why)

"""The shell: GNU grep and sed, and Bash's `[[ … =~ … ]]`."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import tree_sitter_bash
from tree_sitter import Node

from faxp_ls.document.literals import Malformed
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.hosts import sed
from faxp_ls.formats.source.hosts.calls import Call
from faxp_ls.formats.source.hosts.host import Host, NotModelled
from faxp_ls.formats.source.hosts.names import Captures
from faxp_ls.formats.source.hosts.shell_options import command_line
from faxp_ls.formats.source.hosts.shell_words import CONDITIONS, WORDS
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.syntax import field
from faxp_ls.kinds.regex.consumers import ConsumerSpec
from faxp_ls.kinds.regex.spec import RegexSpec

_Found = tuple[Node, Callable[[], tuple[MappedText, RegexSpec]]]

_BY_LINE = ("\n", "the tool tries each line of its input alone")
_BARE_CLASS = (r"(?<!\[)\[:[a-z]+:\](?![^\[]*\])", "a class's name goes in two pairs of brackets")
_BY_VERSION = (r"[^\0-\x7f]", "whether grep -P's classes know Unicode depends on its version")
_RUN_TIME = "\ue001"  # From the private use area.
_SED_CONTROLS = dict(zip("afnrtv", "\a\f\n\r\t\v", strict=True))


class Shell(Host):
    grammar = tree_sitter_bash.language
    flavor = "ere"
    strings = WORDS
    sign = r"grep\b|sed\b|=~"
    comment = comment_markers = "#"
    literals = (
        "raw_string",
        "string",
        "ansi_c_string",
        "word",
        "number",
        "simple_expansion",
        "expansion",
    )
    scopes = ()
    takers = {}
    query = """
        (command name: (_) @function) @call
        (variable_assignment name: (variable_name) @name "=" value: (_) @value)
        [(variable_assignment name: (variable_name) @name) (for_statement variable: (_) @name)]
        (command name: (_) @reading argument: (word) @name (#any-of? @reading "read" "getopts"))
    """

    def call_from(self, captures: Captures) -> Call:
        call = super().call_from(captures)
        return call._replace(arguments=call.node.children_by_field_name("argument"))

    def compute(self, node: Node) -> object:
        if node.type == "concatenation":
            return self.joined([self.typed(each, MappedText) for each in node.children], node)
        return self.computed("$", node) if node.type == "$" else super().compute(node)

    def interpolation(self, written: str, node: Node) -> MappedText:
        return self.text_of(self.of_written(written[1:].strip("{}"), node), node)

    def other_patterns(self) -> Iterator[_Found]:
        for call in self.calls.values():
            words = [field(call.node, "name") or call.node, *call.arguments]
            if line := command_line(list(map(self._word, words))):
                given = [(words[at], skipped) for at, skipped in line.given]
                read = self._of_sed if line.tool == "sed" else self._of_grep
                yield from read(line.letters, given)
        for sign in re.finditer("=~", self.syntax.text):
            holder = self.syntax.at(sign.start())
            if (
                holder
                and (field(holder, "operator") or holder).type == "=~"
                and (right := field(holder, "right"))
            ):
                yield right, partial(self._of_a_condition, right)

    def _word(self, word: Node) -> str:
        """A word's value, or else its text."""
        with suppress(Unknown):
            return self.typed(word, MappedText).text
        return self.syntax.written(word)

    def _of_grep(self, letters: str, given: list[tuple[Node, int]]) -> Iterator[_Found]:
        syntaxes = re.findall("[EGPF]", letters) or ["G"]
        flavor = {"E": "ere", "G": "bre", "P": "pcre"}.get(syntaxes[-1])

        def read(word: Node, skipped: int) -> tuple[MappedText, RegexSpec]:
            whole = self.typed(word, MappedText)
            pattern = whole.cut(skipped, len(whole.text))
            if pattern.text == "{}":  # `xargs` and `find` fill it in.
                raise Unknown(word)
            flags = "".join(each for each in ("i" if "x" in letters else "iw") if each in letters)
            is_perl = flavor == "pcre"
            return pattern, ConsumerSpec(
                pattern.text,
                flags,
                flavor=flavor or "",
                mode="fullmatch" if "x" in letters else "search",
                refused=(("\n", "grep takes each line of a pattern for a pattern of its own"),),
                invalid=() if is_perl else (_BARE_CLASS,),
                undecided=(_BY_LINE, _BY_VERSION) if is_perl else (_BY_LINE,),
                forgiven="(?!)" if is_perl else "nothing to repeat|brace|POSIX has no groups",
            )

        return ((word, partial(read, word, skipped)) for word, skipped in given if flavor)

    def _of_sed(self, letters: str, given: list[tuple[Node, int]]) -> Iterator[_Found]:
        for word, skipped in given:
            whole = self._with_gaps(word)
            script = whole.cut(skipped, len(whole.text))
            for (start, end), delimiter, modifiers in sed.regexes_in(script.text):
                regex = script.cut(start, end)
                yield word, partial(self._sed_spec, word, regex, delimiter, modifiers, letters)

    def _sed_spec(
        self, word: Node, written: MappedText, delimiter: str, modifiers: str, letters: str
    ) -> tuple[MappedText, RegexSpec]:
        if _RUN_TIME in written.text:
            raise Unknown(word)
        if "m" in modifiers.lower() or "?" in letters:
            raise NotModelled("sed's modifier M and --posix are not modelled")
        pieces, done = list[MappedText](), 0
        for escape in re.finditer(r"\\(.)", written.text):
            if escape[1] == delimiter and delimiter in r"\.^$*+?()[]{}|":
                raise NotModelled(f"what sed makes of its delimiter in {escape[0]} is not modelled")
            if escape[1] == delimiter or escape[1] in _SED_CONTROLS:
                own = written.cut(*escape.span())
                char = delimiter if escape[1] == delimiter else _SED_CONTROLS[escape[1]]
                pieces += (written.cut(done, escape.start()), own.standing_for(char))
                done = escape.end()
        pattern = self.joined([*pieces, written.cut(done, len(written.text))], word)
        return replace(pattern, delimiter=delimiter), ConsumerSpec(
            pattern.text,
            "i" * ("i" in modifiers.lower()),
            flavor="ere" if re.search("[Er]", letters) else "bre",
            refused=(
                (r"\\(?:[do][0-9]|x[0-9a-fA-F]|c.)", "sed's escapes by number are not supported"),
            ),
            invalid=(_BARE_CLASS,),
            undecided=(_BY_LINE,),
        )

    def _with_gaps(self, word: Node) -> MappedText:
        """A word, with a mark for each expansion that is only known at run time."""
        pieces = []
        for piece in word.children if word.type == "concatenation" else [word]:
            try:
                pieces.append(self.typed(piece, MappedText))
            except Unknown:
                pieces += self._between_expansions(piece)
        return self.joined(pieces, word)

    def _between_expansions(self, piece: Node) -> list[MappedText]:
        gap, has_commands = self.computed(_RUN_TIME, piece), "$(" in self.syntax.written(piece)
        with suppress(Malformed):
            if (
                piece.type == "string"
                and not has_commands
                and "`" not in self.syntax.written(piece)
            ):
                literal = WORDS.read(self.syntax.text, *self.syntax.span(piece))
                return self.pieces_of(literal, lambda _: gap)
        return [gap]

    def _of_a_condition(self, right: Node) -> tuple[MappedText, RegexSpec]:
        if "nocasematch" in self.syntax.text:
            raise NotModelled("whether nocasematch is on here is only known at run time")
        try:
            literal = CONDITIONS.read(self.syntax.text, *self.syntax.span(right))
        except Malformed:
            raise Unknown(right) from None
        pattern = self.of_literal(literal, right)
        return pattern, RegexSpec(pattern.text, flavor="ere")

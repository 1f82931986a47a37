"""The syntax of `java.util.regex`."""

import math
import re
import unicodedata
from functools import cache, partial

from faxp.errors import PatternError, Span, UnsupportedError
from faxp.syntax import anchors, unicode
from faxp.syntax.charset import ALL_TEXT, BMP, NEWLINE, CharSet
from faxp.syntax.java import sets
from faxp.syntax.release_marks import Mark
from faxp.syntax.semantics import EmptyTurn, NextMatch, Semantics
from faxp.syntax.source import joined_surrogates
from faxp.syntax.tabular.parser import TableParser
from faxp.syntax.tabular.table import HEX, ClassSyntax, Flags, SyntaxTable, hexadecimal, octal
from faxp.syntax.tree import (
    Assertion,
    Atomic,
    Backreference,
    Chars,
    Choice,
    Group,
    Look,
    Node,
    Repeat,
    Sequence,
    always_captured,
    repeats_in,
    walk,
)

_LINE_BREAKS = CharSet.of("\n\r\x85\u2028\u2029")
_CRLF = Sequence((Chars(CharSet.of("\r")), Chars(NEWLINE)))


@cache
def _line_start(flags: Flags) -> Node:
    if "m" not in flags:
        return anchors.TEXT_START
    edge = (
        anchors.line_start(NEWLINE)
        if "d" in flags
        else anchors.outside_crlf(anchors.line_start(_LINE_BREAKS))
    )
    return Sequence((edge, Look(Chars(ALL_TEXT))))  # It never holds at the end of the text.


@cache
def _line_end(flags: Flags) -> Node:
    if "d" in flags:
        return anchors.line_end(NEWLINE) if "m" in flags else anchors.last_line_end(NEWLINE)
    if "m" in flags:
        return anchors.outside_crlf(anchors.line_end(_LINE_BREAKS))
    last_break = Repeat(Choice((_CRLF, Chars(_LINE_BREAKS))), 0, 1)
    return anchors.outside_crlf(Look(Sequence((last_break, anchors.TEXT_END))))


def _word(flags: Flags) -> CharSet:
    r"""What `\b` takes for a word's characters. Before Java 19, that is more than `\w`."""
    if "U" in flags or Mark.JAVA_FROM_19 in flags:
        return sets.posix_set("word", flags)
    return unicode.categories("L", "Nd") | CharSet.of("_")


def _named(name: str) -> int:
    try:
        return ord(unicodedata.lookup(name.strip()))
    except (KeyError, TypeError):
        return -1


_TABLE = SyntaxTable(
    "Java",
    controls="aefnrt",
    numbers={
        rf"u([dD][89abAB]{HEX}{{2}}\\u[dD][c-fC-F]{HEX}{{2}})": lambda pair: ord(
            joined_surrogates(chr(hexadecimal(pair[:4])) + chr(hexadecimal(pair[6:])))
        ),
        rf"x({HEX}{{2}})|x\{{({HEX}+)\}}|u({HEX}{{4}})": hexadecimal,
        r"0([0-3][0-7]{2}|[0-7]{1,2})": octal,
        r"(?s)c(.)": lambda char: ord(char) ^ 64,
        r"N\{([^}]*)\}": _named,
    },
    literal=r"[^0-9A-Za-z]",
    types={
        "d": partial(sets.posix_set, "digit"),
        "s": partial(sets.posix_set, "space"),
        "w": partial(sets.posix_set, "word"),
        "h": lambda _: unicode.HORIZONTAL_SPACES,
        "v": lambda _: unicode.VERTICAL_SPACES,
    },
    property=r"\{([^}]*)\}|([^{])",
    property_set=sets.property_set,
    dot=lambda flags: ALL_TEXT if "s" in flags else ~(NEWLINE if "d" in flags else _LINE_BREAKS),
    folded=sets.folded,
    classes=ClassSyntax(
        nests=True,
        operators=("&&",),
        quotes=True,
        skips_spaces=True,
        odd=r"-\[|(?<=&&)[\]&]|\[\^?&&|\\v-|-\\v",
    ),
    anchors={
        "^": lambda flags: _line_start(flags & {"m", "d"}),
        "$": lambda flags: _line_end(flags & {"m", "d"}),
        r"\A": lambda _: anchors.TEXT_START,
        r"\G": lambda _: anchors.TEXT_START,
        r"\Z": lambda flags: _line_end(flags & {"d"}),
        r"\z": lambda _: anchors.TEXT_END,
        r"\b": lambda flags: anchors.word_boundary(_word(flags)),
        r"\B": lambda flags: anchors.no_word_boundary(_word(flags), in_empty_text=True),
    },
    named_group=r"\?<([^>]*)>",
    name=r"[A-Za-z][A-Za-z0-9]*",
    options=r"[dimsuxU]*(?:-[dimsuxU]*)?[:)]",
    has_possessive=True,
    brace_is_literal=False,
    spaces=" \t\n\v\f\r",
    comment_ends="\n\r\x85\u2028\u2029",
    has_quoting=True,
    splits_tokens=True,
    lacking={
        r"\(\?P[<=]": "(?P; write (?<name>…) and \\k<name>",
        r"\(\?\(": "conditional groups",
        r"\(\?#": "comment groups",
        r"\\K": r"\K",
    },
    refused={
        r"\\X|\\b\{g": "a grapheme cluster",
        r"\(\?[a-zA-Z-]*c[a-zA-Z-]*[:)]": "the flag c",
        r"\\Q\\E": "an empty quotation",
    },
)


class JavaParser(TableParser):
    flag_letters = "dimsuxU"
    semantics = Semantics(EmptyTurn.ENDS, NextMatch.ADVANCES)
    line_breaks = _LINE_BREAKS
    table = _TABLE

    def with_options(self, written: str, span: Span) -> Flags:
        flags = self.flags | {"u"} if "U" in self.flags else self.flags
        added, _, removed = written.replace("U", "Uu").partition("-")
        flags = (flags | set(added)) - set(removed)
        if "U" in flags and "u" not in flags:
            self.refuse("the flag U without u", span)
        return flags

    def read_own_atom(self) -> Node | None:
        scanner = self.scanner
        start = scanner.at
        if scanner.accept(r"\R"):
            span = scanner.span(start)
            crlf = Sequence((Chars(CharSet.of("\r"), span), Chars(NEWLINE, span)))
            return Group(Choice((crlf, Chars(unicode.VERTICAL_SPACES, span))), span)
        if named := scanner.match(re.compile(r"\\k<([^>]*)>")):
            if named[1] not in self.names:
                raise scanner.error(f"no group before this is named {named[1]!r}", start)
            return self.backreference(self.names[named[1]], start)
        if not (numbered := scanner.match(re.compile(r"\\([1-9])"))):
            return None
        digits = numbered[1]
        while scanner.peek() in {*"0123456789"} and int(digits + scanner.peek()) <= len(
            self.opened
        ):
            digits += scanner.take()
        return self.backreference([int(digits)], start)

    def possessive(self, repeat: Repeat) -> Node:
        """Java never returns into an iteration, even to reach the minimum count."""
        if repeat.fewest > 1 and not _is_fixed(repeat.body):
            body = self.atomic(repeat.body)
            repeat = Repeat(body, repeat.fewest, repeat.most, False, repeat.span, repeat.counts)
        return self.atomic(repeat)

    def nothing_to_repeat(self, start: int) -> PatternError | UnsupportedError:
        if self.scanner.text[start] != "{":
            return super().nothing_to_repeat(start)
        return UnsupportedError(
            "a count with nothing before it is not supported", self.scanner.span(start)
        )

    def check_lookbehind(self, body: Node, span: Span, *, negated: bool) -> None:
        nodes = _outside_lookarounds(body)
        if any(isinstance(node, Atomic) for node in nodes):
            self.refuse("an atomic group or a possessive repeat in a lookbehind", span)
            return
        for node in nodes:
            is_loop = isinstance(node, Repeat) and (node.fewest, node.most) != (0, 1)
            if isinstance(node, Backreference) or (
                is_loop and isinstance(node.children[0], Group) and not _is_fixed(node.children[0])
            ):
                raise PatternError("Java needs an obvious maximum length in a lookbehind", span)
        if body.width.most == math.inf:
            self.refuse("a lookbehind with no maximum length", span)

    def check(self, tree: Node) -> None:
        for reference in self.references:
            if reference.numbers[0] not in self.captures:
                self.refuse("a reference to a group that does not exist", reference.span)
        self._check_loops(tree)
        self.refuse_uncertain_references()
        self._note_unmodelled(tree)

    def _check_loops(self, tree: Node) -> None:
        """Marks the groups that may keep what they took in a try that failed."""
        sure, in_loops = always_captured(tree), 0
        for repeat, around in repeats_in(tree):
            body = repeat.body
            in_loops |= repeat.captures if repeat.most != 1 else 0
            if repeat.fewest > 1 and not body.width.fewest and not body.is_optional and body.reads:
                self.refuse("a counted repeat that may read nothing at some places", repeat.span)
            if (repeat.fewest, repeat.most) != (0, 1) and _is_fixed(body):
                if not body.width.most or any(each.most != 1 for each in around):
                    self.uncertain |= body.captures
                elif isinstance(body, Group):
                    self.uncertain |= body.body.captures | (body.captures & ~sure[tree])
            if r"\R" in self.scanner.text[slice(*repeat.span or (0, 0))]:
                # Java does not give back the LF of a CR LF there.
                self.unmodelled[CharSet.of("\r")] = r"Java's \R in a repeat gives no LF back"
        for node in walk(tree):
            if isinstance(node, Look | Atomic):
                self.uncertain |= node.captures & (~sure[tree] | in_loops)

    def _note_unmodelled(self, tree: Node) -> None:
        text, nodes = self.scanner.text, list(walk(tree))
        written = {text[slice(*node.span)] for node in nodes if isinstance(node, Assertion)}
        if written & {r"\b", r"\B"}:
            self.unmodelled[unicode.categories("Mn")] = r"Java's \b looks for a mark's base"
        if r"\B" in written or any(each.startswith(("(?<", "(?!")) for each in written):
            self.unmodelled[~BMP] = "Java may test this pattern between its two halves"
        if any(
            isinstance(each, Backreference) and ord("A") in each.alike(ord("a")) for each in nodes
        ):
            self.unmodelled[~BMP] = "Java's backreference miscounts it when case is ignored"
        if not self.flags.isdisjoint("uU") or re.search(r"\(\?[a-z]*[uU]", text):
            self.unmodelled[CharSet.of("\u1e9e")] = "Java folds its case only in a word"


def _outside_lookarounds(body: Node) -> list[Node]:
    inside = {each for node in walk(body) if isinstance(node, Look) for each in walk(node)}
    return [node for node in walk(body) if node not in inside]


def _is_fixed(node: Node) -> bool:
    """Whether Java takes a node to have one way to match, and so repeats it in a quicker way."""
    return not any(
        (isinstance(each, Choice) and each.bars)
        or (isinstance(each, Repeat) and each.fewest != each.most)
        for each in _outside_lookarounds(node)
    )

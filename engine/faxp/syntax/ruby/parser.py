"""The syntax of Ruby's regexes."""

import re
from functools import partial

from faxp.errors import PatternError, Span, UnsupportedError
from faxp.syntax import anchors, unicode
from faxp.syntax.charset import ALL_TEXT, NEWLINE, SURROGATES
from faxp.syntax.parser import small_number
from faxp.syntax.posix import POSIX_CLASSES
from faxp.syntax.ruby import sets
from faxp.syntax.semantics import EmptyTurn, NextMatch, Semantics
from faxp.syntax.tabular.parser import TableParser
from faxp.syntax.tabular.table import HEX, ClassSyntax, Flags, SyntaxTable, hexadecimal, octal
from faxp.syntax.tree import (
    EMPTY,
    Assertion,
    Atomic,
    Backreference,
    Call,
    Chars,
    Choice,
    Conditional,
    Group,
    MatchStart,
    Node,
    Repeat,
    repeats_in,
    walk,
)

_NUMBERED = re.compile(r"\\([1-9][0-9]*)")
_NAMED = re.compile(r"\\([kg])(?:<([^>]*)>|'([^']*)')")
_LOOKS_BACK = re.compile(r"\\[bB]|(?<![\[\\])\^")
_CONDITION = re.compile(r"\?\((?:([0-9]+)|<([^>]*)>|'([^']*)')\)")


def _scalar(digits: str) -> int:
    return -1 if (code := hexadecimal(digits)) in SURROGATES else code


_TABLE = SyntaxTable(
    "Ruby",
    controls="aefnrtv",
    numbers={
        rf"x({HEX}{{1,2}})|u({HEX}{{4}})|u\{{\s*({HEX}{{1,6}})\s*\}}": _scalar,
        r"([0-7]{1,3})": octal,
        r"(?:c|C-)([A-Za-z@\[\]^_])": lambda char: ord(char) & 0x1F,
    },
    literal=r"(?s)[^xu]",
    types={
        "d": partial(sets.character_type, "digit"),
        "s": partial(sets.character_type, "space"),
        "w": partial(sets.character_type, "word"),
        "h": lambda _: POSIX_CLASSES["xdigit"],
    },
    property=r"\{(?P<not>\^)?([^}]*)\}",
    property_set=sets.property_set,
    dot=lambda flags: ALL_TEXT if "m" in flags else ~NEWLINE,
    folded=sets.folded,
    classes=ClassSyntax(
        rf"\[:(\^?)({'|'.join(POSIX_CLASSES)}):\]",
        sets.posix_set,
        nests=True,
        operators=("&&",),
        hyphen_after_type=False,
        has_backspace=True,
        folds_whole=True,
        odd=r"-\[|-&&|(?<=\])-[^\]]|\[:(?=.*:\])(?!\^?(?:" + "|".join(POSIX_CLASSES) + r"):\])",
    ),
    anchors={
        "^": lambda _: anchors.inner_line_start(NEWLINE),
        "$": lambda _: anchors.line_end(NEWLINE),
        r"\A": lambda _: anchors.TEXT_START,
        r"\G": lambda _: anchors.TEXT_START,
        r"\Z": lambda _: anchors.last_line_end(NEWLINE),
        r"\z": lambda _: anchors.TEXT_END,
        r"\b": lambda flags: anchors.word_boundary(sets.boundary_characters(flags)),
        r"\B": lambda flags: anchors.no_word_boundary(
            sets.boundary_characters(flags), in_empty_text=True
        ),
    },
    named_group=r"\?(?:<([^>]*)>|'([^']*)')",
    name=r"(?s)[^\d)-][^)]*",
    options=r":|[imxadu]+[:)]|[imxadu]*-[-imx]*[:)]",
    repeats_names=True,
    counts=r"\{(?=,?[0-9])([0-9]*)(?:(,)([0-9]*))?\}",
    largest_count=100_000,
    nests_repeats=True,
    spaces=" \t\n\f\r",
    has_comment_groups=True,
    lacking={r"\(\?P[<=]": "(?P; write (?<name>…) and \\k<name>"},
    refused={
        r"\\X": r"\X",
        r"\(\?~": "the absence operator",
        rf"\\(?:x[89a-fA-F]{HEX}|[2-7][0-7]{{2}}|M)": "a byte above 127",
        r"\\(?:c|C(?!-[A-Za-z@\[\]^_]))(?<!c(?=[A-Za-z@\[\]^_]))": "such a control character",
        rf"\\u\{{\s*{HEX}+\s+{HEX}": r"\u{…} with several characters",
        r"\\[pP](?!\{)": r"\p without braces",
    },
)


class RubyParser(TableParser):
    flag_letters = "imx"
    semantics = Semantics(EmptyTurn.ENDS_IF_UNBOUNDED, NextMatch.ADVANCES, last_name_wins=True)
    table = _TABLE
    reads_twice = True

    def number_of(self, name: str | None) -> int | None:
        """Once a pattern has a named group, the plain ones do not capture."""
        if not any(self.declared or ()):
            return len(self.opened)
        return None if name is None else sum(map(bool, self.opened))

    def with_options(self, written: str, span: Span) -> Flags:
        flags, group = super().with_options(written, span), self.groups[-1]
        if modes := re.findall("[adu]", written):
            flags = flags - {*"adu"} | {modes[-1]}
        if group.items and self.scanner.text[span.end - 1] == ")":
            # Ruby reads `a(?i)b|c` as `a(?i:b|c)`.
            group.on_bar = lambda: self.refuse("a choice after a change of flags in a branch", span)
        return flags

    def take_comment(self) -> str | None:
        return self.scanner.take_until(")")

    def read_suffix(self, counts: str) -> str:
        """After braces `+` repeats again, and so does `?` after one number."""
        return self.scanner.take_while(
            "?+" if counts[0] != "{" else "?" if "," in counts else "", 1
        )

    def backwards_counts(self, start: int) -> UnsupportedError:
        construct = "a repeat whose minimum is above its maximum"
        return UnsupportedError(f"{construct} is not supported", self.scanner.span(start))

    def read_atom(self) -> Node:
        atom = super().read_atom()
        if "i" in self.flags and isinstance(atom, Chars | Backreference):
            self.caseless.append(atom)
        return atom

    def read_tree(self) -> Node:
        self.caseless: list[Chars | Backreference] = []
        return super().read_tree()

    def read_own_atom(self) -> Node | None:
        scanner = self.scanner
        start = scanner.at
        if scanner.accept(r"\R"):
            return anchors.crlf_or(unicode.VERTICAL_SPACES, scanner.span(start))
        if scanner.accept(r"\K"):
            return Group(MatchStart(span := scanner.span(start)), span)
        if named := scanner.match(_NAMED):
            number = self._group(named[named.lastindex or 0], start)
            return (
                self.backreference([number], start)
                if named[1] == "k"
                else self._call(number, start)
            )
        if scanner.text.startswith((r"\k<", r"\k'", r"\g<", r"\g'"), start):
            scanner.at += 3
            raise scanner.error("this group's name is never closed", start)
        if numbered := scanner.match(_NUMBERED):
            if small_number(numbered[1]) <= max(len(self.opened), 9):
                return self.backreference([self._group(numbered[1], start)], start)
            scanner.at = start  # It is octal.
        return None

    def open_own_group(self, start: int) -> bool:
        if written := self.scanner.match(_CONDITION):
            self.open_conditional([self._group(written[written.lastindex or 0], start)], start)
        return bool(written)

    def check_lookbehind(self, body: Node, span: Span, *, negated: bool) -> None:
        for node in walk(body):
            looks_ahead = isinstance(node, Assertion) and self.scanner.text.startswith(
                ("(?=", "(?!", r"\z", r"\Z"), node.span.start
            )
            if looks_ahead or isinstance(node, Backreference | Atomic | Conditional):
                raise PatternError("Ruby does not take all of this in a lookbehind", span)
            if isinstance(node, Call):
                self.refuse(r"\g in a lookbehind", span)
        if (
            negated
            and body.captures
            and (self.declared or "(?<" not in self.scanner.text[span.end :])
        ):
            raise PatternError("Ruby takes no capturing group in a negative lookbehind", span)
        inner = body
        while isinstance(inner, Group) and self.scanner.text.startswith("(?:", inner.span.start):
            inner = inner.body
        for branch in inner.branches if isinstance(inner, Choice) and inner.bars else (inner,):
            varies = any(each.fewest != each.most for each, _ in repeats_in(branch))
            if branch.width.fewest != branch.width.most or varies:
                raise PatternError("Ruby needs one length for each branch of a lookbehind", span)

    def check(self, tree: Node) -> None:
        sets.check_case(self, tree, self.caseless)
        if re.search(r"(?s)\(\?[a-z]*u.*\\[wW]", self.scanner.text):
            self.unmodelled[sets.NUMBER_SIGNS] = r"Ruby's \w takes it, but not in a class"
        for repeat, _ in repeats_in(tree):
            body = repeat.body
            if repeat.most != 1 and not body.width.fewest:
                self.uncertain |= body.captures  # Onigmo mixes up their ends in an empty turn.
                if repeat.fewest > 1 and body.reads and not body.is_optional:
                    self.refuse(
                        "a counted repeat that may read nothing at some places", repeat.span
                    )
        for atomic in (node for node in walk(tree) if isinstance(node, Atomic)):
            loop = atomic.body
            if isinstance(loop, Repeat) and loop.most is None and not loop.body.width.fewest:
                self.refuse("a possessive loop that may read nothing", loop.span)
        for node in (each for each in walk(tree) if isinstance(each, Assertion)):
            if any(isinstance(each, MatchStart) for each in walk(node)):
                self.refuse(r"\K in a lookaround", node.span)
        for reference in self.references:
            self._check_reference(reference)
        self.refuse_uncertain_references()

    def _check_reference(self, reference: Backreference | Conditional) -> None:
        group, span = self.captures.get(reference.numbers[0]), reference.span
        if group is None or span.start < group.span.end:
            self.refuse("a reference to a group that has not ended", span)
        elif isinstance(reference, Conditional):
            if reference.no is EMPTY and any(isinstance(n, Choice) for n in walk(reference.yes)):
                self.refuse("a choice as the one branch of a conditional group", span)
        elif not group.width.fewest and _LOOKS_BACK.search(self.scanner.text, span.end):
            # After an empty one, Onigmo has lost the character before.
            self.refuse(r"a reference that may be empty, before \b or ^,", span)

    def _group(self, written: str, start: int) -> int:
        """The number of the group that a reference names."""
        scanner, declared = self.scanner, self.declared
        if not re.fullmatch("[0-9]+", written) and written not in self.names:
            if re.search("[-+]", written) or written in (declared or (written,)):
                raise UnsupportedError("such a reference is not supported", scanner.span(start))
            raise scanner.error(f"no group is named {written!r}", start)
        if written in self.names:
            if (declared or self.opened).count(written) > 1:
                self.refuse("a reference to a name that several groups have", scanner.span(start))
            return self.names[written][0]
        if not (number := small_number(written)):
            raise UnsupportedError("recursion is not supported", scanner.span(start))
        if declared is not None and any(declared):
            raise scanner.error("beside named groups, Ruby refers to none by its number", start)
        if declared is not None and number > len(declared):
            raise scanner.error(f"there is no group {number}", start)
        return number

    def _call(self, number: int, start: int) -> Node:
        span = self.scanner.span(start)
        if number not in self.captures:
            raise UnsupportedError("a call of a group that has not ended is not supported", span)
        self.uncertain |= self.captures[number].captures  # The call sets them too.
        return Call(number, span, self.captures[number].width)

"""All that starts with a parenthesis in PCRE."""

import re
from abc import ABC
from functools import partial

from faxp.errors import PatternError, Span
from faxp.settings import Mode
from faxp.syntax.parser import Closer, Parser, lookaround, small_number, two_branches
from faxp.syntax.pcre import options
from faxp.syntax.pcre.classes import ClassReader
from faxp.syntax.pcre.references import NUMBER, Numbering, checked_name
from faxp.syntax.pcre.sets import folding
from faxp.syntax.release_marks import Mark
from faxp.syntax.tree import (
    ANY_WIDTH,
    EMPTY,
    FAIL,
    Assertion,
    Backreference,
    Call,
    Chars,
    Choice,
    Conditional,
    Group,
    Look,
    Node,
    Refused,
    Repeat,
    Sequence,
    Width,
)

_NAMED = re.compile(r"\?(?:P?<(?![=!*])([^>]*)>|'([^']*)')")
_BY_NAME = re.compile(r"\?(&|P>|P=)([^)(]*)\)")
_BY_NUMBER = re.compile(rf"\?(R|{NUMBER})\)")
_RETURNING = re.compile(rf"\?(?:R|{NUMBER}|(?:&|P>)\w+)\([^)]+\)\)")
_LOOK = re.compile(
    r"\?(?P<sign><?[=!])|\*(?P<word>[pn]l[ab]|(?:positive|negative)_look(?:ahead|behind)):"
)
_UNMODELLED_GROUP = re.compile(
    r"\?<?\*|\*(?:napl[ab]|non_atomic_positive_look(?:ahead|behind)|a?sr|(?:atomic_)?script_run):"
    r"|\*(?:scs|scan_substring):\([^)]+\)"
)
_VERB = re.compile(r"\*(?:(ACCEPT|COMMIT|PRUNE|SKIP|THEN|FAIL|F)(?::[^)]*)?|(?:MARK)?:[^)]+)\)")
_CALLOUT = re.compile(
    r"""\?C(?:([0-9]*)|\{(?:[^}]|\}\})*+\}|([`'"^%#$])(?:\2\2|(?!\2).)*+\2)\)""", re.S
)
_CONDITION = re.compile(r"\((?:<([^>]*)>|'([^']*)'|([^)?*][^)]*))\)")
_VERSION = re.compile(r"VERSION(>?)=([0-9]{1,3})(?:\.([0-9]{1,3}))?")
_MODELLED_VERSION = (10, 47)
_LONGEST_LOOKBEHIND = {True: 65535, False: 255}  # By whether each branch has one length.


class GroupParser(Parser, ABC):
    def __init__(self, pattern: str, flags: str, mode: Mode, *, is_bytes: bool) -> None:
        super().__init__(pattern, flags, mode, is_bytes=is_bytes)
        self.numbering = Numbering(self.captures, self.names, None)
        self.open_looks = 0
        self.lookbehinds: list[tuple[Node, Span]] = []
        self.one_armed: list[Span] = []  # Conditionals.
        self.lookbehind_error: PatternError | None = None  # Widths settle over several readings.

    def read_group_start(self, start: int) -> None:
        scanner = self.scanner
        if self._open_lookaround(start):
            return
        if named := scanner.match(_NAMED):
            self._open_capture(start, self.name(named[1] or named[2] or "", start))
        elif by_name := scanner.match(_BY_NAME):
            refer = self.backreference if by_name[1] == "P=" else self.call
            self.add(refer(self.name(by_name[2], start), start), start)
        elif by_number := scanner.match(_BY_NUMBER):
            self.add(self.call(by_number[1].replace("R", "0"), start), start)
        elif scanner.accept("?>") or scanner.accept("*atomic:"):
            self.open_group(start, lambda body, span: Group(self.atomic(body), span))
        elif scanner.accept("?|"):
            self._open_branch_reset(start)
        elif scanner.accept("?["):
            if Mark.PCRE_BEFORE_10_45 in self.flags:
                raise scanner.error("a set expression needs PCRE2 10.45", start)
            reader = ClassReader(scanner, self.flags, is_bytes=self.is_bytes)
            self.add(Chars(reader.read_expression(start), scanner.span(start)), start)
        elif scanner.text.startswith("?(", scanner.at):
            scanner.take()
            self._open_conditional(start)
        elif not self._read_rarity(start):
            self._read_plain_start(start)

    def name(self, written: str, start: int) -> str:
        return checked_name(written, self.scanner.span(start), is_bytes=self.is_bytes)

    def backreference(self, written: str, start: int) -> Node:
        """The node for a reference to a group, by its number or its name."""
        span, numbering = self.scanner.span(start), self.numbering
        numbers = numbering.resolve(written, span)
        is_plain = numbering.earlier and not numbering.earlier.shares_numbers
        width = numbering.width_of(numbers) if is_plain else ANY_WIDTH
        alike = folding(self.flags, is_bytes=self.is_bytes).alike
        return self.refer(Backreference(numbers, span, alike, width))

    def call(self, written: str, start: int) -> Node:
        """The node for a call of a group as a subroutine. Recursion is refused."""
        span = self.scanner.span(start)
        if not written.strip("0"):
            self.refuse("recursion", span)
            return Refused()
        numbers = self.numbering.resolve(written, span)[:1]
        return Call(numbers[0], span, self.numbering.width_of(numbers)) if numbers else Refused()

    def _read_plain_start(self, start: int) -> None:
        scanner = self.scanner
        if scanner.accept("?"):
            flags, scoped = options.read_inline_options(scanner, self.flags, start)
            if scoped:
                self.open_group(start, Group, flags)
            else:
                self.groups[-1].flags = flags
                self.add(EMPTY, start)
        elif scanner.accept("*"):
            raise scanner.error("PCRE has no such verb; \\( is a parenthesis", start)
        elif "n" in self.flags:
            self.open_group(start, Group)
        else:
            self._open_capture(start, None)

    def _read_rarity(self, start: int) -> bool:
        """Reads a verb, a callout or their like, and says whether one was there."""
        scanner = self.scanner
        if verb := scanner.match(_VERB):
            if verb[1] not in ("F", "FAIL"):
                self.refuse("a backtracking verb", scanner.span(start))
            self.add(Refused(Width(0, 0)) if verb[1] == "ACCEPT" else FAIL, start)
        elif callout := scanner.match(_CALLOUT):
            if small_number(callout[1] or "") > 255:
                raise scanner.error("a callout's number is 255 at most", start)
            self.add(EMPTY, start)
        elif scanner.match(_RETURNING):
            self.refuse("a subroutine call that returns captures", scanner.span(start))
            self.add(Refused(), start)
        elif opener := scanner.match(_UNMODELLED_GROUP):
            self.refuse(f"a group that starts ({opener[0]}", scanner.span(start))
            self.open_group(start, Group)
        else:
            return False
        return True

    def _open_capture(self, start: int, name: str | None) -> None:
        span = self.scanner.span(start)
        self.open_capture(start, self.numbering.open(name, span, may_repeat="J" in self.flags))

    def _open_lookaround(self, start: int) -> bool:
        """Starts a lookaround, and says whether one was there."""
        opener = self.scanner.match(_LOOK)
        if not opener:
            return False
        kind = opener["sign"] or opener["word"]
        behind = kind[0] == "<" or kind.endswith(("lb", "behind"))

        def close(body: Node, span: Span) -> Node:
            self.open_looks -= 1
            if behind:
                self._check_lookbehind(body, span)
            return lookaround(body, span, behind=behind, negated="!" in kind or kind[0] == "n")

        self.open_looks += 1
        self.open_group(start, close)
        return True

    def _check_lookbehind(self, body: Node, span: Span) -> None:
        """Notes an error if a lookbehind is longer than PCRE allows."""
        branches = body.branches if isinstance(body, Choice) and body.bars else (body,)
        self.lookbehinds.append((body, span))
        is_fixed = all(branch.width.fewest == branch.width.most for branch in branches)
        if body.width.most > (longest := _LONGEST_LOOKBEHIND[is_fixed]):
            message = f"PCRE needs this lookbehind to be {longest} characters long at most"
            self.lookbehind_error = self.lookbehind_error or PatternError(message, span)
        elif not is_fixed and Mark.PCRE_BEFORE_10_43 in self.flags:
            message = "a lookbehind of variable length needs PCRE2 10.43"
            self.lookbehind_error = self.lookbehind_error or PatternError(message, span)

    def _open_branch_reset(self, start: int) -> None:
        numbering = self.numbering
        first = highest = numbering.count
        numbering.shares_numbers = True

        def on_bar() -> None:
            nonlocal highest
            highest, numbering.count = max(highest, numbering.count), first

        def close(body: Node, span: Span) -> Node:
            numbering.count = max(highest, numbering.count)
            return Group(body, span)

        self.open_group(start, close)
        self.groups[-1].on_bar = on_bar

    def _open_conditional(self, start: int) -> None:
        scanner = self.scanner
        written = scanner.match(_CONDITION)
        if written:
            self.open_group(start, self._conditional(written, scanner.span(start)))
            return
        scanner.take()
        if scanner.match(_CALLOUT):
            scanner.accept("(")
        self.open_group(start, self._close_assertion_conditional)
        if not self._open_lookaround(scanner.at - 1):
            raise scanner.error("a condition is a group's name or number, or a lookaround", start)

    def _conditional(self, written: re.Match[str], test: Span) -> Closer:
        """What makes the node of a conditional, for its test."""
        bare, numbering = written[3] or "", self.numbering
        if bare == "DEFINE":
            return _close_definitions
        if version := _VERSION.fullmatch(bare):
            if self.marks:
                self.refuse("a test of the version of an older PCRE2", test)
            asked = (int(version[2]), int(version[3] or 0))
            holds = asked <= _MODELLED_VERSION if version[1] else asked == _MODELLED_VERSION
            return partial(_close_constant, holds)
        known = numbering.earlier
        if re.fullmatch(r"R[0-9]*|R&\w+", bare) and not (known and bare in known.names):
            numbering.was_asked = True
            self.refuse("a test for recursion", test)
            return partial(_close_constant, False)
        name = written[1] or written[2] or bare
        if not re.fullmatch(NUMBER, bare):
            checked_name(name, test, is_bytes=self.is_bytes)
        numbers = numbering.resolve(name, test)
        return lambda body, span: Group(
            self.refer(Conditional(numbers, test, *self._arms(body, span))), span
        )

    def _arms(self, body: Node, span: Span) -> tuple[Node, Node]:
        """A conditional's two branches."""
        yes, no = two_branches(body, span)
        if no is EMPTY:
            self.one_armed.append(span)
        return yes, no

    def _close_assertion_conditional(self, body: Node, span: Span) -> Node:
        first, no = self._arms(body, span)
        test, *yes = first.items if isinstance(first, Sequence) else (first,)
        if not (isinstance(test, Group) and isinstance(test.body, Assertion)):
            raise PatternError("a condition cannot be repeated", span)
        look = test.body.body
        assert isinstance(look, Look)
        opposite = Look(look.body, look.behind, not look.negated)
        return Group(Choice((Sequence((look, *yes)), Sequence((opposite, no)))), span)


def _close_definitions(body: Node, span: Span) -> Node:
    """The node of `(?(DEFINE)…)`, which holds groups and matches nothing itself."""
    if two_branches(body, span)[1] is not EMPTY:
        raise PatternError("a DEFINE group has one branch", span)
    return Group(Repeat(body, 0, 0), span)


def _close_constant(holds: bool, body: Node, span: Span) -> Node:
    """The node of a conditional whose test is known as it is parsed."""
    yes, no = two_branches(body, span)
    taken, other = (yes, no) if holds else (no, yes)
    return Group(Sequence((Repeat(other, 0, 0), taken)), span)

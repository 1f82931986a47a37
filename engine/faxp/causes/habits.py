r"""An engine's habit: a piece that it reads otherwise than most, such as `\d` in `grep -E`.

Other flavors are asked for their verdict on the same text. If most disagree, each piece that one of
them reads otherwise is written so that this engine reads it that way too.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple

from faxp import limits
from faxp.automata.match.backtrack import Backtracker
from faxp.automata.match.reach import Reach
from faxp.budget import Budget
from faxp.editing.edits import EditKind, PatternEdit, added_flag, closer_of, inside_of
from faxp.editing.search import applied, unedited
from faxp.errors import InputError, PatternError, Span, UnsupportedError
from faxp.results.matcher import Matcher
from faxp.syntax import tree
from faxp.syntax.charset import CharSet
from faxp.syntax.flavors import FLAVORS, USUAL_FLAVORS
from faxp.syntax.pattern import Pattern, parse
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text

_MOST_ASKED = 3
_PRINTABLE = CharSet.between(0x20, 0x7E)
# With none of this, the dialects of Perl's syntax agree on printable ASCII, and are not asked.
_UNPORTABLE = re.compile(r"\\[ace-mo-qu-zACE-RT-VX-Z<>]|\[[^\]]*(?:\[|&&|--|~~)|\{,|\}[+?]")
_POSIX_CLASS = re.compile(r"\[\^?\[:[a-z]+:\]")
_ANCHORS = ("^", "$", r"\A", r"\z", r"\Z", r"\b")
_WIDE_CLASSES = (
    *(r"\p{L}", r"\p{Lu}", r"\p{Ll}", r"\p{Nd}", r"[\p{L}\p{Nd}]", r"[\p{L}\p{Nd}_]"),
    *("[[:alpha:]]", "[[:upper:]]", "[[:lower:]]", "[[:alnum:]]", r"[^\W\d_]"),
)
_OTHER_SCRIPTS = CharSet.of("éÉяЯ中")
_MOST_RANGES = 12


class TokenKind(Enum):
    CHARACTERS = auto()
    ANCHOR = auto()
    REPEAT = auto()
    BAR = auto()
    BRACKET = auto()


class Token(NamedTuple):
    kind: TokenKind
    node: tree.Node
    effect: object  # What it does on the string, to tell whether two are alike.


class Habit(NamedTuple):
    """The piece at `span` decides the verdict, as this flavor reads it and `other` does not."""

    span: Span
    own: Token | None  # None if it is no one token here.
    theirs: Token
    other: Pattern
    new: str  # The piece, so that it means here what it does there; empty if a flag does that.
    edit: PatternEdit  # For all such pieces.
    position: int | None  # Of the character that shows the difference.
    overlapping: list[TokenKind]  # What this flavor reads in the span.


def find_habit(pattern: Pattern, text: Text, budget: Budget) -> Habit | None:
    """The habit of a pattern's engine that decides its verdict on a string; None if none does."""
    written, flavor = pattern.source.text, pattern.flavor
    if (
        not isinstance(text, str)
        or set(pattern.flags) - set("imsxgw")
        or flavor.name not in FLAVORS
    ):
        return None
    is_plain = text.isascii() and text.isprintable() and not _UNPORTABLE.search(written)
    if (is_plain and not flavor.sibling) or len(written) > limits.MAX_REWARNED_PATTERN:
        return None
    verdict = Matcher(pattern, budget).matches(text)
    asked = islice((name for name in USUAL_FLAVORS if name != flavor.name), _MOST_ASKED)
    answers = (_answer_of(name, pattern, text, budget) for name in asked)
    others = [other for other, matches in filter(None, answers) if matches != verdict]
    # Few flavors have POSIX's classes, but nobody who writes one means anything else.
    others = others if 2 * len(others) > _MOST_ASKED or _POSIX_CLASS.search(written) else []
    if flavor.sibling and not verdict:
        sibling = _answer_of(flavor.sibling, pattern, text, budget)
        others += [sibling[0]] if sibling and sibling[1] else []
    habits = (_Readings(pattern, other, text, budget).habit(verdict) for other in others)
    found = (each for each in habits if each and not _is_meant(each))
    return next((each for each in found if verdict or not _is_stray(each, text)), None)


def _is_meant(habit: Habit) -> bool:
    """Whether a piece is an operator that only this flavor has, such as GNU's `\\<`."""
    is_anchor = habit.own is not None and habit.own.kind is TokenKind.ANCHOR
    return is_anchor and habit.theirs.kind is TokenKind.CHARACTERS


def _is_stray(habit: Habit, text: str) -> bool:
    """Whether a class lacks an unseen character, such as a no-break space. The string is then as
    likely to be wrong, and the usual causes offer to mend it."""
    own = habit.own.node if habit.own else None
    is_class = isinstance(own, tree.Chars) and len(list(islice(own.chars, 3))) > 2
    return is_class and habit.position is not None and not text[habit.position].isprintable()


def _answer_of(
    name: str, pattern: Pattern, text: str, budget: Budget
) -> tuple[Pattern, bool] | None:
    """Another flavor's reading of the pattern, with its verdict; None if it has none."""
    flavor, flags = FLAVORS[name], re.sub("[gw]", "", pattern.flags)
    if set(flags) <= set(flavor.parser().flag_letters):
        with suppress(PatternError, UnsupportedError, InputError):
            other = parse(
                pattern.source.text, flavor, pattern.mode, flags + flavor.code_point_flags[:1]
            )
            if other.source.scanned == pattern.source.scanned and not other.doubt(text):
                return other, Matcher(other, budget).matches(text)
    return None


class _Readings:
    """One pattern as two flavors read it."""

    def __init__(self, pattern: Pattern, other: Pattern, text: str, budget: Budget) -> None:
        self._index, self._other, self._text, self._budget = TreeIndex(pattern), other, text, budget
        self._seen, self._reach = _PRINTABLE | CharSet.of(text), Reach(text, budget)
        self._own, self._theirs = (
            dict(self._tokens(self._index)),
            dict(self._tokens(TreeIndex(other))),
        )

    def habit(self, verdict: bool) -> Habit | None:
        differing = {
            span: token
            for span, token in sorted(self._theirs.items())
            if span not in self._own or self._own[span][::2] != token[::2]
        }
        respelt = {span: self._respelt(span, token) for span, token in differing.items()}
        known = {span: new for span, new in respelt.items() if new is not None}
        pattern = self._index.pattern
        flags = list(added_flag(self._index, pattern.flavor.unicode_flag))
        if known and "i" in pattern.flags and flags and self._flips(flags[0], verdict):
            return self._habit(self._deciding(known, verdict), "", flags[0])
        if known and self._flips(self._edit(known), verdict):
            span = self._deciding(known, verdict)
            return self._habit(span, known[span], self._edit(known, span))
        unspelt = [span for span in differing if span not in known]
        if unspelt and flags and self._flips(flags[0], verdict):
            return self._habit(unspelt[0], "", flags[0])
        return None

    def _tokens(self, index: TreeIndex) -> Iterator[tuple[Span, Token]]:
        for node in index.nodes:
            match node:
                case tree.Chars(chars, Span() as span):
                    yield span, Token(TokenKind.CHARACTERS, node, chars & self._seen)
                case tree.Assertion(_, span) if not index.text(node).startswith("("):
                    yield span, Token(TokenKind.ANCHOR, node, self._where(node))
                case tree.Repeat(_, fewest, most, _, Span() as span, Span() as counts):
                    yield (
                        Span(counts.start, span.end),
                        Token(TokenKind.REPEAT, node, (fewest, most)),
                    )
                case tree.Choice(_, bars):
                    for at in bars:
                        yield (
                            Span(at, at + len(index.speller.bar)),
                            Token(TokenKind.BAR, node, None),
                        )
                case tree.Group(_, span, number) if number and index.text(node).endswith(")"):
                    start, end = inside_of(index, node)
                    yield Span(span.start, start), Token(TokenKind.BRACKET, node, 0)
                    yield Span(end, span.end), Token(TokenKind.BRACKET, node, 1)

    def _where(self, anchor: tree.Node) -> int:
        return self._reach.after(anchor, self._reach.everywhere)

    def _respelt(self, span: Span, token: Token) -> str | None:
        """How this flavor writes what the other reads in a piece; None if it has no way."""
        new = self._same_piece(span, token)
        if new and "\n" in new and self._index.pattern.flavor.spellings.character:
            # A real newline would split the pattern in two, and grep's lines have none.
            if not new.startswith("[^"):
                return None
            return "." if new == "[^\n]" else new.replace("\n", "")
        return new

    def _same_piece(self, span: Span, token: Token) -> str | None:
        """The other flavor's token in this one's syntax; None if it has no short spelling."""
        speller, node = self._index.speller, token.node
        match token.kind, node:
            case TokenKind.BAR, _:
                return speller.bar
            case TokenKind.BRACKET, _:
                opener = speller.flavor.spellings.capture.split("{}")[0]
                return closer_of(self._index) if token.effect else opener
            case TokenKind.REPEAT, tree.Repeat(_, fewest, most):
                return speller.counts(fewest, most)
            case TokenKind.ANCHOR, _:
                read = ((each, speller.anchor(each)) for each in _ANCHORS)
                return next(
                    (new for new, own in read if own and self._where(own) == token.effect), None
                )
            case _, tree.Chars(chars) if len(chars.bounds) <= 2 * _MOST_RANGES:
                written = self._other.source.scanned[slice(*span)]
                own = speller.from_perl(written)
                if (
                    r"\s" in written
                    and (speller.read(own) or CharSet()) & self._seen == token.effect
                ):
                    return own
                with suppress(UnsupportedError):
                    return (
                        speller.spell(chars & speller.universe)
                        if chars & speller.universe
                        else None
                    )
        assert isinstance(node, tree.Chars)
        chars, sample = node.chars, self._seen | _OTHER_SCRIPTS
        wide = ((each, speller.read(each)) for each in _WIDE_CLASSES)
        return next((new for new, own in wide if own and own & sample == chars & sample), None)

    def _edit(self, respelt: dict[Span, str], shown: Span | None = None) -> PatternEdit:
        source, rewrites = self._index.pattern.source, tuple(respelt.items())
        if shown and len({(source.excerpt(span), new) for span, new in rewrites}) == 1:
            old, new = source.excerpt(shown), respelt[shown]
        else:
            old, new = source.text, source.rewritten(rewrites)
        return PatternEdit(EditKind.CHANGE, old, new, rewrites, is_slip=True)

    def _flips(self, edit: PatternEdit, verdict: bool) -> bool:
        edited = applied(unedited(self._index.pattern, self._budget), [edit], self._budget)
        return edited is not None and edited.matcher.matches(self._text) != verdict

    def _deciding(self, respelt: dict[Span, str], verdict: bool) -> Span:
        """The first of the pieces that cannot be left as they are."""
        needed = dict(respelt)
        for span in reversed(respelt):
            fewer = {other: new for other, new in needed.items() if other != span}
            if fewer and self._flips(self._edit(fewer), verdict):
                needed = fewer
        # A bracket is only there for the sake of a bar or a repeat.
        return min(needed, key=lambda span: (self._theirs[span].kind is TokenKind.BRACKET, span))

    def _habit(self, span: Span, new: str, edit: PatternEdit) -> Habit:
        own, theirs = self._own.get(span), self._theirs[span]
        kinds = [
            t.kind for at, t in self._own.items() if at.start < span.end and span.start < at.end
        ]
        position = self._position(span, own, theirs)
        return Habit(span, own, theirs, self._other, new, edit, position, kinds)

    def _position(self, span: Span, own: Token | None, theirs: Token) -> int | None:
        """Where in the string the two readings of a piece part."""
        text = self._text
        if isinstance(theirs.effect, int) and theirs.kind is TokenKind.ANCHOR:
            differing = (
                theirs.effect ^ self._where(own.node) if own and own.kind is theirs.kind else 0
            )
            return next(
                (at for at, c in enumerate(text) if differing >> at & 3 and c in "\r\n"), None
            )
        if not isinstance(theirs.effect, CharSet):
            return None
        taken = own.effect if own and isinstance(own.effect, CharSet) else CharSet()
        for pattern in (self._other, self._index.pattern):
            match = Backtracker(pattern, self._budget).match(text, self._budget)
            for at, piece in enumerate(match.pieces if match else ()):
                is_disputed = (ord(text[at]) in taken) != (ord(text[at]) in theirs.effect)
                if piece and piece.span == span and is_disputed:
                    return at
        return None

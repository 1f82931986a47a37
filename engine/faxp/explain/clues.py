"""Facts that tie an explanation to the pattern. They serve faxp's own wording, not the API."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby

from faxp.automata.nfa import ACCEPTING
from faxp.automata.program import program_of
from faxp.automata.threads import Machine
from faxp.budget import Budget
from faxp.errors import LimitError, Span
from faxp.explain.lengths import Lengths, wrong_length
from faxp.explain.question import Question
from faxp.explain.reading import read_pieces
from faxp.settings import Mode
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Units, utf16_units
from faxp.syntax.tree import Assertion, walk


@dataclass(frozen=True)
class Stretch:
    """Characters in a row that one piece of the pattern, with its repeat, reads."""

    positions: Span
    piece: str


@dataclass(frozen=True)
class Clues:
    # For a match: one way to read it, without what lies before and after the match.
    reading: tuple[Stretch, ...] | None = None
    assertions: frozenset[str] = frozenset()  # For a match: those that the pattern has.
    # For a rejection: how its length is wrong, and assertions without which it would match.
    lengths: Lengths | None = None
    blockers: tuple[str, ...] = ()
    matches_later: bool = False  # In the mode `match`: a search would succeed.


def find_clues(question: Question, pattern: Pattern | None, budget: Budget) -> Clues:
    """As many as the budget allows."""
    clues = Clues()
    with suppress(LimitError):
        if not question.matches:
            clues = Clues(lengths=wrong_length(question, budget))
            if pattern and pattern.mode is Mode.MATCH:
                search = replace(pattern, mode=Mode.SEARCH)
                clues = replace(clues, matches_later=_accepts(search, (), question, budget))
            if pattern:
                clues = replace(clues, blockers=_blockers(question, pattern, budget))
        else:
            clues = Clues(
                _reading(question, budget), _assertions(pattern) if pattern else frozenset()
            )
    return clues


def _reading(question: Question, budget: Budget) -> tuple[Stretch, ...]:
    nfa = question.nfa
    pieces = read_pieces(nfa, question.symbols, nfa.graph.first, ACCEPTING, budget)
    stretches, start = [], 0
    for _, group in groupby(pieces, key=lambda piece: piece and (piece.source, piece.repeated)):
        run = list(group)
        if run[0]:
            stretches.append(Stretch(Span(start, start + len(run)), run[0].repeated_text))
        start += len(run)
    return tuple(stretches)


def _assertions(pattern: Pattern) -> frozenset[str]:
    found = (node.span for node in walk(pattern.tree) if isinstance(node, Assertion))
    return frozenset(map(pattern.source.excerpt, found))


def _accepts(
    pattern: Pattern, skipped: Collection[Span], question: Question, budget: Budget
) -> bool:
    codes = question.codes
    if pattern.source.units is Units.UTF16:
        codes = [ord(unit) for code in codes for unit in utf16_units(chr(code))]
    return Machine(program_of(pattern, skipped), budget).accepts(codes)


def _blockers(question: Question, pattern: Pattern, budget: Budget) -> tuple[str, ...]:
    """A minimal set of anchors and lookarounds that is all that stops a match."""

    def matches_without(skipped: set[Span]) -> bool:
        return _accepts(pattern, skipped, question, budget)

    needed = program_of(pattern).assertions
    if not needed or not matches_without(needed):
        return ()
    # Short ones are put back first: a lookaround says more than the `^` before it.
    for assertion in sorted(needed, key=lambda span: (span.end - span.start, span)):
        if matches_without(needed - {assertion}):
            needed.remove(assertion)
    return tuple(pattern.source.excerpt(span) for span in sorted(needed))

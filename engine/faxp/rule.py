"""A compiled rule, and what can be asked of it."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from faxp import limits
from faxp.automata.backtracking import Backtracker, Match
from faxp.automata.construction import Construction
from faxp.automata.graph import Graph
from faxp.automata.nfa import Nfa
from faxp.budget import UNLIMITED, Budget
from faxp.errors import AlphabetError, InputError, LimitError
from faxp.explain.answering import answer, verdict_alone
from faxp.explain.enumeration import Strategy, enumerate_all
from faxp.explain.explanation import Explanation, checked_positions
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions, Question, Text, as_text, codes_of
from faxp.settings import Method, Target, Wildcard, choose
from faxp.syntax.charset import ALL_TEXT, BMP, CharSet
from faxp.syntax.pattern import Pattern
from faxp.syntax.spelling import Speller

_SURROGATE_PAIR = re.compile("[\ud800-\udbff][\udc00-\udfff]")
_ASTRAL = re.compile("[\U00010000-\U0010ffff]")


class Domain(NamedTuple):
    """The strings that a rule takes."""

    is_bytes: bool
    alphabet: CharSet
    line_breaks: CharSet
    speller: Speller
    is_stated: bool
    # To JavaScript without `u` an emoji is two characters, so it would be the nearest fix for any
    # string that is too short. It is tried only in strings that hold one.
    keeps_to_bmp: bool = False
    # With `u`, it takes two surrogates in a row for one character, and Python does not.
    joins_surrogates: bool = False


class Rule:
    """Made by `compile`, `union` and `from_fsm`. Threads may share one."""

    def __init__(
        self,
        automaton: Graph | Construction,
        domain: Domain,
        pattern: Pattern | None = None,
        parts: tuple["Rule", ...] = (),
    ) -> None:
        self.is_bytes = domain.is_bytes
        self._domain = domain
        self._pattern = pattern
        self._parts = parts
        self._backtracker: Backtracker | None = None
        self._automaton = automaton if isinstance(automaton, Construction) else self._own(automaton)
        self._nfas: dict[bool, Nfa] = {}
        if isinstance(automaton, Graph) or automaton.is_built:
            self._nfa_for(b"" if domain.is_bytes else "", UNLIMITED)

    def __repr__(self) -> str:
        return f"<faxp.Rule {self._pattern.source.text!r}>" if self._pattern else "<faxp.Rule>"

    def matches(self, text: Text, *, cancelled: Callable[[], bool] | None = None) -> bool:
        self._check(text)
        codes, budget, automaton = codes_of(text), Budget(None, cancelled), self._automaton
        if isinstance(automaton, Construction) and not automaton.is_built:
            try:
                verdict = automaton.verdict(codes, budget)
            except LimitError:
                # Too many ways at once. Those of a short string can still be tried in turn.
                budget.check()
                if len(text) * automaton.program_size > limits.MAX_PLACES_TRIED:
                    raise
                return self._match(text, budget) is not None
            if verdict is not None:
                return verdict
        nfa = self._nfa_for(text, budget)
        return nfa.accepts(nfa.symbols.of_each(codes), budget)

    def explain(
        self,
        text: Text,
        wildcard: str = "1..1",
        method: str = "auto",
        timeout: float | None = None,
        *,
        target: str = "axp",
        warm_start: bool = True,
        minimum: bool = True,
        cancelled: Callable[[], bool] | None = None,
    ) -> Explanation:
        """Every AXp and CXp, the FFA and the fixes, or as much as `timeout` seconds allow.

        `target`, `warm_start` and `minimum` steer enumeration, as in `enumerate`. The verdict is
        always reached, however long it takes, unless `cancelled()` turns true first.
        """
        known_method = choose(Method, method)
        strategy = Strategy(choose(Target, target), warm_start, minimum)
        budget, speller = Budget(timeout, cancelled), self._domain.speller
        if isinstance(self._automaton, Construction):
            Wildcard.parse(wildcard)  # A bad one is an error even where only the verdict comes.
            matches = self.matches(text, cancelled=cancelled)
            try:
                self._graph(budget)
            except LimitError as error:
                return verdict_alone(matches, len(text), speller, error)
        question = self._question(text, wildcard, Budget(None, cancelled))
        return answer(question, known_method, strategy, budget, speller)

    def extract_axp(
        self,
        text: Text,
        wildcard: str = "1..1",
        timeout: float | None = None,
        *,
        within: Iterable[int] | None = None,
    ) -> Positions | None:
        """One AXp; None if the positions `within` hold none."""
        oracle = self._oracle(text, wildcard, timeout)
        return oracle.extract_axp(_candidates(oracle, within))

    def extract_cxp(
        self,
        text: Text,
        wildcard: str = "1..1",
        timeout: float | None = None,
        *,
        within: Iterable[int] | None = None,
    ) -> Positions | None:
        """One CXp; None if there is none, or none among the positions `within`."""
        oracle = self._oracle(text, wildcard, timeout)
        return oracle.extract_cxp(_candidates(oracle, within))

    def enumerate(
        self,
        text: Text,
        wildcard: str = "1..1",
        timeout: float | None = None,
        *,
        target: str = "axp",
        warm_start: bool = True,
        minimum: bool = True,
    ) -> Iterator[tuple[str, Positions]]:
        """Each `("axp", positions)` and `("cxp", positions)`, lazily, in the order found.

        Candidates are of the `target` kind. `warm_start` finds the singleton CXps first. With
        `minimum`, those of the target kind come smallest first.
        """
        strategy = Strategy(choose(Target, target), warm_start, minimum)
        found = enumerate_all(self._oracle(text, wildcard, timeout), strategy)
        return ((kind.value, positions) for kind, positions in found)

    def _match(self, text: Text, budget: Budget) -> Match | None:
        if self._backtracker is None:
            self._backtracker = Backtracker(self._own_pattern(), budget)
        return self._backtracker.match(text, budget)

    def _own_pattern(self) -> Pattern:
        if self._pattern is None:
            raise InputError("this rule was not compiled from one pattern")
        return self._pattern

    def _oracle(self, text: Text, wildcard: str, timeout: float | None) -> Oracle:
        budget = Budget(timeout)
        return Oracle(self._question(text, wildcard, budget), budget)

    def _question(self, text: Text, wildcard: str, budget: Budget) -> Question:
        bounds = Wildcard.parse(wildcard)
        self._check(text)
        nfa, codes = self._nfa_for(text, budget), codes_of(text)
        symbols = nfa.symbols.of_each(codes)
        matches = nfa.accepts(symbols, budget)
        alphabet = nfa.alphabet
        # Otherwise all that `.*` reads would be a reason, since it could have been a line break.
        is_default = not self._domain.is_stated and not self.is_bytes
        if matches and is_default and not any(nfa.line_breaks >> s & 1 for s in set(symbols)):
            alphabet &= ~nfa.line_breaks
        return Question(nfa, text, codes, symbols, matches, bounds, alphabet)

    def _check(self, text: Text) -> None:
        expected, alphabet = bytes if self.is_bytes else str, self._domain.alphabet
        if not isinstance(text, expected):
            raise InputError(f"this rule takes {expected.__name__}, not {type(text).__name__}")
        if len(text) > limits.MAX_STRING:
            raise LimitError(f"the string is longer than {limits.MAX_STRING:,} characters")
        written = as_text(text)
        if self._domain.joins_surrogates and (pair := _SURROGATE_PAIR.search(written)):
            message = f"the surrogates at {pair.start() + 1} are one character: write it as one"
            raise AlphabetError(message, pair.start())
        for char in dict.fromkeys(written) if alphabet != ALL_TEXT else ():
            if ord(char) not in alphabet:
                position = written.index(char)
                stray = text[position : position + 1]
                raise AlphabetError(f"{stray!r} at {position + 1} is not in the alphabet", position)

    def _graph(self, budget: Budget = UNLIMITED) -> Graph:
        if isinstance(automaton := self._automaton, Construction):
            automaton = self._automaton = self._own(automaton.graph(budget))
        return automaton

    def _own(self, graph: Graph) -> Graph:
        alphabet = self._domain.alphabet
        return graph if alphabet == ALL_TEXT else graph.within(alphabet).trimmed()

    def _nfa_for(self, text: Text, budget: Budget) -> Nfa:
        domain, graph, alphabet = self._domain, self._graph(budget), self._domain.alphabet
        in_bmp = domain.keeps_to_bmp and not domain.is_stated
        in_bmp = in_bmp and not _ASTRAL.search(as_text(text))
        if in_bmp not in self._nfas:
            if in_bmp:
                graph, alphabet = graph.within(BMP).trimmed(), BMP
            self._nfas[in_bmp] = Nfa(graph, alphabet, domain.line_breaks)
        return self._nfas[in_bmp]


def _candidates(oracle: Oracle, within: Iterable[int] | None) -> frozenset[int]:
    return oracle.positions if within is None else checked_positions(within, oracle.question)

"""A compiled rule, and what can be asked of it."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from faxp.automata.backtracking import Backtracker
from faxp.automata.graph import Graph
from faxp.automata.nfa import Nfa
from faxp.budget import UNLIMITED, Budget
from faxp.errors import AlphabetError, InputError
from faxp.explain.answering import answer
from faxp.explain.enumeration import Strategy, enumerate_all
from faxp.explain.explanation import Explanation, checked_positions
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions, Question, Text, as_text, codes_of
from faxp.settings import Method, Target, Wildcard, choose
from faxp.syntax.charset import ALL_TEXT, BMP, CharSet
from faxp.syntax.pattern import Pattern
from faxp.syntax.spelling import Speller

_SURROGATE_PAIR = re.compile("[\ud800-\udbff][\udc00-\udfff]")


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
        graph: Graph,
        domain: Domain,
        pattern: Pattern | None = None,
        parts: tuple["Rule", ...] = (),
    ) -> None:
        self.is_bytes = domain.is_bytes
        self._domain = domain
        self._pattern = pattern
        self._parts = parts
        self._backtracker: Backtracker | None = None
        self._graph = graph
        if domain.alphabet != ALL_TEXT:
            self._graph = graph.within(domain.alphabet).trimmed()
        self._nfas: dict[bool, Nfa] = {}
        self._nfa_for(b"" if domain.is_bytes else "")

    def __repr__(self) -> str:
        return f"<faxp.Rule {self._pattern.source.text!r}>" if self._pattern else "<faxp.Rule>"

    def matches(self, text: Text, *, cancelled: Callable[[], bool] | None = None) -> bool:
        nfa, _, symbols = self._read(text)
        return nfa.accepts(symbols, Budget(None, cancelled))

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
        budget = Budget(timeout, cancelled)
        question = self._question(text, wildcard, Budget(None, cancelled))
        return answer(question, known_method, strategy, budget, self._domain.speller)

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

    def _oracle(self, text: Text, wildcard: str, timeout: float | None) -> Oracle:
        budget = Budget(timeout)
        return Oracle(self._question(text, wildcard, budget), budget)

    def _question(self, text: Text, wildcard: str, budget: Budget = UNLIMITED) -> Question:
        bounds = Wildcard.parse(wildcard)
        nfa, codes, symbols = self._read(text)
        matches = nfa.accepts(symbols, budget)
        alphabet = nfa.alphabet
        # Otherwise all that `.*` reads would be a reason, since it could have been a line break.
        is_default = not self._domain.is_stated and not self.is_bytes
        if matches and is_default and not any(nfa.line_breaks >> s & 1 for s in set(symbols)):
            alphabet &= ~nfa.line_breaks
        return Question(nfa, text, codes, symbols, matches, bounds, alphabet)

    def _read(self, text: Text) -> tuple[Nfa, Sequence[int], list[int]]:
        expected = bytes if self.is_bytes else str
        if not isinstance(text, expected):
            raise InputError(f"this rule takes {expected.__name__}, not {type(text).__name__}")
        if self._domain.joins_surrogates and (pair := _SURROGATE_PAIR.search(as_text(text))):
            message = f"the surrogates at {pair.start() + 1} are one character: write it as one"
            raise AlphabetError(message, pair.start())
        nfa, codes = self._nfa_for(text), codes_of(text)
        symbols = list(map(nfa.symbols.of_code.__getitem__, codes))
        if outside := [s for s in set(symbols) if not nfa.alphabet >> s & 1]:
            position = min(map(symbols.index, outside))
            stray = text[position : position + 1]
            raise AlphabetError(f"{stray!r} at {position + 1} is not in the alphabet", position)
        return nfa, codes, symbols

    def _nfa_for(self, text: Text) -> Nfa:
        domain, graph, alphabet = self._domain, self._graph, self._domain.alphabet
        in_bmp = domain.keeps_to_bmp and not domain.is_stated
        in_bmp = in_bmp and max(as_text(text), default="") <= "\uffff"
        if in_bmp not in self._nfas:
            if in_bmp:
                graph, alphabet = graph.within(BMP).trimmed(), BMP
            self._nfas[in_bmp] = Nfa(graph, alphabet, domain.line_breaks)
        return self._nfas[in_bmp]


def _candidates(oracle: Oracle, within: Iterable[int] | None) -> frozenset[int]:
    return oracle.positions if within is None else checked_positions(within, oracle.question)

"""A compiled rule: the engine's entry point for verdicts, matches and explanations."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from faxp import limits
from faxp.automata.compile.on_demand import OnDemandNfa
from faxp.automata.compile.program import program_of
from faxp.automata.graph import Graph
from faxp.automata.match.backtrack import Backtracker, Match
from faxp.automata.match.reach import Reach, regular_matches, units_of
from faxp.automata.nfa import Nfa
from faxp.budget import UNLIMITED, Budget
from faxp.errors import AlphabetError, InputError, LimitError, OutOfTime, UnsupportedError
from faxp.explain.enumerate import DEFAULT_STRATEGY, Strategy
from faxp.explain.question import Question
from faxp.explanation import Explanation, answer, verdict_alone
from faxp.fixes.fix import Fix, find_fixes
from faxp.settings import Method, Wildcard
from faxp.syntax.charset import ALL_TEXT, BMP, CharSet
from faxp.syntax.pattern import Pattern
from faxp.syntax.spelling import Speller
from faxp.text import Text, as_text, codes_of

_SURROGATE_PAIR = re.compile("[\ud800-\udbff][\udc00-\udfff]")


_ASTRAL = re.compile("[\U00010000-\U0010ffff]")

QUICK_STATES = 10_000  # An automaton of this size takes about a tenth of a second.
_VERDICTS_UNBUILT, _CHECKS_UNBUILT, _LONGEST_UNBUILT = 4, 500, 200_000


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


class CompiledRule:
    """A rule's automaton, with its pattern, or with its `parts` if it is a union.

    `faxp.Rule` is the public face of one. Threads may share it. A regular pattern may come with no
    automaton: that is then built when it is needed, and a few verdicts do not need it.
    """

    def __init__(
        self,
        automaton: Graph | OnDemandNfa | None,
        domain: Domain,
        pattern: Pattern | None = None,
        parts: tuple["CompiledRule", ...] = (),
    ) -> None:
        self.domain, self.pattern, self.parts = domain, pattern, parts
        self._backtracker: Backtracker | None = None
        self._automaton = self._own(automaton) if isinstance(automaton, Graph) else automaton
        self._verdicts = 0
        self._nfas: dict[bool, Nfa] = {}
        if isinstance(automaton, Graph) or (automaton and automaton.is_built):
            self.build()

    @property
    def bytes_held(self) -> int:
        """Roughly the memory that the rule holds now. Its automaton's caches grow with use."""
        automaton, written = self._automaton, len(self.pattern.source.text) if self.pattern else 0
        if automaton is None:
            return 2000 + 300 * written
        states = len(automaton.states) if isinstance(automaton, Graph) else automaton.states_held
        nfas = sum(nfa.bytes_held for nfa in list(self._nfas.values()))
        return 8000 + 300 * (states + written) + nfas

    def build(self, budget: Budget = UNLIMITED) -> None:
        """Finishes the automaton. Raises `LimitError` if it is too large or time runs out."""
        self.nfa_for("", budget)

    def matches(self, text: Text, cancelled: Callable[[], bool] | None = None) -> bool:
        """Whether the rule matches a string, by the quickest way that is ready."""
        self.check(text)
        budget = Budget(None, cancelled)
        if (
            not self._automaton
            and (verdict := self._verdict_from_the_tree(text, budget)) is not None
        ):
            return verdict
        automaton = self._automaton or self._begun(budget)
        if isinstance(automaton, OnDemandNfa) and not automaton.is_built:
            try:
                verdict = automaton.verdict(codes_of(text), budget)
            except LimitError:
                # Too many ways at once. Those of a short string can still be tried in turn.
                budget.check()
                if len(text) * automaton.program_size > limits.MAX_PLACES_TRIED:
                    raise
                return self.match(text, budget) is not None
            if verdict is not None:
                return verdict
        nfa = self.nfa_for(text, budget)
        return nfa.accepts(nfa.symbols.of_text(text), budget)

    def explain(
        self,
        text: Text,
        wildcard: str,
        method: Method,
        timeout: float | None,
        strategy: Strategy = DEFAULT_STRATEGY,
        cancelled: Callable[[], bool] | None = None,
        *,
        fixes: bool = True,
    ) -> Explanation:
        """A string's verdict with its AXps, CXps, FFA and fixes, as far as the time allows."""
        budget, speller = Budget(timeout, cancelled), self.domain.speller
        if not isinstance(self._automaton, Graph):
            Wildcard.parse(wildcard)  # A bad one is an error even where only the verdict comes.
            matches = self.matches(text, cancelled)
            try:
                self.graph(budget)
            except LimitError as error:
                return verdict_alone(matches, len(text), speller, error)
        question = self.question(text, wildcard, Budget(None, cancelled))
        return answer(question, method, strategy, budget, speller, with_fixes=fixes)

    def fixes(self, text: Text, budget: Budget) -> Iterator[Fix]:
        return find_fixes(self.question(text, "1..1", budget), budget)

    def match(self, text: Text, budget: Budget) -> Match | None:
        """The real engine's match of a string, with its groups; None if there is none."""
        if self._backtracker is None:
            self._backtracker = Backtracker(self.own_pattern(), budget)
        return self._backtracker.match(text, budget)

    def own_pattern(self) -> Pattern:
        """The one pattern that the rule was compiled from.

        Raises `InputError` if it has several.
        """
        if self.pattern is None:
            raise InputError("this rule was not compiled from one pattern")
        return self.pattern

    def question(self, text: Text, wildcard: str, budget: Budget) -> Question:
        """A string under the rule's automaton, ready to be explained."""
        bounds = Wildcard.parse(wildcard)
        self.check(text)
        nfa = self.nfa_for(text, budget)
        question = Question(nfa, text, bounds, budget)
        # Otherwise all that `.*` reads would be a reason, since it could have been a line break.
        is_default = not self.domain.is_stated and not self.domain.is_bytes
        if question.matches and is_default and nfa.breaks.isdisjoint(question.symbols):
            question.alphabet &= ~nfa.line_breaks
        return question

    def check(self, text: Text) -> None:
        """Raises `faxp.Error` for a string of the wrong type, length or alphabet, or with a
        character that is not modelled.
        """
        expected, alphabet = bytes if self.domain.is_bytes else str, self.domain.alphabet
        if not isinstance(text, expected):
            raise InputError(f"this rule takes {expected.__name__}, not {type(text).__name__}")
        if len(text) > limits.MAX_STRING:
            raise LimitError(f"the string is longer than {limits.MAX_STRING:,} characters")
        written = as_text(text)
        if self.domain.joins_surrogates and (pair := _SURROGATE_PAIR.search(written)):
            message = f"the surrogates at {pair.start() + 1} are one character: write it as one"
            raise AlphabetError(message, pair.start())
        if alphabet == ALL_TEXT:
            return
        for pattern in filter(None, (each.pattern for each in (self, *self.parts))):
            if doubt := pattern.doubt(text):
                raise UnsupportedError(doubt)
        if strays := [char for char in set(written) if ord(char) not in alphabet]:
            position = min(map(written.index, strays))
            stray = text[position : position + 1]
            raise AlphabetError(f"{stray!r} at {position + 1} is not in the alphabet", position)

    def graph(self, budget: Budget = UNLIMITED) -> Graph:
        """The rule's whole automaton, which is built now if it is not yet."""
        if isinstance(automaton := self._automaton or self._begun(budget), OnDemandNfa):
            automaton = self._automaton = self._own(automaton.graph(budget))
        return automaton

    def _verdict_from_the_tree(self, text: Text, budget: Budget) -> bool | None:
        """The verdict without an automaton; None where one would be quicker."""
        pattern, self._verdicts = self.own_pattern(), self._verdicts + 1
        if len(text) > _LONGEST_UNBUILT or self._verdicts > _VERDICTS_UNBUILT + pattern.tree.reads:
            return None
        try:
            steps = budget.of_checks(_CHECKS_UNBUILT + pattern.tree.reads // 10)
            return regular_matches(pattern, Reach(units_of(pattern, text).scanned, steps))
        except OutOfTime:
            budget.check()
            return None

    def _begun(self, budget: Budget) -> Graph | OnDemandNfa:
        """The rule's automaton, which is begun now if it is not yet."""
        pattern = self.own_pattern()
        budget = budget if pattern.tree.reads > QUICK_STATES else UNLIMITED
        begun = OnDemandNfa(program_of(pattern, budget), budget)
        self._automaton = self._automaton or begun  # Another thread may have been quicker.
        return self._automaton

    def _own(self, graph: Graph) -> Graph:
        alphabet = self.domain.alphabet
        return graph if alphabet == ALL_TEXT else graph.within(alphabet).trimmed()

    def nfa_for(self, text: Text, budget: Budget) -> Nfa:
        """The NFA for a string. It keeps to the BMP if the flavor and the string do."""
        domain, graph, alphabet = self.domain, self.graph(budget), self.domain.alphabet
        in_bmp = domain.keeps_to_bmp and not domain.is_stated
        in_bmp = in_bmp and not _ASTRAL.search(as_text(text))
        if in_bmp not in self._nfas:
            if in_bmp:
                graph, alphabet = graph.within(BMP).trimmed(), BMP
            self._nfas[in_bmp] = Nfa(graph, alphabet, domain.line_breaks)
        return self._nfas[in_bmp]

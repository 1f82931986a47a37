"""The public `Rule`, and the functions that make one."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from faxp.automata.interegular_bridge import read_fsm
from faxp.budget import Budget
from faxp.causes.cause import Cause
from faxp.causes.rejection import find_causes
from faxp.comparing import Comparison, compare_rules
from faxp.compiled_rule import CompiledRule, Domain
from faxp.compiling import PYTHON_SPELLER, compile_pattern, union_of
from faxp.errors import InputError
from faxp.explain.enumerate import Strategy, enumerate_all
from faxp.explain.extract import extract_axp, extract_cxp
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions
from faxp.explanation import Explanation, checked_positions
from faxp.settings import Method, Target, choose
from faxp.syntax.charset import ALL_TEXT, NEWLINE
from faxp.text import Text

if TYPE_CHECKING:
    from interegular import FSM


class Rule:
    """A compiled rule, made by `compile`, `union` or `from_fsm`. Threads may share one."""

    def __init__(self, compiled: CompiledRule) -> None:
        self.is_bytes = compiled.domain.is_bytes
        self._compiled = compiled

    def __repr__(self) -> str:
        pattern = self._compiled.pattern
        return f"<faxp.Rule {pattern.source.text!r}>" if pattern else "<faxp.Rule>"

    def matches(self, text: Text, *, cancelled: Callable[[], bool] | None = None) -> bool:
        return self._compiled.matches(text, cancelled)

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
        fixes: bool = True,
    ) -> Explanation:
        """Every AXp and CXp, the FFA and the fixes, or as much as `timeout` seconds allow.

        `target`, `warm_start` and `minimum` steer enumeration, as in `enumerate`. The verdict is
        always reached, however long it takes, unless `cancelled()` turns true first. Without
        `fixes`, none are sought.
        """
        known_method = choose(Method, method)
        strategy = Strategy(choose(Target, target), warm_start, minimum)
        return self._compiled.explain(
            text, wildcard, known_method, timeout, strategy, cancelled, fixes=fixes
        )

    def causes(
        self,
        text: Text,
        timeout: float | None = None,
        *,
        cancelled: Callable[[], bool] | None = None,
    ) -> list[Cause]:
        """Why a string is rejected: parts of the pattern, each with the stretch that it would have
        to read. There are none for a match, or where nothing is near one."""
        pattern, budget = self._compiled.own_pattern(), Budget(timeout, cancelled)
        self._compiled.check(text)
        found = find_causes(pattern, text, budget)
        return [Cause(cause.pattern_span, cause.text_span, cause.kind) for cause in found]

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
        return extract_axp(oracle, _candidates(oracle, within))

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
        return extract_cxp(oracle, _candidates(oracle, within))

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
        return Oracle(self._compiled.question(text, wildcard, budget), budget)


def _candidates(oracle: Oracle, within: Iterable[int] | None) -> frozenset[int]:
    return oracle.positions if within is None else checked_positions(within, oracle.question)


def compile(
    pattern: str | bytes,
    flavor: str = "python",
    mode: str = "search",
    flags: str = "",
    alphabet: str | bytes | None = None,
) -> Rule:
    """A rule from a pattern. A bytes pattern, or the flag `b`, makes a rule for bytes."""
    return Rule(compile_pattern(pattern, flavor, mode, flags, alphabet))


def union(rules: Iterable[Rule]) -> Rule:
    """A rule that matches when any of these does, over all of their alphabets together."""
    parts = list(rules)
    if not parts or not all(isinstance(rule, Rule) for rule in parts):
        raise InputError("union takes one or more compiled rules")
    return Rule(union_of([rule._compiled for rule in parts]))


def compare(
    first: Rule,
    second: Rule,
    timeout: float | None = 10,
    *,
    cancelled: Callable[[], bool] | None = None,
) -> Comparison:
    """Proves that two rules match the same strings, or finds some that only one matches.

    Raises `LimitError` if neither is done in `timeout` seconds, and `UnsupportedError` if they
    could differ only on characters that are not modelled.
    """
    if not (isinstance(first, Rule) and isinstance(second, Rule)):
        raise InputError("compare takes two compiled rules")
    return compare_rules(first._compiled, second._compiled, Budget(timeout, cancelled))


def from_fsm(fsm: "FSM") -> Rule:
    """A rule that matches the strings that an `interegular.FSM` accepts, over its alphabet."""
    graph, alphabet = read_fsm(fsm)
    chars = ALL_TEXT if alphabet is None else alphabet
    domain = Domain(False, chars, NEWLINE, PYTHON_SPELLER, is_stated=alphabet is not None)
    return Rule(CompiledRule(graph, domain))

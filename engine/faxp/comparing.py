"""Whether two rules match the same strings."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from faxp.automata.nfa import Nfa
from faxp.automata.product import implies
from faxp.budget import Budget
from faxp.compiled_rule import CompiledRule
from faxp.errors import InputError, LimitError, UnsupportedError
from faxp.examples.difference import only_in_first
from faxp.examples.generate import covering_strings
from faxp.syntax.charset import SURROGATES, CharSet
from faxp.syntax.source import Units
from faxp.text import Text, codes_of, spell

_MOST_SHOWN, _MOST_TRIED = 3, 60
_LONGEST_SHOWN = 60  # Unless it is the shortest.


@dataclass(frozen=True)
class Comparison:
    """`same` is proved. Each list has a few strings that only that rule matches."""

    same: bool
    only_first: list[Text]
    only_second: list[Text]
    complete: bool = True  # Else it is open whether an empty list should be.
    unmodelled: tuple[str, ...] = ()  # The characters that were left out, and why.


def compare_rules(first: CompiledRule, second: CompiledRule, budget: Budget) -> Comparison:
    """Compares two rules on the strings that both take.

    Raises `LimitError` if the budget or a limit is reached before a difference is found, and
    `UnsupportedError` if they could differ only on characters that are not modelled.
    """
    if first.domain.is_bytes != second.domain.is_bytes:
        raise InputError("a byte rule and a text rule cannot be compared")
    rules = (first, second)
    alphabet = first.domain.alphabet & second.domain.alphabet
    if any(r.domain.joins_surrogates or r.domain.speller.units is Units.UTF16 for r in rules):
        alphabet -= SURROGATES  # Two in a row would be one character to that engine.
    if not alphabet:
        raise InputError("the two rules' alphabets have no character in common")
    found: list[list[Text]] = [[], []]
    limits: list[LimitError] = []
    for texts, (one, other), share in zip(found, (rules, rules[::-1]), (0.5, 1), strict=True):
        try:
            _seek(texts, one, other, alphabet, budget.share(share))
        except LimitError as error:
            limits += [] if texts else [error]
    if limits and not any(found):
        raise limits[0]
    doubts = tuple(dict.fromkeys(doubt for rule in rules for doubt in _doubts(rule)))
    if doubts and not any(found):
        raise UnsupportedError(
            f"they agree on all strings but those with {'; or '.join(doubts)}, which are not "
            "modelled. An alphabet such as [ -~] leaves those out"
        )
    return Comparison(not any(found), found[0], found[1], not (limits or doubts), doubts)


def _doubts(rule: CompiledRule) -> Iterator[str]:
    """The characters of a rule's alphabet on which it has no verdict, with the reasons."""
    for pattern in (part.pattern for part in rule.parts or (rule,) if part.pattern):
        for chars, reason in pattern.unmodelled.items():
            if left_out := chars & pattern.universe if rule.domain.is_stated else chars:
                yield f"a character such as U+{left_out.bounds[0]:04X} ({reason})"


def _seek(
    texts: list[Text], one: CompiledRule, other: CompiledRule, alphabet: CharSet, budget: Budget
) -> None:
    """Adds strings that only `one` matches: some of its usual ones, and the shortest."""
    with suppress(LimitError):
        texts += islice(_usual(one, other, alphabet, budget.share(0.2)), _MOST_SHOWN - 1)
    graphs = [rule.graph(budget).within(alphabet).trimmed() for rule in (one, other)]
    own, others = (Nfa(graph, alphabet, CharSet()) for graph in graphs)
    if texts or not implies(graphs[0], others, budget):
        is_bytes = one.domain.is_bytes
        codes = only_in_first(own, others, budget, is_bytes=is_bytes)
        if codes is not None and (text := spell(b"" if is_bytes else "", codes)) not in texts:
            texts.append(text)


def _usual(one: CompiledRule, other: CompiledRule, alphabet: CharSet, budget: Budget) -> list[Text]:
    usual = islice(covering_strings(one.pattern), _MOST_TRIED) if one.pattern else ()
    fitting = (
        text
        for text in budget.watching(list(dict.fromkeys(usual)))
        if len(text) <= _LONGEST_SHOWN and all(code in alphabet for code in codes_of(text))
    )
    return [text for text in fitting if one.matches(text) and not other.matches(text)]

"""What faxp's own tools ask of a rule beyond the public API."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from faxp.automata.backtracking import Match
from faxp.automata.contest import Contest
from faxp.automata.graph import Graph
from faxp.automata.nfa import Nfa
from faxp.budget import UNLIMITED, Budget
from faxp.errors import InputError, LimitError
from faxp.explain.alignment import Alignment, align
from faxp.explain.clues import Clues, blockers, matches_later
from faxp.explain.drawing import Drawing, draw
from faxp.explain.explanation import Explanation
from faxp.explain.fixes import Fix, find_fixes
from faxp.explain.lengths import wrong_length
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions, Text
from faxp.explain.shape import find_shape
from faxp.rule import Rule
from faxp.syntax.charset import ALL_TEXT
from faxp.syntax.pattern import Pattern


def pattern_of(rule: Rule) -> Pattern:
    return rule._own_pattern()


def never_matches(rule: Rule) -> bool:
    return not rule._graph().first


def contest_of(rules: Sequence[Rule]) -> Contest:
    return Contest([rule._graph() for rule in rules], ALL_TEXT)


def nfa_of(rule: Rule, text: Text, budget: Budget) -> Nfa:
    return rule._nfa_for(text, budget)


def build(rule: Rule, budget: Budget = UNLIMITED) -> None:
    """Finishes its automaton, or raises `LimitError` if that is too large or time runs out."""
    rule._nfa_for(b"" if rule.is_bytes else "", budget)


def rule_bytes(rule: Rule) -> int:
    """Roughly what it holds now. Its automaton's caches grow as it is used."""
    automaton, pattern = rule._automaton, rule._pattern
    states = len(automaton.states) if isinstance(automaton, Graph) else automaton.states_held
    written = len(pattern.source.text) if pattern else 0
    nfas = sum(nfa.bytes_held for nfa in list(rule._nfas.values()))
    return 8000 + 300 * (states + written) + nfas


def explanation_bytes(found: Explanation) -> int:
    """Roughly what it holds besides its rule."""
    states = found._question.nfa.size if found._question else 0
    families = found.axps.bytes_held + found.cxps.bytes_held
    return 10_000 + len(found.ffa) * (400 + states // 4) + families


def fixes_for(rule: Rule, text: Text, budget: Budget) -> Iterator[Fix]:
    return find_fixes(rule._question(text, "1..1", budget), budget)


def match_of(rule: Rule, text: Text, budget: Budget) -> Match | None:
    return rule._match(text, budget)


def alignment_of(rule: Rule, text: Text, fix: Fix, budget: Budget) -> Alignment | None:
    match = match_of(rule, fix.text, budget)
    return match and align(len(text), fix, match)


def drawing_of(found: Explanation, budget: Budget) -> Drawing | None:
    return draw(found._question, found._speller, budget) if found._question else None


def clues_for(
    rule: Rule, text: Text, found: Explanation, axp: Positions | None, budget: Budget
) -> Clues:
    """As many as the budget allows. One that is slow leaves time for the others."""
    question, clues = found._question, Clues(obstacle=found._obstacle)
    parts = rule._parts or (rule,)
    with suppress(LimitError):
        if question and not found.matches:
            clues.lengths = wrong_length(question, budget.share(0.3))
    with suppress(LimitError, InputError):
        matching = text if found.matches else found.fixes[0].text if found.fixes else None
        if len(parts) > 1 and matching is not None:
            clues.part = next(at for at, part in enumerate(parts) if part.matches(matching))
        if len(parts) > 1 and not found.matches:
            near = (at for fix in found.fixes for at, p in enumerate(parts) if p.matches(fix.text))
            clues.nearest = tuple(dict.fromkeys(near))
        part, share = parts[clues.part], budget.share(0.4)
        clues.pattern = part._pattern
        if part._pattern and found.matches:
            clues.match = match_of(part, text, share)
        elif part._pattern and found.fixes:
            clues.alignment = alignment_of(part, text, found.fixes[0], share)
    with suppress(LimitError):
        if clues.pattern and not found.matches:
            clues.matches_later = matches_later(text, clues.pattern, budget.share(0.3))
            clues.blockers = blockers(text, clues.pattern, budget.share(0.5 if axp else 1))
    with suppress(LimitError):
        if question and axp:
            clues.shape = find_shape(Oracle(question, budget), axp, found._speller)
    return clues

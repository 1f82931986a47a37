"""A string that two rules both match."""

from collections import deque

from faxp.automata.interegular_bridge import as_fsms
from faxp.budget import Budget
from faxp.compiled_rule import CompiledRule
from faxp.fixes import edit_costs
from faxp.text import Text, spell


def shared_string(one: CompiledRule, other: CompiledRule, budget: Budget) -> Text | None:
    """A shortest string that both rules match, which is empty only if there is no other."""
    empty = b"" if (is_bytes := one.domain.is_bytes) else ""
    (first, second), classes = as_fsms([r.nfa_for(empty, budget) for r in (one, other)], budget)
    both = first.intersection(second)  # type: ignore[no-untyped-call]
    choices = {
        both.alphabet[chr(symbol)]: edit_costs.insertion(classes.chars[1 << symbol], (), is_bytes)
        for symbol in range(classes.count)
    }
    seen = set()
    pending: deque[tuple[object, list[int]]] = deque([(both.initial, [])])
    while pending:
        budget.check()
        state, codes = pending.popleft()
        if codes and state in both.finals:
            return spell(empty, codes)
        for key, after in sorted(
            both.map.get(state, {}).items(), key=lambda move: choices[move[0]]
        ):
            if after not in seen:
                seen.add(after)
                pending.append((after, [*codes, choices[key][1]]))
    return empty if both.initial in both.finals else None

"""A string that one rule takes and another does not."""

from collections import deque
from contextlib import suppress

from faxp.automata.compile.on_demand import OnDemandNfa
from faxp.automata.compile.program import program_of
from faxp.automata.nfa import ACCEPTING, Nfa, common_symbols
from faxp.budget import Budget
from faxp.errors import Error
from faxp.fixes import edit_costs
from faxp.syntax.charset import CharSet
from faxp.syntax.pattern import Pattern
from faxp.text import Text, codes_of, spell

_MOST_STATES, _MOST_STEPS = 3000, 3000
_FAMILIAR = "éÉя٣"


def only_in_first(
    first: Nfa, second: Nfa, budget: Budget, *, is_bytes: bool, avoided: Text | None = None
) -> list[int] | None:
    """A shortest string, other than `avoided`, that only the first NFA accepts; or None."""
    classes = common_symbols((first, second))
    codes = set(codes_of(avoided or ""))
    for symbol in range(classes.count):
        chars = classes.chars[1 << symbol] & first.symbols.chars[first.alphabet]
        if rest := chars - CharSet.of(map(chr, codes_of(avoided or ""))):
            code = edit_costs.insertion(rest, (), is_bytes)[1]
            familiar = (each for each in map(ord, _FAMILIAR) if code > 0x7F and each in rest)
            codes.add(next(familiar, code))
    ordered = sorted(
        codes, key=lambda code: (not chr(code).isalnum(), not chr(code).isprintable(), code)
    )
    moves = [(code, first.symbols.of_code[code], second.symbols.of_code[code]) for code in ordered]
    shunned = None if avoided is None else tuple(codes_of(avoided))

    seen = set()
    pending: deque[tuple[int, int, tuple[int, ...]]] = deque([(first.start, second.start, ())])
    while pending:
        budget.check()
        one, other, path = pending.popleft()
        if one & ACCEPTING and not other & ACCEPTING and path != shunned:
            return list(path)
        for code, symbol, other_symbol in moves:
            longer = (*path, code)
            after = (first.step(one, symbol), second.step(other, other_symbol))
            # The avoided string must not stand in for another that leads to the same states.
            key = (after, shunned is not None and longer == shunned[: len(longer)] and len(longer))
            if after[0] and not second.is_settled(after[1]) and key not in seen:
                seen.add(key)
                pending.append((*after, longer))
    return None


def shortest_difference(one: Pattern, other: Pattern, avoided: Text, budget: Budget) -> Text | None:
    """A string besides `avoided` that only the first matches; None if none is found quickly."""
    with suppress(Error):
        if one.tree.reads + other.tree.reads < _MOST_STATES:
            built = [OnDemandNfa(program_of(pattern)) for pattern in (one, other)]
            if all(each.is_built for each in built):
                first, second = (Nfa(each.graph(budget), one.universe, CharSet()) for each in built)
                is_bytes, steps = isinstance(avoided, bytes), budget.of_checks(_MOST_STEPS)
                codes = only_in_first(first, second, steps, is_bytes=is_bytes, avoided=avoided)
                return None if codes is None else spell(avoided, codes)
    return None

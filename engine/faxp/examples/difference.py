"""A string that one rule takes and another does not."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress

from faxp.automata.nfa import ACCEPTING, Nfa, common_symbols
from faxp.budget import Budget
from faxp.compiled_rule import CompiledRule
from faxp.errors import InputError
from faxp.fixes import edit_costs
from faxp.syntax.charset import CharSet
from faxp.text import Text, codes_of, spell

_SIBLINGS = "aZ0 b9-"
_MOST_VARIED = 30


def _variations(text: Text) -> Iterator[Text]:
    """Strings much like this one, which make better examples than the shortest does."""
    codes = list(codes_of(text))
    yield text.swapcase()
    for at in range(len(codes))[::-1][:_MOST_VARIED]:
        if chr(codes[at]).isalnum():
            for step in (1, -1):
                if chr(codes[at] + step).isalnum() and codes[at] + step < 0x80:
                    yield spell(text, [*codes[:at], codes[at] + step, *codes[at + 1 :]])
    for code in map(ord, _SIBLINGS):
        yield spell(text, [*codes, code])
        yield spell(text, [code, *codes])


def only_in_first(
    first: Nfa, second: Nfa, budget: Budget, *, is_bytes: bool, avoided: Text | None = None
) -> list[int] | None:
    """A shortest string, other than `avoided`, that only the first NFA accepts; or None."""
    classes = common_symbols((first, second))
    codes = set(codes_of(avoided or ""))
    for symbol in range(classes.count):
        chars = classes.chars[1 << symbol] & first.symbols.chars[first.alphabet]
        if rest := chars - CharSet.of(map(chr, codes_of(avoided or ""))):
            codes.add(edit_costs.insertion(rest, (), is_bytes)[1])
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


def another_example(
    taking: CompiledRule, refusing: CompiledRule, text: Text, budget: Budget
) -> Text | None:
    """A string besides `text` that only the first rule matches; None if there is none."""
    for variation in _variations(text):
        budget.check()
        with suppress(InputError):
            if variation != text and taking.matches(variation) and not refusing.matches(variation):
                return variation
    first, second = (rule.nfa_for(text, budget) for rule in (taking, refusing))
    codes = only_in_first(first, second, budget, is_bytes=isinstance(text, bytes), avoided=text)
    return None if codes is None else spell(text, codes)

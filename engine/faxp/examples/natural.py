"""A few strings that show a pattern: matches, and near misses that differ from each other."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, zip_longest

from faxp.budget import Budget
from faxp.compiled_rule import CompiledRule
from faxp.errors import InputError, LimitError
from faxp.examples.generate import Plan, covering, reaching, written, written_nodes
from faxp.syntax import tree
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, as_text, like

_MOST = 3
_TRIES = 12
_LONGEST = 200
_STRAYS = "x7-_ .!"


def illustrations(rule: CompiledRule, budget: Budget) -> tuple[list[Text], list[Text]]:
    """Strings that match, and strings that nearly do. With no time left, those found by then."""
    index, is_bytes = TreeIndex(rule.own_pattern()), rule.domain.is_bytes
    matching: list[Text] = []
    rejected: list[Text] = []

    def collect(found: list[Text], texts: Iterable[Text], *, wanted: bool) -> None:
        for text in texts:
            budget.check()
            with suppress(InputError):
                if text not in found and len(text) <= _LONGEST and rule.matches(text) == wanted:
                    found.append(text)
            if len(found) == _MOST:
                break

    with suppress(LimitError):
        plans = list(islice(covering(index), 4 * _TRIES))
        # After the usual match, the barest one shows most.
        plans = [plans[0], *plans[-2:-1], *islice(plans, 1, _TRIES), plans[-1]]
        texts = [written(index, plan, is_bytes) for plan in plans]
        collect(matching, sorted(texts, key=lambda text: not text), wanted=True)
        if not matching:  # Lookarounds are not followed.
            collect(matching, (fix.text for fix in rule.fixes(texts[0], budget)), wanted=True)
        for first in matching[:1]:
            sorts = (_miscounted(index), _mistaken(index), _with_extra_text(first))
            for sort in chain.from_iterable(zip_longest(*map(_batches, sorts), fillvalue=())):
                texts = [
                    each if isinstance(each, str | bytes) else written(index, each, is_bytes)
                    for each in sort
                ]
                miss: list[Text] = []
                collect(
                    miss,
                    (each for each in texts if each and not miss and each not in rejected),
                    wanted=False,
                )
                if len(rejected := rejected + miss) == _MOST:
                    break
    return matching, rejected


def _batches(items: Iterable[Plan | Text]) -> Iterator[list[Plan | Text]]:
    """A few at a time, of which only one is shown: neighbours would look alike."""
    rest = islice(items, _TRIES)
    return iter(lambda: list(islice(rest, 2)), [])


def _miscounted(index: TreeIndex) -> Iterator[Plan]:
    """Plans that take one repeat once too seldom or too often."""
    for node in written_nodes(index):
        if isinstance(node, tree.Repeat):
            if node.fewest > 0:
                yield reaching(index, node, node.fewest - 1)
            if node.most and node.most > 1:
                yield reaching(index, node, node.most + 1)


def _mistaken(index: TreeIndex) -> Iterator[Plan]:
    """A wrong character: for the last piece, for the first, and then between them."""
    pieces = [node for node in written_nodes(index) if isinstance(node, tree.Chars)]
    step = max(len(pieces) // _TRIES, 1)
    for node in dict.fromkeys([*pieces[-1:], *pieces[::step]]):
        strays = (code for code in _STRAYS.encode() if code not in node.chars)
        yield from (reaching(index, node, code) for code in islice(strays, 1))


def _with_extra_text(match: Text) -> list[Text]:
    text = as_text(match)
    return [like(match, each) for each in (f"{text}!", f"x {text}", text.swapcase(), text[:-1])]

"""A few strings that show a pattern: ordinary matches, and near misses of its parts."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from faxp.automata.match.backtrack import Backtracker
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.compiled_rule import CompiledRule
from faxp.errors import Error, InputError, LimitError, UnsupportedError
from faxp.examples.generate import Plan, covering_strings, reaching, written_nodes
from faxp.examples.ordinary import TooLong, Writer, lookaround_of
from faxp.syntax import tree
from faxp.syntax.charset import CharSet
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, as_text, like

_MOST_MATCHING, _MOST_REJECTED = 4, 5
_TRIES = 8  # For each sort of string.
_LONGEST = 200
_STRAYS = "x7-_ .!<#"
_VISIBLE = CharSet.of("aA1!")


def illustrations(
    pattern: Pattern, rule: CompiledRule | None, budget: Budget
) -> tuple[list[Text], list[Text]]:
    """Strings that match, and strings that nearly do. With no time left, those found by then.

    Each is checked: by the rule, or by backtracking where the pattern has no automaton.
    """
    matching: list[Text] = []
    rejected: list[Text] = []
    with suppress(LimitError, UnsupportedError):
        examples = _Examples(pattern, rule.matches if rule else _matcher(pattern, budget), budget)
        examples.add_matching(matching, rule)
        if matching:
            examples.add_rejected(rejected, matching[0])
    return matching, rejected


def _matcher(pattern: Pattern, budget: Budget) -> Callable[[Text], bool]:
    if pattern.uncertain & pattern.referenced:
        raise UnsupportedError("what such a group captures is not modelled")
    backtracker = Backtracker(pattern, budget, groups=False)
    return lambda text: backtracker.match(text, budget) is not None


class _Examples:
    def __init__(self, pattern: Pattern, matches: Callable[[Text], bool], budget: Budget) -> None:
        self._index, self._matches, self._budget = TreeIndex(pattern), matches, budget
        self._nodes = written_nodes(self._index)

    def add_matching(self, found: list[Text], rule: CompiledRule | None) -> None:
        """The ordinary form, then other branches of the outer choice, then the fullest form."""
        self._add(found, self._forms({}), 1, wanted=True)
        if not found:
            usual = list(islice(covering_strings(self._index.pattern), _TRIES))
            near = [*islice(self._forms({}), 1), *usual][0]
            fixes = (fix.text for fix in rule.fixes(near, self._budget)) if rule else ()
            self._add(found, chain(filter(None, usual), fixes, usual), 1, wanted=True)
        branches = (text for plan in self._branches() for text in islice(self._forms(plan), 1))
        if isinstance(self._index.pattern.tree, tree.Choice):
            self._add(found, branches, _MOST_MATCHING - 2, wanted=True)
        self._add(found, islice(self._forms({}, only_full=True), 1), 1, wanted=True)
        if found and "i" in self._index.speller.flags:
            self._add(found, [found[0].swapcase()], _MOST_MATCHING - len(found), wanted=True)
        self._add(found, branches, _MOST_MATCHING - len(found), wanted=True)

    def add_rejected(self, found: list[Text], match: Text) -> None:
        """One string for each lookaround, backreference and bound; then for the other parts."""
        for plans, most in (
            (self._broken(anchors=False), 3),
            (self._miscounted(counted=True), 3),
            (self._broken(anchors=True), 2),
            (self._mistaken(), 1),
            (self._miscounted(counted=False), 1),
        ):
            texts = (
                text for plan in islice(plans, _TRIES) for text in islice(self._forms(plan), 1)
            )
            self._add(found, texts, min(most, _MOST_REJECTED - len(found)), wanted=False)
        text = as_text(match)
        others = (like(match, each) for each in (f"{text}!", text[:-1], f"x {text}", text.upper()))
        self._add(found, filter(None, others), 2 - len(found), wanted=False)

    def _add(self, found: list[Text], texts: Iterable[Text], most: int, *, wanted: bool) -> None:
        """Adds up to so many new texts that get a verdict."""
        enough, rest = len(found) + most, iter(texts)
        while len(found) < enough and (text := next(rest, None)) is not None:
            self._budget.check()
            if text not in found and len(text) <= _LONGEST and not self._index.pattern.doubt(text):
                with suppress(InputError):
                    found += [text] if self._matches(text) == wanted else []

    def _forms(self, plan: Plan, *, only_full: bool = False) -> Iterator[Text]:
        """A plan's string, and then the same with optional parts and with other words."""
        forms = ((False, 0), (True, 0), (False, 1), (True, 2))
        for is_full, turn in (each for each in forms if each[0] or not only_full):
            with suppress(TooLong, Error):
                if text := with_room(Writer(self._index, plan, is_full=is_full, turn=turn).text):
                    yield text

    def _branches(self) -> Iterator[Plan]:
        """Plans that take the other branches, the outer choices first."""
        choices = [each for each in self._nodes if isinstance(each, tree.Choice) and each.bars]
        choices = sorted(choices[: 4 * _TRIES], key=lambda each: len(self._index.around(each)))
        ways = ((each, at) for each in choices for at in range(len(each.branches)))
        return (reaching(self._index, *each) for each in islice(ways, 2 * _TRIES))

    def _broken(self, *, anchors: bool) -> Iterator[Plan]:
        """Plans that break one anchor, or else one lookaround or backreference."""
        for node in self._nodes:
            if (
                isinstance(node, tree.Assertion | tree.Backreference)
                and node in self._index.extents
            ):
                is_anchor = isinstance(node, tree.Assertion) and not lookaround_of(
                    self._index, node
                )
                if is_anchor == anchors:
                    yield self._reaching(node, 1)

    def _miscounted(self, *, counted: bool) -> Iterator[Plan]:
        """Plans that take one repeat once too seldom or too often: of `{2,4}`, or else of `+`."""
        for node in (each for each in self._nodes if isinstance(each, tree.Repeat)):
            if (node.fewest > 1 or (node.most or 0) > 1) == counted:
                if node.fewest:
                    yield self._reaching(node, node.fewest - 1)
                if node.most and counted:
                    yield self._reaching(node, node.most + 1)

    def _mistaken(self) -> Iterator[Plan]:
        """A wrong character: for each class in turn, and then for the literals from the last."""
        pieces = [node for node in self._nodes if isinstance(node, tree.Chars)]
        # A wrong character in place of a space shows little.
        pieces = [each for each in pieces if 0x20 not in each.chars or each.chars & _VISIBLE]
        classes = [each for each in pieces[: 4 * _TRIES] if not self._index.literal(each)]
        for node in dict.fromkeys([*classes[: _TRIES // 2], *pieces[:-_TRIES:-1]]):
            strays = (code for code in _STRAYS.encode() if code not in node.chars)
            yield from (self._reaching(node, code) for code in islice(strays, 1))

    def _reaching(self, node: tree.Node, value: int) -> Plan:
        """A plan for one node, which leaves the repeats around it as long as they usually are."""
        plan = dict(reaching(self._index, node, value))
        loop = self._index.parents.get(node)
        if isinstance(node, tree.Chars) and isinstance(loop, tree.Repeat):
            plan[loop] = max(plan[loop], min(loop.most or 3, 3))
        return plan

"""Strings to test a rule with: matches that cover its branches, and near misses at its bounds."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import islice
from typing import cast

from faxp.budget import Budget
from faxp.compiled_rule import CompiledRule
from faxp.errors import InputError
from faxp.fixes import edit_costs
from faxp.syntax import tree
from faxp.syntax.charset import CharSet
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Units, joined_surrogates
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, spell

_MOST_EACH = 5
_LONGEST = 300
_TRIES = 60
_WORDY = CharSet.of("123abcABC")

# For a choice, its branch; for a repeat, its count; for a class, a character that is not in it.
# A lookaround that is in a plan has its text written out.
Plan = Mapping[tree.Node, int]


def examples(rule: CompiledRule, budget: Budget) -> tuple[list[Text], list[Text]]:
    """Strings that match the rule, and strings that nearly do."""
    index = TreeIndex(rule.own_pattern())
    found: dict[bool, dict[Text, None]] = {True: {}, False: {}}
    for wanted, plans in ((True, covering(index)), (False, _straying(index))):
        for _, plan in zip(range(_TRIES), plans, strict=False):
            budget.check()
            text = written(index, plan, rule.domain.is_bytes)
            try:
                if wanted and not rule.matches(text):  # Lookarounds are not followed.
                    text = next((fix.text for fix in rule.fixes(text, budget)), text)
                if len(text) <= _LONGEST and rule.matches(text) == wanted:
                    found[wanted][text] = None
            except InputError:
                continue
            if len(found[wanted]) == _MOST_EACH:
                break
    for text in list(found[True])[: not found[False]]:
        found[False] = {fix.text: None for fix in rule.fixes(text, budget)}
    return list(found[True]), list(found[False])


def reaching(index: TreeIndex, node: tree.Node, value: int) -> Plan:
    """A plan that takes the way to a node, and gives that node a branch, a count or a character."""
    plan, child = {node: value}, node
    for holder in index.around(node)[1:]:
        if isinstance(holder, tree.Choice):
            plan[holder] = holder.branches.index(child)
        elif isinstance(holder, tree.Repeat):
            plan[holder] = max(holder.fewest, 1)
        child = holder
    return plan


def with_lookarounds(index: TreeIndex, plan: Plan) -> Plan:
    """A plan that also writes out what each positive lookaround asks for."""
    looks = (each for each in index.assertions if isinstance(each.body, tree.Look))
    return {**plan, **{each: 1 for each in looks if not cast("tree.Look", each.body).negated}}


def written_nodes(index: TreeIndex) -> list[tree.Node]:
    in_looks = {inner for n in index.nodes if isinstance(n, tree.Look) for inner in tree.walk(n)}
    return [node for node in index.nodes if node not in in_looks]


def covering(index: TreeIndex) -> Iterator[Plan]:
    """Plans that together take each branch, and each repeat at its bounds."""
    nodes = written_nodes(index)
    yield {}
    for node in nodes:
        if isinstance(node, tree.Choice):
            yield from (reaching(index, node, at) for at in range(1, len(node.branches)))
    repeats = [node for node in nodes if isinstance(node, tree.Repeat)]
    yield {repeat: repeat.fewest for repeat in repeats}
    yield {repeat: _usual(repeat) if repeat.most is None else repeat.most for repeat in repeats}


def _straying(index: TreeIndex) -> Iterator[Plan]:
    """Plans that go one past a repeat's bound, or read a character outside a class."""
    nodes = written_nodes(index)
    for node in nodes:
        if isinstance(node, tree.Repeat):
            if node.fewest > 0:
                yield reaching(index, node, node.fewest - 1)
            if node.most is not None:
                yield reaching(index, node, node.most + 1)
    for node in nodes:
        if isinstance(node, tree.Chars) and (others := index.pattern.universe - node.chars):
            yield reaching(index, node, edit_costs.insertion(others, (), True)[1])


@lru_cache(maxsize=512)
def _within(chars: CharSet, others: CharSet) -> CharSet:
    return chars & others


def _usual(repeat: tree.Repeat) -> int:
    """How often an ordinary example takes a repeat."""
    is_class = isinstance(body := repeat.body, tree.Chars) and bool(_within(body.chars, _WORDY))
    wanted = 3 if is_class else 1
    return max(repeat.fewest, min(wanted, wanted if repeat.most is None else repeat.most))


def written(index: TreeIndex, plan: Plan, is_bytes: bool) -> Text:
    """The string that a plan makes of a pattern."""
    pattern = index.pattern
    codes: list[int] = []
    groups: dict[int | None, list[int]] = {}
    pending: list[tree.Node | tuple[int | None, int]] = [pattern.tree]
    strayed: set[tree.Node] = set()
    for _ in range(20 * _LONGEST):
        if not pending:
            break
        match node := pending.pop():
            case (number, start):
                groups[number] = codes[start:]
            case tree.Chars() if node in plan and node not in strayed:
                codes.append(plan[node])
                strayed.add(node)
            case tree.Chars(chars) if chars := _within(chars, pattern.universe):
                own = index.literal(node)
                is_as_written = own and ord(own) in chars
                codes.append(ord(own) if is_as_written else plain_character(chars, codes, is_bytes))
            case tree.Choice(branches):
                pending.append(branches[plan.get(node, 0)])
            case tree.Repeat(body):
                pending += [body] * min(plan.get(node, _usual(node)), _LONGEST + 1)
            case tree.Group(body, _, number):
                pending += [(number, len(codes)), body]
            case tree.Backreference(numbers):
                codes += groups.get(numbers[0], [])
            case tree.Conditional(numbers, _, yes, no):
                pending.append(yes if numbers[0] in groups else no)
            case tree.Call(number):
                pending.append(pattern.groups[number])
            case tree.Assertion(tree.Look(body)) if node in plan:
                pending.append(body)
            case tree.Sequence() | tree.Atomic():
                pending += reversed(node.children)
    text = spell(b"" if is_bytes else "", codes)
    return text if isinstance(text, bytes) else joined_surrogates(text)


def plain_character(chars: CharSet, earlier: list[int], is_bytes: bool) -> int:
    """The next character for an example: `abc` and `123` read better than `aaa` and `000`."""
    following = earlier[-1] + 1 if earlier else 0
    if (
        earlier
        and following in chars
        and following < 0x80
        and bytes([earlier[-1], following]).isalnum()
    ):
        return following
    code = edit_costs.insertion(chars, (), is_bytes)[1]
    return 0x31 if code == 0x30 and 0x31 in chars else code


def first_example(rule: CompiledRule, budget: Budget) -> Text | None:
    """One natural string that matches; None if none does."""
    text = written(TreeIndex(rule.own_pattern()), {}, rule.domain.is_bytes)
    try:
        if rule.matches(text):
            return text
    except InputError:
        text = text[:0]
    return next((fix.text for fix in rule.fixes(text, budget)), None)


def covering_strings(pattern: Pattern) -> Iterator[Text]:
    """Natural strings that take a pattern's branches and bounds. A lookaround may reject some."""
    index, is_bytes = TreeIndex(pattern), pattern.source.units is Units.BYTES
    return (written(index, plan, is_bytes) for plan in islice(covering(index), _TRIES))


def sample(index: TreeIndex, node: tree.Node, value: int) -> Text:
    """A natural string that comes to a node, and takes that branch, count or character there."""
    return written(index, reaching(index, node, value), index.pattern.source.units is Units.BYTES)

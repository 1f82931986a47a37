"""Patterns with backreferences, turned into regular ones whose paths can be counted."""

from dataclasses import replace
from itertools import islice

from faxp.automata.recursion_limit import with_room
from faxp.syntax import tree
from faxp.syntax.charset import CharSet
from faxp.syntax.pattern import Pattern

_MOST_TEXTS = 4  # That a group may read. What follows it is copied for each.
_MOST_GROUPS = 6
_LONGEST_TEXT = 3

_Text = tuple[tree.Chars, ...]


def with_references_expanded(pattern: Pattern) -> Pattern:
    r"""The same paths, with `(['"])a\1` as `(')a'|(")a"`, for each group that reads a few texts."""
    if not pattern.references:
        return pattern
    root = pattern.tree
    for number in islice((n for n in pattern.groups if pattern.referenced >> n & 1), _MOST_GROUPS):
        root = _expanded(root, number)
    nodes = list(tree.walk(root))
    if any(isinstance(node, tree.Call) for node in nodes):
        return pattern
    kinds = tree.Backreference | tree.Conditional
    references = tuple(node for node in nodes if isinstance(node, kinds))
    return replace(pattern, tree=root, references=references)


def without_references(pattern: Pattern) -> Pattern:
    """The pattern with only the paths that meet no backreference."""
    references = (node for node in tree.walk(pattern.tree) if isinstance(node, tree.Backreference))
    root = _replaced(pattern.tree, dict.fromkeys(references, tree.FAIL))
    return replace(pattern, tree=root, references=())


def _expanded(root: tree.Node, number: int) -> tree.Node:
    """The tree with one group's references expanded, where all follow it in its own sequence."""
    references = _references_to(root, number)
    new: dict[tree.Node, tree.Node] = {}
    for node in tree.walk(root):
        if not isinstance(node, tree.Sequence):
            continue
        for at, item in enumerate(node.items):
            if isinstance(item, tree.Group) and item.number == number:
                rest = tree.Sequence(node.items[at + 1 :])
                own, texts = _references_to(rest, number), _texts_of(item.body)
                is_exact = all(_reads_exactly(each, texts) for each in own)
                if texts and is_exact:
                    branches = tuple(_branch(item, text, rest, own) for text in texts)
                    new[node] = tree.Sequence((*node.items[:at], tree.Choice(branches)))
                    references -= own
    return root if references else _replaced(root, new)


def _references_to(root: tree.Node, number: int) -> set[tree.Node]:
    kinds = tree.Backreference | tree.Conditional
    return {node for node in tree.walk(root) if isinstance(node, kinds) and number in node.numbers}


def _reads_exactly(reference: tree.Node, texts: list[_Text]) -> bool:
    """Whether a reference is to one group, and takes no other case of its texts."""
    if not isinstance(reference, tree.Backreference) or len(reference.numbers) > 1:
        return False
    pieces = (piece.chars for text in texts for piece in text)
    return all(reference.alike(chars.bounds[0]) == chars for chars in pieces)


def _branch(
    group: tree.Group, text: _Text, rest: tree.Node, references: set[tree.Node]
) -> tree.Node:
    copies: dict[tree.Node, tree.Node] = {
        each: tree.Sequence(tuple(tree.Chars(piece.chars, each.span) for piece in text))
        for each in references
        if isinstance(each, tree.Backreference)
    }
    return tree.Sequence((replace(group, body=tree.Sequence(text)), _replaced(rest, copies)))


def _texts_of(node: tree.Node) -> list[_Text]:
    """The texts that a node reads, in the engine's order; none if they are many or not plain."""
    if node.width.most > _LONGEST_TEXT:
        return []
    texts: list[_Text] = []
    match node:
        case tree.Chars(chars, span):
            codes = islice(chars, _MOST_TEXTS + 1)
            texts = [(tree.Chars(CharSet.between(code, code), span),) for code in codes]
        case tree.Choice(branches):
            each = [_texts_of(branch) for branch in branches]
            texts = [text for some in each for text in some] if all(each) else []
        case tree.Sequence(items):
            texts = [()]
            for item in items:
                texts = [text + more for text in texts for more in _texts_of(item)]
        case tree.Repeat(tree.Chars() as atom, 0, 1) if once := _texts_of(atom):
            texts = [(), *once] if node.lazy else [*once, ()]
    return texts if len(texts) <= _MOST_TEXTS else []


def _replaced(root: tree.Node, new: dict[tree.Node, tree.Node]) -> tree.Node:
    def copy(node: tree.Node) -> tree.Node:
        if node in new:
            return new[node]
        children = [copy(child) for child in node.children]
        return node if children == list(node.children) else tree.with_children(node, children)

    return with_room(lambda: copy(root))

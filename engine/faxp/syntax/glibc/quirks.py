"""Where glibc's matcher goes its own way. Each is refused, or marked as not modelled."""

from collections.abc import Iterator

from faxp.syntax.anchors import TEXT_END, TEXT_START
from faxp.syntax.charset import NEWLINE, CharSet
from faxp.syntax.glibc.classes import word_characters
from faxp.syntax.parser import Parser
from faxp.syntax.tree import (
    Assertion,
    Backreference,
    Chars,
    Choice,
    Node,
    Repeat,
    Sequence,
    captured_before,
    repeats_in,
    walk,
)


def check_quirks(parser: Parser, tree: Node) -> None:
    in_repeats, is_copied_anywhere = 0, False
    for repeat, _ in repeats_in(tree):
        body = repeat.body
        is_copied = repeat.most != 1 and (repeat.fewest or repeat.most)
        is_copied_anywhere |= bool(is_copied and body.children)
        in_repeats |= body.captures if repeat.most != 1 else 0
        # An anchor loses its condition in the copies that glibc makes of a repeat's body.
        if _holds(body, Assertion) and (is_copied or (repeat.most != 1 and not body.width.fewest)):
            parser.refuse("an anchor in such a repeat", repeat.span)
        has_counts = repeat.most is not None and repeat.most - repeat.fewest > 1
        varies = body.width.fewest != body.width.most
        if (
            not body.width.fewest
            or (has_counts and varies)
            or (is_copied and _holds(body, Backreference))
        ):
            parser.uncertain |= tree.captures
    for choice in (node for node in walk(tree) if isinstance(node, Choice) and node.bars):
        if not (choice.branches[0].reads or _holds(choice.branches[0], Assertion)):
            parser.uncertain |= tree.captures  # glibc tries an empty first branch last.
    for anchor, is_after, is_before, is_optional in _anchors(tree):
        if (anchor.body is TEXT_START and is_after) or (anchor.body is TEXT_END and is_before):
            parser.unmodelled[NEWLINE] = "glibc's ^ and $ also hold beside a newline that is read"
        if anchor.body is TEXT_START and is_after and is_copied_anywhere:
            parser.refuse("^ after a counted repeat", anchor.span)
        if (is_optional or is_after) and _may_end_a_match(tree, anchor) and is_before:
            parser.uncertain |= tree.captures
        if is_optional and (parser.references or _may_end_a_match(tree, anchor)):
            parser.uncertain |= tree.captures  # A way that ends with no anchor comes first.
    if "w" in parser.flags and not tree.width.fewest:
        _mark_empty_words(parser, tree)
    captured = captured_before(tree) if parser.references else {}
    for reference in parser.references:
        if (parser.uncertain | in_repeats | ~captured[reference]) >> reference.numbers[0] & 1:
            parser.refuse("a reference to a group that glibc may fill otherwise", reference.span)


def _mark_empty_words(parser: Parser, tree: Node) -> None:
    """`grep -w -- '-*'` rejects `-B`: it tries the match `-`, but not the empty one before it.

    An empty word has no word character after it, so this takes a match that starts with another.
    """
    others = CharSet.of("")
    pending = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, Chars):
            others |= node.chars - word_characters()
        elif not isinstance(node, Assertion):
            for child in node.children:
                pending.append(child)
                if isinstance(node, Sequence) and child.width.fewest:
                    break
    if others:
        parser.unmodelled[others] = "grep -w may miss an empty match where a longer one starts"


def _holds(node: Node, kind: type[Node]) -> bool:
    return any(isinstance(each, kind) for each in walk(node))


def _anchors(tree: Node) -> Iterator[tuple[Assertion, bool, bool, bool]]:
    """Each anchor, with whether text may be read before it, and after it, and whether a match may
    pass it by."""
    pending = [(tree, False, False, False)]
    while pending:
        node, is_after, is_before, is_optional = pending.pop()
        if isinstance(node, Assertion):
            yield node, is_after, is_before, is_optional
        elif isinstance(node, Sequence):
            reading = [at for at, item in enumerate(node.items) if item.width.most] or [-1]
            pending += (
                (item, is_after or 0 <= reading[0] < at, is_before or at < reading[-1], is_optional)
                for at, item in enumerate(node.items)
            )
        else:
            is_loop = isinstance(node, Repeat) and node.most != 1
            is_optional |= isinstance(node, Repeat | Choice)
            around = (is_after or is_loop, is_before or is_loop, is_optional)
            pending += ((each, *around) for each in node.children)


def _may_end_a_match(tree: Node, anchor: Assertion) -> bool:
    """Whether a match may end with nothing read after an anchor."""
    pending = [tree]
    while pending:
        if (node := pending.pop()) is anchor:
            return True
        for child in reversed(node.children):
            pending.append(child)
            if isinstance(node, Sequence) and child.width.fewest:
                break
    return False

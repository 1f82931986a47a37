"""What a piece of a pattern means, in words for someone who is new to regexes."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from faxp.errors import Span
from faxp.syntax import (
    Assertion,
    Atomic,
    Backreference,
    Call,
    Chars,
    Choice,
    Conditional,
    Group,
    Look,
    Node,
    Pattern,
    Repeat,
    Sequence,
    TreeIndex,
    joined_surrogates,
    walk,
)
from faxp_ls.kinds.regex.wording.anchors import anchor_in_words
from faxp_ls.kinds.regex.wording.classes import class_in_words, is_class
from faxp_ls.render.characters import name, quoted
from faxp_ls.render.prose import Code, Prose, joined, listed, plain, shortened

_LONGEST_TOLD = 90  # Of the words for what a group holds.
_MOST_BRANCHES = 4
_LOOKAROUNDS = {
    "(?=": "a place where next comes ",
    "(?!": "a place where next does not come ",
    "(?<=": "a place just after ",
    "(?<!": "a place that is not just after ",
}
_FLAG_MEANINGS = {
    "i": "case is ignored",
    "m": "^ and $ match at each line",
    "s": ". takes line breaks too",
    "x": "spaces and # comments in the pattern are ignored",
    "a": r"\w, \d and \s keep to ASCII",
    "w": "the match has to be a whole word",
    "y": "it matches only where the last match ended",
}


def flag_meanings(pattern: Pattern) -> dict[str, str]:
    return {**_FLAG_MEANINGS, **pattern.flavor.flag_meanings}


class Meaning(NamedTuple):
    span: Span  # In the scanned text.
    written: str
    words: Prose


class Meanings:
    """Says in words what the pieces of one pattern mean."""

    def __init__(self, pattern: Pattern) -> None:
        self._pattern, self._index = pattern, TreeIndex(pattern)
        self._names = pattern.group_names

    def at(self, offset: int) -> Meaning | None:
        """The meaning of the smallest whole piece at an offset of the scanned text, or None."""
        index = self._index
        inline = re.match(r"(?:\(\?[a-zA-Z]+\))+", self._pattern.source.scanned)
        if inline and offset < inline.end():
            meanings = flag_meanings(self._pattern)
            words = [meanings[letter] for letter in inline[0] if letter in meanings]
            return Meaning(Span(*inline.span()), inline[0], ["; ".join(words) or "sets flags"])
        holding = (
            node
            for node in reversed(index.nodes)
            if offset in range(*index.extents.get(node, (0, 0)))
        )
        node = next(holding, None)
        if (
            node is None
            or isinstance(node, Sequence)
            or (isinstance(node, Choice) and offset not in node.bars)
        ):
            return None  # A space or a comment.
        while isinstance(holder := index.parents.get(node), Repeat | Atomic) and isinstance(
            node, Chars | Repeat
        ):
            node = holder
        parent = index.parents.get(node)
        runs = self._runs(parent) if isinstance(parent, Sequence) else [[node]]
        return self._meaning(next((run for run in runs if node in run), [node]))

    def of_node(self, node: Node) -> Prose:
        return self._run_in_words([node], is_inside=True)

    def in_turn(self) -> Iterator[Meaning]:
        """The meaning of each piece at the top of the pattern, or of each branch of a choice."""
        root = self._pattern.tree
        if isinstance(root, Choice) and root.bars:
            branches = (
                self._meaning([each]) for each in root.branches if each in self._index.extents
            )
            return (
                m._replace(words=["or " if at else "either ", *m.words])
                for at, m in enumerate(branches)
            )
        return map(self._meaning, self._runs(root))

    def _meaning(self, run: list[Node]) -> Meaning:
        """The `Meaning` of a run of nodes: its span, its text and its words."""
        span = Span(self._index.extents[run[0]].start, self._index.extents[run[-1]].end)
        return Meaning(
            span, self._pattern.source.excerpt(span), self._run_in_words(run, is_inside=False)
        )

    def _runs(self, node: Node) -> list[list[Node]]:
        """A sequence's items in runs: plain text together, and every other piece alone."""
        items = (
            item
            for item in (node.items if isinstance(node, Sequence) else (node,))
            if item in self._index.extents and self._index.text(item)
        )
        runs: list[list[Node]] = []
        for is_text, run in groupby(items, self._is_plain):
            if is_text:
                runs.append(list(run))
            else:
                runs += ([item] for item in run)
        return runs

    def _is_plain(self, node: Node) -> bool:
        """Whether a node stands for one literal character."""
        return (
            isinstance(node, Chars)
            and bool(node.chars)
            and not is_class(self._index.text(node), node.chars)
        )

    def _character(self, node: Node) -> str:
        """The character that a literal node stands for, in the case in which it is written."""
        assert isinstance(node, Chars)
        written = self._pattern.source.scanned[slice(*self._index.extents[node])]
        if len(written) == 1:
            return written
        return chr((self._index.speller.read(written) or node.chars).bounds[0])

    def _run_in_words(self, run: list[Node], *, is_inside: bool) -> Prose:
        """A run of plain text, or one other piece, in words. `is_inside` another, it is briefer."""
        if not self._is_plain(run[0]):
            return self._node_in_words(run[0], is_inside=is_inside)
        text = joined_surrogates("".join(map(self._character, run)))
        shown = name(text, article="a") if len(text) == 1 else quoted(text)
        is_named = not isinstance(shown[0], Code)
        if is_inside or is_named:
            return shown
        return ["the character " if len(text) == 1 else "the text ", *shown]

    def _contents(self, node: Node) -> Prose:
        """What a group holds: in words if they are few, and else as it is written."""
        if node not in self._index.extents:
            return ["nothing"]
        written = self._index.text(node)
        runs = self._runs(node) if len(written) < _LONGEST_TOLD else []
        words = joined((self._run_in_words(run, is_inside=True) for run in runs), ", then ")
        is_short = 0 < len(plain(words)) <= _LONGEST_TOLD and len(runs) <= 4
        return words if is_short else self._branches_as_written(node) or [Code(shortened(written))]

    def _branches_as_written(self, node: Node) -> Prose:
        """A choice's first few branches as a list of code; empty for any other node."""
        if not (isinstance(node, Choice) and node.bars):
            return []
        written = [self._index.text(b) if b in self._index.extents else "" for b in node.branches]
        shown: list[Prose] = [
            [Code(shortened(each, 20))] if each else ["nothing"] for each in written
        ]
        if len(shown) <= _MOST_BRANCHES:
            return listed(shown, "or")
        return [f"one of {len(shown)} choices: ", *joined(shown[:3], ", "), ", …"]

    def _node_in_words(self, node: Node, *, is_inside: bool) -> Prose:
        written = self._index.text(node)
        match node:
            case Chars():
                return class_in_words(self._index.speller, written, node.chars, several=False)
            case Repeat():
                return self._repeat_in_words(node, is_inside=is_inside)
            case Choice() if node.bars:
                words = listed(
                    [self._contents(each) for each in node.branches[: _MOST_BRANCHES + 1]], "or"
                )
                is_short = (
                    len(node.branches) <= _MOST_BRANCHES and len(plain(words)) <= _LONGEST_TOLD
                )
                return (
                    words
                    if is_short and ", then " not in words
                    else self._branches_as_written(node)
                )
            case Group() if node.number and not is_inside:
                return [*self._contents(node.body), "; kept as ", *self.group_title(node.number)]
            case Group():
                inside = self._contents(node.body)
                return (
                    ["(", *inside, ")"] if is_inside and {" or ", ", then "} & {*inside} else inside
                )
            case Atomic():
                return [*self._node_in_words(node.body, is_inside=True), "; it gives nothing back"]
            case Assertion():
                return self._assertion_in_words(node, written)
            case Backreference():
                return ["the same text again as ", *self.group_title(node.numbers[0])]
            case Call():
                return ["the pattern of ", *self.group_title(node.number), " again"]
            case Conditional():
                return [
                    "if ",
                    *self.group_title(node.numbers[0]),
                    " took part, ",
                    *self._contents(node.yes),
                    "; else ",
                    *self._contents(node.no),
                ]
            case Sequence():
                return self._contents(node)
        return [Code(shortened(written))]

    def group_title(self, number: int) -> Prose:
        """The word "group" with a group's name, or else its number."""
        return (
            ["group ", Code(self._names[number])] if number in self._names else [f"group {number}"]
        )

    def _repeat_in_words(self, node: Repeat, *, is_inside: bool) -> Prose:
        body, fewest, most = node.body, node.fewest, node.most
        lazy = ", as few as will do" if node.lazy and fewest != most else ""
        if (fewest, most) == (0, 1):
            return [
                "optionally ",
                *self._run_in_words([body], is_inside=is_inside or self._is_plain(body)),
            ]
        if most is None:
            count = {0: "any number of", 1: "one or more"}.get(fewest, f"{fewest} or more")
        elif fewest == most:
            count = str(most)
        elif fewest:
            count = f"{fewest} to {most}"
        else:
            count = f"up to {most}"
        if isinstance(body, Chars) and not self._is_plain(body) and most != 1:
            words = class_in_words(
                self._index.speller, self._index.text(body), body.chars, several=True
            )
            needs_of = isinstance(words[0], Code) and not count.endswith("of")
            return [count, " of " if needs_of else " ", *words, lazy]
        if self._is_plain(body) and most != 1:
            named = self._run_in_words([body], is_inside=True)
            is_word = isinstance(named[0], str) and named[0].startswith("a ")
            return [count, " ", *([f"{named[0][2:]}s"] if is_word else named), lazy]
        words = [*self._run_in_words([body], is_inside=True), f", {count} times", lazy]
        if isinstance(body, Group) and body.number and not is_inside:
            words += ["; the last turn is kept as ", *self.group_title(body.number)]
        return words

    def _assertion_in_words(self, node: Assertion, written: str) -> Prose:
        for opener, words in _LOOKAROUNDS.items():
            if written.startswith(opener):
                looks = (each for each in walk(node) if isinstance(each, Look))
                return [words, *self._contents(next(looks).body)]
        return [anchor_in_words(node) or Code(shortened(written))]

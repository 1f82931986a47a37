"""A pattern's tree as JSON, for a client that draws it as a railroad diagram.

Spans count the code points of the pattern. Nothing in it is markup.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby

from faxp import limits
from faxp.errors import Error, Span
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
    Subject,
    TreeIndex,
    Units,
    joined_surrogates,
)
from faxp_ls.analysis.caches import CACHES
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.wording.anchors import anchor_in_words
from faxp_ls.kinds.regex.wording.classes import class_in_words
from faxp_ls.render.prose import plain, shortened, visible

Json = dict[str, object]

_LONGEST_TEXT = 24  # A longer one is cut into several boxes, so that it can wrap.
_LONGEST_LABEL = 32
_LONGEST_TITLE = 300
_DEEPEST = 60  # What lies deeper is one box: JSON is written and read by recursion.
_BYTES_PER_CHARACTER = 500


@CACHES.answers.memoize(lambda spec, _: _BYTES_PER_CHARACTER * (len(spec.pattern) + 1))
def _drawn(spec: RegexSpec) -> Json | None:
    try:
        pattern = spec.tree()
    except Error:
        return None
    return _Drawer(pattern).diagram() if pattern else None


def railroad_json(spec: RegexSpec) -> Json | None:
    """A regex's `tree`, and a `note` on it. None if the pattern cannot be read."""
    if len(spec.pattern) > limits.MAX_DRAWN_PATTERN:
        most = limits.MAX_DRAWN_PATTERN
        return {"tree": None, "note": f"A pattern of over {most:,} characters is not drawn."}
    return _drawn(spec)


class _Drawer:
    def __init__(self, pattern: Pattern) -> None:
        self._index = TreeIndex(pattern)
        self._source = pattern.source
        self._names = pattern.group_names
        self._ignores_case: set[bool] = set()  # Of the letters in its texts.
        self._anchor_in_words = cache(anchor_in_words)

    def diagram(self) -> Json:
        tree, note = self._node(self._index.pattern.tree, 0), ""
        if self._ignores_case == {True}:
            note = "Case is ignored."
        elif True in self._ignores_case:
            note = "Case is ignored in some parts."
        return {"tree": tree, "note": note}

    def _node(self, node: Node, depth: int) -> Json:
        written = self._written(node)
        if depth > _DEEPEST and node.children:
            return self._box("other", node, "")
        depth += 1
        match node:
            case Chars() if self._index.literal(node):
                return self._text([node])
            case Chars():
                return self._class(node)
            case Sequence():
                items = list(self._items(node, depth))
                return items[0] if len(items) == 1 else self._part("sequence", node, items=items)
            case Choice():
                items = [self._node(branch, depth) for branch in node.branches]
                return self._part("choice", node, items=items)
            case Repeat():
                counts = {"fewest": node.fewest, "most": node.most, "label": _counts(node)}
                return self._part("repeat", node, body=self._node(node.body, depth), **counts)
            case Group() if not written.startswith(("(", "\\(")):  # Such as `\R`.
                return self._box("class" if node.width.most else "anchor", node, "")
            case Group(number=int(number)):
                return self._frame("group", node, self._group_name(number), node.body, depth)
            case Group() | Subject():
                return self._node(node.body, depth)
            case Atomic():
                return self._frame("group", node, "gives nothing back", node.body, depth)
            case Assertion(body=Look() as look) if written[:1] in ("(", ""):
                return self._frame("look", node, _look_in_words(look), look.body, depth)
            case Look():
                return self._frame("look", node, _look_in_words(node), node.body, depth)
            case Assertion():
                words = self._anchor_in_words(node.body, written)
                return self._box("anchor", node, words, _briefly(words))
            case Backreference():
                return self._box("other", node, f"same as {self._group_name(node.numbers[0])}")
            case Call():
                return self._box("other", node, f"pattern of {self._group_name(node.number)}")
            case Conditional():
                names = " or ".join(map(self._group_name, node.numbers))
                arms = ((f"if {names} is set", node.yes), ("otherwise", node.no))
                items = [self._frame("group", arm, label, arm, depth) for label, arm in arms]
                return self._part("choice", node, items=items)
        return self._box("anchor", node, "the match starts here")

    def _items(self, sequence: Sequence, depth: int) -> Iterator[Json]:
        """A sequence's items, with each run of plain characters as one text."""
        for is_text, run in groupby(sequence.items, lambda item: bool(self._index.literal(item))):
            if not is_text:
                yield from (self._node(item, depth) for item in run)
                continue
            text: list[Node] = []
            for item in run:
                # The units of one character have one span, and stay together.
                if len(text) >= _LONGEST_TEXT and self._span(item) != self._span(text[-1]):
                    yield self._text(text)
                    text = []
                text.append(item)
            yield self._text(text)

    def _text(self, run: list[Node]) -> Json:
        text = "".join(map(self._index.literal, run))
        for node, char in zip(run, text, strict=True):
            if isinstance(node, Chars) and char.isascii() and char.isalpha():
                self._ignores_case.add(ord(char.swapcase()) in node.chars)
        if self._source.units is Units.BYTES:
            text = text.encode("latin-1").decode(errors="backslashreplace")
        elif self._source.units is Units.UTF16:
            text = joined_surrogates(text)
        extents = self._index.extents
        span = Span(extents[run[0]].start, extents[run[-1]].end)
        return {
            "kind": "text",
            "span": list(self._source.locate(span)),
            "label": visible(text).replace(" ", "␣"),
            "title": visible(self._source.excerpt(span)),
        }

    def _class(self, node: Chars) -> Json:
        written = self._written(node)
        if not written:
            return self._box("class", node, "a character")
        words = plain(class_in_words(self._index.speller, written, node.chars, several=False))
        # Brackets say what they take; an escape or a dot does not.
        label = "" if written.startswith("[") or "`" in words else _briefly(words)
        return self._box("class", node, words, label)

    def _box(self, kind: str, node: Node, words: str, label: str | None = None) -> Json:
        """A piece. Its label is its words, or the piece as written if those are long or missing."""
        written = self._written(node)
        label = words if label is None else label
        if not label or len(label) > _LONGEST_LABEL:
            label = shortened(written, _LONGEST_LABEL)
        title = ": ".join(filter(None, (shortened(written, _LONGEST_TITLE), words)))
        return self._part(kind, node, label=visible(label), title=visible(title))

    def _frame(self, kind: str, node: Node, label: str, body: Node, depth: int) -> Json:
        label = visible(shortened(label, _LONGEST_LABEL))
        return self._part(kind, node, label=label, body=self._node(body, depth))

    def _part(self, kind: str, node: Node, **members: object) -> Json:
        return {"kind": kind, "span": self._span(node), **members}

    def _span(self, node: Node) -> list[int] | None:
        extent = self._index.extents.get(node)
        return list(self._source.locate(extent)) if extent else None

    def _written(self, node: Node) -> str:
        return self._index.text(node) if node in self._index.extents else ""

    def _group_name(self, number: int) -> str:
        return f"group {self._names.get(number, number)}"


def _briefly(words: str) -> str:
    """A meaning as a label: "the start of the string" is "start"."""
    return re.sub(r"^(?:an?|the) | of the string.*| \(.*\)$", "", words)


def _counts(repeat: Repeat) -> str:
    """What the tracks of a repeat do not show; empty for a plain `?`, `*` or `+`."""
    fewest, most = repeat.fewest, repeat.most
    if most is None:
        counts = f"{fewest} or more" if fewest > 1 else ""
    elif most == 0:
        counts = "never"
    elif most == 1:
        counts = ""
    else:
        counts = f"{most} times" if fewest == most else f"{fewest} to {most} times"
    return ", ".join(filter(None, (counts, "lazy" if repeat.lazy else "")))


def _look_in_words(look: Look) -> str:
    words = "preceded by" if look.behind else "followed by"
    return f"not {words}" if look.negated else words

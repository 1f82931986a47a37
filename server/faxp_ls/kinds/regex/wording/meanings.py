"""What a piece of a pattern means, in words for someone who is new to regexes."""

import re
from itertools import groupby
from typing import NamedTuple

from faxp.errors import Span
from faxp.examples import lookaround_of
from faxp.syntax import (
    Assertion,
    Atomic,
    Backreference,
    Call,
    Chars,
    CharSet,
    Choice,
    Conditional,
    Group,
    Look,
    MatchStart,
    Node,
    Pattern,
    Repeat,
    Sequence,
    TreeIndex,
    Units,
    joined_surrogates,
)
from faxp_ls.kinds.regex.wording.anchors import anchor_in_words
from faxp_ls.kinds.regex.wording.classes import class_in_words, gloss_of, is_class
from faxp_ls.render.characters import name, quoted
from faxp_ls.render.prose import Code, Prose, joined, listed, plain, shortened

_LONGEST_TOLD = 72  # Of the words for what a group holds. More gets a line for each piece.
_MOST_WORDS = 12  # Of a choice among plain texts.
_FLAG_MEANINGS = {
    "i": "case is ignored",
    "m": "^ and $ match at each line",
    "s": ". takes line breaks too",
    "x": "spaces and # comments in the pattern are ignored",
    "a": r"\w, \d and \s keep to ASCII",
    "w": "the match has to be a whole word",
    "y": "it matches only where the last match ended",
}
_SCOPED_FLAGS = re.compile(r"\(\?([a-zA-Z]*)(?:-([a-zA-Z]+))?:")
_UNCLEAR = re.compile(r"\b(?:or(?! more)|optionally|times|what)\b")
_IGNORED = re.compile(r"(?s)(\\.|\[\^?\]?(?:\\.|[^]\\])*\])|#[^\n]*|\s+")
_DEEPEST_TOLD = 6
_ONE_OF: Prose = ["one of these"]
_KEPT = "; it gives nothing back"
# The short names of anchors, for a lookaround that lists them among characters.
_EDGES = {
    "the start of the string": "the start",
    "the start of a line": "the start of a line",
    "the very end of the string": "the end",
    "the end of the string, or just before a final newline": "the end",
    "the end of the string, or just before a final newline, CR or CRLF": "the end",
    "the end of a line": "the end of a line",
}
_Run = list[Node]


def flag_meanings(pattern: Pattern) -> dict[str, str]:
    return {**_FLAG_MEANINGS, **pattern.flavor.flag_meanings}


class Meaning(NamedTuple):
    """A piece in words. If it `holds` too much for one line, they only introduce that."""

    span: Span  # In the scanned text.
    written: str
    words: Prose
    holds: Node | None = None
    lead: str = ""  # For a branch: `either`, `or` and their like.


class Meanings:
    """Says in words what the pieces of one pattern mean."""

    def __init__(self, pattern: Pattern) -> None:
        self._pattern, self._index = pattern, TreeIndex(pattern)
        self._names = pattern.group_names

    def at(self, offset: int) -> Meaning | None:
        """The meaning of the smallest whole piece at an offset of the scanned text, or None."""
        index, inline = self._index, self._pattern.leading_flags
        if offset < len(inline):
            meanings = flag_meanings(self._pattern)
            words = [meanings[letter] for letter in inline if letter in meanings]
            return Meaning(Span(0, len(inline)), inline, ["; ".join(words) or "sets flags"])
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
            node, Chars | Repeat | Group
        ):
            node = holder
        parent = index.parents.get(node)
        runs = self._runs(parent) if isinstance(parent, Sequence) else [[node]]
        found = self._meaning(next((run for run in runs if node in run), [node]))
        return (
            found if found.holds else found._replace(words=[*found.words, gloss_of(found.written)])
        )

    def of_node(self, node: Node) -> Prose:
        """A piece in words, or as it is written if it holds too much."""
        words = self._brief(node) or [Code(shortened(self._index.text(node)))]
        return [*words, gloss_of(self._index.text(node))]

    def inside(self, node: Node, *, spliced: bool = True) -> list[Meaning]:
        """The meanings of a node's pieces in turn, or of its branches.

        If they are `spliced`, a group that only brackets a sequence gives way to its pieces.
        """
        if isinstance(node, Conditional):
            branches = (("then", node.yes), ("else", node.no))
            return [self._branch(branch, word, node.span.end) for word, branch in branches]
        if not _is_a_choice(node):
            found = map(self._meaning, self._runs(node))
            return [one for each in found for one in self._spliced(each)] if spliced else [*found]
        assert isinstance(node, Choice)
        return [
            self._branch(branch, "or" if at else "either", self._index.branch_span(node, at).start)
            for at, branch in enumerate(node.branches)
        ]

    def in_full(self, piece: Meaning, depth: int = _DEEPEST_TOLD) -> Prose:
        """A piece in one phrase with all that it holds, down to a depth."""
        if not piece.holds:
            return piece.words
        if not depth:
            return joined([piece.words, [Code(shortened(piece.written))]], ": ")
        inner = self.inside(piece.holds)
        told = [self.in_full(each, depth - 1) for each in inner]
        if inner[1:]:
            told = [["(", *each, ")"] if _needs_brackets(each) else each for each in told]
        if not any(each.lead for each in inner):
            return joined([piece.words, joined(told, ", then ")], ": ")
        led = [[each.lead, " ", *words] for each, words in zip(inner, told, strict=True)]
        return joined([[] if piece.words == _ONE_OF else piece.words, joined(led, ", ")], ": ")

    def _spliced(self, piece: Meaning) -> list[Meaning]:
        return self.inside(piece.holds) if piece.holds and not piece.words else [piece]

    def _written(self, span: Span) -> str:
        """A stretch of the pattern. Of several verbose lines, only what counts."""
        written = self._pattern.source.excerpt(span)
        is_verbose = "\n" in written and "x" in self._index.speller.flags
        return _IGNORED.sub(r"\1", written) if is_verbose else written

    def _branch(self, branch: Node, lead: str, start: int) -> Meaning:
        runs = self._runs(branch)
        if not runs:
            return Meaning(Span(start, start), "", ["nothing"], lead=lead)
        if not runs[1:]:
            return self._meaning(runs[0])._replace(lead=lead)
        span, words = self._index.extents[branch], self._brief(branch)
        return Meaning(span, self._written(span), words, None if words else branch, lead)

    def _meaning(self, run: _Run) -> Meaning:
        span = Span(self._index.extents[run[0]].start, self._index.extents[run[-1]].end)
        written = self._written(span)
        if words := self._run_in_words(run, is_inside=False):
            return Meaning(span, written, words)
        return Meaning(span, written, *self._introduction(run[0]))

    def _runs(self, node: Node) -> list[_Run]:
        """A sequence's items in runs: plain text, a class with its copies, or one other."""
        index = self._index
        items = node.items if isinstance(node, Sequence) else (node,)
        written = [item for item in items if item in index.extents and index.text(item)]

        def sort(item: Node) -> object:
            return self._is_plain(item) or (index.text(item) if isinstance(item, Chars) else item)

        return [list(run) for _, run in groupby(written, sort)]

    def _is_plain(self, node: Node) -> bool:
        """Whether a node stands for one literal character."""
        return (
            isinstance(node, Chars)
            and node in self._index.extents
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

    # A piece on one line. These give no words if it does not fit.

    def _run_in_words(self, run: _Run, *, is_inside: bool) -> Prose:
        """A run in words. `is_inside` another piece, it is briefer."""
        if not self._is_plain(first := run[0]):
            if run[1:] and isinstance(first, Chars):
                return self._counted_class(first, len(run), len(run))
            return self._node_in_words(first, is_inside=is_inside)
        text = joined_surrogates("".join(map(self._character, run)))
        shown = name(text, article="a") if len(text) == 1 else quoted(text)
        if self._pattern.source.units is Units.BYTES and not text.isascii():
            shown = quoted(text.encode("latin-1"))
            return shown if is_inside else ["the bytes " if text[1:] else "the byte ", *shown]
        if is_inside or not isinstance(shown[0], Code):
            return shown
        return ["the character " if len(text) == 1 else "the text ", *shown]

    def _brief(self, node: Node) -> Prose:
        """What a group holds."""
        runs = self._runs(node)
        if not runs:
            return ["nothing"]
        if runs[3:] or (
            len(self._index.text(node)) > _LONGEST_TOLD and not self._is_of_texts(node)
        ):
            return []
        told = [self._run_in_words(run, is_inside=True) for run in runs]
        # In one line it would be unclear how far an `or` or an `optionally` reaches.
        if any(_UNCLEAR.search("".join(map(_own_words, each))) for each in told[:-1]):
            return []
        words = joined(told, ", then ")
        fits = len(plain(words)) <= _LONGEST_TOLD or not runs[1:]
        return words if all(told) and fits else []

    def _is_of_texts(self, node: Node) -> bool:
        """Whether a node is a choice among plain texts."""
        if not _is_a_choice(node):
            return False
        runs = (self._runs(each) for each in node.children)
        return all(len(each) == 1 and self._is_plain(each[0][0]) for each in runs)

    def _node_in_words(self, node: Node, *, is_inside: bool) -> Prose:
        written = self._index.text(node)
        match node:
            case Chars():
                return class_in_words(self._index.speller, written, node.chars, several=False)
            case Repeat():
                return self._repeat_in_words(node, is_inside=is_inside)
            case Choice() if node.bars:
                return self._choice_in_words(node)
            case Group():
                return self._group_in_words(node, is_inside=is_inside)
            case Atomic():
                words = self._run_in_words([node.body], is_inside=is_inside)
                return words if not words or _KEPT in words else [*words, _KEPT]
            case Assertion() if look := lookaround_of(self._index, node):
                return self._lookaround_in_words(node, look)
            case Assertion():
                return [anchor_in_words(node, written) or Code(shortened(written))]
            case Backreference():
                return ["the same text again as ", *self.group_title(node.numbers[0])]
            case Call():
                return ["the pattern of ", *self.group_title(node.number), " again"]
            case Conditional():
                return []
            case MatchStart():
                return ["the match is reported as starting here"]
            case Sequence():
                return self._brief(node)
        return ["a line break"] if written == r"\R" else [Code(shortened(written))]

    def _lookaround_in_words(self, node: Assertion, look: Look) -> Prose:
        runs = self._runs(look.body)
        if not look.behind and len(runs) == 2 and self._index.text(runs[0][0]) in (".*", ".*?"):
            loop = runs[0][0].children[0]
            where = (
                "further on"
                if isinstance(loop, Chars) and 0x0A in loop.chars
                else "in the rest of the line"
            )
            words = self._run_in_words(runs[1], is_inside=True)
            return words and [f"{'nowhere' if look.negated else 'somewhere'} {where}: ", *words]
        if sides := self._sides_of(look):
            return sides
        words = self._brief(look.body)
        return words and [*self._introduction(node)[0], " ", *words]

    def _sides_of(self, look: Look) -> Prose:
        r"""A lookaround such as `(?!\s|$)`, with an anchor among its branches; else no words."""
        if not _is_a_choice(look.body) or look.body.children[4:]:
            return []
        told: list[Prose] = []
        has_anchor = False
        for branch in look.body.children:
            if len(runs := self._runs(branch)) != 1:
                return []
            words = self._brief(branch)
            if isinstance(runs[0][0], Assertion):
                has_anchor = True
                words = [_EDGES[plain(words)]] if plain(words) in _EDGES else []
            elif plain(words) == "a space character":
                words = ["a space"]
            if not words or _UNCLEAR.search("".join(map(_own_words, words))):
                return []
            told.append(words)
        side = ("not " if look.negated else "only ") + ("after " if look.behind else "before ")
        return [side, *listed(told, "or")] if has_anchor else []

    def _takes_any_character(self, node: Choice) -> bool:
        r"""Whether a choice such as `.|\n` is a way to write any one character."""
        classes = [each for each in node.branches if isinstance(each, Chars)]
        if len(classes) < len(node.branches):
            return False
        return not self._pattern.universe - CharSet.union(each.chars for each in classes)

    def _choice_in_words(self, node: Choice) -> Prose:
        if self._takes_any_character(node):
            return ["any character, a line break too"]
        if self._is_of_texts(node):
            words = [self._brief(each) for each in node.branches[: _MOST_WORDS + 1]]
            if rest := len(node.branches) - len(words):
                words[-1] = [f"{rest + 1} more"]
            return listed(words, "or")
        if node.branches[4:] or any(self._runs(each)[1:] for each in node.branches):
            return []
        told = [self._brief(each) for each in node.branches]
        is_plain = all(told) and not any(
            re.search("[,;]|^optionally", "".join(map(_own_words, w))) for w in told[:-1]
        )
        # In "any character but a or b", the `or` would seem to belong to the `but`.
        if any(" but " in "".join(map(_own_words, each)) for each in told[:-1]):
            return joined(told, ", or else ") if is_plain and len(told) == 2 else []
        return listed(told, "or") if is_plain and len(plain(listed(told))) <= 100 else []

    def _group_in_words(self, node: Group, *, is_inside: bool) -> Prose:
        if self._index.text(node).startswith("(?(DEFINE)"):
            return ["groups to be called elsewhere; they match nothing here"]
        if self._index.text(node).startswith("(?(") and not isinstance(node.body, Conditional):
            return ["its first branch if the test at its start holds, and else the other"]
        if (is_inside and node.number) or self._flags_of(node):
            return []  # It gets a line of its own.
        words = self._brief(node.body)
        if words and node.number:
            return [*words, "; kept as ", *self.group_title(node.number)]
        return [] if is_inside and ", then " in words else words

    def _repeat_in_words(self, node: Repeat, *, is_inside: bool) -> Prose:
        body, fewest, most = node.body, node.fewest, node.most
        lazy = ", as few as will do" if node.lazy and fewest != most else ""
        if (fewest, most) == (1, 1):
            return self._run_in_words([body], is_inside=is_inside)
        if isinstance(body, Chars) and body in self._index.extents and most != 1:
            return [*self._counted_class(body, fewest, most), lazy]
        if isinstance(body, Group):
            if (is_inside and body.number) or self._flags_of(body):
                return []
            words = self._brief(body.body)
        else:
            words = self._run_in_words([body], is_inside=True)
        if not words or (is_inside and ", then " in words):
            return []
        kept = self.group_title(body.number) if isinstance(body, Group) and body.number else []
        if most == 1:
            words = [*words, ", only if it is needed"] if lazy else words
            return ["optionally ", *words, *(["; kept as ", *kept] if kept else [])]
        last = ["; the last turn is kept as ", *kept] if kept else []
        return [f"{_count(fewest, most)} times{lazy}: ", *words, *last]

    def _counted_class(self, node: Chars, fewest: int, most: int | None) -> Prose:
        count, written = _count(fewest, most), self._index.text(node)
        if self._is_plain(node):
            named = self._run_in_words([node], is_inside=True)
            is_word = isinstance(named[0], str) and named[0].startswith("a ")
            return [count, " ", *([f"{named[0][2:]}s"] if is_word else named)]
        words = class_in_words(self._index.speller, written, node.chars, several=True)
        is_a_list = isinstance(words[0], Code) or plain(words).startswith(("a ", "any of"))
        is_a_list |= bool(most) and " or " in words
        if is_a_list and not written.startswith("[^"):
            one = class_in_words(self._index.speller, written, node.chars, several=False)
            return [count, " characters, each ", *one]
        return [count, " ", *words]

    # A piece that holds too much for one line.

    def _introduction(self, node: Node) -> tuple[Prose, Node]:
        """The words for what is around a piece's content, and that content."""
        words: list[Prose] = []
        if isinstance(node, Atomic):
            words, node = [["giving nothing back"]], node.body
        if isinstance(node, Repeat):
            times = "optionally" if node.most == 1 else f"{_count(node.fewest, node.most)} times"
            lazy = ", as few as will do" if node.most != 1 else ", only if it is needed"
            lazy = lazy if node.lazy and node.fewest != node.most else ""
            if (node.fewest, node.most) != (1, 1):
                words.insert(0, [times + lazy])
            node = node.body
        if isinstance(node, Assertion) and (look := lookaround_of(self._index, node)):
            side = "precedes" if look.behind else "follows"
            words, node = [*words, [f"what {side} {'is not' if look.negated else 'is'}"]], look.body
        elif isinstance(node, Group):
            words += [self.group_title(node.number)] if node.number else []
            words, node = [*words, *filter(None, [self._flags_of(node)])], node.body
        if isinstance(node, Conditional):
            words.append(["if ", *self.group_title(node.numbers[0]), " took part"])
        if _is_a_choice(node) and not words:
            words = [_ONE_OF]
        return joined(words, ", "), node

    def _flags_of(self, group: Group) -> Prose:
        """What the flags of a group such as `(?i:…)` do."""
        if not (written := _SCOPED_FLAGS.match(self._index.text(group))):
            return []
        meanings = flag_meanings(self._pattern)
        told = [f"where {meanings.get(each, f'the flag {each} is on')}" for each in written[1]]
        told += [f"without the flag {each}" for each in written[2] or ""]
        return [", ".join(told)] if told else []

    def group_title(self, number: int) -> Prose:
        """The word "group" with a group's name, or else its number."""
        return (
            ["group ", Code(self._names[number])] if number in self._names else [f"group {number}"]
        )


def _is_a_choice(node: Node) -> bool:
    return isinstance(node, Choice) and bool(node.bars)


def _needs_brackets(words: Prose) -> bool:
    """Whether it would be unclear, among other phrases, where this one ends."""
    return bool(re.search(r"[:;]|, (?:then|or) |^optionally", "".join(map(_own_words, words))))


def _own_words(part: str | Code) -> str:
    return "" if isinstance(part, Code) else part


def _count(fewest: int, most: int | None) -> str:
    if most is None:
        return {0: "any number of", 1: "one or more"}.get(fewest, f"{fewest} or more")
    if fewest == most:
        return str(most)
    return f"{fewest} to {most}" if fewest else f"up to {most}"

"""Writing a pattern's strings as a person would: words in its loops, and no needless part."""

import math
from collections import deque
from collections.abc import Iterator
from itertools import cycle, groupby, islice

from faxp.examples.generate import Plan, plain_character
from faxp.syntax import tree
from faxp.syntax.charset import CharSet
from faxp.syntax.source import Units, joined_surrogates
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, spell

_LONGEST, _MOST_STEPS = 200, 5000
_LETTERS = "abcdefghijklmnopqrstuvwxyz"
_WORDS = ("foo", "bar", "baz", "Foo", "Bar", "FOO", "BAR", "42", "123", "2024")
# Each of these is a month, a day and an hour.
_NUMBERS = {2: ("10", "12", "11"), 4: ("2024", "1234")}
_RUNS = (_LETTERS, _LETTERS.upper(), "1a2b3c4d5e6f", "1A2B3C4D5E6F", "1234567890", "10")
_WORDY = CharSet.of(_LETTERS + _LETTERS.upper() + "0123456789")


class TooLong(Exception):
    """The string would be too long to be an example."""


class Writer:
    """Writes one string. A plan's assertion or backreference is broken on purpose.

    `is_full` writes the optional parts too, and `turn` shifts the choice of words. The string is
    likely to match, and has to be checked.
    """

    def __init__(
        self, index: TreeIndex, plan: Plan, *, is_full: bool = False, turn: int = 0
    ) -> None:
        self._index, self._plan, self._is_full, self._turn = index, dict(plan), is_full, turn
        self._is_bytes = index.pattern.source.units is Units.BYTES
        self._written: list[tuple[int, CharSet]] = []  # Each character, with its class.
        self._groups: dict[int | None, list[tuple[int, CharSet]]] = {}
        self._ahead: deque[tuple[int, CharSet]] = deque()  # What a lookahead wants next.
        self._somewhere: list[str] = []  # What one wants further on, as `(?=.*\d)` does.
        self._used: list[str] = []
        self._steps = 0

    def text(self) -> Text:
        """Raises `TooLong`."""
        self._write(self._index.pattern.tree)
        codes = [code for code, _ in (*self._written, *self._ahead)]
        text = spell(b"" if self._is_bytes else "", [*codes, *map(ord, "".join(self._somewhere))])
        return text if isinstance(text, bytes) else joined_surrogates(text)

    def _write(self, node: tree.Node) -> None:
        if (steps := self._steps + 1) > _MOST_STEPS or len(self._written) > _LONGEST:
            raise TooLong
        self._steps = steps
        match node:
            case tree.Chars():
                self._write_character(node)
            case tree.Sequence(items):
                self._write_sequence(items)
            case tree.Choice(branches):
                self._write(branches[self._plan.get(node, self._plainest_branch(node))])
            case tree.Repeat():
                self._write_repeat(node)
            case tree.Group(body, _, number):
                start = len(self._written)
                self._write(body)
                self._groups[number] = self._written[start:]
            case tree.Backreference(numbers):
                self._write_again(node, self._groups.get(numbers[0], []))
            case tree.Conditional(numbers, _, yes, no):
                self._write(yes if numbers[0] in self._groups else no)
            case tree.Call(number):
                self._write(self._index.pattern.groups[number].body)
            case tree.Assertion():
                self._write_assertion(node)
            case tree.Atomic(body):
                self._write(body)

    def _write_sequence(self, items: tuple[tree.Node, ...]) -> None:
        """Copies of a class make one word, and so does a class with the loop after it."""
        runs = deque((chars, list(run)) for chars, run in groupby(items, self._class_of))
        while runs:
            chars, run = runs.popleft()
            if not chars or any(each in self._plan for each in run):
                for each in run:
                    self._write(each)
            elif run[1:]:
                self._write_word(chars, len(run), len(run))
            elif runs and (word := self._name(chars, runs[0][1][0])):
                del runs[0][1][0]
                self._used.append(word)
                for char in word:
                    self._add(ord(char), chars)
            else:
                self._write(run[0])

    def _name(self, first: CharSet, loop: tree.Node) -> str:
        r"""A word for a class and the loop after it, as in `[a-z]\w*`; empty if none fits."""
        rest = self._class_of(loop.body) if isinstance(loop, tree.Repeat) else None
        if not rest or not isinstance(loop, tree.Repeat) or self._ahead or self._somewhere:
            return ""
        if loop in self._plan or loop.body in self._plan or loop.fewest > 2 or (loop.most or 2) < 2:
            return ""
        fitting = (w for w in _WORDS if len(w) == 3 and ord(w[0]) in first and _holds(rest, w[1:]))
        return min(fitting, key=self._used.count, default="")

    # Characters and words.

    def _class_of(self, node: tree.Node) -> CharSet | None:
        """The characters of a class that words can be made of; None for any other node."""
        if not isinstance(node, tree.Chars) or self._index.literal(node):
            return None
        return node.chars & self._index.pattern.universe if node.chars & _WORDY else None

    def _add(self, code: int, chars: CharSet) -> None:
        self._written.append((code, chars))
        if self._ahead:
            self._ahead.popleft()

    def _write_character(self, node: tree.Chars) -> None:
        chars, own = node.chars & self._index.pattern.universe, self._index.literal(node)
        if node in self._plan:
            self._add(self._plan.pop(node), chars)
        elif own and ord(own) in chars:
            self._add(ord(own), chars)
        elif ord(".") in chars and not self._ahead and self._is_a_lone_dot(node):
            self._add(ord("."), chars)
        elif chars:
            chars = (chars & self._ahead[0][1] if self._ahead else chars) or chars
            self._add(
                plain_character(chars, [c for c, _ in self._written[-1:]], self._is_bytes), chars
            )

    def _is_a_lone_dot(self, node: tree.Chars) -> bool:
        """Whether a `.` stands inside a name or a number, where it is mostly meant as a dot."""
        if not node.span or self._index.pattern.source.excerpt(node.span) != ".":
            return False
        follows = self._index.pattern.source.scanned[node.span.end :]
        is_before_a_word = follows[:1].isalnum() or follows.startswith(("(", "[", r"\d", r"\w"))
        return is_before_a_word and bool(self._written) and self._written[-1][0] in _WORDY

    def _write_word(self, chars: CharSet, fewest: int, most: float) -> None:
        """Fills a run of one class, with what the lookaheads want first."""
        if fewest > _LONGEST:
            raise TooLong
        word, start = self._word(chars, fewest, most), ""
        if not all(ord(own) in wanted for own, (_, wanted) in zip(word, self._ahead, strict=False)):
            for code, wanted in islice(self._ahead, int(min(most, _LONGEST))):
                if not (both := chars & wanted):
                    break
                start += chr(code if code in both else plain_character(both, [], self._is_bytes))
        inside = [each for each in self._somewhere if _holds(chars, each)]
        self._somewhere = [each for each in self._somewhere if each not in inside]
        inside = [each for each in inside if each not in word]
        if extra := len(start) + sum(map(len, inside)):
            rest = self._word(chars, fewest - extra, most - extra) if extra < most else ""
            word = start + rest + "".join(inside)
        self._used.append(word)
        for char in word:
            self._add(ord(char), chars)

    def _word(self, chars: CharSet, fewest: int, most: float) -> str:
        """A word of a class and of a length, and if it can be, one that is not in the string."""
        is_wide = _holds(chars, "a1-/")
        last = chr(self._written[-1][0]) if self._written else ""
        usual = ["com"] if last == "." and not is_wide and self._used else []
        gap = " " if last.isalpha() and _holds(chars, " ") else ""
        usual += [gap + "text", gap + "word"] if is_wide else []
        if _holds(chars, "1af") or _holds(chars, "1AF"):
            usual += (
                [] if _holds(chars, "o") or _holds(chars, "O") else ["1a2b", "1A2B", "1f", "1F"]
            )
        usual += _NUMBERS.get(fewest, ()) if not _holds(chars, "a") and fewest == most else ()
        fitting = [w for w in (*usual, *_WORDS) if fewest <= len(w) <= most and _holds(chars, w)]
        length = int(min(max(fewest, 2), most))
        runs = [run for run in _RUNS if _holds(chars, run)]
        runs.sort(key=lambda run: run != "1a2b3c4d5e6f" or "g" in map(chr, chars & _WORDY))
        fitting += ("".join(islice(cycle(run), length)) for run in runs[: not fitting])
        if not fitting:
            codes: list[int] = []
            while len(codes) < length:
                codes.append(plain_character(chars, codes, self._is_bytes))
            return "".join(map(chr, codes))
        sort = (
            fitting[0].isdecimal(),
            fitting[0].islower(),
            len(fitting[0]) if fewest == most else 0,
        )
        alike = [
            w
            for w in fitting
            if (w.isdecimal(), w.islower(), len(w) if fewest == most else 0) == sort
        ]
        alike = alike[self._turn % len(alike) :] + alike[: self._turn % len(alike)]
        return min(alike, key=self._used.count)

    # Choices and repeats.

    def _plainest_branch(self, choice: tree.Choice) -> int:
        """The first branch, unless it is empty or starts with a sign that another does without."""

        def oddness(at: int) -> tuple[bool, bool]:
            branch = choice.branches[at]
            first = next((each for each in tree.walk(branch) if isinstance(each, tree.Chars)), None)
            is_a_sign = first and not (first.chars & _WORDY or self._index.literal(first))
            return not branch.width.most, bool(is_a_sign)

        if self._written or not any(not each.width.most for each in choice.branches):
            return min(range(min(len(choice.branches), 8)), key=oddness)
        # At the very start, `(?:^|\s)` needs no character.
        return next(at for at, each in enumerate(choice.branches) if not each.width.most)

    def _write_repeat(self, node: tree.Repeat) -> None:
        body, most = node.body, math.inf if node.most is None else node.most
        chars, planned = self._class_of(self._only_piece(body)), self._plan.get(node)
        is_planned_inside = planned is not None and any(
            each in self._plan for each in tree.walk(body)
        )
        if chars and most > 1 and not is_planned_inside:
            fewest = max(node.fewest, 1) if planned is None else planned
            start = len(self._written)
            if fewest:
                self._write_word(chars, fewest, most if planned is None else planned)
            if isinstance(body, tree.Group):
                self._groups[body.number] = self._written[start:][-1:]
            return
        for _ in range(self._turns(node, most) if planned is None else planned):
            self._write(body)

    def _only_piece(self, node: tree.Node) -> tree.Node:
        """What a loop mostly reads, such as the class of `(?:[^"]|\\.)*`."""
        while True:
            if isinstance(node, tree.Group):
                node = node.body
            elif isinstance(node, tree.Choice) and not self._is_full:
                node = next((each for each in node.branches if self._class_of(each)), tree.EMPTY)
            elif isinstance(node, tree.Sequence) and len(node.items) == 1:
                node = node.items[0]
            else:
                return node

    def _turns(self, node: tree.Repeat, most: float) -> int:
        body = node.body
        if isinstance(body, tree.Chars) and 0x20 in body.chars and not body.chars & _WORDY:
            is_between = self._written and self._index.extents[node].end < self._last_read
            return max(node.fewest, bool(self._is_full and is_between))
        if not node.fewest:
            is_wanted = (
                self._ahead and isinstance(body, tree.Chars) and self._ahead[0][0] in body.chars
            )
            return int(min(most, self._is_full or bool(is_wanted)))
        is_counted = isinstance(body, tree.Chars) and most < math.inf
        return node.fewest + (node.fewest < most and (is_counted or self._is_full))

    @property
    def _last_read(self) -> int:
        """Where the pattern's last character is written."""
        spans = (
            n.span for n in reversed(self._index.nodes) if isinstance(n, tree.Chars) and n.span
        )
        return next(spans).start

    # What holds without reading.

    def _write_again(self, node: tree.Node, earlier: list[tuple[int, CharSet]]) -> None:
        if earlier and self._plan.pop(node, 0):
            (first, chars), count = earlier[0], len(earlier)
            if count > 1:
                self._write_word(chars, count, count)
                return
            others = chars - CharSet.of(chr(first)) or _WORDY
            earlier = [(plain_character(others, [], self._is_bytes), chars)]
        for each in earlier:
            self._add(*each)

    def _write_assertion(self, node: tree.Assertion) -> None:
        is_broken, look = bool(self._plan.pop(node, None)), lookaround_of(self._index, node)
        if look is None:  # An anchor or a boundary does not hold beside a letter.
            if is_broken:
                is_after_a_word = self._written and self._written[-1][0] in _WORDY
                self._written.append((ord("x"), _WORDY))
                if not is_after_a_word and self._written[1:] and "b" in self._index.text(node):
                    self._written.append((ord("x"), _WORDY))
            return
        if look.negated != is_broken:
            return
        items = list(_items_of(look.body))
        is_somewhere = not look.behind and items[1:] and _skips(items[0])
        inner = Writer(self._index, {}, turn=self._turn)
        inner._groups, inner._written = self._groups, [(0x20, _WORDY)]
        for item in items[1:] if is_somewhere else items:
            if not (is_somewhere and _skips(item)):
                inner._write(item)
        wanted = inner._written[1:]
        if is_somewhere:
            self._somewhere.append("".join(chr(code) for code, _ in wanted))
        elif not look.behind:
            self._ahead += wanted[len(self._ahead) :]
        elif not _ends_with(self._written, wanted):
            self._written += wanted


def lookaround_of(index: TreeIndex, node: tree.Assertion) -> tree.Look | None:
    """The lookaround that an assertion is written as; None for an anchor or a boundary."""
    if not index.text(node).startswith("("):
        return None
    return next((each for each in tree.walk(node) if isinstance(each, tree.Look)), None)


def _items_of(node: tree.Node) -> Iterator[tree.Node]:
    return iter(node.items if isinstance(node, tree.Sequence) else [node])


def _skips(node: tree.Node) -> bool:
    """Whether a node passes over any text, as `.*` and `[^a-z]*` do."""
    is_a_loop = isinstance(node, tree.Repeat) and (node.fewest, node.most) == (0, None)
    body = node.children[0] if is_a_loop else None
    return isinstance(body, tree.Chars) and _holds(body.chars, "-/ ")


def _holds(chars: CharSet, word: str) -> bool:
    return all(ord(char) in chars for char in word)


def _ends_with(written: list[tuple[int, CharSet]], wanted: list[tuple[int, CharSet]]) -> bool:
    pairs = zip(reversed(written), reversed(wanted), strict=False)
    return len(written) >= len(wanted) and all(code in chars for (code, _), (_, chars) in pairs)

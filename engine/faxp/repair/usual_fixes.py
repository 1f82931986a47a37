r"""Fixes for the usual mistakes of a pattern that matches too much.

Each is recognised by the shape of the pattern, such as `\(?\d+\)?`, which lets one parenthesis
stand alone. No test proves that this is what is wrong, so each is a guess.
"""

import re
from collections.abc import Iterator
from itertools import combinations, islice

from faxp.causes.unwanted.match import UnwantedMatch
from faxp.editing.class_edits import without
from faxp.editing.edits import EditKind, PatternEdit, inside_of, rewrite, surrounded
from faxp.errors import Span
from faxp.results.path import Path, Visit
from faxp.syntax.charset import DIGIT, CharSet
from faxp.syntax.tree import Chars, Choice, Group, Repeat, Sequence
from faxp.text import sort_of

_MOST_STEPS = 60
_BRACKETS = (("(", ")"), ("[", "]"), ("{", "}"), ("<", ">"), ('"', '"'), ("'", "'"))
_QUOTES = CharSet.of("\"'")
_NOT_HEX = CharSet([(ord("g"), ord("z") + 1), (ord("G"), ord("Z") + 1)])
_CLASSES = {"0": r"\d", "a": "[a-z]", "A": "[A-Z]"}


def usual_fixes(match: UnwantedMatch) -> Iterator[PatternEdit]:
    path = match.path
    for find in (_paired_marks, _required_separators, _narrower_digits, _escaped_brackets):
        yield from (edit._replace(is_guess=True) for edit in find(path))
    yield from (edit._replace(is_guess=True) for edit in _what_follows(match))


def _paired_marks(path: Path) -> Iterator[PatternEdit]:
    """Optional brackets that have to come together, and quotes that have to be of one type."""
    index, speller = path.index, path.index.speller
    for visit in islice((v for v in path.visits if isinstance(v.node, Sequence)), _MOST_STEPS):
        marks = [child for child in visit.children[:_MOST_STEPS] if _mark_of(path, child)]
        for first, last in combinations(marks, 2):
            between = visit.children[visit.children.index(first) : visit.children.index(last)]
            if path.read(first.stretch) == path.read(last.stretch):
                continue
            if not between[1:] or any(each.node.captures for each in between):
                continue
            (start, opened), (closed, end) = index.extents[first.node], index.extents[last.node]
            inner = index.pattern.source.excerpt(Span(opened, closed))
            pair = _mark_of(path, first), _mark_of(path, last)
            if pair in _BRACKETS and (first.start == first.end or last.start == last.end):
                either = [speller.literal(pair[0]) + inner + speller.literal(pair[1]), inner]
            elif pair == ("quote", "quote"):
                either = [quote + inner + quote for quote in "\"'"]
            else:
                continue
            new = speller.group(speller.bar.join(either))
            yield rewrite(index, EditKind.NARROW, Span(start, end), new).having("paired marks")


def _mark_of(path: Path, visit: Visit) -> str:
    """The character that an optional literal stands for, or "quote" for either quote."""
    node = visit.node
    if isinstance(node, Chars) and node.span and node.chars == _QUOTES:
        return "quote"
    is_optional = isinstance(node, Repeat) and (node.fewest, node.most) == (0, 1) and node.span
    return path.index.literal(node.children[0]) if is_optional else ""


def _required_separators(path: Path) -> Iterator[PatternEdit]:
    r"""`(\d+\.?){4}` as `(\d+\.){3}\d+`, with a separator between the fields and nowhere else."""
    index, excerpt = path.index, path.index.pattern.source.excerpt
    for node in islice((n for n in path.by_node if isinstance(n, Repeat)), _MOST_STEPS):
        group = node.body
        if not (node.span and isinstance(group, Group) and isinstance(group.body, Sequence)):
            continue
        last = group.body.items[-1] if group.body.items else None
        is_optional = isinstance(last, Repeat) and (last.fewest, last.most) == (0, 1)
        if last and is_optional and node.fewest and node.most != 1 and not group.body.captures:
            separator = last.children[0]
            if isinstance(separator, Chars) and separator.span and ord("0") not in separator.chars:
                inside, end = inside_of(index, group), index.extents[last]
                new = excerpt(Span(group.span.start, separator.span.end))
                new += excerpt(Span(end.end, group.span.end))
                new += index.speller.counts(node.fewest - 1, node.most and node.most - 1)
                new += excerpt(Span(inside.start, end.start))
                yield rewrite(index, EditKind.NARROW, node.span, new).having("separator between")


def _narrower_digits(path: Path) -> Iterator[PatternEdit]:
    """A number that may not be zero, and letters that have to be hexadecimal digits."""
    index, speller = path.index, path.index.speller
    for step in path.steps[:_MOST_STEPS]:
        text, atom, node = path.read(step.stretch), step.atom, step.visit.node
        if not (atom and isinstance(node, Repeat) and node.span and ord("0") in atom.chars):
            continue
        if text == "0" and node.fewest and node.most != 1 and ord("a") not in atom.chars:
            first = speller.spell((atom.chars & DIGIT) - CharSet.of("0"))
            rest = speller.counts(node.fewest - 1, node.most and node.most - 1)
            new = first + index.text(atom) + rest
            yield rewrite(index, EditKind.NARROW, node.span, new).having("not zero")
        if CharSet.of(text) & _NOT_HEX and re.search("a-z|A-Z", index.text(atom)):
            is_marked = path.text[: step.stretch.start].lower().endswith(("#", "0x", "%"))
            for new in islice(without(index, atom, _NOT_HEX), 1):
                edit = rewrite(index, EditKind.NARROW, index.extents[atom], new)
                yield edit.having("hexadecimal", "hexadecimal: marked" if is_marked else "")


def _escaped_brackets(path: Path) -> Iterator[PatternEdit]:
    """A class such as `[ERROR]`, which is meant as a word in brackets."""
    index = path.index
    for step in path.steps[:_MOST_STEPS]:
        written = index.text(step.atom) if step.atom and step.atom is step.visit.node else ""
        if re.fullmatch(r"\[[A-Za-z]{3,}\]", written):
            edit = rewrite(index, EditKind.ESCAPE, step.part, index.speller.literal(written))
            has_twice = len(set(written)) < len(written)
            yield edit.having("a word in brackets", "a word in brackets: sure" if has_twice else "")


def _what_follows(match: UnwantedMatch) -> Iterator[PatternEdit]:
    """Asks for the type of character that follows the pattern's last word in every passing test."""
    path, tests = match.path, match.tests.paths
    root = path.index.pattern.tree
    steps = [s for s in path.steps if s.is_literal or (s.atom and path.index.literal(s.atom))]
    if not (tests and steps) or isinstance(root, Choice):
        return
    last, afters = steps[-1], set()
    for test in tests:
        ends = [step.stretch.end for step in test.steps if step.part == last.part]
        afters.add(sort_of(test.text[ends[0] : ends[0] + 1]) if ends else "")
    sort = afters.pop()
    if afters or not (sort and sort.isascii()) or last not in path.steps[-2:]:
        return
    index = path.index
    new = index.spelled(_CLASSES[sort]) if sort in _CLASSES else index.speller.literal(sort)
    edit = surrounded(index, EditKind.NARROW, last.part, "", new)
    edit = edit._replace(old=index.pattern.source.excerpt(last.part), part=last.part)
    yield edit.having(
        "what follows",
        "what follows: a class" if sort in _CLASSES else "what follows: a mark",
        "what follows: several tests" if tests[1:] else "",
    )

"""Edits to a pattern's text, each in its flavor's spelling.

A function that yields its edit yields none where the flavor has no such syntax.
"""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from faxp.errors import Span
from faxp.settings import Mode
from faxp.syntax.pattern import flags_of
from faxp.syntax.tree import Assertion, Chars, Choice, Group, Node, Repeat, Sequence
from faxp.syntax.tree_index import TreeIndex

Rewrite = tuple[Span, str]

_OPENER = re.compile(r"\\\(|\((?:\?(?:P?<\w+>|'\w+'|[a-zA-Z-]*:|>))?")
_STARTS, _ENDS = ("^", r"\A"), ("$", r"\Z", r"\z")


class EditKind(Enum):
    ACCEPT_TOO = auto()
    ADD_BRANCH = auto()
    REMOVE_BRANCH = auto()
    MOVE_BRANCH = auto()
    WIDEN = auto()
    NARROW = auto()
    CONSTRAIN = auto()  # With an option of a signature. `old` says to what.
    LIMIT = auto()  # To a range of numbers. `old` says which.
    CHANGE = auto()
    OPTIONAL = auto()
    REQUIRED = auto()
    ALLOW = auto()
    ADD = auto()
    REMOVE = auto()
    ESCAPE = auto()
    ANCHOR = auto()
    WORD_BOUNDARY = auto()
    NOT_AFTER = auto()
    NOT_BEFORE = auto()
    NOT_READING = auto()
    NOT_ENDING = auto()
    NOT_FOLLOWED = auto()
    NOT_PRECEDED = auto()
    NOT_HOLDING = auto()
    ONLY_WITH = auto()
    ONLY_AFTER = auto()
    REGROUP = auto()
    ADD_FLAG = auto()
    DROP_FLAG = auto()
    SEARCH = auto()
    DROP_DELIMITERS = auto()
    HALVE_BACKSLASHES = auto()
    RESTORE_BACKSLASHES = auto()
    REMOVE_QUOTES = auto()
    RAW_STRING = auto()
    DOUBLE_BACKSLASH = auto()


class PatternEdit(NamedTuple):
    """One change to a pattern. `old` and `new` are for its title."""

    kind: EditKind
    old: str
    new: str
    rewrites: tuple[Rewrite, ...] = ()  # In the scanned text.
    samples: tuple[str, ...] = ()  # Strings that may show how far it reaches.
    is_slip: bool = False  # The pattern does not say what was meant, so this may lose strings.
    is_guess: bool = False  # No evidence points at it.
    flags: str = ""  # Those that it turns on, or off if they are on.
    mode: Mode | None = None
    part: Span | None = None  # What `new` replaces, if it is the new text of one subpattern.
    beside: tuple[str, str] = ("", "")  # For an insertion: the subpattern before it, or after it.
    features: tuple[str, ...] = ()  # What the ranking of repairs knows of it, its type first.

    def having(self, *features: str) -> "PatternEdit":
        """This edit with more features. Empty ones are left out."""
        return self._replace(features=(*self.features, *filter(None, features)))


def rewrite(index: TreeIndex, kind: EditKind, span: Span, new: str, *samples: str) -> PatternEdit:
    """The edit that replaces a span of the pattern."""
    old = index.pattern.source.excerpt(span)
    return PatternEdit(kind, old, new, ((span, new),), samples, part=span)


def insertion(
    kind: EditKind, at: int, new: str, shown: str = "", samples: tuple[str, ...] = ()
) -> PatternEdit:
    place = Span(at, at)
    return PatternEdit(kind, "", shown or new, ((place, new),), samples, part=place)


def surrounded(
    index: TreeIndex, kind: EditKind, span: Span, before: str, after: str, old: str = ""
) -> PatternEdit:
    """A part with something put before it, after it or both."""
    places = ((Span(span.start, span.start), before), (Span(span.end, span.end), after))
    shown = before + index.pattern.source.excerpt(span) + after
    return PatternEdit(kind, old, shown, tuple(each for each in places if each[1]), part=span)


# Repeats.


def recounted(
    index: TreeIndex, kind: EditKind, repeat: Repeat, fewest: int, most: int | None
) -> PatternEdit:
    """A repeat with other bounds."""
    assert repeat.span is not None
    assert repeat.counts is not None
    written, excerpt = index.speller.counts(fewest, most), index.pattern.source.excerpt
    (start, end), place = repeat.span, repeat.counts
    place = place if written else Span(place.start, end)
    new = excerpt(Span(start, place.start)) + written + excerpt(Span(place.end, end))
    return PatternEdit(kind, excerpt(repeat.span), new, ((place, written),), part=repeat.span)


def with_other_greed(index: TreeIndex, repeat: Repeat) -> Iterator[PatternEdit]:
    """A greedy repeat made lazy, or a lazy one greedy."""
    lazy, source = index.pattern.flavor.spellings.lazy, index.pattern.source
    if lazy and repeat.span and repeat.counts and repeat.fewest != repeat.most:
        is_marked = source.scanned[repeat.counts.end : repeat.span.end].strip() == lazy
        plain = source.excerpt(Span(repeat.span.start, repeat.counts.end))
        yield rewrite(index, EditKind.CHANGE, repeat.span, plain if is_marked else plain + lazy)


def made_possessive(index: TreeIndex, repeat: Repeat) -> Iterator[PatternEdit]:
    suffix = index.pattern.flavor.spellings.possessive
    if suffix and repeat.span and repeat.counts and not repeat.lazy:
        yield surrounded(index, EditKind.CHANGE, repeat.span, "", suffix, index.text(repeat))


# Flags.


def added_flag(index: TreeIndex, letter: str) -> Iterator[PatternEdit]:
    """The edit's `old` is the letter that most flavors have for the same flag."""
    known = index.pattern.flavor.parser().flag_letters
    if letter and letter in known and letter not in flags_of(index.pattern):
        usual = "s" if letter == index.pattern.flavor.dot_flag else letter
        yield PatternEdit(EditKind.ADD_FLAG, usual, letter, flags=letter)


def dropped_flag(index: TreeIndex, letter: str) -> Iterator[PatternEdit]:
    inline = re.match(r"\(\?([a-zA-Z]+)\)", index.pattern.source.scanned)
    if not letter:
        return
    if letter in index.pattern.flags:
        yield PatternEdit(EditKind.DROP_FLAG, letter, "", is_slip=True, flags=letter)
    elif inline and letter in inline[1]:
        rest = inline[1].replace(letter, "")
        rewrites = ((Span(*inline.span()), rest and f"(?{rest})"),)
        yield PatternEdit(EditKind.DROP_FLAG, letter, "", rewrites, is_slip=True)


# Branches and groups.


def without_branch(index: TreeIndex, choice: Choice, at: int) -> PatternEdit:
    bar, span = choice.bars[max(at - 1, 0)], index.branch_span(choice, at)
    gone = Span(min(bar, span.start), max(bar + len(index.speller.bar), span.end))
    written = index.pattern.source.excerpt(span)
    return PatternEdit(EditKind.REMOVE_BRANCH, written, "", ((gone, ""),))


def moved_branch(index: TreeIndex, choice: Choice, at: int, before: int) -> PatternEdit:
    """A branch moved in front of an earlier one."""
    gone, place = without_branch(index, choice, at), index.branch_span(choice, before)
    rewrites = ((Span(place.start, place.start), gone.old + index.speller.bar), *gone.rewrites)
    other = index.pattern.source.excerpt(place)
    return PatternEdit(EditKind.MOVE_BRANCH, gone.old, other, rewrites)


def regrouped(index: TreeIndex, choice: Choice, opener: str, closer: str) -> PatternEdit:
    """Brackets around the branches, less what opens the first and closes the last."""
    whole, group = index.extents[choice], index.pattern.flavor.spellings.group
    inside = Span(whole.start + len(opener), whole.end - len(closer))
    edit = surrounded(index, EditKind.REGROUP, inside, *group.split("{}"))
    return edit._replace(new=opener + group.format("…") + closer, part=None)


def inside_of(index: TreeIndex, group: Group) -> Span:
    """What stands between a group's brackets."""
    opener = _OPENER.match(index.pattern.source.scanned, group.span.start)
    return Span(
        opener.end() if opener else group.span.start, group.span.end - len(closer_of(index))
    )


def alternation(index: TreeIndex, span: Span, alternatives: list[str]) -> str:
    """Alternatives for a span, in a group unless the span fills one."""
    new = index.speller.bar.join(alternatives)
    fills_a_group = any(inside_of(index, each) == span for each in index.pattern.groups.values())
    return new if fills_a_group or len(alternatives) == 1 else index.speller.group(new)


def closer_of(index: TreeIndex) -> str:
    return index.pattern.flavor.spellings.capture.split("{}")[1]


def around_all_turns(index: TreeIndex, group: Group) -> Iterator[PatternEdit]:
    """A repeated group as a group around the repeat."""
    excerpt, inside = index.pattern.source.excerpt, inside_of(index, group)
    opener, body = excerpt(Span(group.span.start, inside.start)), excerpt(inside)
    body = body if isinstance(group.body, Chars) else index.speller.group(body)
    for loop in index.around(group):
        if isinstance(loop, Repeat) and loop.span and loop.most != 1:
            before = excerpt(Span(loop.span.start, group.span.start))
            after = excerpt(Span(group.span.end, loop.span.end))
            yield rewrite(
                index, EditKind.CHANGE, loop.span, opener + before + body + after + closer_of(index)
            )


# Anchors and guards.


def has_anchor(index: TreeIndex, node: Node, *, at_start: bool) -> bool:
    """Whether each way through a node starts with `^`, or else ends with `$`."""
    pending = [node]
    while pending:
        match pending.pop():
            case Sequence(items) if items:
                pending.append(items[0 if at_start else -1])
            case Choice() | Group() as holder:
                pending += holder.children
            case Assertion() as anchor if index.text(anchor) in (_STARTS if at_start else _ENDS):
                pass
            case _:
                return False
    return True


def anchored(index: TreeIndex, start: str, end: str) -> Iterator[PatternEdit]:
    """The whole pattern between two anchors or boundaries, less those that it has."""
    root, mode = index.pattern.tree, index.pattern.mode
    start, end = (index.speller.from_perl(each) for each in (start, end))
    if mode is not Mode.SEARCH or has_anchor(index, root, at_start=True):
        start = ""
    if mode is Mode.FULLMATCH or has_anchor(index, root, at_start=False):
        end = ""
    if not (start or end) or root not in index.extents:
        return
    span, opener, closer = index.extents[root], "", ""
    if isinstance(root, Choice) and root.bars:
        lacking = [
            at
            for at, branch in enumerate(root.branches)
            if (start and not has_anchor(index, branch, at_start=True))
            or (end and not has_anchor(index, branch, at_start=False))
        ]
        if len(lacking) == 1 and not (start and end):
            span = index.branch_span(root, lacking[0])
        else:
            last = index.branch_span(root, len(root.bars))
            span = Span(index.branch_span(root, 0).start, last.end)
            opener, closer = index.pattern.flavor.spellings.group.split("{}")
    edit = surrounded(index, EditKind.ANCHOR, span, start + opener, closer + end)
    yield edit._replace(old=start, new=end, part=None)


def with_boundaries(
    index: TreeIndex, span: Span, *, at_start: bool, at_end: bool
) -> Iterator[PatternEdit]:
    """A part with a word boundary at one or both of its ends."""
    if boundary := index.pattern.flavor.spellings.word_boundary:
        before, after = (boundary if is_wanted else "" for is_wanted in (at_start, at_end))
        ends = "both" if at_start and at_end else "start" if at_start else "end"
        yield surrounded(index, EditKind.WORD_BOUNDARY, span, before, after, ends)


def guarded(
    index: TreeIndex, kind: EditKind, span: Span, text: str, *bodies: str
) -> Iterator[PatternEdit]:
    """A part with a lookaround for each of `bodies`. `text` is what they are about."""
    spellings = index.pattern.flavor.spellings
    template = {
        EditKind.NOT_AFTER: spellings.negative_lookbehind,
        EditKind.ONLY_AFTER: spellings.lookbehind,
        EditKind.ONLY_WITH: spellings.lookahead,
    }.get(kind, spellings.negative_lookahead)
    if template:
        guard = "".join(map(template.format, bodies))
        before, after = ("", guard) if kind is EditKind.NOT_BEFORE else (guard, "")
        yield surrounded(index, kind, span, before, after, text)

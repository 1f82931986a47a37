"""Slips: places where a pattern does not say what it seems to, such as `A-z` or a bare dot.

A sure one is a warning. Any one is the cause of an unwanted match whose path shows its harm.
"""

import re
from collections.abc import Iterator

from faxp.causes.cause import CauseKind
from faxp.causes.class_slips import slips_in_class
from faxp.causes.slip import Slip
from faxp.editing.edits import (
    EditKind,
    PatternEdit,
    around_all_turns,
    has_anchor,
    inside_of,
    regrouped,
    rewrite,
)
from faxp.errors import Span
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.charset import ALL_TEXT, ASCII_WORD, CharSet
from faxp.syntax.tree_index import TreeIndex

_ENDINGS = (
    "com|org|net|edu|gov|io|info|biz|dev|co|uk|de|fr|ru|cn|jp|"
    "txt|log|csv|json|xml|html?|css|js|jsx|ts|tsx|py|pyc|php|aspx?|jsp|java|rb|sh|md|ya?ml|toml|"
    "ini|cfg|conf|exe|dll|zip|tar|gz|tgz|bz2|jar|pdf|docx?|xlsx?|png|jpe?g|gif|svg|mp[34]"
)
_ENDING = re.compile(
    rf"(?i)(?:(?:{_ENDINGS})(?![\w-])|\((?:\?:)?(?:{_ENDINGS})(?:\|[\w?]+)*\))(?![*+{{])"
)
_NAME_BEFORE = re.compile(r"(?:[\w-]|\\?\.(?![*+?{]))*\Z")
_DIGITS = r"(?:\\d|\[\d-?\d\])"
# A dot with a number on each side.
_DIGITS_BEFORE = re.compile(rf"{_DIGITS}(?:[*+?]|\{{[\d,]+\}})?\)?\Z")
_DIGITS_AFTER = re.compile(rf"(?:\((?:\?:|\?P?<\w+>)?)?{_DIGITS}(?:[*+?]|\{{[\d,]+\}})?")
# A date, whose dots may stand for `-` or `/`: it starts with its year, or has a time of day.
_NUMBER = rf"(?:\((?:\?:|\?P?<\w+>)?)?(?:{_DIGITS}(?:[*+?]|\{{[\d,]+\}})?){{1,4}}\)?"
_GAP = r"(?:[ T,()*+?]|\\[s ]|\?:|\[[ T_\\st]+\]|at){1,9}"
_DAY, _TIME = rf"{_NUMBER}\.{_NUMBER}\.{_NUMBER}", rf"{_NUMBER}:{_NUMBER}"
_YEAR = r"(?=(?:\((?:\?P?<\w+>)?)?(?:(?:\\d|\[0-9\])\{4\}|(?:\\d){4}))"
_DATES = re.compile(rf"{_DAY}{_GAP}{_TIME}|{_TIME}{_GAP}{_DAY}|{_YEAR}{_DAY}")
_LONGEST_NAME = 100
_PARTNERS = {'"': '"', "'": "'", "(": ")", "[": "]", "{": "}", "<": ">", "/": "/"}
_NOT_A_DOT = ALL_TEXT - CharSet.of(".")


def find_slips(index: TreeIndex) -> Iterator[Slip]:
    for node in index.nodes:
        if isinstance(node, tree.Chars):
            yield from slips_in_class(index, node)
    yield from _group_typos(index)
    yield from _loose_branches(index)
    yield from _dots(index)
    yield from _loose_ends(index)
    yield from _repeated_captures(index)


def _group_typos(index: TreeIndex) -> Iterator[Slip]:
    """The groups that open with `(:?` where `(?:` was meant."""
    scanned = index.pattern.source.scanned
    if "(:?" not in scanned or not index.pattern.flavor.spellings.group.startswith("(?:"):
        return
    for node in index.nodes:
        if isinstance(node, tree.Group) and scanned.startswith("(:?", start := node.span.start):
            rest = scanned[start + 3 : node.span.end].replace("(:?", "").replace("(?:", "")
            # As in a time zone's `(:?\d\d)`, a table's `(:?-+:?)` or CSS's `(:?:)`.
            is_minutes = re.match(r"\(?(?:(?:\\d|\[0-9\])(?:\{2\}|\\d)|\[0-5\]|00)", rest)
            if not (is_minutes or ":?" in rest or rest.startswith((":", ")", "?", "+"))):
                span = Span(start, start + 3)
                edit = rewrite(index, EditKind.CHANGE, span, "(?:")._replace(is_slip=True)
                colon = index.node_at(Span(start + 1, start + 2))
                yield Slip(CauseKind.GROUP_TYPO, span, edit, (colon,), True, CharSet.of(":"))


def _loose_branches(index: TreeIndex) -> Iterator[Slip]:
    """Choices in which what was meant for all branches is in the outer ones alone."""
    top = index.pattern.tree
    while isinstance(top, tree.Group):
        top = top.body
    for choice in index.nodes:
        if isinstance(choice, tree.Choice) and choice.bars:
            edges = _loose_edges(index, choice)
            # Within a pattern, `(?:^a|b)` is a way to say "at the start, or after b".
            if all(edges) or (any(edges) and choice is top):
                edit = _into_its_group(index, choice, edges) or regrouped(index, choice, *edges)
                edit = edit._replace(is_slip=True)
                is_sure = choice is top and _is_surely_loose(index, choice)
                span = index.extents[choice]
                yield Slip(CauseKind.LOOSE_BRANCH, span, edit, (choice,), is_sure, edges=edges)


def _into_its_group(
    index: TreeIndex, choice: tree.Choice, edges: tuple[str, str]
) -> PatternEdit | None:
    r"""For `^51|(22|27)\d+$`, the edit to `^(51|22|27)\d+$`, and likewise at the other end.

    The bracket has slipped if the loose branches are just as long as the group's own.
    """
    if edges != ("^", "$"):
        return None
    first, last = choice.branches[0], choice.branches[-1]
    for own, group in ((last, last.children[0]), (first, first.children[-1])):
        if not (isinstance(group, tree.Group) and isinstance(group.body, tree.Choice)):
            continue
        width, others = group.width, [each for each in choice.branches if each is not own]
        is_alike = width.fewest == width.most and all(each.width == width for each in others)
        if not is_alike or own.width == width or any(each.captures for each in others):
            continue
        whole, inside = index.extents[choice], inside_of(index, group)
        if own is last:
            bracket, at = Span(group.span.start, inside.start), whole.start + 1
        else:
            bracket, at = Span(inside.end, group.span.end), whole.end - 1
        rewrites = (bracket, ""), (Span(at, at), index.pattern.source.excerpt(bracket))
        return regrouped(index, choice, *edges)._replace(rewrites=tuple(sorted(rewrites)))
    return None


def _loose_edges(index: TreeIndex, choice: tree.Choice) -> tuple[str, str]:
    """What opens only the first branch and closes only the last: anchors, quotes or brackets."""

    def edge(branch: tree.Node, side: int) -> str:
        items = branch.children if isinstance(branch, tree.Sequence) else ()
        is_single = len(items) > 1 and isinstance(items[side], tree.Chars | tree.Assertion)
        return index.text(items[side]) if is_single and items[side] in index.extents else ""

    first, last = ([edge(branch, side) for branch in choice.branches] for side in (0, -1))
    opener = first[0] if first.count(first[0]) == 1 else ""
    closer = last[-1] if last.count(last[-1]) == 1 else ""
    if opener == "^" or closer == "$":
        return "^" if opener == "^" else "", "$" if closer == "$" else ""
    is_pair = _PARTNERS.get(opener.lstrip("\\")) == closer.lstrip("\\")
    return (opener, closer) if is_pair else ("", "")


def _is_surely_loose(index: TreeIndex, choice: tree.Choice) -> bool:
    """Whether a choice such as `^a|b$` was surely meant to have its anchors on every branch."""
    if not all(branch in index.extents for branch in choice.branches):
        return False
    texts = [index.text(branch) for branch in choice.branches]
    starts, ends = texts[0].startswith("^"), bool(re.search(r"(?<!\\)\$\Z", texts[-1]))
    bare = [texts[0][starts:], *texts[1:-1], texts[-1][: len(texts[-1]) - ends]]
    anchors = sum(index.text(each) in ("^", "$") for each in index.assertions)
    is_list = all(re.fullmatch(r"[\w-]+", text) for text in bare)
    # `^\s+|\s+$` and its like trim both ends.
    trims = len(bare) == 2 and (
        bare[0].rstrip("+*") == bare[1].rstrip("+*")
        or not all(re.search(r"(?<!\\)\w|\\[dw]", text) for text in bare)
    )
    is_slip = (starts and ends and not trims) or (is_list and len(bare) > 2 and (starts or ends))
    return is_slip and anchors == starts + ends and all(bare)


def _dots(index: TreeIndex) -> Iterator[Slip]:
    """Dots with no repeat. Those in the name of a host or a file, or between digits, are sure."""
    scanned = index.pattern.source.scanned
    dots = {
        node.span.start: node
        for node in index.nodes
        if isinstance(node, tree.Chars) and node.span and scanned[slice(*node.span)] == "."
        if not isinstance(index.parents.get(node), tree.Repeat)
    }

    def slip(span: Span, inside: list[tree.Chars], *, is_sure: bool) -> Slip:
        rewrites = tuple((index.extents[node], r"\.") for node in inside)
        edit = PatternEdit(EditKind.ESCAPE, ".", r"\.", rewrites, is_slip=True)
        return Slip(CauseKind.ANY_CHARACTER, span, edit, tuple(inside), is_sure, _NOT_A_DOT)

    names: list[Span] = []
    for at in dots:
        before = _DIGITS_BEFORE.search(scanned, max(at - _LONGEST_NAME, 0), at)
        if before and (after := _DIGITS_AFTER.match(scanned, at + 1)):
            is_joined = names and names[-1].end > before.start()
            names.append(Span(names[-1].start if is_joined else before.start(), after.end()))
            continue
        name = _NAME_BEFORE.search(scanned, max(at - _LONGEST_NAME, 0), at)
        ending = _ENDING.match(scanned, at + 1)
        if name and ending and name[0][-1:] != ".":
            ends_the_name = scanned.startswith(("$", r"\Z", r"\z"), ending.end())
            if name[0] or (scanned[at - 1 : at] in "*+)]}" and ends_the_name):
                names.append(Span(name.start(), ending.end()))
    dates = [each.span() for each in _DATES.finditer(scanned)] if names else []
    names = [each for each in names if not any(each.start in range(*date) for date in dates)]
    named: set[tree.Chars] = set()
    for name_span in map(Span._make, dict(sorted(names)).items()):  # The longest from each start.
        if inside := [node for at, node in dots.items() if at in range(*name_span)]:
            named.update(inside)
            yield slip(name_span, inside, is_sure=True)
    for node in dots.values():
        if node not in named:
            yield slip(index.extents[node], [node], is_sure=False)


def _loose_ends(index: TreeIndex) -> Iterator[Slip]:
    """Each `$`, where it also holds before a final newline."""
    flavor = index.pattern.flavor
    if (strict := flavor.strict_end) and flavor.line_flag:
        for anchor in index.assertions:
            if index.text(anchor) == "$":
                edit = rewrite(index, EditKind.CHANGE, anchor.span, strict)._replace(is_slip=True)
                yield Slip(CauseKind.LOOSE_END, anchor.span, edit, (anchor,), is_sure=False)


def _repeated_captures(index: TreeIndex) -> Iterator[Slip]:
    r"""Groups such as `(\d)+`, which keep only the last character of a run."""
    pattern = index.pattern
    for group in pattern.groups.values():
        loop = index.parents.get(group)
        if not (isinstance(loop, tree.Repeat) and loop.span and loop.most is None):
            continue
        if any(isinstance(each, tree.Repeat) and each.most != 1 for each in index.around(loop)[1:]):
            continue  # Moving the bracket would still keep only the outer loop's last turn.
        # Of spaces, or of one sign, the last is as good as all.
        is_varied = isinstance(group.body, tree.Chars) and not index.literal(group.body)
        is_word = isinstance(group.body, tree.Chars) and group.body.chars & ASCII_WORD
        if not (is_varied and is_word) or group.captures & pattern.referenced:
            continue
        # A pattern for a whole string is mostly asked for its verdict alone.
        ends = (has_anchor(index, pattern.tree, at_start=side) for side in (True, False))
        is_sure = not (all(ends) or pattern.mode is Mode.FULLMATCH)
        edit = next(around_all_turns(index, group))._replace(is_slip=True)
        yield Slip(CauseKind.LAST_TURN, loop.span, edit, (group,), is_sure)

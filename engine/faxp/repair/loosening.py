"""The edits that let a subpattern match a substring, and those for the causes of a rejection."""

import re
from collections import defaultdict
from collections.abc import Iterator
from heapq import nlargest
from itertools import product

from faxp.automata.match.reach import Reach
from faxp.budget import UNLIMITED
from faxp.causes.cause import CauseKind, DetailedCause
from faxp.causes.parts import (
    Branches,
    Loop,
    Part,
    Run,
    Unit,
    Word,
    choices_in,
    is_edge_anchor,
    look_of,
)
from faxp.editing.edits import (
    EditKind,
    PatternEdit,
    added_flag,
    dropped_flag,
    insertion,
    rewrite,
)
from faxp.editing.search import Proposal
from faxp.errors import Span
from faxp.repair.branches import new_alternatives
from faxp.repair.class_widening import ClassWidener, as_run
from faxp.repair.insertions import insertions
from faxp.repair.mismatch import Mismatch
from faxp.repair.quantifiers import in_groups, other_counts, repeated, without_it
from faxp.repair.scoring import score_of_edits
from faxp.repair.syntax_mistakes import (
    for_a_metacharacter,
    for_ignored_spaces,
    mistyped_counts,
    numbers_in_a_class,
)
from faxp.repair.words import other_words
from faxp.settings import Mode
from faxp.syntax.charset import ASCII_WORD
from faxp.syntax.tree import Backreference, Repeat, walk
from faxp.syntax.tree_index import TreeIndex

_NAME = re.compile(r"\b[^\W\d][\w-]+")
_MOST_NAMES = 20
_MOST_COMBINED = 3  # Of the edits for each of several causes.
_MOST_REPEATED = 3  # Units.


def proposals_for(mismatch: Mismatch, lacked: str = "") -> Iterator[Proposal]:
    """The ways to let a subpattern match its substring. A class also gets `lacked` added."""
    for first, *others in _proposals(mismatch, lacked):
        yield [first.having(*mismatch.features), *others]


def _proposals(mismatch: Mismatch, lacked: str) -> Iterator[Proposal]:
    substring, unit = mismatch.substring, mismatch.unit
    if any(look_of(node) or isinstance(node, Backreference) for node in walk(mismatch.part.node)):
        return  # Each states a requirement, and to drop that is no repair.
    if not mismatch.part.units:
        edits = _for_extra_text(mismatch)
    elif not substring:
        edits = without_it(mismatch) if mismatch.part.node.width.most else _removal(mismatch)
    else:
        if run := as_run(unit):
            yield from _for_a_class(mismatch, run, lacked)
        edits = _for_other_text(mismatch)
    yield from ([edit] for edit in edits)


def _for_a_class(mismatch: Mismatch, run: Run, lacked: str) -> Iterator[Proposal]:
    count = len(mismatch.substring)
    missing = (char for char in mismatch.substring + lacked if ord(char) not in run.atom.chars)
    widenings, counts = [], []
    if lacked := "".join(dict.fromkeys(missing)):
        widenings = list(ClassWidener(mismatch, run, lacked).edits())
        if all(ord(char.swapcase()[0]) in run.atom.chars for char in lacked):
            widenings += _ignoring_case(mismatch.index, "flag: ignore case, for a class")
    if not run.fewest <= count <= (run.most or count):
        if mismatch.is_in_a_range:
            return  # More digits would let in numbers far beyond the range.
        counts = list(other_counts(mismatch, run, count))
    if lacked and counts:
        yield from ([edit] for edit in in_groups(mismatch, run))
        is_far_off = run.fewest == run.most and abs(count - run.fewest) > 3
        if not (run.words or is_far_off):
            yield from product(widenings[:1] + [each for each in widenings if each.flags], counts)
    else:
        yield from ([edit] for edit in widenings + counts)


def _ignoring_case(index: TreeIndex, feature: str) -> list[PatternEdit]:
    return [edit.having("flag: ignore case", feature) for edit in added_flag(index, "i")]


def _for_other_text(mismatch: Mismatch) -> Iterator[PatternEdit]:
    unit, node, substring = mismatch.unit, mismatch.part.node, mismatch.substring
    may_repeat = len(mismatch.part.units) <= _MOST_REPEATED and not isinstance(unit, Run | Word)
    if isinstance(unit, Loop):
        if count := _iterations(unit.body, substring):
            yield from other_counts(mismatch, unit, count)
    elif may_repeat and mismatch.matches(substring, Repeat(node, 2, None)):
        if unit or not node.captures:  # Else a group would keep only its last iteration.
            yield repeated(mismatch)
        return
    if choice := choices_in(mismatch.part):
        yield from new_alternatives(mismatch, choice)
    words = unit.words if unit else ()
    if substring not in words and substring.lower() in map(str.lower, words):
        yield from _ignoring_case(mismatch.index, "flag: ignore case, for a word")
    yield from other_words(mismatch)


def _iterations(body: Unit, text: str) -> int:
    """How many matches of a unit in a row make up a text; 0 if no number does."""
    reach, ends = Reach(text, UNLIMITED), 1
    for count in range(1, len(text) + 1):
        if not (ends := reach.after(body.node, ends)):
            break
        if ends >> len(text):
            return count
    return 0


def _removal(mismatch: Mismatch) -> Iterator[PatternEdit]:
    """The edit that removes an anchor or a word boundary."""
    if mismatch.unit and mismatch.written and "(" not in mismatch.written:
        is_anchor = is_edge_anchor(mismatch.unit.node)
        edit = mismatch.rewrite(EditKind.REMOVE, "")
        frees = _freed_class(mismatch, at_start=not mismatch.part.first)
        yield edit.having("remove an anchor" if is_anchor else "remove a word boundary", frees)


def _freed_class(mismatch: Mismatch, *, at_start: bool) -> str:
    """The feature of an edit after which a class at the pattern's end may match part of a field."""
    units = mismatch.part.alternative.units
    while True:
        wide = [unit for unit in units if unit.node.width.most]
        unit = (wide[0] if at_start else wide[-1]) if wide else None
        unit = unit.body if isinstance(unit, Loop) else unit
        if not isinstance(unit, Branches):
            break
        units = unit.alternatives[0].units
    is_a_class = isinstance(unit, Run) and not unit.words and unit.atom.chars & ASCII_WORD
    return "frees the end of a class" if is_a_class else ""


def _for_extra_text(mismatch: Mismatch) -> Iterator[PatternEdit]:
    index, substring = mismatch.index, mismatch.substring
    if substring.isspace():
        yield from (edit.having("flag: not verbose") for edit in dropped_flag(index, "x"))
    yield from insertions(mismatch)
    if mismatch.before and mismatch.after:
        return
    if "\n" in substring.strip("\n"):
        flags = added_flag(index, index.pattern.flavor.line_flag)
        yield from (edit.having("flag: multiline") for edit in flags)
    alternative, at, _ = mismatch.part
    is_prose = "remove an anchor: for several words" if len(substring.split()) > 2 else ""
    frees = _freed_class(mismatch, at_start=not mismatch.before)
    beside = alternative.units[at : at + 1] if mismatch.before else alternative.units[:at][-1:]
    for anchor in beside:
        if anchor.span and is_edge_anchor(anchor.node):
            edit = rewrite(index, EditKind.REMOVE, anchor.span, "")
            yield edit.having("remove an anchor", is_prose, frees)
    is_anchored = any(
        is_edge_anchor(unit.node) for unit in alternative.units[max(at - 1, 0) : at + 1]
    )
    if index.pattern.mode is not Mode.SEARCH and not is_anchored:
        function = index.pattern.flavor.functions.get("search", "search")
        edit = PatternEdit(EditKind.SEARCH, "", function, mode=Mode.SEARCH)
        is_a_sentence = len(mismatch.text.split()) > 2 and " " in substring
        is_likely = is_a_sentence and not (frees and index.pattern.groups)
        if is_likely or (index.pattern.mode is Mode.MATCH and not frees):
            yield edit.having("search", "search: likely")
            # This is for a file that has no way to change the mode.
            anything = insertion(EditKind.ALLOW, mismatch.span.start, ".*")
            yield anything.having("search", "search: by any text")
        else:
            yield edit.having("search", frees)


def loosenings(index: TreeIndex, text: str, causes: list[DetailedCause]) -> list[Proposal]:
    """The sets of edits that may fix all of a rejection's causes together, the best first."""
    lacked: defaultdict[Span, str] = defaultdict(str)
    for cause in causes:
        lacked[cause.span] += "".join(text[at] for at in cause.places)
    ways = [list(_for_a_cause(index, text, cause, lacked[cause.span])) for cause in causes]
    proposals: list[Proposal] = [[edit] for edit in mistyped_counts(index, text, causes)]
    proposals += ([edit] for edit in numbers_in_a_class(index))
    if len(ways) > 1:
        proposals += (way for way in ways[0] if way[0].flags or way[0].mode)
        ways = [nlargest(_MOST_COMBINED, some, key=score_of_edits) for some in ways]
    for combination in product(*ways) if ways else ():
        edits = {(edit.rewrites, edit.flags): edit for way in combination for edit in way}
        proposals.append(list(edits.values()))
    return sorted(proposals, key=score_of_edits, reverse=True)


def _for_a_cause(
    index: TreeIndex, text: str, cause: DetailedCause, lacked: str
) -> Iterator[Proposal]:
    if cause.part is None:
        return
    part, (start, end) = cause.part, cause.text_span
    if cause.kind is CauseKind.CLASS_LACKS:
        start, end = cause.extent
    elif cause.kind is CauseKind.ANCHORED:
        at = part.last if start == 0 and part.first == 0 and part.last <= 1 else part.first
        part = Part(part.alternative, at, at)
    mismatch = Mismatch(index, text, part, start, end)
    if cause.kind is CauseKind.UNESCAPED and cause.places:
        yield from ([edit] for edit in for_ignored_spaces(mismatch))
        return
    if cause.kind is CauseKind.UNESCAPED:
        yield from ([edit] for edit in for_a_metacharacter(mismatch))
        return
    yield from proposals_for(mismatch, lacked if cause.kind is CauseKind.CLASS_LACKS else "")
    # Of the name that a search starts with, the cause has only one of several readings.
    is_first = not mismatch.is_bound(at_start=True) and mismatch.is_bound(at_start=False)
    if is_first and cause.kind is not CauseKind.CASE and _NAME.fullmatch(mismatch.substring):
        for name in list(_NAME.finditer(text))[-_MOST_NAMES:]:
            if name.span() != (start, end):
                for first, *_ in proposals_for(Mismatch(index, text, part, *name.span())):
                    yield [first.having("another name")]

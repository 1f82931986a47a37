"""The causes of a rejection: the holes of the cheapest alignment, named and proved."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from faxp import limits
from faxp.automata.match.reach import Reach, is_regular, units_of
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.causes import costs
from faxp.causes.alignment import Aligner
from faxp.causes.cause import CauseKind, DetailedCause
from faxp.causes.costs import PartCosts, literal_gain
from faxp.causes.front import Hole, HoleKind, Way
from faxp.causes.ignored_spaces import ignored_spaces
from faxp.causes.lookarounds import GuardReader
from faxp.causes.parts import (
    Alternative,
    Branches,
    Guard,
    Loop,
    Part,
    Run,
    Unit,
    UnitCutter,
    Word,
    choices_in,
    is_bare_dot,
    is_edge_anchor,
    leading_words,
    with_its_brackets,
)
from faxp.causes.proof import Claim, Prover
from faxp.causes.suspects import Suspect, hole_for
from faxp.errors import LimitError, Span
from faxp.results.finder import Finder
from faxp.settings import Mode
from faxp.syntax.charset import DIGIT, CharSet
from faxp.syntax.pattern import Pattern
from faxp.syntax.tree import Backreference, Chars, Repeat
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, as_text

# A string is near a match if the pattern explains this share of it, or this many characters.
_NEAR_SHARE, _NEAR_LENGTH = 0.3, 8
_CLOSERS = [(char,) for char in "\"'`)]}>"]
_WORD_SO_FAR = re.compile(r"\w[\w-]*(?:\(\w*)?\Z")


def find_causes(pattern: Pattern, text: Text, budget: Budget) -> list[DetailedCause]:
    """The causes in the order of the string; none if it matches, or if no match is near."""
    return nearest_causes([pattern], text, budget)[1]


def nearest_causes(
    patterns: Sequence[Pattern], text: Text, budget: Budget
) -> tuple[int, list[DetailedCause]]:
    """Which of several patterns is nearest to a string, and its causes."""
    if len(text) > limits.MAX_ALIGNED_STRING:
        raise LimitError(f"causes are sought in up to {limits.MAX_ALIGNED_STRING:,} characters")
    found = [with_room(_CauseFinder(pattern, text, budget).causes) for pattern in patterns]
    nearest = min(range(len(found)), key=lambda at: found[at][0])
    return nearest, found[nearest][1]


def causes_among(
    pattern: Pattern, text: Text, suspects: Sequence[Suspect], budget: Budget
) -> list[DetailedCause]:
    """The causes that can be proved at the places that a repair edits; else none."""
    return with_room(lambda: _CauseFinder(pattern, text, budget).causes_among(suspects))


class _CauseFinder:
    def __init__(self, pattern: Pattern, text: Text, budget: Budget) -> None:
        self._pattern, self._budget, self._index = pattern, budget, TreeIndex(pattern, budget)
        self._string = units_of(pattern, text)
        self._text = self._string.scanned
        self._reach = Reach(self._text, budget)
        self._prover = Prover(self._index, self._reach, budget)
        self._ignored_spaces: list[int] = []  # In the string, for a hole of the kind `SPACES`.

    def causes(self) -> tuple[float, list[DetailedCause]]:
        """The cost of the cheapest alignment, and its causes."""
        if self._prover.matches([]):
            return math.inf, []
        for whole_atomics in (False, True) if self._pattern.has_atomic else (False,):
            root = UnitCutter(self._index, whole_atomics=whole_atomics).alternative(
                self._pattern.tree
            )
            if spaced := ignored_spaces(self._index, root, self._string.text, self._budget):
                hole, self._ignored_spaces = spaced
                if causes := self._proved_causes([hole], root):
                    return costs.INVISIBLE - literal_gain(self._text[hole.start : hole.end]), causes
            aligner = Aligner(self._pattern, root, self._reach, self._budget)
            way = aligner.cheapest(is_regular=self._prover.is_regular)
            causes = self._causes_along(way, root)
            is_near = bool(causes) and self._is_near(causes, root)
            # Text that only a guard rules out is there, and must not be called absent.
            if not is_near or any(cause.is_all_of(self._pattern) for cause in causes):
                guarded = aligner.cheapest_past_guards
                if guarded and (failed := self._causes_along(guarded, root)):
                    return guarded[0], failed
            if way and is_near:
                return way[0], causes
            if causes:
                return math.inf, self._outside_a_match(root)
        return math.inf, []

    def causes_among(self, suspects: Sequence[Suspect]) -> list[DetailedCause]:
        root = UnitCutter(self._index).alternative(self._pattern.tree)
        holes = (hole_for(each, root, self._pattern.source, self._text) for each in suspects)
        return self._proved_causes((hole for hole in holes if hole and hole.part.span), root)

    def _causes_along(self, way: Way | None, root: Alternative) -> list[DetailedCause]:
        """The causes for a way's holes, in the best form that can be proved."""
        if not way:
            return []
        found = tuple(_joined(way[1]))
        settled = tuple(self._settled(hole, root) for hole in found)
        meant = tuple(self._without_a_stand_in(hole, root) for hole in settled)
        for holes in dict.fromkeys((meant, settled, found)):
            if causes := self._proved_causes(holes, root):
                return causes
        return []

    def _outside_a_match(self, root: Alternative) -> list[DetailedCause]:
        """The text around a match that a search would find, as causes; none if it finds none."""
        if self._pattern.mode is Mode.SEARCH:
            return []
        searching = replace(self._pattern, mode=Mode.SEARCH)
        found = Finder(searching, self._string.text, self._budget).first(0)
        start, end = found.groups[0] if found else (0, 0)
        if start == end:
            return []
        last = len(root.units)
        holes = Hole(Part(root, 0, 0), 0, start), Hole(Part(root, last, last), end, len(self._text))
        return self._proved_causes((hole for hole in holes if hole.start < hole.end), root)

    def _proved_causes(self, holes: Iterable[Hole], root: Alternative) -> list[DetailedCause]:
        """The causes for a minimal set of these holes that lets the string match; none if there is
        no such set."""
        named: dict[Claim, DetailedCause] = {}
        for hole in sorted(holes, key=lambda hole: hole.kind is not HoleKind.UNSURE):
            claim, cause = self._claim_and_cause(hole, root)
            if earlier := named.get(claim):  # One cause covers each place where a class fails.
                cause = replace(
                    earlier,
                    places=earlier.places + cause.places,
                    again=(*earlier.again, cause.extent),
                )
            named[claim] = cause
        needed = self._prover.needed(list(named)) or []
        detailed = (self._with_details(named[claim], claim, needed) for claim in needed)
        causes = sorted(detailed, key=lambda c: (c.text_span, c.span))
        spans = sorted({cause.span for cause in causes})
        return [] if any(one.end > other.start for one, other in pairwise(spans)) else causes

    def _with_details(
        self, cause: DetailedCause, claim: Claim, claims: list[Claim]
    ) -> DetailedCause:
        """A proved cause, with how its guard fails or what its backreference has to repeat."""
        if len(claim.part.units) != 1:
            return cause
        unit, string = claim.part.units[0], self._string
        if isinstance(unit.node, Backreference):
            return replace(cause, captured=self._captured(unit.node, claims))
        if not isinstance(unit, Guard):
            return cause
        reader = GuardReader(self._index, self._reach, self._budget)
        if is_regular(unit.node):
            positions = [string.scanned_offset(at.start) for at in (cause.extent, *cause.again)]
            failure, places = reader.failure(claim.part, positions)
        else:
            others = [other for other in claims if other is not claim]
            failure, places, at = reader.probed_failure(unit, self._prover, others, string.text)
            if at is not None:
                where = string.locate(Span(at, at))
                cause = replace(cause, text_span=where, extent=where)
        return replace(cause, guard=failure, places=self._located(places))

    def _captured(self, reference: Backreference, claims: list[Claim]) -> str:
        """The text that a backreference has to repeat; empty if that can vary within a match."""
        number = reference.numbers[0]
        group = self._pattern.groups.get(number)
        if len(reference.numbers) > 1 or not group or self._pattern.uncertain >> number & 1:
            return ""
        is_repeated = any(isinstance(n, Repeat) and n.most != 1 for n in self._index.around(group))
        if is_repeated or group.span.end > reference.span.start:
            return ""
        finder = Finder(self._prover.relaxed(claims), self._string.text, self._budget)
        found = finder.first(0)
        if not found or number not in found.groups:
            return ""
        return as_text(finder.stretch(*found.groups[number]))

    def _located(self, places: Iterable[int]) -> tuple[int, ...]:
        """Positions in the engine's units, as positions of the string's characters."""
        return tuple(dict.fromkeys(self._string.locate(Span(at, at + 1)).start for at in places))

    def _settled(self, hole: Hole, root: Alternative) -> Hole:
        """A hole with the stretch that a person would name, where several would do."""
        (alternative, first, last), start, end, kind = hole
        text, before = self._text, alternative.units[first - 1] if first else None
        if first == last and (whole := self._as_one_class(root)):
            return whole
        if kind is HoleKind.ANY and (digit := self._as_a_last_digit(hole)):
            return digit
        if start == end and (closer := self._as_a_closer(hole, root)):
            return closer
        if kind is HoleKind.ANY and (part := _only_class(hole.part)):
            run = part.units[0]
            assert isinstance(run, Run)
            if (
                run.fewest <= end - start <= (run.most or 0)
                and 0 < end - start < 3
                and not run.words
            ):
                return Hole(part, start, end, HoleKind.CLASS)
        if first == last and _is_optional_space(before) and text[start - 1 : start].isspace():
            # In `a\s*$` against `a b`, the space belongs to the extra text.
            return Hole(
                Part(alternative, first - 1, first - 1), len(text[:start].rstrip(" \t")), end
            )
        if kind is not HoleKind.ANY or start == end or first == last or alternative is not root:
            return hole
        if self._pattern.mode is not Mode.SEARCH or any(
            u.node.width.most for u in alternative.units[:first]
        ):
            return hole
        units = hole.part.units
        if last == len(alternative.units) and first == 0 and len(text.split()) > 3:
            # The whole pattern against one word of many, and nothing to say which.
            costs = PartCosts(units, "", is_last=False)
            if costs.shared(text[start:end]) < 3:
                return hole._replace(start=len(text), end=len(text))
        word = _WORD_SO_FAR.search(text, max(start - 40, 0), start)
        is_name = any(each[:1].isalpha() for each in units[0].words)
        is_name &= first == 0 or text[start] == "-"
        return hole._replace(start=word.start()) if word and is_name else hole

    def _as_a_last_digit(self, hole: Hole) -> Hole | None:
        """The class that leaves a number out of the middle of a range, as `1[1-9]` does 10."""
        choice, digits = choices_in(hole.part), self._text[hole.start : hole.end]
        if not (choice and re.fullmatch("[0-9]{2,9}", digits)):
            return None

        def is_accepted(number: int) -> bool:
            spellings = {str(number), str(number).zfill(len(digits))}
            return any(
                Reach(each, self._budget).after(choice.node, 1) >> len(each) for each in spellings
            )

        for branch in choice.alternatives:
            last = len(branch.units) - 1
            run = branch.units[last] if last > 0 else None
            if not (isinstance(run, Run) and run.span and run.most == 1) or run.words:
                continue
            ends = self._reach.after(Part(branch, 0, last).node, 1 << hole.start)
            if ends >> (hole.end - 1) & 1 and run.atom.chars & DIGIT:
                number = int(digits)
                below, above = range(max(number - 10, 0), number), range(number + 1, number + 11)
                if any(map(is_accepted, below)) and any(map(is_accepted, above)):
                    part = Part(branch, last, last + 1)
                    return Hole(part, hole.end - 1, hole.end, HoleKind.CLASS)
                return None
        return None

    def _as_a_closer(self, hole: Hole, root: Alternative) -> Hole | None:
        """A missing quote or bracket that ends the pattern, put after all that it would enclose."""
        (alternative, first, last), start, _, _ = hole
        units = alternative.units
        if alternative is not root or not 1 < first == len(units) - 1 == last - 1:
            return None
        is_closer = isinstance(units[first].node, Backreference) or units[first].words in _CLOSERS
        inside = _only_class(Part(alternative, first - 1, first))
        run = inside.units[0] if inside else None
        if not (is_closer and isinstance(run, Run) and run.most is None):
            return None
        end = self._reach.after(Repeat(run.atom, 0, None), 1 << start).bit_length() - 1
        return hole._replace(start=end, end=end)

    def _without_a_stand_in(self, hole: Hole, root: Alternative) -> Hole:
        """A missing part, where the alignment lets it take a letter off the word beside it.

        So does the dot of `www.` in `example`, and the `\\d` of `\\w*\\d` in `beta`.
        """
        (alternative, first, last), start, end, kind = hole
        text, units = self._text, alternative.units
        if start == end and last == first + 1 and isinstance(units[first], Word):
            if last < len(units) and is_bare_dot(self._index, units[last]):
                return (
                    hole._replace(part=Part(alternative, first, last + 1))
                    if text[end : end + 1].isalnum()
                    else hole
                )
            if first and is_bare_dot(self._index, units[first - 1]) and text[start - 1].isalnum():
                return hole._replace(part=Part(alternative, first - 1, last))
        run = units[first] if kind is HoleKind.CLASS else None
        if isinstance(run, Run) and run.span and not text[end : end + 1].isalnum():
            stretch, before = CharSet.of(text[start:end]), self._run_before(run.span.start)
            is_its_own = stretch & run.atom.chars or not text[start - 1 : end].isalnum()
            if before and not is_its_own and not stretch - before:
                return Hole(with_its_brackets(root, hole.part), end, end)
        return hole

    def _run_before(self, offset: int) -> CharSet | None:
        """What the open repeat that ends at an offset reads, brackets aside."""
        end = len(
            re.sub(r"(?:[()]|(?<=\()\?(?::|P?<\w+>))+\Z", "", self._pattern.source.scanned[:offset])
        )
        for node in self._index.nodes:
            if (
                isinstance(node, Repeat)
                and node.most is None
                and node.span
                and node.span.end == end
            ):
                return node.body.chars if isinstance(node.body, Chars) else None
        return None

    def _as_one_class(self, root: Alternative) -> Hole | None:
        """Where the pattern is one repeated class, text beside its match is text that it lacks."""
        reading = [at for at, unit in enumerate(root.units) if unit.node.width.most]
        part = _only_class(Part(root, reading[0], reading[0] + 1)) if len(reading) == 1 else None
        run, text = part.units[0] if part else None, self._text
        if not (part and isinstance(run, Run) and run.most is None and run.span):
            return None
        taken = self._reach.takes(run.atom.chars).bit_count()
        is_mostly = len(text) > taken >= max(len(text) / 2, run.fewest) and text[-1] not in "\r\n"
        return Hole(part, 0, len(text), HoleKind.CLASS) if is_mostly else None

    def _claim_and_cause(self, hole: Hole, root: Alternative) -> tuple[Claim, DetailedCause]:
        """A hole as a claim to prove, and as the cause to tell."""
        part, start, end, _ = hole
        stretch, units = self._text[start:end], part.units
        kind, atom, places, count = self._cause_kind(hole), None, [], 0
        if kind is CauseKind.NO_PLACE and (anchor := self._anchor_beside(hole)):
            kind, part = CauseKind.ANCHORED, anchor
        elif kind is CauseKind.NO_PLACE and self._is_outside(hole, root):
            kind = CauseKind.ANCHORED
        span, extent = part.span, Span(start, end)
        assert span is not None
        if hole.kind is HoleKind.SPACES:
            places = self._ignored_spaces
        if kind is CauseKind.COUNT:
            count = self._count_turns(units[0], start, end)
        if kind is CauseKind.CLASS_LACKS and isinstance(run := units[0], Run):
            places = [at for at in range(start, end) if ord(self._text[at]) not in run.atom.chars]
            if (lacked := self._lacked(run, places, end - start)) and run.atom.span:
                atom, span, (start, end) = run.atom, run.atom.span, lacked
                stretch = self._text[start:end]
        locate, source = self._string.locate, self._pattern.source
        spans = source.locate(span), locate(Span(start, end))
        cause = DetailedCause(
            *spans,
            kind,
            span,
            source.excerpt(span),
            part,
            locate(extent),
            self._located(places),
            count=count,
        )
        return Claim(part, stretch, atom), cause

    def _lacked(self, run: Run, places: list[int], length: int) -> Span | None:
        """The one character, or the one run of them, that is all that a class lacks."""
        lacked, first, last = {self._text[at] for at in places}, places[0], places[-1]
        if len(run.items) > 1:
            return None
        if len(lacked) == 1 and not _is_surrogate(*lacked) and last - first != len(places) - 1:
            return Span(first, first + 1)
        is_one_run = last - first == len(places) - 1 and length - (last - first) >= run.fewest
        return Span(first, last + 1) if is_one_run else None

    def _cause_kind(self, hole: Hole) -> CauseKind:
        stretch, units, span = self._text[hole.start : hole.end], hole.part.units, hole.part.span
        if not units:
            return CauseKind.NO_PLACE
        if hole.kind is HoleKind.GUARD:
            return CauseKind.ASSERTION
        written = self._pattern.source.scanned[slice(*span or (0, 0))]
        if hole.kind in (HoleKind.BRACKETS, HoleKind.SPACES) or stretch == written:
            return CauseKind.UNESCAPED
        if hole.kind is HoleKind.COUNT:
            return CauseKind.COUNT
        if not hole.part.node.width.most and not stretch:
            return CauseKind.ASSERTION
        if not stretch:
            return CauseKind.MISSING
        if hole.kind is HoleKind.CLASS and isinstance(units[0], Run):
            return CauseKind.CLASS_LACKS
        words, is_plain = leading_words(units)
        if (
            stretch.lower() in map(str.lower, words)
            and stretch not in words
            and (is_plain or len(units) == 1)
        ):
            return CauseKind.CASE
        return CauseKind.NOT_A_CHOICE if choices_in(hole.part) else CauseKind.OTHER_TEXT

    def _anchor_beside(self, hole: Hole) -> Part | None:
        """The anchor that forbids extra text at the string's start or end."""
        (alternative, at, _), start, end, _ = hole
        units = alternative.units
        if start == 0 and at and is_edge_anchor(units[at - 1].node):
            return Part(alternative, at - 1, at)
        last = next((n for n in range(at, len(units)) if not units[n].node.is_optional), None)
        if end == len(self._text) and last is not None and is_edge_anchor(units[last].node):
            return Part(alternative, at, last + 1) if last - at < 2 else None
        return None

    def _is_outside(self, hole: Hole, root: Alternative) -> bool:
        """Whether extra text stands before or after all of the match, where the mode forbids it."""
        (alternative, at, _), start, end, _ = hole
        is_top = alternative is root or alternative.holder in root.holder.children
        is_last = all(unit.node.is_optional for unit in alternative.units[at:])
        is_edge = (at, start) == (0, 0) or (is_last and end == len(self._text))
        return is_top and is_edge and self._pattern.mode is not Mode.SEARCH

    def _count_turns(self, unit: Unit, start: int, end: int) -> int:
        if not isinstance(unit, Loop):
            return end - start
        ends = accumulate(
            range(end - start),
            lambda at, _: self._reach.after(unit.body.node, at),
            initial=1 << start,
        )
        return next((turn for turn, at in enumerate(ends) if at >> end & 1), 0)

    def _is_near(self, causes: list[DetailedCause], root: Alternative) -> bool:
        """Whether enough of the pattern is left to match for the causes to mean something."""
        causes = [cause for cause in causes if not cause.guard]
        if not causes:
            return True
        blamed = {unit for c in causes if c.part and c.kind in _UNREAD for unit in c.part.units}
        needed = root.holder.width.fewest
        lost = sum(unit.node.width.fewest for unit in blamed)
        astray = sum(
            len(c.places) or c.text_span.end - c.text_span.start
            for c in causes
            if c.kind in (*_UNREAD, CauseKind.CLASS_LACKS, CauseKind.NO_PLACE)
        )
        lost += sum(len(c.places) for c in causes)
        if len(causes) == 1:  # One word, or one unit, is worth naming even if it is all there is.
            is_word = len(self._text[slice(*causes[0].extent)].split()) <= 1
            if (is_word and len(blamed) <= 1) or (len(blamed) == 1 and next(iter(blamed)).words):
                return True
        kept = max(needed - lost, len(self._text) - astray if self._is_anchored() else 0)
        return kept >= min(_NEAR_LENGTH, _NEAR_SHARE * (kept + max(lost, astray))) and (
            kept > 0 or not lost
        )

    def _is_anchored(self) -> bool:
        return self._pattern.mode is Mode.FULLMATCH or any(
            is_edge_anchor(n) for n in self._index.assertions
        )


_UNREAD = (CauseKind.OTHER_TEXT, CauseKind.NOT_A_CHOICE, CauseKind.MISSING)


def _only_class(part: Part) -> Part | None:
    """The class that a part is, inside any brackets."""
    while (
        len(part.units) == 1
        and isinstance(unit := part.units[0], Branches)
        and not unit.alternatives[1:]
    ):
        part = Part(unit.alternatives[0], 0, len(unit.alternatives[0].units))
    return part if len(part.units) == 1 and isinstance(part.units[0], Run) else None


def _joined(holes: Iterable[Hole]) -> list[Hole]:
    """The holes, with those that touch in both the pattern and the string made one."""
    joined: list[Hole] = []
    for hole in holes:
        last = joined[-1] if joined else None
        if (
            last
            and (last.part.alternative, last.part.last, last.end)
            == (hole.part.alternative, hole.part.first, hole.start)
            and last.kind is hole.kind is HoleKind.ANY
        ):
            joined[-1] = last._replace(part=last.part._replace(last=hole.part.last), end=hole.end)
        else:
            joined.append(hole)
    return joined


def _is_surrogate(char: str) -> bool:
    return "\ud800" <= char <= "\udfff"


def _is_optional_space(unit: Unit | None) -> bool:
    if not (isinstance(unit, Run) and unit.span) or unit.fewest:
        return False
    return 0x20 in unit.atom.chars and 0x61 not in unit.atom.chars

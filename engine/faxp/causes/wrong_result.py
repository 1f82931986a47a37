"""Why a group, or a match, is not the one that a test states.

If some way through the pattern gives the wanted text, the cause is the first decision at which the
engine's own path parts from it. If none does, the cause is that of a rejection: see `marking`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from faxp.automata.match.reach import units_of
from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.causes.cause import CauseKind
from faxp.causes.marking import Rejection, rejection_of
from faxp.causes.parts import first_prefix
from faxp.causes.unwanted.contrast import turns_of
from faxp.causes.unwanted.edges import step_at
from faxp.errors import Span
from faxp.results.expected import ALL, Difference, Expected, differences
from faxp.results.finder import Finder
from faxp.results.path import Path, Tracer, Visit
from faxp.syntax.tree import Chars, Choice, Group, Repeat, Sequence
from faxp.text import Text, as_text

_MOST_PLACES = 200  # Of the wanted text in the string, among which the nearest is chosen.


@dataclass
class WrongResult:
    """`part` is in the scanned pattern, and `stretch` and `place` in the engine's units."""

    kind: CauseKind
    difference: Difference
    tracer: Tracer
    finder: Finder
    path: Path | None
    part: Span | None = None
    stretch: Span | None = None  # What the part reads, or would have to.
    place: Span | None = None  # Of the wanted text.
    # For a decision: the visit at which it is made, the same on the wanted path, and that path.
    visit: Visit | None = None
    rival: Visit | None = None
    wanted_path: Path | None = None
    rejection: Rejection | None = None
    other_number: int = 0  # The group that has the wanted text.

    @property
    def is_cut_short(self) -> bool:
        """Whether a repeat stops at its upper bound, where the result should be longer."""
        visit, (_, wanted, got, *_) = self.visit, self.difference
        if not (visit and isinstance(visit.node, Repeat) and wanted and got):
            return False
        return 1 < turns_of(visit) == visit.node.most and len(wanted) > len(got)

    @property
    def early_stop(self) -> Chars | None:
        """The class after a lazy repeat, if it ends that by another character than is wanted."""
        path, visit, rival = self.path, self.visit, self.rival
        if not (self.kind is CauseKind.LAZY and path and visit and rival):
            return None
        step = step_at(path, visit.end)
        if not (step and step.atom and not step.is_run and rival.end < len(path.text)):
            return None
        own, wanted = path.text[visit.end], path.text[rival.end]
        return step.atom if own != wanted and ord(wanted) in step.atom.chars else None

    @property
    def hiding_branch(self) -> int | None:
        """The first branch of a group's choice that reads a start of the wanted text."""
        choice = self.rejection.pattern.tree if self.rejection else None
        branches = choice.branches if isinstance(choice, Choice) else ()
        return first_prefix(branches, as_text(self.difference.wanted or ""))


def explain_results(
    tracer: Tracer, finder: Finder, expected: Expected, budget: Budget
) -> Iterator[WrongResult]:
    """The accounts of a string's differing results, the likeliest first; none if none differs."""
    if differing := list(differences(finder, expected)):
        yield from _ResultExplainer(tracer, finder, expected, differing, budget).accounts()


class _ResultExplainer:
    def __init__(
        self,
        tracer: Tracer,
        finder: Finder,
        expected: Expected,
        differing: list[Difference],
        budget: Budget,
    ) -> None:
        self._tracer, self._index, self._finder, self._budget = tracer, tracer.index, finder, budget
        self._expected, self._differing = expected, differing
        first = differing[0]
        earlier = islice(finder.each(), first.ordinal)
        self._earlier = [found.groups[0] for found in earlier]
        self._start = self._earlier[-1].end if self._earlier else 0
        # After an empty match, the next one cannot be the same again.
        is_again = first.found and self._earlier and self._earlier[-1].start == self._start
        start = first.found.groups[0].start if first.found and is_again else self._start
        self._path = self._path_from(start) if first.found else None

    def _path_from(self, start: int, wanted: dict[int, Text | None] | None = None) -> Path | None:
        """The engine's path from a position; with `wanted`, the first that gives those groups."""
        return self._tracer.path(self._finder.text, self._budget, start, wanted)

    def _wrong_result(
        self, kind: CauseKind, difference: Difference, *more: Any, **named: Any
    ) -> WrongResult:
        return WrongResult(kind, difference, self._tracer, self._finder, self._path, *more, **named)

    def accounts(self) -> Iterator[WrongResult]:
        """The ways to explain the first result that differs, the likeliest first."""
        first = self._differing[0]
        own = [each for each in self._differing if each.key != ALL] if first.key != ALL else [first]
        texts = [each for each in own if each.wanted is not None and each.number is not None]
        is_absent = any(not self._places(each) for each in texts)
        if is_absent or first.number is None or (first.key == ALL and first.wanted is None):
            worst = next((each for each in texts if not self._places(each)), first)
            yield self._wrong_result(CauseKind.RESULT, worst)
            return
        if wanted_path := self._path_from(self._start, self._wanted_groups(first)):
            yield self._decision(first, wanted_path)
            return
        yield from self._other_number(first)
        yield from self._other_quote(first)
        impossible = [
            d for d in texts if not self._path_from(self._start, {d.number or 0: d.wanted})
        ]
        # An outer group cannot read what an inner one cannot.
        for difference in sorted(impossible, key=self._group_length)[:1]:
            place = self._places(difference)[0]
            yield from self._other_brackets(difference, place)
            yield self._as_rejection(difference, place)
        if not impossible:  # Each could be had, though not all at once.
            alone = self._path_from(self._start, {first.number: first.wanted})
            yield (
                self._decision(first, alone)
                if alone
                else self._wrong_result(CauseKind.RESULT, first)
            )

    def _wanted_groups(self, first: Difference) -> dict[int, Text | None]:
        if first.key == ALL or first.found is None:
            return {0: first.wanted}
        stated = (
            (self._finder.number(key, first.found), text) for key, text in self._expected.items()
        )
        return {n: text for n, text in stated if n is not None and not isinstance(text, tuple)}

    def _group(self, difference: Difference) -> Group | None:
        return self._index.pattern.groups.get(difference.number or 0)

    def _group_length(self, difference: Difference) -> float:
        group = self._group(difference)
        return group.span.end - group.span.start if group else math.inf

    def _places(self, difference: Difference) -> list[Span]:
        """Where the wanted text stands, the nearest to what the group reads now first."""
        sought = units_of(self._index.pattern, difference.wanted or "").scanned
        units, places = self._finder.units, list[Span]()
        groups = self._path.groups if self._path else {}
        now = groups.get(difference.number or 0) or Span(*[groups[0].end if groups else 0] * 2)
        at = max(units.rfind(sought, 0, max(now.start - _MOST_PLACES, 0)), 0) - 1
        while len(places) < _MOST_PLACES and (at := units.find(sought, at + 1)) >= 0:
            places.append(Span(at, at + len(sought)))
        return sorted(
            places,
            key=lambda place: (
                place in self._earlier,
                min(abs(place.start - now.start), abs(place.end - now.end)),
            ),
        )

    def _decision(self, difference: Difference, wanted_path: Path) -> WrongResult:
        """The wrong result as the first decision at which the engine's path leaves the wanted
        one."""
        path = self._path
        place = wanted_path.groups.get(difference.number or 0)
        found = self._wrong_result(
            CauseKind.RESULT, difference, place=place, wanted_path=wanted_path
        )
        if path is None:
            return found
        own, other = path.visits[0], wanted_path.visits[0]
        if own.start < other.start:
            found.kind, found.stretch = CauseKind.EARLIER_MATCH, path.match
            found.part = self._index.extents.get(own.node)
            return found
        found.visit, found.rival = with_room(lambda: _parting(own, other)) or (None, None)
        if found.visit and isinstance(node := found.visit.node, Repeat):
            found.kind = CauseKind.LAZY if node.lazy else CauseKind.GREEDY
            found.part, found.stretch = node.span, found.visit.stretch
        elif found.visit and isinstance(node := found.visit.node, Choice) and node.bars:
            taken = node.branches.index(found.visit.children[0].node)
            found.kind, found.stretch = CauseKind.BRANCH_ORDER, found.visit.stretch
            found.part = self._index.branch_span(node, taken)
        return found

    def _other_number(self, difference: Difference) -> Iterator[WrongResult]:
        """A wrong result of numbering, if each wanted text is in a group whose number is off by the
        same amount."""
        found, groups = difference.found, self._index.pattern.groups
        wanted = {d.key: d.wanted for d in self._differing if isinstance(d.key, int) and d.key}
        if not (found and difference.key in wanted and difference.wanted is not None):
            return
        for shift in (1, -1, 2, -2):
            is_there = all(
                number + shift in groups and self._finder.group(found, number + shift) == text
                for number, text in wanted.items()
            )
            number = (difference.number or 0) + shift
            if is_there and (number in wanted or number not in self._expected):
                part, stretch = groups[number].span, found.groups[number]
                yield self._wrong_result(
                    CauseKind.NUMBERING, difference, part, stretch, other_number=number
                )
                return

    def _other_quote(self, difference: Difference) -> Iterator[WrongResult]:
        """A group that captures a quote, as the optional quote before it is of the other type."""
        path, got = self._path, as_text(difference.got or "")
        span = path.groups.get(difference.number or -1) if path else None
        if not (path and span and got[:1] in ("'", '"')):
            return
        if got.strip(got[0]) == as_text(difference.wanted or ""):
            for visit in path.visits:
                is_skipped = (
                    isinstance(visit.node, Repeat) and visit.start == visit.end == span.start
                )
                quote = self._index.literal(visit.node.children[0]) if is_skipped else ""
                if quote in ("'", '"') and quote != got[0]:
                    part, stretch = (
                        self._index.extents[visit.node],
                        Span(span.start, span.start + 1),
                    )
                    yield self._wrong_result(CauseKind.OTHER_QUOTE, difference, part, stretch)
                    return

    def _other_brackets(self, difference: Difference, place: Span) -> Iterator[WrongResult]:
        """A wrong result of brackets, if parts in and beside the group do read the wanted text."""
        group = self._group(difference)
        visits = self._path.by_node.get(group, []) if self._path and group else []
        if not (group and visits):
            return
        visit = visits[-1]
        for loop in visit.around():
            if isinstance(loop.node, Repeat) and loop.stretch == place and loop.children[1:]:
                yield self._wrong_result(
                    CauseKind.LAST_TURN, difference, loop.node.span, place, visit=loop
                )
                return
        beside = (
            visit.parent.children
            if visit.parent and isinstance(visit.parent.node, Sequence)
            else []
        )
        inside = visit.children[0].children if isinstance(group.body, Sequence) else []
        bounds = {at for each in (visit, *beside, *inside) for at in each.stretch}
        if bounds.issuperset(place) and place.start <= visit.end and visit.start <= place.end:
            yield self._wrong_result(
                CauseKind.BRACKET, difference, group.span, visit.stretch, place, visit
            )

    def _as_rejection(self, difference: Difference, place: Span) -> WrongResult:
        """The wrong result for a group that cannot read the wanted text at all."""
        number, group = difference.number or 0, self._group(difference)
        rejection = rejection_of(self._index, self._finder, number, place, self._budget)
        part = group.span if group else None
        found = self._wrong_result(
            CauseKind.RESULT, difference, part, place, place, rejection=rejection
        )
        if rejection is None:
            return found
        body, cause = rejection.pattern.tree, next(iter(rejection.causes), None)
        # A class that is repeated is meant to read more than is listed; a branch is not.
        is_open = cause and cause.part and cause.part.node.width.most == math.inf
        if rejection.is_inside and isinstance(body, Choice) and body.bars and not is_open:
            found.kind, found.part = CauseKind.NOT_A_CHOICE, self._index.extents.get(body)
        elif cause:
            offset = self._finder.source.locate(place).start if rejection.is_inside else 0
            start, end = (self._finder.source.scanned_offset(at + offset) for at in cause.text_span)
            found.kind, found.part, found.stretch = cause.kind, cause.span, Span(start, end)
            rest = self._index.pattern.source.scanned[cause.span.start :]
            if rest.startswith("$") and as_text(self._finder.stretch(start, start + 2)) == "\r\n":
                found.kind = CauseKind.CARRIAGE_RETURN
                found.part = Span(cause.span.start, cause.span.start + 1)
        return found


def _parting(own: Visit, other: Visit) -> tuple[Visit, Visit] | None:
    """The first node at which two passes from one place decide otherwise."""
    for one, another in zip(own.children, other.children, strict=False):
        if one.node is not another.node:
            return own, other
        if found := _parting(one, another):
            return found
    is_repeat = isinstance(own.node, Repeat)
    return (own, other) if is_repeat and turns_of(own) != turns_of(other) else None

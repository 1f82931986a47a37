"""Edits that give a group, or a match, the text that a test states."""

from collections.abc import Iterator
from itertools import chain, islice

from faxp.causes.cause import CauseKind
from faxp.causes.unwanted.edges import Edge, neighbours
from faxp.causes.wrong_result import WrongResult
from faxp.editing.class_edits import usual_within, without
from faxp.editing.edits import (
    EditKind,
    PatternEdit,
    added_flag,
    anchored,
    around_all_turns,
    dropped_flag,
    guarded,
    insertion,
    inside_of,
    moved_branch,
    recounted,
    rewrite,
    surrounded,
    with_other_greed,
)
from faxp.editing.search import Proposal
from faxp.errors import Span
from faxp.repair.brackets import moved_brackets, renumberings
from faxp.repair.loosening import loosenings
from faxp.syntax.charset import CharSet
from faxp.syntax.classes import with_items
from faxp.syntax.tree import Chars, Choice, Group, Node, Repeat
from faxp.syntax.tree_index import TreeIndex
from faxp.text import as_text

_MOST_LOOSENINGS = 6
_LONGEST_QUOTED = 45


class Regrouper:
    """The edits for one account of a wrong result."""

    def __init__(self, wrong: WrongResult) -> None:
        index = wrong.tracer.index
        self._index, self._wrong, self._speller = index, wrong, index.speller
        self._group = index.pattern.groups.get(wrong.difference.number or 0)
        self._wanted = as_text(wrong.difference.wanted or "")
        self._got = as_text(wrong.difference.got or "")

    def of_the_cause(self) -> Iterator[Proposal]:
        """The proposals that the wrong result's cause suggests, the likeliest first."""
        wrong, rejection = self._wrong, self._wrong.rejection
        yield from ([edit] for edit in self._edits_for_its_kind())
        if wrong.kind is CauseKind.OTHER_QUOTE:
            yield list(self._with_both_quotes())
        if rejection:
            index, text = TreeIndex(rejection.pattern), as_text(rejection.text)
            if rejection.is_inside:
                yield from ([edit] for edit in self._repeated_atom())
            proposals = loosenings(index, text, rejection.causes)
            yield from islice(filter(_is_for_this_place, proposals), _MOST_LOOSENINGS)
            if rejection.is_inside and wrong.kind is not CauseKind.NOT_A_CHOICE:
                yield from ([edit] for edit in self._just_this_text())

    def _edits_for_its_kind(self) -> Iterator[PatternEdit]:
        index, wrong, group = self._index, self._wrong, self._group
        match wrong.kind:
            case CauseKind.NUMBERING:
                yield from renumberings(index)
            case CauseKind.LAST_TURN if group:
                yield from around_all_turns(index, group)
            case CauseKind.BRACKET if group:
                yield from moved_brackets(index, group)
            case CauseKind.CARRIAGE_RETURN:
                yield from self._line_ends()
            case CauseKind.NOT_A_CHOICE if wrong.rejection and wrong.rejection.is_inside:
                yield from self._new_branch()
            case CauseKind.GREEDY | CauseKind.LAZY:
                yield from self._for_a_repeat()
                yield from self._anchorings()
            case CauseKind.BRANCH_ORDER:
                yield from self._for_a_choice()
                yield from self._anchorings()
            case CauseKind.EARLIER_MATCH:
                yield from self._anchorings()
                yield from self._after_its_neighbour()

    # The group cannot read the text.

    def _new_branch(self) -> Iterator[PatternEdit]:
        """The wanted text as a branch, before any that reads a start of it."""
        choice = self._group.body if self._group else self._index.pattern.tree
        if isinstance(choice, Choice) and len(self._wanted) <= _LONGEST_QUOTED:
            new = self._speller.literal(self._wanted)
            at = self._wrong.hiding_branch
            if at is None:
                end = self._index.branch_span(choice, len(choice.bars)).end
                yield insertion(EditKind.ADD_BRANCH, end, self._speller.bar + new, new)
            else:
                start = self._index.branch_span(choice, at).start
                yield insertion(EditKind.ADD_BRANCH, start, new + self._speller.bar, new)

    def _repeated_atom(self) -> Iterator[PatternEdit]:
        """The edit that adds `+` to a group's single class, if that takes all of the wanted
        text."""
        body = self._group.body if self._group else self._index.pattern.tree
        if isinstance(body, Chars) and not CharSet.of(self._wanted) - body.chars:
            span = self._index.extents[body]
            yield surrounded(
                self._index,
                EditKind.CHANGE,
                span,
                "",
                self._speller.counts(1, None),
                self._index.text(body),
            )

    def _just_this_text(self) -> Iterator[PatternEdit]:
        """The least that can be done: a place for what the group lacks of this one string."""
        group, wanted, got = self._group, self._wanted, self._got
        whole = Span(0, len(self._index.pattern.source.scanned))
        inside = inside_of(self._index, group) if group else whole
        for at, extra in (
            (inside.end, wanted.removeprefix(got)),
            (inside.start, wanted.removesuffix(got)),
        ):
            if extra != wanted and len(extra) <= _LONGEST_QUOTED:
                new = self._speller.optional_text(extra)
                yield insertion(EditKind.ALLOW, at, new)

    def _with_both_quotes(self) -> Iterator[PatternEdit]:
        """The edits that treat the string's type of quote like the one that the pattern knows."""
        index, quote = self._index, self._got[0]
        known, item = (
            "'" if quote == '"' else '"',
            self._speller.character(ord(quote), in_class=True),
        )
        for node in index.nodes:
            if isinstance(node, Chars) and node.span:
                is_negated = index.text(node).startswith("[^")
                if (ord(known) in node.chars) != is_negated == (ord(quote) in node.chars):
                    new = with_items(self._speller, index.text(node), [item])
                    yield rewrite(index, EditKind.CHANGE, node.span, new)

    def _line_ends(self) -> Iterator[PatternEdit]:
        """Edits that let each `$` hold before a carriage return."""
        lookahead = self._index.pattern.flavor.spellings.lookahead
        for anchor in self._index.assertions:
            if lookahead and self._index.text(anchor) == "$":
                yield rewrite(self._index, EditKind.CHANGE, anchor.span, lookahead.format(r"\r?$"))

    # It can, and another way wins.

    def _for_a_repeat(self) -> Iterator[PatternEdit]:
        index, path = self._index, self._wrong.path
        visit, rival = self._wrong.visit, self._wrong.rival
        if not (path and visit and rival and isinstance(repeat := visit.node, Repeat)):
            return
        if self._wrong.is_cut_short:
            yield recounted(index, EditKind.WIDEN, repeat, repeat.fewest, None)
        if stop := self._wrong.early_stop:
            yield from self._class_without(stop, path.text[visit.end])
        yield from with_other_greed(index, repeat)
        if isinstance(atom := repeat.body, Chars) and not repeat.lazy:
            passed = path.text[rival.end]
            if not passed.isalnum():
                yield from self._class_without(atom, passed)
            for new in islice(usual_within(index, atom, path.read(rival.stretch), passed), 3):
                yield rewrite(index, EditKind.NARROW, index.extents[atom], new)
        if repeat.counts and repeat.lazy and (repeat.fewest, repeat.most) == (0, 1):
            yield recounted(index, EditKind.REQUIRED, repeat, 1, 1)

    def _class_without(self, atom: Chars, char: str) -> Iterator[PatternEdit]:
        for new in islice(without(self._index, atom, CharSet.of(char)), 1):
            yield rewrite(self._index, EditKind.NARROW, self._index.extents[atom], new)

    def _for_a_choice(self) -> Iterator[PatternEdit]:
        visit, rival = self._wrong.visit, self._wrong.rival
        if visit and rival and isinstance(choice := visit.node, Choice):
            taken, other = (choice.branches.index(each.children[0].node) for each in (visit, rival))
            yield moved_branch(self._index, choice, other, taken)

    def _anchorings(self) -> Iterator[PatternEdit]:
        """Edits that put boundaries or anchors at the pattern's ends."""
        boundary = self._index.pattern.flavor.spellings.word_boundary
        pairs = [("", boundary), (boundary, ""), (boundary, boundary)] if boundary else []
        for ends in (*pairs, ("", "$"), ("^", ""), ("^", "$")):
            yield from anchored(self._index, *ends)

    def _after_its_neighbour(self) -> Iterator[PatternEdit]:
        """A lookbehind for the text that stands before the wanted match."""
        path = self._wrong.wanted_path
        if path and path.steps:
            edge = Edge((path.steps[0],), is_start=True)
            for span in islice(neighbours(path, edge), 1):
                text = as_text(path.finder.stretch(*span))
                body = self._speller.literal(path.read(span))
                yield from guarded(self._index, EditKind.ONLY_AFTER, edge.part, text, body)

    # With no regard to the cause.

    def others(self) -> Iterator[Proposal]:
        """Small edits of every sort, those in and beside the group first."""
        index, group = self._index, self._group
        own = group.span if group else Span(0, len(index.pattern.source.scanned))

        def distance(node: Node) -> int:
            start, end = index.extents[node]
            return max(own.start - end + 1, start - own.end + 1, 0)

        nodes = sorted(filter(index.extents.__contains__, index.nodes), key=distance)
        edits = chain(
            renumberings(index) if isinstance(self._wrong.difference.key, int) else (),
            around_all_turns(index, group) if group else (),
            moved_brackets(index, group) if group else (),
            (each for node in nodes if distance(node) <= 1 for each in self._small_edits_of(node)),
            (
                each
                for flag in "ism"
                for each in (*added_flag(index, flag), *dropped_flag(index, flag))
            ),
            (rewrite(index, EditKind.REMOVE, anchor.span, "") for anchor in index.assertions),
            self._anchorings(),
            (each for node in nodes if distance(node) > 1 for each in self._small_edits_of(node)),
        )
        return ([edit._replace(is_guess=True)] for edit in edits)

    def _small_edits_of(self, node: Node) -> Iterator[PatternEdit]:
        index = self._index
        if isinstance(node, Repeat) and node.counts and node.span:
            yield from with_other_greed(index, node)
            fewest, most = node.fewest, node.most
            bounds = [(fewest, None), (0 if fewest else 1, most), (1, 1)]
            for low, high in dict.fromkeys(bounds):
                if (low, high) != (fewest, most) and (high is None or high >= max(low, 1)):
                    yield recounted(index, EditKind.CHANGE, node, low, high)
        is_repeated = isinstance(index.parents.get(node), Repeat)
        if isinstance(node, Chars | Group) and not (is_repeated or index.literal(node).isalnum()):
            for sign in map(self._speller.from_perl, "+?"):
                yield surrounded(
                    index, EditKind.CHANGE, index.extents[node], "", sign, index.text(node)
                )
        if isinstance(node, Chars) and index.text(node) == ".":
            for new in map(
                self._speller.from_perl, (r"\d", "[a-z]", "[A-Za-z]", r"\w", r"\S", r"\s")
            ):
                yield rewrite(index, EditKind.NARROW, index.extents[node], new)


def _is_for_this_place(proposal: Proposal) -> bool:
    """Whether edits keep to where the wanted text is. Another mode or name matches elsewhere."""
    return not any(edit.mode or "another name" in edit.features for edit in proposal)

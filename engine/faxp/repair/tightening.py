"""Edits that keep a string out: for each cause, those that lose the least first."""

import re
import string
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from faxp.causes.cause import CauseKind
from faxp.causes.unwanted.contrast import is_wild
from faxp.causes.unwanted.edges import Edge, beside, skipped_beside, skipped_separator
from faxp.causes.unwanted.match import MatchCause
from faxp.editing.class_edits import usual_within, without
from faxp.editing.edits import (
    EditKind,
    PatternEdit,
    added_flag,
    anchored,
    dropped_flag,
    guarded,
    recounted,
    rewrite,
    without_branch,
)
from faxp.errors import Span
from faxp.examples.generate import covering_strings
from faxp.repair.guards import (
    GUARDS,
    against_holding,
    against_neighbour,
    against_reading,
    at_a_free_end,
    boundaries,
    needing,
)
from faxp.repair.narrower_runs import narrower_gaps, within_its_range, without_the_misplaced
from faxp.results.path import Step, Visit
from faxp.syntax.charset import CharSet
from faxp.syntax.classes import class_items
from faxp.syntax.pattern import flags_of
from faxp.syntax.tree import Chars, Choice, Repeat, walk
from faxp.text import as_text, sort_of

_SORTS = {"0": string.digits, "a": string.ascii_lowercase, "A": string.ascii_uppercase}
_LOWERCASE = CharSet.of(string.ascii_lowercase)
_MANY_WORDS = 4
_FARTHEST_NEIGHBOUR = 3  # Signs between a match and a selection that is still its neighbour.


def tightenings(cause: MatchCause) -> Iterator[PatternEdit]:
    """The edits for one cause of an unwanted match, with their features for the ranking."""
    kind = f"{cause.kind}{' (guess)' if cause.is_guess else ''}"
    for rank, edit in enumerate(_Tightener(cause).edits()):
        features = [f"{cause.kind}: {edit.kind.name.lower()}", f"cause: {kind}", *edit.features]
        features += [f"tighten: {edit.kind.name.lower()}", *["a later edit for its cause"] * rank]
        features += _context(cause, edit)
        yield edit._replace(is_guess=cause.is_guess, features=()).having(*features)


def _context(cause: MatchCause, edit: PatternEdit) -> Iterator[str]:
    """What the ranking knows of an edit besides its type and its cause."""
    if cause.is_guess:
        yield "a guess" if cause.has_tests else "a guess with no tests"
    if cause.slip:
        yield "a sure mistake" if cause.slip.is_sure else "a likely mistake"
    if edit.kind in GUARDS:
        words = re.findall(r"[^\W\d_]+", edit.old)
        yield "guard: punctuation" if not any(map(str.isalnum, edit.old)) else "guard: text"
        yield from ("guard: a name" if word[0].isupper() else "guard: a word" for word in words)
        yield "guard: a number" if any(map(str.isdigit, edit.old)) else ""
        yield "guard: beside a word" if cause.edges and cause.edges[0].is_word else ""
    if cause.strays:
        yield f"{cause.kind}: {'letters or digits' if cause.strays.isalnum() else 'punctuation'}"
    if edit.new.startswith(r"[^\W") and not edit.new.startswith((r"[^\W_]", r"[^\W\d")):
        yield "narrow: a double negative"
    if cause.position:
        yield f"misplaced: {cause.position.name.lower()}"
    if isinstance(cause.node, Chars):
        yield "narrows a wide class" if is_wild(cause.node) else ""
        yield "narrows a class that no test reaches" if not cause.seen else ""
        if (
            not cause.seen
            and cause.strays.isascii()
            and "narrow: to a usual class" in edit.features
        ):
            yield "narrow: fitted to the one string"
    if edit.kind is EditKind.ANCHOR:
        path = cause.path
        outside = f"{path.text[: path.match.start]} {path.text[path.match.end :]}"
        yield "anchor: in a long line" if len(outside.split()) > _MANY_WORDS else ""
        yield "anchor: an empty match" if not path.steps else ""
        yield "anchor: with one test" if len(cause.seen) == 1 else ""


class _Tightener:
    """The edits that keep the string out, for one cause of its match."""

    def __init__(self, cause: MatchCause) -> None:
        self._cause, self._path, self._index = cause, cause.path, cause.path.index

    def edits(self) -> Iterable[PatternEdit]:
        cause = self._cause
        if cause.habit:
            return [cause.habit.edit]
        if cause.slip:
            return [cause.slip.edit._replace(samples=self._samples_for_a_slip())]
        match cause.kind, cause.node:
            case CauseKind.MISSING_SORT, _:
                return needing(self._path, r"\d" if cause.strays == "0" else "[a-zA-Z]")
            case CauseKind.SELECTED | CauseKind.UNSEEN_TEXT | CauseKind.UNSEEN_WORD, _:
                return self._for_a_selection()
            case CauseKind.OUT_OF_RANGE, _:
                return within_its_range(cause)
            case CauseKind.MISPLACED, _:
                return without_the_misplaced(cause)
            case CauseKind.WIDE_GAP, _:
                return narrower_gaps(cause)
            case CauseKind.INSIDE_A_WORD, _:
                return self._for_a_cut_word()
            case CauseKind.NEIGHBOUR, _:
                return against_neighbour(self._path, cause.edges[0], cause.context)
            case CauseKind.NO_ANCHOR, _:
                return self._for_a_free_end()
            case CauseKind.FLAG, _:
                return dropped_flag(
                    self._index, self._index.pattern.flavor.line_flag if cause.places else "i"
                )
            case CauseKind.WIDE_CLASS, Chars() as atom if cause.visit:
                return self._narrowings(atom, cause.visit, cause.strays, "".join(cause.seen))
            case CauseKind.OPTIONAL | CauseKind.LOOSE_COUNT, Repeat() as repeat:
                return self._recountings(repeat)
            case CauseKind.BRANCH, _ if cause.visit:
                return self._for_a_branch(cause.visit)
        return ()

    def _variants(self, stretch: Span, *texts: str) -> tuple[str, ...]:
        """The string, with each of these texts in place of a stretch."""
        units, as_given = self._path.text, self._path.finder.as_given
        changed = (units[: stretch.start] + text + units[stretch.end :] for text in texts)
        return tuple(as_text(as_given(each)) for each in changed)

    def _samples_for_a_slip(self) -> tuple[str, ...]:
        cause = self._cause
        if cause.kind is CauseKind.LOOSE_BRANCH:
            text = as_text(self._path.finder.stretch(*cause.stretch))
            return f"{text} and more", f"see {text}"
        return () if cause.kind is CauseKind.LOOSE_END else self._variants(cause.stretch, *"-_^:")

    def _for_a_free_end(self) -> Iterator[PatternEdit]:
        at_end = bool(self._cause.count)
        good = (*self._cause.seen, as_text(self._path.finder.stretch(*self._path.match)))
        samples = tuple(
            f"{text.rstrip()} and more" if at_end else f"see {text.lstrip()}"
            for text in good
            if text
        )
        for ends in (("", "$") if at_end else ("^", ""), ("^", "$")):
            for edit in anchored(self._index, *ends):
                both = "anchor: both ends" if edit.old and edit.new else ""
                grouped = "anchor: all alternatives" if "(" in edit.rewrites[0][1] else ""
                yield edit._replace(samples=samples).having(both, grouped)
        yield from at_a_free_end(self._path, at_end=at_end)

    def _for_a_cut_word(self) -> Iterator[PatternEdit]:
        path, edges, word = self._path, self._cause.edges, self._cause.context
        for separator in filter(None, (skipped_separator(path, edge) for edge in edges)):
            # At an end of the match, a boundary also holds where the string ends.
            if not (edges[0].position in path.match and len(edges) == 1):
                yield recounted(self._index, EditKind.REQUIRED, separator, 1, separator.most)
        piece = path.read(edges[0].stretch)
        is_everyday = piece.isalpha() and piece.islower() and len(piece) > 2
        samples = (f"{piece}s", *self._variants(word, f"{piece}s")) if is_everyday else ()
        if not edges[0].is_word:  # A class that has one boundary moves on to the word's other end.
            first, last = Edge((path.steps[0],), True), Edge((path.steps[-1],), False)
            yield from islice(boundaries(path, edges), 1)
            yield from islice(boundaries(path, (first, last)), 1)
            if not self._cause.has_tests:
                yield from anchored(self._index, "^", "$")
            return
        yield from (edit._replace(samples=samples) for edit in islice(boundaries(path, edges), 1))
        for edge in edges:
            rest = edge.position - word.start if edge.is_start else word.end - edge.position
            yield from against_neighbour(path, edge, beside(edge, rest))
        yield from islice(boundaries(path, edges), 1, None)

    def _for_a_branch(self, branch: Visit) -> Iterator[PatternEdit]:
        for edge in self._cause.edges:
            # In a list of words that shares their starts, `g[do]` is a choice of two.
            atom, letter = edge.step.atom, self._path.read(edge.step.stretch)
            items = (
                [item[0] for item in class_items(self._index.speller, self._index.text(atom))]
                if atom
                else []
            )
            if atom and items and all(item.replace("-", "").isalpha() for item in items):
                yield from self._class_without(atom, CharSet.of(letter + letter.swapcase()))
            # And `last(?:comm|log)?` is a choice of three.
            for visit in skipped_beside(self._path, edge)[:1]:
                if (
                    isinstance(node := visit.node, Repeat)
                    and node.counts
                    and visit.parent is branch
                ):
                    yield recounted(self._index, EditKind.REQUIRED, node, 1, node.most)
        word = as_text(self._path.finder.stretch(*self._cause.stretch))
        is_its_end = self._cause.stretch.start < branch.start
        yield from (
            edit._replace(new=word if is_its_end else "") for edit in self._branch_removal(branch)
        )

    def _branch_removal(self, branch: Visit) -> Iterator[PatternEdit]:
        choice = branch.parent.node if branch.parent else None
        if isinstance(choice, Choice):
            at = choice.branches.index(branch.node)
            nodes = list(walk(branch.node))
            has_forms = any(isinstance(node, Repeat | Choice) for node in nodes)
            is_vague = any(
                isinstance(node, Chars) and node.span and is_wild(node) for node in nodes
            )
            alone = replace(self._index.pattern, tree=branch.node)
            forms = islice(covering_strings(alone), 3) if has_forms and not is_vague else ()
            samples = self._variants(branch.stretch, *map(as_text, forms))
            yield without_branch(self._index, choice, at)._replace(samples=samples)

    def _class_without(self, atom: Chars, unwanted: CharSet) -> Iterator[PatternEdit]:
        for new in islice(without(self._index, atom, unwanted), 1):
            yield rewrite(self._index, EditKind.NARROW, self._index.extents[atom], new)

    def _narrowings(
        self, atom: Chars, visit: Visit, strays: str, seen: str
    ) -> Iterator[PatternEdit]:
        """A class without the whole sort of each stray character."""
        index, span = self._index, self._index.extents[atom]
        written, first = index.text(atom), self._path.text.index(strays[0], visit.start)
        if not strays.isascii() and written in (r"\d", r"\w", r"\s"):
            yield from added_flag(index, "a")
        if not set(map(sort_of, strays)).isdisjoint(map(sort_of, seen)) and strays.isascii():
            yield from self._less_at_first(atom, visit, strays)
            return
        unwanted = "".join(_SORTS.get(sort_of(c), c) if c.isascii() else c for c in strays)
        if "i" in flags_of(index.pattern):
            unwanted += unwanted.swapcase()
        is_listed = bool(class_items(index.speller, written)) and not written.startswith("[^")
        trimmed = [*islice(without(index, atom, CharSet.of(unwanted)), 1)]
        needed = seen or "".join(c for c in self._path.read(visit.stretch) if c not in strays)
        is_telling = bool(needed) or not strays.isascii()
        usual = [*islice(usual_within(index, atom, needed, unwanted), 1)] if is_telling else []
        if not strays.isascii():
            options = usual or trimmed
        else:
            options = (
                [*trimmed, *usual] if is_listed or not strays[0].isalnum() else usual or trimmed
            )
            widest = list(usual_within(index, atom, needed, unwanted))[-1:] if seen else []
            options += [new for new in widest if new not in options]
        # What a test has there, with one stray, is the least that the edit now refuses.
        like_a_test = [text[:-1] + strays[0] for text in self._cause.seen[:1] if text[1:]]
        samples = self._variants(visit.stretch, *like_a_test)
        if not strays[0].isalnum():
            samples = self._variants(Span(first, first + 1), *"_-.") + samples
        for new in options:
            feature = "narrow: leave it out" if new in trimmed else "narrow: to a usual class"
            if new.startswith(r"[^\S") or (new.startswith(r"[^\D") and strays.isascii()):
                continue  # What is left is what nobody types.
            yield rewrite(index, EditKind.NARROW, span, new, *samples).having(feature)

    def _less_at_first(self, atom: Chars, visit: Visit, char: str) -> Iterator[PatternEdit]:
        r"""A class without one character; under a repeat only at first, as in `[1-9]\d*`."""
        repeat, unwanted = visit.node, CharSet.of(char + char.swapcase())
        digits = (atom.chars & CharSet.of(string.digits)) - unwanted
        if not isinstance(repeat, Repeat) or repeat.most == 1:
            yield from self._class_without(atom, unwanted)
        elif repeat.fewest and repeat.span and not repeat.lazy and digits:
            rest = self._index.speller.counts(repeat.fewest - 1, repeat.most and repeat.most - 1)
            first = self._index.speller.spell(digits)
            new = first + self._index.text(atom) + rest
            yield rewrite(self._index, EditKind.NARROW, repeat.span, new)
            if char == "0":  # This one keeps a lone zero.
                yield from guarded(self._index, EditKind.NOT_READING, repeat.span, r"0\d", r"0\d")

    def _recountings(self, repeat: Repeat) -> Iterator[PatternEdit]:
        """Bounds that come from the tests, or from moving a written one by one."""
        turns, seen, visit = self._cause.count, self._cause.seen_turns, self._cause.visit
        fewest, most = repeat.fewest, repeat.most
        low, high = min(seen, default=1), max(seen, default=1)
        assert repeat.span is not None
        if low < turns < high:
            body, speller = self._index.text(repeat.body), self._index.speller
            either = speller.group(
                speller.bar.join(body + speller.counts(n, n) for n in (low, high))
            )
            edit = rewrite(self._index, EditKind.NARROW, repeat.span, either)
            yield edit.having("bounds: either")
            return
        options: dict[tuple[int, int | None], str] = {}
        if not turns:
            options[1, most] = "bounds: required"
        if turns and low == high and seen[1:]:
            options[low, high] = "bounds: as in every test"
        if turns == most or 0 < turns == fewest:
            bounds = (fewest, turns - 1) if turns > high else (turns + 1, most)
            options.setdefault(bounds, "bounds: moved by one")
        bounds = (low, most) if turns < low else (fewest, high)
        options.setdefault(bounds, "bounds: at most one" if bounds[1] == 1 else "bounds: as tested")
        assert visit is not None
        read = self._path.read(visit.stretch)
        is_class = isinstance(repeat.body, Chars)
        samples = self._variants(visit.stretch, read + read[-1:], read[:-1]) if is_class else ()
        for bounds, feature in options.items():
            if bounds == (0, 0):
                edit = rewrite(self._index, EditKind.REMOVE, repeat.span, "")
                is_one = not is_class or self._index.literal(repeat.body)
                yield edit.having("" if is_one else "removes a whole class")
            else:
                kind = EditKind.REQUIRED if not fewest and bounds == (1, most) else EditKind.NARROW
                edit = recounted(self._index, kind, repeat, *bounds)
                is_of_words = isinstance(repeat.body, Chars) and not _LOWERCASE - repeat.body.chars
                is_new_limit = most is None and bounds[1] and (bounds[1] > 1 or is_of_words)
                if is_new_limit and is_of_words:
                    edit = edit.having("bounds: the length of a word")
                yield edit._replace(samples=samples).having(
                    feature, "bounds: a new limit" if is_new_limit else ""
                )

    def _for_a_selection(self) -> Iterator[PatternEdit]:
        path, (start, end) = self._path, self._cause.context
        match, edges = path.match, self._cause.edges
        if not path.steps:
            return
        first = next((e for e in edges if e.is_start and e.position == match.start), None)
        last = next((e for e in edges if not e.is_start and e.position == match.end), None)
        if start < match.start and first and self._is_gap(end, match.start):
            yield from against_neighbour(path, first, Span(start, match.start))
        if match.end < end and last and self._is_gap(match.end, start):
            # Where the pattern reads a sign after its last word, the guard goes with the word.
            words = [e for e in edges if not e.is_start and self._is_gap(e.position, start)]
            edge = max(words, key=lambda e: (e.is_word, e.position), default=last)
            yield from against_neighbour(path, edge, Span(edge.position, end))
        if match.start <= start and end <= match.end:
            yield from self._for_a_selection_within(Span(start, end))
        elif end <= match.start or match.end <= start:
            yield from against_holding(path, Span(start, end))

    def _is_gap(self, start: int, end: int) -> bool:
        """Whether a stretch holds no more than a few signs."""
        between = self._path.text[start:end]
        return len(between) <= _FARTHEST_NEIGHBOUR and not any(map(str.isalnum, between))

    def _for_a_selection_within(self, selected: Span) -> Iterator[PatternEdit]:
        steps = self._path.steps_over(selected)
        if not self._cause.is_guess:
            yield from self._removals_of(selected, steps)
            if len(steps) == 1:
                text = self._path.read(selected)
                yield from self._for_selected_characters(steps[0], selected, text)
        yield from against_reading(self._path, selected)

    def _removals_of(self, selected: Span, steps: Iterable[Step]) -> Iterator[PatternEdit]:
        """Edits that take out the optional part or the branch that reads just the selection."""
        path = self._path
        spelt = [
            step
            for step in steps
            if step.is_literal and any(map(str.isalnum, path.read(step.stretch)))
        ]
        for visit in reversed(path.visits):
            node, is_all_of_it = visit.node, visit.stretch == selected
            is_optional = isinstance(node, Repeat) and (node.fewest, node.most) == (0, 1)
            is_its_branch = visit.is_branch and (
                is_all_of_it or (spelt and visit is spelt[-1].branch)
            )
            if is_optional and is_all_of_it:
                yield rewrite(self._index, EditKind.REMOVE, self._index.extents[node], "")
            elif is_its_branch and not any(
                map(str.isalnum, self._text_outside(visit.stretch, selected))
            ):
                yield from self._branch_removal(visit)

    def _text_outside(self, stretch: Span, selected: Span) -> str:
        return "".join(self._path.text[at] for at in range(*stretch) if at not in range(*selected))

    def _for_selected_characters(
        self, step: Step, selected: Span, text: str
    ) -> Iterator[PatternEdit]:
        """Narrowings, where the selection is of another sort than all else that a class reads."""
        if step.atom is None:
            return
        others = self._text_outside(step.stretch, selected) + "".join(self._cause.seen)
        strays = "".join(dict.fromkeys(text))
        is_another_sort = set(map(sort_of, others)).isdisjoint(map(sort_of, strays))
        if is_another_sort and (others or (len(text) == 1 and not text.isalnum())):
            yield from self._narrowings(step.atom, step.visit, strays, others)
        is_first = len(text) == 1 and selected.start == step.stretch.start
        if is_first and (text.isdigit() or not isinstance(step.visit.node, Repeat)):
            yield from self._less_at_first(step.atom, step.visit, text)

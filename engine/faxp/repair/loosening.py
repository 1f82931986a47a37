"""Candidate repairs that let a string in: for each sort of cause, the edits that people make."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from faxp.causes.cause import CauseKind, DetailedCause
from faxp.causes.parts import Branches, Loop, Run, Unit, Word, choices_in, is_bare_dot
from faxp.editing.class_edits import ranges_for, with_all_letters
from faxp.editing.edits import (
    EditKind,
    PatternEdit,
    added_flag,
    closer_of,
    dropped_flag,
    insertion,
    recounted,
    rewrite,
    surrounded,
)
from faxp.editing.search import Proposal
from faxp.errors import Span
from faxp.fixes.confusables import lookalikes
from faxp.repair.branches import added_branch
from faxp.repair.generalising import as_any_segment, other_text, with_any_values
from faxp.settings import Mode
from faxp.syntax.charset import DIGIT, CharSet
from faxp.syntax.classes import class_without, with_items
from faxp.syntax.tree import Atomic, Chars, Group, Repeat
from faxp.syntax.tree_index import TreeIndex
from faxp.text import common_start

_NAME = re.compile(r"\b[^\W\d][\w-]+")
_MISTYPED_COUNTS = re.compile(
    r"\{ *[0-9]+(?: *[-,.;] *[0-9]+)? *\}?(?!,)|(?<![{,0-9])[0-9]+(?:,[0-9]+)?\}"
)
_MOST_NAMES, _MOST_WORDS = 20, 8
_LONGEST_QUOTED = 45  # Longer text is taken to be arbitrary.


def loosenings(index: TreeIndex, text: str, causes: list[DetailedCause]) -> Iterator[Proposal]:
    """Sets of edits that may mend all the causes together, the most natural first."""
    yield from ([edit] for edit in _mistyped_counts(index, text, causes))
    lacked: defaultdict[Span, str] = defaultdict(str)
    for cause in causes:
        lacked[cause.span] += "".join(text[at] for at in cause.places)
    ways = [list(_Loosener(index, text, cause, lacked[cause.span]).edits()) for cause in causes]
    flags = []
    if any(_may_be_of_case(text, cause) for cause in causes):
        samples = tuple(_in_other_case(index, text, causes[0].text_span))
        flags = [[edit._replace(samples=samples)] for edit in added_flag(index, "i")]
    if len(causes) > 1:
        yield from flags
        yield from ([edit] for edit in ways[0] if edit.kind is EditKind.SEARCH)
    if not all(ways):
        return
    for rank in range(max(map(len, ways), default=0)):
        edits = list(dict.fromkeys(some[min(rank, len(some) - 1)] for some in ways))
        # So far a sample is another text for one stretch, and only a lone cause's makes a match.
        cause = causes[0]
        start, end = cause.extent if cause.kind is CauseKind.CLASS_LACKS else cause.text_span
        whole = tuple(text[:start] + each + text[end:] for each in edits[0].samples if each)
        yield [edits[0]._replace(samples=whole), *(edit._replace(samples=()) for edit in edits[1:])]
        yield from flags


def _mistyped_counts(
    index: TreeIndex, text: str, causes: list[DetailedCause]
) -> Iterator[PatternEdit]:
    """Edits that mend counts such as `{2, 4}` or `{2-4}`, which are read as plain text."""
    if "{" in text:
        return
    for written in _MISTYPED_COUNTS.finditer(index.pattern.source.scanned):
        new = index.speller.from_perl("{" + ",".join(re.findall("[0-9]+", written[0])) + "}")
        touched = (written.start() <= c.span.end and c.span.start <= written.end() for c in causes)
        if new != written[0] and (any(touched) or not causes):
            yield rewrite(index, EditKind.CHANGE, Span(*written.span()), new)._replace(is_slip=True)


def _in_other_case(index: TreeIndex, text: str, stretch: Span) -> Iterable[str]:
    """The string, with another of the pattern's words in the other case."""
    words = (w for w in re.finditer("[A-Za-z]{2,}", text) if w[0] in index.pattern.source.scanned)
    for word in islice(words, _MOST_WORDS):
        if stretch.start not in range(*word.span()):
            other = word[0].lower() if word[0].isupper() else word[0].upper()
            yield text[: word.start()] + other + text[word.end() :]


def _may_be_of_case(text: str, cause: DetailedCause) -> bool:
    return cause.kind is CauseKind.CASE or any(text[at].isalpha() for at in cause.places)


class _Loosener:
    """The edits that make one cause's part take its stretch."""

    def __init__(self, index: TreeIndex, text: str, cause: DetailedCause, lacked: str) -> None:
        assert cause.part is not None
        self._index, self._speller, self._text, self._cause = index, index.speller, text, cause
        self._part, self._span, self._lacked = cause.part, cause.span, list(dict.fromkeys(lacked))
        self._stretch = text[slice(*cause.text_span)]
        self._written = index.pattern.source.excerpt(cause.span)
        self._unit = cause.part.units[0] if len(cause.part.units) == 1 else None

    def edits(self) -> Iterator[PatternEdit]:
        match self._cause.kind:
            case CauseKind.CLASS_LACKS:
                return self._for_a_class()
            case CauseKind.COUNT:
                return self._for_a_count()
            case CauseKind.MISSING:
                return self._for_what_is_missing()
            case CauseKind.NO_PLACE:
                return self._for_extra_text()
            case CauseKind.ANCHORED:
                return self._for_an_anchor()
            case CauseKind.ASSERTION:
                return iter([self._rewrite(EditKind.REMOVE, "")])
            case CauseKind.UNESCAPED:
                return self._for_a_metacharacter()
        return self._for_other_text()

    def _rewrite(self, kind: EditKind, new: str, *samples: str) -> PatternEdit:
        return rewrite(self._index, kind, self._span, new, *samples)

    def _accepting_too(self, other: str, *samples: str) -> PatternEdit:
        """The edit that adds an alternative to the part, in the brackets that it has if it fills
        them."""
        alternative, first, last = self._part
        holder, unit = self._index.parents.get(alternative.holder), self._unit
        added, closer = self._speller.bar + other, closer_of(self._index)
        if isinstance(unit, Branches) and isinstance(unit.node, Group) and self._written[-1] == ")":
            shown, at = (
                self._written.removesuffix(closer) + added + closer,
                self._span.end - len(closer),
            )
            return insertion(EditKind.ACCEPT_TOO, at, added, shown, samples)
        if (first, last) == (0, len(alternative.units)) and (
            holder is None or isinstance(holder, Group)
        ):
            return insertion(
                EditKind.ACCEPT_TOO, self._span.end, added, self._written + added, samples
            )
        return self._rewrite(
            EditKind.ACCEPT_TOO, self._speller.group(self._written + added), *samples
        )

    def _for_other_text(self) -> Iterator[PatternEdit]:
        stretch, unit, speller = self._stretch, self._unit, self._speller
        spelt, (general, sample) = speller.literal(stretch), with_any_values(speller, stretch)
        if choice := choices_in(self._part):
            yield from added_branch(self._index, choice, stretch, spelt)
            if general != spelt and not stretch.isdigit():
                yield from added_branch(self._index, choice, stretch, general, sample)
        elif isinstance(unit, Word) and (edit := self._respelt(unit, stretch)):
            yield edit
        elif (
            isinstance(unit, Word)
            and stretch.startswith(own := unit.words[0])
            and stretch.isalnum()
        ):
            more = speller.optional_text(stretch[len(own) :])
            yield surrounded(self._index, EditKind.ACCEPT_TOO, self._span, "", more)
        else:
            if isinstance(unit, Run) and unit.fewest <= len(stretch) <= (unit.most or math.inf):
                self._lacked = [c for c in dict.fromkeys(stretch) if ord(c) not in unit.atom.chars]
                yield from islice(self._for_a_class(), 1)
            if len(stretch) <= _LONGEST_QUOTED:
                yield self._accepting_too(spelt if len(stretch.split()) < 2 else general, sample)
        yield from self._other_names()
        if len(self._written) == len(self._index.pattern.source.scanned):
            return  # Any word at all is no repair of a pattern.
        if stretch.isdigit() and self._part.node.width == (len(stretch),) * 2:
            any_number = speller.from_perl(r"\d") + speller.counts(len(stretch), len(stretch))
            yield self._rewrite(
                EditKind.WIDEN,
                self._inside_brackets(any_number),
                "7" * len(stretch),
                "4" * len(stretch),
            )
        elif self._cause.kind is not CauseKind.CASE and re.fullmatch(r"\w[\w-]*", stretch):
            any_word = speller.from_perl(r"[\w-]+" if "-" in stretch + self._written else r"\w+")
            yield self._rewrite(EditKind.WIDEN, self._inside_brackets(any_word), "other")
        elif len(stretch) > _LONGEST_QUOTED and len(stretch.split()) == 1:
            yield self._rewrite(
                EditKind.WIDEN, self._inside_brackets(speller.from_perl(r"\S+")), "other"
            )

    def _other_names(self) -> Iterator[PatternEdit]:
        """For the name that a search starts with: other words that the string may mean by it."""
        (alternative, first, last), pattern = self._part, self._index.pattern
        is_first = not any(unit.node.width.fewest for unit in alternative.units[:first])
        is_followed = any(unit.node.width.fewest for unit in alternative.units[last:])
        is_name = _NAME.fullmatch(self._stretch) and self._cause.kind is not CauseKind.CASE
        if is_name and is_first and is_followed and pattern.mode is Mode.SEARCH:
            choice = choices_in(self._part)
            for name in list(dict.fromkeys(_NAME.findall(self._text)))[: -_MOST_NAMES - 1 : -1]:
                spelt = self._speller.literal(name)
                yield from (
                    added_branch(self._index, choice, name, spelt)
                    if choice
                    else [self._accepting_too(spelt)]
                )

    def _inside_brackets(self, new: str) -> str:
        """What replaces the part, in its brackets if it is a group that captures."""
        node = self._unit.node if self._unit else None
        if isinstance(node, Group) and node.number and node.body in self._index.extents:
            opener = Span(node.span.start, self._index.extents[node.body].start)
            return self._index.pattern.source.excerpt(opener) + new + closer_of(self._index)
        return new

    def _respelt(self, word: Word, stretch: str) -> PatternEdit | None:
        """A word that also takes one that is a single edit away, as in `colou?r` or `[Pp]ass`."""
        [own], extents = word.words, self._index.extents
        at = common_start(own, stretch)
        if own[at + 1 :] == stretch[at:] and at < len(own):
            new = insertion(
                EditKind.ACCEPT_TOO, extents[word.items[at]].end, self._speller.counts(0, 1)
            )
        elif own[at:] == stretch[at + 1 :]:
            place = extents[word.items[at]].start if at < len(own) else self._span.end
            new = insertion(EditKind.ACCEPT_TOO, place, self._speller.optional_text(stretch[at]))
        elif own[at + 1 :] == stretch[at + 1 :] and (
            len(own) == 1 or own.lower() == stretch.lower()
        ):
            item = self._speller.character(ord(stretch[at]), in_class=True)
            written = with_items(self._speller, self._index.text(word.items[at]), [item])
            new = rewrite(self._index, EditKind.ACCEPT_TOO, extents[word.items[at]], written)
        else:
            return None
        [(place_, text)], excerpt = new.rewrites, self._index.pattern.source.excerpt
        shown = (
            excerpt(Span(self._span.start, place_.start))
            + text
            + excerpt(Span(place_.end, self._span.end))
        )
        return new._replace(new=shown)

    def _for_a_class(self) -> Iterator[PatternEdit]:
        run = self._unit
        assert isinstance(run, Run)
        index, speller, lacked = self._index, self._speller, self._lacked
        atoms = run.items if len(run.items) > 1 else (run.atom,)
        written, chars = index.text(run.atom), CharSet.of(lacked)
        exact = [speller.character(ord(char), in_class=True) for char in lacked]
        whole = ranges_for(speller, lacked)
        # The next name will have another accent.
        is_foreign = all(char.isalpha() and not char.isascii() for char in lacked)
        if written == ".":
            yield from added_flag(index, index.pattern.flavor.dot_flag)
            options = [r"[\s\S]"]
        elif written.startswith("[^"):
            options = list(class_without(speller, written, chars))
        else:
            # A class that lists some digits means those; one of letters seldom means just these.
            is_choosy = (run.most or 99) <= 2 or (
                lacked[0].isdigit() and bool(run.atom.chars & DIGIT)
            )
            if not is_foreign:
                is_choosy |= any(ord(each) in run.atom.chars for each in lookalikes(lacked[0]))
            options = [
                with_items(speller, written, items)
                for items in ((exact, whole) if is_choosy else (whole, exact))
            ]
            if is_foreign and not is_choosy:
                options[:0] = with_all_letters(speller, written, chars)
            options += [
                each
                for each in map(speller.from_perl, (r"\d", r"\w", r"\S"))
                if not (run.atom.chars | chars) - (speller.read(each) or CharSet())
            ][:1]
        stretch = self._text[slice(*self._cause.extent)]
        samples = tuple(
            stretch.translate(dict.fromkeys(map(ord, lacked), other))
            for other in ("éñ" if is_foreign else "7qQ_4+")
            if ord(other) not in run.atom.chars
        )
        for rank, new in enumerate(dict.fromkeys(options)):
            yield PatternEdit(
                EditKind.WIDEN,
                written,
                new,
                tuple((index.extents[atom], new) for atom in atoms),
                samples,
            )
            is_stray = len(self._cause.places) == 1 and not _may_be_of_case(self._text, self._cause)
            if not rank and run.span and is_stray and run.most != run.fewest:
                sides = {
                    self._cause.extent.start: run.span.start,
                    self._cause.extent.end - 1: run.span.end,
                }
                if (at := sides.get(self._cause.places[0])) is not None:
                    yield insertion(EditKind.ALLOW, at, speller.optional_text(lacked[0]))

    def _for_a_count(self) -> Iterator[PatternEdit]:
        unit = self._unit
        assert isinstance(unit, Run | Loop)
        count, fewest, most = self._cause.count, unit.fewest, unit.most
        repeat = unit.node.body if isinstance(unit.node, Atomic) else unit.node
        body = self._index.text(unit.atom if isinstance(unit, Run) else unit.body.node)
        stretch = self._stretch

        def bounded(low: int, high: int | None, sample: str) -> PatternEdit:
            if isinstance(repeat, Repeat) and repeat.counts and repeat.span:
                return recounted(self._index, EditKind.WIDEN, repeat, low, high)._replace(
                    samples=(sample,)
                )
            return self._rewrite(EditKind.WIDEN, body + self._speller.counts(low, high), sample)

        is_short = count < fewest
        if fewest == most and abs(count - fewest) > 1 and not unit.node.captures:
            yield self._accepting_too(body + self._speller.counts(count, count))
        if is_short:
            yield bounded(count, most, stretch + stretch[-1:])
            yield bounded(1, most, stretch[:1])
        else:
            yield bounded(fewest, count, stretch[:-1])
            yield bounded(fewest, None, stretch + stretch[-3:])

    def _for_what_is_missing(self) -> Iterator[PatternEdit]:
        node, (alternative, _, last) = self._unit.node if self._unit else None, self._part
        after = self._text[self._cause.text_span.end :][:1]
        is_last = (
            last == len(alternative.units) and self._index.parents.get(alternative.holder) is None
        )
        is_plain = all(unit.is_plain for unit in self._part.units)
        # Without its last word a pattern is far looser, unless it asks for what is there instead.
        if is_last and is_plain and self._part.node.width.fewest > 3 and not after.isalnum():
            yield self._accepting_too(self._speller.literal(after) or self._speller.from_perl("$"))
        if isinstance(node, Repeat) and node.counts and node.fewest == 1:
            yield recounted(self._index, EditKind.OPTIONAL, node, 0, node.most)
        elif len(self._part.units) > 1 and (dots := list(filter(self._is_a_dot, self._part.units))):
            # Left bare in an optional part, a dot could take the place of any character again.
            written, excerpt = self._written, self._index.pattern.source.excerpt
            for span in filter(None, (dot.span for dot in reversed(dots))):
                at = len(excerpt(Span(self._span.start, span.start)))
                written = f"{written[:at]}\\{written[at:]}"
            edit = self._rewrite(EditKind.OPTIONAL, self._speller.optional(written, is_atom=False))
            yield edit._replace(is_slip=True)
            yield self._rewrite(
                EditKind.OPTIONAL, self._speller.optional(self._written, is_atom=False)
            )
        else:
            is_atom = isinstance(node, Chars | Group) and self._written[-1] != "?"
            yield self._rewrite(
                EditKind.OPTIONAL, self._speller.optional(self._written, is_atom=is_atom)
            )

    def _is_a_dot(self, unit: Unit) -> bool:
        """Whether it is a bare dot that the part has only since it belongs with its word."""
        units = self._part.units
        return unit in (units[0], units[-1]) and is_bare_dot(self._index, unit) and len(units) == 2

    def _optional_text(self, at: int) -> Iterator[PatternEdit]:
        """Edits that allow the stretch at a place in the pattern, the more general first."""
        stretch, speller = self._stretch, self._speller
        spelt, (general, sample) = speller.literal(stretch), with_any_values(speller, stretch)
        options = (
            [(spelt, "")]
            if stretch.isdigit() or len(stretch) == 1
            else [(general, sample), as_any_segment(speller, stretch), (spelt, "")]
        )
        for piece, other in dict(filter(None, options)).items():
            if len(piece) <= _LONGEST_QUOTED:
                yield insertion(
                    EditKind.ALLOW,
                    at,
                    speller.optional_text(stretch)
                    if piece == spelt
                    else speller.optional(piece, is_atom=False),
                    samples=(other,),
                )

    def _any_text(self, at: int) -> PatternEdit:
        """An edit that allows any text, up to the separator that the stretch has at its edge."""
        first, last = (
            "" if c.isalnum() else self._speller.literal(c)
            for c in (self._stretch[0], self._stretch[-1])
        )
        piece = f"{first}.*" if first else f".*{last}"
        piece = self._speller.optional(piece, is_atom=False) if first or last else piece
        return insertion(EditKind.ALLOW, at, piece, samples=(other_text(self._stretch),))

    def _for_extra_text(self) -> Iterator[PatternEdit]:
        if self._stretch.isspace():
            yield from dropped_flag(self._index, "x")
        yield from islice(self._optional_text(self._span.start), 2)
        yield self._any_text(self._span.start)

    def _for_an_anchor(self) -> Iterator[PatternEdit]:
        (alternative, first, last), stretch = self._part, self._stretch
        is_start = self._cause.text_span.start == 0 and first == 0 and last <= 1
        at, sample = self._span.end if is_start else self._span.start, other_text(stretch)
        if first == last:
            wide = [insertion(EditKind.ALLOW, at, ".*", samples=(sample,))]
            function = self._index.pattern.flavor.functions.get("search", "search")
            wide[:0] = [PatternEdit(EditKind.SEARCH, "", function, (), (sample,), mode=Mode.SEARCH)]
        else:
            wide = [self._rewrite(EditKind.REMOVE, "", sample)]
            anchor = alternative.units[last - 1].span or self._span
            wide += [rewrite(self._index, EditKind.REMOVE, anchor, "", sample)]
        narrow = list(islice(self._optional_text(at), 2))
        if "\n" in stretch.strip("\n"):
            yield from added_flag(self._index, self._index.pattern.flavor.line_flag)
        is_arbitrary = len(stretch.split()) > 2 or (first == last and stretch[-1] != ".")
        yield from (
            (*wide, *narrow) if is_arbitrary and is_start else (*narrow[:1], *wide, *narrow[1:])
        )

    def _for_a_metacharacter(self) -> Iterator[PatternEdit]:
        (start, end), stretch, node = self._span, self._stretch, self._part.node.children[0]
        if stretch == self._written:
            if " " in stretch:
                yield from dropped_flag(self._index, "x")
            yield self._rewrite(EditKind.ESCAPE, self._speller.literal(stretch))._replace(
                is_slip=True
            )
        elif isinstance(node, Group) and closer_of(self._index) != ")":
            unescaped = ((Span(start, start + 1), ""), (Span(end - 2, end - 1), ""))
            new = f"{self._written[1:-2]})"
            yield PatternEdit(EditKind.CHANGE, self._written, new, unescaped, is_slip=True)
        elif isinstance(node, Group):
            around = ((Span(start, start), r"\(?"), (Span(end, end), r"\)?"))
            yield PatternEdit(EditKind.ACCEPT_TOO, "", rf"\(?{self._written}\)?", around)
            escapes = ((Span(start, start), "\\"), (Span(end - 1, end - 1), "\\"))
            if not self._written.startswith("(?"):
                yield PatternEdit(
                    EditKind.ESCAPE,
                    self._written,
                    rf"\{self._written[:-1]}\)",
                    escapes,
                    is_slip=True,
                )

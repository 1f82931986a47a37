"""Ranking repairs: candidate edits, in the order that a maintainer would think of them, are tried
against the rule's tests, and the first that hold are offered.

Nothing here reads a clock, so the same request always gets the same repairs.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, pairwise
from typing import NamedTuple

from faxp.automata.match.reach import pattern_matches, units_of
from faxp.budget import Budget
from faxp.causes.acceptance import Reading, Suspects
from faxp.causes.cause import CauseKind, DetailedCause
from faxp.compiled_rule import CompiledRule
from faxp.errors import InputError, PatternError, UnsupportedError
from faxp.examples.difference import shortest_difference
from faxp.examples.generate import covering_strings
from faxp.repair.inclusion import loses_no_string
from faxp.repair.loosening import loosenings
from faxp.repair.pattern_edits import PatternEdit, RepairKind, Rewrite
from faxp.repair.tightening import tightenings
from faxp.settings import Mode
from faxp.syntax.pattern import Pattern, check_flags, parse
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, as_text, like

MOST_REPAIRS = 3
_MOST_TRIED, _MOST_COMPARED = 40, 6
_MOST_MATCHES_STUDIED = 12
# A pattern that matches all of these is taken to match everything.
_PROBES = ("", "~", "qz 70 ~!", "Zq" * 40)


class Expectation(NamedTuple):
    """A test of the pattern under repair, in its own mode."""

    text: Text
    mode: Mode
    wanted: bool
    passes: bool


class Candidate(NamedTuple):
    cause: DetailedCause | None
    edits: list[PatternEdit]
    pattern: Text
    flags: str
    mode: Mode
    # Another string whose verdict it turns in the same way, and one that it turns the other way.
    example: Text | None = None
    lost: Text | None = None

    @property
    def rewrites(self) -> list[Rewrite]:
        return sorted({each for edit in self.edits for each in edit.rewrites})


class RepairSearch:
    """Seeks edits that make `target` pass, and break none of `tests`."""

    def __init__(
        self,
        rule: CompiledRule,
        written: Text,
        target: Expectation,
        tests: Iterable[Expectation],
        budget: Budget,
    ) -> None:
        self._rule, self._written, self._pattern = rule, written, rule.own_pattern()
        self._target, self._tests, self._budget = target, list(tests), budget
        self._index = TreeIndex(self._pattern)

    def ranked(self, causes: list[DetailedCause], *, examples: bool = True) -> Iterator[Candidate]:
        """The repairs, best first. `causes` are those of a rejection; a match finds its own."""
        found = self._holding(causes)
        if failing := [t for t in self._tests if not t.passes and t.text != self._target.text]:
            # One that mends other tests too is nearer to what was meant.
            first = list(islice(found, _MOST_COMPARED))
            first.sort(key=lambda each: sum(not self._passes(each[1], t) for t in failing))
            found = chain(first, found)
        for candidate, edited in found:
            yield self._with_examples(candidate, edited) if examples else candidate

    def _holding(self, causes: list[DetailedCause]) -> Iterator[tuple[Candidate, Pattern]]:
        seen: set[object] = {(self._written, self._pattern.flags, self._pattern.mode)}
        for cause, edits in islice(self._edits(causes), _MOST_TRIED):
            candidate = self._applied(cause, edits)
            if candidate and candidate[2:5] not in seen:
                seen.add(candidate[2:5])
                if (edited := self.passing(*candidate[2:5])) and self._is_safe(edits, edited):
                    yield candidate, edited

    def passing(self, written: Text, flags: str, mode: Mode) -> Pattern | None:
        """The pattern, if it passes the target and every test that passed before."""
        with suppress(PatternError, UnsupportedError, InputError):
            check_flags(self._pattern.flavor, flags)
            edited = parse(written, self._pattern.flavor, mode, flags)
            kept = (self._target, *(each for each in self._tests if each.passes))
            return edited if all(self._passes(edited, test) for test in kept) else None
        return None

    def _passes(self, edited: Pattern, test: Expectation) -> bool:
        # A new mode is that of the target's own call, which the tests in its mode share.
        own = edited if test.mode is self._target.mode else replace(edited, mode=test.mode)
        return self._accepts(own, test.text) == test.wanted

    def _accepts(self, pattern: Pattern, text: Text) -> bool:
        return pattern_matches(pattern, units_of(pattern, text).scanned, self._budget)

    def _edits(
        self, causes: list[DetailedCause]
    ) -> Iterator[tuple[DetailedCause | None, list[PatternEdit]]]:
        text = as_text(self._target.text)
        if self._target.wanted:
            yield from (
                (causes[0] if causes else None, edits)
                for edits in loosenings(self._index, text, causes)
            )
            return
        passing = (
            t.text for t in self._tests if t.passes and t.wanted and t.mode is self._target.mode
        )
        texts = (self._target.text, *islice(passing, _MOST_MATCHES_STUDIED))
        matches = ((each, self._rule.match(each, self._budget)) for each in texts)
        unwanted, *wanted = (Reading(as_text(each), match) for each, match in matches if match)
        suspects = Suspects(self._index, unwanted, wanted)
        for cause in suspects:
            yield from ((cause, [edit]) for edit in tightenings(self._index, text, cause, suspects))

    def _applied(self, cause: DetailedCause | None, edits: list[PatternEdit]) -> Candidate | None:
        source, flags, mode = self._pattern.source, self._pattern.flags, self._target.mode
        for edit in edits:
            mode = Mode.SEARCH if edit.kind is RepairKind.SEARCH else mode
            if edit.kind in (RepairKind.ADD_FLAG, RepairKind.DROP_SLASHES):
                flags += "".join(letter for letter in edit.new if letter not in flags)
            elif edit.kind is RepairKind.DROP_FLAG and not edit.rewrites:
                flags = flags.replace(edit.old, "")
        candidate = Candidate(cause, edits, self._written, flags, mode)
        if any(one.end > other.start for (one, _), (other, _) in pairwise(candidate.rewrites)):
            return None
        return candidate._replace(pattern=like(self._written, source.rewritten(candidate.rewrites)))

    def _is_safe(self, edits: list[PatternEdit], edited: Pattern) -> bool:
        old, is_slip = self._pattern, all(edit.is_slip for edit in edits)
        keeps_groups = (old.groups.keys(), old.names) == (edited.groups.keys(), edited.names)
        if not (
            keeps_groups or (is_slip and edits[0].kind is RepairKind.ESCAPE and not old.references)
        ):
            return False
        if not self._target.wanted:
            return bool(edited.tree.width.most) or not old.tree.width.most
        if all(self._accepts(edited, probe) for probe in _PROBES):
            return False
        return is_slip or loses_no_string(old, edited, self._budget)

    def _with_examples(self, candidate: Candidate, edited: Pattern) -> Candidate:
        old, text, wanted = self._pattern, self._target.text, self._target.wanted
        taking, refusing = (edited, old) if wanted else (old, edited)

        def first(texts: Iterable[Text], one: Pattern, other: Pattern) -> Text | None:
            distinct = (each for each in texts if each != text)
            return next(
                (t for t in distinct if self._accepts(one, t) and not self._accepts(other, t)), None
            )

        example = first(self._samples(candidate), taking, refusing)
        if not wanted:
            example = first(chain(covering_strings(old), [example] if example else []), old, edited)
            return candidate._replace(
                example=example
                if example is not None
                else shortest_difference(old, edited, text, self._budget)
            )
        is_slip = any(edit.is_slip for edit in candidate.edits)
        return candidate._replace(
            example=example, lost=first(covering_strings(old), old, edited) if is_slip else None
        )

    def _samples(self, candidate: Candidate) -> Iterator[Text]:
        """The test's string, with other texts for the cause's stretch."""
        text, edit = as_text(self._target.text), candidate.edits[0]
        if edit.kind is RepairKind.ADD_FLAG and edit.new == "i":
            words = re.finditer("[A-Za-z]{2,}", text)
            for word in islice((w for w in words if w[0] in self._pattern.source.scanned), 8):
                if not (
                    candidate.cause and word.start() <= candidate.cause.text_span.start < word.end()
                ):
                    yield like(
                        self._target.text,
                        text[: word.start()]
                        + (word[0].lower() if word[0].isupper() else word[0].upper())
                        + text[word.end() :],
                    )
        start, end = candidate.cause.text_span if candidate.cause else (0, 0)
        if candidate.cause and candidate.cause.kind is CauseKind.CLASS_LACKS:
            start, end = candidate.cause.extent
        for sample in filter(None, edit.samples):
            yield like(self._target.text, text[:start] + sample + text[end:])

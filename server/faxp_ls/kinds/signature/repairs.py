"""Repairs of a signature: edits to one keyword."""

import re
from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from itertools import chain, islice

from faxp import limits
from faxp.budget import Budget
from faxp.editing import EditKind, PatternEdit
from faxp.errors import Error, Span
from faxp.repair import RepairSearch
from faxp.results import Expectation
from faxp_ls.analysis.compiling import compile_error, compiled
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.repairs import Repair
from faxp_ls.document.model import Case, Expect, RuleDef, Test
from faxp_ls.kinds.regex.paths import tracer_of
from faxp_ls.kinds.signature.causes.diagnosis import SignatureDiagnosis
from faxp_ls.kinds.signature.causes.pcre_causes import lone_regex
from faxp_ls.kinds.signature.causes.readings import Reading, readings_of
from faxp_ls.kinds.signature.judging.support import never_matching
from faxp_ls.kinds.signature.narrowing import ContentNarrowings, Evidence
from faxp_ls.kinds.signature.reading.keywords import Keyword, OptionEdit, Signature
from faxp_ls.kinds.signature.spec import SignatureSpec, replacement_in, spec_of
from faxp_ls.kinds.signature.verdicts import SignatureVerdict

_Edits = tuple[list[PatternEdit], list[tuple[Span, str]]]
_UNQUOTED = re.compile(r'\\.|[;"]')  # These would end the option.


def find_repairs(
    rule: RuleDef, target: Test, found: SignatureDiagnosis, budget: Budget
) -> Iterator[Repair]:
    """The edits to a signature that make the target pass, and keep its passing tests."""
    tests = (
        test for test in islice(rule.tests, limits.MAX_TESTS_KEPT) if test.expect is not Expect.TRY
    )
    verdicts = [(test, judge(Case(test, rule))) for test in tests]
    kept = [target, *(test for test, verdict in verdicts if verdict.ok)]
    wanted = [
        reading
        for _, verdict in verdicts
        if verdict.ok and verdict.matches and isinstance(verdict, SignatureVerdict)
        for reading in readings_of(verdict.attempt)
    ]
    is_unwanted, tried = bool(found.attempt.holds), set[str]()
    with suppress(Error):
        loosenings = chain(_pcre_edits(found, budget), map(_as_edits, _option_edits(found)))
        for edits, rewrites in _narrowings(found, wanted, budget) if is_unwanted else loosenings:
            budget.check()
            options = str(found.spec.pattern)
            for span, text in reversed(rewrites):
                start, end = _located(found.spec, span)
                options = options[:start] + text + options[end:]
            if options in tried:
                continue
            tried.add(options)
            edited = _with_options(rule, replace(found.spec, pattern=options))
            if all(judge(Case(test, edited)).ok for test in kept) and not (
                is_unwanted and never_matching(spec_of(edited))
            ):
                placed = [replacement_in(rule, span, text) for span, text in rewrites]
                yield Repair(
                    edits, options, "", "search", not is_unwanted, placed, comes_first=is_unwanted
                )


def _located(spec: SignatureSpec, scanned: Span) -> Span:
    """Where some bytes of the options, or the place between two, are in their text."""
    if scanned.start < scanned.end:
        return spec.source.locate(scanned)
    end = spec.source.locate(Span(scanned.start - 1, scanned.end)).end
    return Span(end, end)


def _with_options(rule: RuleDef, spec: SignatureSpec) -> RuleDef:
    edited = copy(rule)
    edited.spec = spec
    return edited


def _narrowings(found: SignatureDiagnosis, wanted: list[Reading], budget: Budget) -> list[_Edits]:
    """The edits that may keep out a false positive, those with the strongest evidence first."""
    ranked: list[tuple[Evidence, _Edits]] = []
    for own in readings_of(found.attempt):
        others = [each for each in wanted if each.keyword.span == own.keyword.span]
        if not own.keyword.content:
            ranked += _pcre_narrowings(found.signature, own, others, budget)
            continue
        for evidence, purpose, shown, rewrites in ContentNarrowings(found.signature, own, others):
            is_guess = evidence is Evidence.NONE
            edit = PatternEdit(EditKind.CONSTRAIN, purpose, shown, is_guess=is_guess)
            ranked.append((evidence, ([edit], rewrites)))
    return [edits for _, edits in sorted(ranked, key=lambda each: each[0])]


def _pcre_narrowings(
    signature: Signature, own: Reading, wanted: list[Reading], budget: Budget
) -> Iterator[tuple[Evidence, _Edits]]:
    texts = [each.data[each.cursor if each.keyword.is_relative else 0 :] for each in (own, *wanted)]
    with suppress(Error):
        for edits in _regex_repairs(signature, own.keyword, texts, budget, matches=False):
            is_guess = any(each.is_guess for each in edits[0])
            yield Evidence.NONE if is_guess else Evidence.CONTRAST, edits


def _pcre_edits(found: SignatureDiagnosis, budget: Budget) -> Iterator[_Edits]:
    """The repairs of a failing `pcre` as a regex. A flag is one of the keyword's edits."""
    failed = found.failed
    if not failed or failed.keyword.name != "pcre" or failed.keyword.negated:
        return
    texts = [found.data[failed.cursor :]]
    yield from _regex_repairs(found.signature, failed.keyword, texts, budget, matches=True)


def _regex_repairs(
    signature: Signature, keyword: Keyword, texts: list[bytes], budget: Budget, *, matches: bool
) -> Iterator[_Edits]:
    """The edits that give a pcre that verdict on the first text. The others have to match still."""
    lone, at = lone_regex(keyword, signature.text), keyword.body.start
    if compile_error(lone):
        return
    pattern = compiled((lone,)).own_pattern()
    target = Expectation(texts[0], pattern.mode, matches, passes=False)
    tests = [Expectation(each, pattern.mode, matches=True, passes=True) for each in texts[1:]]
    search = RepairSearch(tracer_of(lone), target, tests, budget, may_be_pasted=False)
    for each in islice(search.repairs(), 2):
        if (each.pattern.flags, each.pattern.mode) == (pattern.flags, pattern.mode):
            rewrites = [
                (Span(start + at, end + at), _UNQUOTED.sub(_in_hex, new))
                for (start, end), new in each.rewrites
            ]
            yield each.edits, rewrites


def _in_hex(found: re.Match[str]) -> str:
    return found[0] if found[0][0] == "\\" else f"\\x{ord(found[0]):02x}"


def _as_edits(edit: OptionEdit) -> _Edits:
    """An edit to the options, in the form that a repair lists and applies."""
    old, new, span, text = edit
    kind = EditKind.ADD_FLAG if len(new) == 1 else EditKind.ADD
    kind = EditKind.CHANGE if old and new else kind if new else EditKind.REMOVE
    return [PatternEdit(kind, old, new)], [(span, text)]


def _option_edits(found: SignatureDiagnosis) -> Iterator[OptionEdit]:
    """Changes to one keyword that may make the rule match."""
    yield from filter(None, (each.option_edit for _, some in found.verdicts for each in some))
    yield from _buffer_edits(found)


def _buffer_edits(found: SignatureDiagnosis) -> Iterator[OptionEdit]:
    """The edit that names the buffer that has the content, in place of the sticky one."""
    if found.other_buffer and found.failed_in:
        first, (other, _) = found.failed_in.instance.keywords[0], found.other_buffer
        named = (
            o
            for o in found.signature.options
            if o.span < first.span and o.name == found.failed_in.instance.buffer
        )
        yield from (
            OptionEdit(option.name, other, option.span, other) for option in list(named)[-1:]
        )

"""Repairs of a signature: edits to one keyword."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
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
from faxp_ls.kinds.signature.causes.keyword_verdicts import LOOSER_IF_LARGER, nearest_value
from faxp_ls.kinds.signature.causes.pcre_causes import lone_regex
from faxp_ls.kinds.signature.judging.inspection import inspect
from faxp_ls.kinds.signature.reading.keywords import Keyword, OptionEdit, Signature
from faxp_ls.kinds.signature.spec import replacement_in

_Edits = tuple[list[PatternEdit], list[tuple[Span, str]]]
_UNQUOTED = re.compile(r'\\.|[;"]')  # These would end the option.


def find_repairs(
    rule: RuleDef, target: Test, found: SignatureDiagnosis, budget: Budget
) -> Iterator[Repair]:
    """The edits to a signature that make the target pass, and keep its passing tests."""
    tests = (
        test for test in islice(rule.tests, limits.MAX_TESTS_KEPT) if test.expect is not Expect.TRY
    )
    kept = [target, *(test for test in tests if judge(Case(test, rule)).ok)]
    with suppress(Error):
        for edits, rewrites in chain(
            _pcre_edits(found, budget), map(_as_edits, _option_edits(found))
        ):
            options = str(found.spec.pattern)
            for span, text in reversed(rewrites):
                start, end = found.spec.source.locate(span)
                options = options[:start] + text + options[end:]
            edited = RuleDef(
                rule.kind,
                rule.name,
                rule.span,
                rule.name_span,
                replace(found.spec, pattern=options),
            )
            if all(judge(Case(test, edited)).ok for test in kept):
                placed = [replacement_in(rule, span, text) for span, text in rewrites]
                yield Repair(edits, options, "", "search", not found.attempt.holds, placed)


def _pcre_edits(found: SignatureDiagnosis, budget: Budget) -> Iterator[_Edits]:
    """The repairs of a failing `pcre` as a regex. A flag is one of the keyword's edits."""
    failed = found.failed
    if not failed or failed.keyword.name != "pcre" or failed.keyword.negated:
        return
    lone = lone_regex(failed.keyword, found.signature.text)
    text = found.data[failed.cursor :]
    at = failed.keyword.body.start
    if compile_error(lone):
        return
    pattern = compiled((lone,)).own_pattern()
    target = Expectation(text, pattern.mode, matches=True, passes=False)
    for each in islice(
        RepairSearch(tracer_of(lone), target, (), budget, may_be_pasted=False).repairs(), 2
    ):
        if (each.pattern.flags, each.pattern.mode) == (pattern.flags, pattern.mode):
            yield (
                each.edits,
                [
                    (Span(s.start + at, s.end + at), _UNQUOTED.sub(_in_hex, new))
                    for s, new in each.rewrites
                ],
            )


def _in_hex(found: re.Match[str]) -> str:
    return found[0] if found[0][0] == "\\" else f"\\x{ord(found[0]):02x}"


def _as_edits(edit: OptionEdit) -> _Edits:
    """An edit to the options, in the form that a repair lists and applies."""
    old, new, span, text = edit
    kind = EditKind.ADD_FLAG if len(new) == 1 else EditKind.ADD
    kind = EditKind.CHANGE if old and new else kind if new else EditKind.REMOVE
    return [PatternEdit(kind, old, new)], [(span, text)]


def _option_edits(found: SignatureDiagnosis) -> Iterator[OptionEdit]:
    """Changes to one keyword that may turn the verdict."""
    if not found.attempt.holds:
        yield from filter(None, (each.option_edit for _, some in found.verdicts for each in some))
        yield from _buffer_edits(found)
        return
    for tried in found.attempt.tried:
        keywords, data = tried.instance.keywords, tried.value.data if tried.value else b""
        for keyword in keywords:
            if nocase := keyword.modifiers.get("nocase"):
                start = len(found.signature.text[: nocase.span.start].rstrip()) - 1
                yield OptionEdit("nocase", "", Span(start, nocase.span.end), "")
            if keyword.content:
                yield from _narrower_windows(found.signature, keywords, keyword, data)


def _narrower_windows(
    signature: Signature, keywords: list[Keyword], keyword: Keyword, data: bytes
) -> Iterator[OptionEdit]:
    """For each modifier that places a content, the nearest value at which the buffer fails."""

    def fails_with(name: str, new: int) -> bool:
        moved = replace(keyword, numbers=keyword.numbers | {name: new})
        changed = [moved if each is keyword else each for each in keywords]
        return inspect(signature, changed, data).holds is False

    for name, value in keyword.numbers.items():
        if not isinstance(value, int):
            continue
        limit = len(keyword.content) if LOOSER_IF_LARGER[name] else len(data) + 1
        if new := nearest_value(value, limit, partial(fails_with, name)):
            span = keyword.modifiers[name].value_span
            yield OptionEdit(f"{name}:{value}", f"{name}:{new}", span, str(new))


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

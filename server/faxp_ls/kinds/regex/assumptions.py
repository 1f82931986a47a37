r"""Regexes in code whose engine, flags or mode faxp has to assume.

A test below `PART = "\d+"` is run even if no known call takes that string. Its verdict then rests
on a guess, so it comes with a note that says what was assumed.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from faxp import limits
from faxp.budget import UNLIMITED, Budget, watched
from faxp.errors import LimitError, Span, UnsupportedError
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.judging import judge, matches
from faxp_ls.analysis.verdict import Query, Verdict
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity
from faxp_ls.document.model import Assumption, Case, Document, RuleDef, Test
from faxp_ls.kinds.regex.kind import RegexKind
from faxp_ls.kinds.regex.results import finder_of
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, listed, plain


class AssumingKind(RegexKind):
    """A regex whose verdicts come with a note on what they assume."""

    def warnings(
        self, rule: RuleDef, document: Document, budget: Budget | None, degree: int | None
    ) -> Iterator[Diagnostic]:
        if assumption := rule.in_code.assumption:
            notes = (_note_on(test, rule, assumption, budget) for test in watched(rule.tests))
            yield from dict.fromkeys(filter(None, notes))
        yield from super().warnings(rule, document, budget, degree)


def _note_on(
    test: Test, rule: RuleDef, assumption: Assumption, budget: Budget | None
) -> Diagnostic | None:
    """The note on a test's verdict. With no budget, only if the verdict is known already."""
    if test.is_implicit or not isinstance(rule.spec, RegexSpec):
        return None
    if test.mode:
        assumption = assumption._replace(mode=False)
    text = test.string.value(is_bytes=False)
    key = _note_on, rule.spec, rule.used_modes, text, test.mode, test.alphabet, assumption
    if (known := CACHES.answers.peek(key)) is None:
        if budget is None:
            return None
        budget.check()
        verdict = judge(Case(test, rule))
        words: Prose = []
        effect: Prose = []
        if verdict.query:
            words = _what_is_assumed(assumption, verdict.query)
            effect = _effect_of_the_mode(verdict, verdict.query, rule) if assumption.mode else []
        known = plain(words), plain(effect)
        CACHES.answers.put(key, known, rule.spec.bytes_held + len(text))
    assumed, effect_told = known
    if effect_told:
        return note(test.string.span, [f"{assumed} {effect_told}"])
    if assumed and (assumption.engine or assumption.flags):
        # It stands at the rule, so that it is given once for all of the rule's tests.
        return note(rule.name_span, [assumed])
    return None


def note(span: Span, words: Prose) -> Diagnostic:
    """A note on what a verdict assumes. It never changes the exit status of a check."""
    return Diagnostic(span, DiagnosticCode.UNSUPPORTED, plain(words), Severity.NOTE)


def _what_is_assumed(assumption: Assumption, query: Query) -> Prose:
    spec, parts = query.specs[0], list[Prose]()
    assert isinstance(spec, RegexSpec)
    if assumption.engine:
        parts.append(["the flavor ", Code(spec.flavor)])
    if assumption.flags:
        parts.append(["the flags ", Code(spec.flags)] if spec.flags else ["no flags"])
    if assumption.mode:
        parts.append(["the mode ", Code(spec.mode)])
    return [f"{assumption.reason}, so faxp assumes ", *listed(parts), "."] if parts else []


def _effect_of_the_mode(verdict: Verdict, query: Query, rule: RuleDef) -> Prose:
    """Says that another mode gives the other verdict; empty if no likely mode does."""
    spec = query.specs[0]
    assert isinstance(spec, RegexSpec)
    with suppress(LimitError, UnsupportedError):
        for mode in [each for each in rule.used_modes if each != spec.mode] or ["fullmatch"]:
            if matches(replace(spec, mode=mode), query.text) == verdict.matches:
                continue
            advice: Prose = [" State the mode in a comment, as ", Code(f"mode: {mode}"), "."]
            finder = finder_of(query, UNLIMITED.of_checks(limits.MAX_RESULT_STEPS))
            if not (first := finder.first()):
                return ["The string matches in the mode ", Code(mode), ".", *advice]
            found = quoted(finder.stretch(*first.groups[0]))
            refusal: Prose = [", and the mode ", Code(mode), " rejects the string."]
            return ["The pattern matches only ", *found, *refusal, *advice]
    return []


ASSUMING = AssumingKind()

r"""Regexes in code whose engine, flags or mode faxp has to assume.

A test below `PART = "\d+"` is run even if no known call takes that string. Its verdict then rests
on a guess, so it comes with a note that says what was assumed.
"""

from contextlib import suppress
from dataclasses import replace

from faxp import limits
from faxp.budget import UNLIMITED
from faxp.errors import Error, Span
from faxp_ls.analysis.judging import matches
from faxp_ls.analysis.verdict import Query, Verdict
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, Severity
from faxp_ls.document.model import Assumption, Case, RuleDef
from faxp_ls.kinds.regex.kind import RegexKind
from faxp_ls.kinds.regex.results import finder_of
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, listed, plain


class AssumingKind(RegexKind):
    """A regex whose verdicts come with a note on what they assume."""

    def judge(self, case: Case, rule: RuleDef) -> Verdict:
        verdict, assumption = super().judge(case, rule), rule.in_code.assumption
        if not (assumption and verdict.query) or verdict.diagnostic or case.test.is_implicit:
            return verdict
        if case.test.mode:
            assumption = assumption._replace(mode=False)
        words = _what_is_assumed(assumption, verdict.query)
        if assumption.mode and (effect := _effect_of_the_mode(verdict, verdict.query, rule)):
            verdict.diagnostic = note(case.test.string.span, [*words, " ", *effect])
        elif assumption.engine or assumption.flags:
            # It stands at the rule, so that it is given once for all of the rule's tests.
            verdict.diagnostic = note(rule.name_span, words)
        return verdict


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
    with suppress(Error):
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

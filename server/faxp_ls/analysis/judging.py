"""Whether a test's string matches. What cannot be told for sure is undecided, and says why."""

from collections.abc import Iterable
from dataclasses import replace

from faxp import limits
from faxp.budget import UNLIMITED
from faxp.errors import LimitError
from faxp.text import Text
from faxp_ls.analysis.caches import CACHES
from faxp_ls.analysis.compiling import compiled, has_automaton
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.verdict import Verdict, judging_kind
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode, syntax_error, warning
from faxp_ls.document.model import Case, Expect, RuleDef, RuleSpec, Section


def judge(case: Case, subject: RuleDef | Section | None = None) -> Verdict:
    """A test's verdict under its own rule or section, or under `subject`, one of its rules."""
    UNLIMITED.check()
    subject, span = subject or case.subject, case.test.string.span
    if results := case.test.results:
        if case.test.expect is not Expect.MATCH:
            return faulty(case, syntax_error(results.span, "only a match: test can state results"))
        if not (isinstance(subject, RuleDef) and subject.kind.has_groups):
            return faulty(
                case, syntax_error(results.span, "only a test of one regex can state results")
            )
    try:
        if isinstance(subject, RuleDef):
            return judging_kind(subject).judge(case, subject)
        return judging_kind(subject).judge_section(case, subject)
    except LimitError as error:
        return faulty(case, warning(span, DiagnosticCode.LIMIT, error))
    except Exception as error:
        return faulty(case, logged(error, span))


def matches(spec: RuleSpec, text: Text) -> bool:
    """Whether a spec matches a text. The answer is cached, and so is a `LimitError`."""

    def verdict_or_limit() -> bool | str:
        try:
            return compiled((spec,)).matches(text)
        except LimitError as error:
            return str(error)

    weight = spec.bytes_held + len(text)
    answer = CACHES.answers.ensure((matches, spec, text), verdict_or_limit, lambda _: weight)
    if isinstance(answer, str):
        raise LimitError(answer)
    return answer


def faulty(case: Case, diagnostic: Diagnostic) -> Verdict:
    """The undecided verdict of a test that has a fault, with the diagnostic for it."""
    return Verdict(case, None, why_undecided=diagnostic.message, diagnostic=diagnostic)


def judge_union(case: Case, rules: Iterable[RuleDef]) -> Verdict:
    """A test's verdict on whether any of these rules matches. Its query covers all that it can."""
    verdicts = [(rule, judge(case, rule)) for rule in rules]
    if not verdicts:
        message = "this test has no rule: put it below one, or at the top of a section with rules"
        return faulty(case, syntax_error(case.test.string.span, message))
    matching = [(rule, verdict) for rule, verdict in verdicts if verdict.matches]
    if not matching:
        for rule, verdict in verdicts:
            if verdict.matches is None:
                why = f"rule {rule.name} may match: {verdict.why_undecided}"
                return replace(verdict, why_undecided=why)

    # Bytes and text are counted differently, so one explanation covers only one kind of rule.
    leading = (matching or verdicts)[0][1]
    assert leading.query is not None
    usable = {
        rule: verdict.query.specs[0]
        for rule, verdict in (*matching, *verdicts)
        if verdict.query
        and type(verdict.query.text) is type(leading.query.text)
        and not verdict.is_partial
    }
    first = tuple(usable)[: limits.MAX_RULES_EXPLAINED]
    usable = {rule: usable[rule] for rule in first if has_automaton(usable[rule])}
    if matching and not any(rule in usable for rule, _ in matching):
        usable = {}  # The others would explain the opposite verdict.
    explained = tuple(usable) or (verdicts[0][0],)
    specs = tuple(usable[rule] for rule in explained) if usable else leading.query.specs
    kept = set(explained)
    return replace(
        leading,
        query=leading.query._replace(specs=specs),
        is_partial=not usable,
        matching=tuple(rule.name for rule, _ in matching),
        left_out=tuple(rule.name for rule, _ in verdicts if rule not in kept),
        explained=explained,
    )

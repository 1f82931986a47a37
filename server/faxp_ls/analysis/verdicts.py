"""Whether a test's string matches. What cannot be told for sure is undecided, with its cause."""

from collections.abc import Callable
from dataclasses import replace

from faxp.errors import AlphabetError
from faxp.explain.question import Text
from faxp_ls.analysis.cache import Cache
from faxp_ls.analysis.results import Case, Query, Status, Verdict
from faxp_ls.analysis.rules import compiled, refusal_of, standing
from faxp_ls.formats.literals import Malformed
from faxp_ls.formats.model import Problem, Rule, RuleSpec, Section
from faxp_ls.formats.slips import Slip

Cancelled = Callable[[], bool]

_verdicts: Cache[bool] = Cache(100_000)


def judge(case: Case, cancelled: Cancelled | None = None) -> Verdict:
    if isinstance(case.subject, Rule):
        return _judge_rule(case, case.subject, cancelled)
    return _judge_section(case, case.subject, cancelled)


def _judge_rule(case: Case, rule: Rule, cancelled: Cancelled | None) -> Verdict:
    test, usable = case.test, standing(rule)
    if rule.spec is None or usable.status is not Status.EXACT:
        return Verdict(case, None, cause=usable.cause)
    spec = rule.spec._replace(alphabet=test.alphabet, mode=test.mode or rule.spec.mode)
    try:
        if refusal := refusal_of(spec):
            raise Malformed(refusal.message, test.string.span)
        text = test.string.value(is_bytes=spec.is_bytes)
        matches = _matches(spec, text, cancelled)
    except Malformed as error:
        return _faulty(case, Problem(error.span, "syntax", str(error)))
    except AlphabetError as error:
        span = test.string.spans(is_bytes=spec.is_bytes)[error.position]
        return _faulty(case, Problem(span, "alphabet", f"{error} {test.alphabet or ''}".strip()))
    query = Query((spec,), text, test.wildcard)
    return Verdict(case, matches, query, slip=_deciding_slip(rule, query, matches, cancelled))


def _matches(spec: RuleSpec, text: Text, cancelled: Cancelled | None) -> bool:
    return _verdicts.ensure(
        (spec, text), lambda: compiled((spec,)).matches(text, cancelled=cancelled)
    )


def _deciding_slip(
    rule: Rule, query: Query, matches: bool, cancelled: Cancelled | None
) -> Slip | None:
    if rule.slip is None:
        return None
    spec, intended = query.specs[0], rule.slip.intended
    spec = spec._replace(pattern=intended.encode("latin-1") if spec.is_bytes else intended)
    decides = not refusal_of(spec) and _matches(spec, query.text, cancelled) != matches
    return rule.slip if decides else None


def _judge_section(case: Case, section: Section, cancelled: Cancelled | None) -> Verdict:
    if not section.rules:
        message = "this test has no rule: put it below one, or at the top of a section with rules"
        return _faulty(case, Problem(case.test.string.span, "syntax", message))
    verdicts = [(rule.name, _judge_rule(case, rule, cancelled)) for rule in section.rules]
    matching = [(name, verdict) for name, verdict in verdicts if verdict.matches]
    if not matching:
        for name, verdict in verdicts:
            if verdict.matches is None:
                return replace(verdict, cause=f"rule {name} may match: {verdict.cause}")

    # Bytes and text are counted differently, so one explanation covers only one kind of rule.
    leading = (matching or verdicts)[0][1]
    assert leading.query is not None
    specs: list[RuleSpec] = []
    left_out, explained = [], []
    for rule, (name, verdict) in zip(section.rules, verdicts, strict=True):
        if verdict.query and type(verdict.query.text) is type(leading.query.text):
            specs += verdict.query.specs
            explained.append(rule)
        else:
            left_out.append(name)
    return replace(
        leading,
        query=replace(leading.query, specs=tuple(specs)),
        matching=tuple(name for name, _ in matching),
        left_out=tuple(left_out),
        explained=tuple(explained),
    )


def _faulty(case: Case, problem: Problem) -> Verdict:
    return Verdict(case, None, cause=problem.message, problem=problem)

"""Whether a test's string matches. What cannot be told for sure is undecided, with its cause."""

from contextlib import suppress

from faxp import Error, InputError, LimitError, limits
from faxp.budget import UNLIMITED
from faxp.errors import AlphabetError
from faxp.explain.question import Text
from faxp_ls.analysis import signatures
from faxp_ls.analysis.cache import Cache
from faxp_ls.analysis.faults import logged
from faxp_ls.analysis.keywords import fires
from faxp_ls.analysis.lexer_verdicts import judge_in_lexer
from faxp_ls.analysis.results import Case, Query, Status, Verdict
from faxp_ls.analysis.rules import compiled, has_automaton, refusal_of, standing
from faxp_ls.formats.literals import Malformed
from faxp_ls.formats.model import Problem, Rule, RuleSpec, Section, Severity
from faxp_ls.formats.signatures.vocabulary import PAYLOAD, buffer_named
from faxp_ls.formats.slips import Slip

_verdicts: Cache[tuple[RuleSpec, Text], bool | str] = Cache(
    limits.VERDICT_CACHE_BYTES, lambda key, _: key[0].bytes_held + len(key[1])
)


def judge(case: Case) -> Verdict:
    return _against(case, case.subject)


def _against(case: Case, subject: Rule | Section) -> Verdict:
    """The subject is the test's own, or one of that section's rules."""
    UNLIMITED.check()
    span = case.test.string.span
    section = subject.section if isinstance(subject, Rule) else subject
    try:
        if section and (subject.lexing if isinstance(subject, Rule) else subject.is_lexer):
            return judge_in_lexer(case, section)
        if isinstance(subject, Rule):
            return _judge_rule(case, subject)
        return _judge_section(case, subject)
    except LimitError as error:
        return _faulty(case, Problem(span, "limit", str(error), Severity.WARNING))
    except Exception as error:
        return _faulty(case, logged(error, span))


def _judge_rule(case: Case, rule: Rule) -> Verdict:
    test = case.test
    if rule.spec and rule.spec.is_signature:
        return _judge_signature(case, rule.spec)
    usable = standing(rule)
    if rule.spec is None or usable.status is not Status.EXACT:
        return Verdict(case, None, cause=usable.cause)
    spec = rule.spec._replace(alphabet=test.alphabet, mode=test.mode or rule.spec.mode)
    try:
        if refusal := refusal_of(spec):
            raise Malformed(refusal.message, test.string.span)
        text = test.string.value(is_bytes=spec.is_bytes)
        matches = _matches(spec, text)
    except Malformed as error:
        return _faulty(case, Problem(error.span, "syntax", str(error)))
    except AlphabetError as error:
        span = test.string.spans(is_bytes=spec.is_bytes)[error.position]
        return _faulty(case, Problem(span, "alphabet", f"{error} {test.alphabet or ''}".strip()))
    query = Query((spec,), text, test.wildcard)
    return Verdict(case, matches, query, slip=_deciding_slip(rule, query, matches))


def _judge_signature(case: Case, whole: RuleSpec) -> Verdict:
    test = case.test
    named = test.buffer or (PAYLOAD if isinstance(case.subject, Section) else None)
    try:
        spec = whole._replace(mode=signatures.chosen_buffer(whole, named))
        payload = test.string.value(is_bytes=True)
        assert isinstance(payload, bytes)
        obstacle = signatures.condition(spec).obstacle
    except (Malformed, InputError) as error:
        return _faulty(case, Problem(test.string.span, "syntax", str(error)))
    except Error as error:
        return Verdict(case, None, cause=str(error))
    if signatures.lacks_a_content(spec, payload):
        matches = False
    elif refusal_of(spec):  # Its automaton is too large.
        matches = fires(spec, payload, UNLIMITED)
    else:
        matches = _matches(spec, payload)
    if matches and obstacle:
        return Verdict(case, None, cause=f"the rest of the rule matches, but {obstacle.obstacle}")
    return Verdict(case, matches, Query((spec,), payload, test.wildcard), is_partial=bool(obstacle))


def _matches(spec: RuleSpec, text: Text) -> bool:
    def verdict_or_limit() -> bool | str:
        try:
            return compiled((spec,)).matches(text)
        except LimitError as error:
            return str(error)

    found = _verdicts.ensure((spec, text), verdict_or_limit)
    if isinstance(found, str):
        raise LimitError(found)
    return found


def _deciding_slip(rule: Rule, query: Query, matches: bool) -> Slip | None:
    if rule.slip is None:
        return None
    spec, intended = query.specs[0], rule.slip.intended
    spec = spec._replace(pattern=intended.encode("latin-1") if spec.is_bytes else intended)
    with suppress(LimitError):
        if not refusal_of(spec) and _matches(spec, query.text) != matches:
            return rule.slip
    return None


def _judge_section(case: Case, section: Section) -> Verdict:
    concerned = (rule for rule in section.rules if _is_concerned(rule, case.test.buffer))
    verdicts = [(rule, _against(case, rule)) for rule in concerned]
    if not verdicts:
        message = "this test has no rule: put it below one, or at the top of a section with rules"
        message = "no rule here inspects this buffer" if section.rules else message
        return _faulty(case, Problem(case.test.string.span, "syntax", message))
    matching = [(rule, verdict) for rule, verdict in verdicts if verdict.matches]
    for rule, verdict in () if matching else verdicts:
        if verdict.matches is None:
            return verdict._replace(cause=f"rule {rule.name} may match: {verdict.cause}")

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
    return leading._replace(
        query=leading.query._replace(specs=specs),
        is_partial=not usable,
        matching=tuple(rule.name for rule, _ in matching),
        left_out=tuple(rule.name for rule, _ in verdicts if rule not in kept),
        explained=explained,
    )


def _is_concerned(rule: Rule, buffer: str | None) -> bool:
    UNLIMITED.check()
    if rule.spec and rule.spec.is_signature:
        with suppress(Error):  # A malformed rule may be.
            return (
                buffer_named((buffer or PAYLOAD).lower()) in signatures.signature(rule.spec).buffers
            )
    return True


def _faulty(case: Case, problem: Problem) -> Verdict:
    return Verdict(case, None, cause=problem.message, problem=problem)

"""Spending a budget on a question: the fixes, then every explanation, or failing that some."""

from contextlib import suppress
from time import monotonic

from faxp.budget import Budget
from faxp.errors import LimitError, OutOfTime
from faxp.explain.diagrams.method import find_families
from faxp.explain.enumeration import Strategy, enumerate_all
from faxp.explain.estimate import estimate
from faxp.explain.explanation import Explanation
from faxp.explain.family import listed
from faxp.explain.findings import Findings
from faxp.explain.fixes import Fix, find_fixes
from faxp.explain.oracle import Oracle
from faxp.explain.question import Question
from faxp.explain.race import Rival
from faxp.settings import Method, Target
from faxp.syntax.spelling import Speller

_FIXES_SHARE = 0.5
# What is held back for an estimate: a share of the time up to a cap, and more where the fixes show
# that a pass over the string is slow.
_RESERVE_SHARE, _RESERVE_CAP, _RESERVE_PER_FIXES, _MOST_RESERVED = 0.25, 0.5, 2, 0.7


def answer(
    question: Question, method: Method, strategy: Strategy, budget: Budget, speller: Speller
) -> Explanation:
    started, seconds = monotonic(), budget.remaining
    fixes: list[Fix] = []
    all_fixes = False
    with suppress(LimitError):
        for fix in find_fixes(question, budget.share(_FIXES_SHARE)):
            fixes.append(fix)  # One at a time, so that those found in time are kept.
        all_fixes = True

    left = budget.remaining
    reserve = (
        min(left * _RESERVE_SHARE, _RESERVE_CAP) + (monotonic() - started) * _RESERVE_PER_FIXES
    )
    findings = Findings(len(question.symbols))
    with suppress(LimitError):
        oracle = Oracle(question, budget.less(min(reserve, left * _MOST_RESERVED)))
        _find_all(oracle, method, strategy, findings)
    if not findings.complete:
        with suppress(LimitError):
            estimate(Oracle(question, budget), findings)
    return Explanation(
        matches=question.matches,
        exact=all_fixes and findings.complete,
        axps=findings.family(Target.AXP),
        cxps=findings.family(Target.CXP),
        ffa=findings.ffa,
        fixes=fixes,
        line_breaks_left_out=question.alphabet != question.nfa.alphabet,
        _question=question,
        _speller=speller,
        _seconds=seconds,
    )


def verdict_alone(matches: bool, length: int, speller: Speller, error: LimitError) -> Explanation:
    """For a rule whose automaton is not to be had."""
    return Explanation(
        matches=matches,
        exact=False,
        axps=listed(()),
        cxps=listed(()),
        ffa=[0.0] * length,
        fixes=[],
        line_breaks_left_out=False,
        _question=None,
        _speller=speller,
        _seconds=0,
        _obstacle="" if isinstance(error, OutOfTime) else str(error),
    )


def _find_all(oracle: Oracle, method: Method, strategy: Strategy, findings: Findings) -> None:
    question, budget = oracle.question, oracle.budget
    if method is Method.ENUMERATE:
        for kind, positions in enumerate_all(oracle, strategy):
            findings.add(kind, positions)
        findings.close()
        return

    singletons = tuple(sorted(oracle.singleton_cxps))
    if oracle.singletons_suffice():
        findings.close_with(singletons)
        return
    findings.some[Target.CXP].update(budget.watching(zip(singletons)))

    rival = Rival(question, strategy, findings, budget) if method is Method.AUTO else None
    try:
        for found in find_families(oracle, budget.until(rival.take_turn) if rival else budget):
            findings.add_family(*found)
    except LimitError:
        if rival:
            rival.finish()

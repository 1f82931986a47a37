"""Spending a budget on a question: the cheap, most useful answers first."""

from contextlib import suppress

from faxp import limits
from faxp.budget import Budget
from faxp.errors import LimitError
from faxp.explain.enumeration import Strategy, enumerate_all
from faxp.explain.explanation import Explanation, Family
from faxp.explain.fixes import Fix, find_fixes
from faxp.explain.oracle import Oracle
from faxp.explain.question import Positions, Question
from faxp.settings import Target

# What the search for fixes may take of the time that is left when it starts.
_FIXES_SHARE = 0.7


class _Findings:
    def __init__(self, length: int) -> None:
        self.sets: dict[Target, set[Positions]] = {Target.AXP: set(), Target.CXP: set()}
        self._in_axps = [0] * length
        self._listed = 0

    def add(self, kind: Target, positions: Positions | None) -> None:
        if positions is None or positions in self.sets[kind]:
            return
        self.sets[kind].add(positions)
        if kind is Target.AXP:
            for position in positions:
                self._in_axps[position] += 1
        self._listed += len(positions)
        if self._listed > limits.MAX_LISTED_POSITIONS:
            raise LimitError("there are too many explanations to list")

    def ffa(self) -> list[float]:
        total = len(self.sets[Target.AXP]) or 1
        return [count / total for count in self._in_axps]


def answer(question: Question, strategy: Strategy, budget: Budget) -> Explanation:
    findings = _Findings(len(question.symbols))
    fixes: list[Fix] = []
    all_fixes = all_sets = False
    oracle = None
    with suppress(LimitError):
        oracle = Oracle(question, budget)
        findings.add(Target.AXP, oracle.extract_axp(oracle.positions))
    with suppress(LimitError):
        for fix in find_fixes(question, budget.share(_FIXES_SHARE)):
            fixes.append(fix)  # One at a time, so that those found in time are kept.
        all_fixes = True
    if oracle:
        with suppress(LimitError):
            for kind, positions in enumerate_all(oracle, strategy):
                findings.add(kind, positions)
            all_sets = True
    return Explanation(
        matches=question.matches,
        exact=all_fixes and all_sets,
        axps=Family(findings.sets[Target.AXP]),
        cxps=Family(findings.sets[Target.CXP]),
        ffa=findings.ffa(),
        fixes=fixes,
        line_breaks_left_out=question.alphabet != question.nfa.alphabet,
        _question=question,
    )

"""Go's `Longest`, after which `a|ab` finds `ab` where it otherwise finds `a`.

It changes which match is found, and never whether there is one.
"""

import re
from dataclasses import dataclass, replace

from faxp import limits
from faxp.budget import UNLIMITED
from faxp.text import as_text
from faxp_ls.analysis.judging import matches
from faxp_ls.analysis.verdict import Query, Verdict
from faxp_ls.document.model import Case, RuleDef
from faxp_ls.kinds.regex.assumptions import AssumingKind
from faxp_ls.kinds.regex.results import finder_of
from faxp_ls.kinds.regex.spec import RegexSpec

_NOT_MODELLED = "after Longest, Go may find a longer match than the first, which is not modelled"
_LOOKS_AROUND = re.compile(r"\\[bB]")


@dataclass(frozen=True)
class LongestSpec(RegexSpec):
    @property
    def has_order(self) -> bool:
        return False


class LongestKind(AssumingKind):
    def judge(self, case: Case, rule: RuleDef) -> Verdict:
        verdict, test = super().judge(case, rule), case.test
        needs_the_match = test.results or (test.use and not test.use.is_condition)
        if needs_the_match and verdict.matches and verdict.query and _may_go_on(verdict.query):
            return Verdict(case, None, why_undecided=_NOT_MODELLED)
        return verdict


def _may_go_on(query: Query) -> bool:
    """Whether a longer match may start where the first one does. Raises `LimitError`."""
    spec, budget = query.specs[0], UNLIMITED.of_checks(limits.MAX_RESULT_STEPS)
    assert isinstance(spec, RegexSpec)
    finder = finder_of(query, budget)
    first = finder.first()
    if not first:
        return False
    start, end = first.groups[0]
    before, through = len(finder.stretch(0, start)), len(finder.stretch(0, end))
    if through < len(query.text) and _LOOKS_AROUND.search(as_text(spec.pattern)):
        return True  # A substring does not show the characters around it.
    whole = replace(spec, mode="fullmatch")
    for longer in range(through + 1, len(query.text) + 1):
        budget.check()
        if matches(whole, query.text[before:longer]):
            return True
    return False


LONGEST = LongestKind()

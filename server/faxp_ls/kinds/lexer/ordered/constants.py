"""Tests below a constant that a lexer takes for a rule, as PLY does with `@TOKEN(NAME)`."""

from collections.abc import Iterable
from dataclasses import replace

from faxp.errors import Span
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.document.model import Assumption, Case, RuleDef, Section
from faxp_ls.document.source_map import MappedText
from faxp_ls.kinds.lexer.ordered.rules import OrderedRule, OrderedSection
from faxp_ls.kinds.lexer.ordered.verdicts import LEXER_MODE, judge_rule, noting_the_lexer
from faxp_ls.kinds.regex.kind import RegexKind
from faxp_ls.kinds.regex.spec import RegexSpec


class ConstantKind(RegexKind):
    """The lexer gives the verdict. Where the pattern alone agrees, it gives causes and repairs."""

    def __init__(self, takers: list[OrderedRule]) -> None:
        self._takers = takers

    def judge(self, case: Case, rule: RuleDef) -> Verdict:
        test = case.test
        if test.results or test.mode not in (None, LEXER_MODE):
            return super().judge(case, rule)
        verdicts = [judge_rule(Case(test, each), each) for each in self._takers]
        # Several rules may share a constant, each for a state of its own.
        in_lexer = max(verdicts, key=lambda each: (bool(each.matches), each.matches is None))
        if in_lexer.matches is not None:
            alone = super().judge(Case(replace(test, mode=None), rule), rule)
            return alone if alone.matches == in_lexer.matches else in_lexer
        if test.mode:
            return in_lexer
        # A lookahead may need more text than the token has.
        alone = super().judge(Case(replace(test, mode="match"), rule), rule)
        return noting_the_lexer(alone, in_lexer)


class LexerConstants:
    """The strings that the rules of a file's lexers are made of."""

    def __init__(self, sections: Iterable[Section]) -> None:
        self._whole: dict[MappedText, list[OrderedRule]] = {}
        self._pieces: dict[Span, OrderedRule] = {}
        for section in sections:
            if isinstance(section, OrderedSection) and section.policy.judges_constants:
                for rule in section.rules:
                    if isinstance(rule, OrderedRule) and rule.pattern and rule.spec:
                        self._whole.setdefault(rule.pattern, []).append(rule)
                        self._pieces.update((each.span, rule) for each in rule.pattern.segments)

    def adopt(self, string: RuleDef) -> None:
        """Gives a tested string the flags of a lexer that takes it, whole or as a piece."""
        pattern = string.pattern
        taker = pattern and pattern.segments and self._pieces.get(pattern.segments[0].span)
        if not (pattern and taker and taker.spec and isinstance(string.spec, RegexSpec)):
            return
        string.spec = replace(string.spec, flags=taker.spec.flags)
        if pattern in self._whole:
            string.spec = replace(string.spec, mode="fullmatch")
            string.kind, string.in_code.assumption = ConstantKind(self._whole[pattern]), None
        else:
            reason = f"this string is only a piece of the rule {taker.name}"
            string.in_code.assumption = Assumption(reason, flags=True, mode=True)

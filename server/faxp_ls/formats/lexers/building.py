"""What the three readers share."""

from typing import NamedTuple

from faxp.errors import Span
from faxp_ls.document.source_map import MappedText
from faxp_ls.kinds.lexer.ordered.kind import ORDERED
from faxp_ls.kinds.lexer.ordered.rules import OrderedRule, OrderedSection
from faxp_ls.kinds.regex.spec import RegexSpec


class Read(NamedTuple):
    section: OrderedSection
    headers: list[int]  # A test under the line of such an offset is of the whole lexer.


def new_rule(section: OrderedSection, name: str, span: Span, name_span: Span) -> OrderedRule:
    """A rule with no pattern yet, and in no state."""
    return OrderedRule(ORDERED, name, span, name_span, section=section, label=name, conditions=())


def give_pattern(rule: OrderedRule, pattern: MappedText, flags: str) -> None:
    rule.pattern, rule.spec = pattern, RegexSpec(pattern.text, flags, mode="match")
    rule.used_modes = ("match",)


def note_states(section: OrderedSection, states: list[str]) -> None:
    """Tells each rule in which of these states it is tried."""
    for state in states:
        tried = (each for rule in section.states[state] for each in (rule, *rule.keywords))
        for rule in dict.fromkeys(tried):
            rule.conditions += (state,)

"""Moving a hidden rule up, where that lets it win and hides no other."""

from contextlib import suppress

from faxp import LimitError
from faxp.budget import Budget
from faxp.errors import Span
from faxp_ls.analysis.shadows import hidden_rules
from faxp_ls.formats.lines import Lines
from faxp_ls.formats.model import Document, Rule, Section
from faxp_ls.formats.registry import Reader
from faxp_ls.formats.traced import Replacement


def moved_up(
    lines: Lines, reader: Reader, rule: Rule, budget: Budget
) -> tuple[Rule, list[Replacement]] | None:
    """The rule to put it above, and the edits."""
    section = rule.section
    with suppress(LimitError):
        hidden = hidden_rules(section, budget) if section else {}
        if not (section and hidden.get(rule) and rule.lexing) or rule.lexing.shares_action:
            return None
        hider, block = hidden[rule][0].rule, _block(lines, rule)
        at, text = _block(lines, hider).start, lines.text
        moved = text[block.start : block.end].rstrip("\r\n") + lines.ending
        after = reader(Lines(text[:at] + moved + text[at : block.start] + text[block.end :]))
        # Settings, scopes and shared actions all go by place, so the result is read again.
        expected = [each for each in section.rules if each is not rule]
        expected.insert(expected.index(hider), rule)
        again = _same_section(after, section)
        if list(map(_meaning, again.rules)) == list(map(_meaning, expected)):
            still = {expected[again.rules.index(each)] for each in hidden_rules(again, budget)}
            if still <= set(hidden) - {rule}:
                return hider, [Replacement(Span(at, at), moved), Replacement(block, "")]
    return None


def _block(lines: Lines, rule: Rule) -> Span:
    """Its whole lines, with its tests."""
    last = lines.locate(max([rule.span, *(test.span for test in rule.tests)]).end)[0]
    end = lines[last + 1].start if last + 1 < len(lines) else len(lines.text)
    return Span(lines[lines.locate(rule.span.start)[0]].start, end)


def _same_section(document: Document, section: Section) -> Section:
    return next(
        each
        for each in document.sections
        if each.span == section.span and each.name == section.name
    )


def _meaning(rule: Rule) -> tuple[object, ...]:
    return rule.spec, rule.lexing, len(rule.tests)

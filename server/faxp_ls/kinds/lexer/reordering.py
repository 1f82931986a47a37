"""Moving a hidden rule up, where that lets it win and hides no other."""

from collections.abc import Callable
from contextlib import suppress

from faxp import LimitError
from faxp.errors import Span
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Document, RuleDef, Section
from faxp_ls.document.source_map import Replacement
from faxp_ls.kinds.lexer.rules import LexerRule
from faxp_ls.kinds.lexer.shadowing import Overlap


def moved_up(
    lines: Lines,
    reader: Callable[[Lines], Document],
    rule: LexerRule,
    hidden_rules: Callable[[Section], dict[RuleDef, list[Overlap]]],
) -> tuple[RuleDef, list[Replacement]] | None:
    """The rule to put a hidden one above, and the edits; None if moving it does not help."""
    section = rule.section
    with suppress(LimitError):
        hidden = hidden_rules(section)
        if not hidden.get(rule) or rule.shares_action:
            return None
        hider, block = hidden[rule][0].rule, _block(lines, rule)
        if hider not in section.rules or hider.span > rule.span:
            return None
        at, text = _block(lines, hider).start, lines.text
        moved = text[block.start : block.end].rstrip("\r\n") + lines.ending
        after = reader(Lines(text[:at] + moved + text[at : block.start] + text[block.end :]))
        # Settings, scopes and shared actions all go by place, so the result is read again.
        expected = [each for each in section.rules if each is not rule]
        expected.insert(expected.index(hider), rule)
        again = _same_section(after, section)
        if again and list(map(_meaning, again.rules)) == list(map(_meaning, expected)):
            still = {expected[again.rules.index(each)] for each in hidden_rules(again)}
            if still <= set(hidden) - {rule}:
                return hider, [Replacement(Span(at, at), moved), Replacement(block, "")]
    return None


def _block(lines: Lines, rule: RuleDef) -> Span:
    """A rule's whole lines, with its tests."""
    last = lines.locate(max([rule.span, *(test.span for test in rule.tests)]).end)[0]
    end = lines[last + 1].start if last + 1 < len(lines) else len(lines.text)
    return Span(lines[lines.locate(rule.span.start)[0]].start, end)


def _same_section(document: Document, section: Section) -> Section | None:
    """The section of an edited document that stands for one of the original."""
    key = section.span, section.name, section.kind
    return next((s for s in document.sections if (s.span, s.name, s.kind) == key), None)


def _meaning(rule: RuleDef) -> tuple[object, ...]:
    lexing = (getattr(rule, name, None) for name in ("conditions", "effects", "shares_action"))
    return rule.spec, *lexing, len(rule.tests)

"""Edits to a file that change a rule or add tests to it, in the file's own way of writing."""

from collections.abc import Iterable, Sequence

from faxp import Edit
from faxp.errors import Span
from faxp.explain.question import Text
from faxp_ls.formats.lines import Lines
from faxp_ls.formats.model import Document, Expect, Rule
from faxp_ls.formats.traced import Replacement, Traced


def rewritten(
    rule: Rule, changes: Sequence[tuple[Span, str]], flags: str
) -> list[Replacement] | None:
    """None if the file has no way to write it."""
    if not (rule.pattern and rule.spec):
        return None
    if flags == rule.spec.flags:
        return rule.pattern.rewritten(Replacement(*change) for change in changes)
    [letter] = set(flags) ^ set(rule.spec.flags)
    if edits := rule.toggle_flag(letter):
        return edits
    if letter in flags and letter in "imsxa" and rule.spec.flavor != "javascript":
        return rule.pattern.rewritten([Replacement(Span(0, 0), f"(?{letter})")])
    return None


def toggled_letter(flags: Traced, letter: str) -> list[Replacement] | None:
    """For flags that are written as a string of letters."""
    at, end = flags.text.find(letter), len(flags.text)
    change = Replacement(Span(end, end), letter) if at < 0 else Replacement(Span(at, at + 1), "")
    return flags.rewritten([change])


def unslipped(rule: Rule) -> list[Replacement] | None:
    """Edits after which the regex sees the escapes that were meant for it."""
    if not (rule.pattern and rule.slip):
        return None
    literals = dict.fromkeys(
        segment.literal for segment in rule.pattern.segments if segment.literal
    )
    slipping = [each for each in literals if set(each.parts) & set(rule.slip.escapes)]
    raw = [Replacement(each.span, text) for each in slipping if (text := each.dialect.raw(each))]
    if len(raw) == len(slipping):
        return raw
    doubled = []
    for literal in slipping:
        at = literal.span.start + len(literal.opener)
        for part in literal.parts:
            doubled += [Replacement(Span(at, at), "\\")] * (part in rule.slip.escapes)
            at += len(part.written)
    return doubled


def with_tests(
    document: Document, lines: Lines, rule: Rule, tests: Iterable[tuple[Expect, Text]]
) -> Replacement:
    """New lines under the rule's last test."""
    written = [test for test in rule.tests if not test.is_implicit]
    last = written[-1].span if written else rule.span
    line = lines[lines.locate(last.end)[0]]
    model = lines.text[slice(*lines[lines.locate(last.start)[0]])]
    indent = model[: len(model) - len(model.lstrip())] + "  " * (
        not written and not document.is_guest
    )
    (opener, closer), empty = document.comment, document.strings.read('""', 0, 2)
    added = ""
    for expect, text in tests:
        literal = empty.edited([Edit("insert", 0, text)], is_bytes=isinstance(text, bytes))
        added += f"{lines.ending}{indent}{opener}{expect + ':':<7} {literal}{closer}"
    return Replacement(Span(line.end, line.end), added)

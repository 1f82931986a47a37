"""Edits to a file that change a rule or add tests to it, in the file's own way of writing."""

from collections.abc import Iterable, Sequence

from faxp.errors import Span
from faxp.results import Expected
from faxp.text import Text
from faxp_ls.document.expected_results import written_results
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Document, Expect, RuleDef
from faxp_ls.document.source_map import MappedText, Replacement


def rewritten(
    rule: RuleDef, changes: Sequence[tuple[Span, str]], flags: str, inline_flags: str
) -> list[Replacement] | None:
    """The file's edits for changes to a pattern and its flags; None if it cannot write them."""
    letters = set(flags) ^ set(rule.spec.flags) if rule.spec else set()
    if not rule.pattern or len(letters) > 1:
        return None
    toggled = [edit for letter in letters for edit in rule.toggle_flag(letter) or ()]
    if letters and not toggled:
        if not letters <= set(flags) & set(inline_flags):
            return None
        changes = [(Span(0, 0), f"(?{min(letters)})"), *changes]
    edits = rule.pattern.rewritten(Replacement(*change) for change in changes)
    return None if edits is None else edits + toggled


def inline_flag(rule: RuleDef, flags: str) -> str:
    """What `rewritten` puts before the pattern, where the code has no place for a new flag."""
    letters = set(flags) - set(rule.spec.flags) if rule.spec else set()
    return "".join(f"(?{letter})" for letter in letters if not rule.toggle_flag(letter))


def toggled_letter(flags: MappedText, letter: str) -> list[Replacement] | None:
    """Edits that add or drop a flag, where flags are written as a string of letters."""
    at, end = flags.text.find(letter), len(flags.text)
    change = Replacement(Span(end, end), letter) if at < 0 else Replacement(Span(at, at + 1), "")
    return flags.rewritten([change])


def keeping_escapes(rule: RuleDef) -> list[Replacement] | None:
    """Edits after which the regex sees the escapes that were meant for it."""
    if not (rule.pattern and rule.eaten_escapes):
        return None
    literals = dict.fromkeys(
        segment.literal for segment in rule.pattern.segments if segment.literal
    )
    eating = [each for each in literals if set(each.parts) & set(rule.eaten_escapes.escapes)]
    raw = [Replacement(each.span, text) for each in eating if (text := each.syntax.raw(each))]
    if len(raw) == len(eating):
        return raw
    return list(rule.eaten_escapes.doubling)


def with_tests(
    document: Document,
    lines: Lines,
    rule: RuleDef,
    tests: Iterable[tuple[Expect, Text]],
    mode: str | None = None,
    results: Expected | None = None,
    place: int | None = None,
) -> Replacement:
    """New lines under the rule's last test, or under the line that ends at `place`.

    In a comment they can have a `mode` of their own.
    """
    written = [test for test in rule.tests if not test.is_implicit]
    last = written[-1].span if written else rule.span
    line = lines[lines.locate(last.end if place is None else place)[0]]
    model = lines.text[slice(*lines[lines.locate(last.start)[0]])]
    indent = model[: len(model) - len(model.lstrip())]
    if not (written or document.is_guest):
        indent += "  "
    opener, closer = rule.comment or document.comment
    own = written[-1].mode if written else getattr(rule.spec, "mode", None)
    is_other = mode and own and mode != own and document.is_quiet
    added = f"{lines.ending}{indent}{opener}mode: {mode}{closer}" if is_other else ""
    for expect, text in tests:
        literal = f"{document.strings.written(text)}{written_results(results) if results else ''}"
        added += f"{lines.ending}{indent}{opener}{expect + ':':<7} {literal}{closer}"
    return Replacement(Span(line.end, line.end), added)

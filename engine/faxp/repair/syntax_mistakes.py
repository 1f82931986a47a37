"""Edits for a pattern whose syntax does not say what its author meant, such as `[1-12]`."""

import re
from collections.abc import Iterator

from faxp.causes.cause import DetailedCause
from faxp.causes.ignored_spaces import ignored_runs
from faxp.editing.edits import (
    EditKind,
    PatternEdit,
    alternation,
    closer_of,
    dropped_flag,
    rewrite,
)
from faxp.editing.number_ranges import number_range
from faxp.errors import Span
from faxp.repair.mismatch import Mismatch
from faxp.syntax.tree import Chars, Group
from faxp.syntax.tree_index import TreeIndex

_MISTYPED_COUNTS = re.compile(
    r"\{ *[0-9]+(?: *[-,.;] *[0-9]+)? *\}?(?!,)|(?<![{,0-9])[0-9]+(?:,[0-9]+)?\}"
)
_RANGE_OF_NUMBERS = re.compile(r"\[([0-9]{1,5})-([0-9]{2,5})\]")


def mistyped_counts(
    index: TreeIndex, text: str, causes: list[DetailedCause]
) -> Iterator[PatternEdit]:
    """Edits that fix quantifiers such as `{2, 4}` or `{2-4}`, which are read as literal text."""
    if "{" in text:
        return
    for written in _MISTYPED_COUNTS.finditer(index.pattern.source.scanned):
        new = index.speller.from_perl("{" + ",".join(re.findall("[0-9]+", written[0])) + "}")
        touched = (written.start() <= c.span.end and c.span.start <= written.end() for c in causes)
        if new != written[0] and (any(touched) or not causes):
            edit = rewrite(index, EditKind.CHANGE, Span(*written.span()), new)
            yield edit._replace(is_slip=True).having("syntax mistake")


def numbers_in_a_class(index: TreeIndex) -> Iterator[PatternEdit]:
    """Edits that fix a class such as `[1-12]`, which is meant as a range of numbers."""
    for node in index.nodes:
        written = index.text(node) if isinstance(node, Chars) and node.span else ""
        found = _RANGE_OF_NUMBERS.fullmatch(written)
        if found and int(found[1]) < int(found[2]):
            low, high = int(found[1]), int(found[2])
            ranges = number_range(low, high, shortest=len(found[1]), longest=len(found[1]))
            span = index.extents[node]
            new = alternation(index, span, list(map(index.spelled, ranges)))
            edit = rewrite(index, EditKind.CHANGE, span, new)
            yield edit._replace(is_slip=True).having("syntax mistake", "known piece", "numbers")


def for_ignored_spaces(mismatch: Mismatch) -> Iterator[PatternEdit]:
    """The edits that make the spaces count which the flag `x` ignores in a subpattern."""
    index, (start, end) = mismatch.index, mismatch.span
    runs = sorted(run for run in ignored_runs(index) if start <= run.end and run.start <= end)
    rewrites = tuple((run, index.speller.literal(" " * (run.end - run.start))) for run in runs)
    if rewrites:
        part = Span(min(start, runs[0].start), max(end, runs[-1].end))
        first, last = index.pattern.source.locate(part)
        growth = sum(len(new) - run.end + run.start for run, new in rewrites)
        new = index.pattern.source.rewritten(rewrites)[first : last + growth]
        old = index.pattern.source.excerpt(part)
        edit = PatternEdit(EditKind.ESCAPE, old, new, rewrites, is_slip=True, part=part)
        yield edit.having("syntax mistake", "ignored spaces")
    yield from (
        edit.having("flag: not verbose", "ignored spaces") for edit in dropped_flag(index, "x")
    )


def for_a_metacharacter(mismatch: Mismatch) -> Iterator[PatternEdit]:
    """The edits for text that the string has literally, and that is syntax in the pattern."""
    index, written, (start, end) = mismatch.index, mismatch.written, mismatch.span
    node = mismatch.part.node.children[0]
    if mismatch.substring == written:
        edit = mismatch.rewrite(EditKind.ESCAPE, mismatch.speller.literal(written))
        yield edit._replace(is_slip=True).having("syntax mistake")
        if " " in written:
            yield from (edit.having("flag: not verbose") for edit in dropped_flag(index, "x"))
    elif isinstance(node, Group) and closer_of(index) != ")":
        unescaped = ((Span(start, start + 1), ""), (Span(end - 2, end - 1), ""))
        edit = PatternEdit(EditKind.CHANGE, written, f"{written[1:-2]})", unescaped, is_slip=True)
        yield edit.having("syntax mistake")
    elif isinstance(node, Group):
        around = ((Span(start, start), r"\(?"), (Span(end, end), r"\)?"))
        edit = PatternEdit(EditKind.ACCEPT_TOO, "", rf"\(?{written}\)?", around)
        yield edit.having("optional parentheses")
        if not written.startswith("(?"):
            escapes = ((Span(start, start), "\\"), (Span(end - 1, end - 1), "\\"))
            new = rf"\{written[:-1]}\)"
            edit = PatternEdit(EditKind.ESCAPE, written, new, escapes, is_slip=True)
            yield edit.having("escape parentheses")

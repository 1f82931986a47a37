"""Adding an alternative to an alternation, where its maintainer would put it."""

import re
from collections.abc import Iterator
from itertools import pairwise

from faxp.causes.parts import Branches, first_prefix, leading_words
from faxp.editing.edits import EditKind, PatternEdit, insertion
from faxp.editing.number_ranges import gap_around, number_range
from faxp.repair.generalising import with_any_values
from faxp.repair.mismatch import Mismatch
from faxp.syntax.tree_index import TreeIndex
from faxp.text import common_end, common_start, shape_of

_LONGEST_ALTERNATIVE = 40


def new_alternatives(mismatch: Mismatch, choice: Branches) -> Iterator[PatternEdit]:
    """The edits that add an alternative for the substring."""
    index, substring = mismatch.index, mismatch.substring
    is_a_class = len(choice.alternatives) == 1 and not choice.is_plain
    if len(substring) > _LONGEST_ALTERNATIVE or (is_a_class and substring.isalnum()):
        return
    has_words = choice.words and all(re.search(r"[^\W\d_]{3}", word) for word in choice.words)
    if has_words and not any(map(str.isalpha, substring)):
        return  # It has nothing in common with the other alternatives.
    literal, general = mismatch.speller.literal(substring), with_any_values(index, substring)
    likeness = _likeness(mismatch, choice)
    for edit in added_branch(index, choice, substring, _anchored(mismatch, choice, literal)):
        is_number = substring.isdigit() and "alternative: a number"
        has_digits = any(map(str.isdigit, substring)) and "alternative: with digits"
        yield edit.having("alternative", is_number or has_digits or "", *likeness)
    if substring.isascii() and substring.isdigit():
        for new, feature in _missing_numbers(index, choice, substring):
            yield from (
                edit.having(feature) for edit in added_branch(index, choice, substring, new)
            )
    elif general.pattern != literal:
        new = _anchored(mismatch, choice, general.pattern)
        for edit in added_branch(index, choice, substring, new):
            yield edit.having("alternative", "alternative: with any values", *likeness)


def _anchored(mismatch: Mismatch, choice: Branches, new: str) -> str:
    """A new alternative with the anchors that the last one has."""
    span = choice.alternatives[-1].span
    last = mismatch.index.pattern.source.excerpt(span) if span else ""
    if len(last) > 1 and last.startswith("^") and not mismatch.before:
        new = "^" + new
    if len(last) > 1 and last.endswith("$") and not last.endswith("\\$") and not mismatch.after:
        new += "$"
    return new


def _likeness(mismatch: Mismatch, choice: Branches) -> list[str]:
    """How much a new alternative is like the others, in the ranking's terms."""
    substring, words = mismatch.substring, [word for word in choice.words if word]
    features = []
    if substring.isdigit() and not choice.is_plain:
        features.append("alternative: a number among ranges")
    if len(choice.alternatives) == 1:
        features.append("alternative: the first")
    if shape_of(substring) in map(shape_of, words):
        features.append("alternative: same shape")
    if any(substring[0].isalnum() == word[0].isalnum() for word in words):
        features.append("alternative: same start")
    ends = {word[-1] for word in words}
    if not substring[-1].isalnum():
        features.append(f"alternative: {'same' if substring[-1] in ends else 'odd'} last mark")
    elif ends and not any(map(str.isalnum, ends)):
        features.append("alternative: lacks the last mark")
    if substring.lower() in map(str.lower, words):
        features.append("alternative: other case")
    if len(substring) > max(map(len, words), default=0) + 4:
        features.append("alternative: much longer")
    if any(map(str.isspace, substring.strip())):
        features.append("alternative: several words")
    if not mismatch.before:
        features.append("alternative: starts the string")
    if mismatch.free_ends and not (mismatch.before or mismatch.after):
        features.append("alternative: the whole string")
    if any(re.match(rf"{re.escape(word)}[^\w\s-]", substring) for word in words if word.isalnum()):
        features.append("alternative: another one with a suffix")
    is_prose = len(mismatch.text.split()) > 2 and substring.replace(" ", "").isalpha()
    if mismatch.free_ends == 2 and is_prose:
        features.append("alternative: any word would do")
    return features


def _missing_numbers(index: TreeIndex, choice: Branches, number: str) -> Iterator[tuple[str, str]]:
    """For an alternation of ranges: the range that fills a gap, or that runs to a usual limit."""
    if gap := gap_around(choice.node, number):
        ranges = number_range(gap.low, gap.high, shortest=gap.shortest, longest=len(number))
        feature = "numbers: fill a gap" if gap.is_between else "numbers: up to a usual limit"
        yield index.speller.bar.join(map(index.spelled, ranges)), feature


def added_branch(
    index: TreeIndex, choice: Branches, stretch: str, new: str
) -> Iterator[PatternEdit]:
    """The edit that adds `new`, which reads `stretch`."""
    scanned = index.pattern.source.scanned
    alternatives = {
        span: alternative for alternative in choice.alternatives if (span := alternative.span)
    }
    spans, written = list(alternatives), [scanned[slice(*span)] for span in alternatives]
    names = [
        leading_words(alternative.units)[0][0] or each.lstrip("[(?:")
        for alternative, each in zip(alternatives.values(), written, strict=True)
    ]
    if spans:
        after = _place([name.lower() for name in names], written, stretch.lower())
        # After a branch that reads a start of it, a search would never come to it.
        prefix = first_prefix(
            [alternative.holder for alternative in alternatives.values()], stretch
        )
        after = after if prefix is None else min(after, prefix)
        bar = index.speller.bar
        at, text = (spans[after - 1].end, bar + new) if after else (spans[0].start, new + bar)
        yield insertion(EditKind.ADD_BRANCH, at, text, new)


def _place(names: list[str], written: list[str], new: str) -> int:
    """After how many branches a new one goes: in order if they are, else last or by its like."""
    count = len(names)

    def out_of_order(at: int) -> int:
        return sum(name > new for name in names[:at]) + sum(name < new for name in names[at:])

    in_order = sum(one <= other for one, other in pairwise(names))
    if count > 2 and in_order >= 0.85 * (count - 1) and all(names):
        return min(range(count, -1, -1), key=out_of_order)
    heads = [common_start(name, new) for name in names]
    tails = [common_end(each.lower(), new) for each in written]
    head, tail = max(heads), max(tails)
    stands_out = max(head, tail) >= 2 and heads.count(head) + tails.count(tail) < 2 * count
    if stands_out and any(name and name in new for name in names):
        return heads.index(head) if head >= tail else tails.index(tail) + 1
    return count

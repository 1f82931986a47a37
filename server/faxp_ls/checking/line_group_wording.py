"""Groups of lines that fail for the same cause, in words."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from faxp_ls.checking.line_groups import LineGroup, SortedLines
from faxp_ls.kinds.protocol import RuleKind
from faxp_ls.render.cause_report import causes_in_words
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Prose, counted, joined, number

_MOST_NUMBERS, _MOST_STRETCHES = 5, 4
UNEXPLAINED = "These do not match, and their causes were not found in time."


def lines_summary(lines: SortedLines) -> str:
    """The sentence that counts the lines that match, that do not, and that are undecided."""
    counts = Counter(lines.verdicts)
    words = {True: "match", False: "do not", None: "are undecided"}
    told = (
        f"{number(counts[key])} {words[key]}" for key in words if counts[key] or key is not None
    )
    return f"Of {counted(len(lines.verdicts), 'line')}, {', '.join(told)}."


def group_reason(kind: RuleKind, group: LineGroup) -> Prose:
    """Why a group's lines fail: the first one's causes, and what the others have in that place."""
    why = causes_in_words(group.first, partial(kind.cause_sentence, group.first))
    common = group.stretches.most_common(_MOST_STRETCHES)
    rest = len(group.lines) - sum(count for _, count in common)
    if not common or (len(common) == 1 and not rest):
        return why
    shown: list[Prose] = [[*quoted(text, 20), f" {number(count)}×"] for text, count in common]
    if rest:
        shown.append([f"{number(rest)} more"])
    return [*why, " In all: ", *joined(shown, ", "), "."]


def line_numbers(lines: Sequence[int]) -> str:
    """A count of lines with the first few of their numbers, as in "2 lines (4, 9)"."""
    shown = ", ".join(str(at + 1) for at in lines[:_MOST_NUMBERS])
    if len(lines) > _MOST_NUMBERS:
        shown += ", …"
    return f"{counted(len(lines), 'line')} ({shown})"

"""What looks like a fault of a pattern, but is done on purpose in code."""

import re

from faxp.causes import CauseKind
from faxp.errors import Span
from faxp.settings import Mode
from faxp.syntax import flags_of
from faxp.warnings import DeadBranch, Pitfall
from faxp_ls.document.model import RuleDef
from faxp_ls.kinds.regex.warning_search import Warnings

# The usual ways to write a pattern that is meant to match nothing.
_NOTHING = re.compile(
    r"\^?(?:\(\?!(?:\.\*)?\)|\[\]|\[\^(?:\\[sSwWdD]){2}\]|[.a]\^|\$[.a-]\^?|\\b\\B|\\[Zz].(?:\\A)?"
    r"|\(\?!(.)\)\1)\$?"
)
# With a `pos`, a lookbehind at the start sees the text before it.
_LOOKS_BACK = re.compile(r"(?:\((?:\?:|\?P<\w+>)?)*(?:\(\?<=|\\B)")
_OVERSTRIKE = re.compile(r"[().|_]*\x08[().|_\x08]*")


def unintended(found: Warnings, rule: RuleDef) -> Warnings:
    """The warnings of a pattern in code, less those."""
    pattern, text = found.pattern, found.pattern.source.text
    starts_later = pattern.mode is not Mode.SEARCH and _LOOKS_BACK.match(text)
    is_meant = rule.is_asserted or _NOTHING.fullmatch(text) or starts_later
    return found._replace(
        conflict=None if is_meant else found.conflict,
        dead_branches=tuple(
            each for each in found.dead_branches if each.reads and not _is_shared(each, found, rule)
        ),
        pitfalls=[each for each in found.pitfalls if not _is_harmless(each, found, rule)],
    )


def means_backspace(pattern: str) -> bool:
    """Whether it is the pattern for a terminal's overstrike: a character, and a backspace."""
    return bool(_OVERSTRIKE.fullmatch(pattern))


def _is_shared(dead: DeadBranch, found: Warnings, rule: RuleDef) -> bool:
    """A piece that several patterns are built from need not be of use in each."""
    assert rule.pattern is not None
    source = found.pattern.source
    hull = Span(dead.hider.start, dead.span.end) if dead.hider else Span(0, len(source.scanned))
    pieces = rule.pattern.cut(*source.locate(hull)).segments
    is_own = all(each.literal and each.span.start in range(*rule.span) for each in pieces)
    return not is_own and len(pieces) > 1


def _is_harmless(pitfall: Pitfall, found: Warnings, rule: RuleDef) -> bool:
    pattern = found.pattern
    match pitfall.kind:
        case CauseKind.LOOSE_BRANCH:  # It trims both ends.
            return rule.edits_text or "g" in pattern.flags
        case (
            CauseKind.ANY_CHARACTER
        ):  # In a message that is looked for, a stray character is no risk.
            is_prose = re.search(r"[\w:] \S", pattern.source.text) and "x" not in flags_of(pattern)
            return bool(rule.is_asserted or is_prose)
    return rule.is_asserted and pitfall.kind is CauseKind.WIDE_RANGE

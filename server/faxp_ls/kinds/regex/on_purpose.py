"""What looks like a fault of a pattern, but is done on purpose in code."""

import re

from faxp.causes import CauseKind
from faxp.errors import Span
from faxp.settings import Mode
from faxp.syntax import flags_of
from faxp.text import as_text
from faxp.warnings import DeadBranch, Pitfall
from faxp_ls.document.model import RuleDef, Use
from faxp_ls.kinds.regex.warning_search import Warnings

# The usual ways to write a pattern that is meant to match nothing.
_NOTHING = re.compile(
    r"\^?(?:\(\?!(?:\.\*)?\)|\[\]|\[\^(?:\\[sSwWdD]){2}\]|[.a]\^|\$[.a-]\^?|\\b\\B|\\B\\b|\\[Zz].(?:\\A)?"
    r"|\(\?!(.)\)\1)\$?"
)
# With a `pos`, a lookbehind at the start sees the text before it.
_LOOKS_BACK = re.compile(r"(?:\((?:\?:|\?P<\w+>)?)*(?:\(\?<=|\\B)")
# Two branches, for the signs that open a token and for what closes it.
_DELIMITERS = re.compile(r"\^(?:\(\?:)?(?:[<`'\"%#{]|\\[{\[/*$])")
_EDITING = ("sub", "replace", "split")
_OVERSTRIKE = re.compile(r"[().|_]*\x08[().|_\x08]*")


def unintended(warnings: Warnings, rule: RuleDef) -> Warnings:
    """The warnings of a pattern in code, less any for what seems to be done on purpose."""
    pattern, text = warnings.pattern, warnings.pattern.source.text
    starts_later = pattern.mode is not Mode.SEARCH and _LOOKS_BACK.match(text)
    # Whoever reads a table of patterns may compile them with the flag m.
    parts = map(pattern.source.excerpt, warnings.conflict or ())
    needs_a_flag = rule.in_code.is_stored and not {"^", "$"}.isdisjoint(parts)
    is_meant = rule.in_code.is_asserted or _NOTHING.fullmatch(text) or starts_later or needs_a_flag
    pitfalls = [each for each in warnings.pitfalls if not _is_harmless(each, warnings, rule)]
    # A match that ends early is no harm to a test, and no second fault where anchors are missing.
    is_only_tested = rule.in_code.uses and all(use.is_condition for use in rule.in_code.uses)
    lacks_anchors = any(each.kind is CauseKind.LOOSE_BRANCH for each in pitfalls)
    return warnings._replace(
        conflict=None if is_meant else warnings.conflict,
        dead_branches=tuple(
            each
            for each in warnings.dead_branches
            if each.reads and not _is_shared(each, warnings, rule)
            if each.shorter is None or not (is_only_tested or lacks_anchors)
        ),
        pitfalls=pitfalls,
    )


def means_backspace(pattern: str) -> bool:
    """Whether a pattern is for a terminal's overstrike: a character, and a backspace."""
    return bool(_OVERSTRIKE.fullmatch(pattern))


def _is_shared(dead: DeadBranch, warnings: Warnings, rule: RuleDef) -> bool:
    """Whether a dead branch involves a piece that other patterns may be built from too.

    Such a piece need not be of use in each.
    """
    assert rule.pattern is not None
    source = warnings.pattern.source
    hull = Span(dead.hider.start, dead.span.end) if dead.hider else Span(0, len(source.scanned))
    pieces = rule.pattern.cut(*source.locate(hull)).segments
    is_own = all(each.literal and each.span.start in range(*rule.span) for each in pieces)
    return not is_own and len(pieces) > 1


def _is_harmless(pitfall: Pitfall, warnings: Warnings, rule: RuleDef) -> bool:
    """Whether a pitfall does no harm, given what the code does with the pattern."""
    pattern, code = warnings.pattern, rule.in_code
    is_tested_code = code.is_asserted or code.is_in_tests
    match pitfall.kind:
        case CauseKind.LOOSE_BRANCH:
            trims = "g" in pattern.flags or any(u.function.startswith(_EDITING) for u in code.uses)
            marks_delimiters = not code.uses and _DELIMITERS.match(pattern.source.text)
            return bool(code.is_piece or trims or marks_delimiters)
        case CauseKind.ANY_CHARACTER:
            # In a message that is looked for, a stray character is no risk.
            is_prose = re.search(r"[\w:] \S", pattern.source.text) and "x" not in flags_of(pattern)
            return bool(is_tested_code or is_prose)
        case CauseKind.LAST_TURN:
            is_read = any(_may_read(use, pitfall.harm.group) for use in code.uses)
            return (
                is_tested_code or code.is_piece or code.is_stored or bool(code.uses and not is_read)
            )
    return is_tested_code and pitfall.kind is not CauseKind.GROUP_TYPO


def _may_read(use: Use, group: int) -> bool:
    """Whether a call may use what a group captures."""
    if use.replacement:
        template = as_text(use.replacement.value(is_bytes=False))
        return bool(re.search(rf"(?:\$|\\|\\g<)(?:0?{group}|<|[a-zA-Z_]\w*>)", template))
    return not (use.is_condition or use.ignores_groups)

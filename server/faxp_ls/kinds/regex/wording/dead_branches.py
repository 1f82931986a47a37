"""The one warning for the dead branches of a choice."""

from itertools import pairwise

from faxp.errors import Span
from faxp.syntax import Pattern
from faxp.warnings import DeadBranch
from faxp_ls.document.diagnostic import DiagnosticCode
from faxp_ls.kinds.regex.wording.worded_warning import WordedWarning, located, part_in_words
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Prose, joined, listed, plain

_MOST_NAMED = 3


def dead_branches_warning(pattern: Pattern, dead: list[DeadBranch]) -> WordedWarning:
    """Explains the most harmful of them, names the others, and has one fix for all."""
    first = min(dead, key=lambda each: each.shorter is None)
    others, locate = [each for each in dead if each is not first], pattern.source.locate
    words = _sentence(pattern, first)
    if others:
        words += [" Nor does any match take ", *_names(pattern, others, "or"), "."]
    related = [(locate(_visible_span(each.span)), "This is never taken either.") for each in others]
    if first.hider:
        related.insert(0, (locate(_visible_span(first.hider)), "This branch hides it."))
    return WordedWarning(
        DiagnosticCode.DEAD_BRANCH,
        locate(_visible_span(first.span)),
        words,
        tuple(related),
        first.witness,
        plain(_title(pattern, dead)),
        located(pattern, _rewrites(dead)),
    )


def _sentence(pattern: Pattern, dead: DeadBranch) -> Prose:
    own = part_in_words(pattern, dead.span)
    if dead.hider is None or dead.witness is None:
        return ["No match ever takes ", *own, "."]
    if _is_repeated(pattern, dead):
        return [*own, " stands twice in this choice, so the second is never taken."]
    words = ["No match ever takes ", *own, ": ", *part_in_words(pattern, dead.hider)]
    if dead.shorter is None:
        return [*words, " comes first, and takes ", *quoted(dead.witness), " too."]
    words += [" comes first, so in ", *quoted(dead.witness)]
    return [*words, " the match is only ", *quoted(dead.shorter), "."]


def _is_repeated(pattern: Pattern, dead: DeadBranch) -> bool:
    excerpt = pattern.source.excerpt
    return dead.hider is not None and excerpt(dead.hider) == excerpt(dead.span)


def _names(pattern: Pattern, dead: list[DeadBranch], conjunction: str) -> Prose:
    """The first few of some branches, and how many more there are."""
    names: list[Prose] = []
    for each in dead[:_MOST_NAMED]:
        own = part_in_words(pattern, each.span)
        names.append(["the second ", *own] if _is_repeated(pattern, each) else own)
    if dead[_MOST_NAMED:]:
        names.append([f"{len(dead) - _MOST_NAMED} more"])
    return listed(names, conjunction)


def _title(pattern: Pattern, dead: list[DeadBranch]) -> Prose:
    moved = [each for each in dead if each.shorter is not None]
    removed = [each for each in dead if each.shorter is None]
    if not moved:
        return ["Remove ", *_names(pattern, removed, "and")]
    title: Prose = ["Move ", *_names(pattern, moved, "and")]
    if len(moved) == 1 and moved[0].hider:
        title += [" before ", *part_in_words(pattern, moved[0].hider)]
    else:
        title.append(" before the branches that hide them")
    return joined(
        [title, ["remove ", *_names(pattern, removed, "and")] if removed else []], ", and "
    )


def _rewrites(dead: list[DeadBranch]) -> tuple[tuple[Span, str], ...]:
    """The edits of all the branches together; none if one has none, or two overlap."""
    if not all(each.rewrites for each in dead):
        return ()
    edits: dict[Span, str] = {}
    # Of those that move to one place, the longer come first, or they would be hidden again.
    for each in sorted(dead, key=lambda each: -len(each.witness or "")):
        for span, new in each.rewrites:
            edits[span] = edits.get(span, "") + new
    if any(one.end > other.start for one, other in pairwise(sorted(edits))):
        return ()
    return tuple(sorted(edits.items()))


def _visible_span(branch: Span) -> Span:
    """A branch's span; for an empty one, that of the bar or the parenthesis beside it."""
    start = max(branch.start - 1, 0)
    return branch if branch.start < branch.end else Span(start, start + 1)

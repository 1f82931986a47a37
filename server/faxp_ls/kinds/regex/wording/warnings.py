"""The wording of a pattern's warnings."""

from collections.abc import Iterator

from faxp.causes import CauseKind
from faxp.editing import Change
from faxp.errors import Span
from faxp.syntax import Pattern
from faxp.warnings import (
    DeadBranch,
    Pitfall,
)
from faxp_ls.document.diagnostic import DiagnosticCode
from faxp_ls.kinds.regex.warning_search import Warnings
from faxp_ls.kinds.regex.wording.slowness import exponential_warning, polynomial_warning
from faxp_ls.kinds.regex.wording.worded_warning import WIDTH, WordedWarning, part_in_words
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, joined, listed, plain, shortened

_MOST_PARTS = 3


def in_words(warnings: Warnings) -> Iterator[WordedWarning]:
    """Each of a pattern's warnings, with its message and its fix."""
    pattern = warnings.pattern
    if warnings.conflict is not None:
        yield _conflict_warning(pattern, warnings.conflict)
    if warnings.exponential:
        yield exponential_warning(pattern, warnings.exponential, warnings.rewritten)
    if warnings.polynomial:
        yield polynomial_warning(pattern, warnings.polynomial, warnings.rewritten)
    yield from (_dead_branch_warning(pattern, each) for each in warnings.dead_branches)
    yield from (_pitfall_warning(pattern, each) for each in warnings.pitfalls)


def harm_sentence(harm: Change) -> Prose:
    """Says what a fault does to one string: it matches, does not, or matches other text."""
    witness = quoted(harm.text, WIDTH)
    if harm.before is None:
        return ["So ", *witness, " does not match."]
    if harm.after is None:
        return ["So ", *witness, " matches."]
    return [
        "So in ",
        *witness,
        " it matches ",
        *quoted(harm.before),
        ", not ",
        *quoted(harm.after),
        ".",
    ]


def _located(
    pattern: Pattern, rewrites: tuple[tuple[Span, str], ...]
) -> tuple[tuple[Span, str], ...]:
    """Rewrites with their spans moved from the scanned text to the pattern as written."""
    return tuple((pattern.source.locate(span), new) for span, new in rewrites)


def _conflict_warning(pattern: Pattern, conflict: tuple[Span, ...]) -> WordedWarning:
    """The warning that no string matches, with the parts that cannot hold together."""
    spans: list[Span] = []
    for span in conflict:  # The letters of a word are one part.
        joins = spans and spans[-1].end == span.start
        if joins and pattern.source.excerpt(Span(spans[-1].start, span.end)).isalnum():
            spans[-1] = Span(spans[-1].start, span.end)
        else:
            spans.append(span)
    parts = [part_in_words(pattern, span) for span in spans]
    if len(parts) > _MOST_PARTS:
        parts[_MOST_PARTS:] = [["what follows"]]
    claim = " cannot hold together." if len(parts) > 1 else " can never hold."
    words: Prose = (
        ["No string matches: ", *listed(parts), claim] if parts else ["No string matches."]
    )
    places = [*map(pattern.source.locate, spans)] or [Span(0, len(pattern.source.text))]
    related: tuple[tuple[Span, str], ...] = ()
    if len(places) > 1:
        related = tuple((span, "This is part of the conflict.") for span in places)
    return WordedWarning(
        DiagnosticCode.NEVER_MATCHES, Span(places[0].start, places[-1].end), words, related
    )


def _dead_branch_warning(pattern: Pattern, dead: DeadBranch) -> WordedWarning:
    own, locate = part_in_words(pattern, dead.span), pattern.source.locate
    words: Prose = ["No match ever takes ", *own]
    title: Prose = ["Remove ", *own]
    if dead.hider is None or dead.witness is None:
        words.append(".")
    elif (hider := part_in_words(pattern, dead.hider)) == own:
        words = [*own, " stands twice in this choice, so the second is never taken."]
    elif dead.shorter is None:
        words += [": ", *hider, " comes first, and takes ", *quoted(dead.witness), " too."]
    else:
        words += [": ", *hider, " comes first, so in ", *quoted(dead.witness)]
        words += [" the match is only ", *quoted(dead.shorter), "."]
        title = ["Move ", *own, " before ", *hider]
    related = ((locate(_visible_span(dead.hider)), "This branch hides it."),) if dead.hider else ()
    changes = _located(pattern, dead.rewrites)
    return WordedWarning(
        DiagnosticCode.DEAD_BRANCH,
        locate(_visible_span(dead.span)),
        words,
        related,
        dead.witness,
        plain(title),
        changes,
    )


def _pitfall_warning(pattern: Pattern, pitfall: Pitfall) -> WordedWarning:
    part, new = part_in_words(pattern, pitfall.span), Code(shortened(pitfall.rewrites[0][1]))
    title: Prose = ["Change ", *part, " to ", new]
    words: Prose
    match pitfall.kind:
        case CauseKind.WIDE_RANGE:
            written = pattern.source.excerpt(pitfall.span)
            inside = "".join(map(chr, range(ord(written[-3]) + 1, ord(written[-1]))))
            strays = (
                "".join(char for char in inside if not (char.isalnum() or char == "-")) or inside
            )
            words = [*part, " is a range, which also takes ", Code(shortened(strays, 20)), "."]
        case CauseKind.LISTING_SIGN:
            words = [
                *part,
                " is a class: it takes one character, and ",
                Code("|"),
                " is one of them.",
            ]
        case CauseKind.GROUP_TYPO:
            words = [*part, " opens a capturing group with an optional colon."]
        case CauseKind.LOOSE_BRANCH:
            written = pattern.source.excerpt(pitfall.span)
            clauses: list[Prose] = []
            if written[0] == "^":
                clauses.append([Code("^"), " binds only the first branch"])
            if written[-1] == "$":
                binds = " only the last" if clauses else " binds only the last branch"
                clauses.append([Code("$"), binds])
            words = [*joined(clauses, ", and "), "."]
            title = ["Group the branches, so that all are anchored"]
        case CauseKind.ANY_CHARACTER:
            words = ["In ", *part, ", ", Code("."), " takes any character."]
            dots = "dots" if len(pitfall.rewrites) > 1 else "dot"
            title = [f"Escape the {dots} in ", *part]
    return WordedWarning(
        DiagnosticCode.PITFALL,
        pattern.source.locate(pitfall.span),
        [*words, " ", *harm_sentence(pitfall.harm)],
        witness=pitfall.harm.text,
        title=plain(title),
        changes=_located(pattern, pitfall.rewrites),
    )


def _visible_span(branch: Span) -> Span:
    """A branch's span; for an empty one, that of the bar or the parenthesis beside it."""
    start = max(branch.start - 1, 0)
    return branch if branch.start < branch.end else Span(start, start + 1)

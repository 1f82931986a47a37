"""The wording of a pattern's warnings."""

import re
from collections.abc import Iterator

from faxp.causes import CauseKind
from faxp.editing import Change
from faxp.errors import Span
from faxp.syntax import Pattern
from faxp.text import Text
from faxp.warnings import (
    AlwaysMatching,
    DeadBranch,
    Pitfall,
)
from faxp_ls.document.diagnostic import DiagnosticCode
from faxp_ls.kinds.regex.runtime import UNKNOWN_RUNTIME, Runtime
from faxp_ls.kinds.regex.warning_search import Warnings
from faxp_ls.kinds.regex.wording.dead_branches import dead_branches_warning
from faxp_ls.kinds.regex.wording.slowness import exponential_warning, polynomial_warning
from faxp_ls.kinds.regex.wording.worded_warning import WIDTH, WordedWarning, located, part_in_words
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, joined, listed, plain, shortened

_MOST_PARTS = 3


def in_words(warnings: Warnings, runtime: Runtime = UNKNOWN_RUNTIME) -> Iterator[WordedWarning]:
    """Each of a pattern's warnings, with its message and its fix."""
    pattern = warnings.pattern
    if warnings.conflict is not None:
        yield _conflict_warning(pattern, warnings.conflict)
    if warnings.exponential and not runtime.is_linear(pattern):
        yield exponential_warning(pattern, warnings.exponential, warnings.rewritten, runtime)
    if warnings.polynomial and not runtime.is_linear(pattern):
        yield polynomial_warning(pattern, warnings.polynomial, warnings.rewritten, runtime)
    by_choice: dict[Span, list[DeadBranch]] = {}
    for each in warnings.dead_branches:
        by_choice.setdefault(each.choice, []).append(each)
    yield from (dead_branches_warning(pattern, each) for each in by_choice.values())
    yield from (_pitfall_warning(pattern, each) for each in warnings.pitfalls)


def harm_sentence(harm: Change) -> Prose:
    """Says what a fault does to one string: it matches, does not, or matches other text."""
    witness = quoted(harm.text, WIDTH)
    if harm.before is None:
        return ["So ", *witness, " does not match."]
    if harm.after is None:
        return ["So ", *witness, " matches."]
    if harm.group:
        kept = [*quoted(harm.before), ", not ", *quoted(harm.after)]
        return ["So in ", *witness, f" group {harm.group} is ", *kept, "."]
    return [
        "So in ",
        *witness,
        " it matches ",
        *quoted(harm.before),
        ", not ",
        *quoted(harm.after),
        ".",
    ]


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


def _pitfall_warning(pattern: Pattern, pitfall: Pitfall) -> WordedWarning:
    part, new = part_in_words(pattern, pitfall.span), Code(shortened(pitfall.rewrites[0][1]))
    title: Prose = ["Change ", *part, " to ", new]
    if pitfall.others:
        title.append(f", and {len(pitfall.others)} more like it")
    words: Prose
    match pitfall.kind:
        case CauseKind.WIDE_RANGE:
            written = pattern.source.excerpt(pitfall.span)
            words = [*part, " is a range, which also takes ", *_strays_of(written), "."]
        case CauseKind.LISTING_SIGN:
            sign = "|" if "|" in pattern.source.excerpt(pitfall.span) else ","
            words = [*part, " is a class: it takes one character, and ", Code(sign)]
            words.append(" is one of them.")
        case CauseKind.LAST_TURN:
            words = [*part, " repeats the group, which keeps only its last character."]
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
            written = pattern.source.excerpt(pitfall.span)
            if re.search(r"\)\.|\.\(", written):  # The span would cut a group in two.
                part = part_in_words(pattern, Span(0, len(pattern.source.scanned)))
            words = ["In ", *part, ", ", Code("."), " takes any character."]
            dots = "dots" if len(pitfall.rewrites) > 1 else "dot"
            title = [f"Escape the {dots} in ", *part]
            if pitfall.others:
                title.append(f" and {len(pitfall.others)} more like it")
    return WordedWarning(
        DiagnosticCode.PITFALL,
        pattern.source.locate(pitfall.span),
        [*words, " ", *harm_sentence(pitfall.harm)],
        tuple((pattern.source.locate(span), "This has the same slip.") for span in pitfall.others),
        witness=pitfall.harm.text,
        title=plain([*title, *_reach(pitfall.lost, pitfall.gained)]),
        changes=located(pattern, pitfall.rewrites),
    )


def always_matching_warning(pattern: Pattern, found: AlwaysMatching) -> WordedWarning:
    """The warning that a pattern, which is only tested, matches every string."""
    words: Prose = ["Every string passes this test, even ", *quoted(found.lost)]
    words.append(": the pattern can match with no characters, and is not anchored at both ends.")
    return WordedWarning(
        DiagnosticCode.PITFALL,
        Span(0, len(pattern.source.text)),
        words,
        witness=found.lost,
        title=plain(
            ["Anchor it, so that the whole string has to match", *_reach(found.lost, None)]
        ),
        changes=located(pattern, found.rewrites),
    )


def _reach(lost: Text | None, gained: Text | None) -> Prose:
    """A string that a fix loses and one that it gains, in brackets."""
    effects: list[Prose] = []
    if lost is not None:
        effects.append(["no longer matches ", *quoted(lost, WIDTH)])
    if gained is not None:
        effects.append(["now matches ", *quoted(gained, WIDTH)])
    return [" (", *joined(effects, "; "), ")"] if effects else []


def _strays_of(written: str) -> Prose:
    """What lies between the ends of a range, less the letters and digits if there is more."""
    if not written.isascii():
        return ["every ASCII letter"]
    inside = "".join(map(chr, range(ord(written[-3]) + 1, ord(written[-1]))))
    signs = "".join(char for char in inside if not (char.isalnum() or char == "-"))
    return [Code(shortened(signs or inside, 20))]

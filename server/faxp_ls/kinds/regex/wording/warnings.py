"""The wording of a pattern's warnings, and of how its time grows."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from faxp.causes import CauseKind
from faxp.editing import Change
from faxp.errors import Span
from faxp.syntax import Pattern, Repeat, walk
from faxp.text import Text, as_text
from faxp.warnings import (
    DeadBranch,
    Exponential,
    Pitfall,
    Polynomial,
    Rewritten,
    changed_part,
)
from faxp_ls.document.diagnostic import DiagnosticCode
from faxp_ls.kinds.regex.warning_search import IN_TIME, Growth, Undecided, Warnings
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, joined, listed, plain, shortened

_WIDTH, _CONTEXT = 50, 16
_MOST_PARTS = 3
_DEGREES = {2: "Quadratic", 3: "Cubic"}
_UNITS = (
    ("years", 365 * 86_400),
    ("days", 86_400),
    ("hours", 3600),
    ("minutes", 60),
    ("seconds", 1),
)


class WordedWarning(NamedTuple):
    """A warning in words. Spans are in the pattern's text, and so are those of its fix."""

    code: DiagnosticCode
    span: Span
    words: Prose
    related: tuple[tuple[Span, str], ...] = ()
    witness: Text | None = None
    title: str = ""
    changes: tuple[tuple[Span, str], ...] = ()

    def json(self, pattern: str) -> dict[str, object]:
        """The warning as JSON, with `pattern` as its fix would leave it."""
        fields: dict[str, object] = {
            "code": self.code,
            "message": plain(self.words),
            "pattern": [*self.span],
        }
        if self.witness is not None:
            fields["witness"] = as_text(self.witness)
        for (start, end), new in sorted(self.changes, reverse=True):
            pattern = pattern[:start] + new + pattern[end:]
            fields["fix"] = {"title": self.title, "pattern": pattern}
        return fields


def in_words(warnings: Warnings) -> Iterator[WordedWarning]:
    """Each of a pattern's warnings, with its message and its fix."""
    pattern = warnings.pattern
    if warnings.conflict is not None:
        yield _conflict_warning(pattern, warnings.conflict)
    if warnings.exponential:
        yield _exponential_warning(pattern, warnings.exponential, warnings.rewritten)
    yield from (_dead_branch_warning(pattern, each) for each in warnings.dead_branches)
    yield from (_pitfall_warning(pattern, each) for each in warnings.pitfalls)


def growth_sentence(pattern: Pattern, growth: Growth | None) -> Prose:
    """How the real engine's time grows with the string, in a sentence; empty if linearly."""
    match growth:
        case Exponential():
            return ["Exponential: ", *_hangs_on_sentence(pattern, growth)]
        case Polynomial(degree, rivals, pump) if degree > 1:
            title = f"{_DEGREES.get(degree, 'Polynomial')} at worst (degree {degree}): "
            parts = listed([_part(pattern, span) for span in rivals])
            if len(rivals) == 1:
                return [title, *parts, " reads a run of ", *quoted(pump), " anew from each start."]
            return [title, *parts, " can share a run of ", *quoted(pump), " in many ways."]
        case Undecided(reason, may_explode=True):
            why = f" {reason}" if reason == IN_TIME else f": {reason}"
            return [f"Whether it can take exponential time is not decided{why}."]
        case Undecided(reason) if reason == IN_TIME:
            return [f"Not exponential. Its degree is not decided {reason}."]
    return []


def slow_sentence(engine: str, seconds: float) -> str:
    """Says roughly how long a backtracking engine would take on a string."""
    unit, size = next((each for each in _UNITS if seconds >= 2 * each[1]), ("", 0))
    count = f"about {float(f'{seconds / size:.1g}'):.0f} " if size and unit != "years" else ""
    time = count + unit if size else "about a second"
    return f"{engine} would take {time} on this string, as it backtracks."


def harm_sentence(harm: Change) -> Prose:
    """Says what a fault does to one string: it matches, does not, or matches other text."""
    witness = quoted(harm.text, _WIDTH)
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


def _part(pattern: Pattern, span: Span, most: int = 30) -> Prose:
    """A span of the pattern as code on one line, or "the empty branch"."""
    written = re.sub(r"\s*\n\s*", " ", pattern.source.excerpt(span))
    return [Code(shortened(written, most))] if written else ["the empty branch"]


def _located(
    pattern: Pattern, rewrites: tuple[tuple[Span, str], ...]
) -> tuple[tuple[Span, str], ...]:
    """Rewrites with their spans moved from the scanned text to the pattern as written."""
    return tuple((pattern.source.locate(span), new) for span, new in rewrites)


def _hangs_on_sentence(pattern: Pattern, fault: Exponential) -> Prose:
    """Says on which string the real engine hangs, or how that string is built."""
    prefix, pump, suffix, turns = fault.attack
    if (witness := fault.attack.witness) and len(witness) <= _WIDTH:
        return [f"{pattern.flavor.title} hangs on ", *quoted(witness, _WIDTH), "."]
    repeated = [*quoted(pump), f" {turns} times" if turns else " again and again"]
    parts = [repeated]
    if prefix:
        parts.insert(0, quoted(prefix))
    if suffix:
        parts.append(quoted(suffix))
    return [f"{pattern.flavor.title} hangs on ", *joined(parts, ", then "), "."]


def _exponential_warning(
    pattern: Pattern, fault: Exponential, rewritten: Rewritten | None
) -> WordedWarning:
    rivals, pump = [_part(pattern, span) for span in fault.rivals], quoted(fault.attack.pump)
    why: Prose = ["this repeat can read ", *pump, " in more than one way."]
    if len(rivals) == 2 and rivals[0] != rivals[1]:
        why = [*listed(rivals), " compete for the same text in this repeat."]
    elif (
        len(rivals) == 1
        and fault.rivals[0] != fault.loop
        and _is_a_repeat(pattern, fault.rivals[0])
    ):
        why = [*rivals[0], " and the repeat around it compete for the same text."]
    locate = pattern.source.locate
    warning = WordedWarning(
        DiagnosticCode.BACKTRACKING,
        locate(fault.loop),
        ["Exponential backtracking: ", *why, " ", *_hangs_on_sentence(pattern, fault)],
        tuple((locate(span), "This competes for the same text.") for span in fault.rivals),
        fault.attack.witness,
    )
    if not rewritten:
        return warning
    old = pattern.source.text
    span, new = changed_part(old, rewritten.text)
    start, end = min(span.start, warning.span.start), max(span.end, warning.span.end)
    before, after = old[start : span.start], old[span.end : end]
    if len(before + new + after) > _WIDTH:  # The change itself has to stay in view.
        if len(before) > _CONTEXT:
            before = "…" + before[-_CONTEXT:]
        if len(after) > _CONTEXT:
            after = after[:_CONTEXT] + "…"
    shown = Code(before + shortened(new, _WIDTH) + after)
    proviso = "" if rewritten.keeps_groups else "; a group may capture other text"
    title: Prose = ["Rewrite as ", shown, f" (the same strings match{proviso})"]
    return warning._replace(title=plain(title), changes=((span, new),))


def _conflict_warning(pattern: Pattern, conflict: tuple[Span, ...]) -> WordedWarning:
    """The warning that no string matches, with the parts that cannot hold together."""
    spans: list[Span] = []
    for span in conflict:  # The letters of a word are one part.
        joins = spans and spans[-1].end == span.start
        if joins and pattern.source.excerpt(Span(spans[-1].start, span.end)).isalnum():
            spans[-1] = Span(spans[-1].start, span.end)
        else:
            spans.append(span)
    parts = [_part(pattern, span) for span in spans]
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
    own, locate = _part(pattern, dead.span), pattern.source.locate
    words: Prose = ["No match ever takes ", *own]
    title: Prose = ["Remove ", *own]
    if dead.hider is None or dead.witness is None:
        words.append(".")
    elif (hider := _part(pattern, dead.hider)) == own:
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
    part, new = _part(pattern, pitfall.span), Code(shortened(pitfall.rewrites[0][1]))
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


def _is_a_repeat(pattern: Pattern, span: Span) -> bool:
    """Whether a span of the pattern is a repeat that can take more than one turn."""
    return any(isinstance(n, Repeat) and n.span == span and n.most != 1 for n in walk(pattern.tree))


def _visible_span(branch: Span) -> Span:
    """A branch's span; for an empty one, that of the bar or the parenthesis beside it."""
    start = max(branch.start - 1, 0)
    return branch if branch.start < branch.end else Span(start, start + 1)

"""The slips that are warnings. Each is told only with a string on which its fix differs."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from faxp.budget import Budget
from faxp.causes.cause import CauseKind
from faxp.causes.slip import Slip
from faxp.causes.slips import find_slips
from faxp.editing.comparison import Change, Comparison
from faxp.editing.edits import Rewrite
from faxp.editing.search import applied, unedited
from faxp.errors import Span
from faxp.examples.difference import shortest_difference
from faxp.examples.generate import covering_strings, reaching, sample, written
from faxp.results.matcher import Matcher
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Units
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, as_text, like

_MOST_SLIPS = 200
_MOST_TRIED = 20  # Different slips of one kind.


class Pitfall(NamedTuple):
    """A slip, and any others of its kind in the pattern, with one fix for them all.

    `lost` and `gained` are strings that match only before the fix, and only after it.
    """

    kind: CauseKind
    span: Span
    rewrites: tuple[Rewrite, ...]
    harm: Change
    lost: Text | None = None
    gained: Text | None = None
    others: tuple[Span, ...] = ()


def find_pitfalls(index: TreeIndex, budget: Budget) -> Iterator[Pitfall]:
    """One pitfall for each kind of sure slip that does harm in a pattern."""
    by_kind: dict[CauseKind, list[Slip]] = {}
    for slip in islice((each for each in find_slips(index) if each.is_sure), _MOST_SLIPS):
        budget.check()
        by_kind.setdefault(slip.kind, []).append(slip)
    for slips in by_kind.values():
        if found := _as_pitfall(index, slips, budget):
            yield found


def _as_pitfall(index: TreeIndex, slips: list[Slip], budget: Budget) -> Pitfall | None:
    """Those slips of one kind that do harm, as one pitfall; None if none does."""
    old, harmful = unedited(index.pattern, budget), list[tuple[Slip, Change]]()
    alike: dict[str, list[Slip]] = {}
    for slip in slips:
        alike.setdefault(index.pattern.source.excerpt(slip.span), []).append(slip)
    for some in islice(alike.values(), _MOST_TRIED):
        meant = applied(old, [slip.edit for slip in some], budget)
        if meant and (harm := _harm_of(index, some[0], meant.pattern, budget)):
            harmful += ((slip, harm) for slip in some)
    edits = [slip.edit for slip, _ in harmful]
    if not (edits and (fixed := applied(old, edits, budget))):
        return None
    first, harm = harmful[0]
    # What the pattern takes by accident may be needed: a loss is shown with the likeliest of it.
    needed = (code for code in b"/_:=?@" if code in (first.strays or ()))
    is_range = first.kind is CauseKind.WIDE_RANGE
    samples = [sample(index, first.nodes[0], code) for code in needed if is_range]
    samples += [harm.text, *_samples(index, first)]
    lost, gained = verdicts_changed(index.pattern, fixed.pattern, samples, budget)
    # What is said of the witness has to hold for the fix of all the slips together.
    changes = Comparison(old.matcher, fixed.matcher, budget).changes(
        filter(None, [harm.text, lost, gained])
    )
    if not (whole := next((each for each in changes if each.group == harm.group), None)):
        return None
    rewrites = tuple(dict.fromkeys(each for edit in edits for each in edit.rewrites))
    others = tuple(slip.span for slip, _ in harmful[1:])
    return Pitfall(first.kind, first.span, rewrites, whole, lost, gained, others)


def _harm_of(index: TreeIndex, slip: Slip, meant: Pattern, budget: Budget) -> Change | None:
    """A string that shows a slip: by its match, or for a repeated group by what that keeps."""
    if slip.kind is not CauseKind.LAST_TURN:
        return find_harm(index.pattern, meant, _samples(index, slip), budget)
    comparison = Comparison(Matcher(index.pattern, budget), Matcher(meant, budget), budget)
    changes = comparison.changes([sample(index, index.parents[slip.nodes[0]], 3)])
    return next((each for each in changes if each.group and each.before), None)


def verdicts_changed(
    old: Pattern, new: Pattern, samples: Iterable[Text], budget: Budget
) -> tuple[Text | None, Text | None]:
    """A string that only the old pattern matches, and one for the new; None where none is found."""
    comparison = Comparison(Matcher(old, budget), Matcher(new, budget), budget)
    usual = (text for each in (old, new) for text in islice(covering_strings(each), 10))
    texts = [*samples, *usual]
    if (lost := comparison.lost(texts)) is None:
        lost = comparison.lost(_shortest_in_first(old, new, budget))
    if (gained := comparison.gained(texts)) is None:
        gained = comparison.gained(_shortest_in_first(new, old, budget))
    return lost, gained


def _shortest_in_first(one: Pattern, other: Pattern, budget: Budget) -> list[Text]:
    empty = b"" if one.source.units is Units.BYTES else ""
    return list(filter(None, [shortest_difference(one, other, empty, budget)]))


def find_harm(
    pattern: Pattern, meant: Pattern, samples: Iterable[Text], budget: Budget
) -> Change | None:
    """A string with another verdict under the pattern that was meant, or else another match."""
    usual = [text for each in (meant, pattern) for text in islice(covering_strings(each), 10)]
    if meant.flags != pattern.flags:
        usual += [
            like(t, f"x\n{as_text(t)}\nx") if "m" in meant.flags else t.swapcase() for t in usual
        ]
    comparison = Comparison(Matcher(pattern, budget), Matcher(meant, budget), budget)
    return comparison.witness(chain(samples, usual))


def _samples(index: TreeIndex, slip: Slip) -> list[Text]:
    """Strings that are likely to show a slip's harm."""
    node = slip.nodes[0]
    match slip.kind:
        case CauseKind.WIDE_RANGE:
            strays = sorted(slip.strays or (), key=lambda c: (chr(c).isalnum(), chr(c) not in "^<"))
            return [sample(index, node, code) for code in strays[:4]]
        case CauseKind.LISTING_SIGN:
            return [sample(index, node, ord("|" if "|" in index.text(node) else ","))]
        case CauseKind.LAST_TURN:
            return []
        case CauseKind.GROUP_TYPO:
            return [sample(index, node, ord(":"))]
        case CauseKind.LOOSE_BRANCH:
            usual = [sample(index, node, at) for at in (0, len(node.children) - 1, 1)]
            return [like(t, form.format(as_text(t))) for t in usual for form in ("{}x", "x{}")]
    # The name as it was meant, but for a letter in place of its first dot.
    plan = {**reaching(index, node, ord("x")), **dict.fromkeys(slip.nodes[1:], ord("."))}
    return [written(index, plan, index.pattern.source.units is Units.BYTES)]

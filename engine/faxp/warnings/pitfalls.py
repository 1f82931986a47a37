"""The slips that are warnings. Each is told only with a string on which its fix differs."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from faxp.budget import Budget
from faxp.causes.cause import CauseKind
from faxp.causes.slips import Slip, find_slips
from faxp.editing.comparison import Change, Comparison
from faxp.editing.edits import Rewrite
from faxp.editing.search import applied, unedited
from faxp.errors import Span
from faxp.examples.generate import covering_strings, reaching, sample, written
from faxp.results.matcher import Matcher
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Units
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, as_text, like

_MOST_SLIPS = 200


class Pitfall(NamedTuple):
    kind: CauseKind
    span: Span
    rewrites: tuple[Rewrite, ...]
    harm: Change


def find_pitfalls(index: TreeIndex, budget: Budget) -> Iterator[Pitfall]:
    # The same slip in several places is one, with one fix.
    alike: dict[tuple[CauseKind, str], list[Slip]] = {}
    for slip in islice((each for each in find_slips(index) if each.is_sure), _MOST_SLIPS):
        budget.check()
        alike.setdefault((slip.kind, index.pattern.source.excerpt(slip.span)), []).append(slip)
    for slips in alike.values():
        first, edits = slips[0], [slip.edit for slip in slips]
        meant = applied(unedited(index.pattern, budget), edits, budget)
        if meant and (
            harm := find_harm(index.pattern, meant.pattern, _samples(index, first), budget)
        ):
            rewrites = tuple(dict.fromkeys(each for edit in edits for each in edit.rewrites))
            yield Pitfall(first.kind, first.span, rewrites, harm)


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
            return [sample(index, node, ord("|"))]
        case CauseKind.GROUP_TYPO:
            return [sample(index, node, ord(":"))]
        case CauseKind.LOOSE_BRANCH:
            usual = [sample(index, node, at) for at in (0, len(node.children) - 1, 1)]
            return [like(t, form.format(as_text(t))) for t in usual for form in ("{}x", "x{}")]
    # The name as it was meant, but for a letter in place of its first dot.
    plan = {**reaching(index, node, ord("x")), **dict.fromkeys(slip.nodes[1:], ord("."))}
    return [written(index, plan, index.pattern.source.units is Units.BYTES)]

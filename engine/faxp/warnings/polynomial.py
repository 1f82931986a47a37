"""The degree of a pattern's polynomial backtracking."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

from faxp.automata.recursion_limit import with_room
from faxp.budget import Budget
from faxp.errors import OutOfTime, Span
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.text import Text
from faxp.warnings.ambiguity import TriedPaths
from faxp.warnings.approximation import Approximation, as_run, rebuilt, with_low_towers
from faxp.warnings.backreferences import with_references_expanded
from faxp.warnings.degree_bound import degree_bound
from faxp.warnings.prioritized import PrioritizedNfa
from faxp.warnings.reverse_dfa import ReverseDfa
from faxp.warnings.slow_strings import SlowString, find_slow_string, root_of
from faxp.warnings.witnesses import codes_of_labels, parts_of, text_of_codes

_SLOW_ALONE = 3  # A witness has at least this degree, where the pattern does.
_MOST_BRANCHES = 12  # That are looked into one by one.


class Polynomial(NamedTuple):
    """The time grows as the length to the `degree` at worst, as `rivals` read the same text.

    `pump` is that text, if it is one for all of them. A single rival reads it again from each
    start of a search. A `witness` may grow by a lower degree.
    """

    degree: int
    rivals: tuple[Span, ...] = ()
    pump: Text = ""
    all_rivals: tuple[Span, ...] = ()  # Also those that the witness leaves alone.
    witness: SlowString | None = None
    is_worst: bool = True  # Else a limit has left it open whether the degree is higher.


def find_polynomial(
    pattern: Pattern, budget: Budget, *, least: int = 2, witness: bool = True, most_steps: int = 0
) -> Polynomial:
    """The growth of a pattern that is not exponential; linear for any degree below `least`.

    Raises `Error` if the degree is undecided, or `most_steps` show no sign that it is that high.
    """
    if degree_bound(pattern) < least:
        return Polynomial(1)
    pattern = _with_implicit_anchor(with_references_expanded(with_low_towers(as_run(pattern))))
    short = budget.of_checks(most_steps) if most_steps else budget
    if not any(_may_reach(least, each, short) for each in _branches_alone(pattern)):
        return Polynomial(1)
    model = Approximation(pattern, endless=False)
    dfa, found = ReverseDfa(PrioritizedNfa(model.pattern, budget)), Polynomial(1)
    try:
        for steps in dfa.growing():
            paths = TriedPaths(dfa.nfa, steps)
            if model.doubt and any(paths.pumps()):
                raise model.undecided()
            if (degree := len(paths.longest_chain) + 1) >= least and (
                degree > found.degree or (witness and not found.witness)
            ):
                new = _described(pattern, dfa, paths, least, witness=witness or bool(model.doubt))
                found = new if new.witness or not found.witness else found._replace(degree=degree)
                if found.witness and most_steps:  # The rest could only raise the degree.
                    dfa.nfa.budget = budget.of_checks(2 * most_steps)
    except OutOfTime:
        if not found.witness:
            raise
        return found._replace(is_worst=False)
    if model.doubt and found.degree > 1 and not found.witness:
        raise model.undecided()
    return found


def _described(
    pattern: Pattern, dfa: ReverseDfa, paths: TriedPaths, least: int, *, witness: bool
) -> Polynomial:
    """The growth along the longest chain of these paths."""
    nfa, chain, shown = dfa.nfa, paths.longest_chain, None
    if witness:
        wanted = min(max(least, _SLOW_ALONE), len(chain) + 1)
        shown = find_slow_string(pattern, dfa, paths, chain, wanted)
    links = shown.links if shown else chain
    pumps = {text_of_codes(pattern, root_of(codes_of_labels(nfa, each.labels))) for each in links}
    rivals, all_rivals = (
        parts_of(nfa, (read for link in some for read in link.reads)) for some in (links, chain)
    )
    pump = pumps.pop() if len(pumps) == 1 else ""
    return Polynomial(len(chain) + 1, rivals, pump, all_rivals, shown)


def _may_reach(degree: int, pattern: Pattern, budget: Budget) -> bool:
    """Whether a pattern may have this degree."""
    if degree_bound(pattern) < degree:
        return False
    dfa = ReverseDfa(PrioritizedNfa(Approximation(pattern, endless=False).pattern, budget))

    def reaches(paths: TriedPaths) -> bool:
        return any(paths.pumps()) or len(paths.longest_chain) + 1 >= degree

    if not reaches(TriedPaths(dfa.nfa, dfa.blind_steps())):
        return False
    return any(reaches(TriedPaths(dfa.nfa, steps)) for steps in dfa.growing())


def _branches_alone(pattern: Pattern) -> Iterator[Pattern]:
    """The pattern once for each way through its outer choices. Each path of the engine is in one.

    Their automata are far smaller together than that of the whole.
    """

    def ways(node: tree.Node) -> list[tree.Node]:
        if isinstance(node, tree.Choice) and node.width.most == math.inf:
            bounded = tuple(each for each in node.branches if each.width.most < math.inf)
            found = [way for each in node.branches if each not in bounded for way in ways(each)]
            if bounded:
                found.append(tree.Choice(bounded))
        elif isinstance(node, tree.Sequence | tree.Group):
            rows = islice(product(*map(ways, node.children)), _MOST_BRANCHES + 1)
            found = [rebuilt(node, list(row)) for row in rows]
        else:
            return [node]
        return found if len(found) <= _MOST_BRANCHES else [node]

    return (replace(pattern, tree=way) for way in with_room(lambda: ways(pattern.tree)))


def _with_implicit_anchor(pattern: Pattern) -> Pattern:
    """A search as a match, where the engine tries a leading `.*` only at the start of a line."""
    if not (pattern.backtracking.anchors_dot_star and pattern.mode is Mode.SEARCH):
        return pattern
    first = pattern.tree
    while isinstance(first, tree.Sequence | tree.Group) and first.children:
        first = first.children[0]
    is_open = isinstance(first, tree.Repeat) and (first.fewest, first.most) == (0, None)
    body = first.children[0] if is_open else None
    if isinstance(body, tree.Chars) and body.span and pattern.source.excerpt(body.span) == ".":
        return replace(pattern, mode=Mode.MATCH)
    return pattern

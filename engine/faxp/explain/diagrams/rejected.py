"""The flip function of a rejected string: which freed sets let some path of the NFA accept.

Going backwards, each state gets the diagram of "the rest can be accepted from here". Going
forwards instead would tell apart every set of counts in a pattern such as `USER.{100}`. States with
the same diagram move together, as one bitset.
"""

from collections.abc import Iterable

from faxp.automata.nfa import ACCEPTING
from faxp.explain.diagrams.bdd import FALSE, TRUE, Bdd
from faxp.explain.oracle import Oracle

Groups = dict[int, int]  # From a diagram to its states.


def flip_function(oracle: Oracle, bdd: Bdd) -> int:
    """With the singleton CXps kept."""
    question, nfa = oracle.question, oracle.question.nfa
    before, make = nfa.before, bdd.make
    reachable, always_kept = oracle.widest_prefixes, oracle.singleton_cxps
    prepend_freed = oracle.frontiers.prepend_freed
    groups: Groups = {TRUE: ACCEPTING}
    for position in reversed(range(bdd.length)):
        bdd.check(0)
        useful = reachable[position]
        readers = useful & nfa.readers[question.symbols[position]]
        if position in always_kept:
            groups = _joined(bdd, [(node, before[s] & readers) for node, s in groups.items()])
        elif question.wildcard == (1, 1):
            # A state goes on in the same way, whether it reads the character or a stand-in.
            onward = _joined(bdd, [(node, before[s] & useful) for node, s in groups.items()])
            groups = {}
            for node, states in onward.items():
                if kept := states & readers:
                    groups[node] = kept
                if kept != states:
                    groups[make(position, FALSE, node)] = states ^ kept
        else:
            ways = [(node, before[s] & readers) for node, s in groups.items()]
            freed = _joined(
                bdd, [(node, prepend_freed(s) & useful) for node, s in groups.items()]
            )
            ways += [(make(position, FALSE, node), states) for node, states in freed.items()]
            groups = _joined(bdd, ways)
    start = _joined(bdd, [(node, 1) for node, states in groups.items() if states & nfa.start])
    return next(iter(start), FALSE)


def _joined(bdd: Bdd, ways: list[tuple[int, int]]) -> Groups:
    """Gives a state that has several ways to go on the disjunction of them."""
    seen = shared = 0
    for _, states in ways:
        shared |= seen & states
        seen |= states
    if not shared:
        return _gathered(ways)
    apart = []
    blocks = {FALSE: shared}
    for node, states in ways:
        if common := states & shared:
            split = []
            for other, block in blocks.items():
                if inside := block & common:
                    split.append((bdd.either(other, node), inside))
                split.append((other, block ^ inside))
            blocks = _gathered(split)
        apart.append((node, states ^ common))
    # Disjunctions tend to be the large diagrams. Coming last, each is joined only once next time.
    return _gathered([*apart, *blocks.items()])


def _gathered(ways: Iterable[tuple[int, int]]) -> Groups:
    groups: Groups = {}
    for node, states in ways:
        if states:
            groups[node] = groups[node] | states if node in groups else states
    return groups

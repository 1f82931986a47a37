"""The flip function of a rejected string: which freed sets let some path of the NFA accept.

Going backwards, each state gets the diagram of "the rest can be accepted from here". Going
forwards instead would tell apart every set of counts in a pattern such as `USER.{100}`. States with
the same diagram move together, as one bitset.

A state that the string reaches as it stands needs nothing freed before it. Its diagram is a *way*
to flip the verdict all by itself, and is followed no further.
"""

from faxp.automata.nfa import ACCEPTING
from faxp.explain.diagrams.bdd import FALSE, TRUE, Bdd
from faxp.explain.oracle import Oracle

Groups = dict[int, int]  # From a diagram to its states.


def ways_to_match(oracle: Oracle, bdd: Bdd) -> list[list[int]]:
    """The ways that start at each position, with the singleton CXps kept."""
    question, nfa = oracle.question, oracle.question.nfa
    before, make, prepend_freed = nfa.before, bdd.make, oracle.frontiers.prepend_freed
    reachable, reached = oracle.widest_prefixes, question.reached(oracle.budget)
    ways: list[list[int]] = [[] for _ in question.symbols]
    groups: Groups = {TRUE: ACCEPTING}
    for position in reversed(range(bdd.length)):
        bdd.check()
        readers, here = nfa.readers[question.symbols[position]], reached[position]
        useful = reachable[position] & ~here
        if position in oracle.singleton_cxps:
            useful &= readers
            groups = _joined(bdd, {node: before[s] & useful for node, s in groups.items()})
            continue
        if question.wildcard == (1, 1):
            # A state goes on in the same way, whether it reads the character or a stand-in.
            onward, here = {node: before[s] for node, s in groups.items()}, here & ~readers
        else:
            onward = {node: prepend_freed(states) for node, states in groups.items()}
        ways[position] = [make(position, FALSE, node) for node, s in onward.items() if s & here]
        onward = _joined(bdd, {node: t for node, s in onward.items() if (t := s & useful)})
        if question.wildcard == (1, 1):
            others = useful & ~readers
            groups = {node: t for node, s in onward.items() if (t := s & readers)}
            groups |= {make(position, FALSE, n): t for n, s in onward.items() if (t := s & others)}
        else:
            useful &= readers
            groups = {node: t for node, s in groups.items() if (t := before[s] & useful)}
            groups |= {make(position, FALSE, node): states for node, states in onward.items()}
            groups = _joined(bdd, groups)
    return ways


def _joined(bdd: Bdd, groups: Groups) -> Groups:
    """Gives a state that is in several groups the disjunction of their diagrams."""
    seen = shared = 0
    for states in groups.values():
        shared |= seen & states
        seen |= states
    if not shared:
        return groups
    apart: Groups = {}
    blocks: Groups = {}
    placed = 0
    for node, states in groups.items():
        common = states & shared
        if states != common:
            apart[node] = states ^ common
        moved = [(node, fresh)] if (fresh := common & ~placed) else []
        if common != fresh:
            for other, inside in [(n, s) for n, block in blocks.items() if (s := block & common)]:
                if rest := blocks[other] ^ inside:
                    blocks[other] = rest
                else:
                    del blocks[other]
                moved.append((bdd.either(other, node), inside))
        placed |= common
        for other, inside in moved:
            blocks[other] = blocks.get(other, 0) | inside
    # Disjunctions tend to be the large diagrams. Coming last, each is joined only once next time.
    for node, states in blocks.items():
        apart[node] = apart.get(node, 0) | states
    return apart

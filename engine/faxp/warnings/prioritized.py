"""A prioritized NFA: the moves of a backtracking engine between two reads, in its order.

The moves make a graph with no cycle, since an iteration that reads nothing is a loop's last. Given
the outcome of each read at one position, one pass finds the outcome of every node there. An outcome
is 0 for a failure, `SUCCESS`, or the number of atomic groups around that a failure gives up.
"""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple, cast

from faxp import limits
from faxp.automata.bitsets import members
from faxp.automata.compile.program import lookbehinds_of
from faxp.automata.instructions import (
    AT_END,
    FAILED,
    MATCHED,
    Action,
    EndIteration,
    Fork,
    Lookaround,
    Mark,
    Plain,
    Program,
    Read,
)
from faxp.automata.match import pikevm
from faxp.automata.recursion_limit import with_room
from faxp.automata.thompson import Thompson
from faxp.budget import Budget
from faxp.fixes import edit_costs
from faxp.memo import Memo
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Units
from faxp.syntax.tree import Choice

SUCCESS = 0xFF
_OF_ATOMICS = (Action.COMMIT, Action.RELEASE)
_OF_GROUPS = (Action.OPEN, Action.CLOSE, Action.CLEAR)
_Place = tuple[int, frozenset[int]]  # An address, and the loops whose iteration has read nothing.


class _Kind(Enum):
    FORK = auto()
    AHEAD = auto()
    BEHIND = auto()
    COMMIT = auto()
    RELEASE = auto()


class _Move(NamedTuple):
    kind: _Kind
    onward: tuple[int, ...]  # A fork's options; or what follows, and then a lookahead's body.
    address: int
    negated: bool = False
    lookbehind: int = 0


class PrioritizedNfa:
    """Its nodes are numbered: the three ends, the reads, and each move after those it leads to.

    The pattern has no references, and its lookbehinds hold no lookahead (see `approximation`).
    `tracked` has a bit for each group whose marks are kept.
    """

    def __init__(self, pattern: Pattern, budget: Budget, tracked: int = 0) -> None:
        thompson = Thompson(pattern, tracked, budget, ordered=True)
        self._code, self._choices, self.budget = thompson.code, thompson.choices, budget
        plain = cast("list[Plain]", self._code)
        program = Program(plain, thompson.entry, lookbehinds_of(plain), False)
        vm = pikevm.PikeVm(program, budget)
        self._slots = {entry: slot for slot, entry in enumerate(program.lookbehinds)}

        addresses = [at for at, op in enumerate(self._code) if isinstance(op, Read)]
        self._nodes = {(at, frozenset[int]()): n for n, at in enumerate([0, 1, 2, *addresses])}
        self.first_move = len(self._nodes)
        self._moves: list[_Move] = []
        self.reads: dict[int, Read] = {}
        self.after: dict[int, int] = {}  # For each read, the node that follows it.
        self._reached: list[_Place] = []
        self.start = self._node(thompson.entry)
        for place in self._reached:  # Grows as it goes.
            if (node := self._nodes[place]) not in self.reads:
                self.reads[node] = read = cast("Read", self._code[place[0]])
                self.after[node] = self._node(read.then)

        universe, is_bytes = pattern.universe, pattern.source.units is Units.BYTES
        self.alphabet = vm.symbols.meeting(universe)
        self.labels = {node: vm.symbols.within[op.chars] for node, op in self.reads.items()}
        # For a set of symbols, the cost and the code of its plainest character.
        self.plainest: Memo[int, tuple[float, int]] = Memo(
            lambda symbols: edit_costs.insertion(vm.symbols.chars[symbols] & universe, (), is_bytes)
        )
        self.symbols = sorted(members(self.alphabet), key=lambda at: self.plainest[1 << at])
        # A context is what the lookbehinds know of the text so far. The first is that of no text.
        self.next_context: list[dict[int, int]] = []
        self.holding: list[tuple[bool, ...]] = []
        with_room(lambda: self._find_contexts(vm))

    def outcomes(self, of_reads: bytes, context: int, *, at_end: bool = False) -> bytes:
        """The outcome of every node. `of_reads` has a byte for each node before the moves."""
        found, holding = list(of_reads), self.holding[context]
        found[MATCHED], found[AT_END] = SUCCESS, SUCCESS if at_end else 0
        fork, add = _Kind.FORK, found.append
        self.budget.spend(1 + len(self._moves) // 100)
        for kind, onward, _, negated, lookbehind in self._moves:
            outcome = found[onward[0]]
            if kind is fork:
                for option in onward:
                    if outcome := found[option]:
                        break
            elif kind is _Kind.AHEAD:
                if bool(found[onward[1]]) == negated:
                    outcome = 0
            elif kind is _Kind.BEHIND:
                if holding[lookbehind] == negated:
                    outcome = 0
            elif outcome != SUCCESS:
                outcome = max(outcome - 1, 0) if kind is _Kind.COMMIT else outcome + 1
            add(outcome)
        return bytes(found)

    def tried(self, node: int, context: int, outcomes: bytes) -> list[tuple[int, bool]]:
        """The reads that the engine tries from a node, each with whether it does so more than once.

        With no `outcomes`, all that it might try.
        """
        visits: dict[int, int] = {}
        pending = [node]
        while pending:
            node = pending.pop()
            visits[node] = count = visits.get(node, 0) + 1
            if count > 2 or node < self.first_move:
                continue
            kind, onward, _, negated, lookbehind = self._moves[node - self.first_move]
            if kind is _Kind.FORK and outcomes:
                for option in onward:
                    pending.append(option)
                    if outcomes[option]:
                        break
            elif kind is _Kind.AHEAD and outcomes and bool(outcomes[onward[1]]) == negated:
                pending.append(onward[1])
            elif kind is not _Kind.BEHIND or self.holding[context][lookbehind] != negated:
                pending += onward
        self.budget.spend(1 + len(visits) // 30)
        return [(node, count > 1) for node, count in visits.items() if node in self.reads]

    def taken(self, node: int, outcomes: bytes) -> tuple[list[tuple[Choice, int]], int]:
        """The branches that a match takes from a node, and the read or the end that it comes to."""
        branches = []
        while node >= self.first_move:
            move, at = self._moves[node - self.first_move], 0
            if move.kind is _Kind.FORK:
                at = next(at for at, option in enumerate(move.onward) if outcomes[option])
                if choice := self._choices.get(move.address):
                    branches.append((choice, at))
            node = move.onward[at]
        self.budget.spend(len(branches) // 20)
        return branches, node

    def marks_taken(self, node: int, outcomes: bytes) -> tuple[list[Mark], int]:
        """The marks of groups that a match passes from a node, and the read or end after them."""
        marks = []
        while node >= self.first_move:
            move = self._moves[node - self.first_move]
            node = move.onward[0]
            if move.kind is _Kind.FORK:
                node = next(option for option in move.onward if outcomes[option])
                if isinstance(op := self._code[move.address], Mark):
                    marks.append(op)
        return marks, node

    def options(self, fork: int) -> tuple[int, ...]:
        """The nodes that a fork leads to, in the engine's order."""
        return self._moves[fork - self.first_move].onward

    def shortest_start(self, context: int) -> list[int]:
        """The labels of a shortest text after which the lookbehinds are in this context."""
        labels = []
        while context:  # Contexts are numbered breadth first.
            before = next(at for at, row in enumerate(self.next_context) if context in row.values())
            row = self.next_context[before]
            labels.append(1 << next(symbol for symbol in self.symbols if row[symbol] == context))
            context = before
        return labels[::-1]

    def _node(self, address: int) -> int:
        root = self._skipping(address, frozenset())
        pending = [root]
        while pending:
            if (place := pending[-1]) not in self._nodes:
                self.budget.check()
                onward = list(self._onward(*place))
                if unknown := [each for each in onward if each not in self._nodes]:
                    pending += unknown
                    continue
                self._nodes[place] = len(self._nodes)
                self._moves.append(
                    self._move(place[0], tuple(map(self._nodes.__getitem__, onward)))
                )
            pending.pop()
        return self._nodes[root]

    def _skipping(self, address: int, unread: frozenset[int]) -> _Place:
        """The first place from here on that reads, ends or decides something."""
        while address > FAILED:
            match self._code[address]:
                case Read():
                    self._reached.append(place := (address, frozenset[int]()))
                    return place
                case Fork((only,)):
                    address = only
                case Mark(Action.BEGIN_ITERATION, loop, address):
                    unread |= {loop}
                case Mark(action, _, then) if action not in (*_OF_ATOMICS, *_OF_GROUPS):
                    address = then
                case EndIteration(loop, then, if_empty):
                    address, unread = if_empty if loop in unread else then, unread - {loop}
                case _:
                    return address, unread
        return address, frozenset()

    def _onward(self, address: int, unread: frozenset[int]) -> Iterator[_Place]:
        op = self._code[address]
        targets: Sequence[int] = op.options if isinstance(op, Fork) else [op.then]
        yield from (self._skipping(target, unread) for target in targets or [FAILED])
        if isinstance(op, Lookaround) and not op.behind:
            yield self._skipping(op.entry, frozenset())

    def _move(self, address: int, onward: tuple[int, ...]) -> _Move:
        match self._code[address]:
            case Lookaround(entry, True, negated):
                return _Move(_Kind.BEHIND, onward, address, negated, self._slots[entry])
            case Lookaround(_, _, negated):
                return _Move(_Kind.AHEAD, onward, address, negated)
            case Mark(action) if action in _OF_ATOMICS:
                return _Move(_Kind[action.name], onward, address)
        return _Move(_Kind.FORK, onward, address)

    def _find_contexts(self, vm: pikevm.PikeVm) -> None:
        vm.allow(limits.MAX_BUILD_STEPS, "the pattern's lookbehinds are too large")
        contexts = [vm.first_context()]
        numbers = {contexts[0]: 0}
        for context in contexts:  # Grows as it goes.
            self.holding.append(tuple(pikevm.SUCCESS in threads for threads in context))
            self.next_context.append(row := {})
            for symbols in vm.alike(pikevm.NO_OBLIGATIONS, context):
                after = vm.next_context(context, symbols.bit_length() - 1)
                if symbols & self.alphabet:
                    if after not in numbers:
                        numbers[after] = len(contexts)
                        contexts.append(after)
                    row.update(dict.fromkeys(members(symbols), numbers[after]))

"""Thompson's construction (1968): a tree to numbered instructions.

Counted repeats and subroutines are written out. `ab*` becomes

    0: Read a → 1      1: Fork 2, MATCHED      2: Read b → 1
"""

from collections.abc import Collection

from faxp import limits
from faxp.automata.instructions import (
    AT_END,
    FAILED,
    MATCHED,
    SUBJECT,
    Action,
    EndIteration,
    Fork,
    IfSet,
    Instruction,
    Lookaround,
    Mark,
    Piece,
    Read,
    Recall,
    reserved,
)
from faxp.budget import Budget, watched
from faxp.errors import LimitError, Span
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.charset import ALL_TEXT
from faxp.syntax.pattern import Pattern
from faxp.syntax.semantics import EmptyTurn

_FEW = 8


class Thompson:
    """A pattern's instructions. `tracked` has a bit for each group to follow; 0 is the match.

    If `ordered`, a loop ends at an empty iteration as the engine's does, whatever is tracked.
    If `traces`, marks stand around each node that holds others, outside the lookarounds.
    """

    def __init__(
        self,
        pattern: Pattern,
        tracked: int,
        budget: Budget,
        *,
        ordered: bool = False,
        traces: bool = False,
    ) -> None:
        self.code: list[Instruction] = [*reserved()]
        # For each one outside a lookaround, the addresses where it starts and where it goes on.
        self.assertions: dict[Span, list[tuple[int, int]]] = {}
        self.look_widths: dict[int, tree.Width] = {}  # By entry.
        self.choices: dict[int, tree.Choice] = {}  # By the address of their fork.
        self.loop_gates: dict[tree.Repeat, int] = {}  # Where an endless one decides to go on.
        self.traced: list[tree.Node] = []
        self._traces = traces
        self._pattern = pattern
        self._tracked = tracked
        # With no groups or atomic ones, the engine's order cannot change a verdict.
        self._is_ordered = bool(ordered or tracked or pattern.has_atomic)
        self.is_plain = not self._is_ordered
        self._budget = budget
        self._pending: list[tuple[tree.Node, int, int, Span | None]] = []
        self._entries: dict[tree.Look, int] = {}
        self._looks: list[tuple[tree.Node, int]] = []
        self._in_look = False

        exit_ = AT_END if pattern.mode is Mode.FULLMATCH else MATCHED
        self.entry = start = self._reserve(1)
        if pattern.mode is Mode.SEARCH:
            start, skip = self._reserve(1), self._reserve(1)
            self.code[self.entry] = Fork((start, skip))
            self.code[skip] = Read(ALL_TEXT, self.entry, None)
        if tracked & 1:
            start, exit_ = self._between(start, exit_, Action.OPEN, Action.CLOSE, 0)
        self._lower(pattern.tree, start, exit_)
        self._in_look = True
        self._traces = False
        while self._looks:
            self._lower(*self._looks.pop(), MATCHED)

    def without(self, assertions: Collection[Span]) -> list[Instruction]:
        """The instructions, with the assertions at these spans left out."""
        if not assertions:
            return self.code
        code = list(self.code)
        for at, then in (place for span in assertions for place in self.assertions[span]):
            code[at] = Fork((then,))
        return code

    def _reserve(self, count: int, span: Span | None = None) -> int:
        """Sets aside addresses for some instructions, and gives the first."""
        first = len(self.code)
        if first + count > limits.MAX_INSTRUCTIONS:
            raise too_many_states(span)
        self.code += [Fork(())] * count
        return first

    def _later(self, node: tree.Node, at: int, then: int, repeated: Span | None = None) -> None:
        self._pending.append((node, at, then, repeated))

    def _between(
        self, at: int, then: int, first: Action, last: Action, argument: int = 0
    ) -> tuple[int, int]:
        """Where to put what stands between two marks, and where that goes on."""
        inside = self._reserve(2)
        self.code[at] = Mark(first, inside + 1 if first is Action.SAVE else argument, inside)
        self.code[inside + 1] = Mark(last, argument, then)
        return inside, inside + 1

    def _lower(self, root: tree.Node, entry: int, exit_: int) -> None:
        """Writes the instructions of a tree, from `entry` to `exit_`."""
        source, done = self._pattern.source, 0
        self._later(root, entry, exit_)
        while self._pending:
            node, at, then, repeated = self._pending.pop()
            if (done := done + 1) & 255 == 0:
                self._budget.check()
            if self._traces and type(node) is not tree.Chars:
                at, then = self._between(at, then, Action.ENTER, Action.LEAVE, len(self.traced))
                self.traced.append(node)
            match node:
                case tree.Chars(chars, span):
                    piece = span and Piece(source, span, repeated or span, chars)
                    self.code[at] = Read(chars, then, piece)
                case tree.Sequence(items):
                    first = self._reserve(len(items))
                    self.code[at] = Fork((first if items else then,))
                    for address, item in enumerate(watched(items), first):
                        is_last = address == first + len(items) - 1
                        self._later(item, address, then if is_last else address + 1)
                case tree.Choice(branches):
                    first = self._reserve(len(branches))
                    self.code[at] = Fork(tuple(range(first, first + len(branches))))
                    self.choices[at] = node
                    for address, branch in enumerate(branches, first):
                        self._later(branch, address, then)
                case tree.Repeat():
                    self._lower_repeat(node, at, then)
                case tree.Group(body, _, number):
                    if number and self._tracked >> number & 1:
                        at, then = self._between(at, then, Action.OPEN, Action.CLOSE, number)
                    self._later(body, at, then, repeated)
                case tree.Assertion(body, span):
                    if not self._in_look:
                        self.assertions.setdefault(span, []).append((at, then))
                    self._later(body, at, then)
                case tree.Look(_, behind, negated):
                    kept = 0 if negated else node.captures & self._tracked
                    self.code[at] = Lookaround(
                        self._look_entry(node, kept), behind, negated, then, kept
                    )
                case tree.Atomic(body):
                    self._later(body, *self._between(at, then, Action.COMMIT, Action.RELEASE))
                case tree.Subject(body):
                    inside = self._reserve(2)
                    self.code[at] = Mark(Action.BEGIN_ITERATION, SUBJECT, inside)
                    self.code[inside + 1] = EndIteration(SUBJECT, then, then)
                    self._later(body, inside, inside + 1)
                case tree.Backreference(_, span):
                    self.code[at] = Recall(node, then, Piece(source, span, span, ALL_TEXT))
                case tree.Conditional(numbers, _, yes, no):
                    first = self._reserve(2)
                    self.code[at] = IfSet(numbers, first, first + 1)
                    self._later(yes, first, then)
                    self._later(no, first + 1, then)
                case tree.Call(number):
                    body = self._pattern.groups[number].body
                    if body.captures & self._tracked:
                        at, then = self._between(at, then, Action.SAVE, Action.RESTORE)
                    self._later(body, at, then)
                case tree.MatchStart():
                    reports = self._tracked & 1
                    self.code[at] = Mark(Action.OPEN, 0, then) if reports else Fork((then,))
                case _:
                    raise TypeError(f"cannot lower {node!r}")

    def _lower_repeat(self, repeat: tree.Repeat, at: int, then: int) -> None:
        """Writes a repeat as copies of its body, with the flavor's rule for empty turns."""

        def optional(body: int) -> Fork:
            return Fork((then, body) if repeat.lazy else (body, then))

        semantics, fewest = self._pattern.semantics, repeat.fewest
        rule, may_be_empty = semantics.empty_turn, self._is_ordered and not repeat.body.width.fewest
        if not self._is_ordered and repeat.body.is_optional and (repeat.most or fewest) > _FEW:
            # Each copy could lead to every later one. Without empty iterations it leads to one.
            rule, fewest, may_be_empty, self.is_plain = EmptyTurn.FAILS_IF_OPTIONAL, 0, True, False
        copies = max(fewest, 1) if repeat.most is None else repeat.most
        checked = _first_checked(rule, fewest, repeat.most) if may_be_empty else None
        if repeat.most is None and checked is not None:
            copies = max(copies, checked + 1)
        if copies * repeat.body.reads > limits.MAX_STATES:
            raise too_many_states(repeat.span)
        # Each copy has a gate before it, and one more gate follows the last.
        gates = self._reserve(copies - fewest + 1, repeat.span) - fewest
        first = self._reserve(copies, repeat.span)
        cleared = repeat.body.captures & self._tracked if semantics.clears_groups else 0

        def before(copy: int) -> int:
            return first + copy if copy < fewest else gates + copy

        self.code[at] = Fork((before(0),))
        for copy in self._budget.watching(range(copies)):
            start, end = first + copy, before(copy + 1)
            if copy >= fewest:
                self.code[gates + copy] = optional(start)
            if checked is not None and copy >= checked:
                inside = self._reserve(2, repeat.span)
                if_empty = FAILED if rule is EmptyTurn.FAILS_IF_OPTIONAL else then
                self.code[start] = Mark(Action.BEGIN_ITERATION, at, inside)
                self.code[inside + 1] = EndIteration(at, end, if_empty)
                start, end = inside, inside + 1
            if cleared:
                inside = self._reserve(1, repeat.span)
                self.code[start], start = Mark(Action.CLEAR, cleared, inside), inside
            self._later(repeat.body, start, end, repeat.span)
        last_gate = optional(first + copies - 1) if repeat.most is None else Fork((then,))
        is_star = repeat.most is None and not fewest and repeat.body.width.fewest
        if is_star and rule is EmptyTurn.GOES_ON:
            last_gate = Fork((gates,))  # It is one state, which shows in a loop around it.
        self.code[gates + copies] = last_gate
        if repeat.most is None:
            self.loop_gates[repeat] = gates + copies

    def _look_entry(self, look: tree.Look, kept: int) -> int:
        """The address of a lookaround's body, which is queued to be written once."""
        if look not in self._entries:
            self._entries[look] = entry = self._reserve(1)
            self.look_widths[entry] = look.body.width
            # What it captures is what its first match does.
            is_atomic = kept and (not look.behind or look.body.width[0] == look.body.width[1])
            self._looks.append((tree.Atomic(look.body) if is_atomic else look.body, entry))
        return self._entries[look]


def _first_checked(rule: EmptyTurn, fewest: int, most: int | None) -> int | None:
    """The first copy of a repeat's body in which reading nothing has an effect; None for none."""
    match rule:
        case EmptyTurn.ENDS:
            return 0
        case EmptyTurn.ENDS_IF_OPTIONAL | EmptyTurn.FAILS_IF_OPTIONAL:
            return fewest
        case EmptyTurn.GOES_ON:
            return None
    return max(fewest - 1, 0) if most is None or rule is EmptyTurn.ENDS_IF_ENOUGH else None


def too_many_states(span: Span | None = None) -> LimitError:
    return LimitError(f"the pattern needs more than {limits.MAX_STATES:,} states", span)

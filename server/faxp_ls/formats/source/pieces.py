"""Following a regex through names and tables, to see whether it may become part of another."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tree_sitter import Node

from faxp_ls.formats.source.names import Names


class Variable(NamedTuple):
    name: str
    scope: Node | None


class Member(NamedTuple):
    """The members of this name, of any object."""

    name: str


Holder = Node | Variable | Member


class Pieces(ABC):
    """Follows values without regard to the order of statements, so it errs towards a piece."""

    def __init__(self, names: Names) -> None:
        self._names, self.syntax = names, names.syntax
        self._uses: dict[str, dict[Variable, list[Node]]] = {}
        self._escaping: dict[Holder, bool] = {}

    @abstractmethod
    def onward(self, value: Node) -> Iterable[Holder] | None:
        """What gets an expression's value next; None if that is text, or code that is not known."""

    @abstractmethod
    def members(self, name: str) -> Iterator[Node]:
        """The expressions that read a member of this name."""

    @abstractmethod
    def identifiers(self, name: str) -> Iterator[Node]: ...

    def variable(self, use: Node) -> Variable:
        bindings = self._names.visible(use)
        return Variable(self.syntax.written(use), bindings[0].scope if bindings else None)

    def escapes(self, regex: Node) -> bool:
        """Whether a regex, or a table that holds it, is read as text or handed to unknown code."""
        came_from: dict[Holder, Holder | None] = {regex: None}
        pending: list[Holder] = [regex]
        while pending:
            holder: Holder | None = pending.pop()
            assert holder is not None
            known = self._escaping.get(holder)
            following = () if known is not None else self._following(holder)
            if known or following is None:
                while holder is not None:
                    self._escaping[holder], holder = True, came_from[holder]
                return True
            new = dict.fromkeys((each for each in following if each not in came_from), holder)
            came_from |= new
            pending += new
        self._escaping |= dict.fromkeys(came_from, False)
        return False

    def uses(self, variable: Variable) -> list[Node]:
        if variable.name not in self._uses:
            by_variable = self._uses[variable.name] = defaultdict(list)
            for use in self.identifiers(variable.name):
                by_variable[self.variable(use)].append(use)
        return self._uses[variable.name][variable]

    def _following(self, holder: Holder) -> Iterable[Holder] | None:
        if isinstance(holder, Variable):
            return self.uses(holder)
        return self.members(holder.name) if isinstance(holder, Member) else self.onward(holder)

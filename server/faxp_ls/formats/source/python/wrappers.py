"""Thin wrappers: functions that hand one of their parameters, as it is, to a pattern's taker."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from tree_sitter import Node

from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.python.arguments import argument_in
from faxp_ls.formats.source.python.takers import FUNCTIONS, Argument, Taker, mode_of
from faxp_ls.formats.source.syntax import ancestors, field, operands
from faxp_ls.formats.source.values import Evaluator

_MOST_PARAMETERS = 12
TakerOf = Callable[[Node], Taker | None]


def wrapped_taker(values: Evaluator, function: Node, taker_of: TakerOf) -> Taker | None:
    """What a function does with its pattern; None unless every use of that agrees."""
    parameters = _Parameters(values, function)
    for name in list(parameters.arguments)[:_MOST_PARAMETERS]:
        with suppress(Unknown):
            calls = parameters.takers_of(name, taker_of)
            takers = {parameters.seen_from_outside(*each) for each in calls}
            if len(takers) == 1:
                return takers.pop()
    return None


def parameter_scope(values: Evaluator, use: Node) -> Node | None:
    """The function that has this name as a parameter, and never sets it."""
    bindings = values.names.visible(use) if use.type == "identifier" else []
    if len(bindings) != 1 or not (name := bindings[0].name):
        return None
    listed = field(bindings[0].scope, "parameters")
    return bindings[0].scope if listed and listed in ancestors(name) else None


class _Parameters:
    """The parameters of a function that may be a wrapper."""

    def __init__(self, values: Evaluator, function: Node) -> None:
        self._values, self._function, written = values, function, values.syntax.written
        self.arguments: dict[str, Argument] = {}
        self._defaults: dict[str, Node | None] = {}
        is_positional = True
        for each in operands(field(function, "parameters")):
            name = field(each, "name") or (operands(each) or [each])[0]
            if written(each).startswith("*"):
                is_positional = False
            elif name.type == "identifier" and written(name) not in ("self", "cls"):
                position = len(self.arguments) if is_positional else None
                self.arguments[written(name)] = Argument(position, written(name))
                self._defaults[written(name)] = field(each, "value")

    def takers_of(self, name: str, taker_of: TakerOf) -> Iterator[tuple[Taker, Node, str]]:
        """Each call that gets a parameter as its pattern."""
        for use in self._values.syntax.within(self._function, name):
            holder = use.parent
            holder = holder.parent if holder and holder.type == "keyword_argument" else holder
            call = holder.parent if holder and holder.type == "argument_list" else None
            taker = taker_of(call) if call else None
            if call and taker and not taker.is_table and argument_in(call, *taker.pattern) == use:
                if self._as_parameter(use) is None:
                    raise Unknown(use)
                yield taker, call, name

    def _as_parameter(self, node: Node | None) -> Argument | None:
        """The function's own parameter that a node is, if it is one."""
        if node is None or parameter_scope(self._values, node) != self._function:
            return None
        return self.arguments.get(self._values.syntax.written(node))

    def seen_from_outside(self, taker: Taker, call: Node, name: str) -> Taker:
        """A call inside the wrapper, as a taker with the wrapper's own arguments."""
        values = self._values
        flags = argument_in(call, *taker.flags) if taker.flags else None
        string = argument_in(call, *taker.string) if taker.string else None
        constant = (
            self._defaults[values.syntax.written(flags)]
            if flags and self._as_parameter(flags)
            else flags
        )
        taker = taker._replace(own_flags=values.typed(constant, int)) if constant else taker
        holder = call.parent
        if taker.compiles and holder and holder.type == "attribute" and holder.parent:
            method = values.syntax.written(field(holder, "attribute") or holder)
            if method not in FUNCTIONS:
                raise Unknown(holder)
            taker = taker._replace(mode=mode_of(method))
        returns = holder is not None and holder.type in ("return_statement", "lambda")
        return taker._replace(
            pattern=self.arguments[name],
            flags=self._as_parameter(flags),
            string=self._as_parameter(string),
            compiles=taker.compiles and returns,
            is_route=False,
        )

"""The three ways to make a rule."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from faxp.automata.fsm import read_fsm
from faxp.automata.graph import side_by_side
from faxp.automata.program import Program
from faxp.automata.unfolding import unfold
from faxp.errors import Error, InputError
from faxp.rule import Rule
from faxp.settings import Flavor, Mode, choose
from faxp.syntax.charset import NEWLINE, CharSet
from faxp.syntax.flavors import parser_for
from faxp.syntax.pattern import BYTES_FLAG, Source, check_flags, parse_alphabet, parse_pattern

if TYPE_CHECKING:
    from interegular import FSM


def compile(
    pattern: str | bytes,
    flavor: str = "python",
    mode: str = "search",
    flags: str = "",
    alphabet: str | bytes | None = None,
) -> Rule:
    """A rule from a pattern. A bytes pattern, or the flag `b`, makes a rule for bytes."""
    known_flavor, known_mode = choose(Flavor, flavor), choose(Mode, mode)
    check_flags(known_flavor, flags)
    is_bytes = isinstance(pattern, bytes) or BYTES_FLAG in flags
    source = Source(pattern, is_bytes=is_bytes)
    try:
        parsed = parse_pattern(source, known_flavor, known_mode, flags, is_bytes=is_bytes)
        graph = unfold(Program(parsed))
    except Error as error:
        source.relocate(error)
        raise
    chars = None if alphabet is None else parse_alphabet(alphabet, known_flavor, is_bytes=is_bytes)
    line_breaks = parser_for(known_flavor).line_breaks
    return Rule(graph, is_bytes=is_bytes, alphabet=chars, line_breaks=line_breaks, pattern=parsed)


def union(rules: Iterable[Rule]) -> Rule:
    """A rule that matches when any of these does, over all of their alphabets together."""
    parts = list(rules)
    if not parts or not all(isinstance(rule, Rule) for rule in parts):
        raise InputError("union takes one or more compiled rules")
    if len({rule.is_bytes for rule in parts}) > 1:
        raise InputError("byte rules and text rules cannot be in one union")
    stated = [rule._alphabet for rule in parts if rule._alphabet is not None]
    return Rule(
        side_by_side(rule._nfa.graph for rule in parts),
        is_bytes=parts[0].is_bytes,
        alphabet=CharSet.union(stated) if len(stated) == len(parts) else None,
        line_breaks=CharSet.union(rule._line_breaks for rule in parts),
    )


def from_fsm(fsm: "FSM") -> Rule:
    """A rule that matches the strings that an `interegular.FSM` accepts, over its alphabet."""
    graph, alphabet = read_fsm(fsm)
    return Rule(graph, is_bytes=False, alphabet=alphabet, line_breaks=NEWLINE)

"""The ways to make a rule."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from faxp.automata.construction import Construction
from faxp.automata.contest import without
from faxp.automata.fsm import read_fsm
from faxp.automata.graph import side_by_side
from faxp.automata.nfa import Nfa
from faxp.automata.product import all_of
from faxp.automata.program import program_of
from faxp.automata.surrogates import tells_surrogates_apart
from faxp.budget import UNLIMITED
from faxp.errors import Error, InputError
from faxp.rule import Domain, Rule
from faxp.settings import Flavor, Mode, choose
from faxp.syntax.charset import ALL_BYTES, ALL_TEXT, NEWLINE, CharSet
from faxp.syntax.flavors import parser_for
from faxp.syntax.pattern import (
    BYTES_FLAG,
    Pattern,
    check_flags,
    parse_alphabet,
    parse_pattern,
    source_of,
)
from faxp.syntax.source import Units
from faxp.syntax.spelling import Speller

if TYPE_CHECKING:
    from interegular import FSM

_PYTHON = Speller(Flavor.PYTHON, Units.CODE_POINTS)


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
    source, parser = source_of(pattern, known_flavor, flags), parser_for(known_flavor)
    is_bytes = source.units is Units.BYTES
    chars = None if alphabet is None else parse_alphabet(alphabet, known_flavor, is_bytes=is_bytes)
    try:
        parsed = parse_pattern(source, known_flavor, known_mode, flags, chars)
        program = program_of(parsed)
    except Error as error:
        source.relocate(error)
        raise
    valid = ALL_BYTES if is_bytes else parser.text_characters
    domain = Domain(
        is_bytes,
        valid if chars is None else chars & valid,
        parser.line_breaks,
        Speller(known_flavor, source.units, flags.replace(BYTES_FLAG, "")),
        is_stated=chars is not None,
        keeps_to_bmp=source.units is Units.UTF16 and not tells_surrogates_apart(program),
        joins_surrogates=known_flavor is Flavor.JAVASCRIPT and source.units is not Units.UTF16,
    )
    return Rule(Construction(program), domain, parsed)


def union(rules: Iterable[Rule]) -> Rule:
    """A rule that matches when any of these does, over all of their alphabets together."""
    parts = list(rules)
    if not parts or not all(isinstance(rule, Rule) for rule in parts):
        raise InputError("union takes one or more compiled rules")
    if len({rule.is_bytes for rule in parts}) > 1:
        raise InputError("byte rules and text rules cannot be in one union")
    domains = [rule._domain for rule in parts]
    # Python's spelling can write any character, which a union of several kinds may need.
    kinds = {domain.speller[:2] for domain in domains}
    speller = domains[0].speller if len(kinds) == 1 or parts[0].is_bytes else _PYTHON
    domain = Domain(
        parts[0].is_bytes,
        CharSet.union(domain.alphabet for domain in domains),
        CharSet.union(domain.line_breaks for domain in domains),
        speller._replace(flags=""),
        is_stated=all(domain.is_stated for domain in domains),
        keeps_to_bmp=all(domain.keeps_to_bmp for domain in domains),
        joins_surrogates=any(domain.joins_surrogates for domain in domains),
    )
    return Rule(
        side_by_side(rule._graph() for rule in parts).with_shared_tails(),
        domain,
        parts=tuple(parts),
    )


def conjunction(patterns: Sequence[Pattern]) -> Rule:
    """A rule for the bytes that all of these match."""
    graphs = [
        Construction(program_of(pattern)).graph(UNLIMITED).within(ALL_BYTES).trimmed()
        for pattern in patterns
    ]
    domain = Domain(True, ALL_BYTES, NEWLINE, Speller(Flavor.PCRE, Units.BYTES), is_stated=False)
    return Rule(all_of(graphs, ALL_BYTES, UNLIMITED), domain)


def of_byte_pattern(pattern: Pattern) -> Rule:
    """For a pattern that was parsed elsewhere."""
    rule = conjunction([pattern])
    rule._pattern = pattern
    return rule


def difference(rule: Rule, others: Iterable[Rule]) -> Rule:
    """A rule for what the first matches and no other does."""
    nfa = Nfa(side_by_side(other._graph() for other in others), ALL_TEXT, CharSet())
    return Rule(without(rule._graph(), nfa, UNLIMITED), rule._domain, rule._pattern)


def from_fsm(fsm: "FSM") -> Rule:
    """A rule that matches the strings that an `interegular.FSM` accepts, over its alphabet."""
    graph, alphabet = read_fsm(fsm)
    chars = ALL_TEXT if alphabet is None else alphabet
    return Rule(graph, Domain(False, chars, NEWLINE, _PYTHON, is_stated=alphabet is not None))

"""Compiling a pattern, and combining compiled rules."""

from collections.abc import Iterable, Sequence

from faxp import limits
from faxp.automata.compile.on_demand import OnDemandNfa
from faxp.automata.compile.program import program_of
from faxp.automata.compile.surrogates import tells_surrogates_apart
from faxp.automata.graph import side_by_side
from faxp.automata.nfa import Nfa
from faxp.automata.product import all_of
from faxp.automata.regex_set import RegexSet, without
from faxp.budget import UNLIMITED, Budget
from faxp.compiled_rule import QUICK_STATES, CompiledRule, Domain
from faxp.errors import Error, InputError
from faxp.settings import Mode, choose
from faxp.syntax.charset import ALL_BYTES, ALL_TEXT, NEWLINE, CharSet
from faxp.syntax.flavors import flavor_named
from faxp.syntax.pattern import (
    BYTES_FLAG,
    Pattern,
    check_flags,
    parse_alphabet,
    parse_pattern,
    source_of,
)
from faxp.syntax.pcre import PCRE
from faxp.syntax.python import PYTHON
from faxp.syntax.source import Units
from faxp.syntax.spelling import Speller
from faxp.syntax.tree import Call, Repeat, Subject
from faxp.text import Text

PYTHON_SPELLER = Speller(PYTHON, Units.CODE_POINTS)


def compile_pattern(
    pattern: Text,
    flavor: str,
    mode: str,
    flags: str,
    alphabet: Text | None,
    *,
    lazily: bool = False,
) -> CompiledRule:
    """A rule from a pattern. A bytes pattern, or the flag `b`, makes a rule for bytes.

    A large automaton is not begun until it is needed; `lazily`, nor is a small one.
    """
    known_flavor, known_mode = flavor_named(flavor), choose(Mode, mode)
    check_flags(known_flavor, flags)
    source, parser = source_of(pattern, known_flavor, flags), known_flavor.parser()
    is_bytes = source.units is Units.BYTES
    chars = None if alphabet is None else parse_alphabet(alphabet, known_flavor, is_bytes=is_bytes)
    try:
        parsed = parse_pattern(source, known_flavor, known_mode, flags, chars)
        can_wait = (lazily or parsed.tree.reads > QUICK_STATES) and _cannot_be_refused(parsed)
        automaton = None if can_wait else OnDemandNfa(program_of(parsed))
    except Error as error:
        source.relocate(error)
        raise
    valid = ALL_BYTES if is_bytes else parser.text_characters
    valid -= CharSet.union(parsed.unmodelled)
    domain = Domain(
        is_bytes,
        valid if chars is None else chars & valid,
        parser.line_breaks,
        Speller(known_flavor, source.units, flags.replace(BYTES_FLAG, "")),
        is_stated=chars is not None,
        keeps_to_bmp=source.units is Units.UTF16 and not tells_surrogates_apart(parsed),
        joins_surrogates=bool(known_flavor.code_point_flags) and source.units is not Units.UTF16,
    )
    return CompiledRule(automaton, domain, parsed)


def _cannot_be_refused(pattern: Pattern) -> bool:
    """Whether a pattern is regular, and well within the limits with its repeats written out."""
    if pattern.references or pattern.has_atomic:
        return False
    size, pending = 0, [(pattern.tree, 1)]
    while pending:
        node, copies = pending.pop()
        if type(node) is Repeat:
            # Each copy also has a gate, and perhaps marks.
            copies *= max(node.most or 0, node.fewest + 1)
            size += copies * (1 if node.body.width.fewest else 3)
        elif isinstance(node, Call | Subject):
            return False
        size += copies * len(node.children)
        pending += [
            (child, copies) for child in node.children if child.children or type(child) is Call
        ]
    return size < limits.MAX_STATES


def union_of(parts: Sequence[CompiledRule]) -> CompiledRule:
    """A rule that matches when any of these does, over all of their alphabets together."""
    if len({rule.domain.is_bytes for rule in parts}) > 1:
        raise InputError("byte rules and text rules cannot be in one union")
    domains = [rule.domain for rule in parts]
    # Python's spelling can write any character, which a union of several kinds may need.
    kinds = {domain.speller[:2] for domain in domains}
    speller = domains[0].speller if len(kinds) == 1 or domains[0].is_bytes else PYTHON_SPELLER
    domain = Domain(
        domains[0].is_bytes,
        CharSet.union(domain.alphabet for domain in domains),
        CharSet.union(domain.line_breaks for domain in domains),
        speller._replace(flags=""),
        is_stated=all(domain.is_stated for domain in domains),
        keeps_to_bmp=all(domain.keeps_to_bmp for domain in domains),
        joins_surrogates=any(domain.joins_surrogates for domain in domains),
    )
    graph = side_by_side(rule.graph() for rule in parts).with_shared_tails()
    return CompiledRule(graph, domain, parts=tuple(parts))


def intersection(
    patterns: Sequence[Pattern], pattern: Pattern | None = None, budget: Budget = UNLIMITED
) -> CompiledRule:
    """A rule for the bytes that all of `patterns` match. Its matches are read by `pattern`."""
    graphs = [
        OnDemandNfa(program_of(pattern)).graph(budget).within(ALL_BYTES).trimmed()
        for pattern in patterns
    ]
    domain = Domain(True, ALL_BYTES, NEWLINE, Speller(PCRE, Units.BYTES), is_stated=False)
    return CompiledRule(all_of(graphs, ALL_BYTES, budget), domain, pattern)


def difference(rule: CompiledRule, others: Iterable[CompiledRule]) -> CompiledRule:
    """A rule for what the first matches and no other does."""
    nfa = Nfa(side_by_side(other.graph() for other in others), ALL_TEXT, CharSet())
    return CompiledRule(without(rule.graph(), nfa, UNLIMITED), rule.domain, rule.pattern)


def regex_set(rules: Sequence[CompiledRule]) -> RegexSet:
    return RegexSet([rule.graph() for rule in rules], ALL_TEXT)

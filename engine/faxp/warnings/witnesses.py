"""The strings that show a warning, spelt from the labels of a prioritized NFA."""

from collections.abc import Iterable, Iterator
from itertools import islice

from faxp.errors import Span
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.syntax.source import Units, joined_surrogates
from faxp.text import Text, spell
from faxp.warnings.prioritized import PrioritizedNfa


def suffixes(
    pattern: Pattern, nfa: PrioritizedNfa, start: list[int], rest: list[int]
) -> Iterator[list[int]]:
    """Ends for a witness. They hold what the engine looks for before it tries anything."""
    suffix = codes_of_labels(nfa, rest)
    if not (lacking := lacking_characters(pattern, start[1:] + suffix)):
        yield suffix
        return
    yield suffix + lacking
    for symbol in nfa.symbols:
        between = codes_of_labels(nfa, [1 << symbol])
        yield suffix + between + lacking + between


def lacking_characters(pattern: Pattern, codes: list[int]) -> list[int]:
    """The characters that every match holds and these lack, if the engine checks for such."""
    if not pattern.backtracking.seeks_required:
        return []
    required: dict[tree.Node, list[list[int]]] = {}
    for node in reversed(list(tree.walk(pattern.tree))):
        inner = [required[child] for child in node.children]
        match node:
            case tree.Chars(chars):
                cases = list(islice(chars, 3))
                is_one_letter = len({chr(code).lower() for code in cases}) == 1
                required[node] = [cases] if is_one_letter else []
            case tree.Choice() | tree.Conditional():
                required[node] = [each for each in inner[0] if all(each in row for row in inner)]
            case tree.Repeat(fewest=0) | tree.Look(behind=True) | tree.Look(negated=True):
                required[node] = []
            case tree.Assertion(body) if not isinstance(body, tree.Look):
                required[node] = []
            case _:
                required[node] = [each for row in inner for each in row]
    held = set(codes)
    return [*dict.fromkeys(each[-1] for each in required[pattern.tree] if held.isdisjoint(each))]


def parts_of(nfa: PrioritizedNfa, reads: Iterable[int]) -> tuple[Span, ...]:
    """The parts of the pattern that these reads belong to, each with its repeat."""
    return tuple(sorted({piece.repeated for read in reads if (piece := nfa.reads[read].piece)}))


def codes_of_labels(nfa: PrioritizedNfa, labels: Iterable[int]) -> list[int]:
    """The plainest character for each set of symbols."""
    return [nfa.plainest[symbols][1] for symbols in labels]


def text_of_codes(pattern: Pattern, codes: list[int]) -> Text:
    text = spell(b"" if pattern.source.units is Units.BYTES else "", codes)
    return joined_surrogates(text) if isinstance(text, str) else text

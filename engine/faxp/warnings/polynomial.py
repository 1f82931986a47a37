"""The degree of a pattern's polynomial backtracking, and a string that shows the growth."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from faxp.automata.match.effort import StepCounter
from faxp.budget import Budget
from faxp.errors import Span
from faxp.settings import Mode
from faxp.syntax import tree
from faxp.syntax.pattern import Pattern
from faxp.text import Text
from faxp.warnings.ambiguity import Chain, TriedPaths
from faxp.warnings.approximation import Approximation, as_run
from faxp.warnings.backreferences import with_references_expanded
from faxp.warnings.prioritized import PrioritizedNfa
from faxp.warnings.reverse_dfa import ReverseDfa
from faxp.warnings.witnesses import codes_of_labels, parts_of, suffixes, text_of_codes

_TURNS_MEASURED = 40  # And twice as many. With fewer, the lower powers hide the highest.
# The real engines' speeds are known only roughly, so a witness has this many seconds' steps.
_SECONDS_WANTED = 15
_MOST_SUFFIXES = 4
_SLOW_ALONE = 3  # A degree.
_LONGEST_WITNESS = 1_000_000
_Runs = list[tuple[list[int], bool]]  # The pieces of a string, each with whether it is pumped.


class Run(NamedTuple):
    text: Text
    turns: int


class Witness(NamedTuple):
    """A string that keeps the engine busy. `ratio` is of the steps on twice its runs to those on
    once, as counted on short ones."""

    runs: tuple[Run, ...]
    ratio: float

    @property
    def text(self) -> Text:
        return self.runs[0].text[:0].join(text * turns for text, turns in self.runs)  # type: ignore[misc]


class Polynomial(NamedTuple):
    """The time grows as the length to the `degree`, in part as `rivals` can all read `pump`.

    A single rival reads it again from each start of a search. The degree is an upper bound, and a
    `witness` may grow by a lower one.
    """

    degree: int
    rivals: tuple[Span, ...] = ()
    pump: Text = ""
    all_rivals: tuple[Span, ...] = ()  # Those of every pump.
    witness: Witness | None = None


def find_polynomial(
    pattern: Pattern, budget: Budget, *, least: int = 2, witness: bool = True
) -> Polynomial:
    """The growth of a pattern that is not exponential; linear for any degree below `least`.

    Raises `Error` if the degree is undecided.
    """
    loops = (n for n in tree.walk(pattern.tree) if isinstance(n, tree.Repeat) and n.most is None)
    if not any(loops):
        return Polynomial(1)
    pattern = _with_implicit_anchor(with_references_expanded(as_run(pattern)))
    model = Approximation(pattern, endless=False)
    dfa = ReverseDfa(nfa := PrioritizedNfa(model.pattern, budget))
    blind = TriedPaths(nfa, dfa.blind_steps())
    if not any(blind.pumps()) and len(blind.longest_chain()) + 1 < least:
        return Polynomial(1)
    *_, steps = dfa.growing()
    paths = TriedPaths(nfa, steps)
    if model.doubt and any(paths.pumps()):
        raise model.undecided()
    chain = paths.longest_chain()
    degree = len(chain) + 1
    if degree < least:
        return Polynomial(1)
    by_pump: dict[Text, Chain] = {}
    for link in chain:
        pump = text_of_codes(pattern, _root(codes_of_labels(nfa, link.labels)))
        by_pump[pump] = (*by_pump.get(pump, ()), link)
    pump, links = max(by_pump.items(), key=lambda item: (len(item[1]), -len(item[0])))
    shown = None
    if witness or model.doubt:
        # One run of text is easier to take in than several, if it is slow enough alone.
        sizes = range(len(links), max(least, _SLOW_ALONE) - 2, -1)
        for some in (links[:size] for size in sizes):
            found = _witness(pattern, dfa, paths, some)
            if found and sum(run.turns > 1 for run in found.runs) == 1:
                shown, links = found, some
                break
        shown = shown or _witness(pattern, dfa, paths, chain)
    if model.doubt and not shown:
        raise model.undecided()
    rivals, all_rivals = (
        parts_of(nfa, (read for link in some for read in link.reads)) for some in (links, chain)
    )
    return Polynomial(degree, rivals, pump, all_rivals, shown)


def _with_implicit_anchor(pattern: Pattern) -> Pattern:
    """A search as a match, where the engine tries a leading `.*` only at the start of a line."""
    if not (pattern.flavor.anchors_dot_star and pattern.mode is Mode.SEARCH):
        return pattern
    first = pattern.tree
    while isinstance(first, tree.Sequence | tree.Group) and first.children:
        first = first.children[0]
    is_open = isinstance(first, tree.Repeat) and (first.fewest, first.most) == (0, None)
    body = first.children[0] if is_open else None
    if isinstance(body, tree.Chars) and body.span and pattern.source.excerpt(body.span) == ".":
        return replace(pattern, mode=Mode.MATCH)
    return pattern


def _witness(pattern: Pattern, dfa: ReverseDfa, paths: TriedPaths, chain: Chain) -> Witness | None:
    """A chain's string, if its steps, counted on the pattern itself, grow with every link."""
    nfa, degree = dfa.nfa, len(chain) + 1
    runs: _Runs = []
    for before, link in zip(paths.joints(chain), chain, strict=True):
        runs.append((codes_of_labels(nfa, before), False))
        runs.append((codes_of_labels(nfa, link.labels), True))
    counter = StepCounter(pattern, nfa.budget)
    rest = dfa.shortest_rest(chain[-1].rest)
    start = _pumped(runs, 1)
    ends = [*islice(suffixes(pattern, nfa, start, []), 1)] if len(rest) > 1 else []
    for suffix in (*ends, *islice(suffixes(pattern, nfa, start, rest), _MOST_SUFFIXES)):
        whole = [*runs, (suffix, False)]
        # A search needs no text before its first pump, and a pump none of itself beside it.
        tidy = _tidied(whole)
        shortest = [tidy[1:]] if pattern.mode is Mode.SEARCH and not tidy[0][1] else []
        for candidate in (*shortest, tidy, whole):
            once, twice = (
                counter.steps_on(_pumped(candidate, _TURNS_MEASURED * n)) for n in (1, 2)
            )
            if round(math.log2(twice / once)) == degree:
                return _scaled(pattern, candidate, twice, twice / once)
    return None


def _scaled(pattern: Pattern, runs: _Runs, steps: int, ratio: float) -> Witness | None:
    """The witness with enough turns to keep the engine busy; None if that is too long."""
    wanted = _SECONDS_WANTED * pattern.flavor.steps_per_second
    # The ratio only rises with the length, so these turns take at least the steps that are wanted.
    turns = _rounded_up(2 * _TURNS_MEASURED * (wanted / steps) ** (1 / math.log2(ratio)))
    if sum(len(codes) * turns for codes, is_pump in runs if is_pump) > _LONGEST_WITNESS:
        return None
    texts = [(text_of_codes(pattern, codes), is_pump) for codes, is_pump in runs if codes]
    return Witness(tuple(Run(text, turns if is_pump else 1) for text, is_pump in texts), ratio)


def _rounded_up(number: float) -> int:
    """The next number with one significant digit."""
    unit = 10 ** max(int(math.log10(number)), 0)
    return int(math.ceil(number / unit) * unit)


def _pumped(runs: Iterable[tuple[list[int], bool]], turns: int) -> list[int]:
    return [code for codes, is_pump in runs for code in codes * (turns if is_pump else 1)]


def _tidied(runs: _Runs) -> _Runs:
    """The runs with each pump at its shortest, and taking in the copies of it on both its sides."""
    tidy: _Runs = []
    for codes, is_pump in runs:
        unit = _root(codes) if is_pump else list(codes)
        if not is_pump:
            while tidy and unit[: len(tidy[-1][0])] == tidy[-1][0]:
                del unit[: len(tidy[-1][0])]
        elif tidy and not tidy[-1][1]:
            while tidy[-1][0][-len(unit) :] == unit:
                del tidy[-1][0][-len(unit) :]
            if not tidy[-1][0]:
                tidy.pop()
        if unit and tidy[-1:] != [(unit, is_pump)]:
            tidy.append((unit, is_pump))
    return tidy


def _root(codes: Sequence[int]) -> list[int]:
    """The shortest text of which this one is a repetition."""
    sizes = (size for size in range(1, len(codes) + 1) if len(codes) % size == 0)
    return next(list(codes[:n]) for n in sizes if [*codes[:n]] * (len(codes) // n) == [*codes])

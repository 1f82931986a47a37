"""A string on which a pattern takes polynomial time, with the growth that is counted on it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from faxp.automata.match.effort import StepCounter
from faxp.settings import Mode
from faxp.syntax.pattern import Pattern
from faxp.text import Text
from faxp.warnings.ambiguity import Chain, TriedPaths
from faxp.warnings.reverse_dfa import ReverseDfa
from faxp.warnings.witnesses import codes_of_labels, lacking_characters, suffixes, text_of_codes

# Steps are counted on so many turns, and on twice as many. With fewer, the lower powers hide the
# highest. A backreference makes the counting itself slow.
_TURNS, _TURNS_WITH_REFERENCES = 40, 16
# A witness has this many seconds' steps: an engine runs a repeated class many times quicker.
_SECONDS_WANTED = 100
_MOST_SUFFIXES = 4
_MOST_WITH_REFERENCES = 6  # Strings that are counted.
_LONGEST_WITNESS = 1_000_000
_Runs = list[tuple[list[int], bool]]  # The pieces of a string, each with whether it is pumped.


class Run(NamedTuple):
    text: Text
    turns: int


class SlowString(NamedTuple):
    """A string that keeps the engine busy, through the `links` of a chain.

    `ratio` is of the steps on twice its runs to those on once, as counted on short ones.
    """

    runs: tuple[Run, ...]
    ratio: float
    links: Chain

    @property
    def text(self) -> Text:
        return self.runs[0].text[:0].join(text * turns for text, turns in self.runs)  # type: ignore[misc]


def find_slow_string(
    pattern: Pattern, dfa: ReverseDfa, paths: TriedPaths, chain: Chain, least: int
) -> SlowString | None:
    """A plain string of the chain whose steps grow with at least the degree `least`."""
    nfa, counter = dfa.nfa, StepCounter(pattern, dfa.nfa.budget)
    runs: _Runs = []
    for before, link in zip(paths.joints(chain), chain, strict=True):
        runs.append((codes_of_labels(nfa, before), False))
        runs.append((codes_of_labels(nfa, link.labels), True))
    turns = _TURNS_WITH_REFERENCES if pattern.references else _TURNS
    tried: list[_Runs] = []
    for candidate, links in _candidates(pattern, dfa, runs, chain, least):
        if candidate in tried:
            continue
        if pattern.references and len(tried) == _MOST_WITH_REFERENCES:
            return None
        tried.append(candidate)
        degree = len(links) + 1
        once = counter.steps_on(_pumped(candidate, turns))
        if once < turns**degree / math.factorial(degree) / 2:
            continue
        twice = counter.steps_on(_pumped(candidate, 2 * turns))
        if round(math.log2(twice / once)) >= degree and (
            long := _lengthened(pattern, candidate, 2 * turns, twice, twice / once)
        ):
            return SlowString(long, twice / once, links)
    return None


def _candidates(
    pattern: Pattern, dfa: ReverseDfa, runs: _Runs, chain: Chain, least: int
) -> Iterator[tuple[_Runs, Chain]]:
    """Strings to count, each with the links that it pumps. Those with fewer runs come first."""
    stretches = [
        (start, end)
        for start in range(len(chain))
        for end in range(start + least - 1, len(chain) + 1)
    ]

    def pumping(start: int, end: int) -> _Runs:
        return [
            (codes, is_pump and at >= 2 * start)
            for at, (codes, is_pump) in enumerate(runs[: 2 * end])
            if at >= 2 * start or not is_pump
        ]

    def plainness(stretch: tuple[int, int]) -> tuple[int, int]:
        tidy = _tidied(pumping(*stretch))
        return sum(is_pump for _, is_pump in tidy), len(_pumped(tidy, 1))

    whole = (0, len(chain))
    for start, end in dict.fromkeys([*sorted(stretches, key=plainness)[:3], whole]):
        head, rest = pumping(start, end), dfa.shortest_rest(chain[end - 1].rest)
        read = _pumped(head, 1)
        ends = [*islice(suffixes(pattern, dfa.nfa, read, []), 1), *_short_ends(dfa, rest)]
        ends += islice(suffixes(pattern, dfa.nfa, read, rest), _MOST_SUFFIXES)
        for suffix in ends:
            if lacking_characters(pattern, read[1:] + suffix):
                continue
            tidy = _tidied([*head, (suffix, False)])
            # A search may need no text before its first pump.
            if pattern.mode is Mode.SEARCH and not tidy[0][1]:
                yield tidy[1:], chain[start:end]
            yield tidy, chain[start:end]
        yield [*head, (ends[-1], False)], chain[start:end]


def _short_ends(dfa: ReverseDfa, rest: list[int]) -> list[list[int]]:
    """The first characters of a rest, which may be enough to make the match fail."""
    return [codes_of_labels(dfa.nfa, rest[:size]) for size in (1, 2) if size < len(rest)]


def _lengthened(
    pattern: Pattern, runs: _Runs, turns: int, steps: int, ratio: float
) -> tuple[Run, ...] | None:
    """The runs with enough turns to keep the engine busy; None if that is too long."""
    wanted = _SECONDS_WANTED * pattern.backtracking.steps_per_second
    # The ratio only rises with the length, so these turns take at least the steps that are wanted.
    turns = _rounded_up(turns * (wanted / steps) ** (1 / math.log2(ratio)))
    if sum(len(codes) * turns for codes, is_pump in runs if is_pump) > _LONGEST_WITNESS:
        return None
    texts = [(text_of_codes(pattern, codes), is_pump) for codes, is_pump in runs if codes]
    return tuple(Run(text, turns if is_pump else 1) for text, is_pump in texts)


def _rounded_up(number: float) -> int:
    """The next number with one significant digit."""
    unit = 10 ** max(int(math.log10(number)), 0)
    return int(math.ceil(number / unit) * unit)


def _pumped(runs: Iterable[tuple[list[int], bool]], turns: int) -> list[int]:
    """The string of some runs, with each pump so many times."""
    return [code for codes, is_pump in runs for code in codes * (turns if is_pump else 1)]


def _tidied(runs: _Runs) -> _Runs:
    """The runs with each pump at its shortest, and taking in the copies of it on both its sides."""
    tidy: _Runs = []
    for codes, is_pump in runs:
        unit = root_of(codes) if is_pump else list(codes)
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


def root_of(codes: Sequence[int]) -> list[int]:
    """The shortest text of which this one is a repetition."""
    sizes = (size for size in range(1, len(codes) + 1) if len(codes) % size == 0)
    return next(list(codes[:n]) for n in sizes if [*codes[:n]] * (len(codes) // n) == [*codes])

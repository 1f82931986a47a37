"""One repair for any number of example strings, as for the lines of a log.

The search sees a sample with one string of each shape first. Its repairs are then tried on all the
strings, and those that the best one gets wrong join the sample for another search.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from faxp.budget import watched
from faxp.repair import MOST_REPAIRS, Tally
from faxp.results import Expectation
from faxp.text import Text, as_text, varied_first
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.repairs import Repair, within_limits
from faxp_ls.kinds.regex.many_texts import quick_matcher
from faxp_ls.kinds.regex.repairs import FailingTest, find_repairs, repairs_of_all
from faxp_ls.kinds.regex.spec import RegexSpec

_SAMPLE = 40  # Of the examples of one verdict that pass, and of those that fail.
_MOST_ADDED, _MOST_SEARCHES = 10, 3


class Example(NamedTuple):
    text: str
    should_match: bool
    passes: bool


class Checked(NamedTuple):
    """A repair whose tally counts all the examples, with the failing ones that it leaves."""

    repair: Repair
    unfixed: list[Example]
    broken: list[Example]


def repairs_for_examples(
    spec: RegexSpec, examples: Sequence[Example], on_limit: Callable[[], object] = bool
) -> list[Checked]:
    """The repairs that break no passing example. Those that fix the most come first."""
    failing = [each for each in examples if not each.passes]
    sample, found = _sample_of(examples), dict[object, Checked]()
    for _ in range(_MOST_SEARCHES if failing else 0):
        repairs = within_limits(_repairs(spec, sample), on_limit=on_limit)
        checked = [_checked(spec, repair, examples, failing) for repair in repairs]
        for each in checked:
            if not each.broken:
                found.setdefault((each.repair.pattern, each.repair.flags, each.repair.mode), each)
        known = set(sample)
        wrong = (e for best in checked[:1] for e in best.broken + best.unfixed if e not in known)
        if not (added := list(islice(wrong, _MOST_ADDED))):
            break
        sample += added
    best_first = sorted(found.values(), key=lambda each: len(each.unfixed))
    return [each for each in best_first if each.unfixed == best_first[0].unfixed][:MOST_REPAIRS]


def _sample_of(examples: Sequence[Example]) -> list[Example]:
    """Some examples of each type, in their order. Each shape has one before any has two."""
    by_type: dict[tuple[bool, bool], list[Text]] = {}
    for text, should_match, passes in watched(examples):
        by_type.setdefault((should_match, passes), []).append(text)
    chosen = {text for texts in by_type.values() for text in varied_first(texts)[:_SAMPLE]}
    return list(dict.fromkeys(each for each in examples if each.text in chosen))


def as_a_test(spec: RegexSpec, example: Example) -> Expectation:
    mode = compiled((spec,)).own_pattern().mode
    text = example.text.encode() if spec.is_bytes else example.text
    return Expectation(text, mode, example.should_match, example.passes)


def _repairs(spec: RegexSpec, sample: list[Example]) -> Iterator[Repair]:
    tests = tuple(as_a_test(spec, example) for example in sample)
    target, *others = (test for test in tests if not test.passes)
    if others:
        yield from repairs_of_all(spec, tests)
    else:
        yield from (repair for repair, _ in find_repairs(FailingTest(spec, target, tests)))


def _checked(
    spec: RegexSpec, repair: Repair, examples: Sequence[Example], failing: list[Example]
) -> Checked:
    matches = quick_matcher(
        replace(spec, pattern=repair.pattern, flags=repair.flags, mode=repair.mode)
    )
    unfixed = [each for each in watched(failing) if matches(each.text) is not each.should_match]
    at_risk = (e for e in examples if e.passes and not (e.should_match and repair.loses_nothing))
    broken = [each for each in watched(at_risk) if matches(each.text) is not each.should_match]
    given = {each.text for each in examples}

    def is_new(text: Text) -> bool:
        return as_text(text) not in given

    counted = repair._replace(
        tally=Tally(len(failing) - len(unfixed), len(failing)),
        gains=list(filter(is_new, repair.gains)),
        loses=list(filter(is_new, repair.loses)),
    )
    return Checked(counted, unfixed, broken)

"""`faxp repair`: one edit to a pattern for all the examples that it gets wrong."""

import argparse
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import faxp
from faxp import limits
from faxp.budget import Budget, counting_steps
from faxp.causes import CauseKind
from faxp.text import as_text
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.repairs import Repair
from faxp_ls.cli.console import complain, complain_of, print_json, this_terminal
from faxp_ls.cli.decoding import Unreadable
from faxp_ls.cli.line_files import read_lines
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.many_examples import Checked, Example, as_a_test, repairs_for_examples
from faxp_ls.kinds.regex.repairs import FailingTest, causes_of_a_match, causes_of_a_rejection
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.render.cause_report import causes_in_words
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, capitalised, counted, joined, shortened, uncapitalised
from faxp_ls.render.repairs import edits_in_words, repair_effects, repair_json, tally_in_words

_MOST_EXPLAINED = 5  # Of the examples that still fail.
_MOST_COMPARED = 200  # Of the passing examples, for the cause of an unwanted match.
_SECONDS_FOR_A_CAUSE = 0.5


def run(options: argparse.Namespace) -> int:
    """Runs `faxp repair`, and returns its exit status."""
    spec = RegexSpec(
        options.pattern, options.flags, options.alphabet, (), options.flavor, options.mode
    )
    try:
        compiled((spec,))
    except faxp.Error as error:
        return complain_of(error, options.pattern)
    limited: list[bool] = []
    try:
        examples = [_judged(spec, text, wanted) for text, wanted in _strings(options).items()]
        with counting_steps():
            found = _repairs(spec, examples, limited)
    except faxp.Error as error:
        return complain(str(error))
    failing = [each for each in examples if not each.passes]
    unfixed = found[0].unfixed if found else failing
    if options.json:
        told: dict[str, object] = {
            "examples": len(examples),
            "failing": [each.text for each in failing],
            "repairs": [_as_json(each) for each in found],
        }
        print_json(told | {"cut": ["repairs"]} if limited and unfixed else told)
    else:
        lines = list(_report(spec, examples, found))
        if limited and unfixed:
            lines.append(["A limit cut short the search for repairs."])
        print(*map(this_terminal().prose, lines), sep="\n")
    return 1 if unfixed else 0


def _strings(options: argparse.Namespace) -> dict[str, bool]:
    """Each distinct example, and whether it should match. Raises `InputError`."""
    if [*options.match_lines, *options.reject_lines].count("-") > 1:
        raise faxp.InputError("only one list of lines can come from standard input")
    matching = [*map(_as_given, options.match), *_lines_in(options.match_lines, options.flavor)]
    rejected = [*map(_as_given, options.reject), *_lines_in(options.reject_lines, options.flavor)]
    if not (matching or rejected):
        raise faxp.InputError(
            "give an example with --match, --reject, --match-lines or --reject-lines"
        )
    strings = dict.fromkeys(matching, True)
    for text in rejected:
        if strings.setdefault(text, False):
            raise faxp.InputError(f"“{shortened(text)}” is given both to match and to reject")
    return strings


def _as_given(argument: str | list[str]) -> str:
    """Before Python 3.13, argparse gives the value `--` as an empty list."""
    return argument if isinstance(argument, str) else "--"


def _lines_in(names: list[str], flavor: str) -> Iterator[str]:
    for name in names:
        try:
            yield from read_lines(name, flavor)
        except (Unreadable, faxp.LimitError) as error:
            raise faxp.InputError(f"{name}: {error}") from None


def _judged(spec: RegexSpec, text: str, should_match: bool) -> Example:
    """An example with its verdict. Raises `faxp.Error` if that is not known."""
    try:
        typed = as_a_test(spec, Example(text, should_match, passes=False)).text
        if doubt := spec.doubt(typed):
            raise faxp.UnsupportedError(doubt)
        return Example(text, should_match, compiled((spec,)).matches(typed) == should_match)
    except (faxp.Error, UnicodeEncodeError) as error:
        raise faxp.InputError(f"“{shortened(text)}” is undecided: {error}") from None


def _repairs(spec: RegexSpec, examples: list[Example], limited: list[bool]) -> list[Checked]:
    if len(spec.pattern) > limits.MAX_REPAIRED_PATTERN:
        limited.append(True)
        return []
    return repairs_for_examples(spec, examples, lambda: limited.append(True))


def _headline(repair: Repair) -> Prose:
    edits = edits_in_words(repair, REGEX.edit_phrase)
    is_guess = any(edit.is_guess for edit in repair.edits)
    fixes = f"Fixes {tally_in_words(repair.tally, 'example')}"
    return [f"{fixes}. ", *edits] if is_guess else [f"{fixes}: ", *uncapitalised(edits)]


def _as_json(checked: Checked) -> dict[str, object]:
    told = repair_json(checked.repair, _headline(checked.repair))
    return told | {
        "fixed": checked.repair.tally.fixed,
        "unfixed": [each.text for each in checked.unfixed],
    }


def _report(spec: RegexSpec, examples: list[Example], found: list[Checked]) -> Iterator[Prose]:
    failing = [each for each in examples if not each.passes]
    if not failing:
        yield [f"Nothing to repair: the pattern is right on {counted(len(examples), 'example')}."]
        return
    if not found:
        yield ["faxp found no repair that is likely to be right."]
    for at, (repair, _, _) in enumerate(found):
        if at:
            yield []
            yield ["Or: ", *uncapitalised(edits_in_words(repair, REGEX.edit_phrase))]
        else:
            yield _headline(repair)
        # An indent would become a part of a pattern that has several lines.
        lines = as_text(repair.pattern).split("\n")
        for line in lines:
            yield [line if lines[1:] else f"  {line}"]
        if details := _details(spec, repair, failing[0]):
            yield ["  ", *details]
    unfixed = found[0].unfixed if found else failing
    if unfixed and found:
        yield []
        yield ["These still fail:" if unfixed[1:] else "This still fails:"]
    for example in unfixed[:_MOST_EXPLAINED]:
        verb = " should match. " if example.should_match else " should not match. "
        yield ["  ", *quoted(example.text), verb, *_why(spec, example, examples)]
    if rest := len(unfixed[_MOST_EXPLAINED:]):
        yield [f"  And {counted(rest, 'more example')}: --json lists them all."]


def _details(spec: RegexSpec, repair: Repair, first: Example) -> Prose:
    """The sentences under a repaired pattern: its new settings, and what it gains and loses."""
    sentences: list[Prose] = []
    if set(repair.flags) != set(spec.flags):
        sentences.append(["With the flags ", Code(repair.flags)] if repair.flags else ["No flags"])
    if repair.mode != spec.mode:
        sentences.append(["With the mode ", Code(repair.mode)])
    sentences += map(capitalised, repair_effects(repair, as_a_test(spec, first).text))
    if repair.loses_nothing:
        sentences.append(["Loses nothing"])
    return joined(([*each, "."] for each in sentences), " ")


def _why(spec: RegexSpec, example: Example, examples: list[Example]) -> Prose:
    """Why the pattern, as it was given, gets an example wrong; empty past a limit."""
    passing = [each for each in examples if each.passes]
    if len(passing) > _MOST_COMPARED and not example.should_match:
        return []  # A cause may speak of every passing example.
    tests = tuple(as_a_test(spec, each) for each in passing[:_MOST_COMPARED])
    find = causes_of_a_rejection if example.should_match else causes_of_a_match
    with suppress(faxp.LimitError), counting_steps():
        failing = FailingTest(spec, as_a_test(spec, example), tests)
        diagnosis = find(failing, Budget(_SECONDS_FOR_A_CAUSE))
        if diagnosis and any(cause.kind is CauseKind.PATH for cause in diagnosis.causes):
            return ["Say what is wrong in it with ", Code("faxp explain --at"), "."]
        if diagnosis:
            return causes_in_words(diagnosis, partial(REGEX.cause_sentence, diagnosis))
    return []

"""`faxp explain`: one string against one pattern."""

import argparse
import os
import sys
from contextlib import suppress

import faxp
from faxp import limits
from faxp.budget import UNLIMITED, Budget
from faxp.causes import CauseKind, Diagnosis, diagnose_rejection
from faxp.results import Expectation, Result
from faxp.settings import Method, Wildcard
from faxp.text import Text, as_text
from faxp.toolkit import DetailedExplanation
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.repairs import Repair, within_limits
from faxp_ls.analysis.verdict import Query
from faxp_ls.cli.console import complain, complain_of, print_json, this_terminal
from faxp_ls.kinds.regex.kind import REGEX, with_path
from faxp_ls.kinds.regex.paths import path_of
from faxp_ls.kinds.regex.repairs import (
    FailingTest,
    causes_of_a_match,
    causes_of_a_rejection,
    find_repairs,
)
from faxp_ls.kinds.regex.results import DifferingResults
from faxp_ls.kinds.regex.slow_tests import slowness
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.wording.paths import path_json
from faxp_ls.render.explanation_report import summary
from faxp_ls.render.listing import listing
from faxp_ls.render.prose import Code, Prose, shortened
from faxp_ls.render.report import TITLES, Label, Report, Row
from faxp_ls.render.terminal import text_lines

_JSON_LIMIT = 10
_SECONDS = 5.0
# The reasons under so long a pattern are seldom all found, and its path or causes say more.
_HUGE_PATTERN, _SECONDS_FOR_ITS_REASONS = 2000, 0.3
_HOW_TO_SELECT: Prose = [
    "Select with ",
    Code("--at START:END"),
    ", and add a string with ",
    Code("--keep STRING"),
    ".",
]


def run(options: argparse.Namespace) -> int:
    """Runs `faxp explain`, and returns its exit status."""
    # Before Python 3.13, argparse gives a second `--` as an empty list.
    options.string = "--" if options.string == [] else options.string
    if (options.string is None) == (options.lines is None):
        return complain("explain takes a STRING, or else --lines FILE")
    if options.lines is not None:
        if options.at or options.want or options.keep:
            return complain("--at, --want and --keep go with a STRING, and not with --lines")
        from faxp_ls.cli.explain_lines import explain_lines

        return explain_lines(options)
    try:
        told = _ExplainedString(options)
    except faxp.Error as error:
        return complain_of(error, options.pattern)
    if options.json:
        print_json(told.json())
    else:
        print(*text_lines(told.report(), this_terminal()), sep="\n")
    return 0


class _ExplainedString:
    """All that is found of the string. Raises `faxp.Error` for bad input."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options, self._expect = options, _expected_verdict(options)
        self._spec = spec = RegexSpec(
            options.pattern, options.flags, options.alphabet, (), options.flavor, options.mode
        )
        self._rule = rule = compiled((spec,))
        self._budget = Budget(_SECONDS if options.timeout is None else options.timeout)
        text = _read_string(options.string, spec.is_bytes)
        self._query = Query((spec,), text, options.wildcard)
        Wildcard.parse(options.wildcard)
        if options.at and options.at.end > len(text):
            raise faxp.InputError(
                f"--at ends at {options.at.end}, past the string's end at {len(text)}"
            )
        self._matches, mode = rule.matches(text), rule.own_pattern().mode
        # With no expectation, a rejection is taken to be the surprise.
        self._target = Expectation(
            text, mode, self._expect != "reject", False, self._wanted_results()
        )
        tests = tuple(Expectation(each, mode, True, True) for each in self._strings_to_keep())
        self._failing = FailingTest(spec, self._target, tests, options.at)
        self._differing = self._differing_results()
        self._path = None
        if self._matches and options.json:
            self._path = path_of(self._query, self._budget.share(0.3))
        self._causes = self._find_causes()
        self._repairs = self._find_repairs()
        is_whole = options.json or options.limit or options.weights == "string"
        self._detailed = None
        if is_whole or not (self._causes or self._differing):
            self._detailed = self._explain_in_detail()

    def json(self) -> dict[str, object]:
        """The explanation, causes, repairs and path, as `--json` prints them."""
        assert self._detailed is not None
        limit = _JSON_LIMIT if self._options.limit is None else self._options.limit
        causes = (
            self._differing.causes_json() if self._differing else REGEX.causes_json(self._causes)
        )
        told = self._detailed.explanation.to_dict(limit, self._options.offset) | {
            "causes": causes,
            "repairs": [REGEX.repair_json(repair, self._query.text) for repair in self._repairs],
        }
        return told | {"path": path_json(self._path)} if self._matches else told

    def report(self) -> Report:
        """The report for the terminal, with its notes and lists, and a title."""
        report, options = self._main_report(), self._options
        notes: list[Prose] = [[slow]] if (slow := slowness(self._query, UNLIMITED)) else []
        if self._causes and any(c.kind is CauseKind.PATH for c in self._causes.causes):
            notes.append(_HOW_TO_SELECT)
        report = report._replace(rows=[*report.rows, *(Row(Label.NOTE, each) for each in notes)])
        if self._detailed:
            lists = listing(self._detailed, options.limit or 0, options.offset)
            report = report._replace(footnotes=[summary(self._detailed)], lists=lists)
        if self._differing:
            return report._replace(title=TITLES[True] + ",")
        if not self._expect:
            return report
        passes = self._matches == self._target.matches
        if passes:
            subject = "as expected"
        elif self._matches:
            subject = "but should not"
        else:
            subject = "but should"
        return report._replace(title=TITLES[self._matches] + ",", subject=[subject], passes=passes)

    def _main_report(self) -> Report:
        """The report of the differing results, or else the causes, or else the explanation."""
        if self._differing:
            return REGEX.with_repairs(self._differing.report([]), self._repairs, self._query.text)
        if self._causes and self._options.weights == "cause":
            report = REGEX.cause_report(self._causes, self._matches)
            return REGEX.with_repairs(report, self._repairs, self._query.text)
        report = REGEX.explanation_report(
            self._detailed, mend=not self._target.matches, cursor=None
        )
        return with_path(report, self._query) if self._matches else report

    def _wanted_results(self) -> tuple[tuple[int | str, Result], ...]:
        """Each group of `--want`, with its text. Raises `InputError` for a bad name."""
        pattern, wanted = self._rule.own_pattern(), dict[int | str, Result]()
        for name, text in self._options.want:
            if name != 0 and name not in pattern.groups and name not in pattern.names:
                raise faxp.InputError(f"--want names the group {name}, which the pattern lacks")
            if name in wanted:
                raise faxp.InputError(f"--want names the group {name} twice")
            wanted[name] = _as_typed(text, self._spec.is_bytes)
        return tuple(wanted.items())

    def _strings_to_keep(self) -> list[Text]:
        """The strings of `--keep`. Raises `InputError` if one does not match."""
        kept = [_as_typed(each, self._spec.is_bytes) for each in self._options.keep]
        for text in kept:
            if not self._rule.matches(text):
                shown = shortened(as_text(text))
                raise faxp.InputError(f"--keep takes a string that matches, and “{shown}” does not")
        return kept

    def _differing_results(self) -> DifferingResults | None:
        """How the match's groups differ from those of `--want`; None if they do not."""
        if not (self._matches and self._target.results):
            return None
        results = DifferingResults(self._query, dict(self._target.results))
        return results if results.differences else None

    def _find_causes(self) -> Diagnosis | None:
        """The diagnosis of a rejection or an unwanted match; None otherwise, or past a limit."""
        query, budget = self._query, self._budget.share(0.5)
        with suppress(faxp.LimitError):
            if self._target.matches and not self._matches:
                return causes_of_a_rejection(self._failing, budget)
            if not self._matches:
                return diagnose_rejection(self._rule, query.text, budget, may_be_pasted=True)
            if not self._target.matches:
                return causes_of_a_match(self._failing, budget)
        return None

    def _find_repairs(self) -> list[Repair]:
        fails = self._differing or (self._causes and self._matches != self._target.matches)
        if not fails or len(self._spec.pattern) > limits.MAX_REPAIRED_PATTERN:
            return []
        return within_limits(repair for repair, _ in find_repairs(self._failing))

    def _explain_in_detail(self) -> DetailedExplanation:
        """Finds the string's AXps, CXps and weights, in the time that is left."""
        options, seconds = self._options, self._budget.remaining
        is_huge = len(self._spec.pattern) > _HUGE_PATTERN
        if is_huge and options.timeout is None and not options.limit:
            seconds = min(seconds, _SECONDS_FOR_ITS_REASONS)
        return REGEX.explain(self._query, seconds, method=Method(options.method))


def _expected_verdict(options: argparse.Namespace) -> str | None:
    """The verdict that `--expect` states, or that `--at` or `--want` implies; else None."""
    if options.at and (options.want or options.expect == "match"):
        raise faxp.InputError("--at is for a string that should not match")
    if options.want and options.expect == "reject":
        raise faxp.InputError("--want is for a string that should match")
    return options.expect or ("reject" if options.at else "match" if options.want else None)


def _as_typed(argument: str, is_bytes: bool) -> Text:
    """A command-line argument as text, or for a byte rule as the bytes that were typed."""
    return os.fsencode(argument) if is_bytes else argument


def _read_string(argument: str, is_bytes: bool) -> Text:
    """The string to explain: the argument itself, or standard input for `-`."""
    if argument != "-":
        return _as_typed(argument, is_bytes)
    data = sys.stdin.buffer.read(4 * limits.MAX_STRING + 1)
    if len(data) > 4 * limits.MAX_STRING:  # No character takes more than four bytes.
        raise faxp.LimitError(f"the string is longer than {limits.MAX_STRING:,} characters")
    try:
        return data if is_bytes else data.decode()
    except UnicodeDecodeError as error:
        raise faxp.InputError(
            f"standard input is not UTF-8 at byte {error.start + 1}; for bytes, use --flags b"
        ) from None

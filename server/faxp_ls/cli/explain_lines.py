"""`faxp explain --lines`: which lines of a file fail, grouped by their causes."""

import argparse
from contextlib import closing

from faxp import limits
from faxp.budget import Budget, given_up_after
from faxp.errors import Error, Span
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.repairs import Repair
from faxp_ls.checking.line_group_wording import (
    UNEXPLAINED,
    group_reason,
    line_numbers,
    lines_summary,
)
from faxp_ls.checking.line_groups import LineGroup, SortedLines, sort_lines
from faxp_ls.cli.console import ProgressLine, complain, complain_of, print_json, this_terminal
from faxp_ls.cli.decoding import Unreadable
from faxp_ls.cli.line_files import read_lines
from faxp_ls.document.model import RuleDef
from faxp_ls.document.source_map import MappedText, as_written
from faxp_ls.formats.lone_pattern import lone_rule
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.kinds.regex.many_examples import Example, repairs_for_examples
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.render.prose import Prose, plain
from faxp_ls.render.repairs import repair_json, repair_title
from faxp_ls.render.report import Label, Row
from faxp_ls.render.terminal import text_lines

_SECONDS = 1.7
_MOST_GROUPS = 20

_Repairs = dict[int, list[Repair]]  # By a group's index. One that was not searched is left out.


def explain_lines(options: argparse.Namespace) -> int:
    """Runs `faxp explain --lines`, and returns its exit status."""
    settings = options.flavor, options.mode, options.flags, options.alphabet
    span = Span(0, len(options.pattern))
    rule = lone_rule(MappedText.of(as_written(options.pattern, span)), span, *settings)
    assert isinstance(rule.spec, RegexSpec)
    try:
        compiled((rule.spec,))
        lines = read_lines(options.lines, rule.spec.flavor)
        seconds = _SECONDS if options.timeout is None else options.timeout
        with closing(ProgressLine(len(lines), "line")) as progress:
            budget = Budget(seconds)
            found = sort_lines(
                rule,
                None,
                lines,
                budget,
                lambda share: progress.show(int(share * 50) * len(lines) // 50),
            )
    except Unreadable as error:
        return complain(f"{options.lines}: {error}")
    except Error as error:
        return complain_of(error, options.pattern)
    repairs = _repairs_of_groups(rule.spec, lines, found, seconds)
    if options.json:
        _print_groups_as_json(rule, found, repairs)
    else:
        _print_groups(rule, found, repairs)
    return 0


def _repairs_of_groups(
    spec: RegexSpec, lines: list[str], found: SortedLines, seconds: float
) -> _Repairs:
    """The repairs of the largest groups, as far as the time goes. Each keeps all that matches."""
    repairs: _Repairs = {}
    if len(spec.pattern) > limits.MAX_REPAIRED_PATTERN:
        return repairs
    pairs = zip(lines, found.verdicts, strict=True)
    passing = [Example(line, True, passes=True) for line, matches in pairs if matches]
    with given_up_after(seconds):
        for at, group in enumerate(found.groups[:_MOST_GROUPS]):
            failing = [Example(lines[line], True, passes=False) for line in group.lines]
            checked = repairs_for_examples(spec, failing + passing) if group.first.causes else []
            repairs[at] = [each.repair for each in checked]
    return repairs


def _title(rule: RuleDef, group: LineGroup, repair: Repair) -> Prose:
    return repair_title(repair, group.first.text, kind_of(rule).edit_phrase, "line")


def _print_groups(rule: RuleDef, found: SortedLines, repairs: _Repairs) -> None:
    """Prints how many lines match, and each group of failing lines with its cause and repair."""
    terminal = this_terminal()
    print(lines_summary(found))
    for at, group in enumerate(found.groups[:_MOST_GROUPS]):
        rows = [Row(Label.WHY, group_reason(kind_of(rule), group))]
        rows += (Row(Label.RULE, _title(rule, group, each)) for each in repairs.get(at, [])[:1])
        report = kind_of(rule).cause_report(group.first, False)
        report = report._replace(title=line_numbers(group.lines), rows=rows)
        print("", *text_lines(report, terminal), sep="\n")
    if rest := sorted(at for group in found.groups[_MOST_GROUPS:] for at in group.lines):
        print(terminal.fitted(f"\n{line_numbers(rest)} with other causes: --json lists them all."))
    if len(repairs) < len(found.groups[:_MOST_GROUPS]):
        print(terminal.fitted("\nA limit cut short the search for repairs. Raise --timeout."))
    if found.unexplained:
        print(
            terminal.fitted(f"\n{line_numbers(found.unexplained)}: {UNEXPLAINED} Raise --timeout.")
        )


def _print_groups_as_json(rule: RuleDef, found: SortedLines, repairs: _Repairs) -> None:
    groups = [
        {
            "count": len(group.lines),
            "lines": [at + 1 for at in group.lines],
            "message": plain(group_reason(kind_of(rule), group)),
            "causes": kind_of(rule).causes_json(group.first),
            "repairs": [repair_json(r, _title(rule, group, r)) for r in repairs.get(at, [])],
            **({} if at in repairs else {"cut": ["repairs"]}),
        }
        for at, group in enumerate(found.groups)
    ]
    undecided = [at + 1 for at, verdict in enumerate(found.verdicts) if verdict is None]
    counts = {"lines": len(found.verdicts), "matching": found.verdicts.count(True)}
    print_json(
        counts
        | {
            "groups": groups,
            "unexplained": [at + 1 for at in found.unexplained],
            "undecided": undecided,
        }
    )

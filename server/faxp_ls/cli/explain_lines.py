"""`faxp explain --lines`: which lines of a file fail, grouped by their causes."""

import argparse
import sys
from contextlib import closing
from pathlib import Path

from faxp import limits
from faxp.budget import Budget
from faxp.errors import Error, Span
from faxp_ls.analysis.compiling import compiled
from faxp_ls.checking.line_group_wording import (
    UNEXPLAINED,
    group_reason,
    line_numbers,
    lines_summary,
)
from faxp_ls.checking.line_groups import SortedLines, lines_of, sort_lines
from faxp_ls.cli.console import ProgressLine, complain, complain_of, print_json, this_terminal
from faxp_ls.cli.decoding import Unreadable, decoded, read_bytes
from faxp_ls.document.model import RuleDef
from faxp_ls.document.source_map import MappedText, as_written
from faxp_ls.formats.lone_pattern import lone_rule
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.render.prose import plain
from faxp_ls.render.report import Label, Row
from faxp_ls.render.terminal import text_lines

_SECONDS = 1.7
_MOST_GROUPS = 20


def explain_lines(options: argparse.Namespace) -> int:
    """Runs `faxp explain --lines`, and returns its exit status."""
    settings = options.flavor, options.mode, options.flags, options.alphabet
    span = Span(0, len(options.pattern))
    rule = lone_rule(MappedText.of(as_written(options.pattern, span)), span, *settings)
    assert rule.spec is not None
    try:
        compiled((rule.spec,))
        data = (
            sys.stdin.buffer.read(limits.MAX_FILE + 1)
            if options.lines == "-"
            else read_bytes(Path(options.lines))
        )
        saved = decoded(data, None)
        lines = lines_of(saved.lines.text) if saved.lines.text else []
        with closing(ProgressLine(len(lines), "line")) as progress:
            budget = Budget(_SECONDS if options.timeout is None else options.timeout)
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
    if saved.guessed:
        complain(f"{options.lines}: bytes that are not UTF-8 were read as Windows-1252")
    if options.json:
        _print_groups_as_json(rule, found)
    else:
        _print_groups(rule, found)
    return 0


def _print_groups(rule: RuleDef, found: SortedLines) -> None:
    """Prints how many lines match, and each group of failing lines with its cause."""
    terminal = this_terminal()
    print(lines_summary(found))
    for group in found.groups[:_MOST_GROUPS]:
        rows = [Row(Label.WHY, group_reason(kind_of(rule), group))]
        report = kind_of(rule).cause_report(group.first, False)
        report = report._replace(title=line_numbers(group.lines), rows=rows)
        print("", *text_lines(report, terminal), sep="\n")
    if rest := sorted(at for group in found.groups[_MOST_GROUPS:] for at in group.lines):
        print(terminal.fitted(f"\n{line_numbers(rest)} with other causes: --json lists them all."))
    if found.unexplained:
        print(
            terminal.fitted(f"\n{line_numbers(found.unexplained)}: {UNEXPLAINED} Raise --timeout.")
        )


def _print_groups_as_json(rule: RuleDef, found: SortedLines) -> None:
    groups = [
        {
            "count": len(group.lines),
            "lines": [at + 1 for at in group.lines],
            "message": plain(group_reason(kind_of(rule), group)),
            "causes": kind_of(rule).causes_json(group.first),
        }
        for group in found.groups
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

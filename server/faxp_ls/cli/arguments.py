"""The arguments of the `faxp` command."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

from faxp.errors import Span
from faxp.settings import Method, Mode
from faxp.syntax import FLAVORS
from faxp_ls import VERSION
from faxp_ls.document.diagnostic import WARNING_CODES


class _Parser(argparse.ArgumentParser):
    """Is told the terminal's width. To find that itself, argparse imports much."""

    def __init__(self, **options: Any) -> None:
        formatter = partial(argparse.HelpFormatter, width=_columns() - 2)
        super().__init__(formatter_class=formatter, **options)


def _columns() -> int:
    try:
        return os.get_terminal_size().columns or 80
    except OSError:
        return 80


def parsed(arguments: Sequence[str]) -> argparse.Namespace:
    """The options of a command line. An example or a file's name may start with a hyphen."""
    given = list(arguments)
    if given[:1] == ["repair"]:
        given = _with_examples_attached(given)
    elif given[:1] == ["check"]:
        given = _with_files_marked(given)
    return command_parser().parse_args(given)


def _with_examples_attached(arguments: list[str]) -> list[str]:
    """The arguments with `--match -v` as `--match=-v`."""
    attached: list[str] = []
    rest = iter(arguments)
    for each in rest:
        if each == "--":
            return [*attached, each, *rest]
        value = next(rest, None) if each in ("--match", "--reject") else None
        attached.append(each if value is None else f"{each}={value}")
    return attached


def _with_files_marked(arguments: list[str]) -> list[str]:
    """The arguments with `-x.py` as `./-x.py` if that file exists. pre-commit passes no `--`."""

    def is_a_file(argument: str) -> bool:
        is_an_option = argument == "-h" or re.fullmatch(r"--[a-z-]*(=.*)?", argument)
        return argument.startswith("-") and not is_an_option and os.path.lexists(argument)

    return [os.path.join(os.curdir, each) if is_a_file(each) else each for each in arguments]


def command_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="faxp", description="Explain why a string does or does not match a rule.")
    parser.add_argument("--version", action="version", version=f"faxp {VERSION}")
    commands = parser.add_subparsers(required=True, dest="command")
    _add_explain_arguments(
        commands.add_parser("explain", help="explain one string against a pattern")
    )
    _add_repair_arguments(
        commands.add_parser("repair", help="find one edit that gets all the examples right")
    )
    describe = commands.add_parser("describe", help="say what a pattern means, with examples")
    _add_pattern_arguments(describe)
    describe.add_argument(
        "--polynomial-degree",
        type=int,
        metavar="N",
        help="warn of polynomial time from this degree on (default: the project's setting, or 3)",
    )
    _add_compare_arguments(
        commands.add_parser("compare", help="say whether two patterns match the same strings")
    )
    _add_check_arguments(
        commands.add_parser("check", help="run the tests and seek warnings in files")
    )
    _add_traffic_arguments(
        commands.add_parser("traffic", help="list the signatures that fire on a capture")
    )
    return parser


def _add_check_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="files or folders")
    add("--format", choices=["text", "json", "sarif", "github"], default="text")
    add("--json", action="store_const", const="json", dest="format", help="as --format json")
    add("--strict", action="store_true", help="exit with 1 on a warning too")
    add("--skip-unknown", action="store_true", help="leave out named files of an unknown type")
    add("--verbose", action="store_true", help="list what was not checked, and why")
    add(
        "--exclude",
        action="append",
        default=[],
        metavar="PATTERN",
        help="leave out the files that a pattern names, as in .gitignore",
    )
    codes = [code.value for code in WARNING_CODES]
    add(
        "--ignore",
        action="append",
        default=[],
        choices=codes,
        metavar="CODE",
        help=", ".join(codes),
    )


def _add_traffic_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("rules", metavar="RULES", help="a file of signatures")
    add("capture", metavar="CAPTURE", help="a pcap or pcapng file, or a raw HTTP request")
    add("--sid", type=int, metavar="N", help="explain this rule, where it comes nearest")
    add("--vars", metavar="FILE", help="take $HOME_NET and the like from this suricata.yaml")
    add("--suricata", action="store_true", help="have the installed Suricata settle the undecided")
    add(
        "--dialect",
        choices=["suricata", "snort2", "snort3"],
        help="default: as the file says or looks",
    )
    add("--json", action="store_true")


def _add_repair_arguments(parser: argparse.ArgumentParser) -> None:
    _add_pattern_arguments(parser)
    add = partial(parser.add_argument, action="append", default=[])
    add("--match", metavar="STRING", help="a string that should match")
    add("--reject", metavar="STRING", help="a string that should not match")
    add("--match-lines", metavar="FILE", help="lines that should match; - reads standard input")
    add("--reject-lines", metavar="FILE", help="lines that should not match")


def _add_compare_arguments(parser: argparse.ArgumentParser) -> None:
    _add_pattern_arguments(parser, "first", "second")
    add = parser.add_argument
    add("--other-flavor", choices=list(FLAVORS), help="that of the second (default: --flavor)")
    add("--other-flags", metavar="FLAGS", help="those of the second (default: --flags)")
    add("--timeout", type=float, default=10, metavar="S", help="seconds, or inf (default: 10)")


def _add_pattern_arguments(parser: argparse.ArgumentParser, *names: str) -> None:
    add = parser.add_argument
    for name in names or ["pattern"]:
        add(name, metavar=name.upper())
    add("--flavor", choices=list(FLAVORS), default="python")
    add("--mode", choices=[mode.value for mode in Mode], default="search")
    add("--flags", default="", help="the flavor's letters, such as ims; b makes a byte rule")
    add("--alphabet", metavar="CLASS", help="the characters to try, such as [ACGT]")
    add("--json", action="store_true")


def _add_explain_arguments(parser: argparse.ArgumentParser) -> None:
    _add_pattern_arguments(parser)
    add = parser.add_argument
    # With `nargs="?"` it could not follow an option that follows the pattern.
    add("string", metavar="STRING", help="taken as typed; - reads standard input").required = False
    add(
        "--lines",
        metavar="FILE",
        help="in place of STRING: try each line, and group those that fail",
    )
    add("--wildcard", default="1..1", metavar="L..U", help="what may stand in for a character")
    add("--method", choices=[method.value for method in Method], default="auto")
    add("--limit", type=count, metavar="N", help="list the N smallest reasons and ways to change")
    add("--offset", type=count, default=0, metavar="N", help="pass over the N smallest")
    add(
        "--timeout", type=float, metavar="S", help="seconds, or inf (default: 5; with --lines, 1.7)"
    )
    add("--expect", choices=["match", "reject"], help="the verdict that repairs should lead to")
    add(
        "--at",
        type=stretch,
        metavar="START:END",
        help="the stretch that should keep the string out, counted from 0",
    )
    add(
        "--want",
        type=result,
        action="append",
        default=[],
        metavar="NAME=TEXT",
        help="what a group should be; 0 is the match",
    )
    add(
        "--keep",
        action="append",
        default=[],
        metavar="STRING",
        help="a string that must still match after a repair",
    )
    add(
        "--weights",
        choices=["cause", "string"],
        default="cause",
        help="what the bars are shares of",
    )


def count(text: str) -> int:
    """Parses a number that may not be negative. argparse shows this name in its error."""
    if int(text) < 0:
        raise ValueError(text)
    return min(int(text), sys.maxsize)


def stretch(text: str) -> Span:
    """Parses the `START:END` of `--at`."""
    start, _, end = text.partition(":")
    if not (start.isdecimal() and end.isdecimal() and int(start) < int(end)):
        raise argparse.ArgumentTypeError("write START:END, such as 3:6, with START below END")
    return Span(int(start), int(end))


def result(text: str) -> tuple[int | str, str]:
    """Parses the `NAME=TEXT` of `--want` into a group's number or name, and its text."""
    name, sign, value = text.partition("=")
    if not (name and sign):
        raise argparse.ArgumentTypeError("write NAME=TEXT, such as 1=abc or year=2024")
    return int(name) if name.isdecimal() else name, value

"""`faxp explain`: one string against one pattern."""

import argparse
import os
import sys

import faxp
from faxp import limits
from faxp.settings import Method
from faxp.text import Text
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.results import Query
from faxp_ls.cli.console import BAD_INPUT, complain, print_json, this_terminal
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.render.heat_map import columns
from faxp_ls.render.listing import listing
from faxp_ls.render.prose import visible
from faxp_ls.render.terminal import text_lines

_JSON_LIMIT = 10
_PATTERN_CONTEXT = 35


def run(options: argparse.Namespace) -> int:
    spec = RegexSpec(
        options.pattern, options.flags, options.alphabet, (), options.flavor, options.mode
    )
    try:
        compiled((spec,))
        query = Query((spec,), _read_string(options.string, spec.is_bytes), options.wildcard)
        analysis = REGEX.analyze(query, options.timeout, method=Method(options.method))
    except faxp.Error as error:
        return _complain_of(error, options.pattern)

    if options.json:
        limit = _JSON_LIMIT if options.limit is None else options.limit
        print_json(analysis.explanation.to_dict(limit, options.offset))
        return 0
    report = REGEX.explanation_report(analysis, mend=False, cursor=None)
    report = report._replace(lists=listing(analysis, options.limit or 0, options.offset))
    print(*text_lines(report, this_terminal()), sep="\n")
    return 0


def _read_string(argument: str, is_bytes: bool) -> Text:
    if argument != "-":
        return os.fsencode(argument) if is_bytes else argument
    data = sys.stdin.buffer.read(4 * limits.MAX_STRING + 1)
    if len(data) > 4 * limits.MAX_STRING:  # No character takes more than four bytes.
        raise faxp.LimitError(f"the string is longer than {limits.MAX_STRING:,} characters")
    try:
        return data if is_bytes else data.decode()
    except UnicodeDecodeError as error:
        raise faxp.InputError(
            f"standard input is not UTF-8 at byte {error.start + 1}; for bytes, use --flags b"
        ) from None


def _complain_of(error: faxp.Error, pattern: str) -> int:
    complain(str(error))
    if error.span:
        start, end = error.span
        end = min(end, start + _PATTERN_CONTEXT)
        before = visible(pattern[max(start - _PATTERN_CONTEXT, 0) : start])
        culprit, after = visible(pattern[start:end]), visible(pattern[end : end + _PATTERN_CONTEXT])
        marks = " " * columns(before) + "^" * columns(culprit)
        print(f"  {before}{culprit}{after}\n  {marks}", file=sys.stderr)
    return BAD_INPUT

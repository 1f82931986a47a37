"""`faxp explain`: one string against one pattern."""

import argparse
import os
import sys
from contextlib import suppress
from itertools import islice

import faxp
from faxp import limits
from faxp.budget import UNLIMITED, Budget
from faxp.repair import MOST_REPAIRS
from faxp.settings import Method, Wildcard
from faxp.text import Text
from faxp.toolkit import diagnose_rejection
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.repairs import Check, Repair
from faxp_ls.analysis.results import CauseAnalysis, Query
from faxp_ls.cli.console import complain, complain_of, print_json, this_terminal
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.repairs import find_repairs, unwanted_match
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.warnings import slowness
from faxp_ls.render.cause_report import causes_json
from faxp_ls.render.explanation_report import summary
from faxp_ls.render.listing import listing
from faxp_ls.render.repairs import repair_json, with_repairs
from faxp_ls.render.report import TITLES, Label, Row
from faxp_ls.render.terminal import text_lines

_JSON_LIMIT = 10
_SECONDS = 5.0


def run(options: argparse.Namespace) -> int:
    if (options.string is None) == (options.lines is None):
        return complain("explain takes a STRING, or else --lines FILE")
    if options.lines is not None:
        from faxp_ls.cli.explain_lines import explain_lines

        return explain_lines(options)
    spec = RegexSpec(
        options.pattern, options.flags, options.alphabet, (), options.flavor, options.mode
    )
    try:
        rule, budget = (
            compiled((spec,)),
            Budget(_SECONDS if options.timeout is None else options.timeout),
        )
        query = Query((spec,), _read_string(options.string, spec.is_bytes), options.wildcard)
        Wildcard.parse(options.wildcard)
        matches = rule.matches(query.text)
        # With no expectation, a rejection is taken to be the surprise.
        target = Check(query, options.expect != "reject", passes=False)
        found, repairs = _causes_and_repairs(target, matches, budget.share(0.5))
        is_whole = options.json or options.limit or options.weights == "string" or not found
        analysis = (
            REGEX.analyze(query, budget.remaining, method=Method(options.method))
            if is_whole
            else None
        )
    except faxp.Error as error:
        return complain_of(error, options.pattern)
    if options.json and analysis:
        told = {
            "causes": causes_json(REGEX, found),
            "repairs": [repair_json(r, query.text) for r in repairs],
        }
        limit = _JSON_LIMIT if options.limit is None else options.limit
        print_json(analysis.explanation.to_dict(limit, options.offset) | told)
        return 0
    if found and options.weights == "cause":
        report = with_repairs(REGEX.cause_report(found, matches), repairs, query.text)
    else:
        report = REGEX.explanation_report(analysis, mend=not target.wanted, cursor=None)
    if slow := slowness(query, UNLIMITED):
        report = report._replace(rows=[*report.rows, Row(Label.NOTE, [slow])])
    if analysis:
        lists = listing(analysis, options.limit or 0, options.offset)
        report = report._replace(footnotes=[summary(analysis)], lists=lists)
    if options.expect:
        passes = matches == target.wanted
        subject = "as expected" if passes else "but should not" if matches else "but should"
        report = report._replace(title=TITLES[matches] + ",", subject=[subject], passes=passes)
    print(*text_lines(report, this_terminal()), sep="\n")
    return 0


def _causes_and_repairs(
    target: Check, matches: bool, budget: Budget
) -> tuple[CauseAnalysis | None, list[Repair]]:
    query, found, repairs = target.query, None, []
    with suppress(faxp.LimitError):
        if not matches:
            diagnosis = diagnose_rejection(compiled(query.specs), query.text, budget)
            found = CauseAnalysis(query, diagnosis) if diagnosis else None
        elif not target.wanted:
            found = unwanted_match(target, (), budget)
        is_short = len(query.specs[0].pattern) <= limits.MAX_REPAIRED_PATTERN
        for repair, _ in (
            islice(find_repairs(target, ()), MOST_REPAIRS)
            if found and is_short and matches != target.wanted
            else ()
        ):
            repairs.append(repair)
    return found, repairs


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

"""`faxp compare`: whether two patterns match the same strings."""

import argparse
from enum import StrEnum

import faxp
from faxp.text import Text, as_text
from faxp_ls.cli.console import complain, complain_of, print_json, this_terminal
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Prose, joined
from faxp_ls.render.report import Label, Report, Row
from faxp_ls.render.terminal import text_lines

_WIDTH = 66


class _Label(StrEnum):
    FIRST = "First"
    SECOND = "Second"


def run(options: argparse.Namespace) -> int:
    """Runs `faxp compare`, and returns its exit status."""
    flavors = options.flavor, options.other_flavor or options.flavor
    flags = options.flags, options.flags if options.other_flags is None else options.other_flags
    rules = []
    for pattern, flavor, own in zip((options.first, options.second), flavors, flags, strict=True):
        try:
            rules.append(faxp.compile(pattern, flavor, options.mode, own, options.alphabet))
        except faxp.Error as error:
            return complain_of(error, pattern)
    try:
        found = faxp.compare(rules[0], rules[1], options.timeout)
    except (faxp.LimitError, faxp.UnsupportedError) as error:
        if options.json:
            print_json({"same": None, "only_first": [], "only_second": [], "complete": False})
        return complain(f"it is not decided whether they match the same strings: {error}")
    except faxp.Error as error:
        return complain(str(error))
    if options.json:
        print_json(
            {
                "same": found.same,
                "only_first": list(map(as_text, found.only_first)),
                "only_second": list(map(as_text, found.only_second)),
                "complete": found.complete,
                "unmodelled": list(found.unmodelled),
            }
        )
    else:
        print(*text_lines(_report(found), this_terminal()), sep="\n")
    return 0 if found.same else 1


def _report(found: faxp.Comparison) -> Report:
    rows = []
    if not found.same:
        rows.append(Row(_Label.FIRST, _only(found.only_first, "second", found.complete)))
        rows.append(Row(_Label.SECOND, _only(found.only_second, "first", found.complete)))
    for reason in found.unmodelled:
        rows.append(Row(Label.NOTE, [f"Strings with {reason} are left out."]))
    title = "They match the same strings." if found.same else "They differ."
    return Report(None, [], rows, title=title, has_mark=False)


def _only(texts: list[Text], other: str, is_complete: bool) -> Prose:
    if texts:
        return ["Only it matches ", *joined((quoted(text, _WIDTH) for text in texts), ", "), "."]
    if is_complete:
        return [f"The {other} matches all that it does."]
    return [f"Whether the {other} matches all that it does was not decided."]

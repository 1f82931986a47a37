"""`faxp describe`: what a pattern means."""

import argparse

from faxp.budget import Budget
from faxp.errors import Error
from faxp_ls.analysis.compiling import compiled
from faxp_ls.analysis.description import description_of
from faxp_ls.cli.console import complain_of, print_json, this_terminal
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.render.description import description_json, description_report
from faxp_ls.render.terminal import text_lines

_SECONDS = 5


def run(options: argparse.Namespace) -> int:
    spec = RegexSpec(
        options.pattern, options.flags, options.alphabet, (), options.flavor, options.mode
    )
    try:
        compiled((spec,))
    except Error as error:
        return complain_of(error, options.pattern)
    found = description_of(spec, Budget(_SECONDS))
    if options.json:
        print_json(description_json(found))
    else:
        print(*text_lines(description_report(found, whole=True), this_terminal()), sep="\n")
    return 0

"""`faxp describe`: what a pattern means."""

import argparse

from faxp.budget import UNLIMITED, Budget
from faxp.errors import Error, UnsupportedError
from faxp_ls.analysis.compiling import compiled
from faxp_ls.cli.console import complain_of, print_json, this_terminal
from faxp_ls.kinds.regex.description import description_of
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.warning_search import warnings_of
from faxp_ls.kinds.regex.wording.description import description_json, description_report
from faxp_ls.kinds.regex.wording.warnings import in_words
from faxp_ls.render.terminal import text_lines

_SECONDS = 5


def run(options: argparse.Namespace) -> int:
    """Runs `faxp describe`, and returns its exit status."""
    spec = RegexSpec(
        options.pattern, options.flags, options.alphabet, (), options.flavor, options.mode
    )
    try:
        compiled((spec,))
    except Error as error:
        # A pattern with no verdicts may still be read, and have its faults.
        if not (isinstance(error, UnsupportedError) and warnings_of(spec, UNLIMITED)):
            return complain_of(error, options.pattern)
    found = description_of(spec, Budget(_SECONDS))
    faults = warnings_of(spec, UNLIMITED)
    warnings = list(in_words(faults)) if faults else []
    if options.json:
        print_json(description_json(found, warnings))
    else:
        print(
            *text_lines(description_report(found, whole=True, warnings=warnings), this_terminal()),
            sep="\n",
        )
    return 0

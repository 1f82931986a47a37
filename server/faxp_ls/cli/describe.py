"""`faxp describe`: what a pattern means."""

import argparse
from pathlib import Path

from faxp.budget import UNLIMITED, Budget
from faxp.errors import Error, LimitError, UnsupportedError
from faxp_ls.analysis.compiling import compiled
from faxp_ls.cli.console import complain, complain_of, print_json, this_terminal
from faxp_ls.document.project_settings import project_settings, read_degree
from faxp_ls.document.workspace import Home
from faxp_ls.kinds.regex.description import description_of
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.warning_search import Scope, pattern_of, warnings_of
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
        degree = _least_degree(options.polynomial_degree)
    except ValueError as error:
        return complain(f"polynomial-degree: {error}")
    try:
        compiled((spec,))
    except Error as error:
        # A pattern with no automaton can still be read.
        if not (isinstance(error, UnsupportedError | LimitError) and pattern_of(spec)):
            return complain_of(error, options.pattern)
    found = description_of(spec, Budget(_SECONDS))
    faults = warnings_of(spec, UNLIMITED, degree, Scope.ALONE)
    warnings = list(in_words(faults)) if faults else []
    if options.json:
        print_json(description_json(found, warnings))
    else:
        print(
            *text_lines(description_report(found, whole=True, warnings=warnings), this_terminal()),
            sep="\n",
        )
    return 0


def _least_degree(given: int | None) -> int:
    """The option's degree, or else the setting of the project that holds the working folder."""
    if given is not None:
        return read_degree(given)
    settings = project_settings(Home(Path.cwd() / "pattern"))
    if fault := settings.fault_of("polynomial-degree"):
        complain(fault)
    return settings.degree

"""`faxp check`: every test in the given files and folders."""

import argparse
from collections import Counter
from contextlib import closing
from functools import partial
from itertools import chain
from pathlib import Path

from faxp_ls.cli.annotations import Located, github_line, sarif
from faxp_ls.cli.check_file import CheckedFile, check_file, unreadable
from faxp_ls.cli.console import BAD_INPUT, ProgressLine, complain, print_json, this_terminal
from faxp_ls.cli.folders import files_in, root_of
from faxp_ls.cli.parallel import on_all_cores
from faxp_ls.document.diagnostic import DiagnosticCode, Severity
from faxp_ls.document.workspace import Workspace
from faxp_ls.render.prose import counted

_KILLED = "its check was killed, perhaps for lack of memory"


def run(options: argparse.Namespace) -> int:
    """Runs `faxp check`, and returns its exit status."""
    unlisted: list[CheckedFile] = []

    def note_unlisted(error: OSError) -> None:
        """Records a folder that could not be listed as unreadable."""
        unlisted.append(unreadable(error.filename, error.strerror or str(error)))

    found = (path for given in options.paths for path in files_in(Path(given), note_unlisted))
    paths = list(dict.fromkeys(found))
    workspace = Workspace(tuple(dict.fromkeys(root_of(Path(given)) for given in options.paths)))
    as_json, off = options.format == "json", frozenset(map(DiagnosticCode, options.ignore))
    check = partial(
        check_file, workspace=workspace, as_json=as_json, terminal=this_terminal(), off=off
    )
    annotations: list[tuple[str, Located]] = []
    tally: Counter[str] = Counter()
    entries = []
    progress = ProgressLine(len(paths))
    outcomes = on_all_cores(check, paths, partial(unreadable, message=_KILLED), progress.show)
    with closing(progress), closing(outcomes):
        progress.show(0)
        for outcome in chain(unlisted, outcomes):
            tally += outcome.tally
            entries.append({n: getattr(outcome, n) for n in ("path", "rules", "diagnostics")})
            if options.format == "sarif":
                annotations += ((outcome.path, each) for each in outcome.located)
                outcome.printed = []
            elif options.format == "github":
                outcome.printed = [github_line(outcome.path, each) for each in outcome.located]
            if outcome.complaint or outcome.printed:
                progress.close()
            if outcome.complaint:
                complain(f"{outcome.path}: {outcome.complaint}")
            for message in outcome.printed:
                print(message, flush=True)

    if as_json:
        print_json({"files": entries})
    elif options.format == "sarif":
        print_json(sarif(annotations))
    else:
        print(_summary(tally))
    if tally["unreadable"]:
        return BAD_INPUT
    faults = ["failed", "undecided", "error"]
    if options.strict:
        faults.append("warning")
    return 1 if any(tally[each] for each in faults) else 0


def _summary(tally: Counter[str]) -> str:
    """The closing line of `faxp check`, with its counts of files, tests and diagnostics."""
    parts = [f"{tally['passed']:,} passed"]
    parts += (f"{tally[word]:,} {word}" for word in ("failed", "undecided", "tried") if tally[word])
    parts += (counted(tally[severity], severity.value) for severity in Severity if tally[severity])
    return f"{counted(tally['file'], 'file')}: {', '.join(parts)}"

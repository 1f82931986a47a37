"""`faxp check`: every test in the given files and folders."""

import argparse
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import chain
from pathlib import Path

from faxp_ls.checking.coverage import Coverage
from faxp_ls.cli.annotations import as_no_command, github_line
from faxp_ls.cli.check_file import CheckedFile, check_file, unreadable
from faxp_ls.cli.console import BAD_INPUT, ProgressLine, complain, print_json, this_terminal
from faxp_ls.cli.folders import Selection, root_of, saved_format, select_files
from faxp_ls.cli.parallel import on_all_cores
from faxp_ls.cli.sarif import sarif
from faxp_ls.document.diagnostic import DiagnosticCode, Severity
from faxp_ls.document.project_settings import project_settings
from faxp_ls.document.workspace import Home, Workspace
from faxp_ls.render.prose import counted, visible

_KILLED = "its check was killed, perhaps for lack of memory"


def run(options: argparse.Namespace) -> int:
    """Runs `faxp check`, and returns its exit status."""
    given = [Path(each) for each in options.paths]
    if options.skip_unknown:
        given = list(filter(_is_of_a_known_type, given))
    selection = select_files(given, options.exclude)
    for path, fault in _faults_of_settings(selection):
        complain(f"{path}: {fault}")
    unlisted = [unreadable(each.filename, each.strerror or str(each)) for each in selection.errors]
    check = partial(
        check_file,
        workspace=Workspace(tuple(dict.fromkeys(map(root_of, given)))),
        as_json=options.format == "json",
        terminal=this_terminal(),
        off=frozenset(map(DiagnosticCode, options.ignore)),
    )
    tally, kept = Counter(excluded=selection.excluded), []
    named = set(map(str, given))
    progress = ProgressLine(len(selection.files))
    if_killed = partial(unreadable, message=_KILLED)
    outcomes = on_all_cores(check, selection.files, if_killed, progress.show)
    with closing(progress), closing(outcomes):
        progress.show(0)
        for outcome in chain(unlisted, outcomes):
            if outcome.is_idle and outcome.path not in named:
                continue
            tally += outcome.tally
            if options.format in ("json", "sarif"):
                kept.append(outcome)
            lines = list(_lines_of(outcome, options))
            if outcome.complaint or lines:
                progress.close()
            if outcome.complaint:
                complain(f"{outcome.path}: {outcome.complaint}")
            for line in lines:
                print(line, flush=True)

    if options.format == "json":
        files = [_file_json(each, verbose=options.verbose) for each in kept]
        print_json({"files": files, "patterns": _pattern_counts(tally)})
    elif options.format == "sarif":
        print_json(sarif((each.path, found) for each in kept for found in each.located))
    else:
        print(_patterns_line(tally), _summary(tally), sep="\n")
    if tally["unreadable"]:
        return BAD_INPUT
    faults = ["failed", "undecided", "error"]
    if options.strict:
        faults.append("warning")
    return 1 if any(tally[each] for each in faults) else 0


def _is_of_a_known_type(path: Path) -> bool:
    """Whether a path is worth checking. Only a regular file that faxp cannot read is not."""
    named = Path(os.path.realpath(path.parent), path.name)
    return not path.is_file() or saved_format(named, project_settings(Home(named))) is not None


def _faults_of_settings(selection: Selection) -> list[tuple[Path | None, str]]:
    """Each setting that is not used, once, with the path of its file."""
    every = selection.settings.values()
    return list(dict.fromkeys((each.path, text) for each in every for text in each.faults.values()))


def _lines_of(outcome: CheckedFile, options: argparse.Namespace) -> Iterator[str]:
    """What is printed of a file as soon as it is checked."""
    if options.format == "text":
        yield from map(as_no_command, outcome.printed)
    elif options.format == "github":
        yield from (github_line(outcome.path, each) for each in outcome.located)
    if options.verbose and options.format in ("text", "github"):
        path = as_no_command(outcome.path)
        if outcome.passed_over:
            yield visible(f"{path}: passed over: {outcome.passed_over}")
        for line, column, kind, reason in outcome.unchecked:
            yield visible(f"{path}:{line}:{column}: {kind}: {reason}")


def _file_json(outcome: CheckedFile, *, verbose: bool) -> dict[str, object]:
    fields = {name: getattr(outcome, name) for name in ("path", "rules", "diagnostics")}
    if outcome.passed_over:
        fields["passed_over"] = outcome.passed_over
    if verbose:
        fields["unchecked"] = [each._asdict() for each in outcome.unchecked]
    return fields


def _pattern_counts(tally: Counter[str]) -> dict[str, int]:
    return {each.value: tally[f"patterns {each}"] for each in Coverage}


def _patterns_line(tally: Counter[str]) -> str:
    """How many patterns were checked and how many were not, and how many files were left out."""
    counts = _pattern_counts(tally)
    parts = [f"{counted(counts.pop(Coverage.CHECKED), 'pattern')} checked"]
    parts += (f"{count:,} {word}" for word, count in counts.items() if count)
    left_out = (word for word in ("passed over", "excluded") if tally[word])
    return "; ".join([", ".join(parts), *(f"{counted(tally[w], 'file')} {w}" for w in left_out)])


def _summary(tally: Counter[str]) -> str:
    """The closing line of `faxp check`, with its counts of files, tests and diagnostics."""
    has_tests = any(tally[word] for word in ("passed", "failed", "undecided"))
    parts = [f"{tally['passed']:,} passed" if has_tests else "no tests"]
    parts += (f"{tally[word]:,} {word}" for word in ("failed", "undecided", "tried") if tally[word])
    parts += (counted(tally[severity], severity.value) for severity in Severity if tally[severity])
    return f"{counted(tally['file'], 'file')}: {', '.join(parts)}"

"""`faxp/tests` and `faxp/rules`: what a client needs for a list of tests and a rule picker."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from pygls.exceptions import JsonRpcException

from faxp import limits
from faxp.budget import watched
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.selection import choices
from faxp_ls.checking.explainer import Explainer
from faxp_ls.document.lookup import name_of, subjects
from faxp_ls.document.model import Case, Expect, RuleDef
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.lsp.job import Job
from faxp_ls.lsp.parameters import document_uri, member
from faxp_ls.lsp.protocol import Ready
from faxp_ls.lsp.server import Server
from faxp_ls.render.prose import shortened, visible
from faxp_ls.render.terminal import text_lines

TESTS, RULES = "faxp/tests", "faxp/rules"

_SECONDS_FOR_ALL = 5.0
_MOST_RULES = 2000


async def tests(ls: Server, params: Any) -> object:
    """Answers `faxp/tests` with a file's tests, and with `run` their outcomes too."""
    uri, run = document_uri(params), bool(member(params, "run", bool))
    while True:
        with suppress(JsonRpcException):  # After an edit, it starts again.
            return await ls.reply(uri, lambda job: _tests_by_rule(job, run=run), [])


def _tests_by_rule(job: Job, *, run: bool) -> list[dict[str, object]]:
    """Each tested rule or section of a file as JSON, with its tests."""
    found: list[dict[str, object]] = []
    explainer, room = job.explainer(_SECONDS_FOR_ALL) if run else None, limits.MAX_LISTED
    documents = map(job.snapshot.read, job.tracked(job.snapshot.chunks))
    for subject in (subject for document in documents for subject in subjects(document)):
        cases = [Case(test, subject) for test in subject.tests if test.expect is not Expect.TRY]
        if cases:
            place = job.snapshot.positions.plain_range(subject.span)
            listed = [_test_json(job, case, explainer) for case in watched(cases[:room])]
            found.append({"name": visible(name_of(subject)), "range": place, "tests": listed})
            if not (room := room - len(listed)):
                break
    return found


def _test_json(job: Job, case: Case, explainer: Explainer | None) -> dict[str, object]:
    """A test's name and range. With an explainer, also its outcome and why it failed."""
    span = case.test.string.span
    written = shortened(job.snapshot.lines.text[span.start : span.end], 60)
    entry: dict[str, object] = {
        "name": visible(f"{case.test.expect}: {written}"),
        "range": job.snapshot.positions.plain_range(span),
    }
    if explainer:
        verdict = judge(case)
        entry["outcome"] = verdict.outcome
        if not verdict.ok:
            report = kind_of(verdict).report(verdict, explainer.find(verdict))
            entry["message"] = "\n".join(text_lines(report))
    return entry


async def rules(ls: Server, params: Any) -> object:
    """Answers `faxp/rules` with the rules and sections of all open files."""
    uri = document_uri(params)
    file = ls.file_for(uri, "")  # Not the open file, so that no edit stops it.
    return Ready(
        await ls.work(uri, file, lambda job: [*islice(_open_rules_json(job), _MOST_RULES)])
    )


def _open_rules_json(job: Job) -> Iterator[dict[str, object]]:
    for uri, snapshot in job.snapshots.items():
        for subject in chain.from_iterable(map(choices, snapshot.documents())):
            pattern = (
                subject.pattern.text if isinstance(subject, RuleDef) and subject.pattern else ""
            )
            yield {
                "uri": uri,
                "name": name_of(subject),
                "line": snapshot.lines.locate(subject.span.start)[0],
                "pattern": visible(shortened(pattern, 100)),
            }

"""`faxp/tests` and `faxp/rules`: what a client needs for a list of tests and a rule picker."""

from typing import Any

from faxp_ls.analysis.cases import name_of, subjects
from faxp_ls.analysis.insights import Investigator
from faxp_ls.analysis.results import Case
from faxp_ls.analysis.selection import choices
from faxp_ls.analysis.verdicts import judge
from faxp_ls.formats.model import Expect, Rule
from faxp_ls.lsp.parameters import document_uri, member
from faxp_ls.lsp.server import Job, Server
from faxp_ls.render.prose import shortened, visible
from faxp_ls.render.terminal import text_lines
from faxp_ls.render.tests import report_test

TESTS, RULES = "faxp/tests", "faxp/rules"

_SECONDS_FOR_ALL = 5.0
_MOST_RULES = 2000


async def tests(ls: Server, params: Any) -> list[dict[str, object]]:
    run = bool(member(params, "run", bool))
    return await ls.work(document_uri(params), lambda job: _tests(job, run=run)) or []


def _tests(job: Job, *, run: bool) -> list[dict[str, object]]:
    found: list[dict[str, object]] = []
    investigator = job.investigator(_SECONDS_FOR_ALL) if run else None
    for subject in subjects(job.snapshot.document):
        cases = [Case(test, subject) for test in subject.tests if test.expect is not Expect.TRY]
        if cases:
            place = job.snapshot.positions.range(subject.span)
            listed = [_test(job, case, investigator) for case in cases]
            found.append({"name": visible(name_of(subject)), "range": place, "tests": listed})
    return found


def _test(job: Job, case: Case, investigator: Investigator | None) -> dict[str, object]:
    span = case.test.string.span
    written = shortened(job.snapshot.lines.text[span.start : span.end], 60)
    entry: dict[str, object] = {
        "name": visible(f"{case.test.expect}: {written}"),
        "range": job.snapshot.positions.range(span),
    }
    if investigator:
        verdict = judge(case, job.cancelled)
        entry["outcome"] = verdict.outcome
        if not verdict.ok:
            report = report_test(verdict, investigator.insight(verdict))
            entry["message"] = "\n".join(text_lines(report))
    return entry


async def rules(ls: Server, params: Any) -> list[dict[str, object]]:
    uri = document_uri(params)
    snapshot = ls.snapshot_for(uri, None if uri in ls.snapshots else "")
    return await ls.work_on(uri, snapshot, _rules)


def _rules(job: Job) -> list[dict[str, object]]:
    return [
        {
            "uri": uri,
            "name": name_of(subject),
            "line": job.snapshots[uri].positions.position(subject.span.start).line,
            "pattern": visible(shortened(subject.pattern.text, 100))
            if isinstance(subject, Rule) and subject.pattern
            else "",
        }
        for uri, subject in choices(job.documents())[:_MOST_RULES]
    ]

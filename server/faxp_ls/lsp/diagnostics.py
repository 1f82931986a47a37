"""Failed tests, bad patterns and malformed lines."""

from lsprotocol import types

from faxp_ls.analysis.review import review
from faxp_ls.formats.model import Problem, Severity
from faxp_ls.lsp.server import Job
from faxp_ls.render.findings import findings
from faxp_ls.render.prose import visible

# Failures that are not explained by then are marked on the whole string.
_SECONDS_FOR_ALL = 1.5

_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
}


def diagnostics(job: Job, seconds: float | None) -> tuple[list[types.Diagnostic], bool]:
    """Also says whether `seconds` were enough for all the rules that have no tests."""
    checked = review(job.snapshot.document, job.cancelled, seconds=seconds)
    found = findings(checked, job.investigator(_SECONDS_FOR_ALL))
    problems = sorted((finding.problem for finding in found), key=lambda problem: problem.span)
    return [as_diagnostic(job, problem) for problem in problems], checked.is_whole


def as_diagnostic(job: Job, problem: Problem) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(
            types.Location(job.uri, job.snapshot.positions.range(span)), visible(message)
        )
        for span, message in problem.related
    ]
    return types.Diagnostic(
        related_information=related or None,
        range=job.snapshot.positions.range(problem.span),
        message=visible(problem.message),
        severity=_SEVERITIES[problem.severity],
        code=problem.code,
        source="faxp",
    )

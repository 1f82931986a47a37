"""Above each rule: how many of its tests pass, and a way to explain one."""

from lsprotocol import types

from faxp_ls.analysis.cases import subjects
from faxp_ls.analysis.results import Case
from faxp_ls.analysis.verdicts import judge
from faxp_ls.lsp.explain import explain_command
from faxp_ls.lsp.server import Job
from faxp_ls.render.tests import tally

OPTIONS = types.CodeLensOptions(resolve_provider=False)


def code_lenses(job: Job, _: types.CodeLensParams) -> list[types.CodeLens]:
    positions = job.snapshot.positions
    lenses: list[types.CodeLens] = []
    for subject in subjects(job.snapshot.document):
        tests = [test for test in subject.tests if not test.is_implicit]
        if verdicts := [judge(Case(test, subject), job.cancelled) for test in tests]:
            first = min(verdicts, key=lambda verdict: (verdict.ok, verdict.matches is None))
            string, place = (
                positions.range(first.case.test.string.span),
                positions.range(subject.span),
            )
            place = types.Range(place.start, place.start)
            titles = (tally(verdicts), "Explain")
            lenses += (
                types.CodeLens(place, explain_command(title, job.uri, string)) for title in titles
            )
    return lenses

"""All of an explanation as JSON, for a client that draws it. Nothing in it is markup."""

from contextlib import suppress

from faxp import LimitError
from faxp.budget import Budget
from faxp.toolkit import dfa_of
from faxp_ls.analysis.results import Analysis, Verdict
from faxp_ls.render.characters import Glyphs
from faxp_ls.render.fixes import edits_in_words, fixed_string
from faxp_ls.render.listing import pages
from faxp_ls.render.prose import Code, Prose, shortened, visible
from faxp_ls.render.report import Label, Report

_MOST_GLYPHS = 5000
_LONGEST_LABEL = 14


def summary(report: Report) -> dict[str, object]:
    """A report as JSON, without the fixes, which `evidence` has with their edits."""
    return {
        "headline": report.headline,
        "subject": _parts(report.subject),
        "rows": [
            {"label": label, "prose": _parts(prose)}
            for label, prose in report.rows
            if label not in (Label.FIX, Label.OR)
        ],
        "footnotes": [_parts(prose) for prose in report.footnotes],
    }


def evidence(
    verdict: Verdict, analysis: Analysis, limit: int, offset: int, budget: Budget
) -> dict[str, object]:
    text, string = analysis.query.text, verdict.case.test.string
    return {
        "glyphs": Glyphs(text).first(_MOST_GLYPHS),
        "lists": [
            {
                "title": title,
                "items": [{"positions": list(at), "prose": _parts(prose)} for at, prose in items],
            }
            for title, items in pages(analysis, limit, offset)
        ],
        "fixes": [
            {
                "prose": _parts([*fixed_string(fix), " — ", *edits_in_words(text, fix, said=[])]),
                "newText": string.edited(fix.edits, is_bytes=isinstance(text, bytes)),
            }
            for fix in analysis.explanation.fixes
        ],
        "automaton": _automaton(analysis, budget),
    }


def _automaton(analysis: Analysis, budget: Budget) -> dict[str, object] | None:
    with suppress(LimitError):
        if drawing := dfa_of(analysis.explanation, budget):
            return {
                "accepting": drawing.accepting,
                "dead": drawing.dead,
                "edges": [
                    {"from": start, "to": end, "label": visible(shortened(label, _LONGEST_LABEL))}
                    for start, end, label in drawing.edges
                ],
                "path": drawing.path,
            }
    return None


def _parts(prose: Prose) -> list[dict[str, str]]:
    return [
        {"code": visible(part.text)} if isinstance(part, Code) else {"text": visible(part)}
        for part in prose
    ]

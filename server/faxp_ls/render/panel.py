"""All of an explanation as JSON, for a client that draws it. Nothing in it is markup."""

from contextlib import suppress
from itertools import islice

from faxp import LimitError
from faxp.budget import Budget
from faxp.fixes import Swap, edits_of, swapped
from faxp.toolkit import DetailedExplanation, dfa_of
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.render.characters import Glyphs
from faxp_ls.render.fixes import fix_prose
from faxp_ls.render.listing import pages
from faxp_ls.render.prose import Code, Prose, shortened, visible
from faxp_ls.render.report import Label, Report

_MOST_GLYPHS = 5000
_MOST_FIXES = 3
_LONGEST_LABEL = 14


def report_json(report: Report) -> dict[str, object]:
    """A report as JSON, without the fixes, which `evidence` has with their edits."""
    return {
        "headline": report.headline,
        "subject": prose_json(report.subject),
        "rows": [
            {"label": label, "prose": prose_json(prose)}
            for label, prose in report.rows
            if label not in (Label.STRING, Label.OR)
        ],
        "groups": [list(map(list, row)) for row in report.groups],
        "footnotes": [prose_json(prose) for prose in report.footnotes],
    }


def evidence(
    verdict: Verdict,
    detailed: DetailedExplanation,
    first: list[list[Swap]],
    limit: int,
    offset: int,
    budget: Budget,
) -> dict[str, object]:
    """The panel's JSON for a string: its glyphs, a page of reasons, fixes, and the automaton.

    `first` are the fixes that mend its causes.
    """
    text, string = detailed.text, verdict.case.test.string
    # Of fixes that give one string, a cause's keeps both its place and its wording.
    fixes = {swapped(text, swaps): swaps for swaps in (*first, *detailed.fixes, *first)}
    return {
        "glyphs": Glyphs(text).first(_MOST_GLYPHS),
        "lists": [
            {
                "title": title,
                "items": [
                    {"positions": list(at), "prose": prose_json(prose)} for at, prose in items
                ],
            }
            for title, items in pages(detailed, limit, offset)
        ],
        "fixes": [
            {
                "prose": prose_json(fix_prose(text, swaps)),
                "newText": string.edited(edits_of(text, swaps), is_bytes=isinstance(text, bytes)),
            }
            for swaps in islice(fixes.values(), _MOST_FIXES)
        ],
        "automaton": _automaton_json(detailed, budget),
    }


def _automaton_json(detailed: DetailedExplanation, budget: Budget) -> dict[str, object] | None:
    """The rule's DFA and the string's path through it, as JSON; None if it is too large."""
    with suppress(LimitError):
        if drawing := dfa_of(detailed.explanation, budget):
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


def prose_json(prose: Prose) -> list[dict[str, str]]:
    return [
        {"code": visible(part.text)} if isinstance(part, Code) else {"text": visible(part)}
        for part in prose
    ]

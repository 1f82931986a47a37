"""Repairs in words."""

from collections.abc import Callable

from faxp.editing import Change, PatternEdit
from faxp.errors import Span
from faxp.repair import LONGEST_EXAMPLE
from faxp.text import Text, as_text, common_end, common_start
from faxp_ls.analysis.repairs import Repair
from faxp_ls.render.characters import around, quoted
from faxp_ls.render.prose import Code, Prose, joined, listed, plain, shortened, uncapitalised
from faxp_ls.render.report import Label, Report, Row

EditPhrase = Callable[[PatternEdit], Prose]  # A kind's words for one edit to its rule.


def with_repair_rows(report: Report, titles: list[Prose]) -> Report:
    """A report with a row for each repair's title, before the fixes to the string."""
    rows = [Row(Label.OR if at else Label.RULE, title) for at, title in enumerate(titles)]
    at = next(
        (at for at, row in enumerate(report.rows) if row.label is Label.STRING), len(report.rows)
    )
    return report._replace(rows=[*report.rows[:at], *rows, *report.rows[at:]])


def repair_title(repair: Repair, text: Text, phrase: EditPhrase) -> Prose:
    """What a repair does, and how far it reaches beyond the test's `text`."""
    effects: list[Prose] = []
    if repair.gained is not None:
        verb = "also accepts " if repair.loosens else "now accepts "
        effects.append([verb, *_where_it_differs(repair.gained, text)])
    if repair.lost is not None and _is_noise(repair.lost, text):
        effects.append(["other strings no longer match"])
    elif repair.lost is not None:
        verb = "no longer accepts " if repair.loosens else "also refuses "
        effects.append([verb, *_where_it_differs(repair.lost, text)])
    if repair.change:
        effects.append(_change_in_words(repair.change))
    told: dict[str | Code, list[Prose]] = {}
    for prose in map(phrase, repair.edits):  # "Also accept it: " is said once for all its edits.
        told.setdefault(prose[0], []).append(prose[1:])
    title = joined(([verb, *listed(rests)] for verb, rests in told.items()), ". ")
    if any(edit.is_guess for edit in repair.edits):
        title = ["A guess: ", *uncapitalised(title)]
    return [*title, " (", *joined(effects, "; "), ")"] if effects else title


def repair_json(repair: Repair, title: Prose) -> dict[str, str]:
    pattern = as_text(repair.pattern)
    return {"title": plain(title), "pattern": pattern, "flags": repair.flags, "mode": repair.mode}


def _is_noise(example: Text, text: Text) -> bool:
    """Whether an example is long, and is not the test's string with a small change."""
    one, other = as_text(example), as_text(text)
    shared = common_start(one, other) + common_end(one, other)
    return len(one) - shared > LONGEST_EXAMPLE


def _where_it_differs(example: Text, text: Text) -> Prose:
    """An example, cut down to where it differs from the test's string."""
    same = common_start(as_text(example), as_text(text))
    return around(example, Span(0, len(example)), same + 6) if example else quoted(example)


def _change_in_words(change: Change) -> Prose:
    """Says how a repair changes the match, or a group, in another test."""
    result = f"group {change.group}" if change.group else "the match"
    if change.after is None:
        return [f"{result} takes no part in the test ", *quoted(change.text, 24)]
    before = ["nothing"] if change.before is None else quoted(change.before, 20)
    return [f"in another test, {result} goes from ", *before, " to ", *quoted(change.after, 20)]


def general_edit_phrase(edit: PatternEdit) -> Prose:
    """An edit to a rule in words that fit any kind: what is added, removed or changed."""
    old, new = Code(shortened(edit.old)), Code(shortened(edit.new))
    if not edit.old:
        return ["Add ", new]
    if not edit.new:
        return ["Remove ", old]
    return ["Change ", old, " to ", new]

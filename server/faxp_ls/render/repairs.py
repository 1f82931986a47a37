"""Repairs in words."""

from collections import Counter
from collections.abc import Callable

from faxp.editing import Change, PatternEdit
from faxp.errors import Span
from faxp.repair import LONGEST_EXAMPLE, Tally
from faxp.text import Text, as_text, common_end, common_start
from faxp_ls.analysis.repairs import Repair
from faxp_ls.render.characters import around, quoted
from faxp_ls.render.prose import (
    Code,
    Prose,
    joined,
    listed,
    number,
    plain,
    shortened,
    uncapitalised,
)
from faxp_ls.render.report import Label, Report, Row

EditPhrase = Callable[[PatternEdit], Prose]  # A kind's words for one edit to its rule.


def with_repair_rows(report: Report, titles: list[Prose]) -> Report:
    """A report with a row for each repair's title, before the fixes to the string."""
    rows = [Row(Label.OR if at else Label.RULE, title) for at, title in enumerate(titles)]
    at = next(
        (at for at, row in enumerate(report.rows) if row.label is Label.STRING), len(report.rows)
    )
    return report._replace(rows=[*report.rows[:at], *rows, *report.rows[at:]])


def repair_title(repair: Repair, text: Text, phrase: EditPhrase, noun: str = "test") -> Prose:
    """What a repair does, and how far it reaches beyond `text`. `noun` is what fails."""
    effects = repair_effects(repair, text)
    if repair.tally.failing > 1:
        effects.insert(0, [f"fixes {tally_in_words(repair.tally, noun)}"])
    title = edits_in_words(repair, phrase)
    return [*title, " (", *joined(effects, "; "), ")"] if effects else title


def edits_in_words(repair: Repair, phrase: EditPhrase) -> Prose:
    """A repair's edits as one or more imperatives, which are marked if they are a guess."""
    told: dict[str | Code, list[Prose]] = {}
    # "Also accept it: " is said once for all its edits.
    for (verb, *rest), count in Counter(tuple(phrase(edit)) for edit in repair.edits).items():
        told.setdefault(verb, []).append([*rest, f" in {count} places"] if count > 1 else rest)
    title = joined(([verb, *listed(rests)] for verb, rests in told.items()), ". ")
    if any(edit.is_guess for edit in repair.edits):
        return ["A guess: ", *uncapitalised(title)]
    return title


def tally_in_words(tally: Tally, noun: str) -> str:
    """The failing tests that a repair fixes, as in "2 of 4 failing tests"."""
    if tally.failing == 1:
        return f"the failing {noun}"
    if tally.fixed == tally.failing:
        return f"{'both' if tally.fixed == 2 else f'all {number(tally.fixed)}'} failing {noun}s"
    at_least = "" if tally.is_exact else "at least "
    return f"{at_least}{number(tally.fixed)} of {number(tally.failing)} failing {noun}s"


def repair_effects(repair: Repair, text: Text) -> list[Prose]:
    """The worst string that a repair gains, the worst that it loses, and how groups change."""
    effects: list[Prose] = []
    if repair.gains:
        verb = "also accepts " if repair.loosens else "now accepts "
        effects.append([verb, *_where_it_differs(repair.gains[0], text)])
    if repair.loses and _is_noise(repair.loses[0], text):
        effects.append(["other strings no longer match"])
    elif repair.loses:
        verb = "no longer accepts " if repair.loosens else "also rejects "
        effects.append([verb, *_where_it_differs(repair.loses[0], text)])
    if repair.change:
        effects.append(_change_in_words(repair.change))
    if repair.capture:
        effects.append(
            [f"group {repair.capture.group} captures ", *quoted(repair.capture.text, 24)]
        )
    return effects


def repair_json(repair: Repair, title: Prose) -> dict[str, object]:
    return {
        "title": plain(title),
        "pattern": as_text(repair.pattern),
        "flags": repair.flags,
        "mode": repair.mode,
        "gains": list(map(as_text, repair.gains)),
        "loses": list(map(as_text, repair.loses)),
    }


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

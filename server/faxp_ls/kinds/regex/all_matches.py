"""What a hover adds for a match: its groups in colour, later matches, and what its call gives."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from faxp.budget import Budget
from faxp.errors import LimitError, UnsupportedError
from faxp.results import Finder, Found, groups_of, replaced, split
from faxp.settings import Mode
from faxp.text import Text
from faxp_ls.analysis.verdict import Query
from faxp_ls.document.literals import Malformed
from faxp_ls.document.model import Use
from faxp_ls.kinds.regex.results import finder_of
from faxp_ls.kinds.regex.wording.groups import coloured_groups
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, joined, shortened
from faxp_ls.render.report import Label, Report, Row

_SECONDS = 0.1
_MOST_COUNTED, _MOST_SHOWN = 1000, 6
_NOT_GLOBAL = ("matchAll", "replaceAll")
_Value = Text | Sequence["_Value"] | None


def with_all_matches(report: Report, query: Query, use: Use | None) -> Report:
    """A match's report with its later matches, its call's value and its groups in colour.

    The report stays as it is where that takes too long or is not modelled.
    """
    with suppress(LimitError, UnsupportedError, Malformed):
        finder = finder_of(query, Budget(_SECONDS))
        goes_on = finder.pattern.mode is Mode.SEARCH or "y" in finder.pattern.flags
        matches = list(islice(finder.each(), _MOST_COUNTED + 1 if goes_on else 1))
        rows = _call_rows(finder, matches, use) if use and use.is_plain else []
        # An empty match at the end is no news where the code asks only for the first.
        shown = matches if rows else [m for m in matches if len(range(*m.groups[0]))]
        if len(shown) > 1 and not rows:
            count = f"over {_MOST_COUNTED:,}" if len(matches) > _MOST_COUNTED else str(len(matches))
            texts = [finder.stretch(*each.groups[0]) for each in matches]
            own = Row(Label.ALL, [f"{count} matches: ", *joined(_first_few_quoted(texts), ", ")])
            report = report._replace(rows=[*report.rows, own])
        report = report._replace(rows=[*rows, *report.rows])
        if len(shown) > 1 or (matches and finder.pattern.groups):
            return report._replace(groups=coloured_groups(finder, matches))
    return report


def _first_few_quoted(values: Sequence[Text]) -> list[Prose]:
    items = [quoted(each, 20) for each in values[:_MOST_SHOWN]]
    if len(values) > _MOST_SHOWN:
        items.append(["…"])
    return items


def _call_rows(finder: Finder, matches: list[Found], use: Use) -> list[Row]:
    """The rows on what a call such as `findall`, `split` or `sub` returns; none for others."""
    name, pattern = use.function, finder.pattern
    notes: list[Prose] = []
    if not (calls := pattern.flavor.calls):
        return []
    is_global = calls.global_flag in pattern.flags
    whole = [finder.stretch(*each.groups[0]) for each in matches]
    value: _Value = whole
    if name in _NOT_GLOBAL and not is_global:
        return [
            Row(Label.RETURNS, ["A TypeError: ", Code(name), " needs the flag ", Code("g"), "."])
        ]
    if name == "findall" and pattern.groups:
        empty = finder.stretch(0, 0)
        groups = [tuple(each or empty for each in groups_of(finder, found)) for found in matches]
        value = [each if len(each) > 1 else each[0] for each in groups]
        notes.append([Code("findall"), " gives the groups, and not the whole match."])
    elif name == "split":
        value = split(finder)
        if pattern.groups:
            notes.append([Code("split"), " also gives what the groups capture."])
    elif name in ("sub", "subn", "replace", "replaceAll") and use.replacement:
        only_first = not is_global
        template = use.replacement.value(is_bytes=isinstance(finder.text, bytes))
        value = replaced(finder, template, only_first=only_first)
        if only_first and len(matches) > 1:
            notes.append(
                [
                    "Without the flag ",
                    Code(calls.global_flag),
                    ", only the first match is replaced.",
                ]
            )
    elif name not in ("findall", "finditer", "matchAll") and not (
        name == "match" and calls.global_flag and is_global and matches
    ):
        return []
    if not all(whole) and name != "split" and is_global:
        notes.append(["The pattern also matches the empty string, and each such match counts."])
    written = _as_literal(value, calls.unset)
    returned: Prose = [Code(shortened(written, 120))]
    if name in ("finditer", "matchAll"):
        returned.insert(0, "matches of ")
    if name == "subn" and len(matches) <= _MOST_COUNTED:
        returned.append(f", with a count of {len(matches)}")
    return [Row(Label.RETURNS, returned), *(Row(Label.NOTE, each) for each in notes)]


def _as_literal(value: _Value, none: str) -> str:
    """A call's value as code would write it, cut short if long. `none` is the word for None."""
    if value is None or isinstance(value, str | bytes):
        return none if value is None else repr(value)
    items = [_as_literal(each, none) for each in value[: _MOST_SHOWN * 2]]
    if len(value) > len(items):
        items.append("…")
    return ("({})" if isinstance(value, tuple) else "[{}]").format(", ".join(items))

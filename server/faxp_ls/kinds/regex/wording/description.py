"""The report on a pattern itself: what a piece means, strings that show it, and its groups."""

import re
from collections.abc import Iterator, Sequence
from enum import StrEnum
from functools import partial

from faxp.budget import Budget
from faxp.settings import Mode
from faxp.syntax import Assertion, Node, Pattern, flags_of
from faxp.syntax import Sequence as Items
from faxp.text import Text, as_text
from faxp.warnings import Polynomial
from faxp_ls.document.diagnostic import DiagnosticCode
from faxp_ls.document.model import RuleSpec
from faxp_ls.kinds.regex.description import Description, description_of
from faxp_ls.kinds.regex.spec import RegexSpec
from faxp_ls.kinds.regex.wording.anchors import anchor_in_words
from faxp_ls.kinds.regex.wording.meanings import Meaning, Meanings, flag_meanings
from faxp_ls.kinds.regex.wording.outline import outline, phrase_of, pieces_json
from faxp_ls.kinds.regex.wording.slowness import growth_sentence
from faxp_ls.kinds.regex.wording.worded_warning import WordedWarning
from faxp_ls.render.characters import quoted
from faxp_ls.render.prose import Code, Prose, capitalised, counted, joined, shortened
from faxp_ls.render.report import KeepReport, Label, Report, Row

_MOST_GROUPS = 4
_LINES_IN_A_HOVER, _MOST_LINES = 16, 200
_WIDTH = 100  # Of a row of examples.
_FEW_EXAMPLES = "cut short by the budget · there may be more examples"
_MODES = {
    Mode.SEARCH: "found anywhere in a string",
    Mode.MATCH: "matched at a string's start",
    Mode.FULLMATCH: "matched against a whole string",
}


class PatternLabel(StrEnum):
    PIECE = "Here"
    NEW = "New"
    MATCHES = "Matches"
    REJECTS = "Rejects"
    GROUPS = "Groups"
    GIVES = "Gives"
    TIME = "Time"
    WARNING = "Warning"
    FIX = "Fix"


def pattern_hover(
    spec: RuleSpec,
    position: int | None,
    budget: Budget,
    keep: KeepReport,
    *,
    is_awaited: bool = False,
    is_mode_known: bool = True,
) -> Report:
    """Describes a pattern for a hover. `keep` is as in `RuleKind.describe_in_stages`."""
    tool = spec.title if isinstance(spec, RegexSpec) else ""
    report = partial(description_report, position=position, is_mode_known=is_mode_known, tool=tool)

    def keep_stage(known: Description) -> None:
        keep(partial(report, known))

    return report(description_of(spec, budget, is_awaited=is_awaited, keep=keep_stage))


def description_report(
    description: Description,
    position: int | None = None,
    *,
    whole: bool = False,
    is_mode_known: bool = True,
    warnings: Sequence[WordedWarning] = (),
    tool: str = "",
) -> Report:
    """The report on a pattern itself: examples, groups, time, warnings and what pieces mean.

    `position` is the cursor's, in the pattern. `whole` has room for far more pieces. `tool` is
    the name for the heading, if that is not the flavor's.
    """
    pattern, rows = description.pattern, []
    lines: list[tuple[int, Prose]] = []
    if pattern:
        meanings, most = Meanings(pattern), _MOST_LINES if whole else _LINES_IN_A_HOVER
        offset = -1 if position is None else pattern.source.scanned_offset(position)
        lines = outline(meanings, pattern.tree, most, offset)
        if offset >= 0 and (here := meanings.at(offset)):
            rows.append(Row(PatternLabel.PIECE, _piece_with_meaning(meanings, here)))
            lines = lines if lines[1:] or here.written != pattern.source.text else []
    rows.append(Row(PatternLabel.MATCHES, _examples_in_a_row(description.matching)))
    rows.append(Row(PatternLabel.REJECTS, _examples_in_a_row(description.rejected)))
    if pattern and description.captures:
        rows.append(Row(PatternLabel.GIVES, _captures_in_words(pattern, *description.captures)))
    named = sum(
        part.count("group ") for _, words in lines for part in words if isinstance(part, str)
    )
    if pattern and named < sum(map(bool, pattern.groups)):  # Else the outline names them all.
        rows.append(Row(PatternLabel.GROUPS, _groups_in_words(pattern)))
    of_time = (DiagnosticCode.BACKTRACKING, DiagnosticCode.POLYNOMIAL)
    if pattern and not any(each.code in of_time for each in warnings):
        time = growth_sentence(pattern, description.growth)
        is_assumed = time and not is_mode_known and isinstance(description.growth, Polynomial)
        rows.append(Row(PatternLabel.TIME, ["In a search: ", *time] if is_assumed else time))
    for each in warnings:
        rows.append(Row(PatternLabel.WARNING, each.words))
        if each.changes:
            rows.append(Row(PatternLabel.FIX, [each.title]))
        if each.changes and pattern:
            rows.append(Row(PatternLabel.NEW, [Code(each.fixed(pattern.source.text))]))
    is_searched = pattern and pattern.mode is not Mode.FULLMATCH and not description.rejected
    if pattern and is_searched and pattern.tree.is_optional:
        rows.append(
            Row(Label.NOTE, ["It can match the empty text, so it is found in every string."])
        )
    if description.flaw:
        rows.append(Row(Label.NOTE, capitalised([description.flaw + "."])))
    return Report(
        None,
        [_mode_and_flags(pattern, is_mode_known)] if pattern else [],
        [row for row in rows if row.prose],
        footnotes=[[_FEW_EXAMPLES]] if description.is_cut else [],
        outline=lines,
        title=f"{tool or pattern.flavor.title} regex" if pattern else "Pattern",
        has_mark=False,
    )


def description_json(
    description: Description, warnings: Sequence[WordedWarning]
) -> dict[str, object]:
    pattern = description.pattern
    groups = _capturing_groups(pattern) if pattern else ()
    return {
        "matching": list(map(as_text, description.matching)),
        "rejected": list(map(as_text, description.rejected)),
        "groups": [
            {"number": number, "name": title, "pattern": written}
            for number, title, written in groups
        ],
        "pieces": pieces_json(Meanings(pattern), pattern.tree) if pattern else [],
        "warnings": [each.json(pattern.source.text) for each in warnings if pattern],
        "degree": description.growth.degree if isinstance(description.growth, Polynomial) else None,
    }


def _mode_and_flags(pattern: Pattern, is_mode_known: bool) -> str:
    """Where in a string a pattern is matched, and what its flags do, in words."""
    meanings = flag_meanings(pattern)
    flags = (meanings[each] for each in dict.fromkeys(flags_of(pattern)) if each in "aimswxy")
    items = pattern.tree.items if isinstance(pattern.tree, Items) else ()
    items = tuple(each for each in items if each.children or not isinstance(each, Items))
    first, last = (_anchor_meaning(pattern, items[at]) if items else "" for at in (0, -1))
    has_start = first == "the start of the string"
    has_end = "end of the string" in last
    mode = _MODES[pattern.mode]
    if pattern.mode is Mode.SEARCH and (has_start or has_end):
        ends = "both ends" if has_start and has_end else "the start" if has_start else "the end"
        mode = f"searched for, and anchored at {ends}"
    if not is_mode_known and not (has_start and has_end):
        mode = "shown as searched for, as no call that uses it was found"
    return "; ".join([mode, *flags])


def _anchor_meaning(pattern: Pattern, node: Node) -> str:
    """What a node means if it is an anchor; empty for a lookaround or any other."""
    written = pattern.source.excerpt(node.span) if isinstance(node, Assertion) else ""
    return anchor_in_words(node, written) if written and not written.startswith("(") else ""


def _piece_with_meaning(meanings: Meanings, piece: Meaning) -> Prose:
    words = phrase_of(meanings, piece) or [*(piece.words or ["several pieces"]), ", told below"]
    return [Code(shortened(piece.written, 32)), ": ", *words]


def _captures_in_words(pattern: Pattern, text: Text, groups: dict[int, Text]) -> Prose:
    names = pattern.group_names
    shown: list[Prose] = [
        [f"{names.get(number, number)} = ", *quoted(groups[number], 24)]
        for number in sorted(groups)[: _MOST_GROUPS + 2]
    ]
    shown += [["…"]] if len(groups) > len(shown) else []
    return [*joined(shown, ", "), ", for ", *quoted(text, 60)]


def _examples_in_a_row(texts: list[Text]) -> Prose:
    """As many of the example strings as fit in a row, quoted."""
    while sum(map(len, texts)) > _WIDTH and len(texts) > 1:
        texts = texts[:-1]
    return joined(([*quoted(text, _WIDTH), *_backslash_remark(text)] for text in texts), ", ")


def _backslash_remark(text: Text) -> Prose:
    r"""Tells a backslash and an `n` from a newline, which is shown in the same way."""
    return [" (with a real backslash)"] if re.search(r"\\[nrtxu]", as_text(text)) else []


def _capturing_groups(pattern: Pattern) -> Iterator[tuple[int, str | None, str]]:
    """Each capturing group's number, its name, and the text within its brackets."""
    names = pattern.group_names
    for number, group in sorted(pattern.groups.items()):
        written = re.sub(r"\A\\?\((?:\?P?[<'][^>']*[>'])?", "", pattern.source.excerpt(group.span))
        if number > 0:
            closer = pattern.flavor.spellings.capture.split("{}")[1]
            yield number, names.get(number), written.removesuffix(closer)


def _groups_in_words(pattern: Pattern) -> Prose:
    groups = list(_capturing_groups(pattern))
    shown: list[Prose] = [
        [
            title or str(number),
            " ",
            Code(shortened(" ".join(written.split()) or written or "(?:)", 18)),
        ]
        for number, title, written in groups[:_MOST_GROUPS]
    ]
    if rest := len(groups) - len(shown):
        shown.append([counted(rest, "more", "more")])
    return joined(shown, ", ")

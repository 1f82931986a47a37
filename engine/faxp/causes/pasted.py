"""A pattern that is not ready to run: it still has a host's quoting, or a placeholder."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from faxp.budget import Budget
from faxp.causes.cause import CauseKind, DetailedCause
from faxp.causes.rejection import find_causes
from faxp.editing.edits import EditKind, PatternEdit
from faxp.editing.search import applied, unedited
from faxp.errors import Span
from faxp.syntax import tree
from faxp.syntax.charset import ALL_TEXT
from faxp.syntax.pattern import Pattern, flags_of
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, as_text

_KINDS = {
    EditKind.DROP_DELIMITERS: CauseKind.DELIMITERS,
    EditKind.HALVE_BACKSLASHES: CauseKind.DOUBLED_BACKSLASHES,
    EditKind.RESTORE_BACKSLASHES: CauseKind.LOST_BACKSLASHES,
}
# A literal of JavaScript, PHP, Perl or Ruby, and a string of any language.
_DELIMITED = (
    re.compile(r"(?:m|qr|%r)?([/#~!@%])(?P<body>.+)\1(?P<flags>[gimsuxy]{0,5})", re.S),
    re.compile(r"(?:m|qr|%r)(\{)(?P<body>.+)\}(?P<flags>[gimsuxy]{0,5})", re.S),
    re.compile(r"""(?:[rR@]|rb|br)?(["'`])(?P<body>.+)\1(?P<flags>)""", re.S),
)
_HALF_DELIMITED = re.compile(r"/(?P<opened>[^/]+)|(?P<closed>[^/]*[^/\\])/(?P<flags>[gims]{0,3})")
_USUAL_FLAGS = ("g", "gi", "gm", "i", "ig", "gim")
_PATTERN_SYNTAX = re.compile(r"[\\\[]")
_ESCAPE = re.compile(r"\\.", re.S)
# The letter of a class or a boundary: where it stands alone, and also at the end of a word.
_ALONE = r"(?<![a-zA-Z])(?<![a-zA-Z]-)(?:d+|[wsDWS])(?![a-zA-Z])|(?<=d-)d+(?![a-zA-Z])"
_BARE_LETTERS = (
    re.compile(rf"\\.|({_ALONE})", re.S),
    re.compile(rf"\\.|({_ALONE}|[dwsDWS](?=[+*{{])|^b|b$)", re.S),
)
_ONE_BRANCH = re.compile(r"[(:|]\w\||\|\w\)?|\w\|")
# It is repeated: by a count, by its class, or by being written again.
_AS_A_CLASS = re.compile(r"\w[+*{]|dd|\w[^\[\]]*\][+*{]")
_PLACEHOLDER = re.compile(
    r"%\{[A-Z]\w*(?::[\w.\[\]@-]+){0,2}\}"  # Grok.
    r"|(?<![?Pkg\\])<[A-Z][A-Z0-9_-]{2,}>"  # Fail2ban.
    r"|%\(\w+\)s|\$\{[A-Za-z_]\w*\}|\{\{ ?[A-Za-z_]\w* ?\}\}"
)


def pasting_causes(pattern: Pattern, text: Text, budget: Budget) -> list[DetailedCause]:
    """The causes of a rejection that come from quoting or placeholders in a pasted pattern. Its
    other causes would then only mislead."""
    return _quoting_causes(pattern, text, budget) or _placeholder_causes(pattern, text, budget)


def _quoting_causes(pattern: Pattern, text: Text, budget: Budget) -> list[DetailedCause]:
    """The fewest layers of quoting without which the string matches."""
    scanned, first = pattern.source.scanned, unedited(pattern, budget)
    delimiters, is_sure = _without_delimiters(pattern, as_text(text))
    backslashes = [*_halved(scanned), *_restored(scanned)]
    for options in product((None, *delimiters), (None, *backslashes)):
        edits = [edit for edit in options if edit]
        meant = applied(first, edits, budget) if edits else None
        if meant and (found := (finder := meant.matcher.finder(text)).first()):
            stretch = finder.source.locate(found.groups[0])
            return [_cause_of_whole_pattern(pattern, stretch, edit, edits) for edit in edits]
    return [_cause_of_whole_pattern(pattern, Span(0, 0), delimiters[0], [])] if is_sure else []


def _cause_of_whole_pattern(
    pattern: Pattern, stretch: Span, edit: PatternEdit, edits: list[PatternEdit]
) -> DetailedCause:
    whole = Span(0, len(pattern.source.scanned))
    spans = pattern.source.locate(whole), stretch
    return DetailedCause(*spans, _KINDS[edit.kind], whole, edit.old, edits=tuple(edits))


def _without_delimiters(pattern: Pattern, text: str) -> tuple[list[PatternEdit], bool]:
    """The edit that takes off delimiters such as `/…/`, if any; and whether their look alone is
    evidence enough."""
    scanned, known = pattern.source.scanned, pattern.flavor.parser().flag_letters

    def edit(body: Span, flags: str | None) -> list[PatternEdit]:
        gone = [Span(0, body.start), Span(body.end, len(scanned))]
        rewrites = tuple((span, "") for span in gone if span.start < span.end)
        added = "".join(
            f for f in flags or "" if f in "imsx" and f in known and f not in flags_of(pattern)
        )
        old = "…".join(scanned[slice(*span)] for span in gone)
        return [PatternEdit(EditKind.DROP_DELIMITERS, old, "", rewrites, is_slip=True, flags=added)]

    for found in filter(None, (form.fullmatch(scanned) for form in _DELIMITED)):
        sign, body = found[1], found["body"]
        if text.startswith(sign) and sign in text[1:]:
            continue
        is_sure = (
            body.lstrip()[:1] == "^" or body.rstrip()[-1:] == "$" or found["flags"] in _USUAL_FLAGS
        )
        has_syntax = _PATTERN_SYNTAX.search(body) and sign not in _ESCAPE.sub("", body)
        # `"\w+"` is meant to read a quotation if the string has such a sign.
        is_literal = sign == "/" or sign not in text
        if is_sure or (has_syntax and is_literal):
            return edit(Span(*found.span("body")), found["flags"]), is_sure or sign == "/"
    half = _HALF_DELIMITED.fullmatch(scanned)
    if half and "/" not in text and re.search(r"[\\\[^$]", scanned):
        body = Span(*half.span("opened" if half["opened"] else "closed"))
        return edit(body, half["flags"]), False
    return [], False


def _halved(scanned: str) -> Iterator[PatternEdit]:
    """The edit that halves backslashes, if each is doubled but for those that a string needs before
    a quote."""
    escapes = list(_ESCAPE.finditer(scanned))
    doubled = [each for each in escapes if each[0] == "\\\\"]
    if doubled and all(each[0][1] in "\\\"'/nrt" for each in escapes):
        rewrites = tuple((Span(each.start(), each.start() + 1), "") for each in doubled)
        shown = scanned[doubled[0].start() : doubled[0].end() + 1]
        yield PatternEdit(EditKind.HALVE_BACKSLASHES, shown, shown[1:], rewrites, is_slip=True)


def _restored(scanned: str) -> Iterator[PatternEdit]:
    r"""The edit that puts back lost backslashes, if a pattern has no class such as `\d` but has its
    letter."""
    # Where other letters are counted too, as in `Y{2,4}|D{1,2}`, the letters are meant.
    if re.search(r"\\[dwsDWS]|(?<![\\\w])(?![dwsDWS])[a-zA-Z]\{\d", scanned):
        return
    for bare in _BARE_LETTERS:
        letters = (at for found in bare.finditer(scanned) for at in range(*found.span(1)))
        # A letter that is a whole branch, as in `(N|S|E|W)`, is meant.
        places = [
            at for at in letters if not _ONE_BRANCH.fullmatch(scanned, max(at - 1, 0), at + 2)
        ]
        if any(_AS_A_CLASS.match(scanned, at) for at in places):
            rewrites = tuple((Span(at, at), "\\") for at in places)
            letter = scanned[places[0]]
            kind = EditKind.RESTORE_BACKSLASHES
            yield PatternEdit(kind, letter, "\\" + letter, rewrites, is_slip=True)


def _placeholder_causes(pattern: Pattern, text: Text, budget: Budget) -> list[DetailedCause]:
    """The first placeholder, and then the causes that remain whatever the placeholders read."""
    source = pattern.source
    found = (
        each
        for each in _PLACEHOLDER.finditer(source.scanned)
        # The string has it, or it is a tag that is closed too.
        if each[0].lower() not in as_text(text).lower() and f"/{each[0][1:]}" not in source.scanned
    )
    spans = [Span(*each.span()) for each in found]
    if not spans:
        return []
    first = DetailedCause(
        source.locate(spans[0]),
        Span(0, 0),
        CauseKind.PLACEHOLDER,
        spans[0],
        source.excerpt(spans[0]),
    )
    filled = None if pattern.references else _with_any_text(TreeIndex(pattern, budget), spans)
    return [first, *find_causes(filled, text, budget)] if filled else [first]


def _with_any_text(index: TreeIndex, spans: list[Span]) -> Pattern | None:
    """The pattern with any text for each span; None if one is no run of items of a sequence."""
    covered = dict.fromkeys(spans, 0)

    def rebuilt(node: tree.Node) -> tree.Node:
        start, end = index.extents.get(node, (0, 0))
        around = next((s for s in spans if s.start <= start < end <= s.end), None)
        if around:
            covered[around] += end - start
            return (
                tree.Repeat(tree.Chars(ALL_TEXT), 0, None) if start == around.start else tree.EMPTY
            )
        if not any(start < span.end and span.start < end for span in spans):
            return node
        children = list(map(rebuilt, node.children))
        if isinstance(node, tree.Choice):
            return tree.Choice(tuple(children), node.bars)
        return tree.with_children(node, children)

    filled = replace(index.pattern, tree=rebuilt(index.pattern.tree))
    return filled if all(span.end - span.start == size for span, size in covered.items()) else None

"""Well-known slips in a pattern. Each is told only with a string on which its fix differs."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from enum import Enum, auto
from itertools import chain, groupby, islice
from typing import NamedTuple

from faxp.automata.match.backtrack import Backtracker
from faxp.budget import Budget
from faxp.errors import PatternError, Span, UnsupportedError
from faxp.examples.difference import shortest_difference
from faxp.examples.generate import covering_strings, reaching, sample, written
from faxp.repair.pattern_edits import Rewrite
from faxp.repair.tightening import regrouped
from faxp.syntax import tree
from faxp.syntax.classes import class_items
from faxp.syntax.pattern import Pattern, reworded
from faxp.syntax.source import Units
from faxp.syntax.tree_index import TreeIndex
from faxp.text import Text, as_text, codes_of, like

# What people list in a class, and so may put on both sides of a hyphen that they mean as such.
_LISTED = "+,._=/:;&*#$%@?!'()"
# Where the runs of punctuation start and end in ASCII. A range between two of these is meant.
_FIRSTS, _LASTS = " !#:[]^{@", "/@`~[?"
_BAR_BETWEEN = [{*"+-"}, {*"'\""}, {*"/\\"}, {*"rn"}, {*"-_"}, {*".,"}, {*"-/"}, {*" t"}]
_ENDINGS = (
    "com|org|net|edu|gov|io|info|biz|dev|co|uk|de|fr|ru|cn|jp|"
    "txt|log|csv|json|xml|html?|css|js|jsx|ts|tsx|py|pyc|php|aspx?|jsp|java|rb|sh|md|ya?ml|toml|"
    "ini|cfg|conf|exe|dll|zip|tar|gz|tgz|bz2|jar|pdf|docx?|xlsx?|png|jpe?g|gif|svg|mp[34]"
)
_ENDING = re.compile(
    rf"(?i)(?:(?:{_ENDINGS})(?![\w-])|\((?:\?:)?(?:{_ENDINGS})(?:\|[\w?]+)*\))(?![*+{{])"
)
_NAME_BEFORE = re.compile(r"(?:[\w-]|\\?\.(?![*+?{]))*\Z")
_OCTET = r"\(?(?:\\d|\[0-9\])(?:\+|\{1,3\})\)?"
_ADDRESS = re.compile(rf"{_OCTET}(?:\\?\.{_OCTET}){{3}}")
_LONGEST_NAME, _MOST_SUSPECTS = 100, 200


class PitfallKind(Enum):
    RANGE = auto()
    BAR_IN_CLASS = auto()
    GROUP_TYPO = auto()
    LOOSE_ANCHORS = auto()
    DOT = auto()


class Harm(NamedTuple):
    """What a pattern and its fix match in a string: None for no match."""

    witness: Text
    match: Text | None
    meant: Text | None


class Pitfall(NamedTuple):
    kind: PitfallKind
    span: Span
    rewrites: tuple[Rewrite, ...]
    harm: Harm


class _Suspect(NamedTuple):
    kind: PitfallKind
    span: Span
    rewrites: tuple[Rewrite, ...]
    samples: list[Text]


def find_pitfalls(index: TreeIndex, budget: Budget) -> Iterator[Pitfall]:
    pattern = index.pattern
    classes = (_in_class(index, node) for node in index.nodes if isinstance(node, tree.Chars))
    # The same slip in several places is one, with one fix.
    alike: dict[tuple[PitfallKind, str], _Suspect] = {}
    suspects = chain(*classes, _group_typos(index), _loose_anchors(index), _dots(index))
    for each in islice(suspects, _MOST_SUSPECTS):
        budget.check()
        first = alike.setdefault(key := (each.kind, pattern.source.excerpt(each.span)), each)
        alike[key] = first._replace(rewrites=tuple(dict.fromkeys(first.rewrites + each.rewrites)))
    for suspect in alike.values():
        budget.check()
        with suppress(PatternError, UnsupportedError):
            meant = reworded(pattern, pattern.source.rewritten(suspect.rewrites))
            if harm := find_harm(pattern, meant, suspect.samples, budget):
                yield Pitfall(*suspect[:3], harm)


def find_harm(
    pattern: Pattern, meant: Pattern, samples: Iterable[Text], budget: Budget
) -> Harm | None:
    """A string with another verdict under the pattern that was meant, or else another match."""
    matchers = [Backtracker(each, budget) for each in (pattern, meant)]

    def harm(text: Text) -> Harm:
        found = (matcher.match(text, budget) for matcher in matchers)
        return Harm(text, *(match and text[slice(*match.groups[0])] for match in found))

    usual = [text for each in (meant, pattern) for text in islice(covering_strings(each), 10)]
    if meant.flags != pattern.flags:
        usual += [
            like(t, f"x\n{as_text(t)}\nx") if "m" in meant.flags else t.swapcase() for t in usual
        ]
    fitting = (t for t in chain(samples, usual) if all(c in pattern.universe for c in codes_of(t)))
    differing = [each for each in map(harm, fitting) if each.match != each.meant]
    if decisive := next((each for each in differing if None in each), None):
        return decisive
    empty = b"" if pattern.source.units is Units.BYTES else ""
    for one, other in ((pattern, meant), (meant, pattern)):
        if text := shortest_difference(one, other, empty, budget):
            return harm(text)
    return next(iter(differing), None)


def _in_class(index: TreeIndex, node: tree.Chars) -> Iterator[_Suspect]:
    if not node.span or index.pattern.source.scanned[node.span.start] != "[":
        return
    start, text = node.span.start, index.pattern.source.scanned[slice(*node.span)]
    if "v" in index.pattern.flags and "[" in text[1:]:
        return
    items = class_items(text)
    listed = [item[0] for item in items]
    for item in items:
        if new := _meant_by(item[0], listed):
            span = Span(start + item.start(), start + item.end())
            inside = range(ord(item[0][-3]) + 1, ord(item[0][-1]))
            strays = sorted(inside, key=lambda code: (chr(code).isalnum(), chr(code) not in "^<"))
            samples = [sample(index, node, code) for code in strays[:4]]
            yield _Suspect(PitfallKind.RANGE, span, ((span, new),), samples)
    if new := _without_bars(index, node, listed):
        samples = [sample(index, node, ord("|"))]
        yield _Suspect(PitfallKind.BAR_IN_CLASS, node.span, ((node.span, new),), samples)


def _meant_by(item: str, items: list[str]) -> str:
    """What an odd range was meant to be; nothing if it is no such range, or looks deliberate."""
    if not (found := re.fullmatch(r"(\\\W|[ -~])-([ -~])", item)):
        return ""
    first, last = found[1][-1], found[2]
    if first.isalnum() and last.isalpha() and not (first + last).islower() * first.isalpha():
        if first.isupper() and last.isupper():
            return ""
        letters = f"{first if first.isupper() else 'A'}-{last.upper()}"
        meant = ["0-9"] * first.isdigit() + [letters] + [letters.lower()] * last.islower()
        return "".join(each for each in meant if each not in items) or letters
    has_hyphen = "-" in items or r"\-" in items
    punctuation = [each for each in items if re.fullmatch(r"\\?\W-\\?[\W_]|\\[xu].+-.+", each)]
    is_whole_run = (first in _FIRSTS and last in _LASTS) or items == ["@-_"]  # As after ESC.
    is_slip = first in _LISTED + " 9" and last in _LISTED and ord(last) - ord(first) > 1
    if is_slip and not (has_hyphen or is_whole_run or punctuation[1:]):
        return rf"{found[1]}\-{last}"
    return ""


def _without_bars(index: TreeIndex, node: tree.Chars, items: list[str]) -> str:
    """A class in which `|` stands between alternatives, as it was meant; else nothing."""
    if "|" not in items[1:-1] or "|" in (items[0], items[-1]):
        return ""
    sides = [list(some) for is_bar, some in groupby(items, "|".__eq__) if not is_bar]
    is_negated = index.text(node).startswith("[^")
    if len(sides) != items.count("|") + 1:
        return ""
    words = ["".join(side) for side in sides]
    is_worded = all(re.fullmatch(r"[\w ]+", word) for word in words) and max(map(len, words)) > 1
    if is_worded and not is_negated and any(re.search("[a-zA-Z]{2}|\\d{2}", w) for w in words):
        return f"(?:{'|'.join(words)})"
    is_wordy = all(re.fullmatch(r"(?:[^\W_](?:-[^\W_])?|\\[dwsrnt])+", word) for word in words)
    is_pair = all(len(side) == 1 for side in sides) and {w[-1] for w in words} in _BAR_BETWEEN
    if not (sides[2:] or is_pair or (is_wordy and not (is_negated and "\\" in "".join(words)))):
        return ""
    kept = [item for item in items if item != "|"]
    kept[1:-1] = [r"\-" if item == "-" else item for item in kept[1:-1]]
    return f"[{'^' * is_negated}{''.join(kept)}]"


def _group_typos(index: TreeIndex) -> Iterator[_Suspect]:
    scanned = index.pattern.source.scanned
    for node in index.nodes if "(:?" in scanned else ():
        if isinstance(node, tree.Group) and scanned.startswith("(:?", start := node.span.start):
            rest = scanned[start + 3 : node.span.end].replace("(:?", "").replace("(?:", "")
            # As in a time zone's `(:?\d\d)`, a table's `(:?-+:?)` or CSS's `(:?:)`.
            is_minutes = re.match(r"\(?(?:(?:\\d|\[0-9\])(?:\{2\}|\\d)|\[0-5\]|00)", rest)
            if not (is_minutes or ":?" in rest or rest.startswith((":", ")", "?", "+"))):
                span = Span(start, start + 3)
                colon = next(n for n in tree.walk(node) if isinstance(n, tree.Repeat))
                yield _Suspect(
                    PitfallKind.GROUP_TYPO, span, ((span, "(?:"),), [sample(index, colon, 1)]
                )


def _loose_anchors(index: TreeIndex) -> Iterator[_Suspect]:
    choice = index.pattern.tree
    while isinstance(choice, tree.Group):
        choice = choice.body
    if not (isinstance(choice, tree.Choice) and all(b in index.extents for b in choice.branches)):
        return
    texts = [index.text(branch) for branch in choice.branches]
    starts, ends = texts[0].startswith("^"), bool(re.search(r"(?<!\\)\$\Z", texts[-1]))
    bare = [texts[0][starts:], *texts[1:-1], texts[-1][: len(texts[-1]) - ends]]
    anchors = sum(index.text(each) in ("^", "$") for each in index.assertions)
    is_list = all(re.fullmatch(r"[\w-]+", text) for text in bare)
    # `^\s+|\s+$` and its like trim both ends.
    trims = len(bare) == 2 and (
        bare[0].rstrip("+*") == bare[1].rstrip("+*")
        or not all(re.search(r"(?<!\\)\w|\\[dw]", text) for text in bare)
    )
    is_slip = (starts and ends and not trims) or (is_list and len(bare) > 2 and (starts or ends))
    if is_slip and anchors == starts + ends and all(bare):
        usual = [sample(index, choice, at) for at in (0, len(bare) - 1, 1)]
        samples = [like(t, form.format(as_text(t))) for t in usual for form in ("{}x", "x{}")]
        for edit in islice(regrouped(index, choice), 1):
            yield _Suspect(PitfallKind.LOOSE_ANCHORS, index.extents[choice], edit.rewrites, samples)


def _dots(index: TreeIndex) -> Iterator[_Suspect]:
    scanned = index.pattern.source.scanned
    dots = {
        node.span.start: node
        for node in index.nodes
        if isinstance(node, tree.Chars) and node.span and scanned[slice(*node.span)] == "."
        if not isinstance(index.parents.get(node), tree.Repeat)
    }
    names = [Span(*found.span()) for found in _ADDRESS.finditer(scanned)] if dots else []
    for at in dots:
        name = _NAME_BEFORE.search(scanned, max(at - _LONGEST_NAME, 0), at)
        ending = _ENDING.match(scanned, at + 1)
        if name and ending and name[0][-1:] != ".":
            ends_the_name = scanned.startswith(("$", r"\Z", r"\z"), ending.end())
            if name[0] or (scanned[at - 1 : at] in "*+)]}" and ends_the_name):
                names.append(Span(name.start(), ending.end()))
    for name_span in map(Span._make, dict(sorted(names)).items()):  # The longest from each start.
        inside = [node for at, node in dots.items() if name_span.start <= at < name_span.end]
        if inside:
            rewrites = tuple((index.extents[node], r"\.") for node in inside)
            samples = [_with_dots(index, inside)]
            yield _Suspect(PitfallKind.DOT, name_span, rewrites, samples)


def _with_dots(index: TreeIndex, dots: list[tree.Chars]) -> Text:
    """A string with the name as it was meant, but for a letter in place of its first dot."""
    plan = dict(reaching(index, dots[0], ord("x")))
    plan.update(dict.fromkeys(dots[1:], ord(".")))
    return written(index, plan, index.pattern.source.units is Units.BYTES)

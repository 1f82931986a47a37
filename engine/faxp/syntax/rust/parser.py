"""The syntax of Rust's `regex` crate."""

import re
from collections.abc import Callable
from functools import cache, partial

from faxp.errors import Span, UnsupportedError
from faxp.syntax import anchors, unicode
from faxp.syntax.charset import ALL_TEXT, NEWLINE, SURROGATES, CharSet
from faxp.syntax.posix import POSIX_CLASSES
from faxp.syntax.semantics import EmptyTurn, NextMatch, Semantics
from faxp.syntax.tabular.linear import LACKING, program_size
from faxp.syntax.tabular.parser import TableParser
from faxp.syntax.tabular.table import HEX, ClassSyntax, Flags, SyntaxTable, hexadecimal
from faxp.syntax.tree import Chars, Choice, Look, Node, Repeat, Sequence, walk

_ASCII = "a"  # Stands for `(?-u)`.
_CR_OR_LF = CharSet.of("\r\n")
_SPACES = "\t\n\v\f\r \x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)
_KINDS = {"gc": "gc", "generalcategory": "gc", "sc": "sc", "script": "sc"}
_KINDS |= {"scx": "scx", "scriptextensions": "scx"}
_MOST_NESTED, _LARGEST_SIZE = 60, 80_000


def _folded(chars: CharSet, flags: Flags) -> CharSet:
    if "i" not in flags:
        return chars
    return (unicode.ASCII_FOLDING if _ASCII in flags else unicode.simple_folding()).closure(chars)


def _type(name: str, flags: Flags) -> CharSet:
    return POSIX_CLASSES[name] if _ASCII in flags else unicode.compatibility_class(name)


def _property(written: str, flags: Flags) -> CharSet | None:
    if _ASCII in flags:
        return None
    *kind, name = (
        unicode.loose(each).removeprefix("is") for each in re.split("!=|[:=]", written, maxsplit=1)
    )
    if kind and kind[0] not in _KINDS:
        raise UnsupportedError(f"the property {kind[0]} is not supported")
    known = unicode.loose_names().get(name, "")
    if kind and _KINDS[kind[0]] == "gc":
        chars = unicode.lookup(known) if known[:3] in ("gc=", "Any", "ASC", "Ass") else None
    else:
        chars = unicode.lookup(f"{_KINDS[kind[0]]}={name}" if kind else known or f"sc={name}")
    if chars == SURROGATES or (chars is None and not kind and unicode.lookup(name)):
        raise UnsupportedError(f"the property {written} is not supported")
    if chars and "!=" in written:
        raise UnsupportedError("!= in a property is not supported")
    return chars and _folded(chars, flags)


def _scalar(digits: str) -> int:
    return -1 if (code := hexadecimal(digits)) in SURROGATES else code


def _line_edge(edge: Callable[[CharSet], Node], otherwise: Node, flags: Flags) -> Node:
    if "m" not in flags:
        return otherwise
    return anchors.outside_crlf(edge(_CR_OR_LF)) if "R" in flags else edge(NEWLINE)


@cache
def _no_word(word: CharSet, *, behind: bool) -> Node:
    return Look(Chars(word), behind, negated=True)


_word = partial(_type, "word")
_TABLE = SyntaxTable(
    "Rust's regex",
    controls="afnrtv",
    numbers={rf"x({HEX}{{2}})|u({HEX}{{4}})|U({HEX}{{8}})|[xuU]\{{({HEX}+)\}}": _scalar},
    literal=r"[\0-/:;=?@\[-`{-\x7f]",
    types={"d": partial(_type, "digit"), "s": partial(_type, "space"), "w": _word},
    property=r"\{([^}]*)\}|([^{\\])",
    property_set=_property,
    dot=lambda flags: ALL_TEXT if "s" in flags else ~(_CR_OR_LF if "R" in flags else NEWLINE),
    folded=_folded,
    classes=ClassSyntax(
        rf"\[:(\^?)({'|'.join(POSIX_CLASSES)}):\]",
        lambda name, flags: _folded(POSIX_CLASSES[name], flags),
        nests=True,
        operators=("&&", "--", "~~"),
        skips_spaces=True,
        hyphen_after_type=False,
        odd=r"\[\^?(?:--|\]-[^\]-])|\[\s+[\^\]]|\[\^?\s+-\s*-|-\s+-",
    ),
    anchors={
        "^": partial(_line_edge, anchors.line_start, anchors.TEXT_START),
        "$": partial(_line_edge, anchors.line_end, anchors.TEXT_END),
        r"\A": lambda _: anchors.TEXT_START,
        r"\z": lambda _: anchors.TEXT_END,
        r"\<": lambda flags: anchors.word_start(_word(flags)),
        r"\>": lambda flags: anchors.word_end(_word(flags)),
        r"\b{start}": lambda flags: anchors.word_start(_word(flags)),
        r"\b{end}": lambda flags: anchors.word_end(_word(flags)),
        r"\b{start-half}": lambda flags: _no_word(_word(flags), behind=True),
        r"\b{end-half}": lambda flags: _no_word(_word(flags), behind=False),
        r"\b": lambda flags: anchors.word_boundary(_word(flags)),
        r"\B": lambda flags: anchors.no_word_boundary(_word(flags), in_empty_text=True),
    },
    named_group=r"\?P?<([^>]*)>",
    name=r"[^\W\d][\w.\[\]]*",
    options=r":|(?!.*(.).*\1)(?=[^:)])[imsUuRx]*(?:-[imsUuRx]+)?[:)]",
    counts=r"\{\s*([0-9]+)\s*(?:(,)(?:\s*([0-9]+)\s*)?)?\}",
    largest_count=2**32 - 1,
    lazy_flag="U",
    nests_repeats=True,
    brace_is_literal=False,
    spaces=_SPACES,
    splits_tokens=True,
    lacking={**LACKING, r"\\[1-9]": "backreferences", r"\\[QE]": r"\Q…\E"},
)


class RustParser(TableParser):
    flag_letters = "imsUxR"
    semantics = Semantics(EmptyTurn.GOES_ON, NextMatch.KEEPS_APART)
    table = _TABLE

    def with_options(self, written: str, span: Span) -> Flags:
        added, _, removed = written.partition("-")
        flags = super().with_options(written, span) - {"u"}
        return flags | {_ASCII} if "u" in removed else flags - {_ASCII} if "u" in added else flags

    def open_own_group(self, start: int) -> bool:
        self.table.check_next(self.scanner, start)
        if self.scanner.text.startswith(("?=", "?!", "?<=", "?<!", "?>"), self.scanner.at):
            raise self.scanner.error("Rust's regex has no lookarounds or atomic groups", start)
        if len(self.groups) > _MOST_NESTED:
            self.refuse("nesting that may pass the crate's limit", self.scanner.span(start))
        return False

    def read_suffix(self, counts: str) -> str:
        return super().read_suffix(counts) if counts[0] == "{" else self.scanner.take_while("?", 1)

    def read_atom(self) -> Node:
        start, atom = self.scanner.at, super().read_atom()
        written = self.scanner.text[start : self.scanner.at]
        if _ASCII in self.flags and isinstance(atom, Chars) and atom.chars - POSIX_CLASSES["ascii"]:
            if written == "." or re.fullmatch(r"\\[DSW]", written):
                raise self.scanner.error("without u, this could match half a character", start)
            self.refuse("more than ASCII under (?-u)", atom.span)
        return atom

    def check(self, tree: Node) -> None:
        if program_size(tree) > _LARGEST_SIZE:
            self.refuse("a pattern that may pass the crate's limit on size", self.scanner.span(0))
        for choice in (node for node in walk(tree) if isinstance(node, Choice) and node.bars):
            if self._shares_a_varying_start(choice):
                # The crate reads `a+b|a+c` as `a+(?:b|c)`, which may prefer another match.
                self.uncertain |= tree.captures | 1

    def _shares_a_varying_start(self, choice: Choice) -> bool:
        """Whether all branches start alike, and may go on from several ends of that start."""
        rows = [branch.items if isinstance(branch, Sequence) else () for branch in choice.branches]
        last: Node | None = None
        for column in zip(*rows, strict=False):
            spans = [getattr(item, "span", None) or Span(0, 0) for item in column]
            is_shared = len({self.scanner.text[slice(*span)] for span in spans}) == 1
            if last is not None and not all(_parts_from(last, item) for item in column):
                return True
            if not is_shared or column[0].captures:
                return False
            last = column[0] if column[0].width.fewest != column[0].width.most else None
        return last is not None


def _parts_from(run: Node, item: Node) -> bool:
    """Whether an item is a character that a run of a class does not take."""
    body = run.body if isinstance(run, Repeat) else None
    return isinstance(body, Chars) and isinstance(item, Chars) and not body.chars & item.chars

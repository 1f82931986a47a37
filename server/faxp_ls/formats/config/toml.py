"""TOML. `tomllib` gives no places, so tree-sitter's grammar reads it."""

from collections.abc import Callable
from functools import cache, partial

import tree_sitter_toml
from tree_sitter import Language, Node

from faxp import limits
from faxp.budget import watched
from faxp.errors import LimitError, Span
from faxp_ls.document import quoting
from faxp_ls.document.lines import Lines
from faxp_ls.document.literals import Literal
from faxp_ls.document.quoting import HEX, NEWLINE, Meaning, QuotedStrings, Quoting
from faxp_ls.formats.config.tree import Member, Parsed, Scalar, Table
from faxp_ls.formats.refusals import TOO_DEEP
from faxp_ls.formats.source.syntax import Syntax, operands

_ESCAPES: dict[str, Meaning] = {
    **quoting.controls("befnrt"),
    r'\\([\\"])': quoting.itself,
    rf"\\u({HEX}{{4}})|\\U({HEX}{{8}})": quoting.character,
}
_BASIC = partial(Quoting, spelling=quoting.BACKSLASHED, by_number=quoting.padded_escape)
_CONTROL = r"[\0-\x08\x0b-\x1f\x7f]"
TOML_STRINGS = QuotedStrings(
    "TOML",
    [
        _BASIC(
            f'"""{NEWLINE}?',
            '"""(?!")',
            {**_ESCAPES, rf"\\[ \t]*{NEWLINE}\s*": "", r"\r\n": "\n", r"\\": None},
        ),
        _BASIC('"', '"', {**_ESCAPES, r"[\\\n]": None}),
        Quoting(f"'''{NEWLINE}?", "'''(?!')", {r"\r\n": "\n", _CONTROL: None}),
        Quoting("'", "'", {rf"\n|{_CONTROL}": None}),
    ],
    "'''",
    '"',
)


def parse_toml(lines: Lines) -> Parsed:
    builder = _Builder(Syntax(lines, _language()))
    return Parsed([builder.document()], builder.strings)


class _Builder:
    def __init__(self, syntax: Syntax) -> None:
        self._syntax, self.strings = syntax, list[Span]()
        self._inner: dict[tuple[Table, str], Table] = {}
        self._arrays: set[Table] = set()

    def document(self) -> Table:
        root = Table()
        for node in watched(operands(self._syntax.root)):
            if node.type == "pair":
                self._add(root, node, 0)
            elif node.type in ("table", "table_array_element"):
                header, *pairs = operands(node)
                *path, last = self._names(header)
                table = self._within(self._table_at(root, path), last)
                if node.type == "table_array_element":
                    self._arrays.add(table)
                    table.append(element := Table())
                    table = element
                for pair in pairs:
                    self._add(table, pair, 0)
        return root

    def _names(self, key: Node) -> list[str]:
        names = []
        while key.type == "dotted_key":
            key, last = operands(key)[0], operands(key)[-1]
            names.append(last)
        return [self._syntax.written(each).strip("\"'") for each in (key, *reversed(names))]

    def _within(self, table: Table, name: str) -> Table:
        if (table, name) not in self._inner:
            self._inner[table, name] = Table()
            table.members.append(Member(name, None, self._inner[table, name]))
        return self._inner[table, name]

    def _table_at(self, table: Table, path: list[str]) -> Table:
        """The table at a dotted key. An array of tables stands for its last one."""
        for name in path:
            table = self._within(table, name)
            if table in self._arrays and isinstance(last := table.members[-1].value, Table):
                table = last
        return table

    def _add(self, table: Table, pair: Node, depth: int) -> None:
        if pair.type == "pair" and len(children := operands(pair)) == 2:
            *path, name = self._names(children[0])
            key = Scalar(span := self._syntax.span(children[0]), self._reading(span))
            member = Member(name, key, self._value(children[1], depth))
            self._table_at(table, path).members.append(member)

    def _reading(self, span: Span) -> Callable[[], Literal]:
        return partial(TOML_STRINGS.read, self._syntax.text, *span)

    def _value(self, node: Node, depth: int) -> Scalar | Table | None:
        if depth > limits.MAX_FILE_DEPTH:
            raise LimitError(TOO_DEEP)
        if node.type == "string":
            self.strings.append(span := self._syntax.span(node))
            return Scalar(span, self._reading(span))
        if node.type not in ("array", "inline_table"):
            return None
        table = Table()
        for child in watched(operands(node)):
            if node.type == "array":
                table.append(self._value(child, depth + 1))
            else:
                self._add(table, child, depth + 1)
        return table


@cache
def _language() -> Language:
    return Language(tree_sitter_toml.language())

"""JSON with comments, and JSON5. JavaScript's grammar takes them all."""

from functools import cache, partial

import tree_sitter_javascript
from tree_sitter import Language, Node

from faxp import limits
from faxp.budget import watched
from faxp.errors import LimitError, Span
from faxp_ls.document import quoting
from faxp_ls.document.lines import Lines
from faxp_ls.document.quoting import HEX, NEWLINE, Meaning, QuotedStrings, Quoting
from faxp_ls.formats.config.tree import Member, Parsed, Scalar, Table
from faxp_ls.formats.refusals import TOO_DEEP
from faxp_ls.formats.source.syntax import Syntax, field, operands

_ESCAPES: dict[str, Meaning] = {
    **quoting.controls("bfnrtv"),
    **quoting.SURROGATE_PAIR,
    rf"\\u({HEX}{{4}})|\\x({HEX}{{2}})": quoting.utf16_character,
    rf"\\{NEWLINE}": "",
    r"\\([^\w\s])": quoting.itself,
    r"[\\\n]": None,  # JSON5 drops the backslash of `\d`, and JSON refuses it.
}
_FORMS = [
    Quoting(quote, quote, _ESCAPES, spelling=spelling, by_number=quoting.utf16_escape)
    for quote, spelling in (
        ('"', quoting.BACKSLASHED),
        ("'", quoting.BACKSLASHED | {"'": "\\'", '"': '"'}),
    )
]
JSON_STRINGS = QuotedStrings("JSON", _FORMS, '"')


def parse_json(lines: Lines) -> Parsed:
    syntax, strings = Syntax(lines, _language()), list[Span]()

    def value_of(node: Node | None, depth: int) -> Scalar | Table | None:
        if depth > limits.MAX_FILE_DEPTH:
            raise LimitError(TOO_DEEP)
        if node and node.type == "string":
            strings.append(span := syntax.span(node))
            return Scalar(span, partial(JSON_STRINGS.read, lines.text, *span))
        if not node or node.type not in ("object", "array"):
            return None
        table = Table()
        for child in watched(operands(node)):
            if child.type == "pair" and (key := field(child, "key")):
                name, written = syntax.written(key).strip("\"'"), value_of(key, depth)
                value = value_of(field(child, "value"), depth + 1)
                table.members.append(
                    Member(name, written if isinstance(written, Scalar) else None, value)
                )
            elif node.type == "array":
                table.append(value_of(child, depth + 1))
        return table

    tops = (value_of(node, 0) for each in operands(syntax.root) for node in operands(each))
    return Parsed([top for top in tops if isinstance(top, Table)], strings)


@cache
def _language() -> Language:
    return Language(tree_sitter_javascript.language())

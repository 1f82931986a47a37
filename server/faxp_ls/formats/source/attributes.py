"""The attribute `pattern` of an `<input>`, in HTML and in JSX."""

import html
from html.entities import html5

from tree_sitter import Node

from faxp.errors import Span
from faxp_ls.document.literals import Malformed, StringSyntax
from faxp_ls.document.model import RuleDef
from faxp_ls.document.quoting import Meaning, QuotedStrings, Quoting
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.syntax import Syntax
from faxp_ls.kinds.regex.consumers import ConsumerSpec
from faxp_ls.kinds.regex.kind import REGEX

_EMPTY = (r"\A\Z", "a browser does not hold an empty field to its pattern")
_REFERENCES: dict[str, Meaning] = {
    r"&#\d{1,7};|&#[xX][0-9a-fA-F]{1,6};": html.unescape,
    r"&(\w+;)": lambda name: html5.get(name, "&" + name),
}
_WITHOUT_SEMICOLON: dict[str, Meaning] = {
    r"&#[\dxX]": None,
    r"&(\w++)(?!=)": lambda name: html5.get(name, "&" + name),
    r"\r\n?": "\n",
}


def _strings(escapes: dict[str, Meaning], spelling: dict[str, str]) -> QuotedStrings:
    quoted = [
        Quoting(quote, quote, escapes, spelling={**spelling, quote: reference})
        for quote, reference in (('"', "&quot;"), ("'", "&#39;"))
    ]
    bare = Quoting("", r"\Z", {**escapes, r"""[\s"'=<>`]""": None}, spelling=spelling)
    strings = QuotedStrings("HTML", [*quoted, bare], '"')
    strings.doubles_backslashes = False
    return strings


HTML_STRINGS = _strings(_REFERENCES | _WITHOUT_SEMICOLON, {"&": "&amp;"})
# Svelte takes braces for an expression, also between quotes.
SVELTE_STRINGS = _strings(
    _REFERENCES | _WITHOUT_SEMICOLON | {"[{]": None}, {"&": "&amp;", "{": "&#123;", "}": "&#125;"}
)
JSX_STRINGS = _strings(_REFERENCES | {r"[\r\n]": None}, {"&": "&amp;"})


def attribute_spec(pattern: MappedText) -> ConsumerSpec:
    """A browser compiles the attribute with the flag `v`, and holds the whole value to it."""
    return ConsumerSpec(
        pattern.text, "v", flavor="javascript", mode="fullmatch", undecided=(_EMPTY,)
    )


def attribute_rule(syntax: Syntax, name: Node, value: Node, strings: StringSyntax) -> RuleDef:
    span = Span(syntax.span(name).start, syntax.span(value).end)
    rule = RuleDef(REGEX, "pattern", span, syntax.span(name), used_modes=("fullmatch",))
    try:
        rule.pattern = MappedText.of(strings.read(syntax.text, *syntax.span(value)))
    except Malformed:
        rule.flaw, rule.is_computed = "the attribute's value is not plain text", True
    else:
        rule.spec = attribute_spec(rule.pattern)
    return rule

"""The attribute `pattern` of an `<input>`, in HTML and in JSX."""

import html
import re
from dataclasses import replace
from html.entities import html5

from tree_sitter import Node

from faxp.errors import Span
from faxp_ls.document.literals import Malformed, StringSyntax
from faxp_ls.document.model import RuleDef
from faxp_ls.document.quoting import Meaning, QuotedStrings, Quoting
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.syntax import Syntax
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.tool_spec import Field, ToolSpec

_EMPTY = (r"\A\Z", "a browser does not hold an empty field to its pattern")
_WITHOUT_PATTERN = (
    *("number", "range", "color", "date", "month", "week", "time", "datetime-local"),
    *("hidden", "checkbox", "radio", "file", "submit", "image", "reset", "button"),
)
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


def attribute_spec(pattern: MappedText, tag: Node | None = None) -> ToolSpec:
    """A browser compiles the attribute with the flag `v`, and holds the whole value to it."""
    spec = ToolSpec(pattern.text, "v", flavor="javascript", mode="fullmatch", undecided=(_EMPTY,))
    attributes = _attributes_of(tag)
    kind = attributes.get("type", "text")
    if kind in _WITHOUT_PATTERN:
        why = f"a browser does not apply pattern to an input of the type {kind}"
        return replace(spec, undecided=(("", why),))
    if kind == "email" and attributes.get("multiple", "{false}") != "{false}":
        return replace(spec, field=Field.LIST)
    return replace(spec, field=Field.TRIMMED if kind in ("email", "url") else Field.TEXT)


def _attributes_of(tag: Node | None) -> dict[str, str]:
    """A tag's attributes in lowercase, without their quotes. Of two alike, the first counts."""
    attributes: dict[str, str] = {}
    for child in tag.named_children if tag else ():
        if child.type.endswith("attribute"):
            name, _, value = (child.text or b"").decode(errors="replace").lower().partition("=")
            value = re.sub(r"""^\{?["']|["']\}?$""", "", value.strip())
            attributes.setdefault(name.strip(), value)
    return attributes


def attribute_rule(syntax: Syntax, name: Node, value: Node, strings: StringSyntax) -> RuleDef:
    span = Span(syntax.span(name).start, syntax.span(value).end)
    rule = RuleDef(REGEX, "pattern", span, syntax.span(name), used_modes=("fullmatch",))
    try:
        rule.pattern = MappedText.of(strings.read(syntax.text, *syntax.span(value)))
    except Malformed:
        rule.flaw, rule.is_computed = "the attribute's value is not plain text", True
    else:
        rule.spec = attribute_spec(rule.pattern, name.parent and name.parent.parent)
    return rule

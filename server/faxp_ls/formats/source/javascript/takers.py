"""What takes a string for a pattern in JavaScript: JSX's `pattern`, and a project's functions."""

from collections.abc import Iterator, Mapping

from tree_sitter import Node

from faxp_ls.document.model import RuleDef
from faxp_ls.document.source_map import MappedText
from faxp_ls.document.workspace import PatternFunction
from faxp_ls.formats.source.attributes import JSX_STRINGS, attribute_rule, attribute_spec
from faxp_ls.formats.source.javascript.values import JavaScriptEvaluator
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.sites import Site, rule_name, run_time_flaw
from faxp_ls.formats.source.syntax import field, operands
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.spec import RegexSpec


def attribute_sites(values: JavaScriptEvaluator) -> Iterator[Site]:
    """The `pattern` of each `<input>`."""
    syntax = values.syntax
    for name in syntax.nodes(r"pattern\s*=", "property_identifier"):
        attribute, value = name.parent, name.next_named_sibling
        tag = attribute.parent if attribute and attribute.type == "jsx_attribute" else None
        element = field(tag, "name")
        if not (attribute and value and tag and element and element.text == b"input"):
            continue
        if value.type == "string":
            rule = attribute_rule(syntax, name, value, JSX_STRINGS)
        else:
            rule = _rule(values, attribute, next(iter(operands(value)), value))
            rule.spec = attribute_spec(rule.pattern, tag) if rule.pattern else None
        is_child = tag.parent is not None and tag.parent.type == "jsx_element"
        if is_child and tag.end_point.row == attribute.end_point.row:
            rule.comment = "{/* ", " */}"
        yield Site(attribute, rule, "fullmatch")


def configured_calls(
    values: JavaScriptEvaluator, functions: Mapping[str, PatternFunction]
) -> Iterator[tuple[Node, Node, str]]:
    """Each call of a function that the settings name, with its pattern and its mode."""
    syntax = values.syntax
    for path, (mode, argument) in functions.items():
        for name in syntax.named(path.rpartition(".")[2], "identifier", "property_identifier"):
            callee = name.parent if name.type == "property_identifier" else name
            call = callee.parent if callee else None
            if not (
                callee and call and callee in (field(call, "function"), field(call, "constructor"))
            ):
                continue
            written, given = "." + syntax.written(callee), operands(field(call, "arguments"))
            if not (written.endswith("." + path) or path.endswith(written)):
                continue
            if isinstance(argument, int):
                yield from ((call, each, mode) for each in given[argument : argument + 1])
            else:
                pairs = (pair for each in given if each.type == "object" for pair in operands(each))
                for pair in pairs:
                    key, value = field(pair, "key"), field(pair, "value")
                    if key and value and syntax.written(key).strip("\"'") == argument:
                        yield call, value, mode


def string_site(values: JavaScriptEvaluator, call: Node, given: Node, mode: str) -> Site:
    """The site of a call that takes a string for a pattern."""
    rule = _rule(values, call, given)
    if rule.pattern:
        rule.spec = RegexSpec(rule.pattern.text, flavor="javascript", mode=mode)
    return Site(call, rule, mode)


def _rule(values: JavaScriptEvaluator, node: Node, given: Node) -> RuleDef:
    name, span = rule_name(values.syntax, given)
    rule = RuleDef(REGEX, name, values.syntax.span(node), span)
    try:
        rule.pattern = values.typed(given, MappedText)
    except Unknown as unknown:
        rule.flaw, rule.is_computed = run_time_flaw(values.syntax, unknown), True
    return rule

"""Go: the functions of `regexp`."""

import re

import tree_sitter_go
from tree_sitter import Node

from faxp.memo import cached_property
from faxp_ls.document import quoting
from faxp_ls.document.quoting import HEX, QuotedStrings, Quoting
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.hosts.calls import FIRST, SECOND, Call, Taker
from faxp_ls.formats.source.hosts.host import PERCENT, Host, NotModelled
from faxp_ls.kinds.regex.spec import RegexSpec

_INTERPRETED = Quoting(
    '"',
    '"',
    {
        **quoting.controls("abfnrtv"),
        r'\\([\\"])': quoting.itself,
        rf"\\x({HEX}{{2}})": quoting.ascii_only(quoting.character),
        r"\\([0-7]{3})": quoting.ascii_only(quoting.octal),
        rf"\\u({HEX}{{4}})|\\U({HEX}{{8}})": quoting.character,
        r"[\\\n]": None,
    },
    spelling=quoting.BACKSLASHED,
    by_number=quoting.padded_escape,
)
# The standard package, and those that stand in for it under its name.
_IMPORT = re.compile(r'(?:([\w.]+)[ \t]+)?"(?:[\w.-]+/)*regexp"')
_FINDING = [
    f"Find{every}{text}{groups}{index}"
    for every in ("", "All")
    for text in ("", "String")
    for groups in ("", "Submatch")
    for index in ("", "Index")
]
_REPLACING = ("", "String", "Literal", "LiteralString", "Func", "StringFunc")


class Go(Host):
    grammar = tree_sitter_go.language
    flavor = "go"
    strings = QuotedStrings("Go", [_INTERPRETED, Quoting("`", "`", {r"\r": ""})], '"')
    sign = "regexp"
    literals = ("interpreted_string_literal", "raw_string_literal")
    scopes = (
        *("block", "function_declaration", "method_declaration", "func_literal"),
        *("if_statement", "for_statement", "expression_switch_statement", "type_switch_statement"),
        *("expression_case", "type_case", "default_case", "communication_case"),
    )
    formats = {"fmt.Sprintf": PERCENT}
    query = """
        (call_expression function: (identifier) @function arguments: (_) @arguments) @call
        (call_expression
          function: (selector_expression operand: (_) @receiver field: (_) @function)
          arguments: (_) @arguments) @call
        [(const_spec . name: (identifier) @name value: (expression_list . (_) @value))
         (var_spec . name: (identifier) @name value: (expression_list . (_) @value))
         (short_var_declaration left: (_ . (identifier) @name) right: (_ . (_) @value))]
        [(const_spec name: (identifier) @name) (var_spec name: (identifier) @name value: (_))
         (short_var_declaration left: (_ (identifier) @name))
         (range_clause left: (_ (identifier) @name))
         (parameter_declaration name: (_) @name) (variadic_parameter_declaration name: (_) @name)]
        (var_spec name: (identifier) @declared !value)
        (assignment_statement left: (_ . (identifier) @assigned) "=" right: (_ . (_) @value))
        (assignment_statement left: (_ (identifier) @assigned))
        [(unary_expression "&" (identifier) @changed) (inc_statement (identifier) @changed)
         (dec_statement (identifier) @changed)]
        [(type_switch_statement alias: (_ (identifier) @name))
         (receive_statement left: (_ (identifier) @name))]
    """
    takers = {
        **{f"regexp.{name}": Taker(compiles=True) for name in ("Compile", "MustCompile")},
        **{f"regexp.{name}POSIX": Taker(compiles=True) for name in ("Compile", "MustCompile")},
        **{
            f"regexp.Match{kind}": Taker(string=SECOND, action="test")
            for kind in ("", "String", "Reader")
        },
    }
    methods = {
        **{f"Match{kind}": Taker(string=FIRST, action="test") for kind in ("", "String", "Reader")},
        **dict.fromkeys(_FINDING, Taker(string=FIRST)),
        **{f"ReplaceAll{kind}": Taker(string=FIRST, action="replace") for kind in _REPLACING},
        "Split": Taker(string=FIRST, action="split"),
    }

    def taker(self, call: Call) -> Taker | None:
        is_of_the_package = (call.owner or ".") in self._packages
        return super().taker(call._replace(owner="regexp") if is_of_the_package else call)

    def spec(self, call: Call | None, taker: Taker, given: Node) -> tuple[MappedText, RegexSpec]:
        if call and call.name.endswith("POSIX"):
            raise NotModelled("Go's POSIX syntax is not modelled")
        return super().spec(call, taker, given)

    @cached_property
    def _packages(self) -> set[str]:
        """The names under which the file imports `regexp`."""
        return {found[1] or "regexp" for found in _IMPORT.finditer(self.syntax.text)} - {"import"}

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
from faxp_ls.formats.source.syntax import field
from faxp_ls.kinds.regex.consumers import ConsumerSpec
from faxp_ls.kinds.regex.longest import LongestSpec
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
_LIKE_REGEXP = re.compile(r"(?:[\w.-]+/)*regexp")
# A port of .NET's engine.
_REGEXP2 = re.compile(r"(?:[\w.-]+/)*regexp2(?:/v\d+)?")
_OF_REGEXP2 = dict.fromkeys(("Compile", "MustCompile"), Taker(flags=SECOND, compiles=True))
_RE2 = "2"  # Stands for regexp2's option of that name, which is no flag of a flavor.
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
    members = ("selector_expression",)
    formats = {"fmt.Sprintf": PERCENT}
    # These are regexp2's. The standard package has none.
    flags = {"IgnoreCase": "i", "Multiline": "m", "Singleline": "s", "ExplicitCapture": "n"}
    flags |= {"IgnorePatternWhitespace": "x", "None": "", "Compiled": "", "0": "", "RE2": _RE2}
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
        "FindStringMatch": Taker(string=FIRST),
    }

    def taker(self, call: Call) -> Taker | None:
        package = self._package_of(call)
        if _REGEXP2.fullmatch(package) and call.name in _OF_REGEXP2:
            return super().taker(call._replace(owner="regexp2")) or _OF_REGEXP2[call.name]
        is_of_the_package = _LIKE_REGEXP.fullmatch(package)
        return super().taker(call._replace(owner="regexp") if is_of_the_package else call)

    def spec(self, call: Call | None, taker: Taker, given: Node) -> tuple[MappedText, RegexSpec]:
        if call and call.name.endswith("POSIX"):
            raise NotModelled("Go's POSIX syntax is not modelled")
        pattern, spec = super().spec(call, taker, given)
        if call and _REGEXP2.fullmatch(self._package_of(call)):
            flavor = "go" if _RE2 in spec.flags else "dotnet"
            flags = spec.flags.replace(_RE2, "")
            return pattern, ConsumerSpec(spec.pattern, flags, flavor=flavor, forgiven="")
        if call and taker.compiles and not self._made_longest.isdisjoint((call.node, None)):
            return pattern, LongestSpec(**vars(spec))
        return pattern, spec

    def other_library(self, call: Call) -> str:
        package = self._package_of(call)
        is_known = call.owner == "regexp" or _LIKE_REGEXP.fullmatch(package)
        return package if package != "regexp" and (is_known or _REGEXP2.fullmatch(package)) else ""

    def _package_of(self, call: Call) -> str:
        """The import path of a call's package; empty if it is not one that the file imports."""
        return self._packages.get(call.owner or ".", "")

    @cached_property
    def _packages(self) -> dict[str, str]:
        """The path of each import, by the name that the file gives it."""
        packages = {}
        for node in self.syntax.nodes(r'["`](?=[\w./-]+["`])', *self.literals):
            if node.parent and node.parent.type == "import_spec":
                path, alias = self.syntax.written(node)[1:-1], field(node.parent, "name")
                own = re.sub(r"/v\d+$", "", path).rpartition("/")[2]
                name = self.syntax.written(alias) if alias else own
                if name != "." or "regexp" in path:
                    packages[name] = path
        return packages

    @cached_property
    def _made_longest(self) -> set[Node | None]:
        """The patterns that `Longest` is called on. None stands for one that may be any."""
        calls = (each for each in self.calls.values() if each.name == "Longest")
        regexes = (self.regex(each.receiver) for each in calls if not each.arguments)
        return {each.node if each else None for each in regexes}

"""C#: `Regex`, its source generator, and the attribute `RegularExpression`."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import tree_sitter_c_sharp
from tree_sitter import Node

from faxp import limits
from faxp.budget import UNLIMITED
from faxp.errors import Error
from faxp.memo import cached_property
from faxp.results import Finder
from faxp.settings import Mode
from faxp.text import Text
from faxp_ls.document import quoting
from faxp_ls.document.quoting import HEX, NEWLINE, Meaning, QuotedStrings, Quoting
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.hosts.calls import Argument, Call, Taker, dotted
from faxp_ls.formats.source.hosts.host import BRACES, Host
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.syntax import ancestors, field
from faxp_ls.formats.source.values import Regex
from faxp_ls.kinds.regex.spec import RegexSpec

_ESCAPES: dict[str, Meaning] = {
    **quoting.controls("abefnrtv0"),
    **quoting.SURROGATE_PAIR,
    r"""\\([\\"'])""": quoting.itself,
    rf"\\x({HEX}{{1,4}})|\\u({HEX}{{4}})|\\U({HEX}{{8}})": quoting.utf16_character,
    r"[\\\n]": None,
}
_REGULAR = Quoting('"', '"', _ESCAPES, "(?!)", quoting.BACKSLASHED, quoting.utf16_escape)
_VERBATIM = Quoting('@"', '"', {'""': '"'}, spelling={'"': '""'})
_RAW_LINES = Quoting(
    rf'"{{3,}}[ \t]*{NEWLINE}',
    lambda opener: rf"{NEWLINE}[ \t]*{opener.strip()}",
    dedented=quoting.by_its_closer,
)


def _interpolated(form: Quoting, opener: str) -> Quoting:
    escapes = {**form.escapes, r"\{\{": "{", r"\}\}": "}"}
    spelling = {**form.spelling, "{": "{{", "}": "}}"}
    return replace(
        form, opener=opener, escapes=escapes, spelling=spelling, interpolation=r"\{[^{}]*\}?"
    )


@dataclass(frozen=True)
class _AttributeSpec(RegexSpec):
    """`RegularExpression` asks whether the first match is the whole string."""

    def doubt(self, text: Text) -> str:
        if not text:
            return "the attribute passes an empty string without trying the pattern"
        with suppress(Error):
            whole, steps = self.tree(), UNLIMITED.of_checks(limits.MAX_RESULT_STEPS)
            if whole and Finder(whole, text, steps).first():
                finder = Finder(replace(whole, mode=Mode.SEARCH), text, steps)
                if (first := finder.first()) and (own := finder.group(first, 0)) != text:
                    return f"the attribute refuses it, as it takes only the first match, {own!r}"
        return ""


_PATTERN, _OPTIONS, _INPUT = Argument(0, "pattern"), Argument(1, "options"), Argument(0, "input")
_ACTIONS = dict.fromkeys(("Match", "Matches", "Count", "EnumerateMatches"), "match")
_ACTIONS |= {"IsMatch": "test", "Split": "split", "Replace": "replace"}
_VALIDATED = Taker(_PATTERN, "fullmatch", action="test")
_GENERATORS = ("GeneratedRegex", "GeneratedRegexAttribute")
_NO_TIMEOUT = re.compile(r"-\s*1\b|\bInfinite")
_VALIDATOR_TIMEOUT = re.compile(r"MatchTimeoutInMilliseconds\s*=([^,)]*)")


class CSharp(Host):
    grammar = tree_sitter_c_sharp.language
    flavor = "dotnet"
    strings = QuotedStrings(
        "C#",
        [
            _RAW_LINES,
            Quoting('"{3,}', quoting.itself),
            _REGULAR,
            _VERBATIM,
            _interpolated(_REGULAR, r'\$"(?!"")'),
            _interpolated(_VERBATIM, r'\$@"|@\$"'),
        ],
        '"',
    )
    sign = "Regex|RegularExpression"
    literals = (
        "string_literal",
        "verbatim_string_literal",
        "raw_string_literal",
        "interpolated_string_expression",
    )
    members = ("member_access_expression",)
    scopes = (
        *("block", "method_declaration", "constructor_declaration", "lambda_expression"),
        *("local_function_statement", "foreach_statement", "class_declaration"),
        *("struct_declaration", "record_declaration"),
    )
    passing = ("parenthesized_expression", "arrow_expression_clause")
    formats = dict.fromkeys(("string.Format", "String.Format"), BRACES)
    flags = {"IgnoreCase": "i", "Multiline": "m", "Singleline": "s", "ExplicitCapture": "n"}
    flags |= {"IgnorePatternWhitespace": "x", "None": "", "Compiled": "", "CultureInvariant": ""}
    query = """
        (invocation_expression function: (identifier) @function arguments: (_) @arguments) @call
        (invocation_expression
          function: (member_access_expression expression: _ @receiver name: (_) @function)
          arguments: (_) @arguments) @call
        (object_creation_expression type: (_) @function arguments: (_) @arguments) @call
        (implicit_object_creation_expression (argument_list) @arguments) @call
        (attribute name: (_) @function (attribute_argument_list) @arguments) @call
        (variable_declaration type: (_) @type (variable_declarator name: (_) @name (_) @value))
        (variable_declaration type: (_) @type (variable_declarator name: (_) @declared .))
        (property_declaration type: (_) @type name: (_) @name value: (_) @value)
        [(parameter name: (_) @name) (foreach_statement left: (identifier) @name)
         (implicit_parameter) @name (declaration_expression name: (_) @name)
         (declaration_pattern name: (_) @name)]
        (assignment_expression left: (identifier) @assigned operator: "=" right: (_) @value)
        (assignment_expression
          left: [(identifier) @assigned (member_access_expression name: (_) @field)])
        [(argument ["ref" "out"] (identifier) @changed)
         (postfix_unary_expression (identifier) @changed ["++" "--"])
         (prefix_unary_expression ["++" "--"] (identifier) @changed)
         (property_declaration name: (_) @changed
           accessors: (_ (accessor_declaration ["set" "init"])))]
    """
    takers = {
        **dict.fromkeys(
            (
                "Regex",
                "RegularExpressions.Regex",
                *_GENERATORS,
                *(f"*.{each}" for each in _GENERATORS),
            ),
            Taker(_PATTERN, flags=_OPTIONS, compiles=True),
        ),
        **dict.fromkeys(("RegularExpression", "RegularExpressionAttribute"), _VALIDATED),
        **{
            f"Regex.{name}": Taker(
                Argument(1, "pattern"),
                "search",
                Argument(2 + (name == "Replace"), "options"),
                _INPUT,
                action=action,
            )
            for name, action in _ACTIONS.items()
        },
    }
    methods = {name: Taker(string=_INPUT, action=action) for name, action in _ACTIONS.items()}

    def taker(self, call: Call) -> Taker | None:
        if not call.name:  # As in `Regex a = new("b")`.
            return self.takers["Regex"] if self._target_type(call.node) == "Regex" else None
        # A member may be named as its type is.
        is_a_member = call.owner == "Regex" and len(call.arguments) + len(call.keywords) < 2 + (
            call.name == "Replace"
        )
        return None if is_a_member else super().taker(call)

    def spec(self, call: Call | None, taker: Taker, given: Node) -> tuple[MappedText, RegexSpec]:
        pattern, spec = super().spec(call, taker, given)
        return pattern, _AttributeSpec(**vars(spec)) if taker is _VALIDATED else spec

    def has_timeout(self, call: Call, taker: Taker) -> bool:
        if taker is _VALIDATED:  # It has one of two seconds by default.
            stated = _VALIDATOR_TIMEOUT.search(self.syntax.written(call.node))
            return not (stated and _NO_TIMEOUT.search(stated[1]))
        if not (taker.flags and taker.flags.position):
            return False
        keyword = "matchTimeoutMilliseconds" if call.name in _GENERATORS else "matchTimeout"
        given = call.argument(Argument(taker.flags.position + 1, keyword))
        with suppress(Unknown):
            if given and isinstance(self.value(given), MappedText):
                given = None  # The generator takes a culture's name in the same place.
        if given is None:
            return self._has_default_timeout
        with suppress(Unknown):
            bound = self.names.resolve(given) if given.type == "identifier" else None
            given = bound if isinstance(bound, Node) else given
        return not _NO_TIMEOUT.search(self.syntax.written(given))

    @cached_property
    def _has_default_timeout(self) -> bool:
        return '"REGEX_DEFAULT_MATCH_TIMEOUT"' in self.syntax.text

    def compute(self, node: Node) -> object:
        """A method or a property with `[GeneratedRegex]` gives the regex of that attribute."""
        call = self.calls.get(node)
        is_a_name = node.type in (*self.identifiers, *self.members)
        if self._generated and (is_a_name or (call and node.type == "invocation_expression")):
            path = call.path if call else dotted(self.syntax.written(node))
            owner, _, name = path.rpartition(".")
            is_hidden = not owner and self.names.visible(node, name)
            if not (is_hidden or (call and call.arguments)):
                owners = self._classes_around(node) if owner in ("", "this") else [owner]
                for each in owners:
                    if attribute := self._generated.get((each, name)):
                        return Regex(attribute, self)
        return super().compute(node)

    @cached_property
    def _generated(self) -> dict[tuple[str, str], Node]:
        """The attribute of each generated regex, by the names of its class and its member."""
        found = {}
        for call in self.calls.values():
            member = call.node.parent.parent if call.node.parent else None
            if call.name in _GENERATORS and (name := field(member, "name")):
                owner = next(self._classes_around(call.node), "")
                found[owner, self.syntax.written(name)] = call.node
        return found

    def _classes_around(self, node: Node) -> Iterator[str]:
        """The names of the types that a node stands in, from the inside out."""
        for scope in self.names.scopes(node):
            if scope.type.startswith(("class", "struct", "record")) and (
                name := field(scope, "name")
            ):
                yield self.syntax.written(name)

    def text_of(self, value: object, node: Node) -> MappedText:
        """A `Regex` in a string stands for its pattern."""
        made = self.calls.get(value.node) if isinstance(value, Regex) else None
        given = made.argument(_PATTERN) if made else None
        return self.typed(given, MappedText) if given else super().text_of(value, node)

    def _target_type(self, made: Node) -> str:
        """The type that a `new(…)` makes, as its declaration or its collection says."""
        is_member = False
        for holder in ancestors(made):
            if holder.type in ("argument", "lambda_expression"):
                break
            is_member |= holder.type in ("initializer_expression", "collection_expression")
            left = field(holder, "left") if holder.type == "assignment_expression" else None
            left = None if left and left.type == "element_binding_expression" else left
            typed = field(holder, "type") or field(holder, "returns")
            if left or typed:
                written = (
                    self.names.declared_type(left) if left else self.syntax.written(typed or made)
                )
                element = (
                    re.fullmatch(r"\w+<(?:\w+, *)?([\w.]+)>|([\w.]+)\[\]", written)
                    if is_member
                    else None
                )
                written = (
                    element[element.lastindex or 0] if element else "" if is_member else written
                )
                return written.rpartition(".")[2].removesuffix("?")
        return ""

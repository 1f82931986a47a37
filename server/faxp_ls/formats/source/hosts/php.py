"""PHP: the `preg_` functions, with any delimiter and its modifiers."""

from dataclasses import replace

import tree_sitter_php
from tree_sitter import Node

from faxp_ls.document import quoting
from faxp_ls.document.quoting import HEX, NEWLINE, Meaning, QuotedStrings, Quoting
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.hosts.calls import Argument, Call, Taker, taker_in
from faxp_ls.formats.source.hosts.host import PERCENT, Host, NotModelled
from faxp_ls.formats.source.hosts.php_delimiters import read_pattern
from faxp_ls.formats.source.syntax import operands
from faxp_ls.kinds.regex.refused import RefusedSpec
from faxp_ls.kinds.regex.spec import RegexSpec


def _end_of_the_lines(opener: str) -> str:
    return rf"{NEWLINE}[ \t]*{opener.strip().strip('<').strip().strip(_QUOTES)}\b"


_QUOTES = "\"'"
_ESCAPES: dict[str, Meaning] = {
    **quoting.controls("efnrtv"),
    r"\\([\\$])": quoting.itself,
    r"\\([0-7]{1,3})": quoting.ascii_only(quoting.octal),
    rf"\\x({HEX}{{1,2}})": quoting.ascii_only(quoting.character),
    rf"\\u\{{({HEX}{{1,6}})\}}": quoting.character,
    r"\\\{": quoting.itself,
}
_INTERPOLATION = r"\{\$[^{}]*\}?|\$\{|\$[^\W\d]\w*(?:\[|->[^\W\d])?"
_DOUBLE = Quoting(
    '"',
    '"',
    {**_ESCAPES, r'\\"': '"'},
    _INTERPOLATION,
    {**quoting.BACKSLASHED, "$": "\\$"},
    quoting.braced_escape,
)
_SINGLE = Quoting("'", "'", {r"\\([\\'])": quoting.itself}, spelling={"'": "\\'"})
_NOWDOC = Quoting(rf"<<<[ \t]*'\w+'{NEWLINE}", _end_of_the_lines, dedented=quoting.by_its_closer)
_HEREDOC = replace(
    _NOWDOC, opener=rf'<<<[ \t]*"?\w+"?{NEWLINE}', escapes=_ESCAPES, interpolation=_INTERPOLATION
)

_PATTERN = Argument(0, "pattern")
_MATCHING = Taker(_PATTERN, string=Argument(1, "subject"))
_REPLACING = Taker(_PATTERN, string=Argument(2, "subject"), action="replace")
_SPLITTING = _MATCHING._replace(action="split")
# Those of the package composer/pcre, on its class `Preg`.
_WRAPPED = [
    f"{start}{every}{end}"
    for start in ("match", "isMatch")
    for every in ("", "All")
    for end in ("", "StrictGroups", "WithOffsets")
]


class Php(Host):
    grammar = tree_sitter_php.language_php
    flavor = "pcre"
    strings = QuotedStrings("PHP", [_SINGLE, _DOUBLE, _NOWDOC, _HEREDOC], '"')
    sign = "(?i:preg)"
    comment_markers = r"//|/\*|#"
    literals = ("string", "encapsed_string", "nowdoc", "heredoc")
    identifiers = ("name", "variable_name")
    members = ("class_constant_access_expression", "scoped_property_access_expression")
    scopes = (
        *("function_definition", "method_declaration", "anonymous_function", "class_declaration"),
        *("trait_declaration", "interface_declaration", "enum_declaration"),
    )
    concatenation = "."
    formats = {"sprintf": PERCENT}
    local_names = r"\$\w+"
    query = """
        (function_call_expression function: (_) @function arguments: (_) @arguments) @call
        (scoped_call_expression scope: (_) @receiver name: (_) @function
          arguments: (_) @arguments) @call
        (member_call_expression object: (_) @receiver name: (_) @function
          arguments: (_) @arguments) @call
        [(const_element (name) @name (_) @value .)
         (property_element name: (_) @name default_value: (_) @value)
         (assignment_expression left: (variable_name) @name right: (_) @value)]
        [(augmented_assignment_expression left: (variable_name) @name)
         (simple_parameter name: (_) @name)
         (foreach_statement (_) (variable_name) @name) (pair (variable_name) @name)
         (list_literal (variable_name) @name) (by_ref (variable_name) @name)
         (anonymous_function_use_clause (variable_name) @name) (global_declaration (_) @name)]
        (assignment_expression left: (scoped_property_access_expression name: (_) @field))
        [(assignment_expression left: (subscript_expression . (variable_name) @changed))
         (update_expression (variable_name) @changed)]
        (function_call_expression function: (name) @define (#eq? @define "define")
          arguments: (_ . (argument (_ . (string_content) @name .)) . (argument (_) @value .)))
    """
    takers = {
        **dict.fromkeys(
            ("preg_match", "preg_match_all", *(f"Preg.{n}" for n in _WRAPPED)), _MATCHING
        ),
        **dict.fromkeys(("preg_grep", "Preg.grep"), Taker(_PATTERN, action="test")),
        **dict.fromkeys(("preg_split", "Preg.split", "Preg.splitWithOffsets"), _SPLITTING),
        **dict.fromkeys(("preg_replace", "preg_filter", "preg_replace_callback"), _REPLACING),
        **{f"Preg.replace{end}": _REPLACING for end in ("", "Callback", "CallbackStrictGroups")},
        **dict.fromkeys(
            ("preg_replace_callback_array", "Preg.replaceCallbackArray"),
            Taker(_PATTERN, action="replace"),
        ),
    }

    def taker(self, call: Call) -> Taker | None:
        taker = super().taker(call)
        only_tests = (
            call.name in ("preg_match", "isMatch")
            and len(call.arguments) == 2
            and not call.keywords
        )
        return taker._replace(action="test") if taker and only_tests else taker

    def patterns_in(self, call: Call, taker: Taker) -> list[Node]:
        given = super().patterns_in(call, taker)
        if not (given and given[0].type == "array_creation_expression"):
            return given
        side = 0 if call.name.lower().endswith("array") else -1
        return [operands(each)[side] for each in operands(given[0]) if operands(each)]

    def spec(self, call: Call | None, taker: Taker, given: Node) -> tuple[MappedText, RegexSpec]:
        pattern, spec = read_pattern(self.typed(given, MappedText), self.oldest_version)
        if isinstance(spec, RefusedSpec):
            # A function of the project's own may add the delimiters, and an empty constant is
            # usually a default that a subclass replaces.
            is_php = call is not None and taker_in(self.takers, call.path) is not None
            if not is_php or not (pattern.text or given.type in self.literals):
                raise NotModelled(spec.message)
        return pattern, replace(spec, mode=taker.mode)

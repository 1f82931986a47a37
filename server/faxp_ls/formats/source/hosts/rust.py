"""Rust: the `regex` crate's `Regex` and its builder, inside macros too."""

import re
from dataclasses import replace

import tree_sitter_rust
from tree_sitter import Node

from faxp.memo import cached_property
from faxp_ls.document import quoting
from faxp_ls.document.quoting import HEX, NEWLINE, QuotedStrings, Quoting
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.hosts.calls import FIRST, Call, Taker
from faxp_ls.formats.source.hosts.host import BRACES, Host, NotModelled
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.syntax import field, operands
from faxp_ls.kinds.regex.spec import RegexSpec

_STRING = Quoting(
    '"',
    '"',
    {
        **quoting.controls("nrt0"),
        r"""\\([\\"'])""": quoting.itself,
        rf"\\x({HEX}{{2}})": quoting.ascii_only(quoting.character),
        rf"\\u\{{({HEX}[0-9a-fA-F_]{{0,11}})\}}": lambda n: quoting.character(n.replace("_", "")),
        rf"\\{NEWLINE}[ \t\r\n]*": "",
        r"\r\n": "\n",
        r"\\": None,
    },
    spelling=quoting.BACKSLASHED,
    by_number=quoting.braced_escape,
)
_RAW = Quoting('r#*"', lambda opener: '"' + opener[1:-1], {r"\r\n": "\n"})
_OPTIONS = {"case_insensitive": "i", "multi_line": "m", "dot_matches_new_line": "s"}
_OPTIONS |= {"swap_greed": "U", "ignore_whitespace": "x", "crlf": "R"}
_LIMITS = ("size_limit", "dfa_size_limit", "nest_limit")
_OTHER_CRATES = re.compile(r"\b(?:fancy_regex|onig|pcre2|regex_lite|regress)\b|regex::bytes\b")
_ACTIONS = {"is_match": "test", "split": "split", "splitn": "split"}
_ACTIONS |= dict.fromkeys(("replace", "replace_all", "replacen"), "replace")
_ACTIONS |= dict.fromkeys(("find", "find_iter", "captures", "captures_iter"), "match")


class Rust(Host):
    grammar = tree_sitter_rust.language
    flavor = "rust"
    strings = QuotedStrings("Rust", [_STRING, _RAW], '"')
    sign = r"Regex|regex!"
    literals = ("string_literal", "raw_string_literal")
    members = ("scoped_identifier",)
    scopes = (
        "block",
        "match_arm",
        "for_expression",
        "function_item",
        "closure_expression",
        "impl_item",
        "mod_item",
    )
    passing = (
        "parenthesized_expression",
        "reference_expression",
        "try_expression",
        "closure_expression",
        "block",
    )
    passing_calls = (
        *("unwrap", "expect", "as_str", "to_string", "to_owned", "build", *_OPTIONS, *_LIMITS),
        *("Lazy.new", "LazyLock.new", "LazyCell.new", "String.from"),
    )
    formats = {"format": BRACES}
    # The grammar does not parse what a macro is given. Without its `!` that is a call or a block.
    idle = (
        r"(?<=\bformat)!|(?<=\bconcat)!|(?<=\bregex)!|(?<=\bstatic )ref\b"
        r"|(?<=\w)!(?=\([^;]{0,2000}?Regex(?:Builder)?::new)"
        r"|\b(?:\w+::)*+(?!macro_rules)\w++!(?=\s*+[\[{][^}]{0,9999}?Regex(?:Builder)?::new)"
    )
    query = """
        (call_expression function: [(identifier) (scoped_identifier)] @function
          arguments: (_) @arguments) @call
        (call_expression function: (field_expression value: (_) @receiver field: (_) @function)
          arguments: (_) @arguments) @call
        [(const_item name: (_) @name value: (_) @value)
         (static_item name: (_) @name value: (_) @value)
         (let_declaration . pattern: (identifier) @name value: (_) @value)]
        [(let_declaration pattern: (identifier) @name) (parameter pattern: (identifier) @name)
         (for_expression pattern: (identifier) @name) (closure_parameters (identifier) @name)
         (tuple_pattern (identifier) @name) (tuple_struct_pattern type: (_) (identifier) @name)
         (reference_pattern (identifier) @name) (field_pattern name: (_) @name)
         (match_pattern (identifier) @name)]
        (assignment_expression left: (identifier) @assigned)
    """
    takers = dict.fromkeys(
        ("Regex.new", "RegexBuilder.new", "RegexSet.new", "regex"), Taker(compiles=True)
    )
    methods = {name: Taker(string=FIRST, action=action) for name, action in _ACTIONS.items()}

    def taker(self, call: Call) -> Taker | None:
        is_a_macro = self.syntax.written(call.node).startswith("regex!")
        return None if call.path == "regex" and not is_a_macro else super().taker(call)

    def patterns_in(self, call: Call, taker: Taker) -> list[Node]:
        given = super().patterns_in(call, taker)
        while len(given) == 1 and given[0].type in ("reference_expression", "array_expression"):
            given = operands(given[0])
        return given

    def spec(self, call: Call | None, taker: Taker, given: Node) -> tuple[MappedText, RegexSpec]:
        if other := self._other_crate:
            raise NotModelled(f"the file uses {other[0]}, which is not modelled")
        pattern, spec = super().spec(call, taker, given)
        is_built = call and call.owner.endswith("RegexBuilder")
        return pattern, replace(spec, flags=self._options(call)) if call and is_built else spec

    def of_call(self, call: Call) -> object:
        if call.path == "concat":
            return self.joined(list(map(self.as_text, call.arguments)), call.node)
        if call.name == "get_or_init" and call.arguments:
            return self.value(call.arguments[0])
        named = [each for each in call.arguments if each.type == "assignment_expression"]
        keywords = {self.syntax.written(operands(each)[0]): operands(each)[-1] for each in named}
        owner = call.owner.rpartition(".")[2]
        return super().of_call(call._replace(keywords=keywords, owner=owner))

    @cached_property
    def _other_crate(self) -> re.Match[str] | None:
        return _OTHER_CRATES.search(self.syntax.text)

    def _options(self, builder: Call) -> str:
        """The flags that the calls between a builder and its `build` set."""
        flags, call = dict[str, bool](), builder
        while call.name != "build":
            member = call.node.parent
            following = self.calls.get(member.parent) if member and member.parent else None
            if following is None or field(member, "value") != call.node:
                raise NotModelled("the builder's options are set in another statement")
            call, given = following, "".join(map(self.syntax.written, following.arguments))
            if call.name in _OPTIONS and given in ("true", "false"):
                flags[_OPTIONS[call.name]] = given == "true"
            elif call.name not in ("build", *_LIMITS) and (call.name, given) != ("unicode", "true"):
                raise Unknown(next(iter(call.arguments), call.node))
        return "".join(letter for letter, is_on in flags.items() if is_on)

"""Rust: the `regex` crate's `Regex` and its builder, and the macros of `lazy_regex`."""

import re
from dataclasses import replace

import tree_sitter_rust
from tree_sitter import Node

from faxp.memo import cached_property
from faxp_ls.document import quoting
from faxp_ls.document.quoting import HEX, NEWLINE, QuotedStrings, Quoting
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.hosts.calls import FIRST, SECOND, Call, Taker, dotted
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
# Each of these also has a twin for bytes, with the prefix `bytes_`.
_MACROS = {
    **dict.fromkeys(("regex", "lazy_regex"), Taker(compiles=True)),
    **{
        f"regex_{name}": Taker(string=SECOND, action=_ACTIONS.get(name, "match"))
        for name in (
            "is_match",
            "find",
            "captures",
            "captures_iter",
            "replace",
            "replace_all",
            "if",
        )
    },
    **dict.fromkeys(("regex_remove", "regex_remove_all"), Taker(action="replace")),
}
_MACRO_CALL = re.compile(r"[\w:]+!")
_SUFFIX = re.compile(r"\w*")
_MAKES_A_REGEX = r"(?:Regex(?:Builder)?::new|regex\w{0,20}!)"
_LONGEST_PATH = 20
_BYTES = "regex::bytes is not modelled"
_OWN_CRATES = ("regex", "lazy_regex", "crate", "self", "super")


class Rust(Host):
    grammar = tree_sitter_rust.language
    flavor = "rust"
    strings = QuotedStrings("Rust", [_STRING, _RAW], '"')
    sign = r"Regex|regex\w*!"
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
        r"(?<=\bformat)!|(?<=\bconcat)!|(?<=\bstatic )ref\b"
        rf"|!(?=\s*\()(?:{'|'.join(f'(?<={name}!)' for name in _MACROS)})"
        rf"|(?<=\w)!(?=\([^;]{{0,2000}}?{_MAKES_A_REGEX})"
        rf"|\b(?:\w+::)*+(?!macro_rules)\w++!(?=\s*+[\[{{][^}}]{{0,9999}}?{_MAKES_A_REGEX})"
        # The flags after a macro's string. Within a string this is harmless: its text is read.
        r'|(?<=["#])[imsxUB]{1,6}(?=\s*[,)])'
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
    takers = dict.fromkeys(("Regex.new", "RegexBuilder.new", "RegexSet.new"), Taker(compiles=True))
    methods = {name: Taker(string=FIRST, action=action) for name, action in _ACTIONS.items()}

    def taker(self, call: Call) -> Taker | None:
        macro = _MACROS.get(call.name.removeprefix("bytes_")) if self._is_a_macro(call) else None
        return super().taker(call) or macro

    def _is_a_macro(self, call: Call) -> bool:
        start = self.syntax.span(call.node).start
        return not call.receiver and bool(_MACRO_CALL.match(self.syntax.text, start))

    def patterns_in(self, call: Call, taker: Taker) -> list[Node]:
        given = super().patterns_in(call, taker)
        while len(given) == 1 and given[0].type in ("reference_expression", "array_expression"):
            given = operands(given[0])
        return given

    def spec(self, call: Call | None, taker: Taker, given: Node) -> tuple[MappedText, RegexSpec]:
        if other := self._other_crate:
            raise NotModelled(f"the file uses {other[0]}, which is not modelled")
        if call and (call.name.startswith("bytes_regex") or "bytes" in self._path_of(call)):
            raise NotModelled(_BYTES)
        pattern, spec = super().spec(call, taker, given)
        if call and self._is_a_macro(call) and given.type in self.literals:
            return pattern, replace(spec, flags=self._suffix_of(given))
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

    def other_library(self, call: Call) -> str:
        path = self._path_of(call) if call.name == "new" else []
        return path[0] if path[1:] and path[0] not in _OWN_CRATES else ""

    def _suffix_of(self, literal: Node) -> str:
        """The flags after a macro's string, as in `regex!("a"i)`."""
        found = _SUFFIX.match(self.syntax.text, self.syntax.span(literal).end)
        letters = found[0] if found else ""
        if "B" in letters:
            raise NotModelled(_BYTES)
        return "".join(dict.fromkeys(letters))

    def _path_of(self, call: Call) -> list[str]:
        """The whole path of the type that a call names, as the `use` around it gives that."""
        first, *rest = call.owner.split(".")
        for scope in self.names.scopes(call.node):
            imports = self._imports.get(scope, {})
            if first in imports:
                return [*imports[first], *rest]
            if first.startswith("Regex") and "bytes" in imports.get("*", ()):
                return [*imports["*"], first]
        return [first, *rest]

    @cached_property
    def _imports(self) -> dict[Node, dict[str, list[str]]]:
        """For each scope, the path of each name that a `use` brings in."""
        found: dict[Node, dict[str, list[str]]] = {}
        for keyword in re.finditer(r"\buse\b", self.syntax.text):
            node = self.syntax.at(keyword.start())
            if not node or node.type != "use_declaration":
                continue
            imports = found.setdefault(next(self.names.scopes(node)), {})
            pending = [(list[str](), field(node, "argument") or node)]
            while pending:
                prefix, tree = pending.pop()
                is_a_list = tree.type in ("use_list", "scoped_use_list")
                own = field(tree, "path") if is_a_list or tree.type == "use_as_clause" else tree
                parts = dotted(self.syntax.written(own)).split(".") if own else []
                path = [each for each in (*prefix, *parts)[:_LONGEST_PATH] if each != "self"]
                if is_a_list:
                    pending += ((path, each) for each in operands(field(tree, "list") or tree))
                elif alias := field(tree, "alias"):
                    imports[self.syntax.written(alias)] = path
                elif path and (path[-1] != "*" or path[:2] == ["regex", "bytes"]):
                    imports[path[-1]] = path
        return found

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

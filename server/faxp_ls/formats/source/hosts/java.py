"""Java: `Pattern`, the methods of `String` that take a regex, and Bean Validation's `@Pattern`."""

import re
from dataclasses import replace

import tree_sitter_java
from tree_sitter import Node

from faxp.memo import cached_property
from faxp_ls.document import quoting
from faxp_ls.document.literals import LiteralPart
from faxp_ls.document.quoting import HEX, NEWLINE, Meaning, QuotedStrings, Quoting
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.hosts.calls import FIRST, SECOND, Argument, Call, Taker
from faxp_ls.formats.source.hosts.host import PERCENT, Host
from faxp_ls.kinds.regex.consumers import ConsumerSpec
from faxp_ls.kinds.regex.spec import RegexSpec


def _unicode_escape(digits: str) -> str | None:
    """The compiler reads these before the string, so one for a quote or a backslash is syntax."""
    return None if (char := chr(int(digits, 16))) in '\\"\r\n' else char


def _text_block(lines: list[list[LiteralPart]], _: str) -> list[LiteralPart]:
    """A text block's lines without their common indentation, or any spaces at their ends."""
    told = [line for line in lines[:-1] if "".join(part.written for part in line).strip()]
    width = min(map(quoting.indentation, [*told, lines[-1]]))
    parts: list[LiteralPart] = []
    for line in lines:
        own = quoting.without_indentation(line, width)
        end = len(own) - (line is not lines[-1] and own[-1].value == "\n")
        start = end - quoting.indentation(own[:end][::-1])
        parts += (p._replace(value="") if start <= at < end else p for at, p in enumerate(own))
    return parts


_ESCAPES: dict[str, Meaning] = {
    **quoting.controls("bfnrt"),
    **quoting.SURROGATE_PAIR,
    r"\\s": " ",
    r"""\\([\\"'])""": quoting.itself,
    r"\\([0-3][0-7]{2}|[0-7]{1,2})": quoting.octal,
    rf"\\u+({HEX}{{4}})": _unicode_escape,
}
_STRING = Quoting(
    '"', '"', {**_ESCAPES, r"[\\\n]": None}, "(?!)", quoting.BACKSLASHED, quoting.utf16_escape
)
_TEXT_BLOCK = replace(
    _STRING,
    opener=rf'"""[ \t\f]*{NEWLINE}',
    closer='"""',
    escapes={**_ESCAPES, rf"\\{NEWLINE}": "", r"\r\n": "\n", r"\\": None},
    dedented=_text_block,
)
_OF_A_STRING = {
    "*.matches": Taker(mode="fullmatch", action="test"),
    "*.split": Taker(action="split"),
    "*.replaceAll": Taker(action="replace"),
    "*.replaceFirst": Taker(action="replace"),
}
_ARGUMENT_COUNTS = {"matches": (1,), "split": (1, 2), "replaceAll": (2,), "replaceFirst": (2,)}
_NO_STRING = re.compile(
    r"(?:.*\.)?[A-Z]\w*[a-z]\w*|(?i:.*(?:splitter|matcher|pattern|regex)\w*(?:\(\))?)|.*Splitter\..*",
    re.S,
)
_PLAIN_LOCALES = ("Locale.ROOT", "Locale.US", "Locale.ENGLISH")  # Their digits are ASCII.
_STANDARD, _RE2J = "java.util.regex", "com.google.re2j"
_STRING_TYPES = ("String", "java.lang.String")


class Java(Host):
    grammar = tree_sitter_java.language
    flavor = "java"
    strings = QuotedStrings("Java", [_TEXT_BLOCK, _STRING], '"')
    sign = r"Pattern|\.\s*(?:matches|split|replaceAll|replaceFirst)\s*\("
    literals = ("string_literal",)
    members = ("field_access",)
    scopes = (
        *("block", "constructor_body", "method_declaration", "constructor_declaration"),
        *("lambda_expression", "enhanced_for_statement", "catch_clause", "class_declaration"),
        *("interface_declaration", "enum_declaration", "record_declaration"),
    )
    passing = ("parenthesized_expression", "element_value_array_initializer")
    passing_calls = ("matcher",)
    formats = {"String.format": PERCENT}
    needs_a_use = has_utf16_strings = True
    flags = {"CASE_INSENSITIVE": "i", "MULTILINE": "m", "DOTALL": "s", "UNICODE_CASE": "u", "0": ""}
    flags |= {"COMMENTS": "x", "UNIX_LINES": "d", "UNICODE_CHARACTER_CLASS": "U"}
    query = """
        (method_invocation object: (_)? @receiver name: (_) @function
          arguments: (_) @arguments) @call
        (object_creation_expression type: (_) @function arguments: (_) @arguments) @call
        (annotation name: (_) @function arguments: (_) @arguments) @call
        (_ type: (_) @type declarator: (variable_declarator name: (_) @name value: (_) @value))
        (_ type: (_) @type declarator: (variable_declarator name: (_) @declared !value))
        [(formal_parameter type: (_) @type name: (_) @name)
         (enhanced_for_statement type: (_) @type name: (_) @name)
         (instanceof_expression name: (_) @name) (catch_formal_parameter name: (_) @name)
         (spread_parameter (variable_declarator name: (_) @name))
         (lambda_expression parameters: (identifier) @name) (inferred_parameters (_) @name)]
        (assignment_expression left: (identifier) @assigned operator: "=" right: (_) @value)
        (assignment_expression left: (field_access object: (this) field: (_) @field)
          operator: "=" right: (_) @value)
        (assignment_expression left: [(identifier) @assigned (field_access field: (_) @field)])
        (update_expression (identifier) @changed)
    """
    takers = {
        "Pattern.compile": Taker(flags=SECOND, compiles=True),
        "Pattern.matches": Taker(mode="fullmatch", string=SECOND, action="test"),
        **dict.fromkeys(
            ("Pattern", "constraints.Pattern"),
            Taker(Argument(None, "regexp"), "fullmatch", Argument(None, "flags"), action="test"),
        ),
        **_OF_A_STRING,
    }
    methods = {
        "matches": Taker(mode="fullmatch", string=FIRST),
        "lookingAt": Taker(mode="match", string=FIRST),
        "find": Taker(string=FIRST),
        "results": Taker(),
        "asPredicate": Taker(action="test"),
        "asMatchPredicate": Taker(mode="fullmatch", action="test"),
        **dict.fromkeys(("replaceAll", "replaceFirst"), Taker(action="replace")),
        **dict.fromkeys(("split", "splitAsStream"), Taker(string=FIRST, action="split")),
    }

    def taker(self, call: Call) -> Taker | None:
        is_imported = call.path == "compile" and "compile" in self._imports
        taker = super().taker(call._replace(owner="Pattern") if is_imported else call)
        if taker is not _OF_A_STRING.get(f"*.{call.name}") or not (taker and call.receiver):
            return taker
        declared = self.names.declared_type(call.receiver)
        is_other = declared not in (*_STRING_TYPES, "var", "") or bool(self.regex(call.receiver))
        is_other |= not declared and bool(_NO_STRING.fullmatch(call.owner))
        return None if is_other or len(call.arguments) not in _ARGUMENT_COUNTS[call.name] else taker

    def spec(self, call: Call | None, taker: Taker, given: Node) -> tuple[MappedText, RegexSpec]:
        pattern, spec = super().spec(call, taker, given)
        if call and self.other_library(call) == _RE2J:
            return pattern, ConsumerSpec(
                spec.pattern, spec.flags, flavor="re2", mode=spec.mode, forgiven=""
            )
        return pattern, spec

    def of_call(self, call: Call) -> object:
        arguments = call.arguments
        if call.name == "formatted" and call.receiver:
            arguments = [call.receiver, *arguments]
            call = call._replace(owner="String", name="format", receiver=None)
        elif call.path == "String.format" and arguments[1:]:
            has_a_locale = self.syntax.written(arguments[0]) in _PLAIN_LOCALES
            arguments = arguments[1:] if has_a_locale else arguments
        return super().of_call(call._replace(arguments=arguments))

    def other_library(self, call: Call) -> str:
        qualifier, _, owner = call.owner.rpartition(".")
        if call.path == "compile":
            package = self._imports.get("compile", "")
        elif owner == "Pattern":
            package = qualifier or self._imports.get("Pattern", "")
        else:
            return ""
        return "" if package == _STANDARD or package.endswith(".constraints") else package

    @cached_property
    def _imports(self) -> dict[str, str]:
        """The packages that the names `Pattern` and `compile` are imported from."""
        packages: dict[str, str] = {}
        for node in self.syntax.nodes(r"\bimport\b", "import_declaration"):
            path = re.sub(r"^import\s+(?:static\s)?|[\s;]", "", self.syntax.written(node))
            if path.endswith(".Pattern"):
                packages["Pattern"] = path.removesuffix(".Pattern")
            elif path == f"{_RE2J}.*":
                packages.setdefault("Pattern", _RE2J)
            elif path.endswith((".Pattern.compile", "regex.Pattern.*", "re2j.Pattern.*")):
                packages["compile"] = path.rpartition(".Pattern.")[0]
        return packages

    def may_be_another_function(self, call: Call) -> bool:
        is_of_a_string = (
            call.receiver and f"*.{call.name}" in _OF_A_STRING and call.owner != "Pattern"
        )
        return bool(
            call.receiver
            and is_of_a_string
            and self.names.declared_type(call.receiver) not in _STRING_TYPES
        )

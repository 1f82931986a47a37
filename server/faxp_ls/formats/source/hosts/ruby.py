"""Ruby: regex literals and `Regexp.new`."""

import re
from dataclasses import replace

import tree_sitter_ruby
from tree_sitter import Node

from faxp.memo import cached_property
from faxp_ls.document import quoting
from faxp_ls.document.literals import Malformed
from faxp_ls.document.quoting import HEX, NEWLINE, PARTNERS, Meaning, QuotedStrings, Quoting
from faxp_ls.document.source_map import MappedText
from faxp_ls.formats.source.hosts.calls import FIRST, SECOND, Call, Taker
from faxp_ls.formats.source.hosts.host import Host, NotModelled
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.syntax import ancestors, field, operands
from faxp_ls.formats.source.values import Regex
from faxp_ls.kinds.regex.spec import RegexSpec


def _partner(opener: str) -> str:
    return re.escape(PARTNERS.get(opener[-1], opener[-1]))


_LETTER = r"[A-Za-z_\x80-\U0010ffff]"
_NAME = rf"{_LETTER}(?:{_LETTER}|[0-9])*"
# Besides names, there are the special variables such as `$1`, `$!` and `$-w`.
_VARIABLE = rf"""(?:@@?|\$){_NAME}|\$(?:[0-9]+|-{_LETTER}|[~*$?!@/\\;,.=:<>"&`'+])"""
_INTERPOLATION = rf"#\{{[^{{}}]*\}}?|#(?:{_VARIABLE})"
_LINES: dict[str, Meaning] = {rf"\\{NEWLINE}": "", r"\r\n": "\n"}
_DOUBLE = Quoting(
    r'"|%Q?[^\w\s]',
    _partner,
    {
        **_LINES,
        **quoting.controls("abefnrtv"),
        r"\\s": " ",
        r"\\([0-7]{1,3})": quoting.ascii_only(quoting.octal),
        rf"\\x({HEX}{{1,2}})": quoting.ascii_only(quoting.character),
        rf"\\u({HEX}{{4}})|\\u\{{({HEX}{{1,6}})\}}": quoting.character,
        r"\\[cCMxu]": None,
        r"\\(.)": quoting.itself,
    },
    _INTERPOLATION,
    {**quoting.BACKSLASHED, "#": "\\#"},
    quoting.braced_escape,
    nests=True,
)
_SINGLE = Quoting("'", "'", {r"\\([\\'])": quoting.itself, r"\r\n": "\n"}, spelling={"'": "\\'"})
_PERCENT = [
    Quoting(
        f"%q{re.escape(opener)}",
        _partner,
        {rf"\\([\\{re.escape(opener + PARTNERS.get(opener, ''))}])": quoting.itself},
        nests=True,
    )
    for opener in "([{<|!/"
]
_REGEX = Quoting(
    r"/|%r[^\w\s]", _partner, {**_LINES, r"\\.": quoting.itself}, _INTERPOLATION, nests=True
)
_REGEXES = QuotedStrings("Ruby", [_REGEX])
_ACTIONS = {
    "match?": "test",
    "start_with?": "test",
    "match": "match",
    "scan": "match",
    "split": "split",
}
_ACTIONS |= dict.fromkeys(("sub", "sub!", "gsub", "gsub!"), "replace")
_SCANS = ("scan", "skip", "check", "match?")
_SCANNER = re.compile(
    r"(?<![\w@])(?:(@?\w++) *+=\s*+StringScanner\.new"
    r"|(@?\w++)\.(?:eos\?|(?:scan|skip|check)_until|getch|unscan))"
)
_JOINING = ("union", "source", "join", "to_s", "new")


class Ruby(Host):
    grammar = tree_sitter_ruby.language
    flavor = "ruby"
    strings = QuotedStrings("Ruby", [_SINGLE, *_PERCENT, _DOUBLE], '"')
    sign = "/|%r|Regexp"
    comment = comment_markers = "#"
    literals = ("string",)
    identifiers = ("identifier", "constant", "instance_variable")
    members = ("scope_resolution",)
    scopes = ("method", "singleton_method", "class", "module")
    passing = ("parenthesized_statements",)
    passing_calls = ("freeze",)
    local_names = r"[a-z_]\w*"
    flags = {"IGNORECASE": "i", "MULTILINE": "m", "EXTENDED": "x", "true": "i"}
    flags |= dict.fromkeys(("nil", "false", "0"), "")
    query = """
        (regex) @regex
        (call receiver: (_)? @receiver method: (_) @function arguments: (_)? @arguments) @call
        (assignment left: [(identifier) (constant) (instance_variable)] @name right: (_) @value)
        [(operator_assignment left: (_) @name) (left_assignment_list (_) @name)
         (method_parameters (identifier) @name) (block_parameters (identifier) @name)
         (lambda_parameters (identifier) @name) (optional_parameter name: (_) @name)
         (keyword_parameter name: (_) @name) (splat_parameter name: (_) @name)
         (for pattern: (_) @name)]
        [(binary left: [(identifier) (constant) (instance_variable)] @changed operator: "<<")
         (assignment left: (element_reference object: (_) @changed))]
        (call receiver: [(identifier) (constant) (instance_variable)] @changed method: (_) @method
          (#match? @method "!$|^(concat|replace|insert|prepend|clear)$"))
    """
    takers = dict.fromkeys(("Regexp.new", "Regexp.compile"), Taker(flags=SECOND, compiles=True))
    methods = {name: Taker(string=FIRST, action=_ACTIONS[name]) for name in ("match", "match?")}

    def taker(self, call: Call) -> Taker | None:
        is_scanned = call.name in _SCANS and call.owner in self._scanners
        if is_scanned and self.regex(call.argument(FIRST)):
            return Taker(mode="match")
        if call.name in _ACTIONS and call.receiver and self.regex(call.argument(FIRST)):
            return Taker(
                mode="match" if call.name == "start_with?" else "search", action=_ACTIONS[call.name]
            )
        return super().taker(call)

    @cached_property
    def _scanners(self) -> set[str]:
        """The names that stand for a `StringScanner`, which matches only where it stands."""
        return {made or used for made, used in _SCANNER.findall(self.syntax.text)}

    def spec(self, call: Call | None, taker: Taker, given: Node) -> tuple[MappedText, RegexSpec]:
        if given.type != "regex":
            return super().spec(call, taker, given)
        start, end = self.syntax.span(given)
        try:
            literal = _REGEXES.read(self.syntax.text, start, end)
        except Malformed:
            raise Unknown(given) from None
        letters = set(self.syntax.text[literal.span.end : end]) - {"o", "u"}
        if not letters <= set("imx"):
            raise NotModelled("a regex in another encoding than UTF-8 is not modelled")
        pattern = self.of_literal(literal, given)
        pattern = replace(pattern, delimiter="/") if literal.opener == "/" else pattern
        return pattern, RegexSpec(pattern.text, "".join(sorted(letters)), flavor=self.flavor)

    def compute(self, node: Node) -> object:
        if node.type == "chained_string":
            return self.joined([self.typed(each, MappedText) for each in operands(node)], node)
        return Regex(node, self) if node.type == "regex" else super().compute(node)

    def of_name(self, use: Node) -> object:
        return self.of_written(self.syntax.written(use), use)

    def of_written(self, written: str, at: Node) -> object:
        if written.startswith("@") and written[1:] in self._writable:
            raise Unknown(at)
        return super().of_written(written, at)

    @cached_property
    def _writable(self) -> set[str]:
        """The attributes that other code may set."""
        lines = re.findall(r"attr_(?:accessor|writer)\b((?:,\s*|.)*)", self.syntax.text)
        return set(re.findall(r"\w+", " ".join(lines)))

    def of_call(self, call: Call) -> object:
        if call.name == "source" and (regex := self.regex(call.receiver)):
            return self._parts(regex, call.node)[0]
        return super().of_call(call)

    def interpolation(self, written: str, node: Node) -> MappedText:
        name = written.lstrip("#").strip("{} ")
        if name.startswith(("$", "@@")):  # Any file may set it.
            raise Unknown(node)
        value = self.of_written(name.removesuffix(".source"), node)
        if not isinstance(value, Regex):
            return self.text_of(value, node)
        source, spec = self._parts(value, node)
        if name.endswith(".source"):
            return source
        on, off = (
            "".join(f for f in "mix" if (f in spec.flags) == wanted) for wanted in (True, False)
        )
        opener = f"(?{on}-{off}:" if off else f"(?{on}:"
        return self.joined([self.computed(opener, node), source, self.computed(")", node)], node)

    def is_piece(self, regex: Node) -> bool:
        for holder in ancestors(regex):
            call = self.calls.get(holder)
            if holder.type in ("array", "interpolation") or (call and call.name in _JOINING):
                return True
            if holder.type == "assignment" and (name := field(holder, "left")):
                return self.syntax.written(name) in self._joined_names
            if holder.type in self.scopes:
                break
        return False

    @cached_property
    def _joined_names(self) -> set[str]:
        """The names in interpolations, in `Regexp.union`, and before `.source`."""
        places = r"#\{[^{}]*|#@\w+|\.union\([^()]*|@?\w+(?=\.source\b)"
        return set(re.findall(r"@?\w+", " ".join(re.findall(places, self.syntax.text))))

    def _parts(self, regex: Regex, use: Node) -> tuple[MappedText, RegexSpec]:
        call = self.calls.get(regex.node)
        given = call.argument(FIRST) if call else regex.node
        if given is None or regex.node in self._being_read or len(self._being_read) > 20:
            raise Unknown(use)
        self._being_read.append(regex.node)
        try:
            return self.spec(call, self.takers["Regexp.new"], given)
        except NotModelled:
            raise Unknown(use) from None
        finally:
            self._being_read.pop()

    @cached_property
    def _being_read(self) -> list[Node]:
        return []

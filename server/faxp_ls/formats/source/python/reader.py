"""The places where Python code hands a pattern to `re` or its like, and the strings it tries."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path

import tree_sitter_python
from tree_sitter import Language, Node

from faxp.errors import Span
from faxp.memo import cached_property
from faxp_ls.document.diagnostic import DiagnosticCode, warning
from faxp_ls.document.lines import Lines
from faxp_ls.document.model import Document, MisplacedFlags, RuleDef, Section, Use
from faxp_ls.document.project_settings import pattern_functions, project_settings
from faxp_ls.document.source_map import MappedText
from faxp_ls.document.workspace import Home
from faxp_ls.formats.comments import CommentTests
from faxp_ls.formats.source.document import document_of
from faxp_ls.formats.source.modules import Modules
from faxp_ls.formats.source.names import Unknown
from faxp_ls.formats.source.python.arguments import argument_in
from faxp_ls.formats.source.python.attributes import attribute_of
from faxp_ls.formats.source.python.escapes import Escapes, is_a_condition, reads_only_the_match
from faxp_ls.formats.source.python.flags import letters_of, misplaced_flags, toggled
from faxp_ls.formats.source.python.rows import Cell, cells_of, first_cells
from faxp_ls.formats.source.python.stripping import StrippedSpec, Stripping
from faxp_ls.formats.source.python.takers import (
    FUNCTIONS,
    METHODS,
    PYDANTIC_ENGINE,
    TAKERS,
    VALIDATOR,
    Argument,
    Taker,
    from_settings,
    mode_of,
)
from faxp_ls.formats.source.python.values import PythonEvaluator
from faxp_ls.formats.source.python.wrappers import parameter_scope
from faxp_ls.formats.source.sites import Site, open_counts, run_time_flaw
from faxp_ls.formats.source.syntax import Syntax, ancestors, field, operands
from faxp_ls.formats.source.tested_strings import StringNodes, TestedStrings
from faxp_ls.formats.source.values import Regex
from faxp_ls.kinds.lexer.ordered.constants import LexerConstants
from faxp_ls.kinds.regex.kind import REGEX
from faxp_ls.kinds.regex.regex_module import python_spec
from faxp_ls.kinds.regex.spec import RegexSpec

_LANGUAGE = Language(tree_sitter_python.language())
_KNOWN = {*FUNCTIONS, *METHODS, *(name.rpartition(".")[2] for name in TAKERS)}
_OF_ONE_MATCH = ("match", "prefixmatch", "search", "fullmatch")
_ALIAS = re.compile(r" as\s+(\w+)")
_COMPILE_ALIAS = re.compile(r"\b(\w++)\s*+=\s*+\w++\.compile\b(?!\()")
# It reads the text backwards, so that the search can skip to each bracket.
_CALLED = re.compile(r"\(\s*+(\w++)")
_RAW = re.compile(r"""\s*+[bf]?[rR][bf]?["']""")
_RAW_OR_CONSTANT = re.compile(rf"{_RAW.pattern}|\s*+_?[A-Z][A-Z0-9_]{{2,}}\b")
_STRING = re.compile(rf"""{_RAW_OR_CONSTANT.pattern}|\s*+[bf]?["']""")
_SOUNDS_SO = re.compile(r"(?i)(?:\b|_)(?:re|rx)(?:\b|_)|regex|pattern|compile|match|search")
# The grammar looks past all the comments that follow each one. These hold no test or setting, and
# would change nothing if they stood in a string.
_PROSE = r"""\n[ \t\r]*+#(?![ \t]*+\w++[ \t]*+:)(?:[^\n"'{}\\]++|"(?!"")|'(?!''))*+(?=\n)"""
_MUCH_PROSE = rf"(?<!\\)(?<!\\\r)(?:{_PROSE}){{50,2000}}+"
_STRINGS = StringNodes(
    ("string",),
    ("concatenated_string", "binary_operator", "parenthesized_expression"),
    {"assignment": "left", "keyword_argument": "name", "default_parameter": "name", "pair": "key"},
)


def read_python(
    lines: Lines,
    home: Home,
    read_lexers: Callable[[PythonEvaluator, CommentTests, TestedStrings], list[Section]]
    | None = None,
) -> Document:
    """The patterns of a Python file, and its lexers if there is a reader for those."""

    def evaluator(syntax: Syntax, path: Path | None) -> PythonEvaluator:
        (values := PythonEvaluator(syntax, path, modules)).configured = configured
        return values

    comments, settings = CommentTests(lines, "#"), project_settings(home)
    if comments.has_tests and (fault := settings.fault_of("pattern-functions")):
        comments.diagnostics.append(warning(Span(0, 0), DiagnosticCode.SYNTAX, fault))
    configured = {name: from_settings(each) for name, each in pattern_functions(home).items()}
    modules: Modules[PythonEvaluator] = Modules(home, _parsed, evaluator)
    values = evaluator(_parsed(lines), home.path)
    sites = (reader := _Reader(values)).sites()
    reader.note_pieces()
    strings = partial(TestedStrings, values, _STRINGS, sites, python_spec)
    lexers = read_lexers(values, comments, strings()) if read_lexers else []
    tested = strings(LexerConstants(lexers).adopt)
    document = document_of(values.syntax, sites, comments, "#", tested, home)
    for rule in document.sections[0].rules:
        rule.in_code.lacks_a_mode = not rule.used_modes
    document.sections += lexers
    document.misplaced_flags = reader.misplaced_flags
    return document


def _parsed(lines: Lines, _: Path | None = None) -> Syntax:
    return Syntax(lines, _LANGUAGE, idle=_MUCH_PROSE)


class _Reader:
    def __init__(self, values: PythonEvaluator) -> None:
        self._syntax, self._values = values.syntax, values
        self._rules: dict[tuple[Node, Node], RuleDef] = {}
        self._wrappers: set[str] = set()  # The names of those that the file defines.
        self._stripping = Stripping(values)
        self.misplaced_flags: list[MisplacedFlags] = []

    def sites(self) -> list[Site]:
        text, syntax = self._syntax.text, self._syntax
        calls: dict[str, list[int]] = {}
        for found in _CALLED.finditer(text[::-1]):
            calls.setdefault(found[1][::-1], []).append(len(text) - found.end())
        configured = (name.rpartition(".")[2] for name in self._values.configured)
        aliases = {
            *_ALIAS.findall(text),
            *(_COMPILE_ALIAS.findall(text) if re.search(r"\.compile\b(?!\()", text) else ()),
        }
        likely = (name for name, starts in calls.items() if self._may_wrap(name, starts))
        pending = {*_KNOWN, *configured, *(aliases & self._values.may_be_imported), *likely}
        done: set[str] = set()
        sites: list[Site] = []
        while pending:
            starts = sorted(at for each in pending for at in calls.get(each, ()))
            for name in syntax.starting(starts, "identifier"):
                is_method = name.parent and name.parent.type == "attribute"
                call = name.parent.parent if name.parent and is_method else name.parent
                if call and call.type == "call":
                    sites += self._sites(call, syntax.written(name))
            done |= pending
            pending = self._wrappers - done
        return [*sites, *self._validators()] if "RegexValidator" in text else sites

    def note_pieces(self) -> None:
        """Marks the compiled patterns that may become part of others."""
        escapes = Escapes(self._values)
        for (call, _), rule in self._rules.items():
            if not rule.in_code.is_imported and self._values.regex(call):
                rule.in_code.is_piece = escapes.escapes(call)

    def _validators(self) -> Iterator[Site]:
        """Classes that derive from Django's validator, and set its `regex`."""
        values, syntax = self._values, self._syntax
        for owner in values.names.bindings("regex"):
            bases = operands(field(owner, "superclasses"))
            if len(bases) == 1 and values.dotted(bases[0]) == VALIDATOR:
                with suppress(Unknown):
                    given, flags = (
                        attribute_of(values.names, owner, n) for n in ("regex", "flags")
                    )
                    pattern = values.typed(given or owner, MappedText)
                    name = field(owner, "name") or owner
                    spec = python_spec(
                        pattern, letters_of(values.typed(flags, int) if flags else 0)
                    )
                    spans = syntax.span(given or owner), syntax.span(name)
                    rule = RuleDef(REGEX, syntax.written(name), *spans, spec, pattern=pattern)
                    yield Site(given or owner, rule, "search")

    def _may_wrap(self, name: str, starts: list[int]) -> bool:
        """Whether a function's calls look so like a wrapper's that it is worth looking up."""
        text, is_imported = self._syntax.text, name in self._values.may_be_imported
        sounds_so = _SOUNDS_SO.search(name)
        if sounds_so and is_imported:
            return True
        first = (
            _STRING if sounds_so else _RAW_OR_CONSTANT if is_imported or name[0].isupper() else _RAW
        )
        return any(first.match(text, text.index("(", at) + 1) for at in starts)

    def _may_split(self, owner: Node) -> bool:
        """Whether the owner of a `split` may be a pattern: most are strings."""
        name = self._syntax.written(field(owner, "attribute") or owner)
        is_likely = (
            name.isupper() or _SOUNDS_SO.search(name) or name in self._values.may_be_imported
        )
        return bool(is_likely or name in self._assigned_a_pattern)

    @cached_property
    def _assigned_a_pattern(self) -> set[str]:
        """The words before each `=` that has `compile` after it, on the same line."""
        words: set[str] = set()
        for line in self._syntax.text.split("\n"):
            for before, after in pairwise(line.split("=")) if "compile" in line else ():
                if "compile" in after:
                    words.update(re.findall(r"\w+", before))
        return words

    def _sites(self, call: Node, name: str) -> Iterator[Site]:
        """The sites of a call, which may be a compiled pattern's method or take a pattern."""
        called = field(call, "function")
        owner, method = field(called, "object"), field(called, "attribute")
        named = self._syntax.span(method) if method and name in FUNCTIONS else None
        if name in FUNCTIONS and owner and self._values.function(call) not in TAKERS:
            yield from self._method_sites(call, name, owner, named)
        if taker := self._values.taker(call):
            yield from self._taker_sites(call, name, taker, named)

    def _method_sites(
        self, call: Node, name: str, owner: Node, named: Span | None
    ) -> Iterator[Site]:
        """The sites of a call such as `PATTERN.search(text)`."""
        values, at = self._values, FUNCTIONS[name][0]
        if not at or (name == "split" and not self._may_split(owner)):
            return
        for cell in cells_of(values, owner):
            if compiled := values.regex(cell.value):
                string = self._subject_argument(call, Argument(at - 1, "string"), name)
                rule, use = self._compiled_rule(compiled, owner), self._use_in(call, name, at - 1)
                site = Site(call, rule, mode_of(name), call=named, use=use)
                if not use.is_plain:
                    made = compiled.node if compiled.values is values else call
                    self.misplaced_flags += misplaced_flags(values, site, made)
                yield from self._with_subjects(site, cell, string)

    def _taker_sites(
        self, call: Node, name: str, taker: Taker, named: Span | None
    ) -> Iterator[Site]:
        """The sites of a call such as `re.search(pattern, text)`."""
        values = self._values
        try:
            given = argument_in(call, *taker.pattern)
        except Unknown:
            given = call
        if given is None and taker.pattern.position is None:
            return
        self._note_wrapper(given or call)
        string = self._subject_argument(call, taker.string, "") if taker.string else None
        for cell in (first_cells if taker.is_table else cells_of)(values, given or call):
            compiled = values.regex(cell.value)
            rule = (
                self._compiled_rule(compiled, cell.value)
                if compiled
                else self._rule_of(call, taker, cell)
            )
            mode = (
                rule.spec.mode
                if taker.is_route and isinstance(rule.spec, RegexSpec)
                else taker.mode
            )
            site = Site(
                cell.value if cell.row and not compiled else call,
                rule,
                mode,
                call=named,
                use=self._use_in(call, name, taker.string.position or 0)
                if taker.string
                and name in FUNCTIONS
                and not taker.engine
                and values.function(call) == f"re.{name}"
                else None,
                is_use=not taker.compiles,
            )
            if site.use and not site.use.is_plain:
                self.misplaced_flags += misplaced_flags(values, site._replace(node=call), None)
            yield from self._with_subjects(site, cell, string)

    def _use_in(self, call: Node, name: str, string_at: int) -> Use:
        """What a call of `re` does with its pattern."""
        given = operands(field(call, "arguments"))
        others = [
            each
            for each in given[string_at + 1 :]
            if not self._syntax.written(each).startswith("flags")
        ]
        has_template = name.startswith("sub") and len(given) > string_at > 0
        return Use(
            name,
            self._values.literal(given[string_at - 1]) if has_template else None,
            not others,
            is_condition=name in _OF_ONE_MATCH and is_a_condition(call),
            ignores_groups=name != "findall" and reads_only_the_match(call),
        )

    def _note_wrapper(self, pattern: Node) -> None:
        """If a pattern is a parameter, notes its function as one whose calls are to be read."""
        if function := parameter_scope(self._values, pattern):
            name = self._syntax.written(field(function, "name") or function)
            holders = (n for n in ancestors(function) if n.type == "class_definition")
            holder = next(holders, None) if name == "__init__" else None
            self._wrappers.add(
                self._syntax.written(field(holder, "name") or function) if holder else name
            )

    def _subject_argument(self, call: Node, argument: Argument, method: str) -> Node | None:
        """The string that a call matches; None if `pos` or `endpos` cuts it."""
        with suppress(Unknown):
            takes_range = method and not method.startswith(("split", "sub"))
            ends = ((1, "pos"), (2, "endpos")) if takes_range else ((None, "pos"), (None, "endpos"))
            if not any(argument_in(call, *end) for end in ends):
                return argument_in(call, *argument)
        return None

    def _with_subjects(self, site: Site, pattern: Cell, string: Node | None) -> Iterator[Site]:
        """A site, and that once more for each constant string that it may get."""
        yield site
        spec = site.rule.spec
        if not (string and spec):
            return
        for cell in cells_of(self._values, string):
            # Where both come from one table, only those of one row meet.
            tables = (each.row and each.row.parent for each in (pattern, cell))
            is_apart = cell.row != pattern.row and len(set(tables)) == 1
            literal = None if is_apart else self._values.literal(cell.value)
            if literal and ("b" in literal.opener.lower()) == spec.is_bytes:
                passed = None if cell.row else self._syntax.span(string)
                yield site._replace(subject=literal, passed=passed)

    def _compiled_rule(self, compiled: Regex, use: Node) -> RuleDef:
        """The rule of a compiled pattern. One from another file stands where it is first used."""
        values, call = compiled.values, compiled.node
        assert isinstance(values, PythonEvaluator)
        taker = values.taker(call)
        assert taker is not None
        if values is self._values:
            return self._rule_of(call, taker, None)
        if (call, call) not in self._rules:
            span = self._syntax.span(use)
            rule = self._rules[call, call] = RuleDef(REGEX, self._syntax.written(use), span, span)
            rule.in_code.is_imported = True
            try:
                pattern, rule.spec = _pattern_and_spec(values, call, taker, None)
                rule.pattern = self._values.computed(pattern.text, use, is_bytes=pattern.is_bytes)
            except Unknown:
                rule.flaw, rule.is_computed = run_time_flaw(self._syntax, Unknown(use)), True
        return self._rules[call, call]

    def _rule_of(self, call: Node, taker: Taker, cell: Cell | None) -> RuleDef:
        """The rule of a call, or of one row of the table that the call goes through."""
        entry = cell.value if cell and cell.row else None
        key, syntax = (call, entry or call), self._syntax
        if key not in self._rules:
            target = field(call.parent, "left") if taker.compiles else None
            named = target or field(call, "function") or call
            spans = (syntax.span(entry),) * 2 if entry else (syntax.span(call), syntax.span(named))
            rule = self._rules[key] = RuleDef(REGEX, syntax.written(named), *spans)
            # A model's base, in another file, may choose `re` for its engine.
            rule.in_code.may_fail = taker.engine == PYDANTIC_ENGINE
            try:
                rule.pattern, rule.spec = _pattern_and_spec(self._values, call, taker, entry)
            except Unknown as unknown:
                rule.flaw, rule.is_computed = run_time_flaw(syntax, unknown), True
                with suppress(Unknown):
                    leaving_open = self._values.leaving_counts_open()
                    read = _pattern_and_spec(leaving_open, call, taker, entry)
                    rule.in_code.open_counts = open_counts(*read)
                return rule
            if taker.engine == PYDANTIC_ENGINE and self._stripping.may_apply_to(call):
                rule.spec = StrippedSpec(**vars(rule.spec))
            if (
                taker.flags
                and not entry
                and (self._values.function(call) or "").startswith(("re.", "regex."))
            ):
                flags = argument_in(call, *taker.flags)
                rule.toggle_flag = partial(toggled, self._values, call, flags)
        return self._rules[key]


def _pattern_and_spec(
    values: PythonEvaluator, call: Node, taker: Taker, entry: Node | None
) -> tuple[MappedText, RegexSpec]:
    """The pattern of a call, or that of one `entry` of the table that the call goes through."""
    if values.syntax.is_damaged(call) or (
        taker.engine == PYDANTIC_ENGINE and "regex_engine" in values.syntax.text
    ):
        raise Unknown(call)
    pattern = values.typed(entry or argument_in(call, *taker.pattern) or call, MappedText)
    flags = argument_in(call, *taker.flags) if taker.flags else None
    bits, mode = values.typed(flags, int) if flags else taker.own_flags, taker.mode
    if flags and taker.engine and re.search(r"\d", values.syntax.written(flags)):
        raise Unknown(flags)  # Its numbers are not those of `re`.
    if taker.is_route and pattern.text.endswith("$"):
        view = field(argument_in(call, 1, "view"), "function")
        mode = mode if view and values.syntax.written(view).endswith("include") else "fullmatch"
    return pattern, python_spec(pattern, letters_of(bits), mode, taker.engine)

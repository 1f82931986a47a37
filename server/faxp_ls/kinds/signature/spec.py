"""A signature, and the one buffer of it that an automaton is made for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from faxp.errors import Error, Span
from faxp.memo import cached_property
from faxp.syntax import BYTES_FLAG, Source, Units
from faxp.toolkit import CompiledRule, intersection
from faxp_ls.document.literals import Literal, LiteralPart
from faxp_ls.document.model import InCode, RuleDef, RuleSpec
from faxp_ls.document.source_map import VERBATIM, MappedText, Replacement
from faxp_ls.kinds.protocol import RuleKind
from faxp_ls.kinds.signature.automaton.conditions import Condition, condition_of
from faxp_ls.kinds.signature.reading.header import Header, read_header
from faxp_ls.kinds.signature.reading.keywords import Signature
from faxp_ls.kinds.signature.reading.options import read_options
from faxp_ls.kinds.signature.reading.vocabulary import Dialect

NO_BUFFER = "the rule inspects no buffer"

_CONTINUATION = re.compile(r"(\\[ \t]*(?:\r\n?|\n))")
_BYPASS = re.compile(r"(?:^|;)\s*bypass\s*;")
_SID = re.compile(r'sid(?<![\w"]sid)\s*:\s*(\d+)\s*(?:;|\Z)')


@dataclass(frozen=True)
class SignatureSpec(RuleSpec):
    """A signature as a key of the caches. `pattern` is its options."""

    flags: str = BYTES_FLAG
    dialect: Dialect = Dialect.SURICATA
    buffer: str = ""
    head: str = ""

    def compile(self) -> CompiledRule:
        return intersection(self.condition.patterns)

    @property
    def source(self) -> Source:
        return Source(self.pattern, Units.BYTES)

    @property
    def header(self) -> Header:
        return read_header(self.head, is_strict=self.dialect is Dialect.SURICATA)

    @property
    def signature(self) -> Signature:
        return read_options(self.source.scanned, self.head, self.dialect)

    @property
    def condition(self) -> Condition:
        return condition_of(str(self.pattern), self.head, self.dialect, self.buffer)


class SignatureRule(RuleDef):
    """A signature whose fields are read on demand, as a file may hold tens of thousands."""

    in_code = InCode()

    def __init__(
        self, kind: RuleKind, text: str, span: Span, options: Span, dialect: Dialect
    ) -> None:
        self.kind, self.span, self.tests, self.dialect = kind, span, [], dialect
        self._text, self._options, self.flag_spans = text, options, {}
        self.neighbours: Sequence[RuleDef] = ()  # The rules that are read together with it.

    @property
    def may_stop_others(self) -> bool:
        """Whether its text has an action after which Suricata may raise no other alert."""
        action = self._text[self.span.start : self.span.start + 4].lower()
        has_bypass = "bypass" in self.options and _BYPASS.search(self.options)
        return action in ("pass", "drop", "reje") or bool(has_bypass)

    @property
    def protocol(self) -> str:
        """The protocol in its header."""
        head = self._text[self.span.start : self._options.start].split(None, 2)
        return "".join(head[1:2]).lower()

    @property
    def options(self) -> str:
        """The options, as they are written."""
        return self._text[slice(*self._options)]

    @cached_property
    def _sid(self) -> re.Match[str] | None:
        return [None, *_SID.finditer(self._text, *self._options)][-1]

    @property
    def sid(self) -> int | None:
        return int(self._sid[1][:20]) if self._sid else None

    @cached_property
    def name_span(self) -> Span:  # type: ignore[override]
        sid = self._sid
        return Span(sid.start(), sid.end(1)) if sid else Span(self.span.start, self._options.start)

    @cached_property
    def name(self) -> str:  # type: ignore[override]
        return f"sid:{self._sid[1]}" if self._sid else "(no sid)"

    @cached_property
    def pattern(self) -> MappedText:  # type: ignore[override]
        split = _CONTINUATION.split(self.options)
        parts = tuple(LiteralPart(each, "" if at % 2 else each) for at, each in enumerate(split))
        return MappedText.of(Literal(self._options, "", "", parts, VERBATIM))

    @cached_property
    def spec(self) -> RuleSpec:  # type: ignore[override]
        head = self._text[self.span.start : self._options.start - 1].strip()
        return SignatureSpec(self.pattern.text, dialect=self.dialect, head=head)


def spec_of(rule: RuleDef) -> SignatureSpec:
    return cast("SignatureSpec", rule.spec)


def place_in(rule: RuleDef, scanned: Span) -> Span:
    """Where some bytes of a signature's options stand in the file."""
    if rule.spec is None or rule.pattern is None:
        return rule.span
    try:
        places = rule.pattern.places(spec_of(rule).source.locate(scanned))
    except Error:  # It is too long, or has a lone surrogate: there are no bytes to count in.
        return rule.span
    return places[0] if places else rule.span


def replacement_in(rule: RuleDef, scanned: Span, text: str) -> Replacement:
    """The edit to the file that replaces some bytes of a signature's options."""
    if scanned.start < scanned.end:
        return Replacement(place_in(rule, scanned), text)
    end = place_in(rule, Span(scanned.start - 1, scanned.end)).end
    return Replacement(Span(end, end), text)

"""A signature's options, and the one buffer of it that a test is about."""

from dataclasses import dataclass, replace
from typing import cast

from faxp.errors import Error, InputError, Span
from faxp.syntax import BYTES_FLAG, Source, Units
from faxp.toolkit import CompiledRule, intersection
from faxp_ls.analysis.results import Query
from faxp_ls.document.model import RuleDef, RuleSpec
from faxp_ls.kinds.signature.conditions import Condition, condition_of
from faxp_ls.kinds.signature.options import Signature, read_options
from faxp_ls.kinds.signature.vocabulary import buffer_named

NO_BUFFER = "the rule inspects no buffer"


@dataclass(frozen=True)
class SignatureSpec(RuleSpec):
    flags: str = BYTES_FLAG
    is_snort3: bool = False
    buffer: str = ""

    def compile(self) -> CompiledRule:
        return intersection(self.condition.patterns)

    @property
    def signature(self) -> Signature:
        return read_options(Source(self.pattern, Units.BYTES).scanned, is_snort3=self.is_snort3)

    @property
    def condition(self) -> Condition:
        return condition_of(str(self.pattern), self.buffer, is_snort3=self.is_snort3)

    def for_buffer(self, named: str | None) -> "SignatureSpec":
        buffers = self.signature.buffers
        wanted = buffer_named(named.lower()) if named else buffers[0] if len(buffers) == 1 else None
        if not buffers:
            raise InputError(NO_BUFFER)
        if wanted not in buffers:
            advice = f"name one, as in match {buffers[0]}:"
            raise InputError(f"the rule inspects {', '.join(buffers)}: {advice}")
        return replace(self, buffer=wanted)


def specs_of(query: Query) -> tuple[SignatureSpec, ...]:
    return cast("tuple[SignatureSpec, ...]", query.specs)


def place_in(rule: RuleDef, scanned: Span) -> Span:
    """Where some bytes of a signature's options stand in the file."""
    if rule.spec is None or rule.pattern is None:
        return rule.span
    try:
        places = rule.pattern.places(Source(rule.spec.pattern, Units.BYTES).locate(scanned))
    except Error:  # It is too long, or has a lone surrogate: there are no bytes to count in.
        return rule.span
    return places[0] if places else rule.span

"""Why a signature does not fire: each keyword's verdict, and the first failure."""

from collections.abc import Iterator
from contextlib import suppress

from faxp.budget import Budget
from faxp.causes import Diagnosis
from faxp.errors import LimitError, Span
from faxp.memo import cached_property
from faxp_ls.kinds.signature.causes.keyword_verdicts import KeywordVerdict, keyword_verdicts
from faxp_ls.kinds.signature.causes.pcre_causes import diagnose_keyword
from faxp_ls.kinds.signature.judging.attempts import Attempt, Tried
from faxp_ls.kinds.signature.spec import SignatureSpec

_SECONDS_FOR_CAUSES = 0.2
# These hold whole what others hold in part, so they are named last.
_WIDE = (
    "http.start",
    "http.header.raw",
    "http.request_line",
    "http.request_header",
    "http.response_header",
    "http.header",
)


class SignatureDiagnosis:
    """How each keyword fares in an attempt, and why the first that fails does."""

    def __init__(self, spec: SignatureSpec, attempt: Attempt) -> None:
        self.spec, self.signature, self.attempt = spec, spec.signature, attempt
        self.verdicts = [(each, keyword_verdicts(self.signature, each)) for each in attempt.tried]
        self.failed_in: Tried | None = next(
            (each for each in attempt.tried if each.holds is False), None
        )
        failures = (
            r
            for each, some in self.verdicts
            if each is self.failed_in
            for r in some
            if r.holds is False
        )
        self.failed: KeywordVerdict | None = next(failures, None)

    @property
    def data(self) -> bytes:
        """The buffer in which the signature fails."""
        return self.failed_in.value.data if self.failed_in and self.failed_in.value else b""

    @cached_property
    def causes(self) -> Diagnosis | None:
        """The causes of the failing content or pcre, unless its text is merely misplaced."""
        failed = self.failed
        with suppress(LimitError):
            if failed and not (failed.elsewhere or self.other_buffer):
                return diagnose_keyword(self.spec, failed, self.data, Budget(_SECONDS_FOR_CAUSES))
        return None

    @cached_property
    def other_buffer(self) -> tuple[str, list[int]] | None:
        """Another buffer of the message that has the failing content, and its raw places there."""
        if self.failed:
            keywords = [self.failed.keyword]
        else:
            keywords = self.failed_in.instance.keywords if self.failed_in else []
        message = self.attempt.message
        if (
            not (message and keywords and keywords[0].content)
            or keywords[0].negated
            or (self.failed and self.failed.elsewhere)
        ):
            return None
        content = keywords[0].content.lower()
        for name in sorted(
            message.buffers, key=lambda name: _WIDE[::-1].index(name) + 1 if name in _WIDE else 0
        ):
            for value in message.buffers[name]:
                if (at := value.data.lower().find(content)) >= 0 and value.data != self.data:
                    return name, list(value.origins[at : at + len(content)])
        return None

    def marks(self) -> Iterator[int]:
        """The places in the raw text that make the signature match, or nearly match."""
        if self.other_buffer:
            yield from (at for at in self.other_buffer[1] if at >= 0)
        spans: list[tuple[Tried, Span]] = []
        if self.attempt.holds:
            spans = [
                (each, span)
                for each in self.attempt.tried
                for span in each.inspection.matched.values()
            ]
        elif self.failed_in and self.failed and self.failed.elsewhere:
            spans = [(self.failed_in, self.failed.elsewhere)]
        elif self.failed_in and self.causes:
            spans = [(self.failed_in, Span(at, at + 1)) for at in self.causes.weights]
        for tried, (start, end) in spans:
            if tried.value:
                yield from (at for at in tried.value.origins[start:end] if at >= 0)

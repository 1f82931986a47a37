"""Colours for the syntax, and for the weights in four steps."""

from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types

from faxp.errors import Span
from faxp_ls.analysis.cases import cases
from faxp_ls.analysis.insights import token_spans, weighted_spans
from faxp_ls.analysis.verdicts import judge
from faxp_ls.formats.model import TokenKind
from faxp_ls.lsp.server import Job
from faxp_ls.render.heat import STEPS, step_of

# Themes colour only the standard types, so each step borrows one. Its modifier is for restyling.
_STEP_TYPES = ("string", "parameter", "type", "number", "macro")
_TYPES = list(dict.fromkeys([*(kind.value for kind in TokenKind), *_STEP_TYPES]))
_MODIFIERS = [*(f"weight{step}" for step in range(1, STEPS + 1)), "matching"]
OPTIONS = types.SemanticTokensRegistrationOptions(
    legend=types.SemanticTokensLegend(token_types=_TYPES, token_modifiers=_MODIFIERS),
    document_selector=[
        types.TextDocumentFilterLanguage(language="faxp"),
        types.TextDocumentFilterPattern(pattern="**/*.faxp"),
    ],
    range=True,
    full=True,
)

# Strings that are not explained by then are plain until a later request gets to them.
_SECONDS_FOR_ALL = 1.0


class _Colour(NamedTuple):
    type: int
    modifiers: int = 0


def all_tokens(job: Job, _: types.SemanticTokensParams) -> types.SemanticTokens | None:
    return _encode(job, Span(0, len(job.snapshot.lines.text)))


def range_tokens(job: Job, params: types.SemanticTokensRangeParams) -> types.SemanticTokens | None:
    return _encode(job, job.snapshot.positions.span(params.range))


def _encode(job: Job, within: Span) -> types.SemanticTokens | None:
    if job.snapshot.document.is_guest:
        return None  # An editor takes a file's tokens from one server.
    data: list[int] = []
    previous = types.Position(0, 0)
    for span, colour in _coloured(job, within):
        place = job.snapshot.positions.range(span)
        lines_down = place.start.line - previous.line
        column = place.start.character - (0 if lines_down else previous.character)
        data += (lines_down, column, place.end.character - place.start.character, *colour)
        previous = place.start
    return types.SemanticTokens(data)


def _coloured(job: Job, within: Span) -> Iterator[tuple[Span, _Colour]]:
    document = job.snapshot.document
    investigator = job.investigator(_SECONDS_FOR_ALL)
    tests = {case.test.string.span: case for case in cases(document, within)}
    for span, kind in document.tokens:
        if span.end <= within.start or within.end <= span.start:
            continue
        heat: dict[Span, _Colour] = {}
        if span in tests:
            verdict = judge(tests[span], job.cancelled)
            if verdict.is_stream:
                for index, (place, token) in enumerate(token_spans(verdict)):
                    taken = _Colour(_TYPES.index(_STEP_TYPES[1 + index % 3]))
                    heat[place] = taken if token.rules else _heat_colour(STEPS, matching=False)
            elif insight := investigator.insight(verdict):
                for place, weight in weighted_spans(verdict, insight).items():
                    heat[place] = _heat_colour(step_of(weight), matching=bool(verdict.matches))
        yield from _overlay(span, _Colour(_TYPES.index(kind)), heat)


def _heat_colour(step: int, *, matching: bool) -> _Colour:
    return _Colour(_TYPES.index(_STEP_TYPES[step]), 1 << (step - 1) | matching << STEPS)


def _overlay(span: Span, base: _Colour, heat: dict[Span, _Colour]) -> list[tuple[Span, _Colour]]:
    """Tokens may not overlap, so the string is split around its heat."""
    tokens: list[tuple[Span, _Colour]] = []
    done = span.start
    for (start, end), colour in heat.items():
        if start > done:
            tokens.append((Span(done, start), base))
        elif tokens and tokens[-1][1] == colour:
            start = tokens.pop()[0].start
        tokens.append((Span(start, end), colour))
        done = end
    return [*tokens, (Span(done, span.end), base)]

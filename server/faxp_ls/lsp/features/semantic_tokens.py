"""Colours for the syntax, and for the weights in four steps."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from lsprotocol import types

from faxp import limits
from faxp.budget import watched
from faxp.errors import Span
from faxp_ls.analysis.highlight import STEPS, step_of
from faxp_ls.analysis.judging import judge
from faxp_ls.analysis.verdict import Verdict
from faxp_ls.checking.explainer import Explainer
from faxp_ls.document.lookup import cases
from faxp_ls.document.model import Document, TokenKind
from faxp_ls.formats.chunks import Chunk
from faxp_ls.formats.registry import FAXP
from faxp_ls.kinds.protocol import kind_of
from faxp_ls.lsp.chunk_cache import ChunkAnswer
from faxp_ls.lsp.job import Job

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
_COMMENT = re.compile(r"#[^\r\n]*")


class _Colour(NamedTuple):
    type: int
    modifiers: int = 0


# Its line, column, length, type and modifiers.
_Placed = tuple[int, int, int, int, int]


def all_tokens(job: Job, _: types.SemanticTokensParams) -> object:
    """The semantic tokens of a whole `.faxp` file; None for any other format."""
    if job.snapshot.format is not FAXP:
        return None  # An editor takes a file's tokens from one server.
    chunk_cache, explainer = job.chunk_cache("tokens"), job.explainer(_SECONDS_FOR_ALL)

    def tokens_of(chunk: Chunk) -> list[_Placed]:
        """A chunk's tokens: the kept ones, unless there is time to better them."""
        found, before = chunk_cache.get(chunk), explainer.hurried
        if found is None or (not found.is_final and explainer.has_time):
            placed = [*_placed_tokens(job, job.snapshot.read(chunk), chunk.span, explainer)]
            is_final = explainer.has_time and explainer.hurried == before
            found = chunk_cache.put(chunk, ChunkAnswer(placed, is_final))
        return found.items

    return _delta_encoded(map(tokens_of, job.tracked(job.snapshot.chunks)))


def range_tokens(job: Job, params: types.SemanticTokensRangeParams) -> object:
    """The semantic tokens in a range of a `.faxp` file; None for any other format."""
    if job.snapshot.format is not FAXP:
        return None
    within = job.snapshot.positions.span(params.range)
    documents, explainer = job.snapshot.documents(within), job.explainer(_SECONDS_FOR_ALL)
    return _delta_encoded(_placed_tokens(job, each, within, explainer) for each in documents)


def _delta_encoded(groups: Iterable[Iterable[_Placed]]) -> object:
    """Tokens as the protocol's flat list, each placed relative to the one before."""
    data: list[int] = []
    last_line, last_column = 0, 0
    tokens = islice(chain.from_iterable(groups), limits.MAX_SEMANTIC_TOKENS)
    for line, column, length, kind, modifiers in watched(tokens):
        across = column - last_column if line == last_line else column
        data += (line - last_line, across, length, kind, modifiers)
        last_line, last_column = line, column
    return {"data": data}


def _placed_tokens(
    job: Job, document: Document, within: Span, explainer: Explainer
) -> Iterator[_Placed]:
    """A document's tokens within a span, each with its line, column, length and colour."""
    positions, text = job.snapshot.positions, job.snapshot.lines.text
    tests = {case.test.string.span: case for case in cases(document, within)}
    for span, kind in watched(document.tokens):
        if span.end <= within.start or within.end <= span.start:
            continue
        colour = _Colour(_TYPES.index(kind))
        if kind is TokenKind.COMMENT:
            lines = (Span(*found.span()) for found in _COMMENT.finditer(text, *span))
            coloured = [
                (at, colour) for at in lines if within.start < at.end and at.start < within.end
            ]
        elif span in tests and explainer.has_time:
            coloured = _overlay(span, colour, _colours_by_weight(judge(tests[span]), explainer))
        else:
            coloured = [(span, colour)]
        for (start, end), colour in watched(coloured):
            line, column = positions.pair(start)
            yield line, column, positions.pair(end)[1] - column, *colour


def _colours_by_weight(verdict: Verdict, explainer: Explainer) -> dict[Span, _Colour]:
    """The colour of each shaded stretch of a test's string."""
    heat: dict[Span, _Colour] = {}
    shaded = (
        each
        for each in kind_of(verdict).highlights(verdict, explainer.find)
        if each.span.start < each.span.end
    )
    for span, weight, matches, _, token, given in watched(shaded):
        step = given or step_of(weight)
        heat[span] = _Colour(_TYPES.index(_STEP_TYPES[step]), 1 << (step - 1) | matches << STEPS)
        if token is not None and matches:
            heat[span] = _Colour(_TYPES.index(_STEP_TYPES[1 + token % 3]))
    return heat


def _overlay(span: Span, base: _Colour, heat: dict[Span, _Colour]) -> list[tuple[Span, _Colour]]:
    """A string's tokens, split around its weights, since tokens may not overlap."""
    tokens: list[tuple[Span, _Colour]] = []
    done = span.start
    for (start, end), colour in watched(heat.items()):
        if start > done:
            tokens.append((Span(done, start), base))
        elif tokens and tokens[-1][1] == colour:
            start = tokens.pop()[0].start
        tokens.append((Span(start, end), colour))
        done = end
    return [*tokens, (Span(done, span.end), base)]

"""The outline: sections, with their rules."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lsprotocol import types

from faxp import limits
from faxp.budget import watched
from faxp.errors import Span
from faxp_ls.document.model import RuleDef, Section
from faxp_ls.formats.registry import FAXP
from faxp_ls.lsp.job import Job
from faxp_ls.render.prose import shortened, visible


def document_symbols(
    job: Job, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    if job.snapshot.format is not FAXP:
        return []
    symbols: list[types.DocumentSymbol] = []
    for section in _sections(job):
        rules = [_rule_symbol(job, rule) for rule in watched(section.rules)]
        if section.name is None:
            symbols += rules
        else:
            symbols.append(
                types.DocumentSymbol(
                    name=visible(section.name) or "(unnamed)",
                    kind=types.SymbolKind.Namespace,
                    range=job.snapshot.positions.range(_extent(section)),
                    selection_range=job.snapshot.positions.range(section.span),
                    children=rules,
                )
            )
    offered = job.client.text_document.document_symbol if job.client.text_document else None
    if offered and offered.hierarchical_document_symbol_support:
        return symbols
    return list(_flattened(symbols, params.text_document.uri, None))


def _sections(job: Job) -> list[Section]:
    """The file's sections, joined again where chunks cut them."""
    sections, room = list[Section](), limits.MAX_LISTED
    for chunk in job.tracked(job.snapshot.chunks):
        for section in job.snapshot.read(chunk).sections:
            if room <= 0:
                return sections
            if section.name is not None or not sections:
                sections.append(replace(section, rules=[]))
            sections[-1].rules += section.rules[:room]
            room -= len(section.rules) + (section.name is not None)
    return sections


def _rule_symbol(job: Job, rule: RuleDef) -> types.DocumentSymbol:
    return types.DocumentSymbol(
        name=visible(rule.name),
        detail=visible(f"/{shortened(rule.pattern.text, 60)}/") if rule.pattern else None,
        kind=types.SymbolKind.Function,
        range=job.snapshot.positions.range(_extent(rule)),
        selection_range=job.snapshot.positions.range(rule.name_span),
    )


def _extent(subject: RuleDef | Section) -> Span:
    """The span of a rule with its tests, or of a section with its rules."""
    if isinstance(subject, Section) and subject.rules:
        return Span(subject.span.start, _extent(subject.rules[-1]).end)
    return Span(subject.span.start, (subject.tests[-1] if subject.tests else subject).span.end)


def _flattened(
    symbols: Sequence[types.DocumentSymbol], uri: str, container: str | None
) -> Iterator[types.SymbolInformation]:
    """A tree of symbols as a flat list, for a client that takes no tree."""
    for symbol in symbols:
        location = types.Location(uri, symbol.range)
        yield types.SymbolInformation(location, symbol.name, symbol.kind, container_name=container)
        yield from _flattened(symbol.children or (), uri, symbol.name)

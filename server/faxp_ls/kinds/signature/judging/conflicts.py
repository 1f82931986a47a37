"""Keywords that no buffer meets together. Only an automaton proves that; a match disproves it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from faxp.automata import is_regular
from faxp.budget import UNLIMITED
from faxp.errors import LimitError
from faxp.examples import covering_strings
from faxp.text import as_text
from faxp.toolkit import intersection
from faxp_ls.kinds.signature.automaton.conditions import condition_from
from faxp_ls.kinds.signature.judging.inspection import inspect
from faxp_ls.kinds.signature.reading.keywords import Instance, Keyword, Signature
from faxp_ls.kinds.signature.reading.pcre import parsed_pcre
from faxp_ls.kinds.signature.reading.vocabulary import Dialect
from faxp_ls.kinds.signature.spec import SignatureSpec

_FILLERS = (b"~", b"\0", b"\xff")
_LONGEST = 70_000
_MOST_READS = 300
_MOST_STEPS = 1000  # Of building automata, for one buffer.


def conflict_in(spec: SignatureSpec, instance: Instance) -> list[Keyword]:
    """A minimal set of a buffer's keywords that nothing meets; empty if something meets all. Raises
    `LimitError` if that is hard to tell.
    """
    signature, keywords = spec.signature, instance.keywords
    if all(
        k.content
        and not k.negated
        and (not k.numbers.keys() & {"depth", "offset"})
        and not k.modifiers.keys() & {"startswith", "endswith"}
        and _fits_its_window(k)
        for k in keywords
    ):
        return []
    if any(
        inspect(signature, keywords, each).holds is not False
        for each in _likely_matches(signature, keywords)
    ):
        return []
    pcres = (parsed_pcre(signature.text, k) for k in keywords if k.name == "pcre")
    if not all(is_regular(each.tree) and each.tree.reads <= _MOST_READS for each in pcres):
        raise LimitError("the automaton would be large")
    budget = UNLIMITED.of_checks(_MOST_STEPS)

    def is_met(some: list[Keyword]) -> bool:
        """Whether some bytes meet all of these keywords."""
        condition = condition_from(spec.source, spec.dialect, replace(instance, keywords=some))
        if sum(pattern.tree.reads for pattern in condition.patterns) > _MOST_READS:
            raise LimitError("the automaton would be large")
        return bool(intersection(condition.patterns, budget=budget).graph().first)

    if is_met(keywords):
        return []
    budget = UNLIMITED.of_checks(10 * _MOST_STEPS)
    for keyword in keywords[::-1]:
        others = [other for other in keywords if other is not keyword]
        is_needed = any(other.is_relative and other.span > keyword.span for other in others)
        if others and not is_needed and not is_met(others):
            keywords = others
    return keywords


def _fits_its_window(keyword: Keyword) -> bool:
    within, distance = keyword.numbers.get("within", _LONGEST), keyword.numbers.get("distance", 0)
    return (
        isinstance(within, int)
        and isinstance(distance, int)
        and within >= len(keyword.content)
        and distance >= 0
    )


def _likely_matches(signature: Signature, keywords: list[Keyword]) -> Iterator[bytes]:
    """The keywords' own texts, laid out in some plain ways."""
    examples = {
        keyword: as_text(
            next(islice(covering_strings(parsed_pcre(signature.text, keyword)), 1))
        ).encode("latin-1")
        for keyword in keywords
        if keyword.name == "pcre" and not keyword.negated
    }
    # A pcre that is not placed often spells out what the contents are part of.
    loose = [keyword for keyword in examples if not keyword.is_relative]
    others = [keyword for keyword in keywords if keyword not in loose]
    if signature.dialect is not Dialect.SURICATA:
        yield b""
    orders = [keywords, loose, [*loose, *others], others] if loose else [keywords]
    for filler in _FILLERS:
        for order in orders:
            yield _laid_out(order, examples, filler, keywords)


def _laid_out(
    order: list[Keyword], examples: dict[Keyword, bytes], filler: bytes, every: list[Keyword]
) -> bytes:
    """Bytes that hold each keyword's text where its modifiers place it, with filler between."""
    data, cursor = bytearray(), 0
    for keyword in order:
        numbers = {
            name: min(n, _LONGEST) for name, n in keyword.numbers.items() if isinstance(n, int)
        }
        text = examples.get(keyword, keyword.content)
        read = keyword.byte_field
        base = cursor if keyword.is_relative else 0
        is_fixed = keyword.is_relative or "depth" in numbers or "startswith" in keyword.modifiers
        start = base + numbers.get("distance", numbers.get("offset", 0))
        start = max(start, 0 if is_fixed else len(data))
        if (
            read
            and isinstance(read.size, int)
            and isinstance(read.offset, int)
            and isinstance(read.value, int)
        ):
            start = min(max(base + read.offset, 0), _LONGEST)
            value = read.value + {">": 1, "<": -1, "^": 1}.get(read.operator, 0)
            if keyword.negated:
                value = 0 if read.value else value + 1
            text = (value % 256**read.size).to_bytes(
                read.size, "little" if "little" in read.flags else "big"
            )
        elif keyword.negated or not text:
            if keyword.name == "isdataat" and not keyword.negated:
                wanted = base + numbers.get("isdataat", 0) + 1
                data += filler * (wanted - len(data))
            continue
        data += filler * (start - len(data))
        data[start : start + len(text)] = text
        cursor = cursor if keyword.name == "byte_test" else start + len(text)
    fewest = max((k.sizes[0].start for k in every if k.sizes), default=0)
    return bytes(data.ljust(min(max(fewest, 1), _LONGEST), filler))

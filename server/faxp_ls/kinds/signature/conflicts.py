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
from faxp_ls.kinds.signature.conditions import condition_from
from faxp_ls.kinds.signature.inspection import inspect
from faxp_ls.kinds.signature.keywords import Instance, Keyword, Signature
from faxp_ls.kinds.signature.pcre_search import parsed_pcre
from faxp_ls.kinds.signature.spec import SignatureSpec
from faxp_ls.kinds.signature.vocabulary import Dialect

_FILLERS = (b"~", b"\0", b"\xff")
_LONGEST = 70_000
_MOST_READS = 300
_MOST_STEPS = 1000  # Of building automata, for one buffer.


def conflict_in(spec: SignatureSpec, instance: Instance) -> list[Keyword]:
    """With none to spare; none if there is a match. Raises `LimitError` if that is hard to tell."""
    signature, keywords = spec.signature, instance.keywords
    if all(
        k.content
        and not k.negated
        and (not k.numbers.keys() & {"depth", "offset"})
        and not k.modifiers.keys() & {"startswith", "endswith"}
        and _fits(k)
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


def _fits(keyword: Keyword) -> bool:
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
    yield from [b""] * (signature.dialect is not Dialect.SURICATA)
    for filler in _FILLERS:
        for order in (keywords, loose, [*loose, *others], others)[: 4 if loose else 1]:
            yield _laid_out(order, examples, filler, keywords)


def _laid_out(
    order: list[Keyword], examples: dict[Keyword, bytes], filler: bytes, every: list[Keyword]
) -> bytes:
    data, cursor = bytearray(), 0
    for keyword in order:
        numbers = {
            name: min(n, _LONGEST) for name, n in keyword.numbers.items() if isinstance(n, int)
        }
        text, read, base = (
            examples.get(keyword, keyword.content),
            keyword.byte_field,
            cursor * keyword.is_relative,
        )
        is_fixed = keyword.is_relative or "depth" in numbers or "startswith" in keyword.modifiers
        start = base + numbers.get("distance", numbers.get("offset", 0))
        start = max(start, 0 if is_fixed else len(data))
        if (
            read
            and isinstance(read.size, int)
            and isinstance(read.offset, int)
            and isinstance(read.value, int)
        ):
            start, value = (
                min(max(base + read.offset, 0), _LONGEST),
                read.value + {">": 1, "<": -1, "^": 1}.get(read.operator, 0),
            )
            value = 0 if keyword.negated and read.value else value + keyword.negated
            text = (value % 256**read.size).to_bytes(
                read.size, "little" if "little" in read.flags else "big"
            )
        elif keyword.negated or not text:
            wanted = base + numbers.get("isdataat", 0) + 1
            data += (
                filler * (wanted - len(data)) * (keyword.name == "isdataat" and not keyword.negated)
            )
            continue
        data += filler * (start - len(data))
        data[start : start + len(text)] = text
        cursor = cursor if keyword.name == "byte_test" else start + len(text)
    fewest = max((k.sizes[0].start for k in every if k.sizes), default=0)
    return bytes(data.ljust(min(max(fewest, 1), _LONGEST), filler))

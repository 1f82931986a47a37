"""Edits to a signature's contents that may keep out a false positive, the least loss first.

A number in an edit comes from the rule, or from several tests that should match. It never comes
from the payload that should not.
"""

import re
from collections.abc import Iterator
from enum import IntEnum, auto
from typing import NamedTuple

from faxp.errors import Span
from faxp_ls.kinds.signature.causes.readings import Reading
from faxp_ls.kinds.signature.reading import vocabulary as words
from faxp_ls.kinds.signature.reading.keywords import Instance, Option, Signature
from faxp_ls.kinds.signature.reading.modifiers import ABSOLUTE, removal
from faxp_ls.kinds.signature.reading.vocabulary import PAYLOAD, Dialect

_DOMAINS = ("dns.query", "tls.sni", "http.host")
_DOMAIN = re.compile(rb"\.?(?:[\w-]+\.)+[A-Za-z][\w-]*")
_NEXT_WORD = re.compile(rb"[^\w\r\n]{0,2}\w{2,30}")
_LAST_WORD = re.compile(rb"(?<!\w)\w{2,30}[^\w\r\n]{0,2}\Z")
_LONGEST_QUOTED = 40


class Evidence(IntEnum):
    """What speaks for an edit, the strongest first."""

    DOMAIN = auto()  # A name reads part of another name.
    CONTRAST = auto()  # All the tests that should match differ in this.
    PART_OF_A_WORD = auto()
    NONE = auto()


class Narrowing(NamedTuple):
    evidence: Evidence
    purpose: str
    shown: str
    rewrites: list[tuple[Span, str]]  # In the options.


class ContentNarrowings:
    """The edits at one content. `wanted` has its readings in the tests that should match."""

    def __init__(self, signature: Signature, own: Reading, wanted: list[Reading]) -> None:
        self._signature, self._own, self._wanted = signature, own, wanted
        self._keyword, self._instance = own.keyword, own.instance
        self._buffer = "the payload" if own.instance.buffer == PAYLOAD else own.instance.buffer
        self._is_suricata = signature.dialect is Dialect.SURICATA
        self._is_placed = own.keyword.is_relative or bool(ABSOLUTE & own.keyword.modifiers.keys())

    def __iter__(self) -> Iterator[Narrowing]:
        yield from self._to_its_domain()
        yield from self._anchors()
        yield from self._windows()
        yield from self._word_boundary()
        yield from self._negated_contents()
        if nocase := self._keyword.modifiers.get("nocase"):
            span = removal(nocase).span
            start = len(self._signature.text[: span.start].rstrip()) - 1
            rewrite = Span(start, span.end - 1), ""
            written = f'content:"{self._signature.written(self._keyword.body)}"'
            yield Narrowing(
                Evidence.NONE, "Only in the case that it is written in", written, [rewrite]
            )

    def _to_its_domain(self) -> Iterator[Narrowing]:
        content, keyword, sticky = self._keyword.content, self._keyword, self._sticky
        if not (self._instance.buffer in _DOMAINS and _DOMAIN.fullmatch(content)):
            return
        # The dot moves all that is counted from the buffer's start.
        is_counted = any(
            not k.content or ABSOLUTE & k.modifiers.keys() for k in self._instance.keywords
        )
        has_dots = any(each.name == "dotprefix" for each in self._instance.transforms)
        is_counted |= any(k.is_relative for k in self._instance.keywords)
        if is_counted or not (self._is_suricata and sticky):
            is_of_subdomains = content.startswith(b".")
            new = self._pcre("" if is_of_subdomains else r"(?:^|\.)", "$")
            purpose = f"Only {'' if is_of_subdomains else 'this domain and '}its subdomains"
            yield Narrowing(Evidence.DOMAIN, purpose, new, self._keywords(new))
            return
        rewrites = [] if has_dots else [_inserted(sticky.span.end, "; dotprefix")]
        rewrites += [] if content.startswith(b".") else [_inserted(keyword.body.start, ".")]
        rewrites += [] if "endswith" in keyword.modifiers else self._modifiers("endswith")
        name = self._signature.written(keyword.body).removeprefix(".")
        if content.startswith(b".") and not has_dots:
            purpose = "Only its subdomains"
            yield Narrowing(Evidence.DOMAIN, purpose, "endswith", self._modifiers("endswith"))
        else:
            shown = f'dotprefix; content:".{name}"; endswith'
            purpose = "Only this domain and its subdomains"
            yield Narrowing(Evidence.DOMAIN, purpose, shown, rewrites)

    def _anchors(self) -> Iterator[Narrowing]:
        """At the buffer's start, at its end, or as all of it."""
        own, wanted, length = self._own, self._wanted, len(self._keyword.content)
        evidence = Evidence.CONTRAST if wanted else Evidence.NONE
        can_start = not self._is_placed and all(each.stretch.start == 0 for each in wanted)
        can_end = self._is_suricata and "endswith" not in self._keyword.modifiers
        can_end &= not any(
            k.is_relative and k.span > self._keyword.span for k in self._instance.keywords
        )
        can_end &= all(each.stretch.end == len(each.data) for each in wanted)
        start = "startswith" if self._is_suricata else f"depth:{length}"
        anchors = []
        if can_start and own.stretch.start:
            anchors.append((f"Only at the start of {self._buffer}", start))
        if can_end and own.stretch.end < len(own.data):
            anchors.append((f"Only at the end of {self._buffer}", "endswith"))
        # A content that starts with a dot, such as `.exe`, is an ending.
        for purpose, name in anchors[:: -1 if own.text.startswith(b".") else 1]:
            yield Narrowing(evidence, purpose, name, self._modifiers(name))
        is_alone = self._instance.keywords == [self._keyword]
        if is_alone and self._sticky and all(len(each.data) == length for each in wanted):
            size = f"{'bsize' if self._is_suricata else 'bufferlen'}:{length}"
            yield Narrowing(evidence, f"Only as all of {self._buffer}", size, self._keywords(size))

    def _windows(self) -> Iterator[Narrowing]:
        """No further on, or in no other size, than in the tests that should match."""
        keyword, wanted = self._keyword, self._wanted
        name = "within" if keyword.is_relative else "depth"
        skipped = keyword.numbers.get("distance", keyword.numbers.get("offset", 0))
        if not (wanted and isinstance(skipped, int)) or "startswith" in keyword.modifiers:
            return
        bases = [each.cursor if keyword.is_relative else 0 for each in wanted]
        reach = max(each.stretch.end - at - skipped for each, at in zip(wanted, bases, strict=True))
        are_several = len({each.data for each in wanted}) > 1
        is_adjacent = reach == len(keyword.content) and (keyword.is_relative or skipped)
        if is_adjacent or (are_several and reach > len(keyword.content)):
            old, new = keyword.modifiers.get(name), f"{name}:{reach}"
            rewrites = [(old.value_span, str(reach))] if old else self._modifiers(new)
            purpose = "No further on than in the tests that match"
            yield Narrowing(Evidence.CONTRAST, purpose, new, rewrites)
        sizes = {len(each.data) for each in wanted}
        if are_several and len(sizes) == 1 and self._sticky and self._is_suricata:
            new, purpose = f"bsize:{min(sizes)}", "Only at the size of the tests that match"
            yield Narrowing(Evidence.CONTRAST, purpose, new, self._keywords(new))

    def _word_boundary(self) -> Iterator[Narrowing]:
        own, whole = self._own, self._own.in_its_words
        if whole == own.stretch:
            return
        before = r"\b" if whole.start < own.stretch.start else ""
        after = r"\b" if whole.end > own.stretch.end else ""
        new = self._pcre(before, after)
        where = "as a whole word" if before and after else "where a word starts" if before else ""
        purpose = f"Only {where or 'where a word ends'}"
        yield Narrowing(Evidence.PART_OF_A_WORD, purpose, new, self._keywords(new))

    def _pcre(self, before: str, after: str) -> str:
        """A pcre for the content in its buffer, between two guards."""
        spelt = re.sub(rb"[^\w =&:%,<>@'-]", _escaped, self._keyword.content).decode()
        flags = "i" if "nocase" in self._keyword.modifiers else ""
        if self._mover or self._keyword.option.name == "uricontent":
            letters = {buffer: letter for letter, buffer in words.PCRE_BUFFERS.items()}
            flags += letters.get(self._instance.buffer, "")
        return f'pcre:"/{before}{spelt}{after}/{flags}"'

    def _negated_contents(self) -> Iterator[Narrowing]:
        """Not with the word that the content is part of, or with the word beside it."""
        own, (start, end) = self._own, self._own.in_its_words
        stretches = [(Evidence.PART_OF_A_WORD, start, end)] if (start, end) != own.stretch else []
        if after := _NEXT_WORD.match(own.data, end):
            stretches.append((Evidence.NONE, start, after.end()))
        if before := _LAST_WORD.search(own.data, max(start - 32, 0), start):
            stretches.append((Evidence.NONE, before.start(), end))
        for evidence, first, last in stretches:
            text = own.data[first:last]
            if len(text) <= _LONGEST_QUOTED:
                new = f'{self._keyword.option.name}:!"{_as_a_content(text)}"'
                written = f"{new}; {self._mover.name}" if self._mover else new
                yield Narrowing(evidence, "Not with this text", new, self._keywords(written))

    # Where an edit goes.

    @property
    def _sticky(self) -> Option | None:
        """The option that names the buffer before its keywords, if one does."""
        first = self._instance.keywords[0].span
        before = (each for each in reversed(self._signature.options) if each.span < first)
        named = next((each for each in before if words.buffer_named(each.name)), None)
        is_own = named and words.buffer_named(named.name) == self._instance.buffer != PAYLOAD
        return named if is_own and not self._mover else None

    @property
    def _mover(self) -> Option | None:
        """The option such as `http_uri` that names the buffer after the content, if one does."""
        following = _options_of(self._signature, self._keyword.option)
        return next((each for each in following if each.name in words.CONTENT_BUFFERS), None)

    def _modifiers(self, written: str) -> list[tuple[Span, str]]:
        if self._signature.dialect is Dialect.SNORT3:
            return [_inserted(self._keyword.span.end, f", {written.replace(':', ' ')}")]
        return [_inserted(self._keyword.span.end, f"; {written}")]

    def _keywords(self, written: str) -> list[tuple[Span, str]]:
        """Adds a keyword after the buffer's last, from which nothing is placed."""
        return [_inserted(_end_of(self._signature, self._instance), f"; {written}")]


def _options_of(signature: Signature, first: Option) -> list[Option]:
    """An option, and those after it that modify it."""
    found = [first]
    movers = () if signature.dialect is Dialect.SNORT3 else words.SNORT_CONTENT_BUFFERS
    for option in (each for each in signature.options if each.span > first.span):
        if option.name not in words.MODIFIERS and option.name not in movers:
            break
        found.append(option)
    return found


def _end_of(signature: Signature, instance: Instance) -> int:
    last = max(instance.keywords, key=lambda each: each.span)
    return max(last.span.end, _options_of(signature, last.option)[-1].span.end)


def _inserted(at: int, text: str) -> tuple[Span, str]:
    return Span(at, at), text


def _escaped(found: re.Match[bytes]) -> bytes:
    return b"\\" + found[0] if found[0] in b"./?+*()[]$^" else b"\\x%02x" % found[0][0]


def _as_a_content(data: bytes) -> str:
    spelt = re.sub(rb'(?:[^ -~]|["\\;|])+', lambda run: b"|%s|" % run[0].hex(" ").encode(), data)
    return spelt.decode()

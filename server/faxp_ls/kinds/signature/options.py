"""A signature's options, sorted into the keywords that inspect each buffer."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from faxp.errors import PatternError, Span
from faxp_ls.kinds.signature import vocabulary as words
from faxp_ls.kinds.signature.vocabulary import PAYLOAD

_OPTION = re.compile(
    r"\s*+(([\w.-]+)\s*+(?::\s*+((?:\\.|[^;\\\s]|\s++(?!;|\Z))*+))?)\s*+(?:;|\Z)", re.DOTALL
)
_QUOTED = re.compile(r'(!?)\s*"((?:\\.|[^"\\])*+)"\s*', re.DOTALL)
_PCRE = re.compile(r'(!?)\s*"/(.*)/(\w*)"\Z', re.DOTALL)
_INLINE_MODIFIER = re.compile(r",\s*+((\w+)\s*+((?:[^,\s]|\s++(?!,|\Z))*+))\s*+(?=,|\Z)")
_NOWHERE = Span(0, 0)


class Option(NamedTuple):
    name: str
    value: str
    span: Span
    value_span: Span


@dataclass(eq=False)
class Keyword:
    """An option that inspects a buffer, with the modifiers that follow it."""

    option: Option
    buffer: str
    negated: bool = False
    body: Span = _NOWHERE  # Between the quotes, or between the slashes.
    flags: str = ""
    modifiers: dict[str, Option] = field(default_factory=dict)
    obstacle: str = ""  # Why it is not modelled.

    @property
    def name(self) -> str:
        return "content" if self.option.name == "uricontent" else self.option.name

    @property
    def is_relative(self) -> bool:
        by_word = self.name not in ("content", "pcre") and "relative" in self.option.value
        return by_word or "R" in self.flags or bool({"distance", "within"} & set(self.modifiers))

    @property
    def span(self) -> Span:
        spans = [self.option.span, *(modifier.span for modifier in self.modifiers.values())]
        return Span(self.option.span.start, max(span.end for span in spans))


@dataclass
class Signature:
    keywords: list[Keyword] = field(default_factory=list)
    of_the_traffic: list[str] = field(default_factory=list)

    @property
    def buffers(self) -> list[str]:
        return list(dict.fromkeys(keyword.buffer for keyword in self.keywords))


@lru_cache(maxsize=1024)
def read_options(text: str, *, is_snort3: bool) -> Signature:
    reader, at = _Reader(text, is_snort3), 0
    while text[at:].strip():
        found = _OPTION.match(text, at)
        if not found:
            raise PatternError("an option is written name; or name:value;", Span(at, len(text)))
        value_span = (
            Span(*found.span(3)) if found[3] is not None else Span(found.end(1), found.end(1))
        )
        reader.read(Option(found[2].lower(), found[3] or "", Span(*found.span(1)), value_span))
        at = found.end()
    return reader.signature


class _Reader:
    def __init__(self, text: str, is_snort3: bool) -> None:
        self.signature = Signature()
        self._text = text
        self._is_snort3 = is_snort3
        self._sticky = PAYLOAD
        self._obstacle = ""  # For all that follows in this buffer.

    def read(self, option: Option) -> None:
        name, buffer = option.name, words.buffer_named(option.name)
        if name in words.MODIFIERS:
            self._modify(self._last_content(option), option)
        elif name in words.CONTENT_BUFFERS and not self._is_snort3 and self._has_content_to_move():
            self._last_content(option).buffer = words.CONTENT_BUFFERS[name]
        elif name in words.MODELLED | words.UNMODELLED or name == "uricontent":
            self._add(option)
        elif name in words.OF_THE_TRAFFIC or (
            buffer and option.value and name not in words.CONTENT_BUFFERS
        ):
            self.signature.of_the_traffic.append(name)
        elif buffer:
            self._sticky = ".".join([buffer, *re.findall(r"[\w-]+", option.value)]).replace(
                "-", "_"
            )
            self._obstacle = ""
        elif name in words.TRANSFORMS:
            self._obstacle = f"the transform {name} is not modelled"
        elif name not in words.DESCRIPTIVE:
            self._unknown(option)

    def _unknown(self, option: Option) -> None:
        """Notes an unknown option. It may be a modifier or a buffer, so its neighbours are in
        doubt.
        """
        meant = get_close_matches(option.name, words.MODELLED | words.MODIFIERS, n=1, cutoff=0.75)
        advice = f" (did you mean {meant[0]}?)" if meant else ""
        self._obstacle = f"the keyword {option.name} is not known{advice}"
        for keyword in self.signature.keywords[-1:]:
            keyword.obstacle = self._obstacle
        self.signature.keywords.append(Keyword(option, self._sticky, obstacle=self._obstacle))

    def _add(self, option: Option) -> None:
        keywords, name = self.signature.keywords, option.name
        keyword = Keyword(option, self._sticky, obstacle=self._obstacle)
        if keyword.name == "content":
            self._read_content(keyword)
        elif name == "pcre":
            self._read_pcre(keyword)
        elif name in ("dsize", "urilen"):
            uri = "http.uri.raw" if "raw" in option.value else "http.uri"
            keyword.buffer, keyword.obstacle = PAYLOAD if name == "dsize" else uri, ""
        elif keyword.is_relative and self._sticky == PAYLOAD:
            earlier = [each for each in keywords if each.name not in words.SIZES]
            keyword.buffer = earlier[-1].buffer if earlier else PAYLOAD
        if name in words.UNMODELLED:
            keyword.obstacle = f"{name} is not modelled"
        keywords.append(keyword)

    def _read_content(self, keyword: Keyword) -> None:
        option = keyword.option
        quoted = _QUOTED.match(self._text, *option.value_span)
        if (
            not quoted
            or not quoted[2]
            or self._text[quoted.end() : option.value_span.end][:1] not in ("", ",")
        ):
            raise PatternError(
                'a content is some text in quotes, with \\ before any ; or "', option.span
            )
        keyword.negated, keyword.body = bool(quoted[1]), Span(*quoted.span(2))
        keyword.buffer = "http.uri" if option.name == "uricontent" else keyword.buffer
        for inline in _INLINE_MODIFIER.finditer(self._text, quoted.end(), option.value_span.end):
            modifier = Option(
                inline[2].lower(), inline[3], Span(*inline.span(1)), Span(*inline.span(3))
            )
            if modifier.name in words.MODIFIERS:
                self._modify(keyword, modifier)
            elif modifier.name not in words.DESCRIPTIVE:
                keyword.obstacle = f"the modifier {modifier.name} is not modelled"

    def _read_pcre(self, keyword: Keyword) -> None:
        written = _PCRE.match(self._text, *keyword.option.value_span)
        if not written or not set(written[3]) <= {*words.PCRE_FLAGS, *words.PCRE_BUFFERS, *"ROB"}:
            raise PatternError(
                'a pcre is written "/pattern/flags", with known flags', keyword.option.span
            )
        keyword.negated, keyword.body, keyword.flags = (
            bool(written[1]),
            Span(*written.span(2)),
            written[3],
        )
        for letter in set(written[3]) & set(words.PCRE_BUFFERS):
            keyword.buffer = words.PCRE_BUFFERS[letter]

    def _modify(self, keyword: Keyword, modifier: Option) -> None:
        if modifier.name in keyword.modifiers:
            raise PatternError(f"this content has {modifier.name} already", modifier.span)
        keyword.modifiers[modifier.name] = modifier
        if keyword.is_relative and {"offset", "depth", "startswith"} & set(keyword.modifiers):
            raise PatternError(
                "a content cannot be placed both from the start and from the last match",
                modifier.span,
            )

    def _has_content_to_move(self) -> bool:
        contents = [keyword for keyword in self.signature.keywords if keyword.name == "content"]
        return bool(contents) and contents[-1].buffer == PAYLOAD

    def _last_content(self, modifier: Option) -> Keyword:
        for keyword in reversed(self.signature.keywords):
            if keyword.name == "content":
                return keyword
        raise PatternError(f"{modifier.name} needs a content before it", modifier.span)

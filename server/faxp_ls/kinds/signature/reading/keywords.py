"""A signature as it is read: its keywords, sorted by the buffer that each inspects."""

from dataclasses import dataclass, field
from typing import NamedTuple

from faxp.errors import PatternError, Span
from faxp_ls.kinds.signature.reading.vocabulary import Dialect

NOWHERE = Span(0, 0)
Number = int | str  # A variable, by its name.


class OptionEdit(NamedTuple):
    """A change to a signature's options: what to call it before and after, and the edit."""

    old: str
    new: str
    span: Span
    text: str


class Refusal(PatternError):
    """Why the rule's engine would not load it, and the edit that mends that where it is plain."""

    def __init__(self, message: str, span: Span | None, fix: OptionEdit | None = None) -> None:
        super().__init__(message, span)
        self.fix = fix


class Option(NamedTuple):
    """One `name:value` of a signature, as it is written."""

    name: str
    value: str
    span: Span
    value_span: Span


class ByteField(NamedTuple):
    """The number that `byte_test` and its kin read, and what they do with it."""

    size: Number
    offset: Number
    flags: frozenset[str]
    base: int | None = None  # Set if it is written in digits; 0 as C tells it from them.
    operator: str = ""
    value: Number = 0
    variable: str = ""
    multiplier: int = 1
    align: int = 1
    post_offset: int = 0
    bitmask: int = 0


@dataclass(eq=False)
class Keyword:
    """An option that inspects a buffer, with the modifiers that follow it."""

    option: Option
    negated: bool = False
    is_relative: bool = False
    body: Span = NOWHERE  # Between the quotes, or between the slashes.
    flags: str = ""
    modifiers: dict[str, Option] = field(default_factory=dict)
    numbers: dict[str, Number] = field(default_factory=dict)  # Of its modifiers, or its own.
    content: bytes = b""
    byte_field: ByteField | None = None
    sizes: tuple[range, ...] = ()
    # Whether Suricata tries its later matches, if what follows fails.
    is_retried: bool = False
    obstacle: str = ""  # Why it is not modelled.

    @property
    def name(self) -> str:
        return "content" if self.option.name == "uricontent" else self.option.name

    @property
    def is_match(self) -> bool:
        """Whether it is a content or a pcre, which search the buffer."""
        return self.name in ("content", "pcre")

    @property
    def span(self) -> Span:
        spans = [self.option.span, *(modifier.span for modifier in self.modifiers.values())]
        return Span(self.option.span.start, max(span.end for span in spans))


@dataclass(eq=False)
class Instance:
    """One mention of a buffer, with the keywords that inspect one value of it together."""

    buffer: str
    transforms: list[Option] = field(default_factory=list)
    keywords: list[Keyword] = field(default_factory=list)


@dataclass
class Signature:
    """A signature's options, sorted into the buffers that they inspect."""

    text: str  # The options, with a character for each byte.
    dialect: Dialect
    instances: list[Instance] = field(default_factory=list)
    options: list[Option] = field(default_factory=list)
    conditions: list[Option] = field(default_factory=list)  # Those that no buffer decides.
    protocol: str = ""  # Of the application, from the header or the buffers.
    direction: str = ""

    @property
    def keywords(self) -> list[Keyword]:
        return [keyword for instance in self.instances for keyword in instance.keywords]

    @property
    def buffers(self) -> list[str]:
        return list(dict.fromkeys(each.buffer for each in self.instances if each.keywords))

    def values(self, name: str) -> list[str]:
        """The words of each option of this name."""
        written = [option.value for option in self.options if option.name == name]
        return [word.strip().lower() for value in written for word in value.split(",")]

    def written(self, span: Span) -> str:
        """The user's own text for a span of the options."""
        return self.text[slice(*span)].encode("latin-1").decode(errors="replace")

"""Trying a signature's buffers on given values: one message, or the buffers that a test names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from faxp_ls.kinds.signature.judging.inspection import Inspection, inspect
from faxp_ls.kinds.signature.judging.transforms import transform_obstacle, transformed
from faxp_ls.kinds.signature.reading.keywords import Instance, Keyword, Signature
from faxp_ls.kinds.signature.reading.vocabulary import PAYLOAD, SIZES, Dialect
from faxp_ls.kinds.signature.traffic.model import Flow, Message, Moment, Value
from faxp_ls.kinds.signature.traffic.words import words_of

_LOOKS_AHEAD = re.compile(r"\$|\\[bBzZ]|\(\?!|\(\?>|[*+?}]\+")
_KEEP_WORDS = ("dotprefix", "to_lowercase", "to_uppercase", "header_lowercase")
_LOOKS_BEHIND = re.compile(r"(?<!\[)\^|\\[bBA]|\(\?<[=!]")


class Tried(NamedTuple):
    """One mention of a buffer, on the value that came nearest; that is None if there is none."""

    instance: Instance
    value: Value | None
    inspection: Inspection

    @property
    def holds(self) -> bool | None:
        return self.inspection.holds


@dataclass
class Attempt:
    """A signature on one message. `blocker` says why the rule is not even tried on it."""

    holds: bool | None
    tried: list[Tried] = field(default_factory=list)
    doubt: str = ""
    blocker: str = ""
    message: Message | None = None
    flow: Flow | None = None
    direction: str = ""
    window: tuple[Moment, Moment] = (Moment(0, 0), Moment(0, 0))  # When Suricata makes it.
    times: tuple[int, int] = (1, 1)  # How often it matches, at least and at most, if it holds.
    unjudged: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)  # Of the header's variables.
    silence: str = ""  # Why a match raises no alert.

    @property
    def place(self) -> str:
        """In a capture: which flow it is on."""
        flow = self.flow
        return f"{flow.transport} {flow.client} → {flow.server}" if flow and flow.client else ""

    def doubt_it(self, why: str) -> None:
        """Leaves a match undecided, if there is a reason."""
        if why and self.holds:
            self.holds, self.doubt = None, why

    @property
    def nearness(self) -> tuple[int, ...]:
        """A key that sorts attempts by how near they came to firing."""
        held = sum(each.inspection.reached for each in self.tried)
        seen = sum(each.value is not None for each in self.tried)
        is_tried = bool(self.tried) or not self.blocker
        has_held = all(each.holds for each in self.tried)
        return {True: 2, None: 1, False: 0}[self.holds], is_tried, is_tried and has_held, held, seen


def together(tried: list[Tried]) -> Attempt:
    """The attempt of a signature whose buffers must all hold."""
    verdicts = [each.holds for each in tried]
    doubt = next((each.inspection.doubt for each in tried if each.holds is None), "")
    return (
        Attempt(False, tried)
        if False in verdicts
        else Attempt(None if doubt else True, tried, doubt)
    )


def on_buffers(
    signature: Signature, instances: Sequence[Instance], buffers: Mapping[str, Sequence[Value]]
) -> list[Tried]:
    """Tries each mention of a buffer on the values that are given for it."""
    return [
        nearest([on_value(signature, each, value) for value in buffers.get(each.buffer, ())], each)
        for each in instances
    ]


def nearest(tried: Sequence[Tried], instance: Instance) -> Tried:
    """The try of a buffer that got furthest.

    A buffer that is absent fails, even under a negation.
    """
    absent = next((k.obstacle for k in instance.keywords if k.name == "absent"), "")
    default = Tried(instance, None, Inspection(None, absent) if absent else Inspection())
    return max(
        tried,
        key=lambda each: (bool(each.holds), each.holds is None, each.inspection.reached),
        default=default,
    )


def on_value(signature: Signature, instance: Instance, value: Value) -> Tried:
    """Tries a buffer's keywords on one value, after its transforms."""
    keywords, doubt = instance.keywords, value.doubt or transform_obstacle(instance)
    if doubt:
        is_lacking = value.words and not all(each in value.words.text for each in words(instance))
        return Tried(instance, value, Inspection() if is_lacking else Inspection(None, doubt))
    on_empty = SIZES if signature.dialect is Dialect.SURICATA else SIZES | {"isdataat"}
    if (
        instance.buffer == PAYLOAD
        and not value.data
        and any(k.name not in on_empty for k in keywords)
    ):
        return Tried(instance, value, Inspection())  # Suricata does not inspect an empty one.
    seen = transformed(instance, value)
    found = inspect(signature, keywords, seen.data)
    if value.whole_to is not None and not _is_sure(signature, instance, seen, found):
        found.holds, found.doubt = None, value.cut
    return Tried(instance, seen, found)


def _is_sure(signature: Signature, instance: Instance, value: Value, found: Inspection) -> bool:
    """Whether a result stands although Suricata may inspect only some part of the value."""
    keywords, is_short = instance.keywords, value.whole_to == len(value.data)
    if instance.transforms:
        return False
    if found.holds is False:
        # Only a value that is too long has parts that start later.
        is_settled = is_monotone(signature, keywords, at_start=not is_short)
        return is_settled or lacks_a_content(keywords, value.data)
    return is_monotone(signature, keywords, at_start=False) and bool(
        inspect(signature, keywords, value.data[: value.whole_to]).holds
    )


def contents(instance: Instance) -> list[bytes]:
    """The bytes that a buffer has to hold before its transforms, in small letters."""
    if any(each.name not in _KEEP_WORDS for each in instance.transforms):
        return []
    wanted = (k.content.lower() for k in instance.keywords if not (k.negated or k.obstacle))
    return [each.removeprefix(b".") if instance.transforms else each for each in wanted if each]


def words(instance: Instance) -> list[bytes]:
    """The words that a buffer has to hold."""
    return [word for content in contents(instance) for word in words_of(content)]


def lacks_a_content(keywords: Sequence[Keyword], data: bytes) -> bool:
    """Whether some content that the keywords need is nowhere in the data."""
    wanted = [k for k in keywords if k.content and not (k.negated or k.obstacle)]
    lowered = data.lower() if any("nocase" in k.modifiers for k in wanted) else data
    return any(
        k.content.lower() not in lowered if "nocase" in k.modifiers else k.content not in data
        for k in wanted
    )


def is_monotone(
    signature: Signature, keywords: Sequence[Keyword], *, at_start: bool = True
) -> bool:
    """Whether what holds still does with more bytes after it, and with more before it too."""
    for at, keyword in enumerate(keywords):
        body = signature.text[slice(*keyword.body)] if keyword.name == "pcre" else ""
        flags = keyword.byte_field.flags if keyword.byte_field else frozenset()
        is_negated = keyword.negated and not keyword.byte_field
        if (
            is_negated
            or keyword.sizes
            or "endswith" in keyword.modifiers
            or "from_end" in flags
            or _LOOKS_AHEAD.search(body)
        ):
            return False
        is_anchored = bool(
            keyword.numbers
            or "startswith" in keyword.modifiers
            or "A" in keyword.flags
            or _LOOKS_BEHIND.search(body)
            or not keyword.is_match
        )
        if at_start and (
            "from_beginning" in flags or (is_anchored and not (keyword.is_relative and at))
        ):
            return False
    return True
